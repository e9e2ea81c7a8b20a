"""Closest core community (Cai and Chang): the largest least degree, then the least query distance.

Distances are those of the whole graph, and a query node counts as distance 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms.balls import ANY_DISTANCE
from trusswork._algorithms.closest_core import linear_order
from trusswork._algorithms.proximity import proximity
from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Detail, Neighbourhood
from trusswork._index.partial import DamageError
from trusswork._searches.answer import Answer
from trusswork._searches.connection import APART, CoreConnection
from trusswork._searches.explorer import Explorer, radii
from trusswork._searches.piece import Piece

_RESTART = 0.15  # PageRank's customary value


class _Core(NamedTuple):
    piece: Piece
    distance: Ints  # by node of the piece
    members: NDArray[np.bool_]


def closest_core(around: Neighbourhood, query: Ints, deadline: Deadline, method: str, ties: str) -> Answer:
    """The connected k-core that holds the query, with the largest k and then the least query distance."""
    explorer = Explorer(around, deadline)
    connection = CoreConnection(explorer)
    k = connection.largest_k(query)
    if k == APART:
        return connection.apart(query)
    core = (_ccs if method == "ccs" else _indexed)(explorer, query, k)
    if core and ties == "break":
        core = _break_ties(explorer, query, k, core)
    if core is None:
        raise DamageError("its core numbers promise a core that its edges do not make")
    piece, distance, members = core
    edges = members[piece.ends[:, 0]] & members[piece.ends[:, 1]]
    return Answer([piece.found(members, edges, k, int(distance[members].max()))])


def _indexed(explorer: Explorer, query: Ints, k: int) -> _Core | None:
    """IndexedLO: take the query's whole component of the k-core (Algorithm 5), and shrink it."""
    nodes, _ = explorer.ball(query, ANY_DISTANCE, core=k)
    return _closest_among(explorer, query, k, nodes, explorer.query_distances(query, nodes))


def _ccs(explorer: Explorer, query: Ints, k: int) -> _Core | None:
    """CCS (Algorithm 6): take in nodes by query distance, hop by hop, until they hold a community."""
    growth, radius = radii(), 0
    while radius < ANY_DISTANCE:
        radius = min(next(growth), ANY_DISTANCE)
        nodes, distance = explorer.near_all(query, radius)
        explorer.around.pull(nodes, Detail.HEAD)
        useful = (explorer.around.index.graph.core[nodes] >= k) & ~np.isin(nodes, query)
        nodes, distance = np.append(query, nodes[useful]), np.append(0 * query, distance[useful])
        if len(nodes) > k and (core := _closest_among(explorer, query, k, nodes, distance)):
            return core
    return None


def _break_ties(explorer: Explorer, query: Ints, k: int, core: _Core) -> _Core | None:
    """Go on peeling inside the last hop: the least proximity within the community first, then the last key."""
    piece = Piece.induced(explorer.around, core.piece.nodes[core.members], query)
    distance = core.distance[core.members]
    nearest_first = np.lexsort((-proximity(piece.graph, piece.query, _RESTART, explorer.deadline), distance))
    rank = np.argsort(nearest_first).astype(np.int32)
    members = linear_order(piece.graph, piece.query, k, rank, explorer.deadline)
    return None if members is None else _Core(piece, distance, members)


def _closest_among(explorer: Explorer, query: Ints, k: int, nodes: Ints, distance: Ints) -> _Core | None:
    order = explorer.around.index.keys.order(nodes)
    piece, distance = Piece.induced(explorer.around, nodes[order], query), distance[order]
    distance[piece.query] = 0
    members = linear_order(piece.graph, piece.query, k, distance, explorer.deadline)
    return None if members is None else _Core(piece, distance, members)
