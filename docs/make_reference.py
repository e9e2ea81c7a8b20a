"""Writes reference.md from the docstrings: ``python docs/make_reference.py``. A test checks that it is current."""

import inspect
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import trusswork
import trusswork.graphrag

PAGE = Path(__file__).with_name("reference.md")
_HEAD = """# Python reference

Made from the docstrings by `docs/make_reference.py`. For the parameters, errors, paper and an example of each, use
`help(trusswork.Graph.search)`.
"""
_CLASSES = ("Database", "Graph", "Result", "Community", "Evaluation")


def members() -> Iterator[tuple[str, str, Any]]:
    """The section, name and value of everything public that is no error."""
    yield from (("trusswork", name, getattr(trusswork, name)) for name in ("connect", "evaluate"))
    for name in ("CommunityRetriever", "update_summaries"):
        yield "trusswork", f"graphrag.{name}", getattr(trusswork.graphrag, name)
    for section in _CLASSES:
        own = [
            base for base in getattr(trusswork, section).__mro__ if base.__module__.startswith("trusswork")
        ]
        for name in (name for base in own for name in vars(base) if not name.startswith("_")):
            yield section, name, getattr(getattr(trusswork, section), name)


def _call(name: str, value: Any) -> str:
    """With the parameters that can be given by position."""
    if isinstance(value, property | cached_property):
        return name
    parameters = [each for each in inspect.signature(value).parameters.values() if each.name != "self"]
    shown = [
        each.name + (f"={each.default!r}" if each.default is not each.empty else "")
        for each in parameters
        if each.kind is each.POSITIONAL_OR_KEYWORD
    ]
    return f"{name}({', '.join(shown + ['…'] * (len(shown) < len(parameters)))})"


def page() -> str:
    lines, last = [_HEAD], None
    for section, name, value in members():
        if section != last:
            lines.append(f"\n## {(last := section)}\n\n")
        summary = " ".join((inspect.getdoc(value) or "").split("\n\n")[0].split()).replace("``", "`")
        lines.append(f"- `{_call(name, value)}`: {summary}\n")
    return "".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
