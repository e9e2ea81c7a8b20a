"""Storing one version of an index, in bounded transactions."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from trusswork._algorithms import summary
from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints
from trusswork._base.errors import TimeLimitError
from trusswork._base.keys import Key, Keys, is_key
from trusswork._base.progress import Progress, silent
from trusswork._index.index import Index
from trusswork._index.partial import DamageError
from trusswork._index.records import Records
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import ahead, batches
from trusswork._store.reading.records import keys_and_ids
from trusswork._store.writing.delta import Delta, delta

# A transaction holds about this many nodes and edges, which fits in 32 MB. Only a hub's record can be larger.
_BATCH = 12_000
_LOCK_SECONDS = 30.0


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
        lease.write("records/delete_strays", strays=batch)
    return len(strays)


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
        """With no `nodes`, all of them: community by community, so that a transaction meets few others."""
        whole = nodes is None
        if nodes is None:
            nodes = summary.nodes_in_a_row(index.graph, index.forests)
        present = index.graph.core[nodes] != NONE
        deleted, nodes = index.keys.of(nodes[~present]), nodes[present]
        parts = np.split(nodes, batch_starts(index.graph.degree[nodes])[1:])
        top = int(index.graph.trussness.max(initial=0))
        counts = {"nodes": index.node_count, "edges": index.edge_count, "topTrussness": top}
        return cls(index.keys, [Records.of(index, part) for part in parts], deleted, counts, whole)


class Update:
    """Stores a snapshot as a new version: `prepare_nodes`, `prepare_forests`, then `publish`.

    A small update is a single transaction. A large one sets `writing` on the catalog entry until it is
    published, and whoever finds that flag left behind compares everything.
    """

    def __init__(self, lease: Lease, snapshot: Snapshot, version: int, progress: Progress = silent) -> None:
        self._lease = lease
        self._snapshot = snapshot
        self._version = version
        self._progress = progress
        self._later: list[Delta] = []
        self._last = Delta()

    def prepare_nodes(self) -> Iterator[dict[tuple[Key, Key], int]]:
        """Yields the edges whose trussness changes, before storing it."""
        snapshot = self._snapshot
        stored_any = self._delete_strays() if snapshot.whole else True
        changes = ahead(partial(self._delta, stored_any=stored_any), snapshot.records)
        for number, change in enumerate(changes, 1):
            yield change.trussness
            if len(snapshot.records) == 1 and len(snapshot.deleted) <= _BATCH // 10:
                change.deleted = snapshot.deleted
                change.touched.update(snapshot.deleted)
                self._last = change
                return
            self._write_nodes(change)
            self._later.append(replace(change, created={}, updated=[], trussness={}))
            self._progress("Storing nodes", number, len(snapshot.records))
        for keys in batches(snapshot.deleted, _BATCH // 10):
            self._later.append(Delta(deleted=list(keys), touched=set(keys)))

    def prepare_forests(self) -> None:
        """These come second, when every child has its node. Nodes that are gone go last."""
        for number, change in enumerate(self._later, 1):
            self._write_forests(change)
            self._progress("Storing TCP forests", number, len(self._later))

    def write_nodes(self) -> None:
        """Like `prepare_nodes`, for one of many parts that are stored side by side. It keeps nothing."""
        for records in self._snapshot.records:
            self._write_nodes(self._delta(records))

    def write_forests(self) -> None:
        """Like `prepare_forests`, once every part has its nodes."""
        for records in self._snapshot.records:
            self._write_forests(self._delta(records))

    def publish(self, entries: list[int], fields: dict[str, Any]) -> None:
        """Make the version current, and delete the journal entries whose effect it holds."""
        fields = fields | self._snapshot.counts | {"version": self._version, "writing": False}
        self._write(self._last, entries[:_BATCH], fields)
        for more in batches(entries[_BATCH:], _BATCH):
            self._write(Delta(), list(more), {})

    def _delta(self, records: Records, *, stored_any: bool = True) -> Delta:
        keys = self._snapshot.keys.of(records.nodes) if stored_any else []
        rows = self._lease.stored.row("records/read_for_update", keys=keys)["records"] if keys else []
        held = {key: (node, forest) for key, node, forest in rows}
        return delta(records, self._snapshot.keys, held, self._version)

    def _delete_strays(self) -> bool:
        """Delete the records that belong to no node or share one, and say whether any others are stored."""
        held = list(keys_and_ids(self._lease.stored))
        return len(held) > delete_strays(self._lease, held, self._snapshot.keys, self._snapshot.records)

    def _write_nodes(self, change: Delta) -> None:
        if change.created or change.updated:
            self._write(Delta(change.created, change.updated, touched=change.touched))

    def _write_forests(self, change: Delta) -> None:
        if len(change.joined) or change.cut or change.reweighed or change.deleted:
            self._write(replace(change, created={}, updated=[]))

    def _write(
        self, change: Delta, entries: list[int] | None = None, fields: dict[str, Any] | None = None
    ) -> None:
        parameters = change.parameters(self._snapshot.keys) | {"entries": entries or []}
        parameters["fields"] = {"writing": True} if fields is None else fields
        text, give_up = self._lease.stored.text("records/write"), time.monotonic() + _LOCK_SECONDS
        while (row := self._lease.attempt(text, **parameters)) is None:
            self._lease.update()  # raises if it was the lease that was missing, and not a lock
            if time.monotonic() > give_up:
                raise TimeLimitError("An open transaction is keeping the index's own nodes locked.")
            time.sleep(0.1)
        if not row["whole"]:
            raise DamageError("a TCP forest's child has no stored record, or two")
