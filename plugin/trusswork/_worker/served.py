"""One database, as the worker serves it: a writer for each index, woken by commits."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from neo4j.exceptions import DriverError, Neo4jError

from trusswork._base.budget import Budget
from trusswork._base.deadline import Deadline
from trusswork._base.errors import IndexStateError, TrussworkError
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, ReplacedError, StoredIndex
from trusswork._store.catalog.lease import LeaseLostError
from trusswork._store.connection import Connection
from trusswork._store.following.replica import Replica
from trusswork._store.reading import pull
from trusswork._worker.writer import Writer
from trusswork_queries import statement

_Answer = TypeVar("_Answer")

_POLL_SECONDS = 1.0
# Commits that come within this time wake the writers once. A search does not wait for it.
_GATHER_SECONDS = 0.025

_log = logging.getLogger(__name__)


class _InMemoryNow(Exception):
    """Ends a pulled search, since the writer has finished reading the index."""


class ServedDatabase:
    def __init__(self, connection: Connection, owner: str, budget: Budget) -> None:
        self.connection = connection
        self.writers: dict[str, Writer] = {}  # by the index's name. Replaced, never changed
        self._owner = owner
        self._budget = budget
        self._stopping = threading.Event()
        self._lock = threading.Lock()
        threading.Thread(target=self._watch, name="trusswork-watcher", daemon=True).start()

    def search(
        self,
        name: str,
        deadline: Deadline,
        work: Callable[[Neighbourhood], _Answer],
        stamp: int | None = None,
    ) -> _Answer:
        """Do `work` on a state that holds every commit so far: from memory if it is there, else pulled."""
        outdated = None

        def interrupt() -> None:
            if self._replica(name) not in (None, outdated):
                raise _InMemoryNow

        while True:
            if (replica := self._replica(name)) and replica is not outdated:
                try:
                    replica.catch_up(stamp, max(deadline.remaining, 0))
                except (LeaseLostError, ReplacedError):
                    outdated = replica
                else:
                    with replica.copy.searched(deadline.check) as around:
                        return work(around)
            with suppress(_InMemoryNow):
                return self._pulled(name, deadline, work, interrupt)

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

    def stop(self) -> list[Writer]:
        with self._lock:
            self._stopping.set()
            for writer in self.writers.values():
                writer.stop()
            return list(self.writers.values())

    def _watch(self) -> None:
        seen, catalog_seen, failing = 0, None, False
        while not self._stopping.is_set():
            try:
                if self.connection.bridge:
                    text, millis, before = statement("catalog/await_change"), int(1000 * _POLL_SECONDS), seen
                    seen, catalog_now = self.connection.rows(text, seen=seen, millis=millis)[0]
                    if seen != before:
                        self._stopping.wait(_GATHER_SECONDS)
                        for writer in self.writers.values():
                            writer.wake()
                    if seen != before and catalog_now == catalog_seen:
                        continue
                    catalog_seen = catalog_now
                else:
                    self._stopping.wait(_POLL_SECONDS)
                self._follow_catalog()
                failing = False
            except (TrussworkError, Neo4jError, DriverError) as error:
                if not failing and not self._stopping.is_set():
                    _log.warning("The database %r is not being watched: %s", self.connection.database, error)
                failing = True
                self.connection.forget()
                self._stopping.wait(_POLL_SECONDS)

    def _follow_catalog(self) -> None:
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
            for name in ready.keys() - kept.keys():
                kept[name] = Writer(StoredIndex(self.connection, ready[name]), self._owner, self._budget)
            self.writers = kept
