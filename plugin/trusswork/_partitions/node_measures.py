"""The measures of `description.MEASURE_NAMES`, which each node has."""

import math

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._algorithms.adjacency import NONE
from trusswork._algorithms.node_triangles import node_triangles
from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index


def measure(index: Index, name: str, nodes: Ints, deadline: Deadline | None = None) -> Longs | Floats:
    """The values of these nodes: floats for the strength, and else integers."""
    graph, nodes = index.graph, np.ascontiguousarray(nodes, np.int32)
    if name == "strength":
        return _strength(index, nodes)
    if name == "triangles":
        deadline = deadline or Deadline(math.inf)
        counts = node_triangles(graph, nodes, deadline.stop)
        deadline.check()
        return counts
    if name == "trussness":
        return adjacency.node_trussness(graph, nodes).astype(np.int64)
    return {"degree": graph.degree, "core": graph.core}[name][nodes].astype(np.int64)


def affected(index: Index, name: str, touched: Ints) -> Ints:
    """The nodes whose value may have changed, where `touched` is all that `Index.apply` returned."""
    graph = index.graph
    touched = np.unique(touched[graph.core[touched] != NONE]).astype(np.int32, copy=False)
    if name != "triangles":
        return touched
    # The third corner of a triangle that came or went is next to both ends of the edge that did.
    near, times = np.unique(graph.neighbour[adjacency.slots_of(graph, touched)], return_counts=True)
    return np.union1d(touched, near[times > 1]).astype(np.int32, copy=False)


def _strength(index: Index, nodes: Ints) -> Floats:
    """Light edges are added first, so that the order of loading does not change how a sum is rounded."""
    degree = index.graph.degree[nodes]
    if not index.weighted:
        return degree.astype(np.float64)
    weights = index.weights[index.graph.half[adjacency.slots_of(index.graph, nodes)] >> 1]
    order, owner = weights.argsort(), np.repeat(np.arange(len(nodes)), degree)
    return np.bincount(owner[order], weights[order], len(nodes)).astype(np.float64)
