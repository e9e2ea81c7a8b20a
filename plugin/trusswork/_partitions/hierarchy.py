"""The levels below a partition.

Each community of more than `leaf_size` members is partitioned as a graph of its own.

Where the members had paths before, a community starts from the old communities that it holds. It keeps that split
unless a fresh one is clearly better, and a community in which nothing has changed is not looked at.
"""

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms import leiden
from trusswork._algorithms.network import Network, weight_inside
from trusswork._base.arrays import Floats, Indices, Longs
from trusswork._base.deadline import Deadline
from trusswork._partitions.fresh import LEAST_GAIN, Settings, optimise, starting_point
from trusswork._partitions.guarantee import LEAST_GAINS
from trusswork._partitions.ids import NO_ID, Paths, widened
from trusswork._partitions.networks import side_by_side

# An old split is kept while its gain is within this share of a fresh split's. One node is a large part of a small
# community. So with the tolerance of level 0, nearly every change would reshuffle the node's neighbours.
SPLIT_TOLERANCE = 0.1

Mask = NDArray[np.bool_]


class Past:
    """The old paths of a network's nodes, and whether the edges of each may have changed since."""

    def __init__(self, paths: Paths, changed: Mask, tolerance: float = SPLIT_TOLERANCE) -> None:
        _, numbers, self._sizes = np.unique(paths, return_inverse=True, return_counts=True)
        self._paths = widened(np.where(paths == NO_ID, NO_ID, numbers), paths.shape[1] + 1)
        self._changed = changed
        self.tolerance = tolerance

    def seeds(self, nodes: Longs, community: Longs) -> tuple[Longs, Mask]:
        """For all members of some communities: the old community to start in, and whether the new one is unchanged.

        The predecessor of a community is the old one, of any level, that is most like it. A member starts in its
        largest old community that now lies mostly in its new community. The predecessor and its ancestors are
        excluded from that choice.
        """
        old, size = self._paths[nodes], np.bincount(community)[community, None]
        _, pair, counts = np.unique(
            community[:, None] * (len(self._sizes) + 1) + old, return_inverse=True, return_counts=True
        )
        shared, old_size = np.where(old == NO_ID, 0, counts[pair]), self._sizes[old]
        likeness = shared / np.maximum(size + old_size - shared, 1)

        by_likeness = np.argsort(likeness.max(axis=1), kind="stable")
        witness = np.zeros(community.max() + 1, np.int64)
        witness[community[by_likeness]] = by_likeness  # the last one stays
        witness = witness[community]
        level = likeness.argmax(axis=1)[witness]
        predecessor = old[witness, level]
        is_predecessor = (old == predecessor[:, None]) & (old != NO_ID)
        unchanged = (likeness[witness, level] == 1) & ~_any(self._changed[nodes], community)

        above = np.logical_or.accumulate(is_predecessor[:, ::-1], axis=1)[:, ::-1]
        candidate = (2 * shared > old_size) & ~above
        seeds = np.where(candidate.any(axis=1), old[np.arange(len(old)), candidate.argmax(axis=1)], NO_ID)
        inherited = is_predecessor.any(axis=1)
        was_whole = inherited & ~_any(inherited & (old[np.arange(len(old)), level + 1] != NO_ID), community)
        return np.where(was_whole, predecessor, seeds), unchanged


def nest(
    network: Network, top: Indices, settings: Settings, past: Past | None, deadline: Deadline | None
) -> Paths:
    """For each node, its communities from `top` down, as numbers that count from 0 across all levels.

    The communities of `top`, which has the network's free nodes, are connected and numbered from 0.
    """
    assert settings.leaf_size is not None
    levels = [top.astype(np.int64)]
    nodes, community = np.arange(len(top)), levels[0]
    while (large := np.bincount(community)[community] > settings.leaf_size).any():
        nodes, community = nodes[large], community[large]
        child, again = np.full(len(nodes), NO_ID), np.ones(len(nodes), np.bool_)
        if past:
            child, unchanged = past.seeds(nodes, community)
            again = ~unchanged
        if again.any():
            graphs = side_by_side(network, nodes[again], levels[-1])
            found = optimise(graphs, np.arange(again.sum(), dtype=np.uint32), settings.objective(1), deadline)
            if past:
                found = _revised(graphs, community[again], child[again], found, settings, past.tolerance)
            child[again] = found + child.max() + 1

        placed = child != NO_ID
        split = placed.copy()
        split[placed] = np.bincount(child[placed])[child[placed]] < np.bincount(community)[community[placed]]
        if not split.any():
            break
        nodes, community = nodes[split], _from_zero(child[split])
        levels.append(np.full(len(top), NO_ID))
        levels[-1][nodes] = community + levels[-2].max() + 1
    return np.column_stack(levels)


def _revised(
    graphs: Network, graph: Longs, seeds: Longs, fresh: Indices, settings: Settings, tolerance: float
) -> Indices:
    """Split each graph nearly as well as `fresh` does, with few moves from its seeds."""
    split = leiden.components(graphs, starting_point(seeds, len(seeds)))
    newcomers = np.flatnonzero(seeds == NO_ID).astype(np.uint32)
    leiden.move_nodes(graphs, split, settings.objective(1), newcomers, np.zeros(1, np.uint8))
    split = leiden.components(graphs, split)

    best = _gains(graphs, graph, fresh, settings.resolution)
    wanted = best - tolerance * np.abs(best) - LEAST_GAIN
    seeded = np.bincount(graph, seeds != NO_ID) > 0
    for least_gain in (*LEAST_GAINS, None):
        poor = ((_gains(graphs, graph, split, settings.resolution) < wanted) | ~seeded)[graph]
        if not poor.any():
            break
        better = fresh
        if least_gain is not None:
            better = optimise(graphs, split, settings.objective(1, least_gain), None)
        split = _from_zero(np.where(poor, better.astype(np.int64) + len(split), split)).astype(np.uint32)
    return split


def _gains(graphs: Network, graph: Longs, split: Indices, resolution: float) -> Floats:
    """For each graph, the modularity of its split less that of staying whole."""
    chance = graphs.volume * np.bincount(split, graphs.volume)[split]
    inside = np.bincount(graph, weight_inside(graphs, split) - resolution * chance)
    return np.asarray(inside - (1 - resolution), np.float64)


def _any(mask: Mask, community: Longs) -> Mask:
    """For each member, whether `mask` is true for any member of its community."""
    found: Mask = (np.bincount(community, mask) > 0)[community]
    return found


def _from_zero(labels: Longs) -> Longs:
    """The same partition with no gap in its labels."""
    dense: Longs = (np.cumsum(np.bincount(labels) > 0) - 1)[labels]
    return dense
