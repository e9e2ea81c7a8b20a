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
from trusswork._index.partial import DamageError
from trusswork._searches.answer import Answer
from trusswork._searches.connection import APART, TrussConnection
from trusswork._searches.explorer import Explorer, radii
from trusswork._searches.piece import Piece


def closest_truss(
    around: Neighbourhood, query: Ints, deadline: Deadline, k: int | None, method: str, eta: int, gamma: float
) -> Answer:
    """A connected k-truss that holds the query, with the largest k or the given one, and a small diameter."""
    explorer = Explorer(around, deadline)
    connection = TrussConnection(explorer)
    largest = connection.largest_k(query, at_most=k)
    if largest == APART:
        return connection.apart(query, **({} if k is None else {"k": None}))
    if k is not None and largest < k:
        return Answer(
            reason=connection.why_weak(k, largest),
            suggestions=[{"nodes": around.index.keys.of(query), "k": largest}],
        )

    if method == "local":
        piece, truss = _local(explorer, query, k, eta, gamma)
    elif method in ("nearest", "basic"):
        piece, truss = _certain(nearest_truss(explorer, query, largest))
    else:
        piece = Piece.induced(around, explorer.ball(query, ANY_DISTANCE, largest)[0], query, largest)
        piece, truss = _certain(_maximal(piece, largest, ANY_DISTANCE, deadline))
    finish = {"basic": shrink.basic, "bulk": shrink.bulk_delete, "local": shrink.careful_delete}.get(method)
    return Answer([piece.found_truss(finish(truss) if finish else truss)])


def maximal_truss(explorer: Explorer, query: Ints, k: int, d: int) -> tuple[Piece, KDTruss] | None:
    """The maximal (k, d)-truss of the whole graph, if there is one."""
    nodes, _ = explorer.near_all(query, d, k, inside=True)
    if len(nodes) == 0:
        return None
    return _maximal(Piece.induced(explorer.around, nodes, query, k), k, d, explorer.deadline)


def nearest_truss(
    explorer: Explorer, query: Ints, k: int, d: int = ANY_DISTANCE
) -> tuple[Piece, KDTruss] | None:
    """`maximal_truss` for the least distance up to d that has one. Some connected k-truss must hold the query."""
    too_near, growth = 0, radii()
    while too_near < d:
        radius = min(next(growth), d)
        if found := maximal_truss(explorer, query, k, radius):
            return found[0], shrink.nearest(found[1], too_near + 1)
        too_near = radius
    return None


def _local(explorer: Explorer, query: Ints, k: int | None, eta: int, gamma: float) -> tuple[Piece, KDTruss]:
    """Algorithm 5, lines 1 to 4: the densest truss among `eta` nodes round a Steiner tree."""
    around, deadline = explorer.around, explorer.deadline
    tree, weakest = _steiner_tree(explorer, query, k or 2, gamma)
    level = k or weakest
    nodes = explorer.gather(tree, level, eta)
    piece = Piece.induced(around, nodes, query, level)
    if truss := kd_truss.densest(piece.graph, piece.query, k or 2, level, ANY_DISTANCE, deadline):
        return piece, truss
    # These nodes are too few for the given k, which is honoured all the same.
    return _certain(nearest_truss(explorer, query, level))


def _steiner_tree(explorer: Explorer, query: Ints, least_k: int, gamma: float) -> tuple[Ints, int]:
    """The nodes of a Steiner tree by truss distance (Definition 7), and the least trussness of its edges.

    A path's truss distance is its hops less `gamma` times its least trussness, and a constant that changes no
    comparison. That is no sum over edges, so the shortest paths are sought for each threshold of trussness. Once
    there is a tree, a lower threshold matters only for paths that are shorter by as much as it costs.
    """
    tops = np.sort(TrussConnection(explorer).tops(query))
    if len(query) == 1:
        return query, int(tops[0])
    tree: list[Path] = []
    threshold = int(tops[-2])
    while threshold >= least_k:
        most_hops = tree[-1].length + gamma * threshold if len(tree) == len(query) - 1 else math.inf
        if most_hops <= 1:
            break
        paths, lower = _paths_at(explorer, query, threshold, most_hops)
        paths = [path._replace(length=path.length - gamma * threshold) for path in paths]
        tree, threshold = steiner.spanning(tree + paths, len(query)), lower
    graph = explorer.around.index.graph
    pairs = np.concatenate([np.column_stack((path.nodes[:-1], path.nodes[1:])) for path in tree])
    return np.unique(pairs), int(graph.trussness[adjacency.find_halves(graph, pairs) >> 1].min())


def _paths_at(explorer: Explorer, query: Ints, k: int, most_hops: float) -> tuple[list[Path], int]:
    """A Steiner forest by hops in the k-truss, of paths below `most_hops`; and the next k that may differ."""
    for radius in radii(0):
        nodes, distance = explorer.ball(query, radius, k)
        piece = Piece.induced(explorer.around, nodes, query, k)
        paths = steiner.steiner_paths(piece.graph, piece.query, np.ones(len(piece.ends)), explorer.deadline)
        # A path that is not here yet is longer than 2 * radius + 1, and joins two trees that are still growing.
        if 2 * radius + 2 >= most_hops or _growing_trees(piece, nodes[distance == radius]) < 2:
            break
    graph = explorer.around.index.graph
    trussness = graph.trussness[graph.half[adjacency.slots_of(graph, nodes)] >> 1]
    lower = int(trussness[trussness < k].max(initial=0))
    return [path._replace(nodes=piece.nodes[path.nodes]) for path in paths], lower


def _growing_trees(piece: Piece, rim: Ints) -> int:
    """How many components of the piece have a node on the rim: 0, 1, or 2 for more."""
    if len(rim) == 0:
        return 0
    on_rim = np.flatnonzero(np.isin(piece.nodes, rim))
    return 1 + bool((distances.hops_from(piece.graph, int(on_rim[0]))[on_rim] == adjacency.NONE).any())


def _maximal(piece: Piece, k: int, d: int, deadline: Deadline) -> tuple[Piece, KDTruss] | None:
    truss = kd_truss.maximal(piece.graph, piece.query, k, d, deadline)
    return (piece, truss) if truss else None


def _certain(found: tuple[Piece, KDTruss] | None) -> tuple[Piece, KDTruss]:
    """The stored trussness says that there is such a truss."""
    if found is None:
        raise DamageError("its trussness promises a truss that its edges do not make")
    return found
