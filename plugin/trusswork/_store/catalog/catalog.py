"""The catalog: one `_TrussIndex` node for each index. docs/stored-format.md describes its properties."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import neo4j
from neo4j.exceptions import ClientError

from trusswork._base.errors import (
    IndexStateError,
    TimeLimitError,
    UnknownGraphError,
    did_you_mean,
)
from trusswork._store.catalog.checkpoint import Checkpoint
from trusswork._store.catalog.definition import Definition
from trusswork._store.connection import Connection, Role
from trusswork_queries import statement

FORMAT = 3

# States of an index. Only a ready one is ever searched.
LOADING = "loading"
BUILDING = "building"
INTERRUPTED = "interrupted"  # a build that no one is running. Its graph is no longer journalled
READY = "ready"
DROPPING = "dropping"
UNBUILT = BUILDING, INTERRUPTED

_REMEDIES = {
    LOADING: "is not complete: its load is running, or was interrupted. Load it again, or drop it.",
    BUILDING: "is not complete: its build is running, or was interrupted. Create it again, or drop it.",
    INTERRUPTED: "is not complete: its build was interrupted. Create it again, or drop it.",
    DROPPING: "is being dropped, or its drop was interrupted. Drop it again.",
}


@dataclass(frozen=True)
class CatalogEntry:
    """A catalog node as it was read."""

    format: int
    definition: Definition
    state: str
    checkpoint: Checkpoint
    term: int  # how often the lease has been taken
    version: int  # of the records: the last update that was stored whole
    readable: int  # the last version whose commit is known to be over
    writing: bool  # an update of several transactions has begun and not ended
    partial: bool  # the version was made from a part of a long journal, and may hold a part of a later commit
    nodes: int
    edges: int
    top_trussness: int
    writer: str | None  # who holds the lease
    element_id: str
    copied: bool  # the entry comes from another store, so the records' node numbers are invalid
    replacing: str | None = None  # how far a complete load has come in taking the place of an old graph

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
                raise KeyError(key)
            return node[key]

        try:
            return cls(
                format=field("format", int),
                definition=Definition.parse(node),
                state=field("state", str),
                # Before format 3, a journal entry was deleted together with the writing of its records.
                checkpoint=Checkpoint.parse(node.get("checkpoint"))
                if field("format", int) >= 3
                else Checkpoint(field("version", int), 0),
                term=term if type(term := node.get("term")) is int else 0,
                version=field("version", int),
                readable=field("readable", int),
                writing=field("writing", bool),
                partial=bool(node.get("partial")),
                nodes=field("nodes", int),
                edges=field("edges", int),
                top_trussness=field("topTrussness", int),
                writer=node.get("leaseOwner") if node.get("leased") else None,
                element_id=node["elementId"],
                copied=node.get("origin", node["elementId"]) != node["elementId"],
                replacing=node.get("replacing"),
            )
        except KeyError as error:
            raise IndexStateError(
                f"The catalog entry of {name!r} is damaged: it has no valid {error}. DETACH DELETE that "
                "_TrussIndex node, and create the index again."
            ) from None

    @property
    def searchable(self) -> bool:
        """Whether the records hold one state of the graph, as far as the entry knows."""
        return self.readable == self.version and not (self.partial or self.copied)

    @property
    def checkpoint_is_live(self) -> bool:
        """Whether the checkpoint was taken by the writer that holds the lease at present."""
        return self.writer is not None and self.checkpoint.term == self.term

    def ready(self) -> "CatalogEntry":
        if self.replacing:
            raise IndexStateError(
                f"The graph {self.definition.name!r} has been loaded, and is being put in place. If that was "
                "interrupted, finish it with trusswork rebuild, or with truss.index.rebuild."
            )
        if self.state != READY:
            remedy = _REMEDIES.get(self.state, "is in an unknown state. Drop it, and create it again.")
            raise IndexStateError(f"The index {self.definition.name!r} {remedy}")
        return self


def raw_entries(connection: Connection) -> list[dict[str, Any]]:
    nodes = connection.rows(statement("catalog/entries"))[0]["entries"]
    return sorted(nodes, key=lambda node: str(node.get("name")))


def definitions(connection: Connection) -> list[Definition]:
    """The definitions of all catalog entries that can be parsed."""
    found = []
    for node in raw_entries(connection):
        with suppress(IndexStateError):
            found.append(CatalogEntry.parse(node).definition)
    return found


def rivals(connection: Connection, definition: Definition) -> list[Definition]:
    """The other indexes that write the same property on relationships of the same type."""
    return [
        other
        for other in definitions(connection)
        if other.name != definition.name
        and other.has_trussness
        and definition.has_trussness
        and other.property == definition.property
        and other.shares_types(definition)
    ]


def announce(connection: Connection) -> None:
    """Have the bridge read the catalog, and wait for the commits that began before it knew of a change there."""
    try:
        if connection.bridge:
            connection.rows(statement("catalog/follow"))
    except ClientError as error:
        if "open transaction" not in str(error.message):
            raise
        raise TimeLimitError(
            "A commit is waiting for an open transaction. End that, and try again."
        ) from error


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

    def text(self, path: str, *more_variants: str, **names: str | tuple[str, ...]) -> str:
        variants = self.definition.variants + self.connection.variants + more_variants
        return statement(path, variants, **(self.definition.names | names))

    def shared_text(self, path: str, **names: str | tuple[str, ...]) -> str:
        """Like `text`, but with the fence that lets several transactions through at once, if there is a bridge."""
        return self.text(path, "shared", **names) if self.connection.bridge else self.text(path, **names)

    def entry(self) -> CatalogEntry:
        return CatalogEntry.parse(self.row("catalog/entry")["entry"])

    def rows(self, path: str, role: Role = Role.READER, /, **parameters: Any) -> list[neo4j.Record]:
        return self.connection.rows(self.text(path), role, id=self.definition.id, **parameters)

    def row(self, path: str, /, **parameters: Any) -> neo4j.Record:
        """The one row of a read. A statement that matches the catalog entry has no row once the entry is gone."""
        rows = self.rows(path, **parameters)
        if not rows:
            raise ReplacedError(f"The graph {self.definition.name!r} has been dropped or replaced.")
        return rows[0]


class ReplacedError(UnknownGraphError):
    """The catalog entry is gone. There may be another of the same name."""
