"""Compile the kernels of this package ahead of time, by using each once on a small graph."""

import itertools

import numpy as np

from trusswork._index.index import Batch, Index
from trusswork._partitions import kinds
from trusswork._partitions.description import MEASURE_NAMES, whole_graph_request
from trusswork._partitions.node_measures import measure


def warm_up() -> None:
    groups = (range(1, 5), range(5, 9), (4, 5))
    edges = np.array([pair for group in groups for pair in itertools.combinations(group, 2)], np.int32)
    for name, options in ("components", {}), ("partition", {"max_size": 3}), ("hierarchy", {"leaf_size": 2}):
        request, index = whole_graph_request(name, options), Index.build(range(1, 10), edges - 1)
        live, _ = kinds.start(request, index, None)
        live.update(index, index.apply(Batch(linked=[(0, 1), (0, 2)], unlinked=[(4, 5)])))
        kinds.fresh(request, index)  # node ids are out of key order by now
    for name in MEASURE_NAMES:
        measure(index, name, index.nodes())
