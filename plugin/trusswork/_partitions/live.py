"""A live partition as one id for each node, which is how the writer of its property reads it."""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints, Longs
from trusswork._index.index import Index
from trusswork._partitions import kinds, lasting
from trusswork._partitions.fresh import Settings


class Update(NamedTuple):
    nodes: Ints  # the nodes of the graph whose id changed, or that had none
    ids: Longs  # their ids
    communities: Longs  # the ids whose members changed, also by leaving the graph
    sizes: Longs  # their sizes; 0 for an id that has gone for good


class LivePartition:
    def __init__(self, settings: Settings) -> None:
        self._live = kinds.live_for(settings)

    @classmethod
    def start(
        cls, index: Index, settings: Settings, ids: Longs, next_id: int = 0
    ) -> tuple["LivePartition", Update]:
        live = cls(settings)
        return live, _flat(live._live.start(index, ids, next_id))

    @property
    def ids(self) -> Longs:
        return self._live._paths[:, 0]

    @property
    def next_id(self) -> int:
        return self._live.next_id

    @property
    def array_bytes(self) -> int:
        return self._live.array_bytes

    def update(self, index: Index, touched: Ints) -> Update:
        return _flat(self._live.update(index, touched))

    def reconsider(self, index: Index, nodes: Ints) -> Update:
        """`start` has seen to these nodes already."""
        return self.update(index, nodes)


def _flat(update: lasting.Update) -> Update:
    present = np.flatnonzero(update.nodes != NONE)
    return Update(update.nodes[present], update.after[present, 0], *update.communities[:2])
