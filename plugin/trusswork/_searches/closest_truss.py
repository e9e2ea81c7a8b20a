"""Closest truss community (Huang, Lakshmanan, Yu and Cheng, PVLDB 2015): finding the truss to be shrunk."""

import math

import numpy as np

from trusswork._algorithms import adjacency, distances, kd_truss, steiner
from trusswork._algorithms import closest_truss as shrink
from trusswork._algorithms.balls import ANY_DISTANCE
from trusswork._algorithms.kd_truss import KDTruss
from trusswork._algorithms.steiner import Path
from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.answer import Answer
from trusswork._searches.connectivity import APART, TrussConnectivity
from trusswork._searches.maximal_truss import certain, maximal_inside, nearest_truss, to_shrink
from trusswork._searches.subgraph import Subgraph
from trusswork._searches.traversal import Traversal, radii


def closest_truss(
    neighbourhood: Neighbourhood,
    query: Ints,
    deadline: Deadline,
    k: int | None,
    method: str,
    eta: int,
    gamma: float,
) -> Answer:
    """A connected k-truss that holds the query, with the largest k or the given one, and a small diameter."""
    traversal = Traversal(neighbourhood, deadline)
    connectivity = TrussConnectivity(traversal)
    largest = connectivity.largest_k(query, at_most=k)
    if largest == APART:
        return connectivity.apart(query, **({} if k is None else {"k": None}))
    if k is not None and largest < k:
        return Answer(
            reason=connectivity.why_weak(k, largest),
            suggestions=[{"nodes": neighbourhood.index.keys.of(query), "k": largest}],
        )

    if method == "local":
        subgraph, truss = _local(traversal, query, k, eta, gamma)
    elif method in ("nearest", "basic"):
        found = certain(nearest_truss(traversal, query, largest))
        if method == "nearest":
            return Answer([found])
        subgraph, truss = to_shrink(traversal, query, found)
    else:
        component = traversal.ball(query, ANY_DISTANCE, largest)[0]
        subgraph, truss = certain(maximal_inside(traversal, component, query, largest, ANY_DISTANCE))
    finish = {"basic": shrink.basic, "bulk": shrink.bulk_delete, "local": shrink.careful_delete}.get(method)
    return Answer([subgraph.found_truss(finish(truss) if finish else truss)])


def _local(
    traversal: Traversal, query: Ints, k: int | None, eta: int, gamma: float
) -> tuple[Subgraph, KDTruss]:
    """Algorithm 5, lines 1 to 4: the densest truss among `eta` nodes round a Steiner tree."""
    neighbourhood, deadline = traversal.neighbourhood, traversal.deadline
    tree, weakest = _steiner_tree(traversal, query, k or 2, gamma)
    level = k or weakest
    nodes = traversal.gather(tree, level, eta)
    subgraph = Subgraph.induced(neighbourhood, nodes, query, level)
    if truss := kd_truss.densest(subgraph.graph, subgraph.query, k or 2, level, ANY_DISTANCE, deadline):
        return subgraph, truss
    # These nodes are too few for the given k, which is honoured all the same.
    return to_shrink(traversal, query, certain(nearest_truss(traversal, query, level)))


def _steiner_tree(traversal: Traversal, query: Ints, least_k: int, gamma: float) -> tuple[Ints, int]:
    """The nodes of a Steiner tree by truss distance (Definition 7), and the least trussness of its edges.

    A path's truss distance is its hops minus `gamma` times its least trussness, plus a constant that changes no
    comparison. That is not a sum over edges, so shortest paths are sought for each threshold of trussness. Once
    there is a tree, a lower threshold matters only for paths that save more hops than the lower trussness costs.
    """
    node_k = np.sort(TrussConnectivity(traversal).node_k(query))
    if len(query) == 1:
        return query, int(node_k[0])
    tree: list[Path] = []
    threshold = int(node_k[-2])
    while threshold >= least_k:
        most_hops = tree[-1].length + gamma * threshold if len(tree) == len(query) - 1 else math.inf
        if most_hops <= 1:
            break
        paths, lower = _paths_at(traversal, query, threshold, most_hops)
        paths = [path._replace(length=path.length - gamma * threshold) for path in paths]
        tree, threshold = steiner.spanning(tree + paths, len(query)), lower
    graph = traversal.neighbourhood.index.graph
    pairs = np.concatenate([np.column_stack((path.nodes[:-1], path.nodes[1:])) for path in tree])
    return np.unique(pairs), int(graph.trussness[adjacency.find_halves(graph, pairs) >> 1].min())


def _paths_at(traversal: Traversal, query: Ints, k: int, most_hops: float) -> tuple[list[Path], int]:
    """A Steiner forest by hops in the k-truss, of paths below `most_hops`; and the next k that may differ."""
    for radius in radii(0):
        nodes, distance = traversal.ball(query, radius, k)
        subgraph = Subgraph.induced(traversal.neighbourhood, nodes, query, k)
        paths = steiner.steiner_paths(
            subgraph.graph, subgraph.query, np.ones(len(subgraph.ends)), traversal.deadline
        )
        # A path that is not here yet is longer than 2 * radius + 1, and joins two trees that are still growing.
        if 2 * radius + 2 >= most_hops or _growing_trees(subgraph, nodes[distance == radius]) < 2:
            break
    graph = traversal.neighbourhood.index.graph
    trussness = graph.trussness[graph.half[adjacency.slots_of(graph, nodes)] >> 1]
    lower = int(trussness[trussness < k].max(initial=0))
    return [path._replace(nodes=subgraph.nodes[path.nodes]) for path in paths], lower


def _growing_trees(subgraph: Subgraph, rim: Ints) -> int:
    """How many components of the subgraph have a node on the rim: 0, 1, or 2 for more."""
    if len(rim) == 0:
        return 0
    on_rim = np.flatnonzero(np.isin(subgraph.nodes, rim))
    return 1 + bool((distances.hops_from(subgraph.graph, int(on_rim[0]))[on_rim] == adjacency.NONE).any())
