"""Writing a result onto the user's nodes, as a list property, a label, or both; a partition as one integer."""

import json
from dataclasses import dataclass
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key
from trusswork._results.result import Result
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import checked_name
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.graph import members

PROPERTY = "property"
LABEL = "label"
# A journal entry has this among its `marked` keys if a live definition came or went.
DEFINITIONS = "_TrussLive"

Definition = dict[str, Any]  # the properties of a `_TrussLive` node


@dataclass(frozen=True)
class Target:
    kind: str
    name: str


def target_of(definition: Definition) -> Target:
    return Target(definition["kind"], definition["name"])


def search_of(definition: Definition) -> str:
    return str(json.loads(definition["request"])["search"])


def targets(
    stored: StoredIndex, property: Any, label: Any, spelled: tuple[str, str] = (PROPERTY, LABEL)
) -> list[Target]:
    """Where to write. Nothing that defines an index may be overwritten."""
    if property is None and label is None:
        raise InvalidArgumentError(f"Say where to write: give {spelled[0]}, {spelled[1]} or both.")
    wanted = [
        Target(kind, checked_name(name, spelling))
        for kind, name, spelling in zip((PROPERTY, LABEL), (property, label), spelled, strict=True)
        if name is not None
    ]
    for other in catalog.definitions(stored.connection):
        if label in other.node_labels:
            raise InvalidArgumentError(f"{label!r} is the label of the graph {other.name!r}. Choose another.")
        if other.reads_property(property, stored.definition):
            raise InvalidArgumentError(
                f"{property!r} is the key or an attribute of the graph {other.name!r}. Choose another."
            )
    return wanted


def memberships(result: Result) -> dict[Key, list[int]]:
    """For each member, the numbers of its communities. Members share lists, which spares the garbage collector."""
    numbers: dict[Key, list[int]] = {}
    for community in result:
        overlap = {key: [*numbers[key], community.id] for key in numbers.keys() & community.nodes}
        numbers |= dict.fromkeys(community.nodes, [community.id]) | overlap  # noqa: RUF024
    return numbers


def statements(
    stored: StoredIndex, result: Result, wanted: list[Target], live: bool
) -> list[tuple[str, dict[str, Any]]]:
    """The statements of a write, to be run in one transaction: the caller's."""
    numbers: dict[Key, Any] = memberships(result)
    if result.modularity is not None:
        numbers = {key: only for key, (only,) in numbers.items()}
    request = json.dumps(result._request.to_json()) if live else None
    # Definitions first. Locking one keeps the writer of live labels away until the commit.
    define = {"id": stored.definition.id, "request": request} | JournalEntry(
        marked={DEFINITIONS}
    ).parameters()
    written = [
        (
            stored.text("labels/define"),
            define | {"kind": target.kind, "name": target.name},
        )
        for target in wanted
    ]
    located = members.each_number(members.locate(stored, numbers))
    marks = {
        "graph": stored.definition.name,
        "ids": [node for _, node in located],
        "marks": [(key, node, numbers[key]) for key, node in located],
    }
    return written + [
        (stored.text(f"labels/write_{target.kind}", target=target.name), marks | {"target": target.name})
        for target in wanted
    ]


def live_definitions(stored: StoredIndex) -> list[Definition]:
    """The `_TrussLive` nodes. Of two that were made for one target at the same moment, the later counts."""
    return list(
        {(node.get("kind"), node.get("name")): node for node in stored.row("labels/live")["live"]}.values()
    )
