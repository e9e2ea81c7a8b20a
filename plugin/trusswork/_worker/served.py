"""One database, as the worker serves it: a keeper for each index, woken by commits."""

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
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._results.result import Result
from trusswork._searches.request import Request
from trusswork._store.admin import building, costs
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, ReplacedError, StoredIndex
from trusswork._store.catalog.lease import LeaseLostError
from trusswork._store.connection import Connection
from trusswork._store.ids.definitions import PAST_BUDGET
from trusswork._store.ids.seeds import Seeds
from trusswork._store.keeping.syncing import Syncer
from trusswork._store.keeping.writer import Writer
from trusswork._store.reading import pull
from trusswork._worker.following import FollowerThread
from trusswork._worker.keeper import Keeper
from trusswork._worker.replies import for_caller
from trusswork_queries import statement

_Answer = TypeVar("_Answer")

_POLL_SECONDS = 1.0
# Commits that come within this time wake the followers once. A search does not wait for this delay.
_GATHER_SECONDS = 0.025


class _InMemoryNow(Exception):
    """Ends a pulled search, since the follower has finished reading the index."""


class ServedDatabase:
    def __init__(self, connection: Connection, owner: str, budget: Budget) -> None:
        self.connection = connection
        self.keepers: dict[str, Keeper] = {}  # by name. Replaced whole, so that readers need no lock
        self._built: dict[str, Writer] = {}  # by the index's id, until its keeper takes it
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
        caught_up: set[object] | None = None,
    ) -> _Answer:
        """Do `work` on a state that holds every commit so far: from memory if it is there, else pulled.

        The searches of one call share a set `caught_up`, so that only the first of them catches up.
        """

        def pulled(interrupt: Callable[[], None]) -> _Answer:
            keeper, borrow = self.keepers.get(name), partial(self._budget.borrow, deadline)
            fits = keeper is not None and keeper.pulls is False
            return pull.search(self.stored(name), deadline, work, interrupt, may_compute=fits, borrow=borrow)

        return self._on_current(
            name, deadline, stamp, set() if caught_up is None else caught_up, work, pulled
        )

    def partition(
        self, name: str, request: Request, deadline: Deadline, stamp: int | None, target: str | None
    ) -> Result:
        """A partition needs the whole index, so an index that is past the budget is refused at once."""
        stored = self.stored(name)
        seeds = Seeds.read(stored, request, target)
        return self.on_whole(stored, deadline, stamp, lambda index: seeds.partition(request, index, deadline))

    def on_whole(
        self, stored: StoredIndex, deadline: Deadline, stamp: int | None, work: Callable[[Index], _Answer]
    ) -> _Answer:
        """Like `search`, for work that needs all of the index."""
        name = stored.definition.name

        def pulled(interrupt: Callable[[], None]) -> _Answer:
            keeper, entry = self.keepers.get(name), catalog.entry_named(self.connection, name)
            if not (
                (keeper and keeper.pulls is False) or self._budget.claim(deadline, entry.nodes, entry.edges)
            ):
                raise UnavailableError(f"{PAST_BUDGET} Or ask for {name!r} in Python or a shell, with pull.")
            return work(pull.whole_index(self.stored(name), deadline, interrupt))

        return self._on_current(name, deadline, stamp, set(), lambda around: work(around.index), pulled)

    def _on_current(
        self,
        name: str,
        deadline: Deadline,
        stamp: int | None,
        caught_up: set[object],
        in_memory: Callable[[Neighbourhood], _Answer],
        pulled: Callable[[Callable[[], None]], _Answer],
    ) -> _Answer:
        outdated = None

        def interrupt() -> None:
            if self.following(name) not in (None, outdated):
                raise _InMemoryNow
            keeper = self.keepers.get(name)
            if keeper and keeper.pulls and not keeper.stored.definition.has_records:
                entry = keeper.stored.entry()
                raise UnavailableError(costs.needs_memory(name, entry.nodes, entry.edges, self._budget))

        while True:
            if (following := self.following(name)) and following is not outdated:
                try:
                    current = following in caught_up or following.catch_up(stamp, deadline)
                except (LeaseLostError, ReplacedError):
                    current = False
                if current:
                    caught_up.add(following)
                    with following.follower.copy.searched(deadline.check) as around:
                        return in_memory(around)
                outdated = following
            try:
                with suppress(_InMemoryNow, ReplacedError):  # the next try looks the name up again
                    return pulled(interrupt)
            finally:
                self._budget.release(deadline)
            deadline.check()

    def following(self, name: str) -> FollowerThread | None:
        """The follower thread of an index that is in memory, or None.

        An index with no records counts as in memory while it is still being read, since pulling is no quicker.
        """
        keeper = self.keepers.get(name)
        following = keeper.following if keeper else None
        ready = (
            keeper and following and (following.follower.shared or not keeper.stored.definition.has_records)
        )
        return following if ready else None

    def adopt(self, writer: Writer) -> None:
        """Have an index's keeper go on with the writer that has just built it."""
        self._built[writer.lease.stored.definition.id] = writer

    def stored(self, name: str) -> StoredIndex:
        """The index of that name as the catalog has it now, if it is ready."""
        return StoredIndex(self.connection, catalog.entry_named(self.connection, name).ready().definition)

    def sync(self, name: str, deadline: Deadline) -> None:
        """Only waits. The keeper does the writing, because it stays within the budget."""

        def next_checkpoint() -> threading.Event | None:
            return keeper.next_checkpoint if (keeper := self.keepers.get(name)) else None

        Syncer(self.stored(name), may_write=False, next_checkpoint=next_checkpoint).sync(deadline)

    def stop(self) -> list[Keeper]:
        with self._lock:
            self._stopping.set()
            for keeper in self.keepers.values():
                keeper.stop()
            return list(self.keepers.values())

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
        """Wake the keepers after a commit. Read the catalog if it has changed, or if the poll brought nothing."""
        if self.connection.bridge:
            text, millis = statement("catalog/await_change"), int(1000 * _POLL_SECONDS)
            commits, catalog_now = self.connection.rows(text, seen=self._commits_seen, millis=millis)[0]
            if commits != self._commits_seen:
                self._commits_seen = commits
                self._stopping.wait(_GATHER_SECONDS)
                for keeper in self.keepers.values():
                    keeper.wake()
                if catalog_now == self._catalog_seen:
                    return
            self._catalog_seen = catalog_now
        else:
            self._stopping.wait(_POLL_SECONDS)
        self._follow_catalog()

    def _follow_catalog(self) -> None:
        """Keep one keeper for each index that is ready."""
        ready, built, nodes = {}, set(self._built), catalog.raw_entries(self.connection)
        for node in nodes:
            with suppress(IndexStateError):  # whoever asks for it is told why
                entry = CatalogEntry.parse(node)
                if entry.state == catalog.BUILDING and entry.writer is None:
                    building.give_up(StoredIndex(self.connection, entry.definition))
                ready[entry.definition.name] = entry.ready().definition
        for dropped in built - {node.get("id") for node in nodes}:
            self._built.pop(dropped, None)
        with self._lock:
            if self._stopping.is_set():
                return
            kept = {name: it for name, it in self.keepers.items() if it.stored.definition == ready.get(name)}
            for name in self.keepers.keys() - kept.keys():
                self.keepers[name].stop()
            self.keepers = kept
            for name in ready.keys() - kept.keys():  # one at a time, so that none is lost if the next fails
                stored, inherit = (
                    StoredIndex(self.connection, ready[name]),
                    partial(self._built.pop, ready[name].id, None),
                )
                self.keepers = self.keepers | {name: Keeper(stored, self._owner, self._budget, inherit)}
