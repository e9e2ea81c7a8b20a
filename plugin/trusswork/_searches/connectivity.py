"""The largest k at which the query nodes are connected: in a k-truss, or in a k-core.

An edge's k is its trussness, or the smaller core number of its ends. Either way the answer is the least k on the
best paths between the query nodes. A ball grows round each query node over edges of that k or more, the smaller
balls first, and balls that meet are merged. A ball that cannot grow is a whole component at this k, and lacks part
of the query. So k falls to the largest k among the edges that leave the ball. A query in the giant component thus
seldom walks all of it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from trusswork._algorithms import adjacency, union_find
from trusswork._base.arrays import Ints, Longs
from trusswork._searches.answer import Answer
from trusswork._searches.traversal import Traversal, radii

APART = 0  # the k of nodes that no path connects
MAX_SUGGESTIONS = 10


@dataclass(frozen=True)
class Connectivity(ABC):
    traversal: Traversal
    least_k: ClassVar[int]  # every edge has this k or more

    def largest_k(self, query: Ints, at_most: int | None = None) -> int:
        """The largest k, or `at_most` if that is smaller; APART if the query is not connected or has no edge."""
        k = int(self.node_k(query).min())
        return self._connect(query, k if at_most is None else min(k, at_most))[0] if k else APART

    def apart(self, query: Ints, **options: Any) -> Answer:
        """The answer to a query whose largest k is APART. It suggests the query nodes of each component."""
        keys, node_k = self.traversal.neighbourhood.index.keys, self.node_k(query)
        groups: list[Ints] = []
        rest = query[node_k > 0]
        while len(rest) and len(groups) < MAX_SUGGESTIONS:
            inside = np.isin(rest, self._connect(rest, self.least_k)[1])
            groups.append(rest[inside])
            rest = rest[~inside]
        suggestions = [{"nodes": keys.of(group), **options} for group in groups]
        return Answer(reason=self.why_apart(query), suggestions=suggestions)

    def why_apart(self, query: Ints) -> str:
        node_k = self.node_k(query)
        if node_k.min() > 0:
            return "The query nodes are in different components: no path connects them all."
        key = self.traversal.neighbourhood.index.keys[query[node_k.argmin()]]
        return f"Node {key!r} has no edge, so it is in no community."

    @abstractmethod
    def node_k(self, nodes: Ints) -> Ints:
        """The largest k among each node's edges; 0 for a node with none."""

    @abstractmethod
    def _ball(self, ball: Ints, radius: int, k: int) -> Ints: ...

    @abstractmethod
    def _edge_k(self, slots: Longs) -> Ints:
        """The k of edges that leave a ball which cannot grow."""

    def _connect(self, query: Ints, k: int) -> tuple[int, Ints]:
        """The largest k up to this one, and a ball: one that holds the query, or else a whole component."""
        neighbourhood = self.traversal.neighbourhood
        balls, growth, reached = list(query.reshape(-1, 1)), radii(), 0
        while len(balls) > 1:
            smallest = min(map(len, balls))
            turn = [i for i, ball in enumerate(balls) if len(ball) <= 2 * smallest]
            neighbourhood.pull(np.concatenate([balls[i] for i in turn]))
            hops = next(growth) - reached
            reached += hops
            for i in turn:
                grown = self._ball(balls[i], hops, k)
                if len(grown) == len(balls[i]):
                    graph = neighbourhood.index.graph
                    slots = adjacency.slots_of(graph, grown)
                    leaving = slots[~np.isin(graph.neighbour[slots], grown)]
                    if len(leaving) == 0:
                        return APART, grown
                    k, growth, reached = int(self._edge_k(leaving).max()), radii(), 0
                    break
                balls[i] = grown
            balls = _merged(balls)
        return k, balls[0]


class TrussConnectivity(Connectivity):
    least_k = 2

    @staticmethod
    def why_weak(k: int, largest: int) -> str:
        return f"No connected {k}-truss holds the query nodes: the largest k that does is {largest}."

    def node_k(self, nodes: Ints) -> Ints:
        return adjacency.node_trussness(self.traversal.neighbourhood.index.graph, nodes)

    def _ball(self, ball: Ints, radius: int, k: int) -> Ints:
        return self.traversal.ball(ball, radius, k)[0]

    def _edge_k(self, slots: Longs) -> Ints:
        graph = self.traversal.neighbourhood.index.graph
        return graph.trussness.take(graph.half[slots] >> 1)


class CoreConnectivity(Connectivity):
    least_k = 1

    def node_k(self, nodes: Ints) -> Ints:
        return self.traversal.neighbourhood.index.graph.core[nodes]

    def _ball(self, ball: Ints, radius: int, k: int) -> Ints:
        return self.traversal.ball(ball, radius, core=k)[0]

    def _edge_k(self, slots: Longs) -> Ints:
        graph = self.traversal.neighbourhood.index.graph
        return graph.core[graph.neighbour[slots]]


def _merged(balls: list[Ints]) -> list[Ints]:
    """One ball for each set of balls that share nodes, in the place of the first of them."""
    nodes = np.concatenate(balls)
    order = np.argsort(nodes)
    owner = np.repeat(np.arange(len(balls)), list(map(len, balls)))[order]
    shared = np.flatnonzero(np.diff(nodes[order]) == 0)
    leader = np.arange(len(balls), dtype=np.int32)
    for pair in np.unique(owner[shared] * len(balls) + owner[shared + 1]).tolist():
        union_find.union(leader, *divmod(pair, len(balls)))
    sets: dict[int, list[Ints]] = {}
    for i, ball in enumerate(balls):
        sets.setdefault(union_find.find(leader, i), []).append(ball)
    return [parts[0] if len(parts) == 1 else np.unique(np.concatenate(parts)) for parts in sets.values()]
