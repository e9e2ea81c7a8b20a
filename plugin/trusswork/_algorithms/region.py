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
from trusswork._base.arrays import Flags, Floats, Ints, Longs

_RESTART = 0.1
# Each pass carries the walk all the way outward, since nodes come roughly in order of distance.
_PASSES = 10
# Weights are shares of the region's heaviest. None is smaller than this, so no quotient overflows.
LIGHTEST = 1e-30
# A node's edges are added to this many bits of its heaviest. With 2 ** 30 of them, the sum still fits 64 bits.
_BITS = 32


class Weights(NamedTuple):
    edge: Floats  # by slot of the region
    strength: Floats  # by node: the weight of all its edges, inside the region or not


class Region(NamedTuple):
    start: Longs  # by node, and one more: its first slot. Only edges inside the region have slots
    neighbour: Ints  # by slot
    degree: Ints  # by node, in the whole graph
    plain: Weights  # the index's own weights; all 1 where it has none
    truss: Weights  # those times the trussness less one, so that edges in many triangles count more
    proximity: Floats  # by node: its PageRank over its strength
    sources: int  # how many query nodes there are
    outsider: float  # the most truss weight that ties one node outside to the region


@kernel
def cut_out(
    graph: Adjacency,
    weights: Floats,
    nodes: Ints,
    sources: int,
    preference: Floats,
    by_trussness: bool,
    mark: Ints,
    stop: Flags,
) -> tuple[Region, Ints, Floats]:
    """The region of `nodes`, its frontier (the nodes next to it), and the residual of each of those.

    The walk follows the truss weights or the plain ones, and a step to a node succeeds with the chance that
    `preference` gives. `weights` is by edge, or empty. `mark` comes and goes as all zeros.
    """
    count, volume = len(nodes), 0
    degree = np.empty(count, np.int32)
    for i in range(count):
        mark[nodes[i]] = i + 1
        degree[i] = graph.degree[nodes[i]]
        volume += degree[i]
    heaviest = _heaviest(graph, weights, nodes)
    # Edges that stay fill the slots from the front, and edges that leave from the back.
    neighbour, frontier = np.empty(volume, np.int32), np.empty(volume, np.int32)
    plain, truss = Weights(np.empty(volume), np.zeros(count)), Weights(np.empty(volume), np.zeros(count))
    start = np.zeros(count + 1, np.int64)
    front, back, found = 0, volume, 0
    for i in range(count):
        first, last_back = graph.start[nodes[i]], back
        for slot in range(first, first + degree[i]):
            other, edge = graph.neighbour[slot], graph.half[slot] >> 1
            if mark[other] == 0:
                frontier[found] = other
                found += 1
                mark[other] = -found
            if mark[other] > 0:
                at, front = front, front + 1
            else:
                at = back = back - 1
            neighbour[at] = abs(mark[other]) - 1
            plain.edge[at] = max(weights[edge] / heaviest, LIGHTEST) if len(weights) else 1.0
            truss.edge[at] = plain.edge[at] * (graph.trussness[edge] - 1)
            truss.strength[i] += truss.edge[at]
        start[i + 1] = front
        plain.strength[i] = degree[i]
        if len(weights):
            plain.strength[i] = _sum(plain.edge[start[i] : front]) + _sum(plain.edge[back:last_back])
            truss.strength[i] = _sum(truss.edge[start[i] : front]) + _sum(truss.edge[back:last_back])
    for i in range(count):
        mark[nodes[i]] = 0
    for i in range(found):
        mark[frontier[i]] = 0

    walked = truss if by_trussness else plain
    proximity = _pagerank(start, neighbour, walked, sources, preference, stop)
    residual, ties, outsider, back = np.zeros(found), np.zeros(found), 0.0, volume
    for i in range(count):
        for _ in range(degree[i] - (start[i + 1] - start[i])):
            back -= 1
            residual[neighbour[back]] += proximity[i] * walked.edge[back]
            ties[neighbour[back]] += truss.edge[back]
            outsider = max(outsider, ties[neighbour[back]])
    region = Region(start, neighbour, degree, plain, truss, proximity, sources, outsider)
    return region, frontier[:found], residual


@kernel
def _pagerank(
    start: Longs, neighbour: Ints, weights: Weights, sources: int, preference: Floats, stop: Flags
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
            for slot in range(start[node], start[node + 1]):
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
    """The same in any order of the terms: each is rounded up to a unit that the largest sets."""
    largest, units = 0.0, 0
    for term in terms:
        largest = max(largest, term)
    unit = math.ldexp(1.0, math.frexp(largest)[1] - _BITS)
    for term in terms:
        units += math.ceil(term / unit)
    return units * unit


@kernel
def best_within_budget(merit: Floats, rank: Ints, cost: Ints, count: int, budget: int) -> Ints:
    """The positions of the `count` highest merits, lower `rank` first in a tie, less what `budget` forbids."""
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
