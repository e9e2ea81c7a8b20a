"""A partition that follows its graph, and moves few ids.

An update has four steps, each at the cost of what it looks at:

1. Communities that lost an edge or a member are cut into their connected pieces.
2. The nodes whose edges changed may move, then the neighbours of those that did, and so on.
3. A community is reviewed once enough of it has changed: Leiden's method runs on its members, with every other
   community held still. That moves whole groups, so this is how communities split and merge. A review costs the
   community's volume and comes after changes to a fixed share of it, so on average a change pays a constant.
4. Ids are handed on by overlap. Until then a community is known by its row in `Membership`.
"""

import numpy as np

from trusswork._algorithms import adjacency, leiden
from trusswork._algorithms.adjacency import NONE
from trusswork._algorithms.leiden import Objective
from trusswork._algorithms.network import Network
from trusswork._algorithms.partition_updates import loose_pieces, members, survey
from trusswork._base.arrays import Indices, Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._partitions.fresh import Settings, optimise
from trusswork._partitions.ids import NO_ID, first_unused, given_ids, inherit
from trusswork._partitions.membership import Membership, Update
from trusswork._partitions.networks import network_of, scale_of

# The share of a community's volume that must change before it is reviewed.
_REVIEW_AFTER = 1 / 16
# A node can swap neighbours and keep its volume, so a changed node counts for this much of a member besides.
_CHANGED_NODE = 1 / 8
# A move must gain this share of the moved volume, so that ids do not go to and fro for next to nothing.
_INERTIA = 0.01
# Running sums are made afresh when the graph's volume falls this far below its peak, as their errors do not fall
# with it, and when it leaves the range in which the scale of the weights is safe.
_SHRINKAGE, _RANGE = 2.0**-16, 2.0**300

_NEVER_STOP = np.zeros(1, np.uint8)


class LivePartition:
    """Make one with `start`, and call `update` after every change of the index. For one thread at a time."""

    def __init__(self, index: Index, settings: Settings, next_id: int) -> None:
        self.settings = settings
        self._keys = index.keys
        self._state = Membership(next_id)
        self._scale = 1.0
        self._peak_volume = 0.0
        self._reviews = 0
        self._seen: list[Ints] = []  # in this update: a member of every community that has changed

    @classmethod
    def start(
        cls, index: Index, settings: Settings, ids: Longs, next_id: int = 0, deadline: Deadline | None = None
    ) -> tuple["LivePartition", Update]:
        """Take `ids`, by node id, as they are, and say what had to be mended.

        A community that is not connected or is too large is split, and the larger part keeps its id. Nodes with
        NO_ID join a community or form new ones; if all have it, the answer is that of `fresh.partition`. No other
        id moves. New ids start at `next_id`, or above all of `ids`. Raises `TimeLimitError` past the deadline.
        """
        nodes = index.keys.sort(index.nodes())
        given = given_ids(ids, nodes)
        live = cls(index, settings, first_unused(given, next_id))
        state, named, nameless = live._state, nodes[given != NO_ID], nodes[given == NO_ID]
        state.make_room(len(index.graph.degree))
        state.load(named, given[given != NO_ID])
        state.isolate(nameless)
        live._recount(index)
        live._reconnect(index, named)
        oversized = nodes[state.size[state.row[nodes]] > settings.size_limit]
        state.isolate(oversized)
        for free in oversized, nameless:
            if len(free):
                network, rows, community = live._around(index, free)
                if free is oversized:  # its parts must not join another community, whose id they might take
                    network.size[len(free) :] = settings.size_limit
                volume = network.volume.sum() if len(free) == len(nodes) else state.total_volume
                live._adopt(free, rows, optimise(network, community, settings.objective(volume), deadline))
        state.disturbance[:] = 0
        return live, live._publish(index)

    @property
    def ids(self) -> Longs:
        """By node id: its community id, or NO_ID. Do not write to it, and copy it to keep it past an update."""
        return self._state.ids

    @property
    def next_id(self) -> int:
        """Above every id that was ever used. Store it with the ids, and give it to the next `start`."""
        return self._state.next_id

    @property
    def array_bytes(self) -> int:
        return self._state.array_bytes

    def update(self, index: Index, touched: Ints) -> Update:
        """Follow the index. `touched` is all that `Index.apply` returned since the last call; nodes may repeat.

        The index may be a clone of the last one. It may also be another, as after a rebuild, with other node ids
        and even other edges: then nodes are matched by key, all are compared, and `touched` is not read.
        """
        state = self._state
        if index.keys is not self._keys:
            touched = self._renumber(index)
        state.make_room(len(index.graph.degree))
        touched = np.unique(touched).astype(np.int32, copy=False)
        present, known = index.graph.core[touched] != NONE, state.row[touched] != NONE
        state.remove(touched[known & ~present])
        state.isolate(index.keys.sort(touched[present & ~known]))

        free = self._read_changes(index, touched[present])
        self._reconnect(index, free)
        self._move_until_still(index, free)
        self._review(index)
        return self._publish(index)

    def reconsider(self, index: Index, nodes: Ints) -> Update:
        """Let these nodes move: their edges may have changed before `start`, which `update` cannot see."""
        free = nodes[index.graph.core[nodes] != NONE]
        self._reconnect(index, free)
        self._move_until_still(index, free)
        return self._publish(index)

    def _move_until_still(self, index: Index, free: Ints) -> None:
        while len(free):
            free = self._move_nodes(index, index.keys.sort(free))

    def _renumber(self, index: Index) -> Ints:
        """Take over the node ids of another index, and return all its nodes."""
        old = np.flatnonzero(self._state.row != NONE).astype(np.int32)
        new = np.fromiter(map(index.node, self._keys.of(old)), np.int32, len(old))
        self._state.remove(old[new == NONE])
        self._state.renumber(old[new != NONE], new[new != NONE], len(index.graph.degree))
        self._keys = index.keys
        return index.nodes()

    def _read_changes(self, index: Index, nodes: Ints) -> Ints:
        """Bring the volumes of these nodes up to date, and return those whose edges have changed."""
        state = self._state
        volume, checksum = survey(index.graph, index.weights, self._scale, index.keys.hashes(), nodes)
        changed = np.flatnonzero(checksum != state.checksum[nodes])
        nodes, volume = nodes[changed], volume[changed]
        rows, growth = state.row[nodes], volume - state.node_volume[nodes]
        state.checksum[nodes] = checksum[changed]
        state.set_volumes(nodes, volume)
        state.disturb(rows, np.abs(growth))
        np.add.at(state.disturbance, rows, _CHANGED_NODE / state.size[rows])

        total, self._peak_volume = state.total_volume, max(self._peak_volume, state.total_volume)
        if total < _SHRINKAGE * self._peak_volume or total > _RANGE or 0 < total < 1 / _RANGE:
            self._recount(index)
        return nodes

    def _recount(self, index: Index) -> None:
        state, nodes, self._scale = self._state, index.nodes(), scale_of(index)
        volume, state.checksum[nodes] = survey(
            index.graph, index.weights, self._scale, index.keys.hashes(), nodes
        )
        state.reset_volumes(nodes, volume)
        self._peak_volume = state.total_volume

    def _reconnect(self, index: Index, sources: Ints) -> None:
        """Give each loose piece a row of its own. Every piece of a broken community must hold a source."""
        state = self._state
        self._seen.append(sources)
        grouped = sources[np.argsort(state.row[sources], kind="stable")]
        with index.scratch() as scratch:
            nodes, piece = loose_pieces(index.graph, state.row, grouped, scratch.node_mark, scratch.node_list)
        if len(nodes):
            pieces, number = np.unique(piece, return_inverse=True)
            state.move(nodes, state.new_rows(len(pieces))[number])

    def _objective(self) -> Objective:
        return self.settings.objective(self._state.total_volume, _INERTIA)

    def _move_nodes(self, index: Index, free: Ints) -> Ints:
        """Let these nodes move one by one, and return the neighbours that may want to follow."""
        network, rows, community = self._around(index, free)
        order = np.arange(len(free), dtype=np.uint32)
        if not leiden.move_nodes(network, community, self._objective(), order, _NEVER_STOP):
            return free[:0]
        return self._settle(index, free, rows, leiden.components(network, community))

    def _review(self, index: Index) -> None:
        state, seen = self._state, np.concatenate(self._seen)
        due = seen[state.disturbance[state.row[seen]] >= _REVIEW_AFTER]
        if len(due):
            free = index.keys.sort(self._members(index, due))
            network, rows, community = self._around(index, free)
            self._reviews += 1  # another order of visits each time, which finds other groups to move
            found = leiden.iterate(network, community, self._objective(), self._reviews, _NEVER_STOP)
            self._settle(index, free, rows, found)
            reviewed = np.isin(state.row[free], rows[len(free) :], invert=True)
            state.disturbance[state.row[free[reviewed]]] = 0

    def _members(self, index: Index, sources: Ints) -> Ints:
        with index.scratch() as scratch:
            return members(index.graph, self._state.row, sources, scratch.node_mark, scratch.node_list)

    def _around(self, index: Index, free: Ints) -> tuple[Network, Ints, Indices]:
        """The network of these nodes, the row of each of its nodes, and that partition for the kernels."""
        state, count = self._state, len(free)
        network, anchored = network_of(index, free, self._scale, state.row, state.anchor)
        rows = np.concatenate((state.row[free], anchored))
        _, first, community = np.unique(rows, return_index=True, return_inverse=True)
        free_volume = np.bincount(community, network.volume)[community[count:]]
        free_size = np.bincount(community)[community[count:]] - 1
        network.volume[count:] = np.maximum(state.volume[anchored] - free_volume, 0)
        network.size[count:] = state.size[anchored] - free_size
        return network, rows, first[community].astype(np.uint32)

    def _adopt(self, free: Ints, rows: Ints, found: Indices) -> tuple[Ints, Ints]:
        """Move the free nodes into the communities found. Returns those that moved, and the rows that they left."""
        claim = np.ones(len(rows), np.int64)
        claim[len(free) :] = len(rows)  # an anchor cannot move, so its community must keep its row
        row = inherit(rows.astype(np.int64), found.astype(np.int64), claim, int(found.max()) + 1).astype(
            np.int32
        )
        row[row == NO_ID] = self._state.new_rows(int((row == NO_ID).sum()))
        moved = np.flatnonzero(row[found] != rows)
        self._state.move(free[moved], row[found[moved]])
        self._seen.append(free[moved])
        return free[moved], rows[moved]

    def _settle(self, index: Index, free: Ints, rows: Ints, found: Indices) -> Ints:
        """Adopt connected communities, mend those that were left, and return the movers' neighbours elsewhere."""
        graph, row = index.graph, self._state.row
        moved, former = self._adopt(free, rows, found)
        neighbours, degree = graph.neighbour[adjacency.slots_of(graph, moved)], graph.degree[moved]
        self._reconnect(index, np.unique(neighbours[row[neighbours] == np.repeat(former, degree)]))
        return np.unique(neighbours[row[neighbours] != np.repeat(row[moved], degree)])

    def _publish(self, index: Index) -> Update:
        state, seen, self._seen = self._state, np.concatenate(self._seen), []
        return state.publish(lambda rows: self._members(index, seen[np.isin(state.row[seen], rows)]))
