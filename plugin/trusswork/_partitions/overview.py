"""The graph of a partition's communities, for a map."""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.network import aggregate, weight_inside
from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._index.index import Index
from trusswork._partitions.ids import NO_ID, given_ids
from trusswork._partitions.networks import scale_of, whole_network


class CommunityGraph(NamedTuple):
    """Communities come largest first, then by id. Edges come heaviest first, then by their ends."""

    ids: Longs
    sizes: Longs
    inside: Floats  # by community: the weight of the edges within it
    hubs: list[Ints]  # by community: the members with the most weight within it, best first, and then by key
    edges: Longs  # a row for each pair of communities with an edge between them: two positions in `ids`
    weights: Floats  # by row of `edges`: the summed weight, which in an unweighted index counts edges
    total: int  # how many communities there are, with those that were left out


def community_graph(index: Index, ids: Longs, most: int | None = None, hubs: int = 3) -> CommunityGraph:
    """The `most` largest communities, or all, and the edges between them. Nodes with no id are left out."""
    nodes, network = whole_network(index)
    names, community, sizes = np.unique(given_ids(ids, nodes), return_inverse=True, return_counts=True)
    named = np.flatnonzero(names != NO_ID)
    shown = named[np.argsort(-sizes[named], kind="stable")][:most]
    position = np.full(len(names), len(shown), np.uint32)  # all the others share the last
    position[shown] = np.arange(len(shown))
    part, scale = position[community], scale_of(index)

    inside = weight_inside(network, part)
    ranked = nodes[np.lexsort((-inside, part))]
    firsts = np.cumsum(sizes[shown]) - sizes[shown]

    coarse = aggregate(network, part, len(shown) + 1, np.zeros(1, np.uint8))
    source, target = np.repeat(np.arange(len(shown) + 1), np.diff(coarse.start)), coarse.neighbour
    slots = np.flatnonzero((source < target) & (target < len(shown)))
    slots = slots[np.lexsort((target[slots], source[slots], -coarse.weight[slots]))]
    return CommunityGraph(
        ids=names[shown],
        sizes=sizes[shown],
        inside=np.bincount(part, inside)[: len(shown)] / 2 / scale,
        hubs=[
            ranked[first : first + min(hubs, size)] for first, size in zip(firsts, sizes[shown], strict=True)
        ],
        edges=np.column_stack((source[slots], target[slots])),
        weights=coarse.weight[slots] / scale,
        total=len(named),
    )
