"""One interface to components, partitions and hierarchies. Each is named by a request of `description.KINDS`."""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms import connectivity
from trusswork._base.arrays import Indices
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._partitions.faults import faults_of
from trusswork._partitions.fresh import Settings, partition_network
from trusswork._partitions.hierarchy import Past, nest
from trusswork._partitions.ids import NO_ID, Paths, by_node, first_unused, given_paths, hand_on
from trusswork._partitions.lasting import LiveIds, Update
from trusswork._partitions.live_components import LiveComponents
from trusswork._partitions.live_hierarchy import LiveHierarchy
from trusswork._partitions.live_partition import LivePartition
from trusswork._partitions.measures import modularity_of, modularity_of_components
from trusswork._partitions.networks import whole_network
from trusswork._searches.request import Request


class Assignment(NamedTuple):
    paths: Paths  # by node id
    modularity: float  # of level 0, small communities included. For components, at resolution 1
    next_id: int  # above every id that was given or handed out


def fresh(
    request: Request,
    index: Index,
    given: Paths | None = None,
    next_id: int = 0,
    deadline: Deadline | None = None,
) -> Assignment:
    """The answer depends only on the graph, its keys and these arguments.

    The method starts from the communities that are `given` by node id, and their ids go to those of the answer that
    overlap them most. The others are numbered, largest first, from `next_id` or from above the largest given id.
    Raises `TimeLimitError` past the deadline.
    """
    settings = Settings.of(request)
    found: Indices | Paths
    if "resolution" not in request.options:
        nodes = index.keys.sort(index.nodes())
        old, found = given_paths(given, nodes), connectivity.components(index.graph, nodes)[:, None]
        quality = modularity_of_components(index, nodes, found[:, 0])
    else:
        nodes, network = whole_network(index)
        old = given_paths(given, nodes)
        top = partition_network(network, settings, old[:, 0], deadline)
        found, quality = top[:, None], modularity_of(network, top, settings.resolution)
        if settings.leaf_size:
            past = Past(old, np.ones(len(nodes), np.bool_)) if (old != NO_ID).any() else None
            found = nest(network, top, settings, past, deadline)
    paths, next_id = hand_on(old, found.astype(np.int64), first_unused(old, next_id), settings.min_size)
    return Assignment(by_node(index, nodes, paths), quality, next_id)


def live_for(settings: Settings) -> LiveIds:
    if settings.gives_components:  # at resolution 0 no community splits, so a hierarchy has one level
        return LiveComponents(settings.min_size)
    return LiveHierarchy(settings) if settings.leaf_size else LivePartition(settings)


def start(
    request: Request, index: Index, given: Paths | None, next_id: int = 0, deadline: Deadline | None = None
) -> tuple[LiveIds, Update]:
    """Ids that can follow this index, and how they differ from the `given` ones. See `LiveIds.start`."""
    live = live_for(Settings.of(request))
    return live, live.start(index, given, next_id, deadline)


def faults(request: Request, index: Index, given: Paths, deadline: Deadline | None = None) -> list[str]:
    """A sentence for each promise of the request that these paths, by node id, do not keep."""
    return faults_of(index, Settings.of(request), given, deadline)
