"""The region that `search` and `nested` look at, and how it grows: two pulls a round, whatever its size."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from trusswork._algorithms import sweep
from trusswork._algorithms.region import best_within_budget, cut_out
from trusswork._algorithms.sweep import Sweep
from trusswork._base.arrays import Floats, Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.traversal import Traversal, radii

# Of the frontier, only this many nodes for each place in the region have their degree and attributes read.
_SHORTLIST = 16
# A round may read this many edges for each place in the region, so it skips hubs. A dense core is allowed more.
_EDGES_PER_NODE = 100
# The preference for a node with none of the query attributes; for one with all of them it is 1.
_LEAST_PREFERENCE = 0.25
_TINY = 1e-200  # dividing by a smaller merit could overflow
_ROUNDING = 1 + 1e-9  # more than the error of a quotient


class GrowingRegion:
    """`nodes` begins with the query, and its order depends on keys alone. All of them are pulled."""

    def __init__(
        self, neighbourhood: Neighbourhood, query: Ints, deadline: Deadline, attributes: Iterable[str]
    ) -> None:
        self.neighbourhood = neighbourhood
        self.query = query
        self.deadline = deadline
        self._wanted = frozenset(attributes)
        self._core: int = max(neighbourhood.index.graph.core[query].tolist())
        self._cut_out(query)

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def is_component(self) -> bool:
        """Whether no edge leaves the region."""
        return len(self._frontier) == 0

    def grow(self, size: int) -> bool:
        """One round: take in the frontier nodes that the walk favours, up to `size` in all. False if none fits."""
        if self.is_component or size <= len(self):
            return False
        neighbourhood, frontier, merit = self.neighbourhood, self._frontier, self._residual
        rank = neighbourhood.index.keys.ranks(frontier)
        if len(frontier) > _SHORTLIST * size:
            listed = best_within_budget(merit, rank, np.zeros_like(rank), _SHORTLIST * size, 0)
            frontier, merit, rank = frontier[listed], merit[listed], rank[listed]
        neighbourhood.pull_candidates(frontier)
        degree = neighbourhood.degrees(frontier)
        if self._wanted:
            merit = merit * _preference(self._match(frontier))
        # The budget also depends on the region's current size, so unfilled places do not add to it without limit.
        budget = max(_EDGES_PER_NODE, 2 * self._core) * min(size, 16 + 4 * len(self))
        chosen = best_within_budget(merit / degree, rank, degree, size - len(self), budget)
        last = chosen[-1] if len(chosen) == size - len(self) else None
        neighbourhood.passed_over(frontier, partial(self._least_degrees, merit, degree, last))
        if len(chosen) == 0 and len(self) == len(self.query):
            # Every candidate is a hub that exceeds the budget, so take the best one anyway.
            chosen = best_within_budget(merit / degree, rank, np.zeros_like(rank), 1, 0)
        if len(chosen):
            self.add(frontier[chosen])
        return len(chosen) > 0

    def double(self, most: int) -> bool:
        """One round that about doubles the region, so that the walk can correct its course before the next."""
        return self.grow(min(most, 2 * len(self) + 16))

    def fill(self, size: int) -> None:
        """Grow to `size` nodes, or to the whole component, in a number of rounds that is logarithmic in `size`."""
        while len(self) < size and not self.is_component:
            before = len(self)
            self.double(size)
            if len(self) < (least := min(size, before + 1 + before // 4)):
                self._widen(least)

    def add(self, nodes: Ints) -> None:
        """Take in these nodes, which are not in the region."""
        self.neighbourhood.pull(nodes)
        self._cut_out(np.concatenate((self.nodes, nodes)))

    def sweep(self, first: Ints) -> Sweep:
        """Order the region, beginning with these of its nodes, and measure each prefix. See `growth_order`."""
        region = self.arrays
        order = sweep.growth_order(region, first, self.preference, self.deadline.stop)
        self.deadline.check()
        return sweep.sweep(region, order, self.match, self.neighbourhood.rounded_size()[1])

    def _least_degrees(self, merit: Floats, degree: Ints, last: int | None) -> Floats:
        """For each candidate that was left out, a degree from which on it would still be left out.

        That holds at any higher degree, and at any degree that still ranks it behind the `last` node chosen.
        """
        if self._wanted:  # its attributes count too
            return np.full(len(degree), np.inf)
        if last is None or merit[last] < _TINY:
            return degree.astype(np.float64)
        behind: Floats = merit * (degree[last] / merit[last] * _ROUNDING)
        return np.minimum(degree, behind)

    def _widen(self, size: int) -> None:
        """Take in the nearest nodes, hubs too. In a long thin graph, a round for each hop is too slow."""
        traversal = Traversal(self.neighbourhood, self.deadline)
        for radius in radii():
            nodes, distance = traversal.ball(self.nodes, radius)
            if len(nodes) >= size or distance[-1] < radius:
                break
        nearest_first = np.lexsort((self.neighbourhood.index.keys.ranks(nodes), distance))
        self.add(nodes[nearest_first[len(self) : size]])

    def _cut_out(self, nodes: Ints) -> None:
        self.nodes = nodes
        self.match = self._match(nodes) if self._wanted else np.zeros(len(nodes))
        self.preference = _preference(self.match) if self._wanted and self.match.any() else self.match + 1
        index, sources, stop = self.neighbourhood.index, len(self.query), self.deadline.stop
        with index.scratch() as scratch:
            self.arrays, self._frontier, self._residual = cut_out(
                index.graph,
                index.weights,
                nodes,
                sources,
                self.preference,
                scratch.node_mark,
                stop,
            )
        self.deadline.check()

    def _match(self, nodes: Ints) -> Floats:
        """The share of the query attributes that each node has."""
        held, shared = self.neighbourhood.index.attributes, self._wanted.intersection
        return np.array([len(shared(held.get(node, ()))) / len(self._wanted) for node in nodes.tolist()])


def _preference(match: Floats) -> Floats:
    return _LEAST_PREFERENCE + (1 - _LEAST_PREFERENCE) * match
