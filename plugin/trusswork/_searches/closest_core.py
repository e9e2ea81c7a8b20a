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
from trusswork._searches.connectivity import APART, CoreConnectivity
from trusswork._searches.subgraph import Subgraph
from trusswork._searches.traversal import Traversal, radii

_RESTART = 0.15  # PageRank's customary value


class _Core(NamedTuple):
    subgraph: Subgraph
    distance: Ints  # by node of the subgraph
    members: NDArray[np.bool_]


def closest_core(
    neighbourhood: Neighbourhood, query: Ints, deadline: Deadline, method: str, ties: str
) -> Answer:
    """The connected k-core that holds the query, with the largest k and then the least query distance."""
    traversal = Traversal(neighbourhood, deadline)
    connectivity = CoreConnectivity(traversal)
    k = connectivity.largest_k(query)
    if k == APART:
        return connectivity.apart(query)
    core = (_ccs if method == "ccs" else _indexed)(traversal, query, k)
    if core and ties == "break":
        core = _break_ties(traversal, query, k, core)
    if core is None:
        raise DamageError("its core numbers promise a core that its edges do not make")
    subgraph, distance, members = core
    edges = members[subgraph.ends[:, 0]] & members[subgraph.ends[:, 1]]
    return Answer([subgraph.found(members, edges, k, int(distance[members].max()))])


def _indexed(traversal: Traversal, query: Ints, k: int) -> _Core | None:
    """IndexedLO: take the query's whole component of the k-core (Algorithm 5), and shrink it."""
    nodes, _ = traversal.ball(query, ANY_DISTANCE, core=k)
    return _closest_among(traversal, query, k, nodes, traversal.query_distances(query, nodes))


def _ccs(traversal: Traversal, query: Ints, k: int) -> _Core | None:
    """CCS (Algorithm 6): take in nodes by query distance, hop by hop, until they hold a community."""
    growth, radius = radii(), 0
    while radius < ANY_DISTANCE:
        radius = min(next(growth), ANY_DISTANCE)
        nodes, distance = traversal.near_all(query, radius)
        traversal.neighbourhood.pull(nodes, Detail.HEAD)
        useful = (traversal.neighbourhood.index.graph.core[nodes] >= k) & ~np.isin(nodes, query)
        nodes, distance = np.append(query, nodes[useful]), np.append(0 * query, distance[useful])
        if len(nodes) > k and (core := _closest_among(traversal, query, k, nodes, distance)):
            return core
    return None


def _break_ties(traversal: Traversal, query: Ints, k: int, core: _Core) -> _Core | None:
    """Go on peeling inside the last hop: the least proximity within the community first, then the last key."""
    subgraph = Subgraph.induced(traversal.neighbourhood, core.subgraph.nodes[core.members], query)
    distance = core.distance[core.members]
    nearest_first = np.lexsort(
        (-proximity(subgraph.graph, subgraph.query, _RESTART, traversal.deadline), distance)
    )
    rank = np.argsort(nearest_first).astype(np.int32)
    members = linear_order(subgraph.graph, subgraph.query, k, rank, traversal.deadline)
    return None if members is None else _Core(subgraph, distance, members)


def _closest_among(traversal: Traversal, query: Ints, k: int, nodes: Ints, distance: Ints) -> _Core | None:
    order = traversal.neighbourhood.index.keys.order(nodes)
    subgraph, distance = Subgraph.induced(traversal.neighbourhood, nodes[order], query), distance[order]
    distance[subgraph.query] = 0
    members = linear_order(subgraph.graph, subgraph.query, k, distance, traversal.deadline)
    return None if members is None else _Core(subgraph, distance, members)
