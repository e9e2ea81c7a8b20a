"""Each edge once, as an arc from its end of lower degree: the way to list triangles without reading a hub's run.

The input is any `Adjacency`. Ties in degree go by node number, so the arcs form no cycle, and each triangle is
met exactly once, as the arcs uv, vw and uw. A node with d arcs has d neighbours of degree d or more, so d is at
most sqrt(2m), and all triangles are listed in O(m^1.5) time (Chiba and Nishizeki, 1985).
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
            # Every arc is written, and kept only if it leads upward. So the arrays have one place to spare.
            count += (degree[u] < degree[v] + (u < v)) & (len(among) == 0 or among[edge] != 0)
        upward.start[u + 1] = count
