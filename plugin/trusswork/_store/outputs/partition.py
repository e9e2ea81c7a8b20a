"""Keeping a partition current in a property.

A round has four steps, and a crash after any of them loses nothing: the ids follow the index in memory, the log
gets those that moved, the property gets them, and the definition gets the log's version, which shows it to readers.
"""

import json
from collections.abc import Collection

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints, Longs
from trusswork._base.errors import IndexStateError
from trusswork._base.keys import Key, Keys
from trusswork._index.index import Index
from trusswork._partitions.description import PARTITION, partition_request
from trusswork._partitions.fresh import Settings
from trusswork._partitions.ids import LARGEST_GIVEN_ID, NO_ID, by_node
from trusswork._partitions.live import LivePartition
from trusswork._store.catalog.journal import DEFINITIONS
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.change import Change
from trusswork._store.following.copies import WholeCopy
from trusswork._store.locking import LockedError
from trusswork._store.outputs.marking import MarkingOutput
from trusswork._store.outputs.marks import Marks
from trusswork._store.outputs.output import Source
from trusswork._store.outputs.partition_log import PartitionLog
from trusswork._store.outputs.seeds import HeldIds
from trusswork._store.writing.labels import Definition

PAST_BUDGET = (
    "A partition needs the whole index in memory, and this one does not fit the worker's memory budget. "
    "Give the worker more with --memory-budget."
)


def settings_of(definition: Definition) -> Settings:
    return Settings.of(partition_request(json.loads(definition["request"])["options"]))


class PartitionOutput(MarkingOutput):
    def __init__(self, lease: Lease, definition: Definition, marks: Marks) -> None:
        super().__init__(lease, definition, marks)
        self.kind = PARTITION.name
        self._settings = settings_of(definition)
        self._partition: LivePartition | None = None
        self._keys = Keys()
        self._touched: set[Key] = set()
        self._reused: set[Key] = set()  # element ids that may name other nodes than they did
        self._log = PartitionLog(self.name)
        self._logged: Longs | None = None  # the log's members, from `_read` to `_follow`
        self._held: HeldIds | None = None  # likewise
        self._unlogged: tuple[bool, Longs, Longs] | None = None  # whether a snapshot, members, and sizes

    def notice(self, change: Change) -> bool:
        entry = change.entry
        super().notice(change)
        self._look_at((entry.nodes | entry.marked) - {DEFINITIONS})
        self._touched.update(change.touched, entry.nodes, *entry.pairs, (key for key, _ in entry.ids))
        self._reused |= entry.deleted
        return True

    def needs(self, change: Change) -> bool:
        return super().needs(change) or not self._reused.isdisjoint(change.entry.deleted)

    def write(self, source: Source) -> None:
        self._clear_departed()
        if not isinstance(source.copy, WholeCopy):
            raise IndexStateError(PAST_BUDGET)
        try:
            self._read()
            with source.exact() as index:
                assert index is not None
                wanted = self._follow(index)
            self._store(source.version)
        except BaseException:  # start from the log next time
            self._partition = self._logged = self._held = self._unlogged = None
            self._everywhere = True
            raise
        self._touched, self._reused = set(), set()
        self._clear_departed()
        try:
            self._write_marks(source, wanted)
        except LockedError as error:  # the feed shows nothing until the property shows all
            raise LockedError(len(error.left)) from None
        if self.definition.get("version") != self._log.version:
            self._note(version=self._log.version)
            self._log.prune(self._lease)
        if self._everywhere:  # `exact` has said so
            self.write(source)

    def _read(self) -> None:
        """What `_follow` needs of Neo4j, so that the index is not held meanwhile."""
        if self._everywhere:
            log, logged = PartitionLog.read(self._lease.stored, self.name)
            if self._partition is None or log.version != self._log.version:
                log.next_id = max(log.next_id, self._log.next_id)
                self._partition, self._log, self._logged = None, log, logged
            self._held, self._everywhere = HeldIds.read(self._lease.stored, self.name), False

    def _follow(self, index: Index) -> dict[Key, int]:
        """Returns the ids of the members that are to be written."""
        touched = index.keys.known(list(self._touched))
        touched = touched[(touched != NONE) & (touched < len(index.graph.degree))]
        if self._partition is None:
            self._partition = self._start(index, touched[index.graph.core[touched] != NONE])
        elif len(touched) or index.keys is not self._keys:
            self._update(self._partition, index, touched, self._reused)
        self._keys, ids = index.keys, self._partition.ids
        if self._held is not None:
            self._look_at(index.keys.of(self._held.differing(index, ids)))
        self._held, self._logged = None, None
        return {key: int(ids[node]) for key in self._unwritten if (node := index.node(key)) != NONE}

    def _store(self, version: int) -> None:
        if self._partition and self._unlogged:
            (snapshot, members, sizes), self._unlogged = self._unlogged, None
            self._log.live, self._log.next_id = self.definition["id"], self._partition.next_id
            (self._log.replace if snapshot else self._log.append)(self._lease, members, sizes, version)

    def _start(self, index: Index, touched: Ints) -> LivePartition:
        """From the log. From the property if that has just been written, or the log knows none of the nodes."""
        assert self._logged is not None and self._held is not None
        given = before = _logged_ids(index, self._logged)
        adopted = self._log.live == self.definition["id"]
        if not adopted or (before == NO_ID).all():
            given = self._held.by_node(index)
            given[given > LARGEST_GIVEN_ID] = NO_ID
        partition, _ = LivePartition.start(index, self._settings, given, self._log.next_id)
        # The graph may have changed since the ids were computed. A node that has got its first edges shows by
        # being alone, and the commits that are still in the journal are known.
        ids, sizes = np.unique(partition.ids, return_counts=True)
        alone = np.isin(partition.ids, ids[sizes == 1]) & (index.graph.degree[: len(partition.ids)] > 0)
        disturbed = np.union1d(np.flatnonzero(alone), touched)
        partition.reconsider(index, disturbed.astype(np.int32))

        members = _members(index, index.nodes(), partition.ids)
        moved = np.flatnonzero(before != partition.ids)
        left = self._logged[~np.isin(self._logged[:, 0], members[:, 0]), 1]
        changed = np.setdiff1d(np.concatenate((before[moved], partition.ids[moved], left)), [NO_ID])
        if len(changed) or not adopted:
            self._unlogged = True, members, _sizes(members[:, 1], changed)
        return partition

    def _update(self, partition: LivePartition, index: Index, touched: Ints, reused: Collection[Key]) -> None:
        update, renumbered = partition.update(index, touched), index.keys is not self._keys
        self._look_at(index.keys.of(update.nodes))
        sizes = np.column_stack((update.communities, update.sizes))
        strangers = [node for node in map(index.node, reused) if node != NONE]
        if len(others := np.setdiff1d(partition.ids[strangers], update.communities)):
            sizes = np.concatenate((sizes, _sizes(partition.ids, others)))
        if len(sizes):
            gone = touched[:0] if renumbered else touched[partition.ids[touched] == NO_ID]
            moved = np.concatenate((update.nodes, gone))
            snapshot = renumbered or not self._log.has_room(len(moved))
            self._unlogged = (
                snapshot,
                _members(index, index.nodes() if snapshot else moved, partition.ids),
                sizes,
            )


def _members(index: Index, nodes: Ints, ids: Longs) -> Longs:
    return np.column_stack((index.keys.hashes()[nodes].view(np.int64), ids[nodes]))


def _logged_ids(index: Index, logged: Longs) -> Longs:
    nodes = index.nodes()
    hashes = index.keys.hashes()[nodes].view(np.int64)
    known = np.isin(hashes, logged[:, 0])
    return by_node(index, nodes[known], logged[logged[:, 0].searchsorted(hashes[known]), 1])


def _sizes(ids: Longs, communities: Longs) -> Longs:
    """Rows of id and size, for these communities."""
    ordered = np.sort(ids)
    sizes = ordered.searchsorted(communities, "right") - ordered.searchsorted(communities)
    return np.column_stack((communities, sizes))
