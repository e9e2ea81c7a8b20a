"""Storing one version of an index, in bounded transactions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import neo4j
import numpy as np

from trusswork._algorithms import summary
from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints
from trusswork._base.keys import Key, Keys, is_key
from trusswork._base.progress import Progress
from trusswork._index.index import Index
from trusswork._index.partial import DamageError
from trusswork._index.records import Records
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Unlogged, batches
from trusswork._store.locking import LockedError
from trusswork._store.overlapping import THREADS, beside, each
from trusswork._store.packing import unpacked
from trusswork._store.reading.records import keys_and_ids
from trusswork._store.scanning import by_degree
from trusswork._store.writing.creating import create_records
from trusswork._store.writing.delta import Delta, Forests, delta, forest_rounds

# A transaction holds about this many nodes and edges, which fits in 32 MB. Only a hub's record can be larger.
_BATCH = 12_000


def batch_starts(degrees: Ints) -> list[int]:
    """Where each transaction begins, among nodes of these degrees."""
    starts: list[int] = np.flatnonzero(np.diff(np.cumsum(degrees + 4) // _BATCH, prepend=-1)).tolist()
    return starts


def delete_strays(lease: Lease, held: Sequence[tuple[Any, int]], keys: Keys, records: list[Records]) -> int:
    """Delete those of the `held` records that are not among `records`, or share a key. Counts them."""
    counts = Counter(key for key, _ in held if is_key(key))
    wanted = {key for some in records for key in keys.of(some.nodes)}
    strays = [node for key, node in held if not (is_key(key) and key in wanted and counts[key] == 1)]
    for batch in batches(strays, _BATCH // 10):
        _unless_locked(lease, lease.stored.text("records/delete_strays"), strays=batch)
    return len(strays)


def _unless_locked(lease: Lease, text: str, **parameters: Any) -> neo4j.Record:
    """Run a statement that has no row if it cannot lock its records."""
    row = lease.attempt(text, **parameters)
    if row is None:
        lease.update()  # raises if it was the lease that was missing, and not a lock
        raise LockedError("the index's own nodes")
    return row


def counts_of(index: Index) -> dict[str, int]:
    """As the catalog entry has them."""
    top = int(index.graph.trussness.max(initial=0))
    return {"nodes": index.node_count, "edges": index.edge_count, "topTrussness": top}


@dataclass(frozen=True)
class Snapshot:
    """A copy of what is to be stored, so that the index can go on changing meanwhile."""

    keys: Keys
    records: list[Records]
    deleted: list[Key]
    counts: dict[str, int]
    whole: bool  # these are all the nodes, so any other record is a stray

    @classmethod
    def of(cls, index: Index, nodes: Ints | None = None) -> "Snapshot":
        """With no `nodes`, copy all nodes.

        They are ordered by community, so that transactions share few records.
        """
        whole = nodes is None
        if nodes is None:
            nodes = summary.nodes_in_a_row(index.graph, index.forests)
        present = index.graph.core[nodes] != NONE
        deleted, nodes = index.keys.of(nodes[~present]), nodes[present]
        parts = np.split(nodes, batch_starts(index.graph.degree[nodes])[1:])
        return cls(index.keys, [Records.of(index, part) for part in parts], deleted, counts_of(index), whole)


class _Held:
    """The stored records of some keys. Their forests, which cost most to read, come when they are asked for."""

    def __init__(self, stored: StoredIndex, keys: list[Key], *, whole: bool) -> None:
        rows = stored.row("records/read_for_update", keys=keys, whole=whole)["records"] if keys else []
        self.whole = whole
        self.records = {
            key: {name: tuple(value) if type(value) is list else value for name, value in record.items()}
            for key, _, record, _ in rows
        }
        self._places = {key: (number, size) for key, number, _, size in rows}
        self._stored = stored

    def forests(self, keys: list[Key]) -> Forests:
        numbers, sizes = np.array([self._places[key] for key in keys], np.int64).reshape(-1, 2).T
        columns: list[list[Any]] = [[] for _ in Forests._fields]
        for places, part, parts in by_degree(sizes):
            asked = {"ids": numbers[places].tolist(), "part": part, "parts": parts}
            for column, more in zip(columns, self._stored.row("records/read_forests", **asked), strict=True):
                column += unpacked(more)
        owners, children, parents, weights, edges = columns
        order = np.argsort(numbers)
        places = order[np.searchsorted(numbers, owners, sorter=order)]
        return Forests(places, children, parents, weights, np.array(edges, np.int64))


class Update:
    """Stores a snapshot as a new version of the records: `prepare`, then `publish`. It waits for no lock.

    A small update is a single transaction. A large one sets `writing` on the catalog entry until it is
    published, and whoever finds that flag left behind compares everything. The stored index is `intact` if no
    update has failed since the last one was published.
    """

    def __init__(self, lease: Lease, snapshot: Snapshot, version: int, *, intact: bool = False) -> None:
        self._lease = lease
        self._snapshot = snapshot
        self._version = version
        self._intact = intact and not snapshot.whole
        self._new = False  # no record was stored before
        self._flagged = False
        self._last: Delta | None = None

    def prepare(self, progress: Progress) -> None:
        """Store all but the last transaction. Forests wait until every child has its record."""
        snapshot = self._snapshot
        self._new = snapshot.whole and not self._delete_strays()

        def write(records: Records) -> Delta:
            change = only or self._delta(records)
            if change.created or change.updated:
                self._flag()
                self._write_nodes(change)
            return change.of_forests()

        only = self._delta(snapshot.records[0]) if len(snapshot.records) == 1 else None
        if only and only.forest_writes <= _BATCH // 4 and len(snapshot.deleted) <= _BATCH // 10:
            self._last = replace(only, deleted=snapshot.deleted)
        elif self._new:
            self._flag()
            create_records(self._lease, snapshot.keys, snapshot.records, self._version, progress)
        else:
            self._write_forests(each(write, snapshot.records, progress, "Storing nodes", THREADS), progress)
            for keys in batches(snapshot.deleted, _BATCH // 10):
                self._flag()
                self._write(
                    self._lease.stored.shared_text("records/write_forests"), Delta(deleted=list(keys))
                )

    def write_nodes(self) -> None:
        """Store the nodes of one of many parts that are stored side by side, while `writing` is set."""
        for records in self._snapshot.records:
            if (change := self._delta(records)).created or change.updated:
                self._write_nodes(change)

    def write_forests(self) -> None:
        """Store this part's forests, once all parts have their nodes.

        Parts share children, so they write in turn.
        """
        for records in self._snapshot.records:
            for change in self._delta(records).forest_batches():
                self._write(self._lease.stored.text("records/write_forests"), change)

    @property
    def is_empty(self) -> bool:
        """After `prepare`: whether the stored records were right already."""
        last = self._last or Delta()
        return not (self._flagged or last.created or last.updated or last.deleted or last.forest_writes)

    def publish(self, fields: dict[str, Any]) -> None:
        """Make the version current, with these other fields of the catalog entry."""
        fields = fields | self._snapshot.counts | {"version": self._version, "writing": False}
        if self._last is None:
            self._lease.update(**fields)
        else:
            self._write(self._lease.stored.text("records/write"), self._last, fields=fields)

    def _flag(self) -> None:
        """Set `writing`.

        This is done only before a write, so that a comparison which finds nothing can be interrupted at no cost.
        """
        if not self._flagged:
            self._lease.update(writing=True)
            self._flagged = True

    def _delta(self, records: Records) -> Delta:
        keys = self._snapshot.keys
        held = _Held(self._lease.stored, [] if self._new else keys.of(records.nodes), whole=not self._intact)
        return delta(records, keys, held, self._version, intact=self._intact)

    def _delete_strays(self) -> bool:
        """Delete the records that belong to no node or share one, and say whether any others are stored."""
        held = list(keys_and_ids(self._lease.stored))
        strays = delete_strays(self._lease, held, self._snapshot.keys, self._snapshot.records) if held else 0
        self._flagged |= strays > 0  # that statement sets the flag itself
        return len(held) > strays

    def _write_nodes(self, change: Delta) -> None:
        self._write(self._lease.stored.shared_text("records/write_nodes"), change.of_nodes())

    def _write_forests(self, changes: list[Delta], progress: Progress) -> None:
        text, sizes = self._lease.stored.shared_text("records/write_forests"), list[int]()
        total = sum(change.forest_writes for change in changes)

        def write(side: list[Delta], report: Progress) -> None:
            for change in side:
                self._flag()
                self._write(text, change)
                sizes.append(change.forest_writes)
                report("Storing TCP forests", sum(sizes), total)

        for one, other in forest_rounds(changes) if total else ():
            with beside(partial(write, one), progress) as report:
                write(other, report)

    def _write(self, text: str, change: Delta, **more: Any) -> None:
        row = _unless_locked(
            self._lease, text, delta=Unlogged(change.parameters(self._snapshot.keys)), **more
        )
        if not row["whole"]:
            raise DamageError("a TCP forest's child has no stored record, or two")
