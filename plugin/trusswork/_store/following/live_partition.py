"""Keeping a partition current in a property.

A round has four steps, and a crash after any of them loses nothing: the ids follow the index in memory, the log
gets those that moved, the property gets them, and the definition gets the log's version, which shows it to readers.
"""

import json
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints, Longs
from trusswork._base.keys import Key, Keys
from trusswork._index.index import Index
from trusswork._partitions.description import partition_request
from trusswork._partitions.fresh import Settings
from trusswork._partitions.ids import LARGEST_GIVEN_ID, NO_ID, by_node
from trusswork._partitions.live import LivePartition
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.live import Live
from trusswork._store.following.partition_log import PartitionLog
from trusswork._store.following.seeds import HeldIds
from trusswork._store.writing.labels import Definition

PAST_BUDGET = (
    "A partition needs the whole index in memory, and this one does not fit the worker's memory budget. "
    "Give the worker more with --memory-budget."
)


def settings_of(definition: Definition) -> Settings:
    return Settings.of(partition_request(json.loads(definition["request"])["options"]))


class PartitionProperty(Live):
    """Call `read`, `follow` and `store` in turn, and `forget` after an exception in any of them."""

    def __init__(self, lease: Lease, definition: Definition) -> None:
        super().__init__(lease, definition)
        self.unread = True  # any node may hold a wrong id
        self._settings = settings_of(definition)
        self._partition: LivePartition | None = None
        self._keys = Keys()
        self._log = PartitionLog(self.target.name)
        self._logged: Longs | None = None  # the log's members, from `read` to `follow`
        self._held: HeldIds | None = None  # likewise
        self._unlogged: tuple[bool, Longs, Longs] | None = None  # whether a snapshot, members, and sizes
        self._located: dict[Key, list[tuple[Key, int, int]]] = {}

    def forget(self) -> None:
        """Start from the log next time."""
        self._partition = self._logged = self._held = self._unlogged = None
        self.unread = True

    def resume(self, index: Index) -> None:
        """Start on the index as it was stored, if the log fits that. What has changed since then disturbs it."""
        self._log, logged = PartitionLog.read(self.lease.stored, self.target.name)
        ids = _logged_ids(index, logged)
        if (
            self._log.live == self.definition["id"]
            and len(logged) == index.node_count == (ids != NO_ID).sum()
        ):
            partition, mended = LivePartition.start(index, self._settings, ids, self._log.next_id)
            self._partition, self._keys = None if len(mended.nodes) else partition, index.keys

    def read(self, *, check_log: bool) -> None:
        """What `follow` needs of Neo4j, so that the index is not held meanwhile."""
        if self._partition is None or check_log:
            log, logged = PartitionLog.read(self.lease.stored, self.target.name)
            if self._partition is None or log.version != self._log.version:
                log.next_id = max(log.next_id, self._log.next_id)
                self._partition, self._log, self._logged, self.unread = None, log, logged, True
        if self.unread:
            self._held = HeldIds.read(self.lease.stored, self.target.name)

    def follow(self, index: Index, touched: Ints, reused: Collection[Key]) -> None:
        """`reused` keys may name other nodes than they did."""
        if self._partition is None:
            self._partition = self._start(index, touched)
        elif len(touched) or index.keys is not self._keys:
            self._update(self._partition, index, touched, reused)
        self._keys, ids, self.problem = index.keys, self._partition.ids, None
        if self._held is not None:
            self.owed.update(index.keys.of(self._held.differing(index, ids)))
        self._held, self._logged, self.unread = None, None, False
        # A new node may have no record yet, so it is found by the number that the index has for it.
        keys = list(self.owed)
        self._located = {
            key: [(key, int(ids[index.node(key)]), number) for number in numbers]
            for key, numbers in zip(keys, index.ids_of(keys), strict=True)
        }

    def store(self, version: int) -> None:
        if self._partition and self._unlogged:
            (snapshot, members, sizes), self._unlogged = self._unlogged, None
            self._log.live, self._log.next_id = self.definition["id"], self._partition.next_id
            (self._log.replace if snapshot else self._log.append)(self.lease, members, sizes, version)

    def write(self) -> bool:
        if not super().write():
            return False
        self._located, version = {}, self._log.version
        if not self.problem and self.definition.get("version") != version:
            if not self.note(version=version):
                return False
            self._log.prune(self.lease)
        return True

    def _marks(self, keys: Sequence[Key]) -> dict[str, Any]:
        return {"located": [row for key in keys for row in self._located[key]]}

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
        # being alone, and for a property that has just been written the last commits are known.
        ids, sizes = np.unique(partition.ids, return_counts=True)
        alone = np.isin(partition.ids, ids[sizes == 1]) & (index.graph.degree[: len(partition.ids)] > 0)
        disturbed = np.union1d(np.flatnonzero(alone), touched[:0] if adopted else touched)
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
        self.owed.update(index.keys.of(update.nodes))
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
