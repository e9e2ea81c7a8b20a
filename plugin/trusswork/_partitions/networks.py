"""From an index to the network that the kernels take."""

import math

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._algorithms.network import Network, cut_out, row_sums, sorted_rows
from trusswork._base.arrays import Ints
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
