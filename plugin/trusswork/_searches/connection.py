"""The largest k at which the query nodes are connected: in a k-truss, or in a k-core.

An edge's strength is its trussness, or the smaller core number of its ends. Either way the answer is the weakest
edge of the strongest connection. A region grows round each query node over edges of strength k, the smaller regions
first, and regions that meet are merged. One that can grow no more is a whole component without the rest of the
query, so k falls to the strongest edge that leaves it. A query in the giant component thus seldom walks all of it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from trusswork._algorithms import adjacency, union_find
from trusswork._base.arrays import Ints, Longs
from trusswork._searches.answer import Answer
from trusswork._searches.explorer import Explorer, radii

APART = 0  # the k of nodes that no path connects
MAX_SUGGESTIONS = 10


@dataclass(frozen=True)
class Connection(ABC):
    explorer: Explorer
    least_k: ClassVar[int]  # every edge is this strong

    def largest_k(self, query: Ints, at_most: int | None = None) -> int:
        """The largest k, or `at_most` if that is smaller; APART if the query is not connected or has no edge."""
        k = int(self.tops(query).min())
        return self._connect(query, k if at_most is None else min(k, at_most))[0] if k else APART

    def apart(self, query: Ints, **options: Any) -> Answer:
        """The answer to a query whose largest k is APART. It suggests the query nodes of each component."""
        keys, tops = self.explorer.around.index.keys, self.tops(query)
        groups: list[Ints] = []
        rest = query[tops > 0]
        while len(rest) and len(groups) < MAX_SUGGESTIONS:
            inside = np.isin(rest, self._connect(rest, self.least_k)[1])
            groups.append(rest[inside])
            rest = rest[~inside]
        suggestions = [{"nodes": keys.of(group), **options} for group in groups]
        return Answer(reason=self.why_apart(query), suggestions=suggestions)

    def why_apart(self, query: Ints) -> str:
        tops = self.tops(query)
        if tops.min() > 0:
            return "The query nodes are in different components: no path connects them all."
        key = self.explorer.around.index.keys[query[tops.argmin()]]
        return f"Node {key!r} has no edge, so it is in no community."

    @abstractmethod
    def tops(self, nodes: Ints) -> Ints:
        """The strength of each node's strongest edge; 0 for a node with none."""

    @abstractmethod
    def _ball(self, region: Ints, radius: int, k: int) -> Ints: ...

    @abstractmethod
    def _strength(self, slots: Longs) -> Ints:
        """Of edges that leave a region which cannot grow."""

    def _connect(self, query: Ints, k: int) -> tuple[int, Ints]:
        """The largest k up to this one, and a region: one that holds the query, or else a whole component."""
        around = self.explorer.around
        regions, growth, reached = list(query.reshape(-1, 1)), radii(), 0
        while len(regions) > 1:
            smallest = min(map(len, regions))
            turn = [i for i, region in enumerate(regions) if len(region) <= 2 * smallest]
            around.pull(np.concatenate([regions[i] for i in turn]))
            hops = next(growth) - reached
            reached += hops
            for i in turn:
                grown = self._ball(regions[i], hops, k)
                if len(grown) == len(regions[i]):
                    graph = around.index.graph
                    slots = adjacency.slots_of(graph, grown)
                    leaving = slots[~np.isin(graph.neighbour[slots], grown)]
                    if len(leaving) == 0:
                        return APART, grown
                    k, growth, reached = int(self._strength(leaving).max()), radii(), 0
                    break
                regions[i] = grown
            regions = _merged(regions)
        return k, regions[0]


class TrussConnection(Connection):
    least_k = 2

    @staticmethod
    def why_weak(k: int, largest: int) -> str:
        return f"No connected {k}-truss holds the query nodes: the largest k that does is {largest}."

    def tops(self, nodes: Ints) -> Ints:
        return adjacency.node_trussness(self.explorer.around.index.graph, nodes)

    def _ball(self, region: Ints, radius: int, k: int) -> Ints:
        return self.explorer.ball(region, radius, k)[0]

    def _strength(self, slots: Longs) -> Ints:
        graph = self.explorer.around.index.graph
        return graph.trussness.take(graph.half[slots] >> 1)


class CoreConnection(Connection):
    least_k = 1

    def tops(self, nodes: Ints) -> Ints:
        return self.explorer.around.index.graph.core[nodes]

    def _ball(self, region: Ints, radius: int, k: int) -> Ints:
        return self.explorer.ball(region, radius, core=k)[0]

    def _strength(self, slots: Longs) -> Ints:
        graph = self.explorer.around.index.graph
        return graph.core[graph.neighbour[slots]]


def _merged(regions: list[Ints]) -> list[Ints]:
    """One region for each set of regions that share nodes, in the place of the first of them."""
    nodes = np.concatenate(regions)
    order = np.argsort(nodes)
    owner = np.repeat(np.arange(len(regions)), list(map(len, regions)))[order]
    shared = np.flatnonzero(np.diff(nodes[order]) == 0)
    leader = np.arange(len(regions), dtype=np.int32)
    for pair in np.unique(owner[shared] * len(regions) + owner[shared + 1]).tolist():
        union_find.union(leader, *divmod(pair, len(regions)))
    sets: dict[int, list[Ints]] = {}
    for i, region in enumerate(regions):
        sets.setdefault(union_find.find(leader, i), []).append(region)
    return [parts[0] if len(parts) == 1 else np.unique(np.concatenate(parts)) for parts in sets.values()]
