"""Core numbers under the insertion and deletion of one edge, by the order-based method.

The method is that of Zhang, Yu, Zhang and Qin (ICDE 2017). The edge must be linked or unlinked already, and the
core numbers, the `Order` and the surpluses must be right for the graph before that.

With k the smaller core number of the edge's ends, only nodes of core number k can change, and by 1. The order is
one in which a decomposition could peel the nodes, so a node of core number k has at most k neighbours after it.
While that holds for every node, the order proves that no core number is too low.

An insertion can break that rule only at the edge's earlier end. A node with too many later neighbours leaves the
order as a candidate to rise, and then counts as a later neighbour of those that it passed, which are checked in
turn. Candidates that are left with k neighbours or fewer go back, and the others rise. After a deletion, a node
falls if fewer than k of its neighbours have core number k or more. `truss_updates` does the same with edges for
nodes and triangles for neighbours, and `workspace` explains the words.
"""

from trusswork._algorithms.adjacency import Adjacency
from trusswork._algorithms.compiled import inlined, inner, wide
from trusswork._algorithms.order import Order, post, put_after, take_out
from trusswork._algorithms.workspace import (
    CANDIDATE,
    EFFORT,
    QUEUED,
    UNSEEN,
    VISIT,
    WAITING,
    Workspace,
    burden,
    flag,
    lose_support,
    take_any,
    take_first,
)
from trusswork._base.arrays import Flags


@inner
def _later_neighbours(graph: Adjacency, order: Order, node: int, label: int, work: Workspace) -> int:
    """List in ``work.left`` the neighbours that come after `label` or are out of the order, and count them."""
    work.counts[EFFORT] += VISIT
    count = 0
    for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
        work.left[count] = graph.neighbour[slot]
        count += order.label[graph.neighbour[slot]] > label
    return count


@inner
def raise_around(graph: Adjacency, order: Order, surplus: Flags, u: int, v: int, work: Workspace) -> None:
    """Update core numbers for the edge (u, v), just linked, and flag the nodes that rose."""
    k, candidates = min(graph.core[u], graph.core[v]), 0
    burden(work, order, u if order.label[u] < order.label[v] else v)
    while work.counts[WAITING]:
        node = take_first(work, order)
        if work.support[node] == 0:
            continue
        count = _later_neighbours(graph, order, node, order.label[node], work)
        if count <= k:
            _peel(graph, order, node, count, k, work)
            continue
        take_out(order, node)
        work.state[node], work.support[node] = CANDIDATE, count
        work.candidates[candidates] = node
        candidates += 1
        for i in range(count):
            if order.label[work.left[i]] < order.label[post(order, k + 1)]:
                burden(work, order, wide(work.left[i]))
    for i in range(candidates - 1, -1, -1):
        node = wide(work.candidates[i])
        if work.state[node] == CANDIDATE:
            work.state[node], graph.core[node], surplus[node] = UNSEEN, k + 1, 0
            put_after(order, post(order, k + 1), node)
            flag(work, node)


@inlined
def _peel(graph: Adjacency, order: Order, node: int, count: int, k: int, work: Workspace) -> None:
    """Peel a node whose `count` neighbours are listed, and right behind it each candidate left with too few."""
    evicted = taken = 0
    while True:
        for i in range(count):
            other = work.left[i]
            if work.state[other] == CANDIDATE:
                work.support[other] -= 1
                if work.support[other] == k:
                    work.stack[evicted] = other
                    evicted += 1
            elif taken and work.state[other] == QUEUED:
                work.support[other] -= 1
        if taken == evicted:
            return
        anchor, node = node, wide(work.stack[taken])
        taken += 1
        put_after(order, anchor, node)
        work.state[node] = UNSEEN
        count = _later_neighbours(graph, order, node, order.label[node], work)


@inner
def lower_around(graph: Adjacency, order: Order, surplus: Flags, u: int, v: int, work: Workspace) -> None:
    """Update core numbers for the edge (u, v), just unlinked, and flag the nodes that fell."""
    k = min(graph.core[u], graph.core[v])
    for end in (u, v):
        if graph.core[end] == k:
            lose_support(work, surplus, end)
    while work.counts[WAITING]:
        node = take_any(work)
        count = _later_neighbours(graph, order, node, order.label[post(order, k)], work)
        if count >= k:
            surplus[node] = min(count - k, 255)
            continue
        graph.core[node] = k - 1
        take_out(order, node)
        put_after(order, wide(order.before[post(order, k)]), node)
        flag(work, node)
        for i in range(count):
            if graph.core[work.left[i]] == k:
                lose_support(work, surplus, wide(work.left[i]))
