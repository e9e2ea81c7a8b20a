"""How many triangles some nodes are in. The input is any `Adjacency`."""

import numpy as np

from trusswork._algorithms.adjacency import Adjacency, triangles
from trusswork._algorithms.compiled import kernel, stopped, wide
from trusswork._base.arrays import Flags, Ints, Longs


@kernel
def node_triangles(graph: Adjacency, nodes: Ints, stop: Flags) -> Longs:
    """Each triangle of a node is on two of its edges. An edge of trussness 2 is on none."""
    most = 0
    for node in nodes:
        most = max(most, graph.degree[node])
    left, right = np.empty(most + 1, np.int32), np.empty(most + 1, np.int32)
    counts = np.zeros(len(nodes), np.int64)
    for i, node in enumerate(nodes):
        for half in graph.half[graph.start[node] : graph.start[node] + graph.degree[node]]:
            if graph.trussness[half >> 1] > 2 and not stopped(stop):
                counts[i] += triangles(graph, wide(half >> 1), left, right)
        counts[i] //= 2
    return counts
