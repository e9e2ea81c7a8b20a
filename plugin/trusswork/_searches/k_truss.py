"""k-truss communities: for a given k, the densest, the most diverse, and all of a graph (SIGMOD 2014)."""

import math
from typing import NamedTuple

import numpy as np

from trusswork._algorithms import adjacency, giant_community, summary, tcp_query
from trusswork._algorithms.giant_community import Giant
from trusswork._algorithms.scratch import Scratch
from trusswork._algorithms.tcp_query import Communities
from trusswork._base.arrays import Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Detail, Neighbourhood
from trusswork._searches.answer import Answer, Found

# Every edge of a community is in a triangle (Definition 4), so k = 2 asks for the same as k = 3.
_LEAST_K = 3

# A summary costs about as much to make as this many walks over all edges.
_WALKS_PER_SUMMARY = 2
# A walk counts towards a summary only if it covers this share of the edges, so a small query never waits for one.
_LARGE_SHARE = 1 / 50
# A search that has its answer must not time out while it makes a summary. So it makes one only if the remaining
# time is this many times the expected cost.
_TIME_MARGIN = 10
# A community with this share of the edges is cached, for at most this many values of k. Each takes a byte for every
# edge of the graph.
_GIANT_SHARE, _MOST_GIANTS = 1 / 8, 8


class _Classes(NamedTuple):
    """Communities at one k, and which of them are wanted."""

    k: int
    found: Communities
    wanted: Longs


def communities(neighbourhood: Neighbourhood, query: Ints, deadline: Deadline, k: int | str | None) -> Answer:
    """The k-truss communities that hold every query node."""
    node_k = adjacency.node_trussness(neighbourhood.index.graph, query)
    top, weakest = int(node_k.min()), neighbourhood.index.keys[query[node_k.argmin()]]
    keys = neighbourhood.index.keys.of(query)
    if top < _LEAST_K:
        return Answer(reason=f"Node {weakest!r} is in no triangle, so it is in no k-truss community.")
    if isinstance(k, int) and k > top:
        reason = f"Node {weakest!r} is in no {k}-truss: the largest k that it reaches is {top}."
        return Answer(reason=reason, suggestions=[{"nodes": keys, "k": top}])

    if isinstance(k, int):
        classes = _holding(neighbourhood, query, max(k, _LEAST_K), deadline)
    elif k is None:
        classes = _densest(neighbourhood, query, top, deadline)
    else:
        classes = _most_diverse(neighbourhood, query, top, deadline)
    if len(classes.wanted) == 0:
        reason = f"No {classes.k}-truss community holds all the query nodes."
        return Answer(reason=reason, suggestions=[{"nodes": [key], "k": k} for key in keys])
    return Answer(_largest_first(neighbourhood, classes))


def detect(neighbourhood: Neighbourhood, query: Ints, deadline: Deadline, k: int) -> Answer:
    """Every k-truss community of the graph."""
    k = max(k, _LEAST_K)
    neighbourhood.pull_truss(k)
    seeds = np.flatnonzero(neighbourhood.index.graph.trussness >= k).astype(np.int32)
    if len(seeds) == 0:
        return Answer(reason=f"The graph has no {k}-truss.")
    return Answer(_largest_first(neighbourhood, _classes(neighbourhood, seeds, k, deadline)))


def _classes(neighbourhood: Neighbourhood, seeds: Ints, k: int, deadline: Deadline) -> _Classes:
    """Walk the forests at hand, pull those of the nodes reached, and walk again until none is missing."""
    index = neighbourhood.index
    while True:
        with index.scratch() as scratch:
            found = tcp_query.spell_out(index.graph, *_edges(index, seeds, k, scratch, deadline), scratch)
        if not neighbourhood.pull(found.nodes, Detail.FOREST):
            return _Classes(k, found, np.arange(len(found.edge_bounds) - 1))


def _edges(index: Index, seeds: Ints, k: int, scratch: Scratch, deadline: Deadline) -> tuple[Ints, Longs]:
    """The edges of the communities of these seeds, and where each begins. A giant one is kept for the next time."""
    giant = index.giants.get(k)
    if giant and giant.members[seeds[seeds < len(giant.members)]].any():
        giant, kept = giant_community.mended(index.graph, index.forests, giant, k, scratch, deadline.stop)
        deadline.check()
        index.giants[k] = giant
        if len(kept) <= _GIANT_SHARE * index.edge_count:
            index.giants.pop(k, None)
        elif (inside := giant.members[seeds] != 0).any():
            edges, bounds = _walked(index, seeds[~inside], k, scratch, deadline)
            return np.concatenate((kept, edges)) if len(edges) else kept, np.append(0, len(kept) + bounds)
    edges, bounds = _walked(index, seeds, k, scratch, deadline)
    if len(edges) > _GIANT_SHARE * index.edge_count and (giant or len(index.giants) < _MOST_GIANTS):
        largest = np.diff(bounds).argmax()
        kept = edges[bounds[largest] : bounds[largest + 1]]
        # Of two giant communities the larger is cached, so that they do not keep evicting each other.
        if len(kept) > max(_GIANT_SHARE * index.edge_count, np.count_nonzero(giant.members) if giant else 0):
            members = np.zeros(len(index.graph.trussness), np.uint8)
            members[kept] = 1
            index.giants[k] = Giant(members)
    return edges, bounds


def _walked(index: Index, seeds: Ints, k: int, scratch: Scratch, deadline: Deadline) -> tuple[Ints, Longs]:
    """Walk the forests, until large walks since the last change have cost what a summary does."""
    known = index.derived
    if "summary" in known:
        return summary.communities(index.graph, known["summary"], seeds, k, scratch)
    had = deadline.remaining
    edges, bounds = tcp_query.communities(index.graph, index.forests, seeds, k, scratch, deadline.stop)
    deadline.check()
    if len(edges) > _LARGE_SHARE * index.edge_count:
        known["walks"] = known.get("walks", 0.0) + len(edges) / index.edge_count
        cost = _WALKS_PER_SUMMARY * (had - deadline.remaining) * index.edge_count / len(edges)
        if known["walks"] > _WALKS_PER_SUMMARY and deadline.remaining > _TIME_MARGIN * cost:
            known["walks"] = 0.0
            made = summary.summarise(index.forests, deadline.stop)
            deadline.check()
            known["summary"] = made
    return edges, bounds


def _holding(neighbourhood: Neighbourhood, query: Ints, k: int, deadline: Deadline) -> _Classes:
    graph = neighbourhood.index.graph
    start = graph.start[query[0]]
    classes = _classes(neighbourhood, graph.half[start : start + graph.degree[query[0]]] >> 1, k, deadline)
    if len(query) == 1:
        return classes
    held = np.append(0, np.cumsum(np.isin(classes.found.nodes, query)))
    return classes._replace(wanted=np.flatnonzero(np.diff(held[classes.found.node_bounds]) == len(query)))


def _densest(neighbourhood: Neighbourhood, query: Ints, top: int, deadline: Deadline) -> _Classes:
    """The communities at the largest k that has any. Trying k from the top reads nothing below that k."""
    for k in range(top, _LEAST_K - 1, -1):
        classes = _holding(neighbourhood, query, k, deadline)
        if len(classes.wanted):
            break
    return classes


def _most_diverse(neighbourhood: Neighbourhood, query: Ints, top: int, deadline: Deadline) -> _Classes:
    """The k whose community sizes have the greatest entropy (section 2.3); the larger k in a tie."""
    best, most = _densest(neighbourhood, query, top, deadline), -1.0
    for k in range(best.k, _LEAST_K - 1, -1):
        classes = best if k == best.k else _holding(neighbourhood, query, k, deadline)
        sizes = np.diff(classes.found.node_bounds)[classes.wanted].tolist()
        total = sum(sizes)
        entropy = -math.fsum(size / total * math.log(size / total) for size in sizes)
        if entropy > most + 1e-12:
            best, most = classes, entropy
    return best


def _largest_first(neighbourhood: Neighbourhood, classes: _Classes) -> list[Found]:
    """Sorted by node count, then edge count, then the first edge in key order, which no two communities share."""
    k, (ends, trussness, edge_bounds, nodes, node_bounds), wanted = classes
    if len(wanted) > 1:
        sizes = (-np.diff(edge_bounds)[wanted], -np.diff(node_bounds)[wanted])
        if len(set(zip(*sizes, strict=True))) < len(wanted):
            u, v = neighbourhood.index.keys.ranks(ends).astype(np.int64).T
            first_edge = np.minimum.reduceat(np.minimum(u, v) << 32 | np.maximum(u, v), edge_bounds[:-1])
            wanted = wanted[np.lexsort((first_edge[wanted], *sizes))]
        else:
            wanted = wanted[np.lexsort(sizes)]
    node_at, edge_at = node_bounds.tolist(), edge_bounds.tolist()
    return [
        Found(
            nodes[node_at[i] : node_at[i + 1]],
            ends[edge_at[i] : edge_at[i + 1]],
            trussness[edge_at[i] : edge_at[i + 1]],
            k,
        )
        for i in wanted.tolist()
    ]
