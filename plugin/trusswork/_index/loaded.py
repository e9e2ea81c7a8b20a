"""The index of a graph that the loaders have read."""

import numpy as np

from trusswork._base.budget import Budget
from trusswork._index import projection
from trusswork._index.index import Index
from trusswork._index.projection import Memberships
from trusswork_loaders import LoadedGraph


def memberships_of(loaded: LoadedGraph) -> Memberships:
    """The memberships of a two-mode graph, as positions in its `keys` and `groups`."""
    return Memberships.of(loaded.edges[:, 1], loaded.edges[:, 0], loaded.weights)


def index_of(loaded: LoadedGraph, max_group: int, min_weight: float | None) -> Index:
    edges, weights = loaded.edges, loaded.weights
    if loaded.groups is not None:
        tying = memberships_of(loaded).within(max_group)
        projection.check_room(len(loaded.keys), tying.sizes(), Budget.configured())
        edges, weights = projection.project(edges[:0], np.empty(0), tying, min_weight)
    elif weights is not None and min_weight is not None:
        edges, weights = edges[weights >= min_weight], weights[weights >= min_weight]
    return Index.build(loaded.keys, edges, loaded.attributes, weights)
