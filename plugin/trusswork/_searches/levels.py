"""Levels: the communities round a query, small and large, among which `search` and `nested` choose.

A level is a prefix of a sweep. The region about doubles in each round, and is swept again. The answer is the
level with the highest `score` in the first sweep that leaves no reason to look further.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trusswork._algorithms import adjacency, balls, steiner
from trusswork._algorithms.region import membership
from trusswork._algorithms.sweep import Sweep
from trusswork._base.arrays import Ints
from trusswork._searches.answer import Answer, Found
from trusswork._searches.connectivity import APART, TrussConnectivity
from trusswork._searches.region import GrowingRegion
from trusswork._searches.score import CHANCE, CONSTANTS, WELL_SEPARATED, Scores
from trusswork._searches.subgraph import Subgraph
from trusswork._searches.traversal import Traversal, radii

JOINED = "joined by shortest paths"

_LEAST_SIZE = 3
# The size at which a region is first swept, the size at which it is full, and the most rounds until it is full.
_FIRST_REGION, _FULL_REGION, _ROUNDS = 40, 2500, 15
# Past this volume a region grows only for a size that was asked for.
_MOST_VOLUME = 1_000_000
# The search does not look for a larger level round one that has this cohesion, and is well separated.
_COHESIVE = 2 / 3
# A level with this share of the answer's score is close to it.
_CLOSE = 0.8


class Round(NamedTuple):
    sweep: Sweep
    is_full: bool
    is_component: bool


class Level(NamedTuple):
    sweep: Sweep
    scores: Scores
    size: int
    notes: tuple[str, ...] = ()  # for `method`

    @property
    def members(self) -> Ints:
        """As nodes of the region."""
        return self.sweep.order[: self.size]

    @property
    def separation(self) -> float:
        return float(self.sweep.separation[self.size - 1])

    @property
    def score(self) -> float:
        return float(self.scores.score[self.size - 1])

    @property
    def is_connected(self) -> bool:
        return bool(self.sweep.components[self.size - 1] == 1)

    def noting(self, note: str) -> "Level":
        return self._replace(notes=(*self.notes, note))


def about(size: int) -> tuple[int, int]:
    """The least and the most nodes that the option `size` allows."""
    return (size + 1) // 2, 2 * size


class Levels:
    """The sweeps of a growing region. They are kept, so every choice among them is what a new search would make."""

    def __init__(self, region: GrowingRegion) -> None:
        self.region = region
        self.least = max(_LEAST_SIZE, len(region.query))
        self.constants = CONSTANTS  # the benchmark tries others
        self._population = _population(region) if len(region.query) > 1 else math.inf
        self._rounds: list[Round] = []
        self._growth = _growth(region)

    def best(self) -> Level:
        """The level with the highest score. It may not be connected."""
        for sweep, is_full, is_component in self._each_round():
            level, count = self._best_of(sweep, self.least, None), len(sweep.order)
            # A level that fills over half of the region may be only the beginning of a larger one.
            has_room = 2 * level.size <= count
            if is_component or (has_room and (is_full or _is_settled(level))):
                break
            if is_full and sweep.over_chance[level.size - 1] <= CHANCE:
                break
            if is_full and self.region.arrays.degree[:count].sum() > _MOST_VOLUME:
                return level.noting(f"stopped at {count:,} nodes")
        return level

    def best_between(self, least: int, most: int) -> Level:
        """Like `best`, among these sizes, in the first region that has room for them.

        A region that is not yet full must leave more room, since its walk has had few rounds to correct its course.
        """
        sweep = next(
            sweep
            for sweep, is_full, is_component in self._each_round()
            if is_component or len(sweep.order) >= (2 if is_full else 4) * most
        )
        return self._best_of(sweep, max(least, len(self.region.query)), most)

    def connected(self, sizes: tuple[int, int] | None = None) -> Level | None:
        """The `best` level, with short paths added if it is in pieces. None if no path connects the query."""
        level = self.best_between(*sizes) if sizes else self.best()
        if level.is_connected:
            return level
        # Paths that were added to a set could make it too large for `sizes`. So with `sizes`, the set grows from
        # the paths.
        joined = _joined(self.region, level.members[: len(self.region.query) if sizes else None])
        if joined is None:
            return None
        least, most = sizes or (0, None)
        level = self._best_of(self.region.sweep(joined), max(least, len(joined)), most)
        return level.noting(JOINED)

    def runner_up(self, chosen: Level) -> tuple[int, Level] | None:
        """A level of another scale that scores nearly as well as `chosen`, as a `size` option and its level."""
        lowest, count = _CLOSE * chosen.score, len(self.region)
        # Trying a larger `size` than this would make the region grow past full.
        largest = count + 1 if self.region.is_component else max(count, _FULL_REGION) // 4
        for peak in chosen.scores.peaks(self.least, lowest):
            # The range of the size must leave `chosen` out.
            if peak > chosen.size:
                size = max(min(peak, largest), 2 * chosen.size + 1)
            else:
                size = min(peak, (chosen.size - 1) // 2)
            if _is_other_scale(peak, chosen.size) and size <= largest:
                other = self.best_between(*about(size))
                if other.is_connected and other.score > lowest and _is_other_scale(other.size, chosen.size):
                    return size, other
        return None

    def round_about(self, chosen: Level) -> Level:
        """The same level in a sweep of a full region, which goes on to larger ones."""
        next(each for each in self._each_round() if each.is_full or each.is_component)
        sweep = self.region.sweep(chosen.members)
        return chosen._replace(sweep=sweep, scores=Scores.of(sweep, self._population, self.constants))

    def _each_round(self) -> Iterator[Round]:
        for number in itertools.count():
            if number == len(self._rounds):
                self._rounds.append(next(self._growth))
            yield self._rounds[number]

    def _best_of(self, sweep: Sweep, least: int, most: int | None) -> Level:
        scores = Scores.of(sweep, self._population, self.constants)
        return Level(sweep, scores, scores.best(least, most))


def found(region: GrowingRegion, level: Level, score: float) -> Found:
    index, members = region.neighbourhood.index, region.nodes[level.members]
    with index.scratch() as scratch:
        ends, trussness = balls.induced_edges(index.graph, members, 2, scratch)
        shares = membership(index.graph, index.weights, members, scratch.node_mark)
    k = int(trussness.min()) if len(trussness) else 2
    method = ", ".join(["random walk", *["guided by attributes"] * bool(region.match.any()), *level.notes])
    return Found(members, members[ends], trussness, k, score=score, membership=shares, method=method)


def apart(region: GrowingRegion) -> Answer:
    traversal = Traversal(region.neighbourhood, region.deadline)
    groups = TrussConnectivity(traversal).apart(region.query).suggestions
    return Answer(reason="No path connects all the query nodes.", suggestions=groups)


def _growth(region: GrowingRegion) -> Iterator[Round]:
    """Grow the region without end, and sweep it after each round."""
    query = np.arange(len(region.query), dtype=np.int32)
    full = len(query) + _FULL_REGION
    for _ in range(_ROUNDS):
        if not region.double(full) or region.is_component or len(region) == full:
            break
        if len(region) >= len(query) + _FIRST_REGION:
            yield Round(region.sweep(query), is_full=False, is_component=False)
    while True:
        yield Round(region.sweep(query), is_full=True, is_component=region.is_component)
        region.fill(2 * len(region))


def _is_other_scale(size: int, other: int) -> bool:
    return max(size, other) >= 2 * min(size, other)


def _is_settled(level: Level) -> bool:
    """Whether a level is so well separated and so cohesive that the search need not look further.

    No separation is above 1, so no level can be far better separated than such a level. And where most edges are in
    cliques, a much larger level has little chance of a higher score.
    """
    return level.separation >= WELL_SEPARATED and bool(level.sweep.cohesion[level.size - 1] >= _COHESIVE)


def _population(region: GrowingRegion) -> float:
    """How many nodes the query nodes' closed neighbourhoods seem to be drawn from, by capture and recapture:
    two samples of a and b from n nodes have about a * b / n in common.
    """
    graph, query = region.neighbourhood.index.graph, region.query
    near = np.append(query, graph.neighbour[adjacency.slots_of(graph, query)])
    counts, samples = np.unique(near, return_counts=True)[1], graph.degree[query].astype(np.int64) + 1
    common = int(counts @ (counts - 1))
    return (len(near) ** 2 - int(samples @ samples)) / common if common else math.inf


def _joined(region: GrowingRegion, some: Ints) -> Ints | None:
    """`some` nodes of the region, followed by the nodes of short paths that connect their components.

    Each component of `some` must hold a query node. The paths are sought in the region first, and then in ever
    larger balls round the query. Returns None if no paths connect the query.
    """
    neighbourhood, query, members = region.neighbourhood, region.query, region.nodes[some]
    traversal = Traversal(neighbourhood, region.deadline)
    for radius in radii(0):
        if radius == 1 and TrussConnectivity(traversal).largest_k(query, at_most=2) == APART:
            return None
        nodes = np.union1d(region.nodes, traversal.ball(query, radius)[0]) if radius else region.nodes
        subgraph = Subgraph.induced(neighbourhood, nodes, query)
        is_new = ~np.isin(subgraph.nodes, members)
        new_ends = is_new[subgraph.ends].sum(axis=1, dtype=np.float64)
        paths = steiner.steiner_paths(subgraph.graph, subgraph.query, new_ends, region.deadline)
        if len(paths) == len(query) - 1:
            break
    on_paths = np.unique(np.concatenate([path.nodes for path in paths]))
    added = subgraph.nodes[on_paths[is_new[on_paths]]]
    region.add(added[~np.isin(added, region.nodes)])
    return np.append(some, np.flatnonzero(np.isin(region.nodes, added))).astype(np.int32)
