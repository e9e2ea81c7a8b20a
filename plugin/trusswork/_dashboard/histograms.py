"""How many edges of an index have each trussness."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from trusswork._base.arrays import Ints
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.connection import Role
from trusswork._worker import inventory
from trusswork._worker.actions import Call
from trusswork._worker.served import ServedDatabase

# Counting reads the whole index. One that keeps changing gets at most a twentieth of the time for it.
_REST = 20
_MOST_SECONDS = 60.0


def counted(trussness: Ints) -> list[list[int]]:
    """Pairs of a trussness and its number of edges. Zero marks no edge."""
    return [[k, edges] for k, edges in enumerate(np.bincount(trussness).tolist()) if k and edges]


@dataclass(frozen=True)
class _Count:
    entry: CatalogEntry
    bars: list[list[int]]
    rests_until: float


class Histograms:
    def __init__(self) -> None:
        self._counts: dict[tuple[str | None, str], _Count] = {}

    def of(self, call: Call) -> Any:
        """With the `revision` that was counted, which may be behind."""
        entry = catalog.entry_named(call.connection, call.graph).ready()
        key, began = (call.connection.database, call.graph), time.monotonic()
        count = self._counts.get(key)
        if (
            count is None
            or count.entry.definition != entry.definition
            or (count.entry.version != entry.version and began > count.rests_until)
        ):
            bars = _bars(call.served, entry)
            count = self._counts[key] = _Count(entry, bars, began + _REST * (time.monotonic() - began))
        return {"bars": count.bars, "revision": f"{entry.definition.id}.{count.entry.version}"}


def _bars(served: ServedDatabase, entry: CatalogEntry) -> list[list[int]]:
    with inventory.in_memory(served, entry.definition.name) as index:
        if index is not None and index.edge_count == entry.edges:
            return counted(index.graph.trussness)
    text = StoredIndex(served.connection, entry.definition).text("dashboard/histogram")
    return list(served.connection.rows(text, Role.READER, _MOST_SECONDS)[0]["bars"])
