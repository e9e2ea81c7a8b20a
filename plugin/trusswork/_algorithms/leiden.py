"""Leiden's method for modularity: Traag, Waltman and van Eck, From Louvain to Leiden (Scientific Reports, 2019).

The input is a `Network` and a partition to start from: a label below the number of nodes for each node, with no two
anchors under one label and no community larger than `max_size`. An iteration repeats the paper's three phases: fast
local moving, refinement, and aggregation of the refined parts. Taking a node of volume k from a community of its
own into a community of volume K, to which its edges weigh w, raises modularity in proportion to
``w - resolution * k * K / (the graph's volume)``.

Why every community is connected: refinement joins a node only to a part that it has an edge to, so every aggregate
node is connected, and at the end each community is cut into its components, which never lowers modularity.

The paper draws the order of visits and the part to join at random. Here the order is a fixed shuffle and the best
part is joined, which is the limit as the paper's randomness goes to 0. So equal arrays give equal answers.
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.compiled import kernel, stopped
from trusswork._algorithms.network import Network, aggregate, gather, weight_inside
from trusswork._algorithms.union_find import find, union
from trusswork._base.arrays import Flags, Indices

# Nodes are visited in runs of this many neighbours in memory, which spares most cache misses of a full shuffle.
_RUN = 16


class Objective(NamedTuple):
    penalty: float  # the resolution over the graph's volume
    max_size: int
    # A move must gain this share of the node's volume. It is above 0, so that rounding cannot cause endless moves.
    least_gain: float


def iterate(network: Network, community: Indices, objective: Objective, seed: int, stop: Flags) -> Indices:
    """One iteration of the method. Communities come out numbered in the order of their first nodes."""
    community, parts = community.copy(), []
    while not stopped(stop):
        order = shuffled(len(network.start) - 1, seed)
        move_nodes(network, community, objective, order, stop)
        part, free_parts, coarse = refine(network, community, objective.penalty, order, stop)
        if free_parts == len(order):
            break
        parts.append(part)
        network, community = aggregate(network, part, free_parts, stop), coarse
    community = components(network, community)
    for part in reversed(parts):
        community = community.take(part)
    return community


@kernel
def shuffled(count: int, seed: int) -> Indices:
    """The numbers below `count`, in an order that is the same on every machine and in every release of NumPy."""
    run = _RUN if count > _RUN**3 else 1
    runs = np.empty((count + run - 1) // run, np.int64)
    state = seed + 1
    for i in range(len(runs)):  # Fisher and Yates's shuffle, with the generator of C++'s minstd_rand
        state = state * 48271 % 2147483647
        runs[i] = i
        other = state % (i + 1)
        runs[i], runs[other] = runs[other], runs[i]
    order, end = np.empty(count, np.uint32), 0
    for each in runs:
        first = int(each) * run
        for node in range(first, min(count, first + run)):
            order[end] = node
            end += 1
    return order


@kernel
def move_nodes(
    network: Network, community: Indices, objective: Objective, order: Indices, stop: Flags
) -> int:
    """Fast local moving, in place. A node is seen again only when a neighbour moves. Returns how many moves."""
    nodes, free = len(community), len(order)
    volume, size = np.zeros(nodes, np.float64), np.zeros(nodes, np.int32)
    for node in range(nodes):
        volume[community[node]] += network.volume[node]
        size[community[node]] += network.size[node]
    unused, spare = np.empty(nodes, np.uint32), 0
    for label in range(nodes):
        if size[label] == 0:
            unused[spare] = label
            spare += 1
    link, linked = np.zeros(nodes, np.float64), np.empty(nodes + 1, np.uint32)
    queue, head, waiting = order.copy(), 0, free
    queued = np.ones(nodes, np.uint8)  # anchors stay marked, so they never enter the queue
    moves = 0
    while waiting and not stopped(stop):
        node = queue[head]
        head, waiting, queued[node] = head + 1 if head + 1 < free else 0, waiting - 1, 0
        own, own_volume, own_size = community[node], network.volume[node], network.size[node]
        count = gather(network, node, community, link, linked, 0)
        cost = objective.penalty * own_volume
        best, best_gain = own, objective.least_gain * own_volume
        if size[own] > own_size:
            best_gain += link[own] - cost * (volume[own] - own_volume)
            if best_gain < 0:
                best, best_gain = unused[spare - 1], 0.0
        for other in linked[:count]:
            gain = link[other] - cost * volume[other]
            link[other] = 0
            if gain > best_gain and other != own and size[other] + own_size <= objective.max_size:
                best, best_gain = other, gain
        if best == own:
            continue

        moves += 1
        if size[best] == 0:
            spare -= 1
        community[node] = best
        volume[best], size[best] = volume[best] + own_volume, size[best] + own_size
        volume[own], size[own] = volume[own] - own_volume, size[own] - own_size
        if size[own] == 0:
            volume[own], unused[spare] = 0, own
            spare += 1
        for other in network.neighbour[network.start[node] : network.start[node + 1]]:
            if not queued[other] and community[other] != best:
                tail = head + waiting
                queue[tail if tail < free else tail - free], queued[other] = other, 1
                waiting += 1
    return moves


@kernel
def refine(
    network: Network, community: Indices, penalty: float, order: Indices, stop: Flags
) -> tuple[Indices, int, Indices]:
    """Cut communities into connected parts.

    Returns each node's part, the number of parts that are not anchors, and each part's community.

    A node that is still alone joins the part of its community that gains most. Both must be well connected: their
    edges to the rest of the community weigh at least what the resolution expects. Anchors stay alone.
    """
    nodes, free = len(community), len(order)
    whole, part = np.zeros(nodes, np.float64), np.empty(nodes, np.uint32)
    for node in range(nodes):
        whole[community[node]] += network.volume[node]
        part[node] = node
    volume, alone = network.volume.copy(), np.ones(free, np.uint8)
    outward = weight_inside(network, community)  # by part: its edges to the rest of its community
    link, linked = np.zeros(nodes, np.float64), np.empty(nodes + 1, np.uint32)
    for node in order:
        if stopped(stop):
            break
        own, cost = community[node], penalty * volume[node]
        if not alone[node] or outward[node] < cost * (whole[own] - volume[node]):
            continue
        best, best_gain, best_link = node, 0.0, 0.0
        for other in linked[: gather(network, node, part, link, linked, 0)]:
            if other < free and community[other] == own:  # a part is named after one of its nodes
                gain = link[other] - cost * volume[other]
                if gain > best_gain and outward[other] >= penalty * volume[other] * (
                    whole[own] - volume[other]
                ):
                    best, best_gain, best_link = other, gain, link[other]
            link[other] = 0
        if best != node:
            part[node], alone[best] = best, 0
            volume[best] += volume[node]
            outward[best] += outward[node] - 2 * best_link

    firsts = _renumber(part, nodes)
    coarse = np.empty(len(firsts), np.uint32)
    for i, node in enumerate(firsts):
        coarse[i] = community[node]
    _renumber(coarse, nodes)
    return part, len(firsts) - (nodes - free), coarse


@kernel
def components(network: Network, community: Indices) -> Indices:
    """The partition into the connected pieces of each community, numbered in the order of their first nodes."""
    leader, piece = np.empty(len(community), np.int32), np.empty(len(community), np.uint32)
    for node in range(len(leader)):
        leader[node] = node
    for node in range(len(network.start) - 1):
        for slot in range(network.start[node], network.start[node + 1]):
            if community[network.neighbour[slot]] == community[node]:
                union(leader, node, int(network.neighbour[slot]))
    for node in range(len(leader)):
        piece[node] = find(leader, node)
    _renumber(piece, len(piece))
    return piece


@kernel
def _renumber(label: Indices, bound: int) -> Indices:
    """Number labels, which are below `bound`, in the order in which they first occur. Returns those positions."""
    number, firsts, count = np.zeros(bound, np.uint32), np.empty(len(label), np.uint32), 0
    for i, old in enumerate(label):
        if not number[old]:
            firsts[count] = i
            count += 1
            number[old] = count
        label[i] = number[old] - 1
    return firsts[:count]
