"""A region of the graph round a query, and personalised PageRank inside it.

Input: distinct nodes, the query first, whose edges are all present. They are numbered by their place in that list.

Method: the push of Andersen, Chung and Lang (FOCS 2006), in a fixed number of passes over the region. What is
pushed to a node outside stays there as its residual. A push only moves probability along edges, so the result
approaches PageRank from below, and the largest residuals mark the nodes that would change it most: the ones to
gather next.

No result depends on the graph's ids or on the order of a node's neighbours. A sum over nodes is taken in the
order of the list, and a sum over one node's edges is exact, since its terms are whole multiples of one unit.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import Adjacency
from trusswork._algorithms.compiled import inner, kernel, stopped
from trusswork._base.arrays import Flags, Floats, Indices, Ints, Longs

_RESTART = 0.1
# Each pass carries the walk all the way outward, since nodes come roughly in order of distance.
_PASSES = 10
# Weights are shares of the region's heaviest. None is smaller than this, so no quotient overflows.
LIGHTEST = 1e-30
# A node's edge weights are summed to this many bits of the heaviest. The sum of 2 ** 30 edges still fits 64 bits.
_BITS = 32


class Weights(NamedTuple):
    edge: Floats  # by slot of the region
    strength: Floats  # by node: the weight of all its edges, inside the region or not


class Region(NamedTuple):
    start: Longs  # by node, and one more: its first slot. Only edges inside the region have slots
    neighbour: Indices  # by slot
    degree: Ints  # by node, in the whole graph
    plain: Weights  # the index's own weights; all 1 where it has none
    truss: Weights  # `plain` times (trussness - 1), so that edges in many triangles count more
    proximity: Floats  # by node: its PageRank over its strength


@kernel
def cut_out(
    graph: Adjacency,
    weights: Floats,
    nodes: Ints,
    sources: int,
    preference: Floats,
    mark: Ints,
    stop: Flags,
) -> tuple[Region, Ints, Floats]:
    """The region of `nodes`, its frontier (the nodes next to it), and the residual of each of those.

    The walk follows the truss weights, and a step to a node succeeds with the chance that
    `preference` gives. `weights` is by edge, or empty. `mark` must be all zeros, and is left that way.
    """
    degree, start, leaving, neighbour, edge, frontier = _slots(graph, nodes, mark)
    count, volume, heaviest = len(nodes), len(edge), _heaviest(graph, weights, nodes)
    plain, truss = Weights(np.ones(volume), np.empty(count)), Weights(np.empty(volume), np.empty(count))
    for at in range(volume if len(weights) else 0):
        plain.edge[at] = max(weights[edge[at]] / heaviest, LIGHTEST)
    for at in range(volume):
        truss.edge[at] = plain.edge[at] * (graph.trussness[edge[at]] - 1)
    for i in range(count):
        inside, outside = slice(start[i], start[i + 1]), slice(leaving[i + 1], leaving[i])
        if len(weights):
            plain.strength[i] = _sum(plain.edge[inside]) + _sum(plain.edge[outside])
            truss.strength[i] = _sum(truss.edge[inside]) + _sum(truss.edge[outside])
        else:
            plain.strength[i] = degree[i]
            truss.strength[i] = truss.edge[inside].sum() + truss.edge[outside].sum()

    proximity = _pagerank(start, neighbour, truss, sources, preference, stop)
    residual = np.zeros(len(frontier))
    for i in range(count):
        for at in range(leaving[i + 1], leaving[i]):
            residual[neighbour[at]] += proximity[i] * truss.edge[at]
    return Region(start, neighbour, degree, plain, truss, proximity), frontier, residual


@kernel
def _slots(graph: Adjacency, nodes: Ints, mark: Ints) -> tuple[Ints, Longs, Longs, Indices, Indices, Ints]:
    """Degrees; where each node's slots begin; each slot's neighbour and edge; and the frontier.

    Edges that stay fill the slots from the front, and name a place in `nodes`. Edges that leave fill them from the
    back, and name a place in the frontier. The loop has no branch, since no processor could predict it.
    """
    count, volume = len(nodes), 0
    degree = np.empty(count, np.int32)
    for i in range(count):
        mark[nodes[i]] = i + 1
        degree[i] = graph.degree[nodes[i]]
        volume += degree[i]
    neighbour, edge = np.empty(volume, np.uint32), np.empty(volume, np.uint32)
    frontier = np.empty(volume, np.int32)
    start, leaving = np.zeros(count + 1, np.int64), np.full(count + 1, volume, np.int64)
    front, back, found = 0, volume, 0
    for i in range(count):
        first = graph.start[nodes[i]]
        others, halves = graph.neighbour[first : first + degree[i]], graph.half[first : first + degree[i]]
        for j in range(len(others)):
            other = np.uint32(others[j])
            is_new = mark[other] == 0
            frontier[np.uint64(found)] = other
            found += is_new
            place = mark[other] = mark[other] - is_new * found
            stays = place > 0
            back -= 1 - stays
            at = np.uint64(back + stays * (front - back))
            front += stays
            neighbour[at], edge[at] = abs(place) - 1, halves[j] >> 1
        start[i + 1], leaving[i + 1] = front, back
    for i in range(count):
        mark[nodes[i]] = 0
    for i in range(found):
        mark[frontier[i]] = 0
    return degree, start, leaving, neighbour, edge, frontier[:found]


@kernel
def _pagerank(
    start: Longs, neighbour: Indices, weights: Weights, sources: int, preference: Floats, stop: Flags
) -> Floats:
    """Each node's expected visits over its strength."""
    count = len(weights.strength)
    proximity, residual = np.zeros(count), np.zeros(count)
    for node in range(sources):
        residual[node] = 1.0
    for _ in range(_PASSES):
        if stopped(stop):
            break
        for node in range(count):
            share = residual[node] * preference[node] / max(weights.strength[node], LIGHTEST)
            residual[node] = 0.0
            proximity[node] += share
            share *= 1 - _RESTART
            for slot in range(np.uint64(start[node]), np.uint64(start[node + 1])):
                residual[neighbour[slot]] += share * weights.edge[slot]
    return proximity


@inner
def _heaviest(graph: Adjacency, weights: Floats, nodes: Ints) -> float:
    heaviest = 0.0
    for i in range(len(nodes) if len(weights) else 0):
        for slot in range(graph.start[nodes[i]], graph.start[nodes[i]] + graph.degree[nodes[i]]):
            heaviest = max(heaviest, weights[graph.half[slot] >> 1])
    return heaviest


@inner
def _sum(terms: Floats) -> float:
    """A sum that does not depend on the order of the terms. Each is rounded up to a unit set by the largest."""
    largest, units = 0.0, 0
    for term in terms:
        largest = max(largest, term)
    unit = math.ldexp(1.0, math.frexp(largest)[1] - _BITS)
    for term in terms:
        units += math.ceil(term / unit)
    return units * unit


@kernel
def best_within_budget(merit: Floats, rank: Ints, cost: Ints, count: int, budget: int) -> Ints:
    """The positions of the `count` highest merits. In a tie the lower `rank` comes first.

    A position is skipped if its cost exceeds what is left of `budget`.
    """
    heap = [(-merit[i], rank[i], i) for i in range(len(merit))]
    heapq.heapify(heap)
    chosen, taken = np.empty(min(count, len(merit)), np.int32), 0
    while heap and taken < count:
        i = heapq.heappop(heap)[2]
        if cost[i] <= budget:
            budget -= cost[i]
            chosen[taken] = i
            taken += 1
    return chosen[:taken]


@kernel
def membership(graph: Adjacency, weights: Floats, nodes: Ints, mark: Ints) -> Floats:
    """The share of each node's truss weight that stays among `nodes`; 1 for a node with no edge."""
    share, most = np.ones(len(nodes)), 0
    for node in nodes:
        mark[node] = 1
        most = max(most, graph.degree[node])
    terms = np.empty(most)
    for i in range(len(nodes)):
        first, degree = graph.start[nodes[i]], graph.degree[nodes[i]]
        heaviest, front, back = _heaviest(graph, weights, nodes[i : i + 1]), 0, degree
        for slot in range(first, first + degree):
            edge = graph.half[slot] >> 1
            if mark[graph.neighbour[slot]]:
                at, front = front, front + 1
            else:
                at = back = back - 1
            weight = max(weights[edge] / heaviest, LIGHTEST) if len(weights) else 1.0
            terms[at] = weight * (graph.trussness[edge] - 1)
        if degree:
            inside = _sum(terms[:front])
            share[i] = inside / (inside + _sum(terms[back:degree]))
    for node in nodes:
        mark[node] = 0
    return share
