"""A hierarchy that follows its graph.

Level 0 is a live partition. Below each of its communities in which something changed, the levels are revised from
the old ones, and ids are handed on across all levels. So an update costs about as much as those communities.
"""

from dataclasses import replace

import numpy as np

from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._partitions.fresh import Settings
from trusswork._partitions.hierarchy import SPLIT_TOLERANCE, Past, nest
from trusswork._partitions.ids import NO_ID, hand_on
from trusswork._partitions.lasting import NOTHING_PLACED, Communities, LiveIds, Placement
from trusswork._partitions.live_partition import LivePartition


class LiveHierarchy(LiveIds):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings.min_size)
        self._settings = settings
        self._top = LivePartition(replace(settings, min_size=1))  # its ids are shown to no one
        self._absent: Ints = np.empty(0, np.int32)  # for `_top`, at its next update

    @property
    def array_bytes(self) -> int:
        return super().array_bytes + self._top.array_bytes

    def _start(self, index: Index, nodes: Ints, deadline: Deadline | None) -> Placement:
        self._top.start(index, self._paths[:, 0], deadline=deadline)
        # A split that was just good enough must not be undone because a fresh one had more luck this time.
        return self._place(index, nodes, nodes, 2 * SPLIT_TOLERANCE, deadline)

    def _follow(self, index: Index, touched: Ints) -> Placement:
        self._top.update(index, np.concatenate((touched, self._absent)))
        self._absent = touched[:0]
        changed, members = self._top.disturbed(index)
        return self._place(index, index.keys.sort(members), changed, SPLIT_TOLERANCE, None)

    def _remove(self, nodes: Ints) -> None:
        self._absent = nodes

    def _place(
        self, index: Index, nodes: Ints, changed: Ints, tolerance: float, deadline: Deadline | None
    ) -> Placement:
        """Find the paths of these nodes, which are whole communities of level 0."""
        if not len(nodes):
            return NOTHING_PLACED
        old = self._paths[nodes]
        _, first, top = np.unique(self._top.paths(nodes)[:, 0], return_index=True, return_inverse=True)
        top = first.argsort().argsort()[top]  # numbered in the order of their first nodes
        past = Past(old, np.isin(nodes, changed), tolerance) if (old != NO_ID).any() else None
        found = nest(self._top.network(index, nodes), top.astype(np.uint32), self._settings, past, deadline)
        paths, self.next_id = hand_on(old, found, self.next_id, self._min_size)
        return Placement(nodes, paths, Communities.of(paths))
