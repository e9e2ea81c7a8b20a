"""The records and TCP forests: the stored form of the index, which pulled searches read."""

from dataclasses import replace

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.keys import Key, Keys
from trusswork._base.progress import Progress
from trusswork._index.index import Index
from trusswork._index.partial import DamageError
from trusswork._store.catalog.catalog import CatalogEntry
from trusswork._store.catalog.checkpoint import RECORDS
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.change import Change
from trusswork._store.following.copies import PulledCopy
from trusswork._store.outputs.output import Output, Source
from trusswork._store.writing.update import Snapshot, Update


class RecordsOutput(Output):
    id = kind = RECORDS

    def __init__(self, lease: Lease, entry: CatalogEntry) -> None:
        self.name = entry.definition.own_label
        self._lease = lease
        self._keys: set[Key] = set()
        self._everywhere = False
        self._partial = entry.partial
        # What the catalog entry says of the records.
        self._told: dict[str, int | None] = {
            "nodes": entry.nodes,
            "edges": entry.edges,
            "topTrussness": entry.top_trussness,
        }
        self._told |= {"partial": entry.partial or None, "writing": entry.writing}
        # The records count their own versions. No version is used twice, because a write whose reply was lost may
        # have been committed.
        self._published = self._attempted = entry.version

    def notice(self, change: Change) -> bool:
        self._keys.update(change.touched)
        self._everywhere |= change.everything
        self._partial = change.partial
        return bool(self._keys or self._everywhere or self._partial != bool(self._told["partial"]))

    def needs(self, change: Change) -> bool:
        """A writer that pulls starts from the records, so the journal must have all that they lack."""
        return True

    def write(self, source: Source) -> None:
        with source.exact() as index:
            copy = source.copy
            if index is not None:
                snapshot = self._snapshot(index)
            else:
                assert isinstance(copy, PulledCopy)
                snapshot = copy.unstored or Snapshot(Keys(), [], [], {}, whole=False)
        self._store(snapshot, source.progress)
        self._keys, self._everywhere = set(), False
        if isinstance(copy, PulledCopy):
            copy.unstored = None

    def _store(self, snapshot: Snapshot, progress: Progress) -> None:
        """A comparison that finds nothing makes no new version."""
        intact, self._attempted = self._attempted == self._published, self._attempted + 1
        update = Update(self._lease, snapshot, self._attempted, intact=intact)
        fields = self._told | snapshot.counts | {"partial": self._partial or None, "writing": False}
        try:
            update.prepare(progress)
            if intact and update.is_empty and fields == self._told:
                self._attempted = self._published
            else:
                update.publish(fields)
        except DamageError:
            self._everywhere = True
            raise
        self._published, self._told = self._attempted, fields

    def _snapshot(self, index: Index) -> Snapshot:
        if self._everywhere:
            return Snapshot.of(index)
        nodes = {key: index.node(key) for key in self._keys}
        present = np.array(sorted(node for node in nodes.values() if node != NONE), np.int32)
        return replace(Snapshot.of(index, present), deleted=[key for key in nodes if nodes[key] == NONE])
