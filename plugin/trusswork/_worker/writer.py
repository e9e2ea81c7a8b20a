"""The thread that holds one index's lease, and keeps the index current in memory and in Neo4j."""

import logging
import threading
import time
from contextlib import suppress

from neo4j.exceptions import DriverError, Neo4jError

from trusswork._base.background import Loop, NoThreadError
from trusswork._base.budget import Budget
from trusswork._base.errors import TimeLimitError, TrussworkError, UnavailableError
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.following.replica import Replica

# While commits keep coming, the writer rests this many times as long as it stored, and at most this long. It then
# stores more of them together, and leaves the processor to searches, which do not wait for it.
_REST_FACTOR, _MOST_REST_SECONDS = 3, 0.25
# About this many nodes are stored a second. While commits change more, storing waits for a lull, up to a limit.
_STORED_PER_SECOND, _MOST_WAIT_SECONDS = 1000, 20.0
# A lull is this long, or this share of the time that storing will take.
_LULL_SECONDS, _LULL_SHARE = 0.06, 0.02
# During a flood that no search looks at, memory falls behind by about this long at most.
_MOST_LAG_SECONDS = 4.0
# How soon to come back for what someone's open transaction has locked, at first and at last.
_RETRY_SECONDS = 0.05, 1.0
_IDLE_SECONDS = 1.0

_log = logging.getLogger(__name__)


class Writer:
    """`replica` is None while another writer has the lease, and while the index is not in memory."""

    def __init__(self, stored: StoredIndex, owner: str, budget: Budget) -> None:
        self.stored = stored
        self.replica: Replica | None = None
        self.pulls = True  # unless the index is known to fit the budget
        self.round_end: threading.Event | None = None  # from its first round, until it loses the lease
        self._budget = budget
        self._owner = owner
        self._woken = threading.Event()
        self._stopping = threading.Event()
        self._complaint: str | None = None
        self._loop = Loop(
            "writer", f"Keeping the index {stored.definition.name!r}", self._step, self._stopping, 5.0
        )
        self._thread = self._loop.start()

    def wake(self) -> None:
        self._woken.set()

    def stop(self) -> None:
        """Ask the thread to finish what it is storing, and to give up the lease."""
        self._stopping.set()
        self.wake()

    def join(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _step(self) -> None:
        """What concerns only this index is logged. Any other error makes the worker not ready."""
        try:
            self._take_and_keep()
        except catalog.ReplacedError:
            pass
        except LeaseLostError:
            _log.info("Another writer has taken the index %r.", self.stored.definition.name)
        except NoThreadError:
            raise
        except (TrussworkError, Neo4jError, DriverError) as error:
            self._complain("is not being kept", error)
        self._sleep(_IDLE_SECONDS)
        self._sweep()

    def _sweep(self) -> None:
        """A wipe in several transactions leaves what was journalled or stored behind its back."""
        with suppress(TrussworkError, Neo4jError, DriverError):
            if not self.stored.rows("catalog/entry"):
                schema.sweep(self.stored.connection, self.stored.definition)

    def _complain(self, state: str, error: Exception) -> None:
        if self._complaint != (complaint := f"The index {self.stored.definition.name!r} {state}: {error}"):
            _log.warning("%s", complaint)
        self._complaint = complaint
        self._stopping.wait(_IDLE_SECONDS)

    def _take_and_keep(self) -> None:
        # Looking first costs a read. Trying costs a write, which wakes every worker.
        seen = self.stored.entry()
        self.pulls = not self._budget.claim(self, seen.nodes, seen.edges)
        self._budget.release(self)
        if seen.state != catalog.READY or seen.writer not in (None, self._owner):
            return
        lease = Lease(self.stored, self._owner)
        if (entry := lease.take()) is None:
            return
        with lease:
            try:
                while not self._stopping.is_set():
                    self._keep(lease, entry.ready())
                    entry = self.stored.entry()
            finally:
                self.replica = self.round_end = None
                self._budget.release(self)

    def _keep(self, lease: Lease, entry: CatalogEntry) -> None:
        """Hold the index whole if it fits, and else pull for each update. Returns when that is to change."""
        name, began = entry.definition.name, time.monotonic()
        self.replica, self.pulls = None, not self._budget.claim(self, entry.nodes, entry.edges)
        replica = Replica(lease, entry, whole=not self.pulls, budget=self._budget)
        if self.pulls:
            _log.info("The index %r does not fit the memory budget, so it is pulled.", name)
        else:
            self.replica = replica
            _log.info("Took the index %r in %.1f s.", name, time.monotonic() - began)
        if replica.shared:
            with replica.shared.reading() as index:
                sound = index.prepare_updates()
            if not sound:
                replica.distrust("its trussness or core numbers contradict its edges")
        replica.check()

        pause = _RETRY_SECONDS[0]
        while not self._stopping.is_set():
            version = replica.version
            try:
                replica.catch_up()
                if not self.pulls:
                    self._await_lull(replica)
                began = time.monotonic()
                if replica.busy:
                    replica.store()
                    self._end_round()
                replica.upkeep.run()
            except (UnavailableError, TimeLimitError, Neo4jError, DriverError) as error:
                if self.pulls:
                    raise
                # The copy in memory is still good, and is kept until Neo4j is back.
                self._complain("waits", error)
                continue
            self._complaint = None
            self._loop.recovered()
            fits = self._budget.claim(self, *replica.size)
            if fits == self.pulls or (self.pulls and replica.shared):
                return
            if replica.version != version and self._woken.is_set() and not self.pulls:
                self._stopping.wait(min(_REST_FACTOR * (time.monotonic() - began), _MOST_REST_SECONDS))
            if replica.version == version or not self.pulls:
                self._sleep(pause if replica.busy else _IDLE_SECONDS)
            pause = min(2 * pause, _RETRY_SECONDS[1]) if replica.busy else _RETRY_SECONDS[0]

    def _end_round(self) -> None:
        ended, self.round_end = self.round_end, threading.Event()
        if ended:
            ended.set()

    def _await_lull(self, replica: Replica) -> None:
        """Follow a flood of commits in memory alone. Storing as it comes would write each record many times.

        It catches up ever less often, since many changes at once cost least. A search catches up for itself.
        """
        began = caught_up = time.monotonic()
        while (
            (storing := replica.unstored_nodes / _STORED_PER_SECOND) > caught_up - began + _LULL_SECONDS
            and time.monotonic() - began < _MOST_WAIT_SECONDS
            and self._woken.wait(max(_LULL_SECONDS, _LULL_SHARE * min(storing, _MOST_WAIT_SECONDS)))
            and not self._stopping.is_set()
        ):
            self._woken.clear()
            lag = min(_MOST_REST_SECONDS + 2 * (caught_up - began), _MOST_LAG_SECONDS)
            if time.monotonic() - caught_up > lag:
                replica.catch_up()
                caught_up = time.monotonic()
        if time.monotonic() - caught_up > _LULL_SECONDS:
            replica.catch_up()

    def _sleep(self, seconds: float) -> None:
        if not self._stopping.is_set():
            self._woken.wait(seconds)
            self._woken.clear()
