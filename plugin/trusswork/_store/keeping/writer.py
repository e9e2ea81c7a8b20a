"""The holder of an index's lease. It hands the follower's changes to the outputs, and takes checkpoints.

A checkpoint deletes the journal entries that no output needs any more, marks the others as covered, and lists the
outputs that are behind. Nothing else in Neo4j says how far an index has come.
"""

import logging
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace

from neo4j.exceptions import DriverError, Neo4jError, TransientError

from trusswork._base.budget import Budget
from trusswork._base.errors import TrussworkError, UnavailableError
from trusswork._base.progress import Progress, silent
from trusswork._index.partial import DamageError
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import CatalogEntry, ReplacedError
from trusswork._store.catalog.checkpoint import RECORDS, TRUSSNESS, Checkpoint, Lag
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.following.change import Change
from trusswork._store.following.follower import Follower, State
from trusswork._store.keeping import migration
from trusswork._store.keeping.backlog import LONGEST_REST_SECONDS, Backlog, Phase
from trusswork._store.keeping.numbering import Numbering
from trusswork._store.keeping.upkeep import Upkeep
from trusswork._store.locking import LockedError
from trusswork._store.outputs.counts import CountsOutput
from trusswork._store.outputs.live import LiveOutputs
from trusswork._store.outputs.output import Output, Source
from trusswork._store.outputs.records import RecordsOutput
from trusswork._store.outputs.trussness import TrussnessOutput
from trusswork._store.writing.update import counts_of

# Each kind of output has threads of its own, so a slow one can hold up only others of its kind.
_THREADS_A_KIND = 4
_PASSING = LockedError, UnavailableError, DriverError, TransientError, DamageError

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Slot:
    output: Output
    source: Source
    backlog: Backlog
    error: Exception | None = None

    def needs(self, change: Change) -> bool:
        """An output that is writing cannot be asked."""
        behind = self.backlog.version < change.version
        return behind and (self.backlog.phase is Phase.WRITING or self.output.needs(change))


@dataclass
class _Applied:
    """A journal entry that the follower has applied, and that is still in the journal."""

    change: Change
    awaits: frozenset[int]
    covered: bool = False


class Writer:
    """One thread calls `step`. With `threads`, outputs write on others, and set `wakeup` when they end."""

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
        entry = migration.migrate(lease, entry, progress)
        self.lease = lease
        self.progress = progress
        self.follower = Follower(
            lease, entry, whole=whole, afresh=afresh, budget=budget, progress=self._report
        )
        self.problem: str | None = None  # why the follower is not being stepped
        self.wakeup = threading.Event()
        self.on_checkpoint: Callable[[], None] = lambda: None
        self._clock = clock
        self._threads = threads and whole  # outputs that pull read the records, which must then hold still
        self._pools = defaultdict[str, ThreadPoolExecutor](
            lambda: ThreadPoolExecutor(_THREADS_A_KIND, "trusswork")
        )
        self._running: dict[Hashable, tuple[_Slot, Future[None]]] = {}  # by the output's place
        self._closing = False
        self._upkeep = Upkeep(lease)
        self._numbering = Numbering(lease)
        self._live = LiveOutputs(lease)
        self._journal: dict[int, _Applied] = {}
        self._taken = entry.checkpoint
        self._term = entry.term
        self._checkpoint: Checkpoint | None = (
            entry.checkpoint
        )  # None after a write, which the next one confirms
        self._checkpoint_at = clock()
        self._version = self._unstarted = (
            entry.checkpoint.version - 1
        )  # of the last change that was handed on
        self._slots = {output.id: self._slot(output) for output in _stored_outputs(lease, entry)}
        self._keep_up()

    def resume(self, entry: CatalogEntry) -> bool:
        """Go on under a lease that was taken anew, unless someone else has had it meanwhile."""
        if (entry.term, entry.definition) != (self._term + 1, self.lease.stored.definition) or entry.copied:
            return False
        self._term, self._closing, self.follower.last_read = entry.term, False, None
        return True

    def step(self, *, hurried: bool = False) -> float | None:
        """Hand on new changes, let the outputs write that are due, and take a checkpoint if there is news.

        Returns the seconds until it is to be called again; None if not before the next change or `wakeup`.
        """
        self._keep_up()
        self._collect()
        self._hand_on()
        for slot in list(self._slots.values()):
            if self._may_write(slot) and (hurried or slot.backlog.not_before <= self._clock()):
                self._begin(slot)
        times = [slot.backlog.not_before for slot in self._slots.values() if self._may_write(slot)]
        # Writes are mostly short, so waiting for them spares a checkpoint that says they are behind.
        if self._running and (due := self._checkpoint_at + LONGEST_REST_SECONDS) > self._clock():
            times.append(due)
        else:
            self._take_checkpoint()
        return max(min(times) - self._clock(), 0) if times else None

    def flush(self) -> None:
        """Follow the journal, let every output that has work try once, and wait for them."""
        self.follower.step()
        self.step(hurried=True)
        wait([future for _, future in self._running.values()])
        self._collect()
        self._take_checkpoint()

    def error_of(self, output: str) -> Exception | None:
        """Why its last write did not succeed."""
        return self._slots[output].error if output in self._slots else None

    def is_idle(self, output: str | None = None) -> bool:
        """Whether this output, or every one, has nothing to write."""
        slots = [slot for id, slot in self._slots.items() if output in (id, None)]
        return all(slot.backlog.phase is Phase.IDLE for slot in slots) and not self.follower.changes(
            self._version
        )

    def close(self) -> None:
        """End the writes that are under way at their next batch, and say in a last checkpoint what is left."""
        self._closing = True
        while self._pools:
            self._pools.popitem()[1].shutdown()
        try:
            self._collect()
            if self._version > self._unstarted:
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

    def _check_open(self) -> None:
        if self._closing:
            raise UnavailableError("Its writer stopped, and the next one goes on with it.")

    def _report(self, stage: str, done: int, total: int) -> None:
        self._check_open()
        self.progress(stage, done, total)

    def _slot(self, output: Output) -> _Slot:
        """An output that the first change finds is as far as the last writer left it. A later one is new."""
        shown = self._taken.version_of(output.id) if self._version == self._unstarted else -1
        return _Slot(output, Source(self.follower, output, self._version, self._report), Backlog(shown))

    def _hand_on(self) -> None:
        changes = self.follower.changes(self._version)
        if (live := self._live.after(changes)) is not None:
            self._slots = {id: slot for id, slot in self._slots.items() if id not in live.ended}
            self._slots |= {output.id: self._slot(output) for output in live.begun}
        version, now = changes[-1].version if changes else self._version, self._clock()
        oldest = min(slot.source.version for slot in self._slots.values())
        unnoticed = [change for change in self.follower.changes(oldest) if change.version <= version]
        for slot in self._slots.values():
            if slot.backlog.phase is not Phase.WRITING:
                for change in unnoticed:  # one at a time, since noticing may read, and so fail
                    concerned = slot.source.deliver([change])
                    slot.backlog.noticed(slot.source.version, concerned=concerned, now=now)
        for change in changes:
            self._journal |= {number: _Applied(change, awaits) for number, awaits in change.applied.items()}
        self._version = version
        self.follower.discard(min(version, *(slot.source.version for slot in self._slots.values())))

    def _may_write(self, slot: _Slot) -> bool:
        """Outputs that pull wait until the records are current."""
        output = slot.output
        return (
            slot.backlog.phase is Phase.DUE
            and output.place not in self._running
            and bool(
                self.follower.shared
                or self.follower.state is State.FOLLOWING
                or (self.follower.state is State.UNSTORED and output.id == RECORDS)
            )
        )

    def _begin(self, slot: _Slot) -> None:
        output, future = slot.output, Future[None]()
        if self._threads:
            future = self._pools[output.kind].submit(self._write, slot)
            future.add_done_callback(lambda _: self.wakeup.set())
        if not self._running:
            self._checkpoint_at = self._clock()
        slot.backlog.begin(self._clock())
        self._running[output.place] = slot, future
        if not self._threads:
            try:
                self._write(slot)
                future.set_result(None)
            except BaseException as error:
                future.set_exception(error)
            self._collect()

    def _write(self, slot: _Slot) -> None:
        self._check_open()
        slot.output.check_owner()
        slot.output.write(slot.source)

    def _collect(self) -> None:
        """Take note of the writes that have ended."""
        for key, (slot, future) in list(self._running.items()):
            if not future.done():
                continue
            del self._running[key]
            error, version, now = future.exception(), slot.source.version, self._clock()
            slot.error = error if isinstance(error, Exception) else None
            if error is None:
                slot.backlog.succeeded(version, now)
                self._checkpoint = None
                continue
            problem, before = _in_words(error), slot.backlog.problem
            left = error.left if isinstance(error, LockedError) else ()
            slot.backlog.interrupted(
                version, problem, passing=isinstance(error, _PASSING), now=now, left=left
            )
            if isinstance(error, LeaseLostError | ReplacedError) or not isinstance(error, Exception):
                raise error
            if isinstance(error, DamageError) and not self.follower.shared:
                self.follower.distrust(error)
            if not isinstance(error, LockedError):
                self._upkeep.hurry()  # someone may have dropped the schema
                if problem != before and not self._closing:
                    self._warn(slot.output, error)

    def _warn(self, output: Output, error: Exception) -> None:
        trace = None if isinstance(error, TrussworkError | Neo4jError | DriverError) else error
        names = output.kind, output.name, self.lease.stored.definition.name
        _log.warning("The output %s %r of %r is stale: %s", *names, _in_words(error), exc_info=trace)

    def _take_checkpoint(self, *, final: bool = False) -> None:
        now, started = self._clock(), self._version > self._unstarted
        if not (started or self.problem):
            return
        behind = [slot for slot in self._slots.values() if slot.backlog.version < self._version or slot.error]
        lags = tuple(_lag(slot, now) for slot in behind)
        checkpoint = Checkpoint(self._version, self._term, final, self.problem, lags)
        if not started:
            checkpoint = replace(self._taken, term=self._term, final=False, problem=self.problem)
        changes = {entry.change for entry in self._journal.values()}
        needed = {change for change in changes if any(slot.needs(change) for slot in behind)}
        kept = {number: it for number, it in self._journal.items() if it.awaits or it.change in needed}
        deleted = [number for number in self._journal if number not in kept]
        covered = {number: it.awaits for number, it in kept.items() if not it.covered}
        if checkpoint == self._checkpoint and not (deleted or covered):
            return
        fields: dict[str, int] = {}
        if (shared := self.follower.shared) and not self.lease.stored.definition.has_records:
            with shared.reading() as index:
                fields = counts_of(index)
        self._checkpoint = None  # its reply may be lost
        locked = journal.checkpoint(self.lease, checkpoint, deleted, covered, fields)
        for number in covered.keys() - locked:
            self._journal[number].covered = True
        gone = [number for number in deleted if number not in locked]
        for number in gone:
            del self._journal[number]
        self.follower.checkpointed(checkpoint.version, gone)
        self._checkpoint, self._checkpoint_at = checkpoint, now
        self.on_checkpoint()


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


def _lag(slot: _Slot, now: float) -> Lag:
    output, backlog = slot.output, slot.backlog
    seconds = 0.0 if backlog.phase is Phase.IDLE else round(now - backlog.since, 3)
    return Lag(output.id, output.kind, output.name, backlog.version, backlog.problem, backlog.failed, seconds)


def _in_words(error: BaseException) -> str:
    if isinstance(error, Neo4jError):
        return f"Neo4j refuses it: {error.message}"[:1000]
    return (str(error) if isinstance(error, TrussworkError | DriverError) else repr(error))[:1000]
