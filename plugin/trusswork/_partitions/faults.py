"""Checking that community ids keep the guarantees of components, a partition or a hierarchy."""

from collections.abc import Iterator, Sequence

import numpy as np

from trusswork._algorithms import leiden
from trusswork._algorithms.network import Network, rows_within
from trusswork._base.arrays import Indices, Longs
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._partitions.fresh import Settings, optimise, starting_point
from trusswork._partitions.guarantee import TOLERANCE, least_modularity
from trusswork._partitions.ids import NO_ID, Paths, given_paths, widened
from trusswork._partitions.lasting import Communities
from trusswork._partitions.measures import modularity_of
from trusswork._partitions.networks import whole_network

# How many examples are named for each kind of fault.
_EXAMPLES = 5
# In a graph with no real communities, fresh partitions differ by more than the tolerance. So falling short of one
# lucky run is not a fault.
_ATTEMPTS = 3


def faults_of(index: Index, settings: Settings, given: Paths, deadline: Deadline | None = None) -> list[str]:
    """A sentence for each kind of fault. The modularity is checked only if there is no other fault."""
    nodes, network = whole_network(index)
    paths = given_paths(given, nodes)
    component = leiden.components(network, np.zeros(len(nodes), np.uint32))
    # Below `min_size`, only the size of a component is known.
    must_have_id = settings.min_size == 1 or (
        settings.gives_components and np.bincount(component)[component] >= settings.min_size
    )
    found = [
        *_sentence("Nodes with no community id", index.keys.of(nodes[must_have_id & (paths[:, 0] == NO_ID)]))
    ]
    for fault, ids in _faulty_communities(network, paths, component, settings):
        found += _sentence(fault, np.setdiff1d(ids, [NO_ID]).tolist())
    if found or settings.gives_components:
        return found

    quality = modularity_of(network, _completed(network, paths[:, 0], settings), settings.resolution)
    alone, objective = np.arange(len(nodes), dtype=np.uint32), settings.objective(network.volume.sum())
    for attempt in range(_ATTEMPTS):
        again = optimise(network, alone, objective, deadline, attempt)
        if quality >= least_modularity(fresh := modularity_of(network, again, settings.resolution)):
            return []
    return [
        f"The modularity is {quality:.4f}, which is not within {TOLERANCE:.0%} "
        f"of a fresh partition's {fresh:.4f}."
    ]


def _faulty_communities(
    network: Network, paths: Paths, component: Indices, settings: Settings
) -> Iterator[tuple[str, Longs]]:
    ids, sizes, levels, parents = Communities.of(paths)
    pieces = [
        level[np.unique(leiden.components(network, starting_point(level, len(level))), return_index=True)[1]]
        for level in paths.T
    ]
    names, counts = np.unique(np.concatenate(pieces), return_counts=True)
    yield "Communities that are not connected", names[counts > 1]
    yield f"Communities of more than {settings.max_size} members", ids[sizes > settings.size_limit]
    yield f"Communities of fewer than {settings.min_size} members", ids[sizes < settings.min_size]

    member, level = np.nonzero(paths != NO_ID)
    own, padded = ids.searchsorted(paths[member, level]), widened(paths, paths.shape[1] + 1)
    if settings.gives_components:
        whole = np.bincount(component)[component[member]]
        yield "Communities that are only a part of a component", ids[own[sizes[own] < whole]]
    strayed = (levels[own] != level) | (parents[own] != padded[member, level - 1])  # column -1 is NO_ID
    yield "Communities with two parents, or at two levels", ids[own[strayed]]

    is_parent = np.isin(ids, parents)
    yield (
        "Communities that are split and should not be",
        ids[is_parent & (sizes <= (settings.leaf_size or sizes))],
    )
    child = levels > 0
    yield (
        "Communities that are all of their parent",
        ids[child][sizes[child] == sizes[ids.searchsorted(parents[child])]],
    )
    if settings.min_size == 1:
        yield (
            "Communities whose children lack a member",
            ids[own[is_parent[own] & (padded[member, level + 1] == NO_ID)]],
        )


def _completed(network: Network, ids: Longs, settings: Settings) -> Indices:
    """The partition with these ids. Communities below `min_size` have no ids, so they are computed again."""
    community, nameless = starting_point(ids, len(ids)), np.flatnonzero(ids == NO_ID).astype(np.uint32)
    rows = rows_within(network, nameless, (ids == NO_ID).astype(np.uint32))
    rest = Network(*rows, network.volume[nameless], network.size[nameless])
    alone = np.arange(len(nameless), dtype=np.uint32)
    community[nameless] = nameless[optimise(rest, alone, settings.objective(network.volume.sum()), None)]
    return community


def _sentence(fault: str, cases: Sequence[object]) -> Iterator[str]:
    if cases:
        yield f"{fault}: {len(cases):,}, such as {', '.join(f'{case!r:.80}' for case in cases[:_EXAMPLES])}."
