"""Levels: the communities round a query, small and large, among which `search` and `nested` choose.

A level is a beginning of a sweep. Small levels are compared by their score, in a region that follows triangles
and stops growing as soon as it can. Large ones are compared by their separation, in a region that follows plain
weights.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms import adjacency, balls, steiner
from trusswork._algorithms.region import membership
from trusswork._algorithms.sweep import Sweep, handicap
from trusswork._base.arrays import Floats, Ints
from trusswork._searches.answer import Answer, Found
from trusswork._searches.connectivity import APART, TrussConnectivity
from trusswork._searches.region import GrowingRegion
from trusswork._searches.subgraph import Subgraph
from trusswork._searches.traversal import Traversal, radii

LEAST_SIZE = 3
# A set of up to this many nodes may be a tree: a node at the rim of a community has little else near it.
_FEW = 8
# The region's size after each round for small levels, query nodes apart. A sparse graph needs several to fill it.
_ROUNDS = (24, 64, 160, 400, 400, 400)
# A level is small if that region holds it twice over.
_SMALL = _ROUNDS[-1] // 2
# Large levels are first sought in a region of this size, or in what this many more rounds reach.
_LARGE_REGION, _LARGE_ROUNDS = 2500, 12
# Past this volume a region grows only for a size that was asked for.
_MOST_VOLUME = 1_000_000

# The orders of growth, with their powers of proximity and strength: one follows the walk, one the heaviest edges.
_WALK = "random walk"
_GROWTHS = {_WALK: (0.5, 0.75), "truss expansion": (0.25, 0.25)}

# About what a good community as large as the region scores before its handicap.
_GOOD_SCORE = 2.0
# A small level whose truss accounts for this share of its members' edges is the answer.
_COHESIVE = 0.5
# So is one whose query nodes have this share of their neighbours in common: few nodes of a large level do.
_OVERLAP = 0.15
# In a random graph of mean degree d, a sweep finds a separation of about 1 / sqrt(d). A large level needs more.
_CHANCE = 1.5


class Level(NamedTuple):
    sweep: Sweep
    size: int
    method: str

    @property
    def members(self) -> Ints:
        """As nodes of the region."""
        return self.sweep.order[: self.size]

    @property
    def separation(self) -> float:
        return float(self.sweep.separation[self.size - 1])

    @property
    def score(self) -> float:
        return float(self.sweep.score[self.size - 1])

    @property
    def is_connected(self) -> bool:
        return bool(self.sweep.components[self.size - 1] == 1)


def small_level(region: GrowingRegion) -> Level | None:
    """The set with the highest score, joined if it is not connected. None if no path connects the query."""
    level = _highest_score(region, LEAST_SIZE)
    return level if level.is_connected else _joined(region, level)


def is_cohesive(region: GrowingRegion, small: Level) -> bool:
    """Whether there is no need to look for a large level. A k-truss accounts for k - 1 edges of each member."""
    if region.is_component and len(region) <= max(_SMALL, small.size):
        return True
    if small.size > _SMALL or _SMALL < len(region) <= region.core:  # the region may lie inside one clique
        return False
    if len(region.query) > 1 and _overlap(region) >= _OVERLAP:
        return True
    return bool(small.sweep.trussness[small.size - 1] - 1 >= _COHESIVE * _mean_degree(region, small))


def large_level(region: GrowingRegion, small: Level) -> Level:
    """The best of a small level and the sets round it. The region doubles while that set fills half of it."""
    region.by_trussness = False
    for _ in range(_LARGE_ROUNDS):
        if not region.double(_LARGE_REGION + small.size):
            break
    while True:
        sweep = region.sweep(small.members, _GROWTHS[_WALK])
        level = Level(sweep, _best_size(_merit(sweep), small.size, None), _WALK)
        if region.is_component or 2 * level.size <= len(region) or not _beats_chance(region, level):
            return level
        if region.arrays.degree.sum() > _MOST_VOLUME:
            return level._replace(method=f"{_WALK}, stopped at {len(region):,} nodes")
        region.fill(2 * len(region))


def standing_out(region: GrowingRegion, small: Level, large: Level) -> Level:
    """The large level, unless chance explains it or the score has weighed sets of its size already."""
    return large if large.size > _SMALL and _beats_chance(region, large) else small


def level_between(region: GrowingRegion, least: int, most: int) -> Level | None:
    """The best connected set of such a size, or else the nearest to it. None if no path connects the query."""
    small = most <= _SMALL
    if small:
        level = _highest_score(region, least, most)
    else:
        region.by_trussness = False
        region.fill(len(region.query) + 2 * most)
        sweep = region.sweep(np.arange(len(region.query), dtype=np.int32), _GROWTHS[_WALK])
        level = Level(sweep, _best_size(_merit(sweep), max(least, len(region.query)), most), _WALK)
    if level.is_connected:
        return level
    # Paths that were added to this set could make it too large. So the paths come first, and it grows from them.
    if (paths := _joined(region, level._replace(size=len(region.query)))) is None:
        return None
    values = paths.sweep.score if small else _merit(paths.sweep)
    return paths._replace(size=_best_size(values, max(least, paths.size), most))


def found(region: GrowingRegion, level: Level, score: float) -> Found:
    index, members = region.neighbourhood.index, region.nodes[level.members]
    with index.scratch() as scratch:
        ends, trussness = balls.induced_edges(index.graph, members, 2, scratch)
        shares = membership(index.graph, index.weights, members, scratch.node_mark)
    k = int(trussness.min()) if len(trussness) else 2
    growth, *notes = level.method.split(", ")
    method = ", ".join([growth, *["guided by attributes"] * bool(region.match.any()), *notes])
    return Found(members, members[ends], trussness, k, score=score, membership=shares, method=method)


def apart(region: GrowingRegion) -> Answer:
    traversal = Traversal(region.neighbourhood, region.deadline)
    groups = TrussConnectivity(traversal).apart(region.query).suggestions
    return Answer(reason="No path connects all the query nodes.", suggestions=groups)


def _highest_score(region: GrowingRegion, least: int, most: int | None = None) -> Level:
    """Grow the region in rounds, until a larger one is unlikely to hold a set with a higher score."""
    sources, level = len(region.query), None
    region.grow(sources + _ROUNDS[0])
    for size in _ROUNDS[1:]:
        if region.grow(sources + size) or level is None:
            level = _scored(region, least, most)
        if region.is_component or (len(region) >= 2 * (most or 0) and _is_settled(region, level)):
            break
    if most and len(region) < most and not region.is_component:
        region.fill(2 * most)
        level = _scored(region, least, most)
    assert level is not None
    return level


def _scored(region: GrowingRegion, least: int, most: int | None) -> Level:
    sources = np.arange(len(region.query), dtype=np.int32)
    least = max(least, len(sources))
    sweeps = {method: region.sweep(sources, powers) for method, powers in _GROWTHS.items()}
    levels = [Level(each, _best_size(each.score, least, most), method) for method, each in sweeps.items()]
    best = max(levels, key=lambda level: level.score)
    # Any branch of a tree is well cut off, so its score says nothing. A whole component is the exception.
    if best.size > _FEW and not _has_cycles(best.sweep)[best.size - 1] and best.size < len(region):
        # In a sparse graph the first larger set with cycles may be most of the graph, and that is no better.
        half = region.neighbourhood.rounded_size()[0] // 2
        levels, most = [], min(most or len(region), max(best.size, min(2 * best.size, half)))
        for method, sweep in sweeps.items():
            size = _best_size(np.where(_has_cycles(sweep), sweep.score, -np.inf), least, most)
            levels += [Level(sweep, size, method)] if _has_cycles(sweep)[size - 1] else []
    return max(levels, key=lambda level: level.score, default=best)


def _has_cycles(sweep: Sweep) -> NDArray[np.bool_]:
    """Which sets have at least the edges of a chain of triangles on as many nodes."""
    return 2 * sweep.edges >= 3 * np.arange(len(sweep.edges))


def _is_settled(region: GrowingRegion, best: Level) -> bool:
    count = len(region)
    # The region may lie inside one large clique; or it is so much of the graph that the rest costs little more.
    if 2 * best.size > count or count <= region.core or 3 * count > region.neighbourhood.rounded_size()[0]:
        return False
    return best.score >= _GOOD_SCORE - handicap(best.sweep.trussness[-1], count, len(region.query))


def _overlap(region: GrowingRegion) -> float:
    """The chance that a node in one query node's closed neighbourhood is in that of another, taken at random."""
    graph, query = region.neighbourhood.index.graph, region.query
    near = np.append(query, graph.neighbour[adjacency.slots_of(graph, query)])
    counts = np.unique(near, return_counts=True)[1]
    return int(counts @ (counts - 1)) / (len(near) * (len(query) - 1))


def _merit(sweep: Sweep) -> Floats:
    """What large levels are compared by."""
    return sweep.separation + sweep.agreement


def _beats_chance(region: GrowingRegion, level: Level) -> bool:
    return level.separation * math.sqrt(_mean_degree(region, level)) > _CHANCE


def _mean_degree(region: GrowingRegion, level: Level) -> float:
    return int(region.arrays.degree[level.members].sum()) / level.size


def _best_size(values: Floats, least: int, most: int | None) -> int:
    """The size in this range with the highest value, the smaller in a tie; the nearest, if the range has none."""
    least = min(least, len(values))
    return least + int(values[least - 1 : max(least, most or len(values))].argmax())


def _joined(region: GrowingRegion, level: Level) -> Level | None:
    """A level, each of whose components holds a query node, with short paths between those; or None.

    The paths are sought in the region first, and then in ever larger balls round the query.
    """
    neighbourhood, query, members = region.neighbourhood, region.query, region.nodes[level.members]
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
    first = np.append(level.members, np.flatnonzero(np.isin(region.nodes, added))).astype(np.int32)
    sweep = region.sweep(first, _GROWTHS[level.method])
    return Level(sweep, len(first), f"{level.method}, joined by shortest paths")
