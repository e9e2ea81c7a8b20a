"""The journal: a node for each committed transaction that touched the graph, until its effect is stored.

An entry does not say what happened, only where to look again. So entries need no order, and applying one
twice does no harm.
"""

import json
import secrets
import time
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from trusswork._base.keys import Key, is_key
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.connection import Connection
from trusswork_queries import statement

Commits = tuple[int | None, set[int]]  # the bridge's stamp, and the commits in flight


@dataclass
class JournalEntry:
    pairs: set[tuple[Key, Key]] = field(default_factory=set)  # may have gained or lost a relationship
    nodes: set[Key] = field(default_factory=set)  # may have come, gone, or changed their attributes
    departed: set[str] = field(default_factory=set)  # element ids of nodes that lost the label or the key
    everything: bool = False

    @classmethod
    def parse(cls, text: Any) -> "JournalEntry":
        """An entry that cannot be read could have said anything."""
        try:
            fields = json.loads(text)
            change = cls(
                {(u, v) for u, v in fields.get("pairs", ()) if u != v},
                set(fields.get("nodes", ())),
                set(map(str, fields.get("departed", ()))),
                bool(fields.get("everything")),
            )
        except (TypeError, ValueError, AttributeError):
            return cls(everything=True)
        valid = all(map(is_key, change.nodes)) and all(is_key(u) and is_key(v) for u, v in change.pairs)
        return change if valid else cls(everything=True)

    @classmethod
    def union(cls, changes: Iterable["JournalEntry"]) -> "JournalEntry":
        total = cls()
        for change in changes:
            total.pairs |= change.pairs
            total.nodes |= change.nodes
            total.departed |= change.departed
            total.everything |= change.everything
        return total

    def overlaps(self, other: "JournalEntry") -> bool:
        """Whether looking at this could show a part of `other`."""
        return (
            any((u, v) in self.pairs or (v, u) in self.pairs or {u, v} & self.nodes for u, v in other.pairs)
            or any(u in other.nodes or v in other.nodes for u, v in self.pairs)
            or bool(self.nodes and other.nodes)  # they may be neighbours
        )

    def entry(self) -> dict[str, Any]:
        """The parameters with which a statement journals this, where there is no bridge to do it."""
        fields = {"pairs": list(self.pairs), "nodes": list(self.nodes), "everything": self.everything}
        return {"entryId": -1 - secrets.randbits(62), "change": json.dumps(fields)}


@dataclass(frozen=True)
class Reading:
    """The journal's new entries, between two looks at the bridge's count of commits."""

    identity: list[Any]  # the lease's token and the index's definition
    version: int
    stamp: int | None  # from before: while the bridge shows this stamp, nothing more has been committed
    in_flight: set[int]  # from after: commits that have begun and not ended. An entry's id is its commit's
    entries: dict[int, JournalEntry]  # the oldest
    unread: list[int]  # the ids of the rest


def read(stored: StoredIndex, known: Collection[int], most: int = 2**31 - 1) -> Reading:
    row = stored.row("journal/read", known=list(known), most=most)
    entries = dict(zip(row["ids"], map(JournalEntry.parse, row["changes"]), strict=False))
    return Reading(
        row["identity"], row["version"], row["stamp"], set(row["inFlight"]), entries, row["ids"][most:]
    )


def standing(stored: StoredIndex, among: list[int] | None = None) -> tuple[CatalogEntry, list[int]]:
    """The catalog entry, and the ids of the journal entries (of those `among`) that it does not cover."""
    row = stored.row("journal/standing", among=among)
    return CatalogEntry.parse(row["entry"]), row["pending"]


def commits(connection: Connection) -> Commits:
    if not connection.bridge:
        return None, set()
    stamp, in_flight = connection.rows(statement("catalog/commits"))[0]
    return stamp, set(in_flight)


def await_commits(connection: Connection, awaited: set[int], seconds: float) -> set[int]:
    """Wait for these commits to end, and return those that have not done so in time."""
    began = time.monotonic()
    while awaited and (waited := time.monotonic() - began) < seconds:
        time.sleep(waited / 4)
        awaited = awaited & commits(connection)[1]
    return awaited
