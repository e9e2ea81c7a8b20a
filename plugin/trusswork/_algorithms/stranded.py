"""Finding communities for the nodes that a size limit leaves as singletons.

A node is stranded if it is alone, and would gain by joining a neighbour's community but for the limit. Modularity
tends to leave such a node out, since it adds little weight. So each stranded node is tied to a neighbour, and
Leiden's method goes on with every tied group as one node. That may strand others, so it is repeated. Groups only
grow, and in the end a node is stranded only if the group of every neighbour is full.
"""

import numpy as np

from trusswork._algorithms import leiden
from trusswork._algorithms.compiled import inlined, kernel, stopped, wide
from trusswork._algorithms.leiden import Objective
from trusswork._algorithms.network import Network, aggregate
from trusswork._algorithms.union_find import find, union
from trusswork._base.arrays import Flags, Indices, Ints


def accompany(network: Network, community: Indices, objective: Objective, stop: Flags) -> Indices:
    """A partition like this one, with few stranded nodes. Each free node of the network must have the size 1."""
    nodes, anchors = len(community), len(community) - len(network.start) + 1
    group, size = np.arange(nodes, dtype=np.int32), network.size.copy()
    while not stopped(stop) and len(tied := tie(network, community, objective, group, size)):
        leaders, part = np.unique(group, return_inverse=True)
        start = community[leaders].astype(np.int64)
        start[part[tied]] = nodes + part[tied]  # a group that has grown leaves its community, which is full
        start = np.unique(start, return_inverse=True)[1]
        coarse = aggregate(network, part.astype(np.uint32), len(leaders) - anchors, stop)
        community = leiden.iterate(coarse, start.astype(np.uint32), objective, 0, stop)[part]
    return community


@kernel
def tie(network: Network, community: Indices, objective: Objective, group: Ints, size: Ints) -> Ints:
    """Tie stranded nodes to neighbours, and return those that were tied.

    `group` holds the leader of each node's group, and `size` is by leader. Both change in place.
    """
    start, neighbour, free = network.start, network.neighbour, len(network.start) - 1
    members, volume = np.zeros(len(community), np.int32), np.zeros(len(community), np.float64)
    for node in range(len(community)):
        members[community[node]] += network.size[node]
        volume[community[node]] += network.volume[node]
    mates = np.zeros(len(community), np.int32)  # by node: its neighbours in its own community
    for node in range(free):
        for other in neighbour[start[node] : start[node + 1]]:
            mates[node] += community[other] == community[node]

    tied, count, asked = np.empty(free, np.int32), 0, np.zeros(free, np.uint8)
    for node in range(free):
        if members[community[node]] > 1 or size[find(group, node)] > 1:
            continue
        cost = objective.penalty * network.volume[node]
        best, best_gain, stranded = node, 0.0, False
        for slot in range(start[node], start[node + 1]):
            other, weight = wide(neighbour[slot]), network.weight[slot]
            full = members[community[other]] >= objective.max_size
            stranded |= full and network.volume[node] > cost * volume[community[other]]
            if other >= free:
                continue
            if not asked[other]:  # a neighbour that would be alone without `other` must stay with it
                asked[other] = 1
                for mate in neighbour[start[other] : start[other + 1]]:
                    if mates[mate] == 1 and community[mate] == community[other]:
                        _join(group, size, other, wide(mate), objective.max_size)
            gain = weight - cost * network.volume[other]
            if gain > best_gain and size[find(group, other)] < objective.max_size:
                best, best_gain = other, gain
        if stranded and best != node:
            _join(group, size, node, best, objective.max_size)
            tied[count] = node
            count += 1
    for node in range(free):
        group[node] = find(group, node)
    return tied[:count]


@inlined
def _join(group: Ints, size: Ints, a: int, b: int, most: int) -> None:
    together = size[find(group, a)] + size[find(group, b)]
    if together <= most and union(group, a, b):
        size[find(group, a)] = together
