"""The weighted graph that Leiden's method works on, cut out of an `Adjacency` or aggregated from another.

A network has free nodes, numbered from 0, and after them any number of anchors. An anchor stands for all the
members of one community that were left out: it has their volume and size, and no row of edges, as it never moves.
Modularity reads a set of nodes only through its volume and its edges to other sets, so a move in the network gains
exactly what it gains in the whole graph. That is why part of a graph can be improved at the cost of that part, and
why aggregation (Traag, Waltman and van Eck 2019) loses nothing. Edges inside a node are left out, since no move
changes what they add to modularity.

An edge between two free nodes is in the rows of both. Weights must be positive.
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import inlined, kernel, stopped
from trusswork._base.arrays import Flags, Floats, Indices, Ints, Longs

# A scaled weight is kept between this and its inverse, so that no sum overflows and none vanishes.
LIGHTEST = 2.0**-600


class Network(NamedTuple):
    start: Longs  # by free node, and one more: where its row begins
    neighbour: Indices  # by slot
    weight: Floats  # by slot
    volume: Floats  # by node: the summed weighted degrees of the graph's nodes that it stands for
    size: Ints  # by node: how many those are


@inlined
def weight_at(graph: Adjacency, weights: Floats, scale: float, slot: int) -> float:
    """The scaled weight of the edge in a slot of the graph. With no `weights`, every edge weighs 1."""
    if len(weights) == 0:
        return 1.0
    weight: float = weights[graph.half[slot] >> 1] * scale
    return min(max(weight, LIGHTEST), 1 / LIGHTEST)


@kernel
def cut_out(
    graph: Adjacency, weights: Floats, scale: float, free: Ints, community: Ints, number: Ints, anchor: Ints
) -> tuple[Longs, Indices, Floats, Ints]:
    """The rows of these nodes, and the community behind each anchor that they lead to.

    `number` must be zero for each node of the graph, and `anchor` for each community. Both are left that way.
    """
    start = np.zeros(len(free) + 1, np.int64)
    for i, node in enumerate(free):
        number[node] = i + 1
        start[i + 1] = start[i] + graph.degree[node]
    neighbour, weight = np.empty(start[-1], np.uint32), np.empty(start[-1], np.float64)
    anchored, anchors = np.empty(min(start[-1], len(anchor)), np.int32), 0
    for i, node in enumerate(free):
        shift = graph.start[node] - start[i]
        for slot in range(start[i], start[i + 1]):
            other = np.uint32(graph.neighbour[slot + shift])
            place = number[other]
            if not place:
                if not anchor[community[other]]:
                    anchored[anchors] = community[other]
                    anchors += 1
                    anchor[community[other]] = len(free) + anchors
                place = anchor[community[other]]
            neighbour[slot], weight[slot] = place - 1, weight_at(graph, weights, scale, slot + shift)
    for node in free:
        number[node] = 0
    for i in range(anchors):
        anchor[anchored[i]] = 0
    return start, neighbour, weight, anchored[:anchors]


@kernel
def sorted_rows(start: Longs, neighbour: Indices, weight: Floats) -> tuple[Indices, Floats]:
    """The same rows, each sorted by neighbour. There must be no anchor: this transposes a symmetric matrix."""
    cursor, new_neighbour, new_weight = start.copy(), np.empty_like(neighbour), np.empty_like(weight)
    for node in range(len(start) - 1):
        for slot in range(start[node], start[node + 1]):
            other = neighbour[slot]
            new_neighbour[cursor[other]], new_weight[cursor[other]] = node, weight[slot]
            cursor[other] += 1
    return new_neighbour, new_weight


@kernel
def rows_within(network: Network, nodes: Indices, community: Indices) -> tuple[Longs, Indices, Floats]:
    """The rows of these nodes, which must be whole communities, with only the edges inside communities."""
    number, slots = np.empty(len(community), np.uint32), 0
    for i, node in enumerate(nodes):
        number[node] = i
        slots += network.start[node + 1] - network.start[node]
    start, end = np.zeros(len(nodes) + 1, np.int64), 0
    neighbour, weight = np.empty(slots, np.uint32), np.empty(slots, np.float64)
    for i, node in enumerate(nodes):
        for slot in range(network.start[node], network.start[node + 1]):
            other = network.neighbour[slot]
            neighbour[end], weight[end] = number[other], network.weight[slot]
            end += community[other] == community[node]
        start[i + 1] = end
    return start, neighbour[:end], weight[:end]


@kernel
def row_sums(start: Longs, weight: Floats) -> Floats:
    sums = np.zeros(len(start) - 1, np.float64)
    for node in range(len(sums)):
        for each in weight[start[node] : start[node + 1]]:
            sums[node] += each
    return sums


@kernel
def weight_inside(network: Network, community: Indices) -> Floats:
    """For each free node, the weight of its edges into its own community."""
    start, neighbour, weight = network.start, network.neighbour, network.weight
    inside = np.empty(len(start) - 1, np.float64)
    for node in range(len(inside)):
        own, total = community[node], 0.0
        for slot in range(np.uint64(start[node]), np.uint64(start[node + 1])):
            total += weight[slot] * (community[neighbour[slot]] == own)
        inside[node] = total
    return inside


@inlined
def gather(network: Network, node: int, label: Indices, link: Floats, linked: Indices, count: int) -> int:
    """Add a node's edges to `link`, by the label of their far ends. `linked[:count]` lists the labels met."""
    neighbour, weight = network.neighbour, network.weight
    for slot in range(np.uint64(network.start[node]), np.uint64(network.start[node + 1])):
        other = label[neighbour[slot]]
        # The label is always written, and kept only if new, which avoids a branch. So `linked` needs a spare place.
        linked[np.uint64(count)] = other
        count += int(link[other] == 0)
        link[other] += weight[slot]
    return count


@kernel
def aggregate(network: Network, part: Indices, free_parts: int, stop: Flags) -> Network:
    """The network with one node for each part. The anchors must be parts of their own, numbered last."""
    free = len(network.start) - 1
    parts = free_parts + len(network.size) - free
    volume, size = np.zeros(parts, np.float64), np.zeros(parts, np.int32)
    first, following = np.full(parts, NONE, np.int32), np.empty(len(part), np.int32)
    for node in range(len(part) - 1, -1, -1):
        volume[part[node]] += network.volume[node]
        size[part[node]] += network.size[node]
        following[node], first[part[node]] = first[part[node]], node

    start, end = np.zeros(free_parts + 1, np.int64), 0
    neighbour, weight = np.empty_like(network.neighbour), np.empty_like(network.weight)
    link, linked = np.zeros(parts, np.float64), np.empty(parts + 1, np.uint32)
    for own in range(free_parts):
        node, count = first[own], 0
        while node != NONE and not stopped(stop):
            count = gather(network, node, part, link, linked, count)
            node = following[node]
        for other in linked[:count]:
            if other != own:
                neighbour[end], weight[end] = other, link[other]
                end += 1
            link[other] = 0
        start[own + 1] = end
    return Network(start, neighbour[:end], weight[:end], volume, size)
