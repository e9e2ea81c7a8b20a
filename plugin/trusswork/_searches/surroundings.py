"""The region that `search` looks at, and how it grows: two pulls a round, whatever its size."""

from collections.abc import Iterable

import numpy as np

from trusswork._algorithms.region import foremost, survey
from trusswork._base.arrays import Floats, Ints
from trusswork._index.neighbourhood import Detail, Neighbourhood

# Of the nodes next to the region, only this many for each place in it have their degree and attributes read.
_SHORTLIST = 16
# The edges that a round may read for each place in the region, so that it passes hubs by. More in a dense core.
_EDGES_PER_NODE = 100
# The appeal of a node with none of the query attributes; one with all of them has 1.
_LEAST_APPEAL = 0.25


class Surroundings:
    """`nodes` begins with the query, and its order depends on keys alone. All of them are pulled."""

    def __init__(self, around: Neighbourhood, query: Ints, attributes: Iterable[str]) -> None:
        self.around = around
        self._query = query
        self._wanted = frozenset(attributes)
        self.core: int = max(around.index.graph.core[query].tolist())  # the query's largest core number
        self._survey(query)

    @property
    def is_component(self) -> bool:
        """Whether no edge leaves the region."""
        return len(self._frontier) == 0

    def grow(self, size: int) -> bool:
        """Take in the neighbours that the walk favours, up to `size` beside the query. False if none fits."""
        if self.is_component:
            return False
        around, frontier, merit = self.around, self._frontier, self._spill
        size += len(self._query)
        rank = around.index.keys.ranks(frontier)
        if len(frontier) > _SHORTLIST * size:
            listed = foremost(merit, rank, np.zeros_like(rank), _SHORTLIST * size, 0)
            frontier, merit, rank = frontier[listed], merit[listed], rank[listed]
        around.pull(frontier, Detail.HEAD)
        degree = around.degrees(frontier)
        if self._wanted:
            merit = merit * _appeal(self._match(frontier))
        # A region that has stayed small does not get the edges of the places that it has not filled.
        budget = max(_EDGES_PER_NODE, 2 * self.core) * min(size, 16 + 4 * len(self.nodes))
        chosen = foremost(merit / degree, rank, degree, size - len(self.nodes), budget)
        if len(chosen) == 0 and len(self.nodes) == len(self._query):
            # The query knows nothing but hubs. It gets one of them.
            chosen = foremost(merit / degree, rank, np.zeros_like(rank), 1, 0)
        if len(chosen):
            around.pull(frontier[chosen])
            self._survey(np.concatenate((self.nodes, frontier[chosen])))
        return len(chosen) > 0

    def _survey(self, nodes: Ints) -> None:
        self.nodes = nodes
        self.match = self._match(nodes) if self._wanted else np.zeros(len(nodes))
        self.appeal = _appeal(self.match) if self._wanted and self.match.any() else self.match + 1
        index = self.around.index
        with index.scratch() as scratch:
            self.region, self._frontier, self._spill = survey(
                index.graph, nodes, len(self._query), self.appeal, scratch.node_mark
            )

    def _match(self, nodes: Ints) -> Floats:
        """The share of the query attributes that each node has."""
        held, shared = self.around.index.attributes, self._wanted.intersection
        return np.array([len(shared(held.get(node, ()))) / len(self._wanted) for node in nodes.tolist()])


def _appeal(match: Floats) -> Floats:
    return _LEAST_APPEAL + (1 - _LEAST_APPEAL) * match
