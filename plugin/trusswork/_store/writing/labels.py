"""Writing a result onto the user's nodes, as a list property, a label, or both; a partition as one integer."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass
from typing import Any

import neo4j

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key
from trusswork._partitions.description import COMPONENTS, PARTITION
from trusswork._results.result import Result
from trusswork._results.written import Written
from trusswork._searches.description import Option
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import checked_name
from trusswork._store.connection import Unlogged
from trusswork._store.graph import members
from trusswork._store.writing import plain_write
from trusswork._store.writing.plain_write import PlainWrite
from trusswork_queries import statement

PROPERTY = "property"
LABEL = plain_write.LABEL

Definition = dict[str, Any]  # the properties of a `_TrussLive` node


@dataclass(frozen=True)
class Target:
    kind: str
    name: str

    def __str__(self) -> str:
        return f"the {self.kind} {self.name!r}"


class WouldReplaceError(InvalidArgumentError):
    """A write that was not to overwrite, and would have. Nothing was written."""

    def __init__(self, wanted: list[Target], replaced: int) -> None:
        self.replaced = replaced
        self.names = " and ".join(map(str, wanted))
        self.loss = f"Writing {self.names} would replace {not_ours(replaced)}."
        super().__init__(f"{self.loss} Choose another name, or give overwrite=True.")


def not_ours(count: int) -> str:
    return f"{count:,} value{'s' * (count != 1)} that Trusswork did not write"


def overwrite_option(*, default: bool) -> Option:
    return Option("overwrite", bool, default, "Whether to replace values that Trusswork did not write.")


def target_of(definition: Definition) -> Target:
    return Target(definition["kind"], definition["name"])


def search_of(definition: Definition) -> str:
    return str(json.loads(definition["request"])["search"])


def targets(
    stored: StoredIndex, property: Any, label: Any, spelled: tuple[str, str] = (PROPERTY, LABEL)
) -> list[Target]:
    """Where to write. A name is refused if an index reads it, or if another index keeps it live on these nodes."""
    if property is None and label is None:
        raise InvalidArgumentError(f"Say where to write: give {spelled[0]}, {spelled[1]} or both.")
    wanted = [
        Target(kind, checked_name(name, spelling))
        for kind, name, spelling in zip((PROPERTY, LABEL), (property, label), spelled, strict=True)
        if name is not None
    ]
    indexes = catalog.definitions(stored.connection)
    for other in indexes:
        if label in other.node_labels:
            raise InvalidArgumentError(f"{label!r} is the label of the graph {other.name!r}. Choose another.")
        if other.reads_property(property, stored.definition):
            raise InvalidArgumentError(
                f"{property!r} is the key or an attribute of the graph {other.name!r}. Choose another."
            )
    if len(indexes) > 1:
        for owner, definition in _live_elsewhere(stored, wanted):
            # Where two indexes already keep one name, each must be able to end its own output.
            if target_of(definition) not in map(target_of, live_definitions(stored)):
                raise InvalidArgumentError(_owned(owner, target_of(definition)))
    return wanted


def conflict(stored: StoredIndex, definition: Definition) -> str | None:
    """Why a live output must not be written: an older one of another index has its name, on the same nodes."""

    def age(each: Definition) -> tuple[int, str]:
        return each.get("at") or 0, str(each.get("id"))

    for owner, other in _live_elsewhere(stored, [target_of(definition)]):
        if age(other) < age(definition):
            return _owned(owner, target_of(other))
    return None


def _live_elsewhere(stored: StoredIndex, wanted: list[Target]) -> Iterator[tuple[str, Definition]]:
    """The live definitions of these targets in other indexes that share nodes with this one, with index names."""
    found = stored.row("labels/live_elsewhere", names=[target.name for target in wanted])["live"]
    found = [definition for definition in found if target_of(definition) in wanted]
    for other in catalog.definitions(stored.connection) if found else ():
        for definition in (each for each in found if each["index"] == other.id):
            if (
                other.shares_labels(stored.definition)
                or stored.connection.rows(stored.text("labels/shares_members", others=other.labels))[0][0]
            ):
                yield other.name, definition


def _owned(owner: str, target: Target) -> str:
    return (
        f"The graph {owner!r} keeps {target} current on the same nodes. Choose another name, or end that live "
        f"output by writing it from {owner!r} without live."
    )


def memberships(result: Result) -> dict[Key, list[int]]:
    """For each member, the numbers of its communities. Members share lists, which spares the garbage collector."""
    numbers: dict[Key, list[int]] = {}
    for community in result:
        overlap = {key: [*numbers[key], community.id] for key in numbers.keys() & community.nodes}
        numbers |= dict.fromkeys(community.nodes, [community.id]) | overlap  # noqa: RUF024
    return numbers


def values_of(result: Result) -> dict[Key, Any]:
    """What each member's property gets: the list of its communities, or its one component or part."""
    if result._request.search in (COMPONENTS, PARTITION):
        return {key: community.id for community in result for key in community.nodes}
    return memberships(result)


def write(
    stored: StoredIndex,
    values: Mapping[Key, Any],
    wanted: list[Target],
    live_request: str | None,
    overwrite: bool,
) -> Written:
    """In one transaction, give these members their values or the label, and take the same off all other members.

    A value is an integer, a float or a list of integers.
    """
    located = members.each_number(members.locate(stored, values))

    def through_bridge(transaction: neo4j.Transaction) -> int:
        config = {f"write{target.kind.title()}": target.name for target in wanted} | {"overwrite": overwrite}
        keys = [key for key, _ in located]
        columns = Unlogged(keys=keys, ids=[node for _, node in located], values=[values[key] for key in keys])
        asked = {"graph": stored.definition.name, "config": config, "request": live_request}
        replaced, refused = transaction.run(statement("labels/write"), asked, columns=columns).single(True)
        if refused:
            raise WouldReplaceError(wanted, replaced)
        return int(replaced)

    def in_plain_cypher(transaction: neo4j.Transaction) -> int:
        by_node = {node: (key, values[key]) for key, node in located}
        writes = [PlainWrite(transaction, stored, astuple(each), by_node, live_request) for each in wanted]
        if (replaced := sum(each.replaced for each in writes)) and not overwrite:
            raise WouldReplaceError(wanted, replaced)
        for each in writes:
            each.apply()
        return replaced

    work = through_bridge if stored.connection.bridge else in_plain_cypher
    return Written(len(values), stored.connection.transact(work))


def live_definitions(stored: StoredIndex) -> list[Definition]:
    """The `_TrussLive` nodes. Of two that were made for one target at the same moment, the later counts."""
    return list(
        {(node.get("kind"), node.get("name")): node for node in stored.row("labels/live")["live"]}.values()
    )
