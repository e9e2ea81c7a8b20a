"""Which node is in which community, where there is one level.

A community is a row of the tables here. Nodes move between rows freely, and only `publish` decides which row has
which id. So a node that leaves and comes back, or a community that is taken apart and put together, moves no id.
"""

from typing import ClassVar

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._algorithms.partition_updates import members
from trusswork._base.arrays import Ints, Longs
from trusswork._index.index import Index
from trusswork._partitions.ids import NO_ID, distinct, inherit, name_the_rest
from trusswork._partitions.lasting import NOTHING_PLACED, Communities, Placement, Renumbering


class Membership:
    # The arrays, and what each holds for a node that is absent or a row that is unused.
    BY_NODE: ClassVar[dict[str, int]] = {"row": NONE}
    BY_ROW: ClassVar[dict[str, int]] = {"row_id": NO_ID, "size": 0}

    def __init__(self) -> None:
        self.row: Ints = np.empty(0, np.int32)  # by node
        self.row_id: Longs = np.empty(0, np.int64)  # by row, as last published
        self.size: Ints = np.empty(0, np.int32)  # by row
        self._unused: list[int] = []
        # Since the last `publish`: the nodes that moved, and the rows that lost members.
        self._moved: list[Ints] = []
        self._left: list[Ints] = []

    @property
    def array_bytes(self) -> int:
        return sum(getattr(self, name).nbytes for name in (*self.BY_NODE, *self.BY_ROW))

    def renumber(self, renumbering: Renumbering) -> None:
        """No move may be waiting for `publish`."""
        for name, blank in self.BY_NODE.items():
            setattr(self, name, renumbering.applied(getattr(self, name), blank))

    def new_rows(self, count: int) -> Ints:
        if count > len(self._unused):
            rows, more = len(self.size), count + (len(self.size) + count) // 4
            for name, blank in self.BY_ROW.items():
                array = getattr(self, name)
                setattr(self, name, np.append(array, np.full(more, blank, array.dtype)))
            self._unused[:0] = range(rows + more - 1, rows - 1, -1)
        kept = len(self._unused) - count
        taken, self._unused[kept:] = self._unused[kept:], []
        return np.array(taken[::-1], np.int32)

    def isolate(self, nodes: Ints) -> None:
        """Give each of these nodes, which may be new, a community of its own."""
        self.move(nodes, self.new_rows(len(nodes)))

    def move(self, nodes: Ints, rows: Ints) -> None:
        if len(nodes):
            self._leave(nodes[self.row[nodes] != NONE])
            self.row[nodes] = rows
            self._count(nodes, 1)
            self._moved.append(nodes)

    def note_moved(self, nodes: Ints, former: Ints) -> None:
        """For nodes whose `row` and `size` a kernel has changed."""
        if len(nodes):
            self._moved.append(nodes)
            self._left.append(former)

    def remove(self, nodes: Ints) -> None:
        """Forget nodes that are not in the graph. None of them may have moved since the last `publish`."""
        self._leave(nodes[self.row[nodes] != NONE])
        for name, blank in self.BY_NODE.items():
            getattr(self, name)[nodes] = blank

    def members(self, index: Index, sources: Ints) -> Ints:
        """All members of the communities of these nodes."""
        with index.scratch() as scratch:
            return members(index.graph, self.row, sources, scratch.node_mark, scratch.node_list)

    def publish(
        self, index: Index, ids: Longs, sources: Ints, next_id: int, min_size: int
    ) -> tuple[Placement, int]:
        """Hand on the ids of the rows that changed, by overlap. Returns the placement, and the next new id.

        `ids` is by node, as last published. `sources` holds a member of each row that changed and kept a member.
        """
        if not self._moved and not self._left:
            return NOTHING_PLACED, next_id
        moved = distinct(sources[:0], *self._moved)
        rows = distinct(self.row[moved], *self._left)
        self._moved, self._left = [], []
        arrived, old_ids, sizes = rows.searchsorted(self.row[moved]), self.row_id[rows], self.size[rows]

        stayed = sizes - np.bincount(arrived, minlength=len(rows))
        kept = stayed.nonzero()[0]
        old, new = np.concatenate((ids[moved], old_ids[kept])), np.concatenate((arrived, kept))
        old[sizes[new] < min_size] = NO_ID
        shared = np.concatenate((np.ones(len(moved), np.int64), stayed[kept]))
        new_ids = inherit(old, new, shared, len(rows))
        next_id = name_the_rest(new_ids, sizes, next_id, min_size)
        self.row_id[rows] = new_ids
        self._release(rows[sizes == 0])

        if len(renamed := rows[kept[new_ids[kept] != old_ids[kept]]]):
            moved = distinct(moved, self.members(index, sources[np.isin(self.row[sources], renamed)]))
        order = new_ids.argsort()  # NO_ID comes first, and no one looks it up
        levels = np.zeros(len(rows), np.int64)
        communities = Communities(new_ids[order], sizes[order].astype(np.int64), levels, levels + NO_ID)
        return Placement(moved, self.row_id[self.row[moved], None], communities), next_id

    def _leave(self, nodes: Ints) -> None:
        self._left.append(self.row[nodes])
        self._count(nodes, -1)

    def _count(self, nodes: Ints, sign: int) -> None:
        """Add these nodes to the sums of their rows, or take them away."""
        np.add.at(self.size, self.row[nodes], np.int32(sign))

    def _release(self, rows: Ints) -> None:
        if len(rows):
            for name, blank in self.BY_ROW.items():
                getattr(self, name)[rows] = blank
            self._unused += rows[::-1].tolist()
