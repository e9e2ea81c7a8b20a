"""What `trusswork list` shows. The bridge's `truss.index.list` gives the same rows, also with no worker."""

import json
from typing import Any

from trusswork._base.errors import IndexStateError
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.connection import Connection
from trusswork._store.writing import labels

_SHOWN = (
    *("name", "state", "label", "relationship", "key", "attributes", "property"),
    *("nodes", "edges", "topTrussness", "format", "backlog", "backlogSeconds", "definition", "withoutKey"),
)


def describe_all(connection: Connection) -> list[dict[str, Any]]:
    return [describe(connection, node) for node in catalog.raw_entries(connection)]


def describe_named(connection: Connection, name: str) -> dict[str, Any]:
    for node in catalog.raw_entries(connection):
        if node.get("name") == name:
            return describe(connection, node)
    raise catalog.unknown_graph(connection, name)


def describe(connection: Connection, node: dict[str, Any]) -> dict[str, Any]:
    row: dict[str, Any] = dict.fromkeys(_SHOWN) | {"liveLabels": [], "writer": None}
    try:
        entry = CatalogEntry.parse(node)
    except IndexStateError:
        return row | {"name": node.get("name"), "format": node.get("format"), "state": "unreadable"}
    row |= {name: node.get(name) for name in _SHOWN} | {"writer": entry.writer}
    row |= {"definition": entry.definition.options(), "withoutKey": node.get("withoutKey", 0)}
    stored = StoredIndex(connection, entry.definition)
    row["backlog"], row["backlogSeconds"] = stored.row("catalog/backlog")
    for live in labels.live_definitions(stored):
        request = json.loads(live["request"])
        row["liveLabels"].append(
            {
                "kind": live["kind"],
                "name": live["name"],
                "search": request["search"],
                "nodes": request["keys"],
                "problem": live.get("problem"),
            }
        )
    row["liveLabels"].sort(key=lambda live: (live["kind"], live["name"]))
    return row
