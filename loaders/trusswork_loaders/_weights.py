"""Edge weights: from a cell or a property to a number, and from a pair's repeats to their sum."""

import math
import numbers
from array import array
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import LoadError, choices
from ._keys import Ends
from ._limits import MAX_PROPERTIES
from ._tables.headers import find_column, is_number
from ._values import GROUPED, MISSING_WORDS, is_missing

Weights = NDArray[np.float64]

UNNAMED = "weight"
"""What the user calls the value of an edge in a format that gives it no name."""


def as_weight(value: object, *, decimal_comma: bool = False) -> float:
    """A cell or a property as a weight: 1 if it is missing, and NaN if it is no number.

    `decimal_comma` settles only whether `1,500` is one and a half.
    """
    if isinstance(value, str):
        text = value.strip()
        if "," in text and GROUPED.fullmatch(text) and not (decimal_comma and is_number(text)):
            return float(text.replace(",", ""))
        if is_number(text):
            return float(text.replace(",", "."))
        return 1.0 if text in MISSING_WORDS else math.nan
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        try:
            return float(value)
        except (OverflowError, ValueError):
            return math.nan
    return 1.0 if is_missing(value) else math.nan


def column_weights(values: Iterable[object]) -> Weights:
    """The weights in a typed column, where NaN is how pandas and NumPy write a missing value."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        return np.where(np.isnan(values), 1.0, values).astype(np.float64)
    return np.array([1.0 if is_missing(value) else as_weight(value) for value in values], np.float64)


def no_such_weight(source: str, weight: str, names: Iterable[str]) -> LoadError:
    return LoadError(f"no edge of {source} has a value called {weight!r}. {choices(weight, names)}")


def check_unnamed(source: str, weight: str | None, *, has_values: bool = True) -> None:
    """Refuse a `weight` that a format whose edges have one nameless value, or none, cannot give."""
    if weight is not None and not (weight == UNNAMED and has_values):
        raise no_such_weight(source, weight, [UNNAMED] if has_values else [])


def weight_column(table: str, names: Sequence[str], ends: tuple[int, int], weight: str | None) -> int | None:
    """The position of the weights. Among columns without names, they are in the first after the ends."""
    if weight is None:
        return None
    others = [at for at in range(len(names)) if at not in ends]
    if (found := find_column([names[at] for at in others], weight)) is not None:
        return others[found]
    unnamed = [at for at in others if names[at] in ("", str(at)) and (at > min(ends) or not names[ends[0]])]
    if unnamed and weight == UNNAMED:
        return next((at for at in unnamed if at > max(ends)), unnamed[-1])
    raise no_such_weight(table, weight, [names[at] for at in others if names[at]] + [UNNAMED] * bool(unnamed))


class PropertyWeights:
    """Collects one property of each edge. Without a name for it, it does nothing."""

    def __init__(self, source: str, name: str | None) -> None:
        self.name = name
        self._source = source
        self._values = array("d")
        self._found = False
        self._others: dict[str, None] = {}

    def add(self, properties: Mapping[Any, object]) -> None:
        if self.name is None:
            return
        self._values.append(as_weight(properties.get(self.name)))
        self._found = self._found or self.name in properties
        if not self._found and len(self._others) < MAX_PROPERTIES:
            self._others.update(dict.fromkeys(map(str, properties)))

    def weights(self) -> Weights | None:
        if self.name is None:
            return None
        if self._values and not self._found:
            raise no_such_weight(self._source, self.name, self._others)
        return np.array(self._values, np.float64)


def is_symmetric(ends: Ends, weights: Weights) -> bool:
    """Whether the rows stay the same when each is turned round."""
    forward, backward = (np.lexsort((weights, ends[:, 1 - first], ends[:, first])) for first in (0, 1))
    same_ends = np.array_equal(ends[forward], ends[backward, ::-1])
    return same_ends and np.array_equal(weights[forward], weights[backward], equal_nan=True)


def sum_by_pair(pairs: NDArray[np.int64], weights: Weights) -> Weights:
    """For each distinct value of `pairs` in ascending order, `math.fsum` of its weights."""
    if not len(pairs):
        return weights
    order = np.argsort(pairs)
    weights = weights[order]
    starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    stops = np.append(starts[1:], len(weights))
    with np.errstate(over="ignore"):
        sums = np.add.reduceat(weights, starts)
    if not np.isfinite(sums).all() or sums.max() > np.finfo(np.float64).max / 2:
        raise LoadError("the weights of a pair add up to more than a float holds; scale them down")
    # One addition rounds once, as fsum does, and whole numbers below 2**53 add up without rounding.
    rounded = np.logical_or.reduceat(weights != np.floor(weights), starts) | (sums >= 2**53)
    for at in np.flatnonzero(rounded & (stops - starts > 2)):
        sums[at] = math.fsum(weights[starts[at] : stops[at]].tolist())
    return sums
