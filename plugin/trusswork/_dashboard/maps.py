"""The map of a whole graph: its communities, and the edges between them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from trusswork._base.budget import held_bytes, size_text
from trusswork._dashboard.bubbles import HUBS, MOST_BUBBLES, bubbles
from trusswork._dashboard.cache import IndexCache
from trusswork._dashboard.captions import captions
from trusswork._dashboard.sources import Source
from trusswork._dashboard.spelling import read_key
from trusswork._index.index import Index
from trusswork._partitions.measures import modularity
from trusswork._partitions.overview import community_graph
from trusswork._store.catalog.catalog import CatalogEntry
from trusswork._store.ids.held import by_node
from trusswork._worker import inventory
from trusswork._worker.actions import Call


class _NotInMemory(Exception):
    """The worker has no copy of the index."""


class Maps:
    def __init__(self) -> None:
        self._cache = IndexCache()

    def of(self, call: Call) -> Any:
        """The bubbles of level 0; or why the map is `unavailable`."""
        source = Source.of(call)
        try:
            drawn = self._cache.get(
                call.connection.database,
                source.entry,
                lambda: _map(call, source),
                source.identity,
                source.version,
            )
        except _NotInMemory:
            return {"unavailable": _why_not(call, source.entry)}
        hubs = [read_key(hub) for bubble in drawn["bubbles"] for hub in bubble["hubs"]]
        return drawn | {"captions": captions(call, hubs), "problem": source.problem}


def _map(call: Call, source: Source) -> dict[str, Any]:
    with _index(call):
        pass  # fail before computing the communities if the index is not in memory
    keys, paths = source.members(call)
    with _index(call) as index:
        ids = by_node(index, keys, paths)[:, 0]
        quality = modularity(index, ids, source.request.options.get("resolution", 1.0))
        drawn = bubbles(community_graph(index, ids, MOST_BUBBLES, HUBS), index.keys.of, index.node_count)
        return drawn | {"modularity": quality, "weighted": index.weighted}


@contextmanager
def _index(call: Call) -> Iterator[Index]:
    with inventory.in_memory(call.served, call.graph) as index:
        if index is None:
            raise _NotInMemory
        yield index


def _why_not(call: Call, entry: CatalogEntry) -> str:
    budget, writer = call.service.budget, call.served.keepers.get(call.graph)
    if not budget.holds(entry.nodes, entry.edges) or (writer and writer.pulls):
        return (
            f"A map needs the whole index in memory, about {size_text(held_bytes(entry.nodes, entry.edges))}, "
            f"and the worker's budget of {size_text(budget.size)} has no room for it. Raise --memory-budget."
        )
    return (
        "A map needs the index in this worker's memory. The worker is still reading it, "
        "or another worker holds it: the overview names the writer."
    )
