"""The (k, d)-truss: a connected k-truss that holds the query, with no node more than d hops from a query node.

That is Definition 3 of the attributed truss paper, whose section 6.1 maintains one as here. Its step for the
k-truss is Algorithm 3 of the closest truss paper. The graph must have no free edge ids, the query must have a
node, and ``graph.trussness`` must be no lower than the true trussness: that of a larger graph will do.

Distances are measured inside the truss. The union of two (k, d)-trusses is a third, since a union lowers no
support and lengthens no path, so a graph has one that is maximal. An edge in too few triangles, or a node too far
away, is so in every subgraph too. Deleting whatever breaks either rule therefore finds the maximal one, in any
order. The greedy searches of both papers step from one such truss to a smaller one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms.adjacency import NONE, Adjacency, slots_of, triangles
from trusswork._algorithms.balls import ANY_DISTANCE, FAR
from trusswork._algorithms.compiled import kernel, stopped
from trusswork._base.arrays import Flags, Ints, Longs
from trusswork._base.deadline import Deadline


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

    @cached_property
    def members(self) -> NDArray[np.bool_]:
        return self.distance < FAR

    @cached_property
    def edges(self) -> NDArray[np.bool_]:
        return (self.support > NONE) & self.members[self.graph.ends[::2]]

    @cached_property
    def query_distance(self) -> int:
        return int(self.distance[self.members].max())

    def deletable(self) -> Longs:
        """The members but for the query, from the last to the first: the order in which ties are deleted."""
        others = self.members.copy()
        others[self.query] = False
        return np.flatnonzero(others)[::-1]

    def without(self, nodes: Longs, d: int = ANY_DISTANCE) -> "KDTruss | None":
        """The maximal (k, d)-truss among the other nodes, if there is one."""
        if np.isin(self.query, nodes).any():
            return None
        support = self.support.copy()
        _delete_nodes(self.graph, support, nodes, self.k, self.deadline.stop)
        return _within(self.graph, self.query, self.k, d, self.deadline, support)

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
    return _within(graph, query, k, d, deadline, k_truss_support(graph, k, deadline.stop))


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


def k_truss_support(graph: Adjacency, k: int, stop: Flags) -> Ints:
    """The support of each edge in the graph's k-truss; NONE outside it. For k = 2 nothing is counted."""
    support = np.where(graph.trussness >= k, np.int32(0), np.int32(NONE))
    if k > 2:
        _count_support(graph, support, stop)
        weak = np.flatnonzero((support != NONE) & (support < k - 2)).astype(np.int32)
        _delete_edges(graph, support, weak, k, stop)
    return support


def _within(
    graph: Adjacency, query: Ints, k: int, d: int, deadline: Deadline, support: Ints
) -> KDTruss | None:
    """Delete far nodes from a k-truss until there are none. What is cut off from the query is just ignored."""
    while True:
        distance, total = _query_distances(graph, support, query, deadline.stop)
        deadline.check()
        reached = distance != FAR
        if distance[query].max() > d or np.count_nonzero(reached) == 1:
            return None
        far = np.flatnonzero(reached & (distance > d))
        if len(far) == 0:
            return KDTruss(graph, query, k, deadline, support, distance, total)
        _delete_nodes(graph, support, far, k, deadline.stop)


def _delete_nodes(graph: Adjacency, support: Ints, nodes: Longs, k: int, stop: Flags) -> None:
    doomed = np.zeros(len(graph.degree), np.bool_)
    doomed[nodes] = True
    slots = slots_of(graph, nodes.astype(np.int32))
    edges, inner = graph.half[slots] >> 1, doomed[graph.neighbour[slots]]
    # A triangle on two doomed nodes has no edge that stays, so it need not be looked for.
    support[edges[inner]] = NONE
    _delete_edges(graph, support, edges[~inner], k, stop)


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
