"""The (k, d)-truss: a connected k-truss that holds the query, with no node more than d hops from a query node.

That is Definition 3 of the attributed truss paper, whose section 6.1 maintains a (k, d)-truss as this file does.
The step that maintains the k-truss is Algorithm 3 of the closest truss paper. The graph must have no free edge ids,
the query must have a node, and ``graph.trussness`` must be no lower than the true trussness: that of a larger graph
will do.

Distances are measured inside the truss. The union of two (k, d)-trusses is a third, since a union lowers no support
and lengthens no path, so a graph has one that is maximal. An edge in too few triangles has too few in every
subgraph, and a node that is too far away is too far in every subgraph. Deleting whatever breaks either rule
therefore finds the maximal one, in any order. The greedy searches of both papers step from one such truss to a
smaller one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms.adjacency import NONE, Adjacency, from_edges, triangles
from trusswork._algorithms.balls import ANY_DISTANCE, FAR, induced_edges
from trusswork._algorithms.compiled import kernel, stopped
from trusswork._algorithms.scratch import Scratch
from trusswork._base.arrays import Flags, Ints, Longs
from trusswork._base.deadline import Deadline

# What the kernels give: the fields of a `KDTruss` from `support` on, with a query distance of FAR for none.
_Fields = tuple[Ints, Ints, Longs, NDArray[np.bool_], NDArray[np.bool_], int]


@dataclass(frozen=True)
class KDTruss:
    """A (k, d)-truss of `graph`. It never changes, so a search can hold on to the best that it has seen."""

    graph: Adjacency
    query: Ints
    k: int
    deadline: Deadline
    support: Ints  # by edge; NONE once it is deleted
    distance: Ints  # by node: its query distance, or FAR for a node outside
    total_distance: Longs  # by member: the sum of its distances from the query nodes
    members: NDArray[np.bool_]  # by node
    edges: NDArray[np.bool_]  # by edge
    query_distance: int

    def deletable(self) -> Longs:
        """The members but for the query, from the last to the first: the order in which ties are deleted."""
        others = self.members.copy()
        others[self.query] = False
        return np.flatnonzero(others)[::-1]

    def without(self, nodes: Longs, d: int = ANY_DISTANCE) -> "KDTruss | None":
        """The maximal (k, d)-truss among the other nodes, if there is one."""
        graph, query, k, deadline = self.graph, self.query, self.k, self.deadline
        fields = _without(graph, self.support, nodes.astype(np.int64), query, k, int(d), deadline.stop)
        return _checked(KDTruss(graph, query, k, deadline, *fields))

    def without_run(self, nodes: Longs, d: int, quiet: Callable[["KDTruss"], bool]) -> "KDTruss | None":
        """Delete the first of `nodes`, and then more of them in order, while the truss that is left is `quiet`.

        This is for searches that delete one node a round. `quiet` says that nothing has happened that would
        change their next choice. Until it does, rounds can be taken together, twice as many each time. A truss
        that is not quiet must have no quiet truss inside it.
        """
        truss, done = self.without(nodes[:1], d), 1
        while truss and quiet(truss) and done < len(nodes):
            smaller = truss.without(nodes[done : 2 * done], d)
            if not (smaller and quiet(smaller)):
                break
            truss, done = smaller, 2 * done
        return truss


def maximal(graph: Adjacency, query: Ints, k: int, d: int, deadline: Deadline) -> KDTruss | None:
    """The maximal (k, d)-truss, if there is one. ``graph.trussness`` may be that of a graph around this one."""
    return _checked(KDTruss(graph, query, k, deadline, *_maximal(graph, query, k, int(d), deadline.stop)))


def densest(
    graph: Adjacency, query: Ints, least_k: int, most_k: int, d: int, deadline: Deadline
) -> KDTruss | None:
    """`maximal` for the largest k of the range that has one. That is usually `most_k`, which is tried first."""
    best, k = None, most_k
    while least_k <= most_k:
        if truss := maximal(graph, query, k, d, deadline):
            best, least_k = truss, k + 1
        else:
            most_k = k - 1
        k = (least_k + most_k + 1) // 2
    return best


@kernel
def maximal_among(
    graph: Adjacency, nodes: Ints, query: Ints, k: int, d: int, scratch: Scratch, stop: Flags
) -> tuple[Ints, Ints, Ints, int]:
    """`maximal` among some nodes of any graph.

    Returns the truss's nodes, its edges, their trussness, and its query distance, which is FAR if there is no
    truss.

    Most searches for a closest truss need only this call. It is a single kernel, so other threads can run
    throughout.
    """
    ends, trussness = induced_edges(graph, nodes, k, scratch)
    part, sources = from_edges(len(nodes), ends), np.empty_like(query)
    for i in range(len(nodes)):
        scratch.node_list[nodes[i]] = i
    for i in range(len(query)):
        sources[i] = scratch.node_list[query[i]]
    for edge in range(len(ends)):
        part.trussness[edge] = trussness[edge]
    _, _, _, members, edges, query_distance = _maximal(part, sources, k, d, stop)
    count = 0
    for edge in range(len(ends)):
        if edges[edge]:
            ends[count, 0], ends[count, 1] = nodes[ends[edge, 0]], nodes[ends[edge, 1]]
            trussness[count] = trussness[edge]
            count += 1
    return nodes[members], ends[:count].copy(), trussness[:count].copy(), query_distance


def _checked(truss: KDTruss) -> KDTruss | None:
    truss.deadline.check()
    return truss if truss.query_distance < FAR else None


@kernel
def _maximal(graph: Adjacency, query: Ints, k: int, d: int, stop: Flags) -> _Fields:
    support = np.empty(len(graph.trussness), np.int32)
    for edge in range(len(support)):
        support[edge] = 0 if graph.trussness[edge] >= k else NONE
    if k > 2:  # a 2-truss needs no triangles
        _count_support(graph, support, stop)
        weak, count = np.empty(len(support), np.int32), 0
        for edge in range(len(support)):
            weak[count] = edge
            count += NONE < support[edge] < k - 2
        _delete_edges(graph, support, weak[:count], k, stop)
    return _within(graph, support, query, k, d, stop)


@kernel
def _without(
    graph: Adjacency, support: Ints, nodes: Longs, query: Ints, k: int, d: int, stop: Flags
) -> _Fields:
    support, doomed = support.copy(), np.zeros(len(graph.degree), np.bool_)
    for node in nodes:
        doomed[node] = True
    _delete_nodes(graph, support, doomed, k, stop)
    return _within(graph, support, query, k, d, stop)


@kernel
def _within(graph: Adjacency, support: Ints, query: Ints, k: int, d: int, stop: Flags) -> _Fields:
    """Delete far nodes from a k-truss until there are none. What is cut off from the query is just ignored."""
    members, far = np.zeros(len(graph.degree), np.bool_), np.zeros(len(graph.degree), np.bool_)
    while True:
        distance, total = _query_distances(graph, support, query, stop)
        farthest = 0
        for node in range(len(members)):
            members[node], far[node] = distance[node] < FAR, d < distance[node] < FAR
            if members[node]:
                farthest = max(farthest, distance[node])
        for node in query:
            if distance[node] > d or farthest == 0 or stopped(stop):
                farthest = FAR
        if farthest <= d or farthest == FAR:
            break
        _delete_nodes(graph, support, far, k, stop)
    edges = np.empty(len(support), np.bool_)
    for edge in range(len(support)):
        edges[edge] = support[edge] != NONE and members[graph.ends[2 * edge]]
    return support, distance, total, members, edges, farthest


@kernel
def _delete_nodes(graph: Adjacency, support: Ints, doomed: NDArray[np.bool_], k: int, stop: Flags) -> None:
    leaving, count = np.empty(len(support), np.int32), 0
    for node in range(len(doomed)):
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node] * doomed[node]):
            if doomed[graph.neighbour[slot]]:
                # A triangle on two doomed nodes has no edge that stays, so it need not be looked for.
                support[graph.half[slot] >> 1] = NONE
            else:
                leaving[count] = graph.half[slot] >> 1
                count += 1
    _delete_edges(graph, support, leaving[:count], k, stop)


@kernel
def _count_support(graph: Adjacency, support: Ints, stop: Flags) -> None:
    left, right = np.empty(len(graph.degree), np.int32), np.empty(len(graph.degree), np.int32)
    for edge in range(len(support)):
        if support[edge] != NONE and not stopped(stop):
            for i in range(triangles(graph, edge, left, right)):
                support[edge] += support[left[i] >> 1] != NONE and support[right[i] >> 1] != NONE


@kernel
def _delete_edges(graph: Adjacency, support: Ints, edges: Ints, k: int, stop: Flags) -> None:
    """Delete these edges, and every edge that is then left in fewer than k - 2 triangles."""
    left, right = np.empty(len(graph.degree), np.int32), np.empty(len(graph.degree), np.int32)
    doomed = np.empty(len(edges) + len(support), np.int32)
    count = len(edges)
    for i in range(count):
        doomed[i] = edges[i]
    while count and not stopped(stop):
        count -= 1
        edge = np.int64(doomed[count])
        held = support[edge]
        support[edge] = NONE
        if held <= 0:
            continue
        for i in range(triangles(graph, edge, left, right)):  # type: ignore[arg-type]
            a, b = left[i] >> 1, right[i] >> 1
            if support[a] != NONE and support[b] != NONE:
                for partner in (a, b):
                    support[partner] -= 1
                    if support[partner] == k - 3:
                        doomed[count] = partner
                        count += 1


@kernel
def _query_distances(graph: Adjacency, support: Ints, query: Ints, stop: Flags) -> tuple[Ints, Longs]:
    """Each node's largest and total distance from the query nodes, over the edges that are left."""
    size = len(graph.degree)
    largest, total = np.zeros(size, np.int32), np.zeros(size, np.int64)
    distance, queue = np.empty(size, np.int32), np.empty(size, np.int32)
    for source in query:
        distance[:] = FAR
        distance[source], queue[0] = 0, source
        done, found = 0, 1
        while done < found and not stopped(stop):
            node = queue[done]
            done += 1
            for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
                other = graph.neighbour[slot]
                if distance[other] == FAR and support[graph.half[slot] >> 1] != NONE:
                    distance[other] = distance[node] + 1
                    queue[found] = other
                    found += 1
        for node in range(size):
            largest[node] = max(largest[node], distance[node])
            total[node] += distance[node]
    return largest, total
