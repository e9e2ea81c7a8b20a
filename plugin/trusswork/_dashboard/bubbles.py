"""A graph that is too large to draw, as a bubble for each of its largest communities."""

from collections.abc import Callable
from typing import Any

import numpy as np

from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._base.keys import Key
from trusswork._dashboard.spelling import spell
from trusswork._partitions.overview import CommunityGraph

MOST_BUBBLES = 80
HUBS = 5

# Nearly all large communities touch each other, and a line for every pair would show nothing.
_TIES_PER_BUBBLE = 2


def bubbles(graph: CommunityGraph, keys_of: Callable[[Ints], list[Key]], members: int) -> dict[str, Any]:
    """A tie is two positions in `bubbles` and a weight. `counts` also cover the communities that have no bubble.

    `ties` are always drawn, and `weakTies` only for the bubble that is pointed at.
    """
    count = int((graph.sizes > 1).sum()) or len(graph.sizes)  # lone nodes would crowd out the communities
    drawn = graph.edges.max(axis=1) < count
    ends, weights = graph.edges[drawn], graph.weights[drawn]
    strong = set(strongest(ends, weights, _TIES_PER_BUBBLE * count).tolist())
    ties = [[*pair, weight] for pair, weight in zip(ends.tolist(), finite(weights), strict=True)]
    return {
        "bubbles": [
            {"id": str(number), "size": size, "inside": inside, "hubs": list(map(spell, keys_of(hubs)))}
            for number, size, inside, hubs in zip(
                graph.ids[:count].tolist(),
                graph.sizes.tolist(),
                finite(graph.inside),
                graph.hubs,
                strict=False,
            )
        ],
        "ties": [tie for place, tie in enumerate(ties) if place in strong],
        "weakTies": [tie for place, tie in enumerate(ties) if place not in strong],
        "counts": {"bubbles": graph.total, "members": members},
    }


def finite(weights: Floats) -> list[float]:
    """A sum of weights can overflow, and JSON has no infinity."""
    return list(np.nan_to_num(weights).tolist())


def strongest(ends: Ints | Longs, strength: Floats | Ints, most: int) -> Longs:
    """The positions of `most` edges, in order: every node's strongest, then every node's second, and so on."""
    owner, weakness = ends.ravel(), -strength
    order = np.lexsort((np.repeat(weakness, 2), owner))
    rank = np.empty(len(owner), np.int64)
    rank[order] = np.arange(len(owner)) - np.searchsorted(owner[order], owner[order])
    return np.sort(np.lexsort((weakness, rank.reshape(-1, 2).min(axis=1)))[:most])
