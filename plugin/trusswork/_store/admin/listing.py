"""What `trusswork list` and `outputs` show. The bridge's procedures give the same rows, also with no worker."""

import json
from typing import Any

from trusswork._base.errors import IndexStateError
from trusswork._results.outputs import OutputState
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.checkpoint import RECORDS, TRUSSNESS
from trusswork._store.connection import Connection
from trusswork._store.writing import labels

_SHOWN = (
    *("name", "state", "label", "relationship", "key", "attributes", "property"),
    *(
        "nodes",
        "edges",
        "topTrussness",
        "format",
        "backlog",
        "backlogSeconds",
        "definition",
        "withoutKey",
        "problem",
        "largeGroups",
        "unusableWeights",
    ),
)
# The kind that is shown for a live output of the whole graph is one of these. For a live search it is "label" or
# "property".
_WHOLE_GRAPH = "components", "partition", "hierarchy", "measures"


def describe_all(connection: Connection) -> list[dict[str, Any]]:
    return [describe(connection, node) for node in catalog.raw_entries(connection)]


def describe_named(connection: Connection, name: str) -> dict[str, Any]:
    return describe(connection, _named(connection, name))


def describe(connection: Connection, node: dict[str, Any]) -> dict[str, Any]:
    row: dict[str, Any] = dict.fromkeys(_SHOWN) | {"liveLabels": [], "writer": None}
    try:
        entry = CatalogEntry.parse(node)
    except IndexStateError:
        return row | {"name": node.get("name"), "format": node.get("format"), "state": "unreadable"}
    row |= {name: node.get(name) for name in _SHOWN} | {"writer": entry.writer}
    row |= {"definition": entry.definition.options()}
    row |= {name: node.get(name, 0) for name in ("withoutKey", "largeGroups", "unusableWeights")}
    stored, checkpoint = StoredIndex(connection, entry.definition), entry.checkpoint
    row["backlog"], row["backlogSeconds"], *_ = stored.row("catalog/backlog")
    problems = (f"{lag.kind} {lag.name}: {lag.problem}" for lag in checkpoint.behind if lag.problem)
    row["problem"] = checkpoint.problem or next(problems, None)
    for live in _live(stored):
        request = json.loads(live["request"])
        row["liveLabels"].append(
            {
                "kind": live["kind"],
                "name": live["name"],
                "search": request["search"],
                "nodes": request["keys"],
                "problem": checkpoint.problem_of(live.get("id", "")) or live.get("problem"),
            }
        )
    return row


def outputs(connection: Connection, name: str) -> list[OutputState]:
    definition = catalog.entry_named(connection, name).definition
    stored = StoredIndex(connection, definition)
    # Read first: the checkpoint may cover these entries.
    _, _, uncovered, waiting, now = stored.row("catalog/backlog")
    node = stored.row("catalog/entry")["entry"]
    checkpoint, since = CatalogEntry.parse(node).checkpoint, (now - node.get("checkpointAt", now)) / 1000

    def state(id: str, kind: str, name: str, ended: str | None = None) -> OutputState:
        lag = checkpoint.lag_of(id)
        seconds = max(waiting, lag.seconds + max(since, 0) if lag else 0.0)
        return OutputState(kind, name, not (uncovered or lag), seconds, checkpoint.problem_of(id) or ended)

    rows = [state(RECORDS, RECORDS, definition.own_label)] * definition.has_records
    rows += [state(TRUSSNESS, TRUSSNESS, definition.property)] * definition.has_trussness
    for live in _live(stored):
        kind = search if (search := labels.search_of(live)) in _WHOLE_GRAPH else live["kind"]
        rows.append(state(live.get("id", ""), kind, live["name"], live.get("problem")))
    return rows


def _live(stored: StoredIndex) -> list[labels.Definition]:
    return sorted(labels.live_definitions(stored), key=lambda live: (live["kind"], live["name"]))


def _named(connection: Connection, name: str) -> dict[str, Any]:
    for node in catalog.raw_entries(connection):
        if node.get("name") == name:
            return node
    raise catalog.unknown_graph(connection, name)
