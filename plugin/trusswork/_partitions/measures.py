"""How good a partition is."""

import numpy as np

from trusswork._algorithms.network import Network, weight_inside
from trusswork._base.arrays import Indices, Ints, Longs
from trusswork._index.index import Index
from trusswork._partitions.ids import NO_ID, given_ids
from trusswork._partitions.networks import network_of, scale_of, whole_network


def modularity(index: Index, ids: Longs, resolution: float = 1.0) -> float:
    """The modularity of a partition; 0 in a graph with no edge. A node with no id counts as a community."""
    nodes, network = whole_network(index)
    given = given_ids(ids, nodes)
    alone = -1 - np.arange(len(nodes))
    community = np.unique(np.where(given == NO_ID, alone, given), return_inverse=True)[1]
    return modularity_of(network, community.astype(np.uint32), resolution)


def modularity_of(network: Network, community: Indices, resolution: float) -> float:
    """The share of the weight that lies inside communities, less the resolution times what chance puts there."""
    total = network.volume.sum()
    if not total:
        return 0.0
    shares = np.bincount(community, network.volume) / total
    return float(weight_inside(network, community).sum() / total - resolution * np.square(shares).sum())


def modularity_of_components(index: Index, nodes: Ints, component: Indices) -> float:
    """All weight lies inside, so only the components' volumes count."""
    volume = (
        network_of(index, nodes, scale_of(index))[0].volume if index.weighted else index.graph.degree[nodes]
    )
    total = volume.sum()
    return float(1 - np.square(np.bincount(component, volume) / total).sum()) if total else 0.0
