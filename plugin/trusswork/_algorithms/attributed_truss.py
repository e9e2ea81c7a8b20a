"""Attributed truss community: Basic and BULK, Algorithms 1 and 2 of the attributed truss paper.

The input is a maximal (k, d)-truss round the query (see `kd_truss`), and a `Coverage` of the same graph. Nodes
must be numbered in key order, since ties go by number.

With ``count[w]`` the number of members that have query attribute w, the attribute score of a community (Definition
4) is the sum of ``count[w] ** 2`` divided by its size. Deleting a node lowers each of its counts by one, and so
each square by ``2 * count - 1``: the sum of those is its contribution (Definition 7). Each search deletes the
members that add least until no (k, d)-truss is left, and answers with the best truss that it met. In a tie the
first wins, which is the largest. The problem is NP-hard (Theorem 2), and neither search promises the best score.

Unlike the paper's, a search stops once no smaller truss can score higher. A count is at most the size, so a score
is at most the sum of the counts, and that sum only falls.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms import adjacency, truss
from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import kernel, stopped
from trusswork._algorithms.kd_truss import KDTruss
from trusswork._base.arrays import Flags, Floats, Ints, Longs
from trusswork._base.deadline import Deadline


class Coverage(NamedTuple):
    """Which node has which query attribute: entry i says that ``node[i]`` has ``attribute[i]``."""

    first: Longs  # by node, and one more: where its entries begin
    node: Longs
    attribute: Longs
    attribute_count: int

    @classmethod
    def of(cls, attributes: Iterable[Sequence[str]], wanted: Sequence[str]) -> "Coverage":
        """From each node's attributes, and the distinct query attributes."""
        number = {name: i for i, name in enumerate(wanted)}
        rows = [{number[name] for name in names if name in number} for names in attributes]
        first = np.cumsum([0, *map(len, rows)], dtype=np.int64)
        attribute = np.array([i for row in rows for i in row], np.int64)
        return cls(first, np.repeat(np.arange(len(rows)), np.diff(first)), attribute, len(wanted))

    def counts(self, members: NDArray[np.bool_] | None = None) -> Longs:
        """How many of the members, or of all nodes, have each attribute."""
        held = self.attribute if members is None else self.attribute[members[self.node]]
        return np.bincount(held, minlength=self.attribute_count)

    def score(self, members: NDArray[np.bool_]) -> Fraction:
        """Definition 4."""
        counts = self.counts(members)
        return Fraction(int(counts @ counts), int(np.count_nonzero(members)))

    def contributions(self, counts: Longs) -> Longs:
        """Definition 7, for every node: the sum over its attributes of ``2 * count - 1``."""
        running = np.append(0, np.cumsum(2 * counts[self.attribute] - 1))
        return np.diff(running[self.first])


def basic(start: KDTruss, coverage: Coverage, d: int) -> KDTruss:
    """Algorithm 1: a round deletes the member of least contribution."""

    def delete_least(current: KDTruss, counts: Longs) -> KDTruss | None:
        nodes = current.deletable()
        contribution = coverage.contributions(counts)[nodes]
        if contribution.all():
            return current.without(nodes[[contribution.argmin()]], d)
        # Deleting a member with no query attribute changes no count, so it raises the score and changes no
        # contribution. Such rounds can be taken together, until one also removes a member that has an attribute.
        irrelevant = nodes[contribution == 0]
        return current.without_run(
            irrelevant, d, lambda rest: (coverage.counts(rest.members) == counts).all()
        )

    return _greedy(start, coverage, delete_least)


def bulk(start: KDTruss, coverage: Coverage, d: int, epsilon: float) -> KDTruss:
    """Algorithm 2: a round deletes a share of the members, those of least local marginal gain."""

    def delete_share(current: KDTruss, counts: Longs) -> KDTruss | None:
        size, nodes, deadline = int(np.count_nonzero(current.members)), current.deletable(), current.deadline
        graph, support = current.graph, current.support
        left = _scores_without(graph, support, current.k, nodes.copy(), size, coverage, counts, deadline.stop)
        deadline.check()
        share = max(1, int(epsilon / (1 + epsilon) * size))
        return current.without(nodes[np.argsort(-left, kind="stable")[:share]], d)

    return _greedy(start, coverage, delete_share)


def attribute_distances(graph: Adjacency, coverage: Coverage, gamma: float, deadline: Deadline) -> Floats:
    """Definition 11, for every edge: 1, plus `gamma` times how far its trussness falls short of the largest.

    The shortfall is summed over the graph and its projection on each query attribute (Definition 10), which is
    the part of the AT-index that this query needs. An edge outside a projection has trussness 0 there.
    """
    ends, total = graph.ends.reshape(-1, 2), graph.trussness.astype(np.int64)
    for attribute in np.flatnonzero(coverage.counts() > 1):
        holders = coverage.node[coverage.attribute == attribute]
        place = np.full(len(graph.degree), NONE, np.int32)
        place[holders] = np.arange(len(holders))
        inside = np.flatnonzero((place[ends[:, 0]] != NONE) & (place[ends[:, 1]] != NONE))
        projection = adjacency.from_edges(len(holders), place[ends[inside]])
        truss.decompose(projection, deadline.stop)
        deadline.check()
        total[inside] += projection.trussness
    most = int(graph.trussness.max()) * (1 + coverage.attribute_count)
    return 1 + gamma * (most - total).astype(np.float64)


def _greedy(start: KDTruss, coverage: Coverage, step: Callable[[KDTruss, Longs], KDTruss | None]) -> KDTruss:
    best, best_score = start, coverage.score(start.members)
    current: KDTruss | None = start
    while current and len(current.deletable()):
        counts = coverage.counts(current.members)
        if int(counts.sum()) <= best_score:  # the bound on the score of every smaller truss
            break
        current = step(current, counts)
        if current and (score := coverage.score(current.members)) > best_score:
            best, best_score = current, score
    return best


@kernel
def _scores_without(
    graph: Adjacency,
    support: Ints,
    k: int,
    nodes: Longs,
    size: int,
    coverage: Coverage,
    counts: Longs,
    stop: Flags,
) -> Floats:
    """For each of `nodes`, the score of the community without it and its neighbours of degree k - 1.

    A node of a k-truss needs k - 1 neighbours, so those neighbours would be deleted with it. The current score
    minus the returned score is the node's local marginal gain (section 6.3).
    """
    degree = np.zeros(len(graph.degree), np.int32)
    for half in range(len(graph.ends)):
        degree[graph.ends[half]] += support[half >> 1] != NONE
    squares = 0
    for count in counts:
        squares += count * count
    scores, going = np.zeros(len(nodes)), np.empty(len(graph.degree), np.int32)
    left = counts.copy()
    for i, node in enumerate(nodes):
        if stopped(stop):
            break
        going[0], gone = node, 1
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
            if support[graph.half[slot] >> 1] != NONE and degree[graph.neighbour[slot]] == k - 1:
                going[gone] = graph.neighbour[slot]
                gone += 1
        lost = 0
        for other in going[:gone]:
            for entry in range(coverage.first[other], coverage.first[other + 1]):
                lost += 2 * left[coverage.attribute[entry]] - 1
                left[coverage.attribute[entry]] -= 1
        for other in going[:gone]:
            for entry in range(coverage.first[other], coverage.first[other + 1]):
                left[coverage.attribute[entry]] += 1
        if gone < size:
            scores[i] = (squares - lost) / (size - gone)
    return scores
