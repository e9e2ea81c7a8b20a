"""The thread that takes one index's lease when it is free, and then runs its writer."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress

from neo4j.exceptions import DriverError, Neo4jError

from trusswork._base.background import Loop, NoThreadError
from trusswork._base.budget import Budget, TooLargeError
from trusswork._base.errors import TrussworkError, UnavailableError
from trusswork._store.admin import costs
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import CatalogEntry, ReplacedError, StoredIndex
from trusswork._store.catalog.checkpoint import RECORDS
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.graph import guessed_key
from trusswork._store.keeping.writer import Writer
from trusswork._worker.following import FollowerThread

# With no word of a commit, the journal is read this often all the same. It is also the pause after an error.
_IDLE_SECONDS = 1.0

_log = logging.getLogger(__name__)


class Keeper:
    """`following` is None while another writer has the lease, and while the index is not held in memory."""

    def __init__(
        self, stored: StoredIndex, owner: str, budget: Budget, inherit: Callable[[], Writer | None]
    ) -> None:
        """`inherit` gives the writer that has just built the index in this process, if there is one."""
        self.stored = stored
        self.following: FollowerThread | None = None
        self.pulls: bool | None = None  # whether the index is past the budget; None until that is known
        self.next_checkpoint: threading.Event | None = None  # while it has the lease
        self._budget = budget
        self._owner = owner
        self._inherit = inherit
        self._woken = threading.Event()
        self._stopping = threading.Event()
        self._complaint: str | None = None
        self._loop = Loop(
            "writer", f"Keeping the index {stored.definition.name!r}", self._try, self._stopping
        )
        self._thread = self._loop.start()

    def wake(self) -> None:
        """Something has been committed."""
        if following := self.following:
            following.wake()
        else:
            self._woken.set()

    def stop(self) -> None:
        """Ask the thread to end the batch that it is writing, and to give up the lease."""
        self._stopping.set()
        self._woken.set()

    def join(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _try(self) -> None:
        """An error that concerns only this index is logged. Any other error makes the worker not ready."""
        kept = False
        try:
            kept = self._take_and_keep()
        except ReplacedError:
            pass
        except LeaseLostError:
            _log.info("Another writer has taken the index %r.", self.stored.definition.name)
        except NoThreadError:
            raise
        except (TrussworkError, Neo4jError, DriverError) as error:
            self._complain("is not being kept", error)
        if not kept:
            self._sleep(_IDLE_SECONDS)
        # A wipe of the database in several transactions misses the journal entries and records written meanwhile.
        with suppress(TrussworkError, Neo4jError, DriverError):
            if not self.stored.rows("catalog/entry"):
                schema.sweep(self.stored.connection, self.stored.definition)

    def _take_and_keep(self) -> bool:
        """False if another writer has the lease.

        It reads the catalog entry first, since trying to take the lease wakes every worker.
        """
        seen = self.stored.entry()
        if seen.definition != self.stored.definition:  # it has been altered, and gets another keeper
            return False
        try:
            self.pulls = not self._budget.claim(self, seen.nodes, seen.edges)
            if seen.state != catalog.READY or seen.writer not in (None, self._owner):
                if seen.writer and seen.writer.startswith("worker"):
                    self._inherit()  # discard the writer that built the index
                return False
            built = self._inherit()
            lease = built.lease if built else Lease(self.stored)
            lease.owner = self._owner
            if (entry := lease.take()) is None:
                return False
            with lease:
                if self.pulls or not (built and built.resume(entry.ready())):
                    built = Writer(
                        lease, entry.ready(), whole=not self.pulls, threads=True, budget=self._budget
                    )
                with closing(built):
                    self._keep(built, entry)
            return True
        except guessed_key.RekeyError as error:  # the index then gets another keeper
            return guessed_key.record_if_free(self.stored, error)
        finally:
            self._budget.release(self)

    def _keep(self, writer: Writer, entry: CatalogEntry) -> None:
        """Returns when the worker stops, or the index has come to fit the budget or has outgrown it."""
        if self.pulls and entry.definition.has_records:
            _log.info("The index %r does not fit the memory budget, so it is pulled.", entry.definition.name)
        writer.on_written, writer.on_checkpoint = self._woken.set, self._checkpointed
        self.next_checkpoint = threading.Event()
        self.following = None if self.pulls else FollowerThread(writer.follower, self._woken.set)
        read_at, size = time.monotonic(), (entry.nodes, entry.edges)
        try:
            while not self._stopping.is_set():
                try:
                    seconds = self._step(writer, size)
                    size = self._size(writer, size)
                except (LeaseLostError, ReplacedError, NoThreadError):
                    raise
                except (TrussworkError, Neo4jError, DriverError) as error:
                    # The index in memory is still good.
                    self._complain("waits", error)
                    self._stopping.wait(_IDLE_SECONDS)
                    seconds = 0.0
                else:
                    self._loop.recovered()
                    if self._is_held_wrongly(writer, size):
                        return
                self._sleep(_IDLE_SECONDS if seconds is None else min(seconds, _IDLE_SECONDS))
                if self.following and time.monotonic() > read_at + _IDLE_SECONDS:
                    read_at = time.monotonic()
                    self.following.wake()
        finally:
            following, self.following, self.next_checkpoint = self.following, None, None
            if following:
                following.stop()

    def _step(self, writer: Writer, size: tuple[int, int]) -> float | None:
        """An index that is pulled is followed on this thread, since its outputs read the records."""
        follower, error = writer.follower, self.following.error if self.following else None
        if self.pulls and not self.stored.definition.has_records:
            error = TooLargeError(costs.needs_memory(self.stored.definition.name, *size, self._budget))
        elif self.pulls:
            try:
                follower.step()
            except (TrussworkError, Neo4jError, DriverError) as raised:
                error = raised
        expected = isinstance(error, TrussworkError | Neo4jError | DriverError)
        if error and (not expected or isinstance(error, LeaseLostError | ReplacedError)):
            raise error
        seconds = writer.step(
            problem=None if error is None or isinstance(error, UnavailableError) else str(error)
        )
        if error:
            self._complain("is not being followed", error)
        else:
            self._complaint = None
        return 0.0 if self.pulls and follower.busy and not error else seconds

    def _size(self, writer: Writer, last: tuple[int, int]) -> tuple[int, int]:
        if shared := writer.follower.shared:
            with shared.reading() as index:
                return index.node_count, index.edge_count
        entry = self.stored.entry() if self.pulls else None
        return (entry.nodes, entry.edges) if entry else last

    def _is_held_wrongly(self, writer: Writer, size: tuple[int, int]) -> bool:
        """Whether a pulled index has come to fit the budget, or an index in memory has outgrown it.

        An index in memory is evicted only once its records are stored.
        """
        if self._budget.claim(self, *size):
            return bool(self.pulls)
        return writer.follower.shared is not None and writer.is_idle(RECORDS)

    def _checkpointed(self) -> None:
        if taken := self.next_checkpoint:
            self.next_checkpoint = threading.Event()
            taken.set()

    def _complain(self, state: str, error: BaseException) -> None:
        if self._complaint != (complaint := f"The index {self.stored.definition.name!r} {state}: {error}"):
            _log.warning("%s", complaint)
        self._complaint = complaint

    def _sleep(self, seconds: float) -> None:
        if not self._stopping.is_set():
            self._woken.wait(seconds)
            self._woken.clear()
