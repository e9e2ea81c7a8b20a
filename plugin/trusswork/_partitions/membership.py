"""Which node is in which community, with the sums that modularity needs, and the ids that users see.

A community is a row of the tables here. Nodes move between rows freely, and only `publish` decides which row has
which id. So a node that leaves and comes back, or a community that is taken apart and put together, moves no id.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Floats, Hashes, Ints, Longs
from trusswork._partitions.ids import NO_ID, inherit, name_the_rest

# The arrays, and what each holds for a node that is absent or a row that is unused.
_BY_NODE = {"row": NONE, "ids": NO_ID, "node_volume": 0, "checksum": 0}
_BY_ROW = {"row_id": NO_ID, "size": 0, "volume": 0, "disturbance": 0, "anchor": 0}
_TINY = np.finfo(np.float64).tiny


class Update(NamedTuple):
    """What must be written. Nodes and communities are sorted."""

    nodes: Ints  # the nodes of the graph whose id changed, or that had none
    ids: Longs  # their ids
    communities: Longs  # the ids whose members changed, also by leaving the graph
    sizes: Longs  # their sizes; 0 for an id that has gone for good


class Membership:
    def __init__(self, next_id: int) -> None:
        self.row: Ints = np.empty(0, np.int32)  # by node
        self.ids: Longs = np.empty(0, np.int64)  # by node, as last published
        self.node_volume: Floats = np.empty(0)  # by node: its weighted degree, scaled
        self.checksum: Hashes = np.empty(0, np.uint64)  # by node: of its edges, when they were last read
        self.row_id: Longs = np.empty(0, np.int64)  # by row, as last published
        self.size: Ints = np.empty(0, np.int32)  # by row
        self.volume: Floats = np.empty(0)  # by row
        self.disturbance: Floats = np.empty(0)  # by row: the share of it that changed since it was reviewed
        self.anchor: Ints = np.empty(0, np.int32)  # by row: the zeros that `cut_out` needs
        self.total_volume = 0.0
        self.next_id = next_id
        self._unused: list[int] = []
        self._moves: list[
            tuple[Ints, Ints]
        ] = []  # since the last `publish`: nodes, and the rows that they left
        self._bereft: list[Ints] = []  # since the last `publish`: rows whose members left the graph

    @property
    def array_bytes(self) -> int:
        return sum(getattr(self, name).nbytes for name in (*_BY_NODE, *_BY_ROW))

    def make_room(self, nodes: int) -> None:
        if nodes > len(self.row):
            self._lengthen(_BY_NODE, nodes)

    def _lengthen(self, blanks: dict[str, int], length: int) -> None:
        for name, blank in blanks.items():
            array = getattr(self, name)
            setattr(self, name, np.append(array, np.full(length - len(array), blank, array.dtype)))

    def renumber(self, old: Ints, new: Ints, nodes: int) -> None:
        """Give all nodes other numbers, below `nodes`. No move may be waiting for `publish`."""
        for name, blank in _BY_NODE.items():
            array = np.full(nodes, blank, getattr(self, name).dtype)
            array[new] = getattr(self, name)[old]
            setattr(self, name, array)

    def new_rows(self, count: int) -> Ints:
        if count > len(self._unused):
            rows = len(self.size)
            self._lengthen(_BY_ROW, rows + max(count, rows // 4))
            self._unused[:0] = range(len(self.size) - 1, rows - 1, -1)
        kept = len(self._unused) - count
        taken, self._unused[kept:] = self._unused[kept:], []
        return np.array(taken[::-1], np.int32)

    def load(self, nodes: Ints, ids: Longs) -> None:
        """Take in nodes whose ids are published already."""
        names, community, sizes = np.unique(ids, return_inverse=True, return_counts=True)
        rows = self.new_rows(len(names))
        self.row[nodes], self.ids[nodes] = rows[community], ids
        self.row_id[rows], self.size[rows] = names, sizes

    def set_volumes(self, nodes: Ints, volumes: Floats) -> None:
        growth = volumes - self.node_volume[nodes]
        np.add.at(self.volume, self.row[nodes], growth)
        self.total_volume += float(growth.sum())
        self.node_volume[nodes] = volumes

    def reset_volumes(self, nodes: Ints, volumes: Floats) -> None:
        """Make all sums afresh, from the volumes of all nodes."""
        self.node_volume[:], self.volume[:], self.total_volume = 0, 0, 0.0
        self.set_volumes(nodes, volumes)

    def disturb(self, rows: Ints, volumes: Floats) -> None:
        """Note that these volumes, of these communities, are no longer what they were."""
        np.add.at(self.disturbance, rows, volumes / np.maximum(self.volume[rows], np.maximum(volumes, _TINY)))

    def isolate(self, nodes: Ints) -> None:
        """Give each of these nodes, which may be new, a community of its own."""
        self.move(nodes, self.new_rows(len(nodes)))

    def move(self, nodes: Ints, rows: Ints) -> None:
        if len(nodes):
            former, volumes = self.row[nodes], self.node_volume[nodes]
            self._moves.append((nodes, former))
            self._count(former[former != NONE], volumes[former != NONE], -1)
            self._count(rows, volumes, 1)
            self.row[nodes] = rows

    def remove(self, nodes: Ints) -> None:
        """Forget nodes that have left the graph. None of them may have moved since the last `publish`."""
        if len(nodes):
            self._bereft.append(self.row[nodes])
            self._count(self.row[nodes], self.node_volume[nodes], -1)
            self.total_volume -= float(self.node_volume[nodes].sum())
            for name, blank in _BY_NODE.items():
                getattr(self, name)[nodes] = blank

    def _count(self, rows: Ints, volumes: Floats, sign: int) -> None:
        np.add.at(self.size, rows, np.int32(sign))
        np.add.at(self.volume, rows, sign * volumes)
        self.disturb(rows, volumes)

    def publish(self, members_of: Callable[[Ints], Ints]) -> Update:
        """Hand on the ids of the rows that changed, by overlap. `members_of` lists the members of some of those."""
        if not self._moves and not self._bereft:
            return Update(np.empty(0, np.int32), *np.empty((3, 0), np.int64))
        logged, left = (_joined([move[side] for move in self._moves]) for side in (0, 1))
        bereft, self._moves, self._bereft = _joined(self._bereft), [], []
        moved = np.unique(logged)
        rows = np.unique(np.concatenate((left[left != NONE], self.row[moved], bereft)))
        arrived, old_ids, sizes = np.searchsorted(rows, self.row[moved]), self.row_id[rows], self.size[rows]

        stayed = sizes - np.bincount(arrived, minlength=len(rows))
        kept = np.flatnonzero(stayed)
        new_ids = inherit(
            np.concatenate((self.ids[moved], old_ids[kept])),
            np.concatenate((arrived, kept)),
            np.concatenate((np.ones(len(moved), np.int64), stayed[kept])),
            len(rows),
        )
        self.next_id = name_the_rest(new_ids, sizes, self.next_id)
        bereft_ids = self.row_id[bereft]
        self.row_id[rows] = new_ids
        self._release(rows[sizes == 0])

        renamed = rows[(stayed > 0) & (new_ids != old_ids)]
        nodes = np.union1d(moved, members_of(renamed)) if len(renamed) else moved
        nodes = nodes[self.ids[nodes] != self.row_id[self.row[nodes]]]
        ids = self.row_id[self.row[nodes]]
        communities = np.unique(np.concatenate((self.ids[nodes], ids, bereft_ids)))
        communities = communities[communities != NO_ID]
        self.ids[nodes] = ids
        now, reported = np.zeros(len(communities), np.int64), np.isin(new_ids, communities)
        now[np.searchsorted(communities, new_ids[reported])] = sizes[reported]
        return Update(nodes, ids, communities, now)

    def _release(self, rows: Ints) -> None:
        self.volume[rows] = self.disturbance[rows] = 0
        self._unused += rows[::-1].tolist()


def _joined(arrays: list[Any]) -> Ints:
    return np.concatenate(arrays) if arrays else np.empty(0, np.int32)
