"""What the page says of a selected member or edge: the member's properties, or why two members are tied."""

from typing import Any

import numpy as np

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, as_key
from trusswork._dashboard.bubbles import finite
from trusswork._dashboard.reading import located, read_index
from trusswork._dashboard.spelling import read_key
from trusswork._store.graph import ties
from trusswork._store.graph.captions import described
from trusswork._worker.actions import Call

_MOST_REASONS = 20
_LABELS, _PROPERTIES = 3, 2  # how many of each are shown to name a group
_MOST_NODES, _MOST_ITEMS, _MOST_LENGTH = 5, 10, 200  # nodes per key, items per list, characters per text


def edges_among(call: Call, keys: list[Key]) -> list[tuple[Key, Key, float, int]]:
    """Each with its ends, its weight and its trussness, as the graph is now."""
    return read_index(call, lambda around: around.edges(keys))


def _member(call: Call) -> Any:
    """The labels and properties of each node that has this key."""
    stored, key = call.served.stored(call.graph), as_key(read_key(call.fields.get("node")))
    ids = located(call, stored, [key]).get(key, [])[:_MOST_NODES]
    nodes = stored.rows("dashboard/member", ids=ids, length=_MOST_LENGTH + 1, items=_MOST_ITEMS + 1)
    return [
        {"labels": labels, "properties": [[name, _shortened(value)] for name, value in properties]}
        for labels, properties in nodes
    ]


def _shortened(value: str | list[str] | None) -> str:
    if isinstance(value, list):
        return "[" + ", ".join([*map(_shortened, value[:_MOST_ITEMS]), *"…" * len(value[_MOST_ITEMS:])]) + "]"
    return "…" if value is None else value[:_MOST_LENGTH] + "…" * len(value[_MOST_LENGTH:])


def _edge(call: Call) -> Any:
    """None if the two are not tied."""
    keys = [as_key(read_key(node)) for node in call.field("nodes", list)[:3]]
    if len(keys) != 2 or keys[0] == keys[1]:
        raise InvalidArgumentError("An edge is named by two different nodes.")
    stored = call.served.stored(call.graph)
    numbers = located(call, stored, keys)
    if len(numbers) < 2 or not (rows := edges_among(call, keys)):
        return None
    ((u, v, weight, trussness),) = rows
    ((via, values),) = ties.reasons(stored, [(u, v)], numbers)
    direct = stored.rows("dashboard/direct", sources=numbers[u], targets=numbers[v], most=_MOST_REASONS)
    # By name, since Neo4j's numbers for the groups are in no order that a reader knows.
    groups = described(stored, via[:_MOST_REASONS]).values()
    names = sorted((group.labels[:_LABELS], group.properties[:_PROPERTIES]) for group in groups)
    return {
        "weight": weight if stored.definition.weighted else None,
        "trussness": trussness,
        "ties": list(zip(values, finite(np.array([*values.values()])), strict=True)),
        "direct": [row.data() for row in direct],
        "groups": len(via),
        "via": [{"labels": labels, "properties": properties} for labels, properties in names],
    }


ACTIONS = {"member": _member, "edge": _edge}
