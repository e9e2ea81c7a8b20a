"""Compile the kernels of partitions ahead of time, by using each once on a small graph."""

import itertools

import numpy as np

from trusswork._index.index import Batch, Index
from trusswork._partitions.fresh import Settings, partition
from trusswork._partitions.live import LivePartition


def warm_up() -> None:
    groups = (range(1, 5), range(5, 9), (4, 5))
    edges = np.array([pair for group in groups for pair in itertools.combinations(group, 2)], np.int32)
    index = Index.build(range(1, 10), edges - 1)
    live, _ = LivePartition.start(index, Settings(), partition(index, Settings()).ids)
    live.update(index, index.apply(Batch(linked=[(0, 1), (0, 2)], unlinked=[(4, 5)])))
    partition(index, Settings())  # node ids are out of key order by now
