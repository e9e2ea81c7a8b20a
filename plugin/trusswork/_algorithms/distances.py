"""Breadth-first search, and the query distance built on it: Definition 3 of the closest truss paper.

Distances count hops inside the graph that is given, so pass the community alone. `query_distance` needs it to be
connected. One search from each query node is enough, since distance is symmetric.
"""

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import kernel
from trusswork._base.arrays import Ints


@kernel
def hops_from(graph: Adjacency, source: int) -> Ints:
    """The distance of every node from `source`; NONE where there is no path."""
    distance = np.full(len(graph.degree), NONE, np.int32)
    queue = np.empty(len(graph.degree), np.int32)
    distance[source], queue[0] = 0, source
    done, found = 0, 1
    while done < found:
        node = queue[done]
        done += 1
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
            other = graph.neighbour[slot]
            if distance[other] == NONE:
                distance[other] = distance[node] + 1
                queue[found] = other
                found += 1
    return distance


def query_distance(graph: Adjacency, query: Ints) -> int:
    """The largest distance between a query node and any node of a connected graph."""
    return max(int(hops_from(graph, int(source)).max()) for source in query)
