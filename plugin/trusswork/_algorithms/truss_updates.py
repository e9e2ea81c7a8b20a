"""Trussness under the insertion and deletion of one edge: sections 4.1 and 4.2 of the TCP paper.

Trussness, the `Order` and the surpluses must be right for the graph before the change. `raise_around` takes an
edge that is linked already, and `remove` unlinks its edge itself.

Either change moves the trussness of any other edge by at most 1 (Rule 3), and only at levels up to the changed
edge's own (Rules 1 and 2). Algorithm 5 searches every edge that triangles link to the new one at its level (Lemma
3), which can be most of a graph. We keep instead an order in which a decomposition could peel the edges (Zhang
and Yu, SIGMOD 2019): an edge of trussness k comes first in at most k - 2 of its triangles. While that holds for
every edge, the order proves that no trussness is too low, because the first edge of any (k + 1)-truss comes first
in k - 1 triangles or more.

A new triangle can break this only at its first edge. So an insertion starts from those edges, mends the order,
and reads no edge for which the rule cannot have been broken. A deletion goes on peeling from the edges that lost
a triangle, and an edge that falls goes to the end of the level below. `workspace` explains the words.
"""

import numpy as np

from trusswork._algorithms.adjacency import Adjacency, triangles_by_marks, unlink
from trusswork._algorithms.compiled import inlined, inner, wide
from trusswork._algorithms.order import Order, post, put_after, take_out
from trusswork._algorithms.workspace import (
    CANDIDATE,
    CANDIDATES,
    EFFORT,
    QUEUED,
    UNSEEN,
    VISIT,
    WAITING,
    Workspace,
    burden,
    lose_support,
    take_any,
    take_first,
)
from trusswork._base.arrays import Flags, Ints


@inner
def later_triangles(
    graph: Adjacency, order: Order, edge: int, label: int, left: Ints, right: Ints, work: Workspace
) -> int:
    """Like `triangles`, for those whose other two edges come after `label` or are out of the order."""
    work.counts[EFFORT] += VISIT
    count = 0
    for i in range(triangles_by_marks(graph, edge, left, right, work.half_to)):
        a, b = left[i], right[i]
        left[count], right[count] = a, b
        count += min(order.label[np.uint32(a) >> 1], order.label[np.uint32(b) >> 1]) > label
    return count


@inner
def raise_around(graph: Adjacency, order: Order, surplus: Flags, new: int, work: Workspace) -> int:
    """Update trussness for an edge just linked. It and the edges that rose are ``work.changed[:n]``."""
    trussness, left, right = graph.trussness, work.left, work.right
    count = later_triangles(graph, order, new, 0, left, right, work)
    for i in range(count):
        left[i] = _earlier(order, left[i] >> 1, right[i] >> 1)  # it has the lower trussness

    # Lemma 2: the new edge has trussness k1 or k1 + 1, where k1 is the largest k with k - 2 k-triangles.
    k1, high = 2, count + 2
    while k1 < high:
        k = (k1 + high + 1) >> 1
        strong = 0
        for i in range(count):
            strong += trussness[left[i]] >= k
        k1, high = (k, high) if strong >= k - 2 else (k1, k - 1)
    trussness[new] = k1
    put_after(order, post(order, k1), new)
    burden(work, order, new)
    for i in range(count):
        if trussness[left[i]] < k1:
            burden(work, order, wide(left[i]))

    work.changed[0] = new
    changed = 1
    while work.counts[WAITING]:
        k = wide(trussness[work.queue[0]])
        _search_level(graph, order, k, work)
        # The risen edges keep their order, at the front of the next level. The new one goes behind them.
        if work.state[new] == CANDIDATE:
            _promote(graph, order, new, work)
        for i in range(work.counts[CANDIDATES] - 1, -1, -1):
            edge = wide(work.candidates[i])
            if work.state[edge] == CANDIDATE:
                _promote(graph, order, edge, work)
                work.changed[changed] = edge
                changed += 1
    for i in range(changed):
        surplus[work.changed[i]] = 0
    return changed


@inlined
def _earlier(order: Order, a: int, b: int) -> int:
    return a if order.label[a] < order.label[b] else b


@inlined
def _promote(graph: Adjacency, order: Order, edge: int, work: Workspace) -> None:
    graph.trussness[edge] += 1
    work.state[edge] = UNSEEN
    put_after(order, post(order, graph.trussness[edge]), edge)


@inner
def _search_level(graph: Adjacency, order: Order, k: int, work: Workspace) -> None:
    """Peel level k again, in order, and leave as candidates exactly the edges that rise.

    An edge that now comes first in more than k - 2 triangles cannot be peeled at its place. It leaves the order as
    a candidate, and each of those triangles becomes a burden of its next edge in the order. An edge with no burden
    can be peeled where it stands, so it is never read. `support` counts a candidate's remaining triangles, and a
    queued edge's burdens.
    """
    work.counts[CANDIDATES] = 0
    while work.counts[WAITING] and graph.trussness[work.queue[0]] == k:
        edge = take_first(work, order)
        if work.support[edge] == 0:
            continue
        count = later_triangles(graph, order, edge, order.label[edge], work.left, work.right, work)
        if count <= k - 2:
            _peel(graph, order, edge, count, k, work)
            continue
        take_out(order, edge)
        work.state[edge], work.support[edge] = CANDIDATE, count
        work.candidates[work.counts[CANDIDATES]] = edge
        work.counts[CANDIDATES] += 1
        next_level = order.label[post(order, k + 1)]
        for i in range(count):
            first = _earlier(order, work.left[i] >> 1, work.right[i] >> 1)
            if order.label[first] < next_level:
                burden(work, order, first)


@inlined
def _peel(graph: Adjacency, order: Order, edge: int, count: int, k: int, work: Workspace) -> None:
    """Peel an edge whose `count` triangles are listed, and right behind it each candidate left with too few."""
    evicted = taken = 0
    while True:
        for i in range(count):
            a, b = work.left[i] >> 1, work.right[i] >> 1
            for partner in (a, b):
                if work.state[partner] == CANDIDATE:
                    work.support[partner] -= 1
                    if work.support[partner] == k - 2:
                        work.stack[evicted] = partner
                        evicted += 1
            first = _earlier(order, a, b)
            if taken and work.state[first] == QUEUED and graph.trussness[first] == k:
                work.support[first] -= 1
        if taken == evicted:
            return
        anchor, edge = edge, wide(work.stack[taken])
        taken += 1
        put_after(order, anchor, edge)
        work.state[edge] = UNSEEN
        count = later_triangles(graph, order, edge, order.label[edge], work.left, work.right, work)


@inner
def remove(graph: Adjacency, order: Order, surplus: Flags, old: int, count: int, work: Workspace) -> int:
    """Unlink an edge whose `count` triangles are in ``work.own_left`` and ``own_right``, and update trussness.

    The edges that fell are ``work.changed[:n]``. An edge of trussness k falls when fewer than k - 2 of its
    triangles are k-triangles. It has at least `surplus` more k-triangles than that, so they are counted again only
    when the surplus is used up.
    """
    trussness, left, right = graph.trussness, work.left, work.right
    for i in range(count):
        _lose_triangle(graph, surplus, work.own_left[i] >> 1, work.own_right[i] >> 1, trussness[old], work)
    take_out(order, old)
    unlink(graph, old)

    changed = 0
    while work.counts[WAITING]:
        edge = take_any(work)
        k = trussness[edge]
        support = later_triangles(graph, order, edge, order.label[post(order, k)], left, right, work)
        if support >= k - 2:
            surplus[edge] = min(support - (k - 2), 255)
            continue
        trussness[edge] = k - 1
        take_out(order, edge)
        put_after(order, wide(order.before[post(order, k)]), edge)
        work.changed[changed] = edge
        changed += 1
        for i in range(support):
            _lose_triangle(graph, surplus, left[i] >> 1, right[i] >> 1, k, work)
    return changed


@inlined
def _lose_triangle(graph: Adjacency, surplus: Flags, a: int, b: int, third: int, work: Workspace) -> None:
    """Edges a and b lose a triangle whose third edge had trussness `third`."""
    weight = min(graph.trussness[a], graph.trussness[b], third)
    for edge in (a, b):
        if graph.trussness[edge] == weight:
            lose_support(work, surplus, edge)
