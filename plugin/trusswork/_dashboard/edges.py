"""What the page says of edges: their weights, and why two members are tied."""

from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, as_key
from trusswork._dashboard.spelling import read_key
from trusswork._searches.description import TIME_LIMIT
from trusswork._store.graph import members, ties
from trusswork._store.graph.captions import described
from trusswork._worker.actions import Call

_MOST_REASONS = 20
_LABELS, _PROPERTIES = 3, 2  # that name a group


def edges_among(call: Call, keys: list[Key]) -> list[tuple[Key, Key, float, int]]:
    """Each with its ends, its weight and its trussness, as the graph is now."""
    with call.deadline(TIME_LIMIT.default) as deadline:
        return call.served.search(call.graph, deadline, lambda around: around.edges(keys))


def _edge(call: Call) -> Any:
    """None if the two are not tied."""
    keys = [as_key(read_key(node)) for node in call.field("nodes", list)[:3]]
    if len(keys) != 2 or keys[0] == keys[1]:
        raise InvalidArgumentError("An edge is named by two different nodes.")
    stored = call.served.stored(call.graph)
    if not (rows := edges_among(call, keys)):
        return None
    ((u, v, weight, trussness),) = rows
    located: dict[Key, list[int]] = {u: [], v: []} | members.locate(stored, keys)
    (via,) = ties.via(stored, [(u, v)], located)
    direct = stored.rows("dashboard/direct", sources=located[u], targets=located[v], most=_MOST_REASONS)
    # By name, since Neo4j's numbers for the groups are in no order that a reader knows.
    groups = described(stored, via[:_MOST_REASONS]).values()
    names = sorted((group.labels[:_LABELS], group.properties[:_PROPERTIES]) for group in groups)
    return {
        "weight": weight if stored.definition.weighted else None,
        "trussness": trussness,
        "direct": [row.data() for row in direct],
        "groups": len(via),
        "via": [{"labels": labels, "properties": properties} for labels, properties in names],
    }


ACTIONS = {"edge": _edge}
