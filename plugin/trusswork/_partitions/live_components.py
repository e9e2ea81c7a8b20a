"""Connected components that follow their graph. `_algorithms/connectivity.py` explains the method."""

import numpy as np

from trusswork._algorithms import connectivity
from trusswork._algorithms.connectivity import UNRANKED
from trusswork._base.arrays import Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._partitions.lasting import LiveIds, Placement, Renumbering
from trusswork._partitions.membership import Membership


class LiveComponents(LiveIds):
    def __init__(self, min_size: int = 1) -> None:
        super().__init__(min_size)
        self._state = Membership()
        self._rank: Longs = np.empty(0, np.int64)  # by node
        self._clock = np.ones(1, np.int64)

    @property
    def array_bytes(self) -> int:
        return super().array_bytes + self._state.array_bytes + self._rank.nbytes

    def _start(self, index: Index, nodes: Ints, deadline: Deadline | None) -> Placement:
        return self._follow(index, nodes)  # every node is new

    def _follow(self, index: Index, touched: Ints) -> Placement:
        graph, state, rank, clock = index.graph, self._state, self._rank, self._clock
        with index.scratch() as scratch:
            work = touched, scratch.node_mark, scratch.node_list
            nodes, piece = connectivity.split(graph, state.row, rank, clock, index.keys.hashes(), *work)
            if len(nodes):
                state.move(nodes, state.new_rows(int(piece[-1]) + 1)[piece])
            state.note_moved(*connectivity.merge(graph, state.row, state.size, rank, clock, *work))
        placed, self.next_id = state.publish(index, self._paths[:, 0], touched, self.next_id, self._min_size)
        return placed

    def _remove(self, nodes: Ints) -> None:
        self._state.remove(nodes)
        self._rank[nodes] = UNRANKED

    def _renumber(self, renumbering: Renumbering) -> None:
        super()._renumber(renumbering)
        self._state.renumber(renumbering)
        self._rank = renumbering.applied(self._rank, UNRANKED)
