"""Put a region's nodes in order from the query outward, and measure every beginning of that order.

Input: a region in which a path leads from a query node to every node.

Method: a sweep, as in Andersen, Chung and Lang (FOCS 2006). They sort by PageRank over degree. Here the next node
is chosen by its proximity and by its ties to the nodes before it, so each beginning is connected if the first
nodes are. Adding a node changes the cut by that node's edges alone, so all the beginnings are measured in one
pass over the edges.

Separation is a set's modularity (Newman and Girvan, 2004) over its volume: the share of its members' edge weight
that stays inside, less the share that would if edges fell at random. It has no constant, and compares large sets.
Small ones need the score, which also counts density and triangles. docs/search-quality.md gives its formula, and
the sets on which its constants were chosen.

Sums are taken in the order of the sweep, so they do not depend on the order of a node's neighbours.
"""

import math
from typing import NamedTuple

import numpy as np

from trusswork._algorithms.compiled import inlined, inner, kernel, step, stopped
from trusswork._algorithms.region import LIGHTEST, Region, Weights
from trusswork._algorithms.union_find import union
from trusswork._base.arrays import Flags, Floats, Ints

_CUT = 0.4
_DENSITY = 2.0
_CLIFF = 0.125
_AGREEMENT = 2.0
_DISCONNECTED = 0.3
_HANDICAP, _HANDICAP_BY_SIZE, _HANDICAP_BY_QUERY = 0.6, 0.08, 0.04

_TREE_DEGREE = 2.25  # a tree's mean degree is just under 2, so density counts only from a little above that
_HEAVY = 30  # heavier edges add no handicap for size, or a part of a large clique would beat the whole
_FOLLOWERS = 3  # how many of the next nodes the cliff is measured by
_LEAST_REST = 0.1  # a set that leaves less than this share of the graph's edges is cut off from nothing

# The claims of a node that has no tie to the order yet, and of one that is in it.
_UNTIED, _TAKEN = -1.0, -2.0


class Sweep(NamedTuple):
    """Place i of each array but `order` is about the set ``order[: i + 1]``."""

    order: Ints  # nodes of the region
    separation: Floats
    agreement: Floats  # how well the query attributes tell its members from the rest of the region
    score: Floats  # with the agreement
    trussness: Floats  # the mean of the edges between members, by their weight
    edges: Ints  # between members
    components: Ints


@kernel
def growth_order(
    region: Region,
    weights: Weights,
    first: Ints,
    preference: Floats,
    powers: tuple[float, float],
    stop: Flags,
) -> Ints:
    """The nodes `first`, and then always the node with the greatest claim; the earlier one in a tie.

    A claim is the weight of a node's edges to those before it, times its `preference`, times its proximity to the
    first of the `powers`, over its strength to the second.
    """
    count = len(region.degree)
    order, tie, factor = np.empty(count, np.int32), np.zeros(count), np.empty(count)
    claim = np.full(count, _UNTIED)
    # A tournament: place count + v holds node v, and place i the winner of places 2i and 2i + 1.
    winner = np.empty(2 * count, np.int32)
    for node in range(count):
        winner[count + node] = node
        strength = max(weights.strength[node], LIGHTEST)
        factor[node] = preference[node] * region.proximity[node] ** powers[0] / strength ** powers[1]
    for place in range(count - 1, 0, -1):
        winner[place] = min(winner[2 * place], winner[2 * place + 1])
    for taken in range(count):
        if stopped(stop):
            break
        node = order[taken] = first[taken] if taken < len(first) else winner[1]
        claim[node] = _TAKEN
        place = (count + node) >> 1
        while place:
            left, right = winner[2 * place], winner[2 * place + 1]
            winner[place] = left if _beats(claim, left, right) else right
            place >>= 1
        for slot in range(region.start[node], region.start[node + 1]):
            other = region.neighbour[slot]
            if claim[other] != _TAKEN:
                tie[other] += weights.edge[slot]
                claim[other] = tie[other] * factor[other]
                place = (count + other) >> 1
                while place and not _beats(claim, winner[place], other):
                    winner[place] = other
                    place >>= 1
    return order


@inlined
def _beats(claim: Floats, node: int, other: int) -> bool:
    return bool(claim[node] > claim[other] or (claim[node] == claim[other] and node < other))


@step
def handicap(trussness: float, size: int, sources: int) -> float:
    """What the score takes off. Where triangles abound, any set looks tight, and true communities are small.

    The more query nodes a small set holds, the less likely it is that they were drawn from a larger one.
    """
    by_size = math.log(min(trussness - 1, _HEAVY) + 0.5) * math.log(size)
    rate = _HANDICAP_BY_SIZE + _HANDICAP_BY_QUERY * math.log(sources)
    return _HANDICAP * math.log(trussness - 0.5) + rate * by_size


@kernel
def sweep(region: Region, order: Ints, match: Floats, graph_edges: int) -> Sweep:
    """Measure every beginning of `order`. `match` is the share of the query attributes that each node has."""
    count = len(order)
    place, leader = np.empty(count, np.int32), np.empty(count, np.int32)
    for i in range(count):
        place[order[i]], leader[i] = i, i
    # By place: the edges back to earlier nodes, by plain weight, by its root, and by truss weight.
    plain_ties, root_ties, truss_ties = np.zeros(count), np.zeros(count), np.zeros(count + _FOLLOWERS)
    edges, components = np.empty(count, np.int32), np.empty(count, np.int32)
    links, parts, all_matches, all_squares = 0, 0, 0.0, 0.0
    for i in range(count):
        parts += 1
        for slot in range(region.start[order[i]], region.start[order[i] + 1]):
            other = place[region.neighbour[slot]]
            if other > i:
                plain_ties[other] += region.plain.edge[slot]
                root_ties[other] += math.sqrt(region.plain.edge[slot])
                truss_ties[other] += region.truss.edge[slot]
            else:
                links += 1
                if parts > 1:
                    parts -= union(leader, i, other)
        edges[i], components[i] = links, parts
        all_matches += match[i]
        all_squares += match[i] ** 2
    for i in range(_FOLLOWERS):
        truss_ties[count + i] = region.outsider
    mean_match = all_matches / count
    variance = all_squares / count - mean_match**2

    separation, score, trussness = np.empty(count), np.empty(count), np.empty(count)
    agreement, volume = np.zeros(count), 0
    plain_inside = plain_total = truss_inside = truss_total = roots = matches = 0.0
    for i in range(count):
        size = i + 1
        volume += region.degree[order[i]]
        plain_total += region.plain.strength[order[i]]
        truss_total += region.truss.strength[order[i]]
        plain_inside += 2 * plain_ties[i]
        truss_inside += 2 * truss_ties[i]
        roots += 2 * root_ties[i]
        matches += match[order[i]]
        expected = volume / max(2 * graph_edges, volume, 1)  # `graph_edges` may be rounded down
        separation[i] = plain_inside / max(plain_total, LIGHTEST) - expected
        following = 0.0
        for follower in range(size, size + _FOLLOWERS):
            following += truss_ties[follower]
        trussness[i] = 1 + truss_inside / max(plain_inside, LIGHTEST)
        # Twice the edges, if they weigh the same. Light ones among heavy ones count for little.
        half_edges = roots**2 / plain_inside if edges[i] else 0.0
        damping = plain_inside / (4 * edges[i]) if edges[i] else 0.5
        score[i] = (
            1
            - _leakage(plain_inside, plain_total, expected)
            - _CUT * math.log(_leakage(truss_inside, truss_total, expected) + 0.03)
            + _DENSITY * (half_edges / max(size - 1, 1) - _TREE_DEGREE) / size
            + _CLIFF * math.log((truss_inside / size + damping) / (following / _FOLLOWERS + damping))
            - handicap(trussness[i], size, region.sources)
            - _DISCONNECTED * (components[i] > 1)
        )
        if variance > 1e-9 and size < count:
            correlation = (matches - size * mean_match) / math.sqrt(variance * size * (count - size))
            agreement[i] = _AGREEMENT * correlation * abs(correlation)
            score[i] += agreement[i]
    return Sweep(order, separation, agreement, score, trussness, edges, components)


@inner
def _leakage(inside: float, total: float, expected: float) -> float:
    """The share of `total` that leaves the set, over the share that would if edges fell at random; at most 1."""
    rest = 1 - expected
    return min(1.0, (1 - inside / max(total, LIGHTEST)) / rest) if rest > _LEAST_REST else 1.0
