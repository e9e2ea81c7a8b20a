"""How many edges of an index have each trussness."""

from typing import Any

import numpy as np

from trusswork._base.arrays import Ints
from trusswork._dashboard.cache import IndexCache
from trusswork._dashboard.reading import read_index
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.connection import Role
from trusswork._worker import inventory
from trusswork._worker.actions import Call

_MOST_SECONDS = 60.0


def counted(trussness: Ints) -> list[list[int]]:
    """Pairs of a trussness and its number of edges. Zero marks no edge."""
    return [[k, edges] for k, edges in enumerate(np.bincount(trussness).tolist()) if k and edges]


class Histograms:
    def __init__(self) -> None:
        self._cache = IndexCache()

    def of(self, call: Call) -> Any:
        entry = catalog.entry_named(call.connection, call.graph).ready()
        return self._cache.get(call.connection.database, entry, lambda: {"bars": _bars(call, entry)})


def _bars(call: Call, entry: CatalogEntry) -> list[list[int]]:
    if not entry.definition.has_records:
        return read_index(call, lambda around: counted(around.index.graph.trussness))
    served = call.served
    with inventory.in_memory(served, entry.definition.name) as index:
        if index is not None and index.edge_count == entry.edges:
            return counted(index.graph.trussness)
    text = StoredIndex(served.connection, entry.definition).text("dashboard/histogram")
    return list(served.connection.rows(text, Role.READER, _MOST_SECONDS)[0]["bars"])
