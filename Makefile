PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard plugin/trusswork/_algorithms/*.py)

.PHONY: demo test kernels lint benchmark

demo: .venv/.installed .venv/.kernels
	@$(BIN)/trusswork demo
	@echo "(trusswork is $(BIN)/trusswork here. To have it on your path: . $(BIN)/activate)"

# Two processes, each with its own Neo4j, and the slow files first. These JVMs end too soon to repay their
# optimising compiler.
test: export JAVA_TOOL_OPTIONS += -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m
test: kernels
	mvn --batch-mode --quiet --file plugin/bridge/pom.xml test
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

kernels: .venv/.installed-dev .venv/.kernels
	$(BIN)/trusswork compile

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy
	mvn --batch-mode --quiet --file plugin/bridge/pom.xml -Dstrict=true test-compile

benchmark: .venv/.installed-dev .venv/.installed-bench .venv/.kernels
	$(BIN)/python -m tests.benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Trusswork needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@

# Numba notices a change to a kernel's own file, but not to one that it calls.
.venv/.kernels: $(KERNELS) | $(BIN)/python
	@find plugin -name '*.nb[ic]' -delete
	@touch $@
