"""From an index to the network that the kernels take."""

import math

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._algorithms.network import LIGHTEST, Network, cut_out, row_sums, rows_within, sorted_rows
from trusswork._base.arrays import Ints, Longs
from trusswork._index.index import Index

_NO_COMMUNITIES = np.empty(0, np.int32)


def scale_of(index: Index) -> float:
    """A power of two that brings the heaviest weight near 1. It changes no answer, and keeps sums finite."""
    if not index.weighted:
        return 1.0
    heaviest = index.weights[adjacency.live_edges(index.graph)].max(initial=0)
    return math.ldexp(1, -max(math.frexp(heaviest)[1], -1000))


def network_of(
    index: Index, free: Ints, scale: float, community: Ints = _NO_COMMUNITIES, anchor: Ints = _NO_COMMUNITIES
) -> tuple[Network, Ints]:
    """The network of these nodes, and the community behind each anchor. Anchors' volumes and sizes are left 0."""
    with index.scratch() as scratch:
        start, neighbour, weight, anchored = cut_out(
            index.graph, index.weights, scale, free, community, scratch.node_mark, anchor
        )
    if not len(anchored) and (free[1:] < free[:-1]).any():
        neighbour, weight = sorted_rows(start, neighbour, weight)
    volume, size = np.zeros(len(free) + len(anchored)), np.zeros(len(free) + len(anchored), np.int32)
    volume[: len(free)], size[: len(free)] = row_sums(start, weight), 1
    return Network(start, neighbour, weight, volume, size), anchored


def whole_network(index: Index) -> tuple[Ints, Network]:
    """All nodes in key order, and their network.

    Its arrays depend on the graph and its keys alone, so every sum over them is rounded in the same way whatever
    the order in which the graph was loaded or changed.
    """
    nodes = index.keys.sort(index.nodes())
    return nodes, network_of(index, nodes, scale_of(index))[0]


def side_by_side(network: Network, nodes: Longs, community: Longs) -> Network:
    """The communities of these nodes, each as a graph of its own with the volume 1.

    As no edge joins them and their volumes are equal, one run of Leiden's method partitions them all.
    """
    labels = np.append(community, np.full(len(network.size) - len(community), -1))  # anchors are in none
    start, neighbour, weight = rows_within(network, nodes.astype(np.uint32), labels.astype(np.uint32))
    volume = np.bincount(community[nodes], row_sums(start, weight))[community[nodes]]
    weight = np.maximum(weight / np.repeat(volume, np.diff(start)), LIGHTEST)
    return Network(start, neighbour, weight, row_sums(start, weight), network.size[nodes])
