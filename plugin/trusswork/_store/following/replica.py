"""The lease holder's copy of an index. It follows the journal at once, and stores its changes when asked.

The two are apart on purpose: catching up only reads, so no lock in the database can hold up a search.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from trusswork._base.background import start_thread
from trusswork._base.budget import Budget
from trusswork._base.errors import TimeLimitError
from trusswork._base.keys import Pair
from trusswork._base.progress import Progress, silent
from trusswork._index.partial import DamageError
from trusswork._index.restoring import compacted, is_sparse
from trusswork._index.shared import SharedIndex
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import CatalogEntry
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.following import migration
from trusswork._store.following.copies import Copy, PulledCopy, WholeCopy
from trusswork._store.following.outputs import Outputs
from trusswork._store.following.upkeep import Upkeep
from trusswork._store.graph import whole
from trusswork._store.graph.look import TooMuchChanged
from trusswork._store.reading.consistent import ConsistentReader
from trusswork._store.reading.index import StoredForests
from trusswork._store.reading.records import regrow_index
from trusswork._store.writing.misprints import Misprints, TrussnessAmong
from trusswork._store.writing.update import Snapshot, Update

# Past this many journal entries, reading the whole graph is quicker than reading them.
_MOST_ENTRIES = 50_000
# An update that pulls takes this many entries, or this share of a long journal, since each lists all the others.
_LEAST_PULLED, _PULLED_SHARE = 20, 0.01
# A search takes in a change of up to this size itself. A larger one goes on if the search runs out of time.
_MOST_FOR_A_SEARCH = 2000
_MOST_WHOLE_READS = 5
# An update of more transactions reads all its nodes' relationships, and does not look for those of each pair.
_MOST_BATCHES_BY_PAIR, _MOST_READS_PER_EDGE = 3, 4

_log = logging.getLogger(__name__)


@dataclass
class _Unstored:
    """What memory has and the store has not."""

    entries: set[int] = field(default_factory=set)
    nodes: set[int] = field(default_factory=set)
    looked_at: JournalEntry = field(default_factory=JournalEntry)
    related: set[Pair] = field(default_factory=set)  # their relationships' trussness may be wrong
    read: whole.UserGraph | None = None  # the same for any that were wrong when the whole graph was read

    def __bool__(self) -> bool:
        return bool(self.entries or self.nodes or self.related or self.looked_at != JournalEntry())


class _TooLargeForASearch(Exception):
    pass


class Replica:
    def __init__(
        self,
        lease: Lease,
        entry: CatalogEntry,
        progress: Progress = silent,
        *,
        afresh: bool = False,
        whole: bool = True,
        budget: Budget | None = None,
    ) -> None:
        """Take the stored index as it is. If it is torn or damaged, or `afresh`, compute it from the graph.

        Unless it is to be held `whole`, nothing is read yet. Such a replica is of no more use after an error.
        """
        migration.migrate(lease, entry, progress)
        self.lease = lease
        self.upkeep = Upkeep(lease)
        self.copy: Copy = PulledCopy(lease.stored, budget)
        self.size = entry.nodes, entry.edges
        self.left_out = self.large_groups = 0  # when the whole graph was last read
        self._stored = lease.stored
        self._progress = progress
        self._taken = entry
        self._published = self._attempted = entry.version
        self._outputs = Outputs(lease, entry, progress)

        self._lock = threading.Lock()  # guards all below
        self._stamp: int | None = None
        self._read_at = 0.0
        self._known: set[int] = set()
        self._unsettled: dict[int, tuple[JournalEntry, set[int]]] = {}
        self._deferred: dict[int, JournalEntry] = {}
        self._unstored = _Unstored()
        self._partial = self._stored_partial = entry.partial
        self._start_over = afresh or entry.writing or entry.copied or not self._outputs.known
        self._unchecked: StoredForests | None = None
        self.upkeep.run()
        if whole and not self._start_over:
            with self._repairing():
                index, self._unchecked = regrow_index(self._stored, entry, progress)
                self.copy = WholeCopy(index)
                self._outputs.resume(self.copy)

    @contextmanager
    def _repairing(self) -> Iterator[None]:
        try:
            yield
        except DamageError as error:
            self.distrust(str(error))

    def check(self) -> None:
        """Look for damage in what has not been read of the stored index. To be called before the first `store`."""
        with self._repairing():
            if self._unchecked and not self._start_over:
                self._unchecked.check()
        self._unchecked = None

    def distrust(self, cause: str) -> None:
        """Have the next catching up compute the index afresh."""
        _log.warning("The index %r is damaged (%s). Repairing it.", self._stored.definition.name, cause)
        self._start_over, self._stamp = True, None

    @property
    def shared(self) -> SharedIndex | None:
        """The whole index, if it is in memory."""
        return self.copy.shared if isinstance(self.copy, WholeCopy) else None

    @property
    def busy(self) -> bool:
        """Whether there is more to do, even if nothing else is committed."""
        return bool(
            self._unstored or self._unsettled or self._outputs.due or self._start_over or self._stored_partial
        )

    @property
    def unstored_nodes(self) -> int:
        return len(self._unstored.nodes)

    @property
    def version(self) -> int:
        return self._published

    def catch_up(self, stamp: int | None = None, timeout: float | None = None) -> None:
        """Apply, in memory, all that was committed before this call. `stamp` is the bridge's, if known."""
        if stamp is not None and stamp == self._stamp:
            return
        asked_at = time.monotonic()
        if timeout is None:
            self._catch_up_once(asked_at, stamp, None)
            return
        with suppress(_TooLargeForASearch):
            self._catch_up_once(asked_at, stamp, asked_at + timeout)
            return
        outcome = Future[None]()

        def apart() -> None:
            try:
                self._catch_up_once(asked_at, stamp, None)
                outcome.set_result(None)
            except BaseException as error:
                outcome.set_exception(error)

        start_thread("catching-up", apart)
        if not wait([outcome], asked_at + timeout - time.monotonic()).done:
            raise _still_catching_up()
        outcome.result()

    def _catch_up_once(self, asked_at: float, stamp: int | None, until: float | None) -> None:
        """Unless another thread has done it meanwhile."""

        def check() -> None:
            if until is not None and time.monotonic() > until:
                raise _still_catching_up()

        if not self._lock.acquire(timeout=-1 if until is None else max(until - time.monotonic(), 0)):
            raise _still_catching_up()
        try:
            if self._read_at <= asked_at and (stamp is None or stamp != self._stamp):
                self._catch_up(check, hurried=until is not None)
        finally:
            self._lock.release()

    def _catch_up(self, check: Callable[[], None], *, hurried: bool) -> None:
        began, published = time.monotonic(), self._published
        seen = journal.read(self._stored, self._known.union(self._deferred), _MOST_ENTRIES)
        now = CatalogEntry.parse(seen.catalog_entry)
        if (
            seen.catalog_entry.get("leaseToken") != self.lease.token
            or (now.definition, now.element_id) != (self._stored.definition, self._taken.element_id)
            or not published <= now.version <= self._attempted
        ):
            raise self.lease.lost()

        entries, deferred = self._deferred | seen.entries, {}
        everything = self._start_over or any(entry.everything for entry in entries.values())
        # Groups can only be looked at with the whole journal in hand: see `Look`.
        if self.shared or everything or (seen.unread and self._stored.definition.through):
            entries |= dict.fromkeys(seen.unread, JournalEntry(everything=True))
        else:
            numbers = sorted(entries)[max(_LEAST_PULLED, int(_PULLED_SHARE * len(entries))) :]
            deferred = {number: entries.pop(number) for number in numbers}

        # While a node gains its label or key, another commit may give it a relationship without seeing that, and so
        # without journalling it. Such an entry is applied again until the commits that were in flight have ended.
        waiting, in_flight = dict(self._unsettled), seen.commits.in_flight
        for number, entry in entries.items():
            waiting[number] = entry, in_flight if entry.nodes or entry.groups or entry.everything else set()
        if waiting or self._start_over:
            entry = JournalEntry.union(entry for entry, _ in waiting.values())
            if hurried and (entry.everything or self._start_over or entry.size > _MOST_FOR_A_SEARCH):
                raise _TooLargeForASearch
            reader = ConsistentReader(
                self._stored, self._known.union(waiting, deferred, seen.unread), seen.commits, check
            )
            self._apply(entry, JournalEntry.union(deferred.values()), reader)
        self._unsettled = {number: held for number, held in waiting.items() if held[1] & in_flight}
        self._unstored.entries |= waiting.keys() - self._unsettled.keys()
        self._known |= waiting.keys()
        self._deferred, self._partial = deferred, bool(deferred or (seen.unread and not self.shared))
        self._stamp, self._read_at = seen.commits.stamp, began

    def _apply(self, entry: JournalEntry, deferred: JournalEntry, reader: ConsistentReader) -> None:
        unstored = self._unstored
        if entry.size and not (entry.everything or self._start_over):
            try:
                with self._repairing():
                    look, touched = self.copy.follow(entry, deferred, reader)
                    unstored.nodes.update(touched.tolist())
                    unstored.related |= look.related
            except TooMuchChanged:
                entry.everything = True
        if entry.everything or self._start_over:
            graph = self._read_whole(reader)
            entry.departed.update(whole.departed(self._stored) if self._published else ())
            self.copy, self._start_over, entry.everything = WholeCopy(graph.index), False, True
            self.left_out, self.large_groups = graph.left_out, graph.large_groups
            unstored.nodes, unstored.related, unstored.read = set(), set(), graph
        unstored.looked_at.add(entry)

    def _read_whole(self, reader: ConsistentReader) -> whole.UserGraph:
        for _ in range(_MOST_WHOLE_READS):
            graph = whole.read(self._stored, self._progress)
            with suppress(TooMuchChanged):
                reader.mend(graph.index)
                return graph
        name = self._stored.definition.name
        raise TimeLimitError(
            f"{name!r} was read {_MOST_WHOLE_READS} times, and each time a very large commit came."
        )

    def store(self) -> None:
        """Store what has changed, then bring trussness properties and live labels up to it. One thread only."""
        if self._unstored or self._partial != self._stored_partial:
            self._publish()
        self._outputs.write(self.copy, self._published)
        if shared := self.shared:
            with shared.reading() as index:
                sparse = is_sparse(index)
            with self._lock:
                if sparse and not self._unstored.nodes:  # they are ids, which change
                    shared.replace(compacted)

    def _publish(self) -> None:
        self.upkeep.run(now=len(self._unstored.nodes) > _MOST_FOR_A_SEARCH // 10)
        with self._lock, self._repairing():
            unstored, entry, partial = self._unstored, self._unstored.looked_at, self._partial
            nodes = None if entry.everything else np.fromiter(sorted(unstored.nodes), np.int32)
            misprints = None
            if unstored.read and self.shared:
                unstored.related.update(self._outputs.pending.pairs())  # their values may be outdated
                with self.shared.reading() as index:
                    misprints = Misprints.of(unstored.read.relationships, unstored.read.of_pairs(index))
            snapshot, trussness = self.copy.snapshot(nodes, list(unstored.related))
            self._unstored = _Unstored()
        if self._unstored is unstored:  # damage was found, and the next catching up repairs it
            return
        # A number is never used twice, for a commit whose answer was lost may have gone through.
        version = self._attempted = self._attempted + 1
        try:
            self._outputs.expect(entry, dict.fromkeys(unstored.related) | trussness, version)
            if misprints is None and len(snapshot.records) > _MOST_BATCHES_BY_PAIR:
                misprints = self._misprints_among(snapshot, version)
            update = Update(self.lease, snapshot, version, intact=version == self._published + 1)
            update.prepare(self._outputs.pending, self._progress, misprints)
            fields = {
                "owed": self._outputs.pending.listed(),
                "partial": partial or None,
                "origin": self._taken.element_id,
            }
            update.publish(list(unstored.entries), fields)
        except BaseException as error:
            with self._lock:
                unstored.related.update(misprints.by_pair() if misprints else ())
                self._restore(unstored, damaged=isinstance(error, DamageError))
            raise
        with self._lock:
            self._known -= unstored.entries
            self._published, self._stored_partial = version, partial
            self.size = snapshot.counts["nodes"], snapshot.counts["edges"]

    def _misprints_among(self, snapshot: Snapshot, version: int) -> Misprints | None:
        """None unless all the relationships of its nodes can be read, and are not far more than their edges."""
        numbers = [own for records in snapshot.records for own in records.ids()]
        most = _MOST_READS_PER_EDGE * sum(len(records.neighbours) for records in snapshot.records)
        read = whole.relationships_among(self._stored, list(chain(*numbers)), most) if all(numbers) else None
        if read is None:
            return None
        among = TrussnessAmong(snapshot.keys, snapshot.records)
        self._outputs.pending.supersede(among, version)
        return Misprints.of(read, among.of_relationships(read))

    def _restore(self, unstored: _Unstored, *, damaged: bool) -> None:
        """Put back what could not be stored, for the next try."""
        now = self._unstored
        if not now.looked_at.everything:  # else the nodes have new ids, and all are to be stored anyway
            now.nodes |= unstored.nodes
        now.entries |= unstored.entries
        now.related |= unstored.related
        now.looked_at.add(unstored.looked_at)
        now.looked_at.everything |= damaged


def _still_catching_up() -> TimeLimitError:
    return TimeLimitError("The index is still taking in a large change. Try again, or allow more time.")
