"""Closest truss community: shedding the free riders of a connected k-truss (Huang et al., PVLDB 2015).

Each algorithm deletes far nodes round by round until the query falls apart, and answers with the truss of least
query distance that it met: of equals the last, which is the smallest.
"""

from collections.abc import Callable

import numpy as np

from trusswork._algorithms.kd_truss import KDTruss
from trusswork._base.arrays import Longs


def nearest(truss: KDTruss, least: int = 1) -> KDTruss:
    """The maximal truss of least query distance inside this one. None is known to be nearer than `least`."""
    while truss.query_distance > least:
        d = truss.query_distance
        nearer = truss.without(np.flatnonzero(truss.distance == d), d - 1)
        if not nearer:
            break
        truss = nearer
    return truss


def basic(truss: KDTruss) -> KDTruss:
    """Algorithm 1, which deletes one farthest node a round, from the point where it has reached `nearest`.

    It always passes that point: until then the farthest node is too far to be a member of it. From there on
    only trusses of the same query distance can be the answer, so the rounds between them are taken at once.
    """
    d = truss.query_distance
    while len(farthest := _farthest(truss)):
        inner = np.count_nonzero(truss.distance < d)

        def none_moved_out(rest: KDTruss, inner: int = int(inner)) -> bool:
            return bool(np.count_nonzero(rest.distance < d) == inner)

        smaller = truss.without_run(farthest, d, none_moved_out)
        if not smaller:
            break
        truss = smaller
    return truss


def bulk_delete(truss: KDTruss) -> KDTruss:
    """Algorithm 4: with d the least query distance so far, a round deletes all nodes at d - 1 or more."""
    return _shrink(truss, lambda rest, d: np.flatnonzero(rest.members & (rest.distance >= d - 1)))


def careful_delete(truss: KDTruss) -> KDTruss:
    """The last step of Algorithm 5: a round deletes the farthest nodes that have the largest total distance."""

    def choose(rest: KDTruss, d: int) -> Longs:
        nodes = rest.deletable()
        nodes = nodes[rest.distance[nodes] >= d]
        total = rest.total_distance[nodes]
        chosen: Longs = nodes[total == total.max(initial=0)]
        return chosen

    return _shrink(truss, choose)


def _farthest(truss: KDTruss) -> Longs:
    nodes = truss.deletable()
    farthest: Longs = nodes[truss.distance[nodes] == truss.query_distance]
    return farthest


def _shrink(truss: KDTruss, choose: Callable[[KDTruss, int], Longs]) -> KDTruss:
    best = truss
    while len(nodes := choose(truss, best.query_distance)) and (smaller := truss.without(nodes)):
        truss = smaller
        if truss.query_distance <= best.query_distance:
            best = truss
    return best
