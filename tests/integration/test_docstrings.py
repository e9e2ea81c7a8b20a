"""Every public function and method has an example that runs, and the reference page shows its docstring."""

import doctest
import inspect
import runpy
from pathlib import Path

import pytest

REFERENCE = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "make_reference.py"))
CALLABLES = {f"{owner}.{name}": value for owner, name, value in REFERENCE["members"]() if callable(value)}


@pytest.mark.parametrize("name", CALLABLES)
def test_the_example_runs(name, request, tmp_path, monkeypatch):
    text = inspect.getdoc(CALLABLES[name])
    assert ">>> " in text.partition("Examples\n--------\n")[2]
    if "connect(" in text:
        request.getfixturevalue("db")
    monkeypatch.chdir(tmp_path)
    doctest.DebugRunner().run(doctest.DocTestParser().get_doctest(text, {}, name, None, 0))


def test_the_reference_is_current():
    assert REFERENCE["PAGE"].read_text("utf-8") == REFERENCE["page"](), "Run: python docs/make_reference.py"
