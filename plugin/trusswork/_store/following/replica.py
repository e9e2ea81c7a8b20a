"""The lease holder's copy of an index. It follows the journal at once, and stores its changes when asked.

The two are apart on purpose: catching up only reads, so no lock in the database can hold up a search.
"""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from trusswork._base.budget import check_room_to_compute
from trusswork._base.errors import TimeLimitError
from trusswork._base.keys import Key
from trusswork._base.progress import Progress, silent
from trusswork._index.partial import DamageError
from trusswork._index.shared import SharedIndex
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import CatalogEntry
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.copies import Copy, PulledCopy, WholeCopy
from trusswork._store.following.live_labels import LiveLabels
from trusswork._store.graph import user_graph
from trusswork._store.reading import records
from trusswork._store.reading.consistent import ConsistentReader
from trusswork._store.writing.pending import PendingWrites
from trusswork._store.writing.update import Update

# Past this many journal entries, reading the whole graph is quicker than reading them.
_MOST_ENTRIES = 50_000
# An update that pulls takes this many entries, and leaves the rest to the next.
_MOST_PULLED = 20

_log = logging.getLogger(__name__)


@dataclass
class _Unstored:
    """What memory has and the store has not."""

    entries: set[int] = field(default_factory=set)
    nodes: set[int] = field(default_factory=set)
    looked_at: JournalEntry = field(default_factory=JournalEntry)
    misprinted: list[tuple[Key, Key]] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.entries or self.nodes or self.looked_at != JournalEntry())


class Replica:
    def __init__(
        self,
        lease: Lease,
        entry: CatalogEntry,
        progress: Progress = silent,
        *,
        afresh: bool = False,
        whole: bool = True,
    ) -> None:
        """Take the stored index as it is. If it is torn or damaged, or `afresh`, compute it from the graph.

        Unless it is to be held `whole`, nothing is read yet. Such a replica is of no more use after an error.
        """
        self.lease = lease
        self.copy: Copy = PulledCopy(lease.stored)
        self.size = entry.nodes, entry.edges
        self._stored = lease.stored
        self._progress = progress
        self._published = self._attempted = entry.version
        self._settled = entry.settled
        self._live = LiveLabels(lease)
        self._reader = ConsistentReader(lease.stored)
        self._outputs_due = True

        self._lock = threading.Lock()  # guards all below
        self._stamp: int | None = None
        self._read_at = 0.0
        self._known: set[int] = set()
        self._unsettled: dict[int, tuple[JournalEntry, set[int]]] = {}
        self._unstored = _Unstored()
        self._deferred = False

        pending = PendingWrites.parse(entry.owed, entry.settled + 1)
        self._pending = PendingWrites() if pending is None else pending
        self._start_over = afresh or entry.writing or pending is None
        if whole and not self._start_over:
            with self._repairing():
                self.copy = WholeCopy(records.read_index(self._stored, entry, progress))

    @contextmanager
    def _repairing(self) -> Iterator[None]:
        try:
            yield
        except DamageError as error:
            _log.warning("The index %r is damaged (%s). Repairing it.", self._stored.definition.name, error)
            self._start_over = True

    @property
    def shared(self) -> SharedIndex | None:
        """The whole index, if it is in memory."""
        return self.copy.shared if isinstance(self.copy, WholeCopy) else None

    @property
    def busy(self) -> bool:
        """Whether there is more to do, even if nothing else is committed."""
        return bool(
            self._unstored or self._unsettled or self._outputs_due or self._start_over or self._deferred
        )

    @property
    def version(self) -> int:
        return self._published

    def catch_up(self, stamp: int | None = None, timeout: float = -1) -> None:
        """Apply, in memory, all that was committed before this call. `stamp` is the bridge's, if known."""
        if stamp is not None and stamp == self._stamp:
            return
        asked_at = time.monotonic()
        if not self._lock.acquire(timeout=timeout):
            raise TimeLimitError(
                "The index is still taking in a large change. Try again, or allow more time."
            )
        try:
            # Another thread may have done it meanwhile.
            if self._read_at <= asked_at and (stamp is None or stamp != self._stamp):
                self._catch_up()
        finally:
            self._lock.release()

    def _catch_up(self) -> None:
        began, published = time.monotonic(), self._published
        seen = journal.read(self._stored, self._known, _MOST_ENTRIES if self.shared else _MOST_PULLED)
        own = self._stored.definition
        identity = [
            self.lease.token,
            own.label,
            own.relationship,
            own.key,
            list(own.attributes),
            own.property,
        ]
        if seen.identity != identity or not published <= seen.version <= self._attempted:
            raise self.lease.lost()

        # An entry can be seen before the rest of a slow commit. And while a node gains its label or key, another
        # commit may give it a relationship without seeing that, and so without journalling it. Such an entry
        # is applied now, and again until the commits that were in flight have ended.
        waiting = dict(self._unsettled)
        entries = seen.entries
        if self.shared or self._start_over:
            entries = entries | dict.fromkeys(seen.unread, JournalEntry(everything=True))
        self._deferred = len(entries) < len(seen.entries) + len(seen.unread)
        for number, change in entries.items():
            waiting[number] = change, seen.in_flight if change.nodes or change.everything else {number}
        if waiting or self._start_over:
            self._reader.begin(self._known.union(waiting, seen.unread), seen)
            self._apply(JournalEntry.union(change for change, _ in waiting.values()))
        self._unsettled = {number: held for number, held in waiting.items() if held[1] & seen.in_flight}
        self._unstored.entries |= waiting.keys() - self._unsettled.keys()
        self._known |= waiting.keys()
        self._stamp, self._read_at = seen.stamp, began

    def _apply(self, change: JournalEntry) -> None:
        unstored = self._unstored
        if (change.pairs or change.nodes) and not (change.everything or self._start_over):
            with self._repairing():
                changes, touched = self.copy.follow(change, self._reader)
                unstored.nodes.update(touched.tolist())
                # A relationship may be new even where its edge is not.
                change = JournalEntry(set(changes.linked), change.nodes, change.departed)
        if change.everything or self._start_over:
            check_room_to_compute(self._stored.definition.name, *self.size)
            graph = user_graph.read(self._stored, self._progress)
            index = graph.indexed()
            self._reader.mend(index)
            ends = graph.misprinted(index)[0]
            unseen = self._stored.row("graph/departed")["ids"] if self._published else []
            self.copy, self._start_over = WholeCopy(index), False
            change = JournalEntry(departed=change.departed.union(unseen), everything=True)
            unstored.nodes = set()
            unstored.misprinted = list(zip(index.keys.of(ends[:, 0]), index.keys.of(ends[:, 1]), strict=True))
        unstored.looked_at = JournalEntry.union((unstored.looked_at, change))

    def store(self) -> None:
        """Store what has changed, then bring trussness properties and live labels up to it. One thread only."""
        if self._unstored:
            self._publish()
        if self._outputs_due:
            self.lease.update()  # lets readers trust the new version
            departed = list(self._pending.departed)
            self._pending.pay(self.lease, self._progress)
            self._live.refresh(self.copy, self._published, departed)
            behind = [since for since in (self._pending.oldest(), self._live.oldest()) if since]
            settled = min(behind, default=self._published + 1) - 1
            if settled != self._settled or not behind:
                self.lease.update(settled=settled, owed=self._pending.listed())
            self._settled, self._outputs_due = settled, bool(behind)

    def _publish(self) -> None:
        with self._lock, self._repairing():
            unstored, change = self._unstored, self._unstored.looked_at
            nodes = None if change.everything else np.fromiter(sorted(unstored.nodes), np.int32)
            snapshot, owed = self.copy.snapshot(nodes, [*change.pairs, *unstored.misprinted])
            self._unstored = _Unstored()
        if self._unstored is unstored:  # damage was found, and the next catching up repairs it
            return
        # A number is never used twice, for a commit whose answer was lost may have gone through.
        version = self._attempted = self._attempted + 1
        self._pending.owe(owed, version)
        self._pending.owe_departed(change.departed, version)
        self._live.doubt(change.nodes, change.departed, everything=change.everything)
        try:
            update = Update(self.lease, snapshot, version, self._progress)
            for trussness in update.prepare_nodes():
                self._pending.owe(trussness, version)
            update.prepare_forests()
            update.publish(list(unstored.entries), {"owed": self._pending.listed()})
        except BaseException as error:
            with self._lock:
                self._restore(unstored, damaged=isinstance(error, DamageError))
            raise
        with self._lock:
            self._known -= unstored.entries
            self._published, self._outputs_due = version, True
            self.size = snapshot.counts["nodes"], snapshot.counts["edges"]

    def _restore(self, unstored: _Unstored, *, damaged: bool) -> None:
        """Put back what could not be stored, for the next try."""
        now = self._unstored
        if not now.looked_at.everything:  # else the nodes have new ids, and all are to be stored anyway
            now.nodes |= unstored.nodes
        now.entries |= unstored.entries
        now.looked_at = JournalEntry.union(
            (now.looked_at, unstored.looked_at, JournalEntry(everything=damaged))
        )
