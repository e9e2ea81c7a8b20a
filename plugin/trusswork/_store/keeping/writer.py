"""The holder of an index's lease. It hands the follower's changes to the outputs, and takes checkpoints.

A checkpoint deletes the journal entries that no output needs any more, marks the others as covered, and lists the
outputs that are behind. Nothing else in Neo4j says how far an index has come.
"""

import logging
import time
from collections.abc import Callable
from dataclasses import replace

from neo4j.exceptions import DriverError, Neo4jError

from trusswork._base.budget import Budget
from trusswork._base.errors import TrussworkError
from trusswork._base.progress import Progress, silent
from trusswork._index.partial import DamageError
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import CatalogEntry
from trusswork._store.catalog.checkpoint import RECORDS, TRUSSNESS, Checkpoint
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.follower import Follower, State
from trusswork._store.keeping import migration
from trusswork._store.keeping.backlog import PAUSE_SECONDS, Backlog, Phase
from trusswork._store.keeping.numbering import Numbering
from trusswork._store.keeping.retention import Retention
from trusswork._store.keeping.slots import Slot, Writes
from trusswork._store.keeping.upkeep import Upkeep
from trusswork._store.locking import LockedError
from trusswork._store.outputs.counts import CountsOutput
from trusswork._store.outputs.live import LiveOutputs
from trusswork._store.outputs.output import Output, Source
from trusswork._store.outputs.records import RecordsOutput
from trusswork._store.outputs.trussness import TrussnessOutput
from trusswork._store.writing.update import counts_of

_log = logging.getLogger(__name__)


class Writer:
    """One thread calls `step`. With `threads`, the outputs write on others."""

    def __init__(
        self,
        lease: Lease,
        entry: CatalogEntry,
        *,
        whole: bool = True,
        afresh: bool = False,
        threads: bool = False,
        budget: Budget | None = None,
        progress: Progress = silent,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """`entry` is the catalog entry as the lease was taken. `Follower` explains `whole` and `afresh`."""
        self.lease = lease
        self.progress = progress
        self.on_written: Callable[[], None] = lambda: None  # an output's thread has ended, so `step` has work
        self.on_checkpoint: Callable[[], None] = lambda: None
        self._taken = entry = migration.migrate(lease, entry, progress)
        self.follower = Follower(
            lease, entry, whole=whole, afresh=afresh, budget=budget, progress=self._report
        )
        self._clock = clock
        self._upkeep = Upkeep(lease)
        self._numbering = Numbering(lease)
        self._live = LiveOutputs(lease)
        # Outputs that pull read the records, which must hold still meanwhile.
        self._writes = Writes(threads=threads and whole, on_end=lambda: self.on_written())
        self._retention = Retention()
        self._version: int | None = None  # of the last change that was handed on
        self._slots = {output.id: self._slot(output) for output in _stored_outputs(lease, entry)}
        # The checkpoint that Neo4j has. It is None after an output has written, so that another one is taken.
        self._checkpoint: Checkpoint | None = entry.checkpoint
        self._checkpoint_due = clock()
        self._keep_up()

    def resume(self, entry: CatalogEntry) -> bool:
        """Go on under a lease that was taken anew, unless someone else has had it meanwhile."""
        if (entry.term, entry.definition) != (self._taken.term + 1, self._taken.definition) or entry.copied:
            return False
        self._taken, self._writes.stopping = entry, False
        return True

    def step(self, *, hurried: bool = False, problem: str | None = None) -> float | None:
        """Hand on new changes, let the outputs write that are due, and take a checkpoint if there is news.

        `problem` says why the follower cannot go on. Returns the seconds until the next step is due; None if
        that is not before the next change or `on_written`.
        """
        self._keep_up()
        self._collect()
        self._hand_on()
        for slot in list(self._slots.values()):
            if self._may_write(slot) and (hurried or slot.backlog.not_before <= self._clock()):
                self._begin(slot)
        times = [slot.backlog.not_before for slot in self._slots.values() if self._may_write(slot)]
        # Writes are mostly short, so waiting for them spares a checkpoint that says they are behind.
        if self._writes and self._clock() < self._checkpoint_due:
            times.append(self._checkpoint_due)
        else:
            self._take_checkpoint(problem=problem)
        return max(min(times) - self._clock(), 0) if times else None

    def flush(self) -> None:
        """Follow the journal, let every output that has work try once, and wait for them."""
        self.follower.step()
        self.step(hurried=True)
        self._writes.wait()
        self._collect()
        self._take_checkpoint()

    def error_of(self, output: str) -> Exception | None:
        """Why its last write did not succeed."""
        return self._slots[output].error if output in self._slots else None

    def is_idle(self, output: str | None = None) -> bool:
        """Whether this output, or every one, has nothing to write."""
        slots = [slot for id, slot in self._slots.items() if output in (id, None)]
        return all(it.backlog.phase is Phase.IDLE for it in slots) and not self.follower.changes(
            self._handed_on
        )

    def close(self) -> None:
        """End the writes that are under way at their next batch, and say in a last checkpoint what is left."""
        self._writes.stop()
        try:
            self._collect()
            self._take_checkpoint(final=True)
        except (TrussworkError, Neo4jError, DriverError) as error:  # the next writer then trusts less
            _log.debug("There is no last checkpoint: %s", error)

    def _keep_up(self) -> None:
        """The numbering is checked only with the bridge. Without it, every `sync` reads the whole graph."""
        stored, follower = self.lease.stored, self.follower
        if self._upkeep.run(self._clock()) and stored.connection.bridge and follower.state is State.FOLLOWING:
            shared = follower.shared
            if shared or (stored.definition.has_records and self.is_idle(RECORDS)):
                self._numbering.check(shared)

    def _report(self, stage: str, done: int, total: int) -> None:
        self._writes.check()
        self.progress(stage, done, total)

    def _slot(self, output: Output) -> Slot:
        """An output that was there from the start is as far as the last writer left it. A later one is new."""
        shown = self._taken.checkpoint.version_of(output.id) if self._version is None else -1
        return Slot(output, Source(self.follower, output, self._handed_on, self._report), Backlog(shown))

    @property
    def _handed_on(self) -> int:
        return -1 if self._version is None else self._version

    def _hand_on(self) -> None:
        changes, now = self.follower.changes(self._handed_on), self._clock()
        if live := self._live.after(changes):
            self._slots = {id: slot for id, slot in self._slots.items() if id not in live.ended}
            self._slots |= {output.id: self._slot(output) for output in live.begun}
        version = changes[-1].version if changes else self._handed_on
        held = [change for change in self.follower.changes(-1) if change.version <= version]
        for slot in self._slots.values():
            slot.notice(held, now)
        for change in changes:
            self._retention.add(change)
            self._version = change.version
        self.follower.discard(min(version, *(slot.source.version for slot in self._slots.values())))

    def _may_write(self, slot: Slot) -> bool:
        """Outputs that pull wait until the records are current."""
        state, is_records = self.follower.state, slot.output.id == RECORDS
        readable = (
            self.follower.shared or state is State.FOLLOWING or (state is State.UNSTORED and is_records)
        )
        return bool(readable) and slot.backlog.phase is Phase.DUE and slot.output.place not in self._writes

    def _begin(self, slot: Slot) -> None:
        if not self._writes:
            self._checkpoint_due = self._clock() + PAUSE_SECONDS
        slot.backlog.begin(self._clock())
        self._writes.begin(slot)
        self._collect()

    def _collect(self) -> None:
        while ended := self._writes.take_ended():
            slot, error = ended
            slot.ended(error, self._clock(), self._taken.definition.name)
            if error is None:
                self._checkpoint = None
            elif isinstance(error, DamageError) and not self.follower.shared:
                self.follower.distrust(error)
            elif not isinstance(error, LockedError):
                self._upkeep.hurry()  # someone may have dropped the schema

    def _take_checkpoint(self, *, final: bool = False, problem: str | None = None) -> None:
        now, term, version = self._clock(), self._taken.term, self._version
        behind = [it for it in self._slots.values() if it.backlog.version < self._handed_on or it.error]
        if version is not None:
            checkpoint = Checkpoint(version, term, final, problem, tuple(slot.lag(now) for slot in behind))
        elif problem:  # nothing has been followed, so the rest of the last checkpoint stands
            checkpoint = replace(self._taken.checkpoint, term=term, final=False, problem=problem)
        else:
            return
        trim = self._retention.trim(lambda change: any(slot.needs(change) for slot in behind))
        if checkpoint != self._checkpoint or any(trim):
            self._checkpoint = None  # the reply may be lost
            locked = journal.checkpoint(self.lease, checkpoint, *trim, self._counts())
            self.follower.checkpointed(checkpoint.version, self._retention.done(trim, locked))
            self._checkpoint, self._checkpoint_due = checkpoint, now + PAUSE_SECONDS
            self.on_checkpoint()

    def _counts(self) -> dict[str, int]:
        """Where there are records, the counts are stored with them."""
        if self._taken.definition.has_records or not (shared := self.follower.shared):
            return {}
        with shared.reading() as index:
            return counts_of(index)


def _stored_outputs(lease: Lease, entry: CatalogEntry) -> list[Output]:
    """The records come first, since for an index that is pulled the others read them."""
    definition, last = entry.definition, entry.checkpoint
    outputs: list[Output] = [RecordsOutput(lease, entry)] if definition.has_records else []
    if definition.has_trussness:
        # A follower that pulls never says to look everywhere, which takes long on a graph of that size. It is
        # needed only if the last writer was behind, or may have written more than its last checkpoint says.
        ended_cleanly = last.final and last.term == entry.term - 1
        unsure = last.term is None or (not ended_cleanly and bool(journal.standing(lease.stored).all))
        outputs.append(TrussnessOutput(lease, everywhere=unsure or last.lag_of(TRUSSNESS) is not None))
    return [*outputs, CountsOutput(lease)]
