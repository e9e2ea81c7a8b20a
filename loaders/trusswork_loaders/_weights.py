"""Edge weights: from a cell or a property to a number, and from a pair's repeats to their sum."""

import math
import numbers
import sys
from array import array
from collections.abc import Container, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import LoadError, choices, excerpt
from ._keys import Ends
from ._limits import MAX_PROPERTIES
from ._numbers import read_number
from ._tables.headers import find_column
from ._values import MISSING_WORDS, is_missing

Weights = NDArray[np.float64]

UNNAMED = "weight"
"""What the user calls the value of an edge in a format that gives it no name."""

MISSING = -sys.float_info.max
"""Marks a missing weight in a draft. `finish` counts the missing weights and sets them to 1."""

_NO_WEIGHT = MISSING_WORDS | {"na", "n.a.", "N.A.", "none", "Null", "NONE", "missing", "?", "."}


class WeightColumn:
    """Collects weights. Whether `12.000` is twelve or twelve thousand follows from all the others."""

    def __init__(
        self, source: str, *, expects_comma: bool | None = False, typed: Container[str] = ()
    ) -> None:
        """`expects_comma` chooses the decimal mark if the weights themselves do not show it.

        It is `None` if the only evidence for a decimal comma is that semicolons separate the cells.

        `typed` has the texts that were numbers in a sheet, and so have a decimal point.
        """
        self._source, self._expects_comma, self._typed = source, expects_comma, typed
        self._by_point, self._by_comma = array("d"), array("d")
        # The first text of each kind: with a decimal "point", with a decimal "comma", "either", or "whole".
        self._examples: dict[str, str] = {}
        self._currency = ""
        self.notes: list[str] = []

    def __len__(self) -> int:
        return len(self._by_point)

    def add(self, value: object) -> None:
        by_point, by_comma = self._read(value)
        self._by_point.append(by_point)
        self._by_comma.append(by_comma)

    def add_distinct(self, texts: Iterable[str], places: NDArray[np.int32]) -> None:
        """Add a weight for each of `places`, which are positions in `texts`."""
        readings = np.array([self._read(text) for text in texts]).reshape(-1, 2)
        self._by_point.frombytes(readings[places, 0].tobytes())
        self._by_comma.frombytes(readings[places, 1].tobytes())

    def weights(self) -> Weights:
        """`MISSING` where there was no value, and NaN where it was no number."""
        return np.array(self._by_comma if self._has_decimal_comma() else self._by_point, np.float64)

    def _read(self, value: object) -> tuple[float, float]:
        if not isinstance(value, str):
            return (weight := _typed_weight(value)), weight
        text = value.strip()
        if text in _NO_WEIGHT:
            return MISSING, MISSING
        if text in self._typed:
            return float(text), float(text)
        by_point, by_comma, currency = number = read_number(text)
        if currency:
            self._check_currency(text, currency)
        if math.isnan(by_point) != math.isnan(by_comma):
            self._examples.setdefault("comma" if math.isnan(by_point) else "point", text)
            return number.value, number.value
        if not math.isnan(by_point):
            self._examples.setdefault("whole" if by_point == by_comma else "either", text)
        return by_point, by_comma

    def _check_currency(self, text: str, currency: str) -> None:
        first = self._examples.setdefault("money", text)
        self._currency = self._currency or currency
        if currency != self._currency:
            raise LoadError(
                f"the weights of {self._source} are in different units, as in {excerpt(first)} and "
                f"{excerpt(text)}. Convert them to one."
            )

    def _has_decimal_comma(self) -> bool:
        point, comma, either = map(self._examples.get, ("point", "comma", "either"))
        if either is None:
            return False
        if point and comma:
            raise LoadError(
                f"the weight {excerpt(either)} in {self._source} can be read in two ways, because {excerpt(point)} "
                f"has a decimal point and {excerpt(comma)} a decimal comma. Write all weights with the same mark."
            )
        if point or comma:
            return bool(comma)
        is_comma = self._expects_comma
        # Semicolons alone prove no decimal comma, as many programs use them. But a program that writes `300`
        # does not write twelve as `12.000`, so beside a whole number the point marks thousands.
        if is_comma is None:
            is_comma = "," in either or "whole" in self._examples or bool(self._currency)
        taken, other = read_number(either)[:2][:: -1 if is_comma else 1]
        self.notes.append(
            f"Read the weight {excerpt(either)} as {taken:g}, and others like it likewise. "
            f"If it means {other:g}, write the weights with a decimal point and with no mark for thousands."
        )
        return is_comma


def _typed_weight(value: object) -> float:
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        try:
            return float(value)
        except (OverflowError, ValueError):
            return math.nan
    return MISSING if is_missing(value) else math.nan


def column_weights(source: str, values: Iterable[object]) -> tuple[Weights, list[str]]:
    """The weights in a typed column, and notes. NaN is how pandas and NumPy write a missing value."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        return np.where(np.isnan(values), MISSING, values.astype(np.float64)), []
    column = WeightColumn(source)
    for value in values:
        column.add(None if is_missing(value) else value)
    return column.weights(), column.notes


def no_such_weight(source: str, weight: str, names: Iterable[str]) -> LoadError:
    return LoadError(f"no edge of {source} has a value called {weight!r}. {choices(weight, names)}")


def check_unnamed(source: str, weight: str | None, *, has_values: bool = True) -> None:
    """Check `weight` for a format with no named values. Only "weight" is valid, and only if `has_values`."""
    if weight is not None and not (weight == UNNAMED and has_values):
        raise no_such_weight(source, weight, [UNNAMED] if has_values else [])


def weight_column(table: str, names: Sequence[str], ends: tuple[int, int], weight: str | None) -> int | None:
    """The position of the weights. If columns have no names, it is the first column after the ends."""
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
    """Collects one property of each edge. If `name` is None, it collects nothing."""

    def __init__(self, source: str, name: str | None) -> None:
        self.name = name
        self._source = source
        self._values = WeightColumn(source)
        self._found = False
        self._others: dict[str, None] = {}

    def add(self, properties: Mapping[Any, object]) -> None:
        if self.name is None:
            return
        self._values.add(properties.get(self.name))
        self._found = self._found or self.name in properties
        if not self._found and len(self._others) < MAX_PROPERTIES:
            self._others.update(dict.fromkeys(map(str, properties)))

    def weights(self, notes: list[str]) -> Weights | None:
        """What was assumed about them is added to `notes`."""
        if self.name is None:
            return None
        if self._values and not self._found:
            raise no_such_weight(self._source, self.name, self._others)
        weights = self._values.weights()
        notes += self._values.notes
        return weights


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
