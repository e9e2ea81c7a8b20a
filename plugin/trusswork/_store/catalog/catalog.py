"""The catalog: one `_TrussIndex` node for each index. docs/stored-format.md describes its properties."""

import hashlib
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import neo4j

from trusswork._base.errors import IndexStateError, InvalidArgumentError, UnknownGraphError, did_you_mean
from trusswork._store.connection import Connection, Role
from trusswork_queries import quoted, statement

FORMAT = 1
OWN_PREFIX = "_Truss"

# States of an index. Only a ready one is ever searched.
LOADING = "loading"
BUILDING = "building"
READY = "ready"
DROPPING = "dropping"

_REMEDIES = {
    LOADING: "is not complete: its load is running, or was interrupted. Load it again, or drop it.",
    BUILDING: "is not complete: its build is running, or was interrupted. Create it again, or drop it.",
    DROPPING: "is being dropped, or its drop was interrupted. Drop it again.",
}


def checked_name(value: Any, what: str) -> str:
    """A name that can go into Cypher, and is not one of the index's own."""
    try:
        quoted(value)
    except ValueError as error:
        raise InvalidArgumentError(f"{what} {error}, not {value!r:.80}.") from None
    if value.casefold().startswith(OWN_PREFIX.casefold()):
        raise InvalidArgumentError(
            f"{what} must not begin with {OWN_PREFIX!r}, which marks the index's own data."
        )
    return str(value)


def digest(*names: str) -> str:
    return hashlib.sha256("\0".join(names).encode()).hexdigest()[:10]


def new_id(name: str) -> str:
    """Names what one build stores. It begins alike for one name, so that leftovers can be told apart."""
    return digest(name) + secrets.token_hex(3)


@dataclass(frozen=True)
class Definition:
    """Which part of the database an index covers."""

    name: str
    id: str
    label: str
    relationship: str
    key: str
    attributes: tuple[str, ...]
    property: str

    @cached_property
    def names(self) -> dict[str, str]:
        """What fills the ``<<places>>`` of a statement."""
        return {
            "label": self.label,
            "type": self.relationship,
            "key": self.key,
            "property": self.property,
            "own": f"_TrussNode_{self.id}",
            "journal": f"_TrussChange_{self.id}",
        }


@dataclass(frozen=True)
class CatalogEntry:
    """A catalog node as it was read."""

    definition: Definition
    state: str
    version: int  # of the last update stored whole
    readable: int  # the last version whose commit is known to be over
    settled: int  # the last version that trussness properties and live labels have caught up with
    writing: bool  # an update of several transactions has begun and not ended
    owed: str | None  # see `debts.Debts`
    nodes: int
    edges: int
    top_trussness: int
    writer: str | None  # who holds the lease

    @classmethod
    def parse(cls, node: Mapping[str, Any]) -> "CatalogEntry":
        name, stored = node.get("name"), node.get("format")
        if isinstance(stored, int) and stored > FORMAT:
            raise IndexStateError(
                f"The index {name!r} is stored in format {stored}, and this Trusswork reads up to format "
                f"{FORMAT}. Upgrade Trusswork."
            )

        def field(key: str, kind: type) -> Any:
            if not isinstance(node.get(key), kind):
                raise IndexStateError(
                    f"The catalog entry of {name!r} is damaged: it has no valid {key!r}. Delete that "
                    "_TrussIndex node, and create the index again."
                )
            return node[key]

        field("format", int)
        texts = {key: field(key, str) for key in ("name", "id", "label", "relationship", "key", "property")}
        return cls(
            Definition(attributes=tuple(field("attributes", list)), **texts),
            state=field("state", str),
            version=field("version", int),
            readable=field("readable", int),
            settled=field("settled", int),
            writing=field("writing", bool),
            owed=node.get("owed"),
            nodes=field("nodes", int),
            edges=field("edges", int),
            top_trussness=field("topTrussness", int),
            writer=node.get("leaseOwner") if node.get("leased") else None,
        )

    def ready(self) -> "CatalogEntry":
        if self.state != READY:
            remedy = _REMEDIES.get(self.state, "is in an unknown state. Drop it, and create it again.")
            raise IndexStateError(f"The index {self.definition.name!r} {remedy}")
        return self


def raw_entries(connection: Connection) -> list[dict[str, Any]]:
    nodes = connection.rows(statement("catalog/entries"))[0]["entries"]
    return sorted(nodes, key=lambda node: str(node.get("name")))


def find(connection: Connection, name: str) -> CatalogEntry | None:
    return next(
        (CatalogEntry.parse(node) for node in raw_entries(connection) if node.get("name") == name), None
    )


def entry_named(connection: Connection, name: str) -> CatalogEntry:
    entry = find(connection, name)
    if entry is None:
        raise unknown_graph(connection, name)
    return entry


def unknown_graph(connection: Connection, name: str) -> UnknownGraphError:
    hint = did_you_mean(name, (node.get("name") for node in raw_entries(connection)))
    return UnknownGraphError(f"There is no graph called {name!r:.200}.{hint or ' This database has none.'}")


class StoredIndex:
    """One index in one database: runs statements with its names filled in."""

    def __init__(self, connection: Connection, definition: Definition) -> None:
        self.connection = connection
        self.definition = definition

    def text(self, path: str, **names: str) -> str:
        return statement(path, bridge=self.connection.bridge, **(self.definition.names | names))

    def rows(self, path: str, role: Role = Role.READER, /, **parameters: Any) -> list[neo4j.Record]:
        return self.connection.rows(self.text(path), role, id=self.definition.id, **parameters)

    def row(self, path: str, /, **parameters: Any) -> neo4j.Record:
        """The one row of a read. Those that match the catalog entry have none once it is gone."""
        rows = self.rows(path, **parameters)
        if not rows:
            raise ReplacedError(f"The graph {self.definition.name!r} has been dropped or replaced.")
        return rows[0]


class ReplacedError(UnknownGraphError):
    """The catalog entry is gone. There may be another of the same name."""
