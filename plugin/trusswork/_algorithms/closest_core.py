"""Closest core community: LinearOrder-S2, Algorithm 4 of the closest core paper.

The input is a graph that holds the query and the answer, and each node's query distance, measured in the whole
graph.

Those distances do not change as nodes are deleted, so the k-cores of the nodes within d hops nest as d falls.
Deleting the farthest node again and again, each time with the nodes whose degree drops below k, gives one
sequence. Each of those k-cores is a suffix of it (lines 1 to 14). Connectivity is ignored in that pass, as it
is costly to follow under deletion. It is cheap under insertion: the nodes are put back in reverse, into disjoint
sets, and the first k-core that connects the query is the answer (lines 15 to 22). Apart from sorting, the time is
nearly linear (Theorem 3).
"""

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import kernel, stopped
from trusswork._algorithms.union_find import find, union
from trusswork._base.arrays import Flags, Ints
from trusswork._base.deadline import Deadline


def linear_order(
    graph: Adjacency, query: Ints, k: int, distance: Ints, deadline: Deadline
) -> NDArray[np.bool_] | None:
    """The members of the connected k-core that holds the query and has the least largest `distance`, if any does.

    Nodes of equal distance stay or go together.
    """
    farthest_first = np.argsort(-distance).astype(np.int32)
    sequence, level = _peel(graph, farthest_first, distance, k, deadline.stop)
    deadline.check()
    members = _put_back(graph, query, sequence, level, deadline.stop)
    deadline.check()
    return members if members.any() else None


@kernel
def _peel(graph: Adjacency, farthest_first: Ints, distance: Ints, k: int, stop: Flags) -> tuple[Ints, Ints]:
    """The nodes in order of removal (the paper's seq), and the distance at which each was removed.

    That is the distance of the node's *target*: the farthest node, whose deletion began the cascade that removed
    it. The distance is NONE for the nodes outside the k-core, which go before any target.
    """
    degree = graph.degree.copy()  # below k from the moment that a node is in the sequence
    sequence, level = np.empty(len(degree), np.int32), np.full(len(degree), NONE, np.int32)
    done = found = 0
    for node in range(len(degree)):
        if degree[node] < k:
            sequence[found] = node
            found += 1
    current = NONE
    for target in farthest_first:
        while done < found and not stopped(stop):
            node = sequence[done]
            done += 1
            for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
                other = graph.neighbour[slot]
                degree[other] -= 1
                if degree[other] == k - 1:
                    sequence[found], level[other] = other, current
                    found += 1
        if degree[target] >= k:
            current = distance[target]
            sequence[found], level[target], degree[target] = target, current, k - 1
            found += 1
    return sequence, level


@kernel
def _put_back(graph: Adjacency, query: Ints, sequence: Ints, level: Ints, stop: Flags) -> NDArray[np.bool_]:
    # Put nodes back, a whole distance at a time, until one set holds the query. Returns that set, or no node.
    size = len(sequence)
    leader, back = np.empty(size, np.int32), np.zeros(size, np.bool_)
    for node in range(size):
        leader[node] = node
    joined = 0  # so many query nodes, from the first on, are back and in one set
    for i in range(size - 1, -1, -1):
        node = sequence[i]
        if level[node] == NONE or stopped(stop):
            break
        back[node] = True
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
            if back[graph.neighbour[slot]]:
                union(leader, node, graph.neighbour[slot])
        if i and level[sequence[i - 1]] == level[node]:
            continue
        home = find(leader, query[0])
        while joined < len(query) and back[query[joined]] and find(leader, query[joined]) == home:
            joined += 1
        if joined == len(query):
            for other in range(size):
                back[other] = find(leader, other) == home
            return back
    return np.zeros(size, np.bool_)
