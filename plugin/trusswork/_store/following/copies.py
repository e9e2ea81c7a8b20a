"""The follower's index: all of it in memory, or as much of its records as each update needs."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._base.arrays import Ints
from trusswork._base.budget import Budget
from trusswork._base.keys import Key
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.partial_updates import PartialUpdate
from trusswork._index.shared import SharedIndex
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.graph import members
from trusswork._store.reading.pull import PulledNeighbourhood
from trusswork._store.writing.update import Snapshot


class WholeCopy:
    def __init__(self, index: Index) -> None:
        self.shared = SharedIndex(index)

    @contextmanager
    def searched(self, check: Callable[[], None]) -> Iterator[Neighbourhood]:
        with self.shared.reading() as index:
            yield Neighbourhood(index)

    @contextmanager
    def with_edges_of(self, keys: Sequence[Key]) -> Iterator[Index]:
        """An index that has at least these nodes with all their edges."""
        with self.shared.reading() as index:
            yield index

    def locate(self, keys: Collection[Key]) -> dict[Key, list[int]]:
        """Neo4j's numbers for those of these keys that are members."""
        listed = list(keys)
        with self.shared.reading() as index:
            return {key: own for key, own in zip(listed, index.ids_of(listed), strict=True) if own}


class PulledCopy:
    """It holds only the records that the last update changed, and those only until they are stored."""

    def __init__(self, stored: StoredIndex, budget: Budget | None) -> None:
        self.unstored: Snapshot | None = None
        self._stored = stored
        self._budget = budget

    def begin(self) -> tuple[CatalogEntry, PartialUpdate]:
        entry = self._stored.entry()
        return entry, PartialUpdate(PulledNeighbourhood(self._stored, entry, lambda: None))

    def finish(self, entry: CatalogEntry, update: PartialUpdate, nodes: Ints) -> None:
        """Keep the records of the nodes that an update has touched."""
        update.finish()
        index = update.around.index
        present = nodes[index.graph.core[nodes] != adjacency.NONE]
        top = int(adjacency.node_trussness(index.graph, present).max(initial=0))
        if top < entry.top_trussness:
            others = {"keys": index.keys.of(nodes), "top": entry.top_trussness}
            top = max(top, self._stored.row("records/top_trussness", **others)["top"])
        counts = {"nodes": update.node_count, "edges": update.edge_count, "topTrussness": top}
        self.unstored = replace(Snapshot.of(index, np.sort(nodes)), counts=counts)

    @contextmanager
    def searched(self, check: Callable[[], None]) -> Iterator[PulledNeighbourhood]:
        borrow = partial(self._budget.borrow, self) if self._budget else None
        try:
            yield PulledNeighbourhood(self._stored, self._stored.entry(), check, borrow)
        finally:
            if self._budget:
                self._budget.release(self)

    @contextmanager
    def with_edges_of(self, keys: Sequence[Key]) -> Iterator[Index]:
        around = PulledNeighbourhood(self._stored, self._stored.entry(), lambda: None)
        around.pull_any(keys)
        yield around.index

    def locate(self, keys: Collection[Key]) -> dict[Key, list[int]]:
        return members.locate(self._stored, keys, stored_only=True)


Copy = WholeCopy | PulledCopy
