"""A few hundred nodes round a query, cut out of the graph, and a random walk that says where to look next.

An edge weighs its trussness less one, so a walk keeps to where triangles are. Nodes are numbered by their
place in the list that the region was cut by, query nodes first. Every sum is either of integers or taken in
that order, so no result depends on the graph's ids or on the order of a node's neighbours.
"""

import heapq
from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import Adjacency
from trusswork._algorithms.compiled import kernel
from trusswork._base.arrays import Floats, Ints, Longs

_RESTART = 0.1
# Each pass carries the walk all the way outward, since nodes come roughly in order of distance.
_PASSES = 10


class Region(NamedTuple):
    start: Longs  # by node, and one more: its first slot. Only edges inside the region have slots
    neighbour: Ints  # by slot
    weight: Ints  # by slot
    degree: Ints  # by node, in the whole graph
    strength: Longs  # by node: the weight of its edges in the whole graph
    proximity: Floats  # by node: the walk's visits for each unit of strength
    sources: int  # how many query nodes there are
    outsider: int  # the most weight that ties one node outside to the region


@kernel
def survey(
    graph: Adjacency, nodes: Ints, sources: int, appeal: Floats, mark: Ints
) -> tuple[Region, Ints, Floats]:
    """The region of `nodes`, the nodes next to it, and how much of the walk spills into each of those.

    A step to a node succeeds with the chance that `appeal` gives. `mark` comes and goes as all zeros.
    """
    count, volume = len(nodes), 0
    degree = np.empty(count, np.int32)
    for i in range(count):
        mark[nodes[i]] = i + 1
        degree[i] = graph.degree[nodes[i]]
        volume += degree[i]
    # Edges that stay fill the slots from the front, and edges that leave from the back.
    neighbour, weight = np.empty(volume, np.int32), np.empty(volume, np.int32)
    start, strength = np.zeros(count + 1, np.int64), np.zeros(count, np.int64)
    frontier = np.empty(volume, np.int32)
    front, back, found = 0, volume, 0
    for i in range(count):
        first = graph.start[nodes[i]]
        for slot in range(first, first + degree[i]):
            other, heavy = graph.neighbour[slot], graph.trussness[graph.half[slot] >> 1] - 1
            strength[i] += heavy
            if mark[other] > 0:
                neighbour[front], weight[front] = mark[other] - 1, heavy
                front += 1
                continue
            if mark[other] == 0:
                frontier[found] = other
                found += 1
                mark[other] = -found
            back -= 1
            neighbour[back], weight[back] = -mark[other] - 1, heavy
        start[i + 1] = front
    for i in range(count):
        mark[nodes[i]] = 0
    for i in range(found):
        mark[frontier[i]] = 0

    ties, outsider = np.zeros(found, np.int64), 0
    for slot in range(back, volume):
        ties[neighbour[slot]] += weight[slot]
        outsider = max(outsider, ties[neighbour[slot]])
    proximity = np.zeros(count)
    region = Region(start, neighbour[:front], weight[:front], degree, strength, proximity, sources, outsider)
    _walk(region, appeal)
    spill, back = np.zeros(found), volume
    for i in range(count):
        for _ in range(degree[i] - (start[i + 1] - start[i])):
            back -= 1
            spill[neighbour[back]] += region.proximity[i] * weight[back]
    return region, frontier[:found], spill


@kernel
def _walk(region: Region, appeal: Floats) -> None:
    """Personalised PageRank, by pushing. What leaves the region is lost."""
    waiting = np.zeros(len(region.degree))
    for node in range(region.sources):
        waiting[node] = 1.0
    for _ in range(_PASSES):
        for node in range(len(waiting)):
            share = waiting[node] * appeal[node] / max(region.strength[node], 1)
            waiting[node] = 0.0
            region.proximity[node] += share
            share *= 1 - _RESTART
            for slot in range(region.start[node], region.start[node + 1]):
                waiting[region.neighbour[slot]] += share * region.weight[slot]


@kernel
def foremost(merit: Floats, rank: Ints, cost: Ints, count: int, budget: int) -> Ints:
    """The positions of the `count` highest merits, lower `rank` first in a tie, less what `budget` forbids."""
    heap = [(-merit[i], rank[i], i) for i in range(len(merit))]
    heapq.heapify(heap)
    chosen, taken = np.empty(count, np.int32), 0
    while heap and taken < count:
        i = heapq.heappop(heap)[2]
        if cost[i] <= budget:
            budget -= cost[i]
            chosen[taken] = i
            taken += 1
    return chosen[:taken]


@kernel
def belonging(graph: Adjacency, nodes: Ints, mark: Ints) -> Floats:
    """The share of each node's strength that stays among `nodes`; 1 for a node with no edge."""
    share = np.ones(len(nodes))
    for node in nodes:
        mark[node] = 1
    for i in range(len(nodes)):
        inside, strength, first = 0, 0, graph.start[nodes[i]]
        for slot in range(first, first + graph.degree[nodes[i]]):
            heavy = graph.trussness[graph.half[slot] >> 1] - 1
            inside += heavy * mark[graph.neighbour[slot]]
            strength += heavy
        if strength:
            share[i] = inside / strength
    for node in nodes:
        mark[node] = 0
    return share
