"""Closest truss community: Basic, BulkDelete and its variant, Algorithms 1, 4 and 5 of the closest truss paper.

The input is a connected k-truss that holds the query (see `kd_truss`), such as the paper's G0. Nodes must be
numbered in key order, since ties go by number.

Each algorithm deletes far nodes, the paper's free riders, round by round until the query falls apart. Deleting
can lengthen the paths that remain (Lemma 3), so the answer is not the last truss but the one of least query
distance. In a tie the last wins, which is the smallest.

Why deleting the farthest is safe: distances in a subgraph are never shorter, so a node at distance d belongs to
no truss of query distance below d (Lemma 4). Basic therefore reaches the least query distance (Lemma 5), and as a
diameter lies between the query distance and twice that (Lemma 2), its diameter is at most twice the least
(Theorem 3). `nearest`, which is not in the paper, deletes all nodes at distance d at once for the same reason.
"""

from collections.abc import Callable

import numpy as np

from trusswork._algorithms.kd_truss import KDTruss
from trusswork._base.arrays import Longs


def nearest(truss: KDTruss, least: int = 1) -> KDTruss:
    """The maximal truss of least query distance inside this one. `least` is a lower bound on that distance."""
    while truss.query_distance > least:
        d = truss.query_distance
        nearer = truss.without(np.flatnonzero(truss.distance == d), d - 1)
        if not nearer:
            break
        truss = nearer
    return truss


def basic(truss: KDTruss) -> KDTruss:
    """Algorithm 1, which deletes one farthest node a round. It must be given the answer of `nearest`.

    The algorithm always passes through that truss: until then the farthest node is too far to be a member of it.
    From there on only trusses of the same query distance can be the answer, so the rounds between them are taken
    at once.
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
