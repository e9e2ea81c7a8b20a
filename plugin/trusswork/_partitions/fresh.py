"""A partition of a whole index by Leiden's method."""

import math
import numbers
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trusswork._algorithms import leiden
from trusswork._algorithms.leiden import Objective
from trusswork._algorithms.network import Network
from trusswork._base.arrays import Indices, Longs
from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError
from trusswork._index.index import Index
from trusswork._partitions.ids import NO_ID, by_node, first_unused, given_ids, inherit, name_the_rest
from trusswork._partitions.measures import modularity_of
from trusswork._partitions.networks import whole_network
from trusswork._searches.request import Request

# A smaller gain, as a share of the moved volume, could be an error of rounding.
_LEAST_GAIN = 1e-10
# A third iteration costs a third more time and gains under 0.5%. On a small network, many take a few milliseconds.
_ITERATIONS, _ITERATIONS_IF_SMALL, _SMALL_SLOTS = 2, 8, 20_000


@dataclass(frozen=True)
class Settings:
    """A higher `resolution` gives smaller communities. None has more than `max_size` members."""

    resolution: float = 1.0
    max_size: int | None = None

    def __post_init__(self) -> None:
        resolution, size = self.resolution, self.max_size
        if isinstance(resolution, bool) or not (
            isinstance(resolution, numbers.Real) and 0 <= resolution < 1e100
        ):
            raise InvalidArgumentError(f"resolution is a number from 0 to 1e100, not {resolution!r:.80}.")
        if size is not None and (
            isinstance(size, bool) or not isinstance(size, numbers.Integral) or size < 1
        ):
            raise InvalidArgumentError(f"max_size is an integer of 1 or more, not {size!r:.80}.")

    @classmethod
    def of(cls, request: Request) -> "Settings":
        return cls(request.options["resolution"], request.options["max_size"])

    @property
    def size_limit(self) -> int:
        return min(int(self.max_size or 2**31), 2**31 - 1)

    def objective(self, volume: float, least_gain: float = _LEAST_GAIN) -> Objective:
        """What the kernels maximise, in a graph of this volume."""
        return Objective(float(self.resolution / volume) if volume > 0 else 0.0, self.size_limit, least_gain)


class Partition(NamedTuple):
    ids: Longs  # by node id; NO_ID for a node that is not in the graph
    modularity: float  # at the resolution that was asked for
    next_id: int  # above every id that was given or handed out


def partition(
    index: Index,
    settings: Settings,
    seeds: Longs | None = None,
    next_id: int = 0,
    deadline: Deadline | None = None,
) -> Partition:
    """Partition an index. The answer depends only on the graph, its keys and these arguments.

    `seeds` holds a community id, or NO_ID, by node id. The method starts from those communities and improves them,
    and their ids go to the communities of the answer that overlap them most. The others are numbered, largest
    first, from `next_id` or from above the largest seed. Raises `TimeLimitError` past the deadline.
    """
    nodes, network = whole_network(index)
    start, given = np.arange(len(nodes), dtype=np.uint32), np.empty(0, np.int64)
    if seeds is not None:
        given = given_ids(seeds, nodes)
        _, first, seed, sizes = np.unique(given, return_index=True, return_inverse=True, return_counts=True)
        kept = (given != NO_ID) & (sizes[seed] <= settings.size_limit)
        start[kept] = first[seed[kept]]
    next_id = first_unused(given, next_id)

    community = optimise(network, start, settings.objective(network.volume.sum()), deadline)
    sizes = np.bincount(community)
    ids = inherit(given, community[: len(given)].astype(np.int64), None, len(sizes))
    next_id = name_the_rest(ids, sizes, next_id)
    quality = modularity_of(network, community, settings.resolution)
    return Partition(by_node(index, nodes, ids[community]), quality, next_id)


def optimise(
    network: Network, community: Indices, objective: Objective, deadline: Deadline | None
) -> Indices:
    """Iterate Leiden's method from this partition."""
    deadline = deadline or Deadline(math.inf)
    for seed in range(_ITERATIONS_IF_SMALL if len(network.neighbour) < _SMALL_SLOTS else _ITERATIONS):
        community = leiden.iterate(network, community, objective, seed, deadline.stop)
        deadline.check()
    return community
