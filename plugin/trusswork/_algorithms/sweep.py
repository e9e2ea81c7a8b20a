"""Grow a set from the query one node at a time, and score every set on the way.

The score compares sets of any size. It adds up how well a set is cut off from the rest of the graph, how dense it
is, how much weaker the next nodes are tied to it than its members are, and how well the query attributes tell its
members from their surroundings; and it takes off a handicap for size that rises with trussness. The weights are
round numbers chosen on the development sets of docs/search-quality.md, which gives the formula.
"""

import math
from typing import NamedTuple

import numpy as np

from trusswork._algorithms.compiled import kernel, step, stopped
from trusswork._algorithms.region import Region
from trusswork._algorithms.union_find import union
from trusswork._base.arrays import Flags, Floats, Ints

_CUT = 0.4
_DENSITY = 2.0
_CLIFF = 0.125
_AGREEMENT = 2.0
_IN_PIECES = 0.3
_HANDICAP, _HANDICAP_BY_SIZE, _HANDICAP_BY_QUERY = 0.6, 0.08, 0.04

_TREE_DEGREE = 2.25  # a tree's mean degree is just under 2, so density counts only from a little above that
_HEAVY = 30  # heavier edges add no handicap for size, or a part of a large clique would beat the whole
_FOLLOWERS = 3  # how many of the next nodes the cliff is measured by
_LEAST_SIZE = 3
_LEAST_REST = 0.1  # a set that leaves less than this share of the graph's edges is cut off from nothing


class Sweep(NamedTuple):
    members: Ints  # the best set, as nodes of the region
    score: float
    connected: bool


@kernel
def growth_order(region: Region, appeal: Floats, wariness: float, loyalty: float, stop: Flags) -> Ints:
    """The query nodes, and then always the node with the greatest claim; the earlier one in a tie.

    A claim is the weight of a node's edges to those before it, times its `appeal`, times its proximity to the
    power `loyalty`, over its strength to the power `wariness`.
    """
    count = len(region.degree)
    order, tie = np.empty(count, np.int32), np.zeros(count, np.int64)
    factor, claim = np.empty(count), np.zeros(count)
    for node in range(count):
        order[node] = node
        factor[node] = (
            appeal[node] * region.proximity[node] ** loyalty / max(region.strength[node], 1) ** wariness
        )
    for taken in range(count):
        if stopped(stop):
            break
        if taken >= region.sources:
            best, most = taken, claim[order[taken]]
            for i in range(taken + 1, count):
                if claim[order[i]] >= most and (claim[order[i]] > most or order[i] < order[best]):
                    best, most = i, claim[order[i]]
            order[taken], order[best] = order[best], order[taken]
        for slot in range(region.start[order[taken]], region.start[order[taken] + 1]):
            other = region.neighbour[slot]
            tie[other] += region.weight[slot]
            claim[other] = tie[other] * factor[other]
    return order


@step
def handicap(mean_weight: float, size: int, sources: int) -> float:
    """Where triangles abound, any set looks tight, and true communities are small.

    The more query nodes a small set holds, the less likely it is that they were drawn from a larger one.
    """
    by_size = math.log(min(mean_weight, _HEAVY) + 0.5) * math.log(size)
    rate = _HANDICAP_BY_SIZE + _HANDICAP_BY_QUERY * math.log(sources)
    return _HANDICAP * math.log(mean_weight + 0.5) + rate * by_size


@kernel
def best_prefix(region: Region, order: Ints, match: Floats, graph_edges: int) -> Sweep:
    """The beginning of `order` that scores highest; the shorter in a tie.

    `match` is the share of the query attributes that each node has.
    """
    count = len(order)
    place, leader = np.empty(count, np.int32), np.empty(count, np.int32)
    for i in range(count):
        place[order[i]], leader[i] = i, i
    # By place: the edges back to earlier nodes, their weight, and the components so far.
    links, pieces = np.zeros(count, np.int64), np.zeros(count, np.int64)
    ties = np.zeros(count + _FOLLOWERS, np.int64)
    components, all_matches, all_squares = 0, 0.0, 0.0
    for i in range(count):
        components += 1
        for slot in range(region.start[order[i]], region.start[order[i] + 1]):
            if place[region.neighbour[slot]] < i:
                links[i] += 1
                ties[i] += region.weight[slot]
                if components > 1:
                    components -= union(leader, i, place[region.neighbour[slot]])
        pieces[i] = components
        all_matches += match[i]
        all_squares += match[i] ** 2
    for i in range(_FOLLOWERS):
        ties[count + i] = region.outsider
    mean_match = all_matches / count
    variance = all_squares / count - mean_match**2

    best_size, best_score = count, -math.inf
    volume = strength = inner = inner_weight = 0
    matches = 0.0
    for i in range(count):
        size = i + 1
        volume += region.degree[order[i]]
        strength += region.strength[order[i]]
        inner += 2 * links[i]
        inner_weight += 2 * ties[i]
        matches += match[order[i]]
        if size < min(max(region.sources, _LEAST_SIZE), count):
            continue
        rest = 1 - volume / max(2 * graph_edges, 1)
        next_ties = 0
        for follower in range(size, size + _FOLLOWERS):
            next_ties += ties[follower]
        score = (
            1
            - _leakage(inner, volume, rest)
            - _CUT * math.log(_leakage(inner_weight, strength, rest) + 0.03)
            + _DENSITY * (inner / max(size - 1, 1) - _TREE_DEGREE) / size
            + _CLIFF * math.log((inner_weight / size + 0.5) / (next_ties / _FOLLOWERS + 0.5))
            - handicap(inner_weight / max(inner, 1), size, region.sources)
            - _IN_PIECES * (pieces[i] > 1)
        )
        if variance > 1e-9 and size < count:
            correlation = (matches - size * mean_match) / math.sqrt(variance * size * (count - size))
            score += _AGREEMENT * correlation * abs(correlation)
        if score > best_score:
            best_size, best_score = size, score
    return Sweep(order[:best_size], best_score, pieces[best_size - 1] == 1)


@step
def _leakage(inner: int, total: int, rest: float) -> float:
    """The share of `total` that leaves the set, over the share that would if edges fell at random; at most 1."""
    return min(1.0, (1 - inner / max(total, 1)) / rest) if rest > _LEAST_REST else 1.0
