"""A partition that follows its graph, and moves few ids.

An update has these steps:

1. Communities that lost an edge or a member are cut into their connected pieces.
2. The nodes whose edges changed may move, then the neighbours of those that did, and so on.
3. Two communities merge if the edges between their changed nodes make that a gain.
4. A community is reviewed once enough of it has changed: Leiden's method runs on its members, with every other
   community held still. That moves whole groups. A review costs the community's volume and comes after changes to a
   fixed share of it, so on average a change pays a constant.
5. Once enough of the whole graph has changed, the partition is compared with a fresh one: see `guarantee.py`.
   The cost of a comparison is amortised over those changes too.
6. Ids are handed on by overlap. Until then a community is known by its row in `Membership`.
"""

import numpy as np

from trusswork._algorithms import adjacency, leiden, stranded
from trusswork._algorithms.adjacency import NONE
from trusswork._algorithms.leiden import Objective
from trusswork._algorithms.network import Network
from trusswork._algorithms.partition_updates import edges_among, loose_pieces, survey
from trusswork._base.arrays import Floats, Indices, Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._partitions.fresh import Settings, optimise, starting_point
from trusswork._partitions.guarantee import INERTIA, compare
from trusswork._partitions.ids import NO_ID, inherit
from trusswork._partitions.lasting import LiveIds, Placement, Renumbering
from trusswork._partitions.networks import network_of, scale_of, whole_network
from trusswork._partitions.volumes import Volumes

# The share of a community's volume that must change before it is reviewed.
_REVIEW_AFTER = 1 / 16
# A node can swap neighbours and keep its volume, so each changed node also counts as this share of a member.
_CHANGED_NODE = 1 / 8
# Most of a group's volume is its own edges, which no move can gain. So a group needs less than `INERTIA` to move.
_GROUP_INERTIA = 0.01

_NEVER_STOP = np.zeros(1, np.uint8)


class LivePartition(LiveIds):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings.min_size)
        self.settings = settings
        self._state = Volumes()
        self._scale = 1.0
        self._last_volume = 0.0  # of the graph, at the last update
        self._allowance = 0.0  # the weight that may still change before the next comparison
        self._reviews = 0
        # The nodes that the last update changed, and a member of each community that it changed.
        self._seen: list[Ints] = []

    @property
    def array_bytes(self) -> int:
        return super().array_bytes + self._state.array_bytes

    def disturbed(self, index: Index) -> tuple[Ints, Ints]:
        """The nodes that the last update changed, moved or left behind, and all members of their communities."""
        seen = np.concatenate(self._seen)
        return seen, self._state.members(index, seen)

    def network(self, index: Index, nodes: Ints) -> Network:
        """The rows of these nodes. Anchors' volumes and sizes are left 0."""
        return network_of(index, nodes, self._scale, self._state.row, self._state.anchor)[0]

    def _start(self, index: Index, nodes: Ints, deadline: Deadline | None) -> Placement:
        """A community that is not connected or is too large is split, and nodes with no id find a community.

        A node that is alone may move too, as it may have got its first edges. No other id moves, unless the
        guarantee asks for it.
        """
        state, given, limit = self._state, self._paths[nodes, 0], self.settings.size_limit
        labels, community = np.unique(starting_point(given, len(nodes)), return_inverse=True)
        state.move(nodes, state.new_rows(len(labels))[community])
        self._recount(index)
        self._reconnect(index, nodes)
        oversized, nameless = nodes[state.size[state.row[nodes]] > limit], nodes[given == NO_ID]
        state.isolate(oversized)
        for free in oversized, nameless:
            if len(free):
                network, rows, start = self._around(index, free)
                if free is oversized:  # its parts must not join another community, whose id they might take
                    network.size[len(free) :] = limit
                volume = network.volume.sum() if len(free) == len(nodes) else state.total_volume
                self._adopt(free, rows, optimise(network, start, self.settings.objective(volume), deadline))
        if len(nameless) < len(nodes):
            self._move_until_still(index, nodes[state.size[state.row[nodes]] == 1])
        self._compare(index, deadline, at_start=True)
        state.disturbance[:] = 0
        return self._publish(index)

    def _follow(self, index: Index, touched: Ints) -> Placement:
        new = index.keys.sort(touched[self._state.row[touched] == NONE])
        self._state.isolate(new)
        self._seen = [new]
        changed = self._read_changes(index, touched)
        ends, weights = self._spend_allowance(index, changed)
        if due := self._allowance <= 0:
            # The running sums may have lost their precision, and the weights may need another scale.
            self._recount(index)
            ends, weights = self._spend_allowance(index, changed)
        self._reconnect(index, changed)
        self._move_until_still(index, changed)
        self._merge(index, ends, weights)
        self._review(index)
        if self.settings.max_size is not None:
            self._accompany_stranded(index)
        if due:
            self._compare(index, None, at_start=False)
        return self._publish(index)

    def _remove(self, nodes: Ints) -> None:
        self._state.remove(nodes)

    def _renumber(self, renumbering: Renumbering) -> None:
        super()._renumber(renumbering)
        self._state.renumber(renumbering)

    def _move_until_still(self, index: Index, free: Ints) -> None:
        while len(free):
            free = self._move_nodes(index, index.keys.sort(free))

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

        return nodes

    def _spend_allowance(self, index: Index, changed: Ints) -> tuple[Ints, Floats]:
        """Count the weight that has changed. Returns the edges among the changed nodes, with their weights.

        Whatever weight was added lies on those edges. What was removed is what was added, less the graph's growth.
        """
        with index.scratch() as scratch:
            ends, weights = edges_among(index.graph, index.weights, self._scale, changed, scratch.node_mark)
        total = self._state.total_volume
        self._allowance -= 2 * float(weights.sum()) - (total - self._last_volume) / 2
        self._last_volume = total
        return ends, weights

    def _recount(self, index: Index) -> None:
        state, nodes, self._scale = self._state, index.nodes(), scale_of(index)
        volume, state.checksum[nodes] = survey(
            index.graph, index.weights, self._scale, index.keys.hashes(), nodes
        )
        state.reset_volumes(nodes, volume)
        self._last_volume = state.total_volume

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

    def _objective(self, inertia: float = INERTIA) -> Objective:
        return self.settings.objective(self._state.total_volume, inertia)

    def _move_nodes(self, index: Index, free: Ints) -> Ints:
        """Let these nodes move one by one, and return the neighbours that may want to follow."""
        network, rows, community = self._around(index, free)
        order = np.arange(len(free), dtype=np.uint32)
        if not leiden.move_nodes(network, community, self._objective(), order, _NEVER_STOP):
            return free[:0]
        return self._settle(index, free, rows, leiden.components(network, community))

    def _merge(self, index: Index, ends: Ints, weights: Floats) -> None:
        """Merge two communities if these edges between them are enough for that to gain."""
        state, objective = self._state, self._objective()
        rows = np.sort(state.row[ends].astype(np.int64), axis=1)
        across = np.flatnonzero(rows[:, 0] != rows[:, 1])
        if not len(across):
            return
        _, first, pair = np.unique(rows[across] @ [2**31, 1], return_index=True, return_inverse=True)
        ends, links = ends[across[first]], (1 - _GROUP_INERTIA) * np.bincount(pair, weights[across])

        def gain(pairs: Longs) -> Floats:
            a, b = state.row[ends[pairs]].T
            allowed = (a != b) & (state.size[a] + state.size[b] <= objective.max_size)
            return np.where(allowed, links[pairs] - objective.penalty * state.volume[a] * state.volume[b], 0)

        gains = gain(np.arange(len(links)))
        for best in np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0), None]:
            if gain(best)[0] > 0:  # an earlier merge may have spoilt it
                smaller, larger = sorted(ends[best[0]], key=lambda node: state.size[state.row[node]])
                moved = state.members(index, np.array([smaller]))
                state.move(moved, np.full(len(moved), state.row[larger]))

    def _review(self, index: Index) -> None:
        state, seen = self._state, np.concatenate(self._seen)
        due = seen[state.disturbance[state.row[seen]] >= _REVIEW_AFTER]
        if len(due):
            free = index.keys.sort(state.members(index, due))
            network, rows, community = self._around(index, free)
            self._reviews += 1  # another order of visits each time, which finds other groups to move
            found = leiden.iterate(
                network, community, self._objective(_GROUP_INERTIA), self._reviews, _NEVER_STOP
            )
            self._settle(index, free, rows, found)
            reviewed = np.isin(state.row[free], rows[len(free) :], invert=True)
            state.disturbance[state.row[free[reviewed]]] = 0

    def _accompany_stranded(self, index: Index) -> None:
        """A node that is left alone may take a neighbour out of a full community."""
        graph, state, seen = index.graph, self._state, np.concatenate(self._seen)
        alone = np.unique(seen[(state.size[state.row[seen]] == 1) & (graph.degree[seen] > 0)])
        if len(alone):
            near = np.concatenate((alone, graph.neighbour[adjacency.slots_of(graph, alone)]))
            free = index.keys.sort(state.members(index, near))
            network, rows, community = self._around(index, free)
            found = stranded.accompany(network, community, self._objective(), _NEVER_STOP)
            if found is not community:
                self._settle(index, free, rows, found)

    def _compare(self, index: Index, deadline: Deadline | None, *, at_start: bool) -> None:
        """Enforce the guarantee of `guarantee.py`, and learn how much may change before the next comparison."""
        nodes, network = whole_network(index)
        rows = self._state.row[nodes]
        community = np.unique(rows, return_inverse=True)[1].astype(np.uint32)
        found, self._allowance = compare(network, community, self.settings, deadline, at_start=at_start)
        if found is not community:
            self._settle(index, nodes, rows, found)
            self._state.disturbance[:] = 0

    def _around(self, index: Index, free: Ints) -> tuple[Network, Ints, Indices]:
        """The network of these nodes, the `Membership` row of each network node, and those rows as labels."""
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
        """Adopt the connected communities `found`, and split any community that a move has disconnected.

        Returns the neighbours of moved nodes that are in a different community from the moved node.
        """
        graph, row = index.graph, self._state.row
        moved, former = self._adopt(free, rows, found)
        neighbours, degree = graph.neighbour[adjacency.slots_of(graph, moved)], graph.degree[moved]
        self._reconnect(index, np.unique(neighbours[row[neighbours] == np.repeat(former, degree)]))
        return np.unique(neighbours[row[neighbours] != np.repeat(row[moved], degree)])

    def _publish(self, index: Index) -> Placement:
        placed, self.next_id = self._state.publish(
            index, self._paths[:, 0], np.concatenate(self._seen), self.next_id, self._min_size
        )
        return placed
