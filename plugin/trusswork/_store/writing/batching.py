"""Cutting many writes of relationships into transactions."""

from collections.abc import Iterator

import numpy as np

from trusswork._base.arrays import Ints, Longs

# This many relationships and nodes at their ends fit a transaction that may hold 32 MB.
EDGE_BATCH = 16_000


def edge_batches(ends: Ints | Longs) -> Iterator[slice]:
    """Runs of rows that fit one transaction. An edge and a distinct end take Neo4j's memory alike."""
    start, most = 0, EDGE_BATCH
    while start < len(ends):
        window = ends[start : start + most].ravel()
        firsts = np.unique(window, return_index=True)[1] // 2
        size = max(
            int(np.searchsorted(np.cumsum(np.bincount(firsts, minlength=len(window) // 2) + 1), most)), 1
        )
        yield slice(start, start + size)
        start += size


def disjoint_rounds(ends: Ints | Longs, nodes: Ints | Longs) -> Iterator[tuple[Longs, Longs]]:
    """Three rounds, each of two lists of rows that share no end. Commits that shared one would take turns.

    `nodes` is cut into runs that each have half a batch of edge ends. The runs get four colours in turn. Each round
    splits the colours into two pairs, and each list has the edges between the colours of one pair. The first round
    also takes those within a colour.
    """
    colour = np.zeros(nodes.max(initial=0) + 1, np.int8)
    colour[nodes] = np.cumsum(np.bincount(ends.ravel(), minlength=len(colour))[nodes]) * 2 // EDGE_BATCH % 4
    one, other = colour[ends].T
    partner_of_0 = np.maximum(one ^ other, 1)
    with_0 = (one == 0) | (one == partner_of_0)
    for partner in (1, 2, 3):
        in_round = partner_of_0 == partner
        yield np.flatnonzero(in_round & with_0), np.flatnonzero(in_round & ~with_0)
