"""Searching a stored index without holding it: pull what the answer needs, all from one version."""

import logging
import time
from collections.abc import Callable, Iterable
from typing import TypeVar

from neo4j.exceptions import Forbidden

from trusswork._base.arrays import Ints
from trusswork._base.budget import OverBudgetError, Size
from trusswork._base.deadline import Deadline
from trusswork._base.errors import IndexStateError
from trusswork._base.keys import Key
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Detail, Neighbourhood
from trusswork._index.partial import DamageError, PartialNeighbourhood
from trusswork._index.records import Records
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import CatalogEntry, ReplacedError, StoredIndex
from trusswork._store.catalog.checkpoint import RECORDS
from trusswork._store.catalog.horizon import Horizon
from trusswork._store.connection import batches
from trusswork._store.graph import guessed_key, whole
from trusswork._store.graph.look import TooMuchChanged
from trusswork._store.reading.consistent import ConsistentReader
from trusswork._store.reading.index import read_index
from trusswork._store.reading.records import keys_near, read_records
from trusswork._store.scanning import BATCH, Scan

_Answer = TypeVar("_Answer")
# A callback that receives the size pulled so far, the size of the whole index, and a check. It may raise to refuse.
# It may also wait for memory, and then calls the check while it waits.
Borrow = Callable[[Size, Size, Callable[[], None]], None]

# Records are counted once they are read, and as Python's lists a full batch of hubs takes tens of megabytes.
_BATCH_ON_A_BUDGET = 250
_POLL_SECONDS = 0.01
# How long to wait for a writer that is behind: about as long as doing without it would take.
_LEAST_PATIENCE_SECONDS = 2.0
_EDGES_READ_PER_SECOND = 100_000
_PATIENCE_FOR_READING = 3  # a factor on that wait, for a worker that is reading the index into memory
_MOST_COMPUTATIONS = 5

_log = logging.getLogger(__name__)


class PulledNeighbourhood(PartialNeighbourhood):
    def __init__(
        self,
        stored: StoredIndex,
        entry: CatalogEntry,
        check: Callable[[], None],
        borrow: Borrow | None = None,
    ) -> None:
        super().__init__(entry.nodes, entry.edges, weighted=stored.definition.weighted)
        self.index.repeated = stored.definition.repeated
        self._borrow = borrow
        self._stored = stored
        self._version = entry.version
        self._check = check

    def _fetch(self, nodes: Ints, detail: Detail) -> Iterable[Records]:
        keys = self.index.keys
        wanted = keys.of(nodes)
        for some in (
            batches(wanted, _BATCH_ON_A_BUDGET) if self._borrow and detail > Detail.HEAD else [wanted]
        ):
            for records in read_records(self._stored, some, detail, keys, self._version):
                self._check()
                yield records
                self._count(len(keys))

    def _count(self, nodes: int) -> None:
        if self._borrow:
            self._borrow((nodes, self.edges_read), self.size(), self._check)

    def _keys_in_truss(self, k: int) -> list[Key]:
        stored, found = self._stored, []
        for ids in Scan.of(stored.connection, (stored.definition.own_label,)).batches(5 * BATCH):
            keys, newer = stored.row("records/keys_in_truss", ids=list(ids), k=k, version=self._version)
            if newer:
                raise DamageError("a record is newer than the index")
            found += keys
            self._check()
            self._count(len(found))
        if not all(stored.row("records/intact", version=self._version)):
            raise DamageError("it has lost or gained records")
        return found

    def _keys_near(self, key: Key) -> list[Key]:
        if not self._stored.row("records/intact", version=self._version)["counted"]:
            raise DamageError(f"it has lost records, perhaps that of node {key!r}")
        return keys_near(self._stored, key)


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

    def pulled(entry: CatalogEntry) -> _Answer:
        try:
            return work(PulledNeighbourhood(stored, entry, check, borrow))
        except DamageError:
            if borrow:  # what was read is let go, and the writer may need the memory to catch up
                borrow((0, 0), (entry.nodes, entry.edges), check)
            raise
        except OverBudgetError:
            # An index that fits may be on its way into memory. Then `interrupt` ends the search.
            until = time.monotonic() + min(_PATIENCE_FOR_READING * _patience(entry), deadline.remaining / 2)
            while may_compute and time.monotonic() < until:
                time.sleep(_POLL_SECONDS)
                check()
            raise

    return _on_current(
        stored, check, pulled, (lambda index: work(_read_whole(index))) if may_compute else None
    )


def whole_index(
    stored: StoredIndex, deadline: Deadline, interrupt: Callable[[], None] = lambda: None
) -> Index:
    """The whole index, in a state that holds every change committed before now."""

    def check(*_: object) -> None:
        deadline.check()
        interrupt()

    return _on_current(stored, check, lambda entry: read_index(stored, entry, check), lambda index: index)


def _patience(entry: CatalogEntry) -> float:
    return max(_LEAST_PATIENCE_SECONDS, entry.edges / _EDGES_READ_PER_SECOND)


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

    With no records, no writer, a slow one, or a damaged index, read the user's graph and compute the index here.
    That is slow, but right, and needs no lock. Where neither way sees one state, the search fails.
    """
    name, horizon, has_records = stored.definition.name, Horizon(stored), stored.definition.has_records
    patience = _patience(horizon.entry) if has_records else 0.0
    compute_at, failed_on, computations = time.monotonic() + patience, None, 0
    while True:
        entry = horizon.entry.ready()
        if entry.definition != stored.definition:
            raise ReplacedError(f"The graph {name!r} has been altered.")
        behind, damaged = not (has_records and horizon.is_shown_by(RECORDS) and entry.searchable), False
        if not behind:
            try:
                return on_stored(entry)
            except DamageError as error:
                # A commit seen in part explains one failure on a version, but not two.
                if damaged := failed_on == entry.version and not entry.writing:
                    problem = f"The index {name!r} is damaged ({error}). Rebuild it."
                    if on_computed is None:
                        raise IndexStateError(problem) from None
                    _log.warning("%s", problem)
                failed_on = entry.version
        check()
        if on_computed and (damaged or (behind and entry.writer is None) or time.monotonic() >= compute_at):
            if (index := _computed(stored, check)) is not None:
                return on_computed(index)
            if (computations := computations + 1) == _MOST_COMPUTATIONS:
                raise IndexStateError(
                    f"{name!r} changes faster than one state of it can be pulled. Ask a worker that holds it in "
                    "memory, or try again when writes pause."
                )
            compute_at = time.monotonic() + patience
        time.sleep(_POLL_SECONDS)
        horizon.refresh()


def _await_rekeying(stored: StoredIndex, error: guessed_key.RekeyError, check: Callable[[], None]) -> None:
    """Wait until the repeated values are recorded. If there is no writer, record them here."""
    try:
        while (entry := stored.entry()).definition == error.old != error.new:
            if entry.writer or not guessed_key.record_if_free(stored, error):
                time.sleep(_POLL_SECONDS)
            check()
    except Forbidden:
        raise IndexStateError(str(error)) from None


def _computed(stored: StoredIndex, check: Callable[[], None]) -> Index | None:
    """Compute the index from the user's graph.

    None if a writer has meanwhile deleted journal entries, which may have mattered.
    """
    commits = journal.commits(stored.connection)
    before = journal.standing(stored)
    reader = ConsistentReader(stored, before.all, commits, check)
    try:
        index = whole.read(stored, lambda *_: check())
    except guessed_key.RekeyError as error:
        _await_rekeying(stored, error, check)
        return None
    try:
        reader.catch_up(index)
    except TooMuchChanged:
        return None
    still = commits.stamp is not None and journal.commits(stored.connection) == (commits.stamp, set(), set())
    return index if still or stored.entry().checkpoint.version == before.entry.checkpoint.version else None
