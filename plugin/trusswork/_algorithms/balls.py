"""Cutting a small part out of a large graph, at the cost of the part.

The searches of the closest truss and closest core papers only need nodes within some distance of the query, so
they run on such a *ball*, which a breadth-first search finds. Lists of nodes must hold no node twice, and the
filters need the graph's trussness and core numbers to be current.

Marks are kept in a `Scratch`, and cleared by going through the nodes that were found. So no step takes time in
the size of the whole graph.
"""

import numpy as np

from trusswork._algorithms.adjacency import Adjacency
from trusswork._algorithms.compiled import kernel, stopped
from trusswork._algorithms.scratch import Scratch
from trusswork._base.arrays import Flags, Ints

FAR = 2**31 - 1  # the distance of a node that no path reaches
ANY_DISTANCE = FAR - 1

_ALLOWED = -1


@kernel
def ball(
    graph: Adjacency,
    sources: Ints,
    radius: int,
    least_trussness: int,
    least_core: int,
    among: Ints,
    scratch: Scratch,
    stop: Flags,
) -> tuple[Ints, Ints]:
    """The nodes within `radius` of any of the distinct `sources`, nearest first, and their distances.

    The walk takes edges of `least_trussness` or more, and keeps to the nodes `among` unless that is empty.
    It reaches a node whose core number is below `least_core`, but does not go on from there.
    """
    mark, queue = scratch.node_mark, scratch.node_list  # a mark is the distance plus one
    unseen = _ALLOWED if len(among) else 0
    for node in among:
        mark[node] = _ALLOWED
    done = found = 0
    for node in sources:
        mark[node] = 1
        queue[found] = node
        found += 1
    while done < found and mark[queue[done]] <= radius and not stopped(stop):
        node = queue[done]
        done += 1
        if graph.core[node] < least_core:
            continue
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
            other = graph.neighbour[slot]
            if mark[other] == unseen and (
                least_trussness <= 2 or graph.trussness[graph.half[slot] >> 1] >= least_trussness
            ):
                mark[other] = mark[node] + 1
                queue[found] = other
                found += 1
    nodes, distance = np.empty(found, np.int32), np.empty(found, np.int32)
    for i in range(found):
        nodes[i], distance[i] = queue[i], mark[queue[i]] - 1
        mark[queue[i]] = 0
    for node in among:
        mark[node] = 0
    return nodes, distance


@kernel
def induced_edges(graph: Adjacency, nodes: Ints, least_trussness: int, scratch: Scratch) -> tuple[Ints, Ints]:
    """The edges between these distinct nodes, as rows of two rising positions in `nodes`, and their trussness."""
    place, kept = scratch.node_mark, scratch.edge_list  # a place is the position plus one
    for i in range(len(nodes)):
        place[nodes[i]] = i + 1
    count = 0
    for node in nodes:
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
            edge = graph.half[slot] >> 1
            if place[graph.neighbour[slot]] > place[node] and graph.trussness[edge] >= least_trussness:
                kept[count] = edge
                count += 1
    ends, trussness = np.empty((count, 2), np.int32), np.empty(count, np.int32)
    for i in range(count):
        u, v = place[graph.ends[2 * kept[i]]] - 1, place[graph.ends[2 * kept[i] + 1]] - 1
        ends[i, 0], ends[i, 1], trussness[i] = min(u, v), max(u, v), graph.trussness[kept[i]]
    for node in nodes:
        place[node] = 0
    return ends, trussness
