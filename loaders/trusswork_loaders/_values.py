"""Property values: from text and from Python objects to what Neo4j can store."""

import datetime
import json
import math
import numbers
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._attributes import as_text
from ._errors import LoadError
from ._keys import INT64, is_integer
from ._limits import MAX_PROPERTIES

MISSING_WORDS = frozenset(["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "None", "\\N"])
"""How R, Excel, pandas and databases write that there is no value."""

_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+][0-9]+)")
_BOOLEANS = {"true": True, "false": False}
_DECLARED_INTEGERS = {"int", "integer", "long", "short", "byte"}
_DECLARED_FLOATS = {"float", "double"}


def is_missing(value: object) -> bool:
    """Whether a value is `None`, or one of the ways NumPy and pandas say so."""
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def storable(value: object) -> Any:
    """A value as a boolean, an integer, a float, a string, a list of one of those kinds, or `None`."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if not isinstance(value, list | tuple | set | frozenset):
        return _scalar(value)
    items = [item for item in map(_scalar, value) if item is not None]
    kinds = set(map(type, items))
    if kinds == {int, float}:
        items = [float(item) for item in items]
    elif len(kinds) > 1:
        items = [as_text(item) for item in items]
    return sorted(items) if isinstance(value, set | frozenset) else items


def _scalar(value: object) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if is_missing(value):
        return None
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, numbers.Integral):
        return int(value) if int(value) in INT64 else str(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value)


def infer_column(texts: Sequence[str]) -> list[Any]:
    """A column of text as integers, floats, booleans or lists if all its cells are, else as strings.

    An empty cell is `None`. As with keys, a number with a leading zero makes the column one of strings.
    """
    distinct = set(texts) - {""}
    values: Mapping[str, Any]
    if all(map(is_integer, distinct)):
        values = {text: int(text) for text in distinct}
    elif all(is_integer(text) or _DECIMAL.fullmatch(text) for text in distinct):
        values = {text: float(text) for text in distinct}
    elif all(text.lower() in _BOOLEANS for text in distinct):
        values = {text: _BOOLEANS[text.lower()] for text in distinct}
    elif all(text[0] == "[" and text[-1] == "]" for text in distinct):
        return [split_list(text) if text else None for text in texts]
    else:
        return [text or None for text in texts]
    return [values.get(text) for text in texts]


_QUOTED_ITEM = re.compile(r"""'([^']*)'|"([^"]*)"|([^,;|\s][^,;|]*)""")


def split_list(text: str) -> list[Any]:
    """The items of a list written as JSON, as Python prints it, or bare: `[a, b]`, `a|b`, `a;b`."""
    if text.startswith("[") and text.endswith("]"):
        try:
            return list(storable(json.loads(text)))
        except (ValueError, RecursionError):
            text = text[1:-1]
    return ["".join(groups).strip() for groups in _QUOTED_ITEM.findall(text)]


def declared_value(text: str, kind: str) -> Any:
    """The value of `text` under a type that its file declares. Raises `ValueError` if it has none."""
    if kind in _DECLARED_INTEGERS:
        return storable(int(text)) if text.strip() else None
    if kind in _DECLARED_FLOATS:
        return storable(float(text)) if text.strip() else None
    if kind == "boolean":
        word = text.strip().lower()
        if word not in ("true", "false", "1", "0", ""):
            raise ValueError(text)
        return word in ("true", "1") if word else None
    return text


def as_columns(records: Iterable[Mapping[Any, object]], count: int) -> dict[str, list[Any]]:
    """The properties of `count` nodes, given node by node, as one column for each property."""
    columns: dict[str, list[Any]] = {}
    for position, record in enumerate(records):
        for name, value in record.items():
            if str(name) not in columns:
                if len(columns) == MAX_PROPERTIES:
                    raise LoadError(f"the nodes have over {MAX_PROPERTIES:,} different properties")
                columns[str(name)] = [None] * count
            columns[str(name)][position] = storable(value)
    return columns
