"""Listing each triangle once, in the part of its node of lowest degree.

An arc is an edge seen from its tail. No node has more than sqrt(2m) arcs (Chiba and Nishizeki, 1985), and only
arcs are sent and walked, so a hub costs no more here than any other node.
"""

from collections.abc import Iterator

import numpy as np

from trusswork._algorithms.compiled import step
from trusswork._base.arrays import Ints, Longs
from trusswork._spark import names
from trusswork._spark.distributed import grouped, stacked
from trusswork._spark.parts import Halves

_BLOCK = 500_000  # triangles that are spelled out in names at a time


def share_arcs(halves: Halves) -> Iterator[tuple[int, Longs]]:
    """The arcs from a node go once to each part that has an arc to it."""
    arcs, at_head = _arcs(halves), halves.half & 1 == 1
    tails = arcs[:, 0].copy()
    for part, nodes in grouped(names.part_of(halves.neighbour[at_head]), halves.owner[at_head]):
        low, high = _runs(tails, np.unique(nodes))
        sizes = high - low
        yield part, arcs[np.repeat(low - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())]


def corners(halves: Halves, shared: list[Longs]) -> Iterator[Longs]:
    """Three rows for each triangle: an edge, and the two half-edges that meet at the corner opposite it."""
    own, far = _arcs(halves), stacked(shared, 3)
    far = far[np.argsort(far[:, 0], kind="stable")]
    nodes, heads = np.unique(np.concatenate((own[:, 1], far[:, 1])), return_inverse=True)
    own_head, far_head = np.split(heads.astype(np.int32), [len(own)])
    starts = np.append(np.unique(own[:, 0], return_index=True)[1], len(own))
    arrays = starts, own_head, *_runs(far[:, 0], own[:, 1]), far_head, np.zeros(len(nodes), np.int32)
    found = np.empty((_close(*arrays, np.empty((0, 3), np.int32)), 3), np.int32)
    _close(*arrays, found)
    for first in range(0, len(found), _BLOCK):
        block = found[first : first + _BLOCK]
        uv, uw, vw = own[block[:, 0], 2], own[block[:, 1], 2], far[block[:, 2], 2]
        yield np.column_stack((vw, uv, uw, uw, uv | 1, vw, uv, uw | 1, vw | 1)).reshape(-1, 3)


def _arcs(halves: Halves) -> Longs:
    """Rows of tail, head and edge, sorted by tail."""
    return np.column_stack(halves).compress(halves.half & 1 == 0, axis=0)


def _runs(tails: Longs, nodes: Longs) -> tuple[Longs, Longs]:
    return np.searchsorted(tails, nodes, "left"), np.searchsorted(tails, nodes, "right")


@step
def _close(
    starts: Longs, own_head: Ints, low: Longs, high: Longs, far_head: Ints, mark: Ints, found: Ints
) -> int:
    """Count the triangles of own arcs uv and uw and a far arc vw, and list as many as `found` has room for.

    The far arcs that follow uv are ``low[uv]`` to ``high[uv]``. `mark` must be zero for each head, and is left that
    way.
    """
    count = 0
    for u in range(len(starts) - 1):
        for uw in range(starts[u], starts[u + 1]):
            mark[own_head[uw]] = uw + 1
        for uv in range(starts[u], starts[u + 1]):
            for vw in range(low[uv], high[uv]):
                if mark[far_head[vw]]:
                    if count < len(found):
                        found[count, 0], found[count, 1], found[count, 2] = uv, mark[far_head[vw]] - 1, vw
                    count += 1
        for uw in range(starts[u], starts[u + 1]):
            mark[own_head[uw]] = 0
    return count
