"""Core decomposition: a node's core number is the largest k of a subgraph of least degree k that holds it.

The input is any `Adjacency`. Nodes whose core number is NONE are absent, must have no edge, and are skipped.

This is the usual peeling, which the closest core paper builds on. When all nodes of degree below k have been
removed, again and again, the k-core is left. So the nodes that are peeled at level k have core
number k. In place of buckets by degree, each level scans the nodes that remain. A node is scanned once for each
level up to its core number, which is at most its degree, so the time is linear.
"""

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import kernel
from trusswork._base.arrays import Ints


@kernel
def decompose(graph: Adjacency) -> Ints:
    """Fill in ``graph.core``, by peeling nodes level by level, and return them in that order."""
    degree = graph.degree.copy()
    nodes = np.empty(len(degree), np.int32)
    peeled = np.empty(len(degree), np.int32)
    remaining = level = done = count = 0
    for node in range(len(degree)):
        if graph.core[node] != NONE:
            nodes[remaining] = node
            remaining += 1
    while remaining:
        kept = 0
        for node in nodes[:remaining]:
            if degree[node] == level:
                peeled[count] = node
                count += 1
            elif degree[node] > level:
                nodes[kept] = node
                kept += 1
        while done < count:
            node = peeled[done]
            done += 1
            graph.core[node] = level
            for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
                other = graph.neighbour[slot]
                degree[other] -= 1
                if degree[other] == level:
                    peeled[count] = other
                    count += 1
        remaining, level = kept, level + 1
    return peeled[:count]
