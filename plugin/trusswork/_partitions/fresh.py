"""A partition of a whole index by Leiden's method."""

import math
import numbers
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trusswork._algorithms import leiden, stranded
from trusswork._algorithms.leiden import Objective
from trusswork._algorithms.network import Network
from trusswork._base.arrays import Indices, Longs
from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError
from trusswork._index.index import Index
from trusswork._partitions.ids import NO_ID, by_node, first_unused, given_ids, hand_on
from trusswork._partitions.measures import modularity_of
from trusswork._partitions.networks import whole_network
from trusswork._searches.request import Request

# A smaller gain, as a share of the moved volume, could be an error of rounding.
LEAST_GAIN = 1e-10
# A third iteration costs a third more time and gains under 0.5%. On a small network, many take a few milliseconds.
_ITERATIONS, _ITERATIONS_IF_SMALL, _SMALL_SLOTS = 2, 8, 20_000


@dataclass(frozen=True)
class Settings:
    """The options of `description.py` that shape the communities. Only a hierarchy has a `leaf_size`."""

    resolution: float = 1.0
    max_size: int | None = None
    min_size: int = 1
    leaf_size: int | None = None

    def __post_init__(self) -> None:
        resolution, size = self.resolution, self.max_size
        if isinstance(resolution, bool) or not (
            isinstance(resolution, numbers.Real) and 0 <= resolution <= 1e100
        ):
            raise InvalidArgumentError(f"resolution is a number from 0 to 1e100, not {resolution!r:.80}.")
        if size is not None and (
            isinstance(size, bool) or not isinstance(size, numbers.Integral) or size < 1
        ):
            raise InvalidArgumentError(f"max_size is an integer of 1 or more, not {size!r:.80}.")
        if size is not None and size < self.min_size:
            raise InvalidArgumentError(
                f"No community can have at least {self.min_size} members (minSize, min_size) "
                f"and at most {size} (maxSize, max_size)."
            )

    @classmethod
    def of(cls, request: Request) -> "Settings":
        """Components have no resolution. They are the best partition at resolution 0."""
        option = request.options.get
        return cls(option("resolution", 0.0), option("max_size"), option("min_size", 1), option("leaf_size"))

    @property
    def gives_components(self) -> bool:
        return self.resolution == 0 and self.max_size is None

    @property
    def size_limit(self) -> int:
        return min(int(self.max_size or 2**31), 2**31 - 1)

    def objective(self, volume: float, least_gain: float = LEAST_GAIN) -> Objective:
        """What the kernels maximise, in a graph of this volume."""
        return Objective(float(self.resolution / volume) if volume > 0 else 0.0, self.size_limit, least_gain)


class Partition(NamedTuple):
    ids: Longs  # by node id; NO_ID for a node that is not in the graph, or whose community is too small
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
    given = given_ids(seeds, nodes)
    community = partition_network(network, settings, given, deadline)
    paths, next_id = hand_on(
        given[:, None], community[:, None].astype(np.int64), first_unused(given, next_id), settings.min_size
    )
    quality = modularity_of(network, community, settings.resolution)
    return Partition(by_node(index, nodes, paths[:, 0]), quality, next_id)


def partition_network(
    network: Network, settings: Settings, given: Longs | None, deadline: Deadline | None
) -> Indices:
    """Partition a network with no anchor, starting from the ids that are given for its nodes."""
    start = np.arange(len(network.size), dtype=np.uint32)
    if given is not None:
        start = starting_point(given, settings.size_limit)
    return optimise(network, start, settings.objective(network.volume.sum()), deadline)


def starting_point(given: Longs, size_limit: int) -> Indices:
    """Labels for the kernels. A node is alone if it has no id, or if its community is too large."""
    start, named = np.arange(len(given), dtype=np.uint32), np.flatnonzero(given != NO_ID)
    _, first, seed, sizes = np.unique(
        given[named], return_index=True, return_inverse=True, return_counts=True
    )
    kept = sizes[seed] <= size_limit
    start[named[kept]] = named[first[seed[kept]]]
    return start


def optimise(
    network: Network, community: Indices, objective: Objective, deadline: Deadline | None, attempt: int = 0
) -> Indices:
    """Iterate Leiden's method from this partition. Each `attempt` visits the nodes in other orders."""
    deadline = deadline or Deadline(math.inf)
    iterations = _ITERATIONS_IF_SMALL if len(network.neighbour) < _SMALL_SLOTS else _ITERATIONS
    for seed in range(attempt * iterations, (attempt + 1) * iterations):
        community = leiden.iterate(network, community, objective, seed, deadline.stop)
        deadline.check()
    if objective.max_size < network.size.sum():
        community = stranded.accompany(network, community, objective, deadline.stop)
        deadline.check()
    return community
