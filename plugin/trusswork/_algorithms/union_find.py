"""Disjoint sets in one array: ``leader[i] == i`` at the start.

The lowest item of a set leads it, so the leaders do not depend on the order of the unions. Path halving alone
keeps an operation at O(log n) steps on average.
"""

from trusswork._algorithms.compiled import inlined
from trusswork._base.arrays import Ints


@inlined
def find(leader: Ints, item: int) -> int:
    """The leader of the item's set. Halves the path on the way."""
    while leader[item] != item:
        leader[item] = leader[leader[item]]
        item = leader[item]
    return item


@inlined
def union(leader: Ints, a: int, b: int) -> bool:
    """Join two sets, and say whether they were apart."""
    a, b = find(leader, a), find(leader, b)
    leader[max(a, b)] = min(a, b)
    return a != b
