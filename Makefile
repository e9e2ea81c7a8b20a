PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard plugin/trusswork/_algorithms/*.py)
INDEX_TESTS := $(patsubst %,tests/unit/test_%.py,decomposition communities updates partial_updates partition lasting_ids)
SEARCH_TESTS := $(patsubst %,tests/unit/test_%.py,closest_core closest_truss attributed_truss enhanced_truss search)

.PHONY: demo test test-all soak test-bounds coverage kernels lint benchmark

demo: .venv/.installed .venv/.kernels
	@$(BIN)/trusswork demo
	@echo "(trusswork is $(BIN)/trusswork here. To have it on your path: . $(BIN)/activate)"

# Two processes, each with its own Neo4j, and the slow files first. These JVMs end too soon to repay their
# optimising compiler. `test` leaves out the suites that tests/conftest.py lists as slow.
test: CHOSEN := -m "not slow"
test test-all: export JAVA_TOOL_OPTIONS += -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m
test test-all: kernels
	mvn --batch-mode --quiet --file plugin/bridge/pom.xml test
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(CHOSEN)

# Fails every statement of each scenario, and runs this many random histories.
HISTORIES ?= 200
soak: kernels
	TRUSSWORK_SOAK=$(HISTORIES) $(BIN)/pytest --numprocesses 2 tests/integration/test_faults.py tests/integration/test_histories.py

# The kernels' tests, with every array index checked. Numba's cache does not tell checked code from unchecked, so
# this has its own, and compiles afresh.
test-bounds: .venv/.installed-dev
	rm -rf .venv/bounds-cache
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=.venv/bounds-cache $(BIN)/pytest --timeout 900 $(INDEX_TESTS) $(SEARCH_TESTS)

# Compiled code cannot be traced, so the index's tests run as plain Python, without the real graphs. The searches'
# tests are too slow for that, so their kernels count as missed, as does what runs in another process, such as a
# worker. The report is also in htmlcov/.
COVER := $(BIN)/pytest --numprocesses 2 --dist loadfile --timeout 900 --cov=plugin/trusswork --cov=loaders --cov=queries
coverage: kernels
	NUMBA_DISABLE_JIT=1 TRUSSWORK_DATA=none $(COVER) --cov-report= $(INDEX_TESTS)
	$(COVER) --cov-append --cov-report=term:skip-covered --cov-report=html $(addprefix --ignore=,$(INDEX_TESTS))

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
