"""Kernels that keep a partition current. Each takes time only for the part of the graph that it reads.

`community` holds a number for each node of the graph. `mark` must be zero for each node, and is left that way.
`queue` has room for every node.

`loose_pieces` rests on this: if a connected community loses edges or members, each piece of what remains holds an
end of a lost edge or a neighbour of a lost member. So it is enough to search from those nodes, all at once, until
at most one search can go on. Searches that meet are joined, which on a graph with triangles takes a step or two,
and a search that runs out has found a whole piece. The search of the last piece, which may be large, is never
finished.
"""

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import inlined, kernel, wide
from trusswork._algorithms.network import weight_at
from trusswork._algorithms.union_find import find
from trusswork._base.arrays import Floats, Hashes, Ints, Longs

# An odd number with well mixed bits: 2^64 over the golden ratio.
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@inlined
def mixed(bits: np.uint64) -> np.uint64:
    """A hash in which every bit depends on all of these."""
    half = np.uint64(32)
    bits = (bits + _MIXER) * _MIXER
    bits = (bits ^ (bits >> half)) * _MIXER
    return bits ^ (bits >> half)


@kernel
def survey(
    graph: Adjacency, weights: Floats, scale: float, hashes: Hashes, nodes: Ints
) -> tuple[Floats, Hashes]:
    """Each node's volume, and a checksum of its neighbours' keys and its edges' weights, in whatever order."""
    volume, checksum = np.zeros(len(nodes), np.float64), np.zeros(len(nodes), np.uint64)
    bits = weights.view(np.uint64)
    for i, node in enumerate(nodes):
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
            volume[i] += weight_at(graph, weights, scale, slot)
            term = mixed(hashes[graph.neighbour[slot]])
            checksum[i] += mixed(term + bits[graph.half[slot] >> 1]) if len(bits) else term
    return volume, checksum


@kernel
def edges_among(
    graph: Adjacency, weights: Floats, scale: float, nodes: Ints, mark: Ints
) -> tuple[Ints, Floats]:
    """The ends and the weights of the edges between two of these nodes, which must be distinct."""
    slots = count = 0
    for node in nodes:
        mark[node] = 1
        slots += graph.degree[node]
    ends, weight = np.empty((slots // 2, 2), np.int32), np.empty(slots // 2, np.float64)
    for node in nodes:
        mark[node] = 0
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
            if mark[graph.neighbour[slot]]:
                ends[count, 0], ends[count, 1] = node, graph.neighbour[slot]
                weight[count] = weight_at(graph, weights, scale, slot)
                count += 1
    return ends[:count], weight[:count]


@kernel
def loose_pieces(
    graph: Adjacency, community: Ints, sources: Ints, mark: Ints, queue: Ints
) -> tuple[Ints, Ints]:
    """The nodes of all pieces but one of each community, and for each a number that its piece shares.

    The sources must be distinct and grouped by community, and every piece of a broken community must hold one.
    """
    leader, waiting = np.empty(len(sources), np.int32), np.ones(len(sources), np.int32)  # by search
    first = end = 0
    while first < len(sources):
        own, head, last = community[sources[first]], end, first
        while last < len(sources) and community[sources[last]] == own:
            leader[last], mark[sources[last]], queue[end] = last, last + 1, sources[last]
            last, end = last + 1, end + 1
        searches, first = last - first, last
        while searches > 1:
            node = queue[head]
            head += 1
            search = find(leader, wide(mark[node]) - 1)
            for other in graph.neighbour[graph.start[node] : graph.start[node] + graph.degree[node]]:
                if community[other] != own:
                    continue
                if not mark[other]:
                    mark[other], queue[end] = search + 1, other
                    end += 1
                    waiting[search] += 1
                    continue
                met = find(leader, wide(mark[other]) - 1)
                if met != search:
                    leader[met] = search
                    waiting[search] += waiting[met]
                    searches -= 1
            waiting[search] -= 1
            if waiting[search] == 0:
                searches -= 1

    nodes, pieces, count = np.empty(end, np.int32), np.empty(end, np.int32), 0
    for node in queue[:end]:
        search = find(leader, wide(mark[node]) - 1)
        mark[node] = 0
        if waiting[search] == 0:
            nodes[count], pieces[count] = node, search
            count += 1
    return nodes[:count], pieces[:count]


@kernel
def members(graph: Adjacency, community: Ints, sources: Ints, mark: Ints, queue: Ints) -> Ints:
    """All members of the sources' communities, which must be connected. Sources may repeat."""
    head = end = 0
    for node in sources:
        if not mark[node]:
            mark[node], queue[end] = 1, node
            end += 1
    while head < end:
        node = queue[head]
        head += 1
        for other in graph.neighbour[graph.start[node] : graph.start[node] + graph.degree[node]]:
            if community[other] == community[node] and not mark[other]:
                mark[other], queue[end] = 1, other
                end += 1
    for node in queue[:end]:
        mark[node] = 0
    return queue[:end].copy()


@kernel
def match(old: Longs, new: Longs, olds: int, news: int) -> Longs:
    """Greedy matching: keep, in order, each pair whose two sides are both unmatched.

    Returns the old partner of each new item, or NONE.
    """
    taken, partner = np.zeros(olds, np.uint8), np.full(news, NONE, np.int64)
    for i in range(len(old)):
        if not taken[old[i]] and partner[new[i]] == NONE:
            taken[old[i]], partner[new[i]] = 1, old[i]
    return partner
