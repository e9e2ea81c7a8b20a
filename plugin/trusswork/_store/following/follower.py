"""The follower turns the journal into versions of the index. It only reads, so no lock can hold up a search.

One thread calls `step`. It reads no clock and starts no thread, so a test can step it between any two events.
"""

import logging
import threading
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from enum import Enum

from trusswork._base.budget import Budget
from trusswork._base.errors import TimeLimitError
from trusswork._base.progress import Progress, silent
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.partial import DamageError
from trusswork._index.restoring import compacted, is_sparse
from trusswork._index.shared import SharedIndex
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import CatalogEntry
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.change import Change
from trusswork._store.following.copies import Copy, PulledCopy, WholeCopy
from trusswork._store.following.intake import Intake
from trusswork._store.graph import whole
from trusswork._store.graph.look import TooMuchChanged
from trusswork._store.reading.consistent import ConsistentReader

# Past this many journal entries, reading the whole graph is quicker than reading them.
_MOST_ENTRIES = 50_000
_MOST_WHOLE_READS = 5

_log = logging.getLogger(__name__)


class State(Enum):
    UNREAD = "unread"  # there is no index that can be trusted, so the next step reads the whole graph
    FOLLOWING = "following"  # the next step applies the new journal entries
    UNSTORED = "unstored"  # the index is pulled, and the next step waits until the last update is stored


class Follower:
    """With `whole`, the follower holds the index in memory.

    Otherwise it pulls the records that each update needs.
    """

    def __init__(
        self,
        lease: Lease,
        entry: CatalogEntry,
        *,
        whole: bool = True,
        afresh: bool = False,
        budget: Budget | None = None,
        progress: Progress = silent,
    ) -> None:
        """With `afresh`, the outputs are behind until they have been compared, even if the journal is empty."""
        self.copy: Copy = PulledCopy(lease.stored, budget)
        self.version = entry.checkpoint.version
        self.stamp: int | None = None  # the bridge's commit stamp from before the last step
        self.progress = progress
        self._lease = lease
        self._element_id = entry.element_id
        self._afresh = afresh or entry.writing
        self._trusted = not (whole or self._afresh)
        self._intake: Intake | None = None  # None before the first step
        self._checkpoints = deque[tuple[int, Collection[int]]]()  # not yet seen by `step`
        self._checkpoint = self.version
        self._changes = deque[Change]()
        self._publishing = threading.RLock()  # an index is never seen without the change that led to it

    @property
    def state(self) -> State:
        if not self._trusted:
            return State.UNREAD
        return State.UNSTORED if isinstance(self.copy, PulledCopy) and self.copy.unstored else State.FOLLOWING

    @property
    def shared(self) -> SharedIndex | None:
        """The whole index, if it is in memory."""
        return self.copy.shared if isinstance(self.copy, WholeCopy) else None

    @property
    def busy(self) -> bool:
        """Whether the next step has work to do even if nothing else is committed."""
        return self.state is State.UNREAD or (
            self.state is State.FOLLOWING and bool(self._intake and self._intake.partial)
        )

    def step(self) -> Change | None:
        """Apply what was committed before this call. None if there was nothing. A failed step can be repeated."""
        state, first = self.state, self._intake is None
        if state is State.UNSTORED:
            return None
        stored, (before, reading) = self._lease.stored, self._read_journal()
        in_parts = state is State.FOLLOWING and not self.shared
        intake = before.after(reading, in_parts=in_parts, through_groups=bool(stored.definition.through))
        change = None
        if intake.due or first or state is State.UNREAD:
            change = Change(
                self.version + bool(intake.due or self._afresh or not first),
                JournalEntry.union(intake.due.values()),
                intake.applied(),
                JournalEntry.union(entry for entry, _ in intake.awaiting.values()),
                partial=intake.partial,
            )
            reader = ConsistentReader(stored, intake.known.union(reading.unread), reading.commits)
            deferred = JournalEntry.union(intake.deferred.values())
            if state is State.UNREAD or change.entry.everything or not self._apply(change, deferred, reader):
                self._read_graph(change, reader)
        self._intake, self.stamp = intake, reading.commits.stamp
        return change

    def distrust(self, cause: object) -> None:
        """Have the next step read the whole graph."""
        _log.warning("The index %r is damaged (%s). Repairing it.", self._lease.stored.definition.name, cause)
        self._trusted, self.stamp = False, None

    def changes(self, after: int) -> list[Change]:
        """The changes with a version above `after` that have not been discarded."""
        with self._publishing:
            return [change for change in self._changes if change.version > after]

    @contextmanager
    def newest(self, after: int) -> Iterator[tuple[Index | None, list[Change]]]:
        """The index, unless it is pulled, together with exactly the changes that led to it."""
        with ExitStack() as stack:
            with self._publishing:
                index = stack.enter_context(shared.reading()) if (shared := self.shared) else None
                changes = self.changes(after)
            yield index, changes

    def discard(self, version: int) -> None:
        """No one will ask for the changes up to this version again."""
        with self._publishing:
            while self._changes and self._changes[0].version <= version:
                self._changes.popleft()

    def checkpointed(self, version: int, deleted: Collection[int]) -> None:
        """The writer has taken a checkpoint, which deleted these journal entries."""
        self._checkpoints.append((version, deleted))

    def _read_journal(self) -> tuple[Intake, journal.Reading]:
        while self._intake and self._checkpoints:
            self._checkpoint, deleted = self._checkpoints.popleft()
            self._intake = replace(self._intake, known=self._intake.known.difference(deleted))
        stored, intake = self._lease.stored, self._intake or Intake()
        reading = journal.read(stored, intake.known, _MOST_ENTRIES)
        now = CatalogEntry.parse(reading.catalog_entry)
        restored = now.element_id != self._element_id or 0 < now.checkpoint.version < self._checkpoint
        taken = reading.catalog_entry.get("leaseToken") != self._lease.token
        if restored or taken or now.definition != stored.definition:
            raise self._lease.lost()
        return intake, reading

    def _apply(self, change: Change, deferred: JournalEntry, reader: ConsistentReader) -> bool:
        """Look at what the entry names, and apply that. False if only reading the whole graph will do."""
        try:
            if isinstance(self.copy, WholeCopy):
                self._apply_in_memory(self.copy.shared, change, reader)
            else:
                self._apply_pulled(self.copy, change, deferred, reader)
        except DamageError as error:
            self.distrust(error)
        except TooMuchChanged:
            return False
        return self._trusted

    def _apply_in_memory(self, shared: SharedIndex, change: Change, reader: ConsistentReader) -> None:
        with shared.reading() as index:
            look, sparse = reader.at(change.entry, index) if change.entry.size else None, is_sparse(index)
        with self._publishing:
            self._trusted = False  # an update that fails halfway leaves no index
            if sparse:
                shared.replace(compacted)
            if look:
                batch = look.batch()  # a node that is absent comes with all the pairs that it loses
                change.nodes, change.related = shared.apply(batch), look.related
                change.relinked.update(batch.present, batch.absent, *batch.linked, *batch.unlinked)
            self._publish(change)

    def _apply_pulled(
        self, copy: PulledCopy, change: Change, deferred: JournalEntry, reader: ConsistentReader
    ) -> None:
        if change.entry.size:
            entry, update = copy.begin()
            look = reader.at(change.entry, update, deferred)
            nodes = update.apply(look.batch())
            if len(nodes):
                copy.finish(entry, update, nodes)
            change.keys, change.nodes, change.related = update.around.index.keys, nodes, look.related
        self._publish(change)

    def _read_graph(self, change: Change, reader: ConsistentReader) -> None:
        stored = self._lease.stored
        for _ in range(_MOST_WHOLE_READS):
            index = whole.read(stored, self.progress)
            with suppress(TooMuchChanged):
                reader.catch_up(index)
                break
        else:
            raise TimeLimitError(
                f"{stored.definition.name!r} was read {_MOST_WHOLE_READS} times, and each time a very large "
                "commit came."
            )
        if stored.definition.has_records and (change.entry.everything or self._afresh):
            change.entry.departed.update(whole.departed(stored))  # the journal may not have told of them
        change.everything, change.partial = True, False
        with self._publishing:
            self.copy = WholeCopy(index)
            self._publish(change)

    def _publish(self, change: Change) -> None:
        with self._publishing:
            if self.shared:
                with self.shared.reading() as index:
                    change.keys, change.degrees = index.keys, index.graph.degree[change.nodes]
                    change.size = Neighbourhood(index).rounded_size()
            self._changes.append(change)
            self.version, self._trusted, self._afresh = change.version, True, False
