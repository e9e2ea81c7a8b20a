"""One database, as the worker serves it: a writer for each index, woken by commits."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from neo4j.exceptions import DriverError, Neo4jError

from trusswork._base.background import Loop
from trusswork._base.budget import Budget
from trusswork._base.deadline import Deadline
from trusswork._base.errors import IndexStateError, UnavailableError
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._results.result import Result
from trusswork._searches.request import Request
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, ReplacedError, StoredIndex
from trusswork._store.catalog.lease import LeaseLostError
from trusswork._store.connection import Connection
from trusswork._store.following.live_partition import PAST_BUDGET
from trusswork._store.following.replica import Replica
from trusswork._store.following.seeds import Seeds
from trusswork._store.following.syncing import Syncer
from trusswork._store.reading import pull
from trusswork._worker.replies import for_caller
from trusswork._worker.writer import Writer
from trusswork_queries import statement

_Answer = TypeVar("_Answer")

_POLL_SECONDS = 1.0
# Commits that come within this time wake the writers once. A search does not wait for it.
_GATHER_SECONDS = 0.025


class _InMemoryNow(Exception):
    """Ends a pulled search, since the writer has finished reading the index."""


class ServedDatabase:
    def __init__(self, connection: Connection, owner: str, budget: Budget) -> None:
        self.connection = connection
        self.writers: dict[str, Writer] = {}  # by name. Replaced whole, so that readers need no lock
        self._owner = owner
        self._budget = budget
        self._stopping = threading.Event()
        self._lock = threading.Lock()
        # The bridge's counts of commits and of changes to the catalog, as far as they have been acted on.
        self._commits_seen = 0
        self._catalog_seen: int | None = None
        task = f"Watching the database {connection.database!r}"
        Loop("watcher", task, self._watch, self._stopping, _POLL_SECONDS).start()

    def search(
        self,
        name: str,
        deadline: Deadline,
        work: Callable[[Neighbourhood], _Answer],
        stamp: int | None = None,
        caught_up: set[Replica] | None = None,
    ) -> _Answer:
        """Do `work` on a state that holds every commit so far: from memory if it is there, else pulled.

        The searches of one call share a set `caught_up`, so that only the first of them catches up.
        """
        caught_up = set() if caught_up is None else caught_up
        outdated = None

        def interrupt() -> None:
            if self._replica(name) not in (None, outdated):
                raise _InMemoryNow

        while True:
            if (replica := self._replica(name)) and replica is not outdated:
                try:
                    if replica not in caught_up:
                        replica.catch_up(stamp, max(deadline.remaining, 0))
                        caught_up.add(replica)
                except (LeaseLostError, ReplacedError):
                    outdated = replica
                else:
                    with replica.copy.searched(deadline.check) as around:
                        return work(around)
            with suppress(_InMemoryNow):
                return self._pulled(name, deadline, work, interrupt)

    def partition(
        self, name: str, request: Request, deadline: Deadline, stamp: int | None, target: str | None
    ) -> Result:
        """It needs the whole index, so one that is past the budget is refused at once."""
        writer, entry = self.writers.get(name), catalog.entry_named(self.connection, name).ready()
        stored = StoredIndex(self.connection, entry.definition)
        try:
            if not ((writer and not writer.pulls) or self._budget.claim(deadline, entry.nodes, entry.edges)):
                raise UnavailableError(
                    f"{PAST_BUDGET} Or partition {name!r} in Python or a shell, with pull."
                )
            seeds = Seeds.read(stored, request, target)
            if replica := self._replica(name):
                with suppress(LeaseLostError, ReplacedError):
                    replica.catch_up(stamp, max(deadline.remaining, 0))
                    with replica.copy.searched(deadline.check) as around:
                        return seeds.partition(request, around.index, deadline)
            return seeds.partition(request, pull.whole_index(stored, deadline), deadline)
        finally:
            self._budget.release(deadline)

    def _pulled(
        self,
        name: str,
        deadline: Deadline,
        work: Callable[[Neighbourhood], _Answer],
        interrupt: Callable[[], None],
    ) -> _Answer:
        writer = self.writers.get(name)
        fits = writer is not None and not writer.pulls
        try:
            return pull.search(
                self.stored(name),
                deadline,
                work,
                interrupt,
                may_compute=fits,
                borrow=partial(self._budget.borrow, deadline),
            )
        finally:
            self._budget.release(deadline)

    def _replica(self, name: str) -> Replica | None:
        writer = self.writers.get(name)
        return writer.replica if writer else None

    def stored(self, name: str) -> StoredIndex:
        """The index of that name as the catalog has it now, if it is ready."""
        return StoredIndex(self.connection, catalog.entry_named(self.connection, name).ready().definition)

    def sync(self, name: str, time_limit: float) -> None:
        writer = self.writers.get(name)
        Syncer(self.stored(name), lambda: writer.round_end if writer else None).sync(time_limit)

    def stop(self) -> list[Writer]:
        with self._lock:
            self._stopping.set()
            for writer in self.writers.values():
                writer.stop()
            return list(self.writers.values())

    def _watch(self) -> None:
        try:
            self._await_change()
        except Exception as error:
            self._catalog_seen = None
            self.connection.forget()
            if isinstance(error, Neo4jError | DriverError):
                raise for_caller(error) from error
            raise

    def _await_change(self) -> None:
        """Wake the writers after a commit. Read the catalog if it has changed, or if the poll brought nothing."""
        if self.connection.bridge:
            text, millis = statement("catalog/await_change"), int(1000 * _POLL_SECONDS)
            commits, catalog_now = self.connection.rows(text, seen=self._commits_seen, millis=millis)[0]
            if commits != self._commits_seen:
                self._commits_seen = commits
                self._stopping.wait(_GATHER_SECONDS)
                for writer in self.writers.values():
                    writer.wake()
                if catalog_now == self._catalog_seen:
                    return
            self._catalog_seen = catalog_now
        else:
            self._stopping.wait(_POLL_SECONDS)
        self._follow_catalog()

    def _follow_catalog(self) -> None:
        """Keep one writer for each index that is ready."""
        ready = {}
        for node in catalog.raw_entries(self.connection):
            with suppress(IndexStateError):  # whoever asks for it is told why
                definition = CatalogEntry.parse(node).ready().definition
                ready[definition.name] = definition
        with self._lock:
            if self._stopping.is_set():
                return
            kept = {name: it for name, it in self.writers.items() if it.stored.definition == ready.get(name)}
            for name in self.writers.keys() - kept.keys():
                self.writers[name].stop()
            self.writers = kept
            for name in ready.keys() - kept.keys():  # one at a time, so that none is lost if the next fails
                writer = Writer(StoredIndex(self.connection, ready[name]), self._owner, self._budget)
                self.writers = self.writers | {name: writer}
