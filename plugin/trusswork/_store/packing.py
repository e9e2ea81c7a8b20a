"""Long lists of integers as big-endian bytes, so that Bolt need not encode each integer. It needs the bridge."""

import array
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from trusswork._base.arrays import Ints, Longs


def packed(integers: Ints | Longs) -> bytes:
    return integers.astype(">i8").tobytes()


def unpacked(column: bytes | list[Any]) -> Sequence[Any]:
    """A column comes as a list if it holds anything but integers, or is too long to pack."""
    if isinstance(column, list):
        return column
    return array.array("q", np.frombuffer(column, ">i8").astype(np.int64).tobytes())


def unpacked_lists(column: bytes | list[Any]) -> tuple[Longs, Sequence[Any]]:
    """The size of each list, and all their items in a row."""
    if isinstance(column, list):
        return np.fromiter(map(len, column), np.int64), list(chain.from_iterable(column))
    integers = unpacked(column)
    return np.array(integers[1 : 1 + integers[0]]), integers[1 + integers[0] :]
