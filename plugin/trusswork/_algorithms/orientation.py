"""Each edge once, at its end of lower degree: the way to meet every triangle without reading a hub's run.

No node then has more than sqrt(2m) edges (Chiba and Nishizeki, 1985).
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import EDGES, Adjacency
from trusswork._algorithms.compiled import step
from trusswork._base.arrays import Flags, Indices


class Upward(NamedTuple):
    """The arcs from node u are ``start[u]`` to ``start[u + 1]``."""

    start: Indices
    head: Indices  # by arc: the end of higher degree
    edge: Indices  # by arc


def orient(graph: Adjacency, among: Flags | None = None) -> Upward:
    """Of all edges, or of those that `among` flags."""
    room = int(graph.counts[EDGES]) + 1
    upward = Upward(*(np.zeros(size, np.uint32) for size in (len(graph.degree) + 1, room, room)))
    _fill(graph, np.empty(0, np.uint8) if among is None else among, upward)
    return upward


@step
def _fill(graph: Adjacency, among: Flags, upward: Upward) -> None:
    degree, count = graph.degree, 0
    for u in range(len(degree)):
        for slot in range(graph.start[u], graph.start[u] + degree[u]):
            v, edge = graph.neighbour[slot], graph.half[slot] >> 1
            upward.head[count], upward.edge[count] = v, edge
            count += (degree[u] < degree[v] + (u < v)) & (len(among) == 0 or among[edge] != 0)
        upward.start[u + 1] = count
