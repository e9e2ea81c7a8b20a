"""The map of a whole graph: its communities, and the edges between them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from trusswork._base.budget import held_bytes, size_text
from trusswork._base.errors import InvalidArgumentError
from trusswork._dashboard.bubbles import HUBS, MOST_BUBBLES, bubbles
from trusswork._dashboard.cache import IndexCache
from trusswork._dashboard.captions import captions
from trusswork._dashboard.spelling import read_key, spell_options
from trusswork._index.index import Index
from trusswork._partitions.description import PARTITION, partition_request
from trusswork._partitions.fresh import Settings, partition
from trusswork._partitions.measures import modularity
from trusswork._partitions.overview import community_graph
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.outputs.partition import settings_of
from trusswork._store.outputs.seeds import HeldIds
from trusswork._store.writing import labels
from trusswork._worker import inventory
from trusswork._worker.actions import Call

_MOST_SECONDS = 300.0


class _NotInMemory(Exception):
    """The worker has no copy of the index."""


class Maps:
    def __init__(self) -> None:
        self._cache = IndexCache()

    def of(self, call: Call) -> Any:
        """The bubbles, and the `options` with which `partition` finds them; or why the map is `unavailable`."""
        entry = catalog.entry_named(call.connection, call.graph).ready()
        stored = StoredIndex(call.connection, entry.definition)
        if (name := call.fields.get("live")) is None:
            live, settings = {}, Settings.of(partition_request({"resolution": call.fields.get("resolution")}))
        else:
            live = _live_partition(stored, name)
            settings = settings_of(live)
        try:
            drawn = self._cache.get(
                call.connection.database,
                entry,
                lambda: _map(call, stored, settings, name),
                options=(settings, live.get("id")),
                beside=live.get("version"),
            )
        except _NotInMemory:
            return {"unavailable": _why_not(call, entry)}
        hubs = [read_key(hub) for bubble in drawn["bubbles"] for hub in bubble["hubs"]]
        return drawn | {
            "captions": captions(call, hubs),
            "options": spell_options(vars(settings) | {"seed_property": name}),
            "problem": live.get("problem"),
        }


def _live_partition(stored: StoredIndex, name: Any) -> labels.Definition:
    for live in labels.live_definitions(stored):
        if live["name"] == name and labels.search_of(live) == PARTITION.name:
            return live
    raise InvalidArgumentError(f"The graph {stored.definition.name!r} has no live partition {name!r:.200}.")


def _map(call: Call, stored: StoredIndex, settings: Settings, live: str | None) -> dict[str, Any]:
    """Of the ids that the property `live` holds, or else of a fresh partition."""
    with _index(call):
        pass  # where there is none, that is said before the property is read
    held = None if live is None else HeldIds.read(stored, live)
    with call.deadline(_MOST_SECONDS) as deadline, _index(call) as index:
        if held is None:
            ids, quality, _ = partition(index, settings, deadline=deadline)
        else:
            ids = held.by_node(index)
            quality = modularity(index, ids, settings.resolution)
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
