"""How good a partition is, and whether it is one."""

import numpy as np

from trusswork._algorithms import leiden
from trusswork._algorithms.network import Network, weight_inside
from trusswork._base.arrays import Indices, Ints, Longs
from trusswork._index.index import Index
from trusswork._partitions.ids import NO_ID, given_ids
from trusswork._partitions.networks import network_of, scale_of, whole_network

# Of each kind of fault, so many are named.
_EXAMPLES = 5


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


def faults(index: Index, ids: Longs, max_size: int | None = None) -> list[str]:
    """A sentence for each kind of fault: nodes with no id, and communities that are not connected or too large."""
    nodes, network = whole_network(index)
    given = given_ids(ids, nodes)
    names, community, sizes = np.unique(given, return_inverse=True, return_counts=True)
    _, firsts = np.unique(leiden.components(network, community.astype(np.uint32)), return_index=True)
    broken = np.bincount(community[firsts], minlength=len(names)) > 1
    oversized = sizes > (max_size or len(nodes))
    found = {
        "Nodes with no community id": index.keys.of(nodes[given == NO_ID]),
        "Communities that are not connected": names[broken & (names != NO_ID)].tolist(),
        f"Communities of more than {max_size} members": names[oversized & (names != NO_ID)].tolist(),
    }
    return [
        f"{fault}: {len(cases):,}, such as {', '.join(f'{case!r:.80}' for case in cases[:_EXAMPLES])}."
        for fault, cases in found.items()
        if cases
    ]
