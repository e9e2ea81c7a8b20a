"""What a writer works on: the whole index in memory, or as much as each update needs."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms import adjacency
from trusswork._base.arrays import Ints
from trusswork._base.budget import Budget
from trusswork._base.keys import Key, Pair
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.partial_updates import PartialUpdate
from trusswork._index.shared import SharedIndex
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.graph.look import Look
from trusswork._store.reading.consistent import ConsistentReader
from trusswork._store.reading.pull import PulledNeighbourhood
from trusswork._store.writing.update import Snapshot


class WholeCopy:
    def __init__(self, index: Index) -> None:
        self.shared = SharedIndex(index)
        self._touched: set[int] = set()
        self._named: set[Key] = set()  # their edges or attributes may have changed
        self._applying = threading.Lock()  # so that `changes` never gives a state without its touched nodes

    def follow(
        self, entry: JournalEntry, deferred: JournalEntry, reader: ConsistentReader
    ) -> tuple[Look, Ints]:
        """Look at what the entry names, and apply that. Returns the look, and the nodes that are to be stored."""
        with self.shared.reading() as index:
            look = reader.at(entry, index, deferred)
        batch = look.batch()  # a node that is absent comes with all the pairs that it loses
        with self._applying:
            touched = self.shared.apply(batch)
            self._named.update(batch.present, batch.absent, *batch.linked, *batch.unlinked)
            self._touched.update(touched.tolist())
        return look, touched

    @contextmanager
    def changes(self) -> Iterator[tuple[Index, Ints, NDArray[np.bool_]]]:
        """The index, the nodes touched since the last call, and which of those may have other edges or attributes.

        They mean nothing if the index's `keys` are new.
        """
        with ExitStack() as stack:
            with self._applying:
                index = stack.enter_context(self.shared.reading())
                touched, named = np.fromiter(self._touched, np.int32, len(self._touched)), self._named
                self._touched, self._named = set(), set()
            touched = touched[touched < len(index.keys)]
            yield index, touched, np.array([key in named for key in index.keys.of(touched)], bool)

    def snapshot(self, nodes: Ints | None, pairs: Sequence[Pair]) -> tuple[Snapshot, dict[Pair, int]]:
        """What to store for these nodes, or for all, and the trussness of these pairs."""
        with self.shared.reading() as index:
            return Snapshot.of(index, nodes), index.trussness_of(pairs)

    @contextmanager
    def searched(self, check: Callable[[], None]) -> Iterator[Neighbourhood]:
        with self.shared.reading() as index:
            yield Neighbourhood(index)


class PulledCopy:
    """Holds nothing from one stored version to the next. For one thread."""

    def __init__(self, stored: StoredIndex, budget: Budget | None) -> None:
        self._stored = stored
        self._budget = budget
        self._pending: tuple[CatalogEntry, PartialUpdate] | None = None

    def follow(
        self, entry: JournalEntry, deferred: JournalEntry, reader: ConsistentReader
    ) -> tuple[Look, Ints]:
        _, update = self._begin()
        look = reader.at(entry, update, deferred)
        return look, update.apply(look.batch())

    def snapshot(self, nodes: Ints | None, pairs: Sequence[Pair]) -> tuple[Snapshot, dict[Pair, int]]:
        assert nodes is not None
        (entry, update), self._pending = self._begin(), None
        update.finish()
        index = update.around.index
        present = nodes[index.graph.core[nodes] != adjacency.NONE]
        top = int(adjacency.node_trussness(index.graph, present).max(initial=0))
        if top < entry.top_trussness:
            others = {"keys": index.keys.of(nodes), "top": entry.top_trussness}
            top = max(top, self._stored.row("records/top_trussness", **others)["top"])
        counts = {"nodes": update.node_count, "edges": update.edge_count, "topTrussness": top}
        return replace(Snapshot.of(index, nodes), counts=counts), index.trussness_of(pairs)

    @contextmanager
    def searched(self, check: Callable[[], None]) -> Iterator[Neighbourhood]:
        borrow = partial(self._budget.borrow, self) if self._budget else None
        try:
            yield PulledNeighbourhood(self._stored, self._stored.entry(), check, borrow)
        finally:
            if self._budget:
                self._budget.release(self)

    def _begin(self) -> tuple[CatalogEntry, PartialUpdate]:
        if self._pending is None:
            entry = self._stored.entry()
            self._pending = entry, PartialUpdate(PulledNeighbourhood(self._stored, entry, lambda: None))
        return self._pending


Copy = WholeCopy | PulledCopy
