"""Truss decomposition: Algorithm 1 of the TCP paper. The input is any `Adjacency`.

The support of an edge is the number of its triangles (Definition 1). Its trussness is the largest k for which it
lies in a subgraph where every edge has support k - 2 or more (Definition 6). When all edges of support below s have
been removed, again and again, the (s + 2)-truss is left. So the edges that are peeled while the least support is s
have trussness s + 2. Here s is the *level*, and an edge whose support is down to the level is *due*.

The paper removes an edge of least support at each step. Within a level the order does not matter, and this file
uses that freedom to go from node to node: a *visit* marks a node's neighbours once for all its due edges, and
each of those then finds its triangles in one pass over the other end's run. No triangle is stored, so memory is
linear in the edges.

Several loops write a candidate in any case, and advance the count only if it is wanted (``count += wanted``).
That spares a branch which the processor could not predict.
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE, SEARCH_COST, Adjacency, live_edges, seek
from trusswork._algorithms.compiled import inlined, prefetch, step, stopped, wide
from trusswork._algorithms.orientation import Upward, orient
from trusswork._algorithms.threads import side_by_side
from trusswork._base.arrays import Flags, Indices, Ints

_UNMARKED = 0xFFFFFFFF
_ANY_LEVEL = 2**31


class _Remainder(NamedTuple):
    """What is left of the graph, in runs like those of `Adjacency`. A visit drops the peeled edges."""

    start: Indices  # by node
    end: Indices
    neighbour: Indices  # by slot
    edge: Indices
    support: Ints  # by edge; NONE once it is peeled


class _Visits(NamedTuple):
    """The nodes that have edges due, and what a visit to one of them works with."""

    queue: Indices  # a ring
    queued: Flags  # by node
    edge_to: Indices  # by node: its edge to the visited node, or _UNMARKED
    due: Indices  # the neighbours whose edge to the visited node is due
    hits: Indices  # the slots that close a triangle


def decompose(graph: Adjacency, stop: Flags | None = None, threads: int = 1) -> Ints:
    """Fill in ``graph.trussness``, and return the edges in the order in which they were peeled.

    If `stop` is raised meanwhile, neither means anything. It uses at most two `threads`.
    """
    stop = np.zeros(1, np.uint8) if stop is None else stop
    edges, support = live_edges(graph), count_support(graph, stop)
    if threads == 1 or len(edges) == 0:
        return _peel_levels(graph, edges, support, 0, _ANY_LEVEL, stop)

    # If an edge's level is above the median support, all edges of its truss start with more than the median
    # support. So a second thread finds the upper levels among those edges alone, while the first thread peels the
    # lower levels.
    middle = int(np.searchsorted(np.cumsum(np.bincount(support[edges])), len(edges) / 2))
    strong = support > middle
    upper = graph._replace(trussness=np.zeros_like(graph.trussness))

    def above() -> Ints:
        within = count_support(graph, stop, strong.view(np.uint8))
        peeled = _peel_levels(
            upper, np.flatnonzero(strong).astype(np.int32), within, middle, _ANY_LEVEL, stop
        )
        return peeled[upper.trussness[peeled] > middle + 2]

    first, last = side_by_side([lambda: _peel_levels(graph, edges, support, 0, middle, stop), above])
    graph.trussness[last] = upper.trussness[last]
    return np.concatenate((first, last))


def count_support(graph: Adjacency, stop: Flags, among: Flags | None = None) -> Ints:
    """By edge, the number of its triangles: in the whole graph, or `among` some edges."""
    upward, support = orient(graph, among), np.zeros(len(graph.trussness), np.int32)
    arc_to, hits = np.full((2, len(graph.degree)), _UNMARKED, np.uint32)
    _count_support(upward, np.zeros(upward.start[-1], np.int32), support, arc_to, hits, stop)
    return support


def _peel_levels(graph: Adjacency, edges: Ints, support: Ints, low: int, high: int, stop: Flags) -> Ints:
    """Peel from level `low` to `high`, and return the peeled edges. `edges` and `support` are overwritten."""
    nodes = len(graph.degree)
    visits = _Visits(
        queue=np.zeros(1 << nodes.bit_length(), np.uint32),
        queued=np.zeros(nodes, np.uint8),
        edge_to=np.full(nodes, _UNMARKED, np.uint32),
        due=np.empty(nodes, np.uint32),
        hits=np.empty(nodes, np.uint32),
    )
    start, end = np.empty((2, nodes), np.uint32)
    neighbour, edge = np.empty((2, 2 * len(edges) + 1), np.uint32)
    rest, peeled = _Remainder(start, end, neighbour, edge, support), np.empty_like(edges)
    _copy_runs(graph, rest)
    return peeled[: _peel(graph, rest, visits, edges.view(np.uint32), peeled, low, high, stop)]


@step
def _count_support(
    upward: Upward, tally: Ints, support: Ints, arc_to: Indices, hits: Indices, stop: Flags
) -> None:
    """Meet each triangle once, as the arcs uv, vw and uw. Counts are kept by arc, for memory locality."""
    start, head = upward.start, upward.head
    for u in range(len(start) - 1):
        if stopped(stop):
            return
        for uw in range(start[u], start[u + 1]):
            arc_to[head[uw]] = uw
        for uv in range(start[u], start[u + 1]):
            prefetch(start, head[min(uv + 16, len(tally))])
            soon = start[head[min(uv + 8, len(tally))]]
            prefetch(head, soon)
            prefetch(tally, soon)
            count = 0
            for vw in range(start[head[uv]], start[head[uv] + 1]):
                hits[count] = vw
                count += arc_to[head[vw]] != _UNMARKED
            tally[uv] += count
            for i in range(count):
                tally[hits[i]] += 1
                tally[arc_to[head[hits[i]]]] += 1
        for uw in range(start[u], start[u + 1]):
            arc_to[head[uw]] = _UNMARKED
    for arc in range(len(tally)):
        support[upward.edge[arc]] = tally[arc]


@step
def _copy_runs(graph: Adjacency, rest: _Remainder) -> None:
    """Edges in no triangle are left out."""
    count = 0
    for u in range(len(graph.degree)):
        rest.start[u] = count
        for slot in range(graph.start[u], graph.start[u] + graph.degree[u]):
            edge = graph.half[slot] >> 1
            rest.neighbour[count], rest.edge[count] = graph.neighbour[slot], edge
            count += rest.support[edge] > 0
        rest.end[u] = count


@step
def _peel(
    graph: Adjacency,
    rest: _Remainder,
    visits: _Visits,
    edges: Indices,
    peeled: Ints,
    level: int,
    high: int,
    stop: Flags,
) -> int:
    """Level by level, remove the edges whose support is down to the level, and count them."""
    queue, ring = visits.queue, len(visits.queue) - 1
    remaining, done, head, tail = len(edges), 0, 0, 0
    while remaining and level <= high and not stopped(stop):
        first, last, kept, least = done, done, 0, len(edges)
        for i in range(remaining):
            edge, support = edges[i], rest.support[edges[i]]
            edges[kept] = edge
            kept += support > level
            least = min(least, support if support != NONE else least)
            if np.uint32(support) <= level:  # NONE is large as an unsigned number
                peeled[last] = edge
                if support == 0:  # it has no triangle to break, so it goes at once
                    peeled[last], peeled[done] = peeled[done], edge
                    done += 1
                last += 1
        if kept == 0:  # every edge that is left is due, so no support needs to be lowered
            done = last
        for i in range(done, last):
            u, v = np.uint32(graph.ends[2 * peeled[i]]), np.uint32(graph.ends[2 * peeled[i] + 1])
            tail = _call_on(rest, visits, u, v, tail)
        while head < tail and not stopped(stop):
            prefetch(rest.start, queue[(head + 4) & ring])
            prefetch(rest.end, queue[(head + 4) & ring])
            _prefetch_run(rest, queue[(head + 2) & ring])
            done, tail = _visit(rest, visits, queue[head & ring], level, peeled, done, tail)
            head += 1
        for i in range(first, done):
            graph.trussness[peeled[i]] = level + 2
        remaining, level = kept, max(level + 1, least)
    return done


@inlined
def _call_on(rest: _Remainder, visits: _Visits, u: np.uint32, v: np.uint32, tail: int) -> int:
    """Queue a visit to one end of a due edge, and return the new `tail`.

    The end with the longer run is visited, as its marks serve all its due edges, and the shorter run is read for
    each. But if that run is far longer, the other end is visited, and looks its few neighbours up by binary search.
    """
    of_u, of_v = _length(rest, u), _length(rest, v)
    end = u if (of_u >= of_v) == (max(of_u, of_v) <= SEARCH_COST * min(of_u, of_v)) else v
    visits.queue[tail & (len(visits.queue) - 1)] = end
    tail += 1 - wide(visits.queued[end])
    visits.queued[end] = 1
    return tail


@inlined
def _visit(
    rest: _Remainder, visits: _Visits, u: np.uint32, level: int, peeled: Ints, done: int, tail: int
) -> tuple[int, int]:
    """Peel the due edges of u, and those of u that come due meanwhile. Returns the new `done` and `tail`."""
    support, edge_to, due = rest.support, visits.edge_to, visits.due
    visits.queued[u] = 0
    count = _close_up(rest, u, level, due)
    if count == 0:
        return done, tail
    for i in range(count):
        _prefetch_run(rest, due[i])
    for slot in range(rest.start[u], rest.end[u]):
        edge_to[rest.neighbour[slot]] = rest.edge[slot]
    taken = 0
    while taken < count:
        v = due[taken]
        uv, edge_to[v] = edge_to[v], _UNMARKED
        peeled[done + taken] = uv
        taken += 1
        found = _third_nodes(rest, visits, u, v) if support[uv] else 0
        support[uv] = NONE
        for i in range(found):
            w, vw = rest.neighbour[visits.hits[i]], rest.edge[visits.hits[i]]
            of_vw, of_uw = support[vw], support[edge_to[w]]
            whole = of_vw != NONE
            support[vw], support[edge_to[w]] = of_vw - whole, of_uw - whole
            if of_vw == level + 1:
                tail = _call_on(rest, visits, v, w, tail)
            if of_uw * whole == level + 1:
                _prefetch_run(rest, w)
                due[count] = w
                count += 1
    for slot in range(rest.start[u], rest.end[u]):
        edge_to[rest.neighbour[slot]] = _UNMARKED
    return done + count, tail


@inlined
def _close_up(rest: _Remainder, u: np.uint32, level: int, due: Indices) -> int:
    """Drop the peeled edges from u's run, list the neighbours whose edge is due, and count those."""
    kept, count = rest.start[u], 0
    for slot in range(rest.start[u], rest.end[u]):
        v, edge = rest.neighbour[slot], rest.edge[slot]
        support = rest.support[edge]
        rest.neighbour[kept], rest.edge[kept], due[count] = v, edge, v
        kept += np.uint32(support != NONE)
        count += (support != NONE) & (support <= level)
    rest.end[u] = kept
    return count


@inlined
def _third_nodes(rest: _Remainder, visits: _Visits, u: np.uint32, v: np.uint32) -> int:
    """List the slots of v that lead to a marked neighbour of u, and count them."""
    neighbour, count = rest.neighbour, 0
    if _length(rest, v) <= SEARCH_COST * _length(rest, u):
        for slot in range(rest.start[v], rest.end[v]):
            visits.hits[count] = slot
            count += visits.edge_to[neighbour[slot]] != _UNMARKED
        return count
    slot = wide(rest.start[v])
    for own in range(rest.start[u], rest.end[u]):
        slot = seek(neighbour, slot, rest.end[v] - 1, neighbour[own])
        visits.hits[count] = slot
        count += neighbour[slot] == neighbour[own] and visits.edge_to[neighbour[own]] != _UNMARKED
    return count


@inlined
def _length(rest: _Remainder, node: np.uint32) -> int:
    return wide(rest.end[node] - rest.start[node])


@inlined
def _prefetch_run(rest: _Remainder, node: np.uint32) -> None:
    prefetch(rest.end, node)
    prefetch(rest.neighbour, rest.start[node])
    prefetch(rest.edge, rest.start[node])
