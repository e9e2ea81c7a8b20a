"""What follows a stored version by a moment: trussness properties, live labels, and the count of keyless nodes."""

import time
from collections.abc import Mapping

from trusswork._base.keys import Pair
from trusswork._base.progress import Progress
from trusswork._store.catalog.catalog import CatalogEntry
from trusswork._store.catalog.journal import MOST_ITEMS, JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.copies import Copy, WholeCopy
from trusswork._store.following.live_labels import LiveLabels
from trusswork._store.graph import members
from trusswork._store.writing.pending import PendingWrites

# Counting is a scan. One that is slower than this gets at most a twentieth of the time.
_QUICK_SECONDS, _REST_FACTOR = 0.05, 20


class Outputs:
    def __init__(self, lease: Lease, entry: CatalogEntry, progress: Progress) -> None:
        listed = PendingWrites.parse(entry.owed, entry.settled + 1)
        self.known = listed is not None  # else every relationship must be compared
        self.pending = PendingWrites() if listed is None else listed
        self._lease = lease
        self._progress = progress
        self._live = LiveLabels(lease)
        self._copied = entry.copied
        self._told: tuple[int, bool] | None = None  # what the catalog has as `settled` and `blocked`
        self._behind = self._uncounted = True
        self._count_after = 0.0

    @property
    def due(self) -> bool:
        return self._behind or self._live.due or (self._uncounted and time.monotonic() > self._count_after)

    def resume(self, copy: WholeCopy) -> None:
        """Be shown the index as it was stored, before it catches up."""
        self._live.resume(copy)

    def expect(self, entry: JournalEntry, trussness: Mapping[Pair, int | None], version: int) -> None:
        """Note what a version needs, before it is published and its journal entries are gone."""
        stored = self._lease.stored
        unseen = entry.everything and (
            self._copied or not stored.connection.bridge or len(entry.deleted) >= MOST_ITEMS
        )
        self._live.doubt(entry.nodes | entry.marked, everything=entry.everything)
        if stored.definition.key is None and (entry.deleted or unseen):
            self._live.orphan(entry.deleted, unseen=unseen)
        self.pending.add_trussness(trussness, version)
        self.pending.add_departed(entry.departed, version)
        self._uncounted |= entry.unkeyed or entry.everything
        self._behind, self._copied = True, False

    def write(self, copy: Copy, version: int) -> None:
        """Bring them up to a published version, except where someone holds a lock."""
        if not self.due:
            return
        self._lease.update()  # lets readers trust the new version
        departed = list(self.pending.departed)
        self._live.refresh(copy, version, departed)
        self.pending.write(self._lease, self._progress)
        if self._uncounted and (began := time.monotonic()) > self._count_after:
            self._lease.update(withoutKey=members.count_without_key(self._lease.stored))
            took = time.monotonic() - began
            self._uncounted, self._count_after = False, began + _REST_FACTOR * took * (took > _QUICK_SECONDS)
        behind = [since for since in (self.pending.oldest(), self._live.oldest()) if since]
        told = min(behind, default=version + 1) - 1, bool(behind)
        if told != self._told:
            self._lease.update(settled=told[0], blocked=told[1] or None, owed=self.pending.listed())
        self._told, self._behind = told, bool(behind)
