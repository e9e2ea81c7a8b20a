"""Property values: from text and from Python objects to what Neo4j can store."""

import datetime
import json
import math
import numbers
import re
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._attributes import as_text
from ._errors import LoadError
from ._keys import INT64, is_integer
from ._limits import MAX_PROPERTIES, check_properties

MISSING_WORDS = frozenset(["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "None", "\\N"])
"""How R, Excel, pandas and databases write that there is no value."""

_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+][0-9]+)")
_WHOLE_BESIDE_COMMAS = re.compile(r"-?(?:0|[1-9][0-9]{0,17}|[1-9][0-9]{0,2}(?:[. ][0-9]{3})+)")
_DECIMAL_COMMA = re.compile(_WHOLE_BESIDE_COMMAS.pattern + r",[0-9]+(?:[eE][-+]?[0-9]+)?")
GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
"""A number with commas between its thousands. `1,500` may also have a decimal comma."""
_MISSING_NUMBERS = MISSING_WORDS | {"nan", "NaN", "NAN", "na", "none", "n.a.", "-", "--", ".", "?"}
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

    An empty cell is `None`, and so is a word for a missing value. As with keys, a number with a leading zero
    makes the column one of strings.
    """
    distinct = set(texts) - _MISSING_NUMBERS
    commas = {text for text in distinct if "," in text}
    values: Mapping[str, Any]
    if distinct and all(map(is_integer, distinct)):
        values = {text: int(text) for text in distinct}
    elif distinct and all(is_integer(text) or _DECIMAL.fullmatch(text) for text in distinct):
        values = {text: float(text) for text in distinct}
    elif _have_thousands(commas, distinct):
        return infer_column([text.replace(",", "") for text in texts])
    elif _have_decimal_commas(commas) and all(map(_WHOLE_BESIDE_COMMAS.fullmatch, distinct - commas)):
        values = {text: float(re.sub("[. ]", "", text).replace(",", ".")) for text in distinct}
    elif distinct and all(text.lower() in _BOOLEANS for text in distinct):
        values = {text: _BOOLEANS[text.lower()] for text in distinct}
    elif distinct and all(text[0] == "[" and text[-1] == "]" for text in distinct):
        return [split_list(text) if text in distinct else None for text in texts]
    else:
        values = {text: text for text in set(texts) - missing_words(distinct)}
    return [values.get(text) for text in texts]


def _have_thousands(commas: Collection[str], texts: Collection[str]) -> bool:
    """Whether all are numbers, and a decimal point or a second comma shows what the commas are."""
    if not commas or not all(GROUPED.fullmatch(t) or is_integer(t) or _DECIMAL.fullmatch(t) for t in texts):
        return False
    return any("." in text or text.count(",") > 1 for text in texts)


def _have_decimal_commas(texts: Collection[str]) -> bool:
    """Whether all are numbers like `1,5`, and not all like `1,500`, which may be fifteen hundred."""
    return all(map(_DECIMAL_COMMA.fullmatch, texts)) and not all(map(GROUPED.fullmatch, texts))


def missing_words(texts: Iterable[str]) -> frozenset[str]:
    """The words that mean a missing value in a column of text.

    `None` is not among them, since it may be an answer. Nor is `NA` in a column of short codes, where it may be
    Namibia.
    """
    others = [text for text in texts if text not in MISSING_WORDS]
    are_codes = bool(others) and 2 * sum(len(text) <= 3 and text.isupper() for text in others) > len(others)
    are_codes = are_codes and any(len(text) == 2 for text in others)
    return MISSING_WORDS - ({"None", "NA"} if are_codes else {"None"})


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
    """The value of `text` under a type that its file declares. Raises `ValueError` if it does not fit."""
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
    records = list(records)
    names = dict.fromkeys(str(name) for record in records for name in record)
    if len(names) > MAX_PROPERTIES:
        raise LoadError(f"the nodes have over {MAX_PROPERTIES:,} different properties")
    check_properties(count, len(names), sum(map(len, records)))
    columns: dict[str, list[Any]] = {name: [None] * count for name in names}
    for position, record in enumerate(records):
        for name, value in record.items():
            columns[str(name)][position] = storable(value)
    return columns
