"""64-bit names for nodes, edges and half-edges, which a part can give out alone and which say where they live.

From the top: a serial number within the tail's part (30 bits), the tail's part (16), the head's part (16), and
the side (1). An edge runs from its tail to its head. Its name is that of its half at the tail, whose side is 0.
A node is named like an edge from itself to itself.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trusswork._base.arrays import Longs

MOST_PARTS = 2**16 - 1


def named(serial: NDArray[Any], tail: NDArray[Any] | int, head: NDArray[Any] | int) -> Longs:
    return serial.astype(np.int64) << 33 | np.asarray(tail, np.int64) << 17 | np.asarray(head, np.int64) << 1


def edge_of(halves: Longs) -> Longs:
    return halves & ~1


def part_of(halves: Longs) -> Longs:
    """The part of the node at which each half lies."""
    return np.where(halves & 1, halves >> 1, halves >> 17) & MOST_PARTS


def positions(names: Longs, wanted: Longs) -> Longs:
    """Where each of `wanted` stands in `names`, which are distinct and in any order."""
    order = np.argsort(names)
    return order[np.searchsorted(names[order], wanted)]
