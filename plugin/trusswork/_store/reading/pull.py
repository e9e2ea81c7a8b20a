"""Searching a stored index without holding it: pull what the answer needs, all from one version."""

import logging
import time
from collections.abc import Callable, Iterable
from typing import TypeVar

from trusswork._base.arrays import Ints
from trusswork._base.budget import check_room_to_compute
from trusswork._base.deadline import Deadline
from trusswork._base.errors import IndexStateError
from trusswork._base.keys import Key
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Detail, Neighbourhood
from trusswork._index.partial import DamageError, PartialNeighbourhood
from trusswork._index.records import Records
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.graph import user_graph
from trusswork._store.reading.consistent import ConsistentReader
from trusswork._store.reading.records import read_index, read_records

_Answer = TypeVar("_Answer")
# Is told how many nodes and edges have been pulled, and may wait for memory, calling the check meanwhile.
Borrow = Callable[[int, int, Callable[[], None]], None]

_POLL_SECONDS = 0.01
# How long to wait for a writer that is behind: about as long as doing without it would take.
_LEAST_PATIENCE_SECONDS = 2.0
_EDGES_READ_PER_SECOND = 100_000

_log = logging.getLogger(__name__)


class PulledNeighbourhood(PartialNeighbourhood):
    def __init__(
        self,
        stored: StoredIndex,
        entry: CatalogEntry,
        check: Callable[[], None],
        borrow: Borrow | None = None,
    ) -> None:
        super().__init__(entry.nodes, entry.edges, weighted=False)
        self._borrow = borrow
        self._stored = stored
        self._version = entry.version
        self._check = check

    def _fetch(self, nodes: Ints, detail: Detail) -> Iterable[Records]:
        keys = self.index.keys
        for records in read_records(self._stored, keys.of(nodes), detail, keys, self._version):
            self._check()
            yield records
            if self._borrow:
                self._borrow(len(keys), self.edges_read, self._check)

    def _keys_in_truss(self, k: int) -> list[Key]:
        keys, whole = self._stored.row("records/keys_in_truss", k=k, version=self._version)
        if not whole:
            raise DamageError("it has lost or gained records")
        return list(keys)

    def _keys_near(self, key: Key) -> list[Key]:
        near = user_graph.keys_near(self._stored, key)
        if key in near:
            raise DamageError(f"it has no record of node {key!r}")
        return near


def search(
    stored: StoredIndex,
    deadline: Deadline,
    work: Callable[[Neighbourhood], _Answer],
    interrupt: Callable[[], None] = lambda: None,
    *,
    may_compute: bool = True,
    borrow: Borrow | None = None,
) -> _Answer:
    """Do `work` on a state of the index that holds every change committed before now.

    `interrupt` is called between reads and while waiting, and may raise to end the search. Unless it
    `may_compute`, it waits for the writer for as long as the deadline allows.
    """

    def check() -> None:
        deadline.check()
        interrupt()

    return _on_current(
        stored,
        check,
        lambda entry: work(PulledNeighbourhood(stored, entry, check, borrow)),
        (lambda index: work(_read_whole(index))) if may_compute else None,
    )


def whole_index(stored: StoredIndex, deadline: Deadline) -> Index:
    """All of such a state."""
    return _on_current(stored, deadline.check, lambda entry: read_index(stored, entry), lambda index: index)


def _read_whole(index: Index) -> Neighbourhood:
    around = Neighbourhood(index)
    around.edges_read = index.edge_count
    return around


def _on_current(
    stored: StoredIndex,
    check: Callable[[], None],
    on_stored: Callable[[CatalogEntry], _Answer],
    on_computed: Callable[[Index], _Answer] | None,
) -> _Answer:
    """Wait briefly for the writer to store the backlog, and start again if it writes what is being read.

    With no writer, a slow one, or a damaged index, read the user's graph and compute the index here. That is
    slow, but right, and needs no lock.
    """
    entry, pending = journal.standing(stored)
    give_up = time.monotonic() + max(_LEAST_PATIENCE_SECONDS, entry.edges / _EDGES_READ_PER_SECOND)
    failed_on = None
    while True:
        entry.ready()
        if not pending and entry.readable == entry.version:
            try:
                return on_stored(entry)
            except DamageError as error:
                # A commit seen in part explains one failure on a version, but not two.
                if failed_on == entry.version and not entry.writing:
                    problem = f"The index {stored.definition.name!r} is damaged ({error}). Rebuild it."
                    if on_computed is None:
                        raise IndexStateError(problem) from None
                    _log.warning("%s", problem)
                    return on_computed(_computed(stored, check))
                failed_on = entry.version
        check()
        behind = pending or entry.readable != entry.version
        if on_computed and ((behind and entry.writer is None) or time.monotonic() > give_up):
            return on_computed(_computed(stored, check))
        time.sleep(_POLL_SECONDS)
        entry, pending = journal.standing(stored, pending)


def _computed(stored: StoredIndex, check: Callable[[], None]) -> Index:
    """From the user's graph. If the writer empties the journal meanwhile, a small graph is read again."""
    reader, give_up = ConsistentReader(stored), time.monotonic() + _LEAST_PATIENCE_SECONDS
    while True:
        before, pending = journal.standing(stored)
        check_room_to_compute(stored.definition.name, before.nodes, before.edges)
        reader.begin(pending)
        index = user_graph.read(stored, lambda *_: check()).indexed()
        reader.mend(index)
        if journal.standing(stored, [])[0].version == before.version or time.monotonic() > give_up:
            return index
