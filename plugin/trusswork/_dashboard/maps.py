"""The map of a whole graph: its communities, and the edges between them."""

from typing import Any

from trusswork._base.budget import held_bytes, size_text
from trusswork._dashboard.bubbles import HUBS, MOST_BUBBLES, bubbles
from trusswork._dashboard.cache import IndexCache
from trusswork._dashboard.captions import captions
from trusswork._dashboard.spelling import read_key
from trusswork._partitions.fresh import Settings, partition
from trusswork._partitions.overview import community_graph
from trusswork._searches.description import Option
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._worker import inventory
from trusswork._worker.actions import Call

_RESOLUTION = Option("resolution", float, 1.0, "Higher gives smaller communities.", 0, 1e6)
_MOST_SECONDS = 300.0


class _NotInMemory(Exception):
    """The worker has no copy of the index."""


class Maps:
    def __init__(self) -> None:
        self._cache = IndexCache()

    def of(self, call: Call) -> Any:
        """The bubbles, or why the map is `unavailable`."""
        entry = catalog.entry_named(call.connection, call.graph).ready()
        settings = Settings(_RESOLUTION.check(call.fields.get("resolution"), "resolution"))
        try:
            drawn = self._cache.get(call.connection.database, entry, lambda: _map(call, settings), settings)
        except _NotInMemory:
            return {"unavailable": _why_not(call, entry)}
        hubs = [read_key(hub) for bubble in drawn["bubbles"] for hub in bubble["hubs"]]
        return drawn | {"captions": captions(StoredIndex(call.connection, entry.definition), hubs)}


def _map(call: Call, settings: Settings) -> dict[str, Any]:
    with call.deadline(_MOST_SECONDS) as deadline, inventory.in_memory(call.served, call.graph) as index:
        if index is None:
            raise _NotInMemory
        found = partition(index, settings, deadline=deadline)
        graph = community_graph(index, found.ids, MOST_BUBBLES, HUBS)
        return bubbles(graph, index.keys.of, index.node_count) | {
            "modularity": found.modularity,
            "weighted": index.weighted,
        }


def _why_not(call: Call, entry: CatalogEntry) -> str:
    budget, writer = call.service.budget, call.served.writers.get(call.graph)
    if not budget.holds(entry.nodes, entry.edges) or (writer and writer.pulls):
        return (
            f"A map needs the whole index in memory, about {size_text(held_bytes(entry.nodes, entry.edges))}, "
            f"and the worker's budget of {size_text(budget.size)} has no room for it. Raise --memory-budget."
        )
    return (
        "A map needs the index in this worker's memory. The worker is still reading it, "
        "or another worker holds it: the overview names the writer."
    )
