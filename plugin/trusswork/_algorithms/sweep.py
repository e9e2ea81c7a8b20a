"""Put a region's nodes in order from the query outward, and measure every prefix of that order.

Input: a region in which a path leads from a query node to every node.

Method: a sweep, as in Andersen, Chung and Lang (FOCS 2006). They sort by PageRank over degree. Here the next node
is chosen by its proximity and by its ties to the nodes before it, so each prefix is connected if the first
nodes are. Adding a node changes the cut by that node's edges alone, so all the prefixes are measured in one
pass over the edges.

Separation is a set's modularity (Newman and Girvan, 2004) over its volume: the share of its members' edge weight
that stays inside, less the share that would if edges fell at random. `Sweep` defines the other measures.

Sums are taken in the order of the sweep, so they do not depend on the order of a node's neighbours.
"""

import math
from typing import NamedTuple

import numpy as np

from trusswork._algorithms.compiled import inlined, kernel, stopped
from trusswork._algorithms.region import LIGHTEST, Region
from trusswork._algorithms.union_find import union
from trusswork._base.arrays import Flags, Floats, Ints

# The powers of a node's proximity and strength in its claim.
_PROXIMITY, _STRENGTH = 0.5, 0.75

# The claims of a node that has no tie to the order yet, and of one that is in it.
_UNTIED, _TAKEN = -1.0, -2.0


class Sweep(NamedTuple):
    """Place i of each array but `order` is about the set ``order[: i + 1]``."""

    order: Ints  # nodes of the region
    separation: Floats
    leakage: Floats  # the share of the members' edge weight that leaves, over the share that would at random
    over_chance: Floats  # 1 - leakage, over the 1 / sqrt(mean degree) that a sweep finds in a random graph
    # The share of the pairs of members that are tied. Light edges among heavy ones count little.
    density: Floats
    # The mean trussness inside less one, over the members' mean degree. It is at most 1, as in a clique.
    cohesion: Floats
    agreement: Floats  # the correlation, over the region, of being a member with having the query attributes
    components: Ints


@kernel
def growth_order(region: Region, first: Ints, preference: Floats, stop: Flags) -> Ints:
    """The nodes `first`, and then always the node with the greatest claim; the earlier one in a tie.

    A claim is the truss weight of a node's edges to those before it, times its `preference`, times a power of its
    proximity, over a power of its strength.
    """
    count, weights = len(region.degree), region.truss
    order, tie, factor = np.empty(count, np.int32), np.zeros(count), np.empty(count)
    claim = np.full(count, _UNTIED)
    # A tournament: place count + v holds node v, and place i the winner of places 2i and 2i + 1.
    winner = np.empty(2 * count, np.int32)
    for node in range(count):
        winner[count + node] = node
        strength = max(weights.strength[node], LIGHTEST)
        factor[node] = preference[node] * region.proximity[node] ** _PROXIMITY / strength**_STRENGTH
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


@kernel
def sweep(region: Region, order: Ints, match: Floats, graph_edges: int) -> Sweep:
    """Measure every prefix of `order`. `match` is the share of the query attributes that each node has."""
    count = len(order)
    place, leader = np.empty(count, np.int32), np.empty(count, np.int32)
    for i in range(count):
        place[order[i]], leader[i] = i, i
    # By place: the edges back to earlier nodes, by plain weight, by its root, and by truss weight.
    plain_ties, root_ties, truss_ties = np.zeros(count), np.zeros(count), np.zeros(count)
    components = np.empty(count, np.int32)
    parts, all_matches, all_squares = 0, 0.0, 0.0
    for i in range(count):
        parts += 1
        for slot in range(region.start[order[i]], region.start[order[i] + 1]):
            other = place[region.neighbour[slot]]
            if other > i:
                plain_ties[other] += region.plain.edge[slot]
                root_ties[other] += math.sqrt(region.plain.edge[slot])
                truss_ties[other] += region.truss.edge[slot]
            elif parts > 1:
                parts -= union(leader, i, other)
        components[i] = parts
        all_matches += match[i]
        all_squares += match[i] ** 2
    mean_match = all_matches / count
    variance = all_squares / count - mean_match**2

    separation, leakage, over_chance = np.empty(count), np.empty(count), np.empty(count)
    density, cohesion, agreement = np.zeros(count), np.zeros(count), np.zeros(count)
    volume = 0
    inside = total = truss_inside = roots = matches = 0.0
    for i in range(count):
        size = i + 1
        volume += region.degree[order[i]]
        total += region.plain.strength[order[i]]
        inside += 2 * plain_ties[i]
        truss_inside += 2 * truss_ties[i]
        roots += 2 * root_ties[i]
        matches += match[order[i]]
        kept = inside / max(total, LIGHTEST)
        expected = volume / max(2 * graph_edges, volume, 1)  # `graph_edges` may be rounded down
        separation[i] = kept - expected
        leakage[i] = max(1 - kept, 0.0) / (1 - expected) if expected < 1 else 1.0
        over_chance[i] = (1 - leakage[i]) * math.sqrt(volume / size)
        if inside > 0:
            density[i] = roots**2 / inside / (size * (size - 1))
            cohesion[i] = min(1.0, truss_inside / inside * size / volume)
        if variance > 1e-9 and size < count:
            agreement[i] = (matches - size * mean_match) / math.sqrt(variance * size * (count - size))
    return Sweep(order, separation, leakage, over_chance, density, cohesion, agreement, components)
