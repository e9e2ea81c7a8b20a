"""Maximal (k, d)-trusses of the whole graph, from which the closest and the attributed truss are cut."""

from typing import TypeVar

from trusswork._algorithms import closest_truss as shrink
from trusswork._algorithms import kd_truss
from trusswork._algorithms.balls import ANY_DISTANCE, FAR
from trusswork._algorithms.kd_truss import KDTruss
from trusswork._base.arrays import Ints
from trusswork._index.partial import DamageError
from trusswork._searches.answer import Found
from trusswork._searches.subgraph import Subgraph
from trusswork._searches.traversal import Traversal, radii

_Truss = TypeVar("_Truss")


def maximal_truss(traversal: Traversal, query: Ints, k: int, d: int) -> tuple[Subgraph, KDTruss] | None:
    """The maximal (k, d)-truss of the whole graph, if there is one."""
    nodes, _ = traversal.near_all(query, d, k, inside=True)
    return maximal_inside(traversal, nodes, query, k, d) if len(nodes) else None


def nearest_truss(traversal: Traversal, query: Ints, k: int, d: int = ANY_DISTANCE) -> Found | None:
    """The maximal truss for the least distance up to d that has one. Some connected k-truss must hold the query."""
    neighbourhood, deadline, too_near, growth = traversal.neighbourhood, traversal.deadline, 0, radii()
    while too_near < d:
        least, radius = too_near + 1, min(next(growth), d)
        nodes, too_near = traversal.near_all(query, radius, k, inside=True)[0], radius
        if len(nodes) == 0:
            continue
        neighbourhood.pull(nodes)
        with (index := neighbourhood.index).scratch() as scratch:
            members, edges, trussness, distance = kd_truss.maximal_among(
                index.graph, nodes, query, k, radius, scratch, deadline.stop
            )
        deadline.check()
        if distance == FAR:
            continue
        found = Found(members, edges, trussness, k, distance)
        if distance <= least:
            return found
        subgraph, truss = to_shrink(traversal, query, found)
        return subgraph.found_truss(shrink.nearest(truss, least))
    return None


def maximal_inside(
    traversal: Traversal, nodes: Ints, query: Ints, k: int, d: int
) -> tuple[Subgraph, KDTruss] | None:
    subgraph = Subgraph.induced(traversal.neighbourhood, nodes, query, k)
    truss = kd_truss.maximal(subgraph.graph, subgraph.query, k, d, traversal.deadline)
    return (subgraph, truss) if truss else None


def to_shrink(traversal: Traversal, query: Ints, maximal: Found) -> tuple[Subgraph, KDTruss]:
    """The same truss, numbered in key order."""
    return certain(maximal_inside(traversal, maximal.nodes, query, maximal.k, ANY_DISTANCE))


def certain(found: _Truss | None) -> _Truss:
    """Return a truss that must exist according to the stored trussness. If it does not, the index is damaged."""
    if found is None:
        raise DamageError("its trussness promises a truss that its edges do not make")
    return found
