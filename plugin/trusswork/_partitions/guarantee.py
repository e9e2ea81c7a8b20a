"""How far a live partition may fall behind a fresh one, and how it catches up while moving few nodes."""

from typing import NamedTuple

from trusswork._algorithms.network import Network
from trusswork._base.arrays import Indices
from trusswork._base.deadline import Deadline
from trusswork._partitions.fresh import LEAST_GAIN, Settings, optimise, partition_network
from trusswork._partitions.measures import modularity_of

# The modularity of a live partition is within this share of a fresh one's.
TOLERANCE = 0.02
# The tolerance is a share of at least this modularity. Near 0, it would need a fresh partition after every change.
_LEAST_MODULARITY = 0.01
# A move must gain this share of the moved volume, so that nodes do not change ids back and forth for a small gain.
# The tolerance bounds the total modularity that this loses.
INERTIA = 0.05
# What a move must gain in each attempt to catch up.
LEAST_GAINS = (INERTIA, LEAST_GAIN)
# In a graph with fewer nodes and edges, one edge can change a fresh partition's modularity by 2% through luck.
# So such a graph's partition is compared after every change, which takes some milliseconds.
_SMALL_GRAPH = 25_000


class Compared(NamedTuple):
    community: Indices
    allowance: float  # the weight of the edges that may change before the next comparison


def least_modularity(fresh: float) -> float:
    """What the guarantee promises, where a fresh partition has this modularity."""
    return fresh - TOLERANCE * max(abs(fresh), _LEAST_MODULARITY)


def compare(
    network: Network, community: Indices, settings: Settings, deadline: Deadline | None, *, at_start: bool
) -> Compared:
    """Compare a partition with a fresh one. If it has fallen behind, bring it within half the tolerance.

    Leiden's method starts from the partition, and takes only clear gains, and then any gain. The fresh partition
    is the last resort.

    A large graph is not compared after every change, so it catches up early, to leave a margin. Changing a share
    of its weight changes the gap between two partitions by about that share at most. The allowance spends half of
    the margin on this, and the other half is for the luck of the next fresh partition.
    """
    volume, fresh = float(network.volume.sum()), partition_network(network, settings, None, deadline)
    best = modularity_of(network, fresh, settings.resolution)
    quality = modularity_of(network, community, settings.resolution)
    small = len(network.size) + len(network.neighbour) // 2 < _SMALL_GRAPH
    wanted = best - TOLERANCE / 2 * abs(best) - LEAST_GAIN
    if quality < (best - TOLERANCE * abs(best) - LEAST_GAIN if small or at_start else wanted):
        for least_gain in LEAST_GAINS:
            community = optimise(network, community, settings.objective(volume, least_gain), deadline)
            if (quality := modularity_of(network, community, settings.resolution)) >= wanted:
                break
        else:
            community, quality = fresh, best
    margin = min(quality, best) - least_modularity(best)
    return Compared(community, 0.0 if small else max(margin, 0) / 2 * volume / 2)
