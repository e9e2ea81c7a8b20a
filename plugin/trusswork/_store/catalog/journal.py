"""The journal: a node for each committed transaction that touched the graph, until a checkpoint deletes it.

An entry does not say what happened, only where to look again. So entries need no order, and applying one
twice does no harm.
"""

import json
import secrets
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

from trusswork._base.keys import Key, Pair, is_key
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.checkpoint import Checkpoint
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role, Unlogged
from trusswork_queries import statement

# The bridge lists no more than this in one entry.
MOST_ITEMS = 100_000
# An entry has this among its `marked` keys if a live definition came or went.
DEFINITIONS = "_TrussLive"

_DELETE_BATCH = 10_000


@dataclass
class JournalEntry:
    """One entry, or several as one. docs/stored-format.md has the fields."""

    pairs: set[Pair] = field(default_factory=set)  # may have gained, lost or reweighed a relationship
    nodes: set[Key] = field(default_factory=set)  # may have come, gone, or changed their attributes
    ids: set[tuple[Key, int]] = field(default_factory=set)  # where Neo4j has, or had, those keys
    links: set[tuple[int, int]] = field(default_factory=set)  # one of these two may be a group of the other
    groups: set[int] = field(default_factory=set)  # gained or lost a group's label, or were deleted with it
    marked: set[Key] = field(default_factory=set)  # someone changed a live label or property on them
    deleted: set[Key] = field(default_factory=set)  # element ids that Neo4j may reuse for other nodes
    departed: set[str] = field(default_factory=set)  # element ids of nodes that lost the label or the key
    # The keys of `nodes` for which their own entry gave no number.
    unlocated: set[Key] = field(default_factory=set)
    unkeyed: bool = False  # the number of nodes without a key may have changed
    copied: bool = False  # the database is a copy, in which element ids may name other nodes
    everything: bool = False

    @classmethod
    def parse(cls, text: Any) -> "JournalEntry":
        """An entry that cannot be parsed is treated as a request to read the whole graph."""
        try:
            fields = json.loads(text)
            entry = cls(
                pairs={(u, v) for u, v in fields.get("pairs", ())},
                nodes=set(fields.get("nodes", ())),
                ids={(key, int(number)) for key, number in fields.get("ids", ())},
                links={(int(a), int(b)) for a, b in fields.get("links", ())},
                groups=set(map(int, fields.get("groups", ()))),
                marked=set(fields.get("marked", ())),
                deleted=set(fields.get("deleted", ())),
                departed=set(map(str, fields.get("departed", ()))),
                unkeyed=bool(fields.get("unkeyed")),
                copied=bool(fields.get("copied")),
                everything=bool(fields.get("everything")),
            )
        except (TypeError, ValueError, AttributeError, OverflowError, RecursionError):
            return cls(everything=True)
        located = {key for key, _ in entry.ids}
        entry.unlocated = entry.nodes - located
        keys = located.union(entry.nodes, entry.marked, *entry.pairs)
        return entry if all(map(is_key, keys)) else cls(everything=True)

    @classmethod
    def union(cls, entries: Iterable["JournalEntry"]) -> "JournalEntry":
        total = cls()
        for entry in entries:
            total.add(entry)
        return total

    def add(self, other: "JournalEntry") -> None:
        own = vars(self)
        for name, value in vars(other).items():
            if value:
                own[name] |= value

    @property
    def size(self) -> int:
        """How many things are to be looked at in the graph."""
        return len(self.pairs) + len(self.nodes) + len(self.links) + len(self.groups)

    def parameters(self) -> dict[str, Any]:
        """The parameters with which a statement journals this entry itself, without the bridge."""
        fields = {name: value is True or list(value) for name, value in vars(self).items() if value}
        return {"entryId": -1 - secrets.randbits(62), "change": json.dumps(fields)}


class Commits(NamedTuple):
    """What the bridge knows of commits. An entry's id is its commit's."""

    stamp: int | None  # while this stays the same, nothing has been committed
    in_flight: set[int]  # have begun and not ended
    applying: set[int]  # of those, the journalled ones that may be half written

    @classmethod
    def of(cls, row: Mapping[str, Any]) -> "Commits":
        return cls(row["stamp"], set(row["inFlight"]), set(row["applying"]))


@dataclass(frozen=True)
class Reading:
    """The journal's new entries.

    The stamp is taken before the entries are read, and the commits in flight after.
    """

    catalog_entry: Mapping[str, Any]
    commits: Commits
    entries: dict[int, JournalEntry]
    unread: list[int]  # the ids of the new entries that were not read


def read(stored: StoredIndex, known: Collection[int], most: int = 2**31 - 1) -> Reading:
    row = stored.row("journal/read", asked=Unlogged(known=list(known)))
    ids = [number for number in row["ids"] if number is not None]
    texts = {
        number: text
        for number, text in zip(row["ids"], row["texts"], strict=False)
        if None not in (number, text)
    }
    if missing := [number for number in ids[:most] if number not in texts]:
        texts |= {each["id"]: each["text"] for each in stored.rows("journal/texts", ids=missing)}
    entries = {number: JournalEntry.parse(text) for number, text in texts.items()}
    return Reading(
        row["entry"], Commits.of(row), entries, [number for number in ids[most:] if number not in texts]
    )


def add_everything(stored: StoredIndex) -> None:
    """Have the writer read the whole graph again."""
    stored.rows("journal/add", Role.USER, **JournalEntry(everything=True).parameters())


class Standing(NamedTuple):
    """The catalog entry, read after the journal."""

    entry: CatalogEntry
    pending: list[int]  # the entries that no checkpoint covers
    all: list[int]  # the pending entries, and the covered ones that are still kept
    covered: int = 0  # a version that includes the covered entries


def standing(stored: StoredIndex, among: list[int] | None = None) -> Standing:
    """A covered entry becomes pending again when a commit that it awaits has ended. See `Intake`."""
    if among == []:
        return Standing(stored.entry(), [], [])
    row = stored.row("journal/standing", among=among)
    in_flight, covered = set(row["inFlight"]), row["covered"]
    again = [number for number, *mark in covered if not (mark and in_flight.issuperset(mark[1:]))]
    return Standing(
        CatalogEntry.parse(row["entry"]),
        row["pending"] + again,
        row["pending"] + [number for number, *_ in covered],
        max((mark[0] for _, *mark in covered if mark), default=0),
    )


def checkpoint(
    lease: Lease,
    taken: Checkpoint,
    deleted: list[int],
    covered: Mapping[int, Collection[int]] = MappingProxyType({}),
    fields: Mapping[str, Any] = MappingProxyType({}),
) -> set[int]:
    """Store a checkpoint with more `fields` of the catalog entry, and return the entries that someone has locked.

    The `covered` entries stay, each marked with the version and with the commits that it awaits.
    """
    fields, locked = {**fields, "checkpoint": taken.text()}, set[int]()
    waiting = [*deleted, *covered]
    while True:
        ids = waiting[:_DELETE_BATCH]
        marks = {str(number): [taken.version, *covered[number]] for number in ids if number in covered}
        asked = Unlogged(ids=ids, covered=marks)
        skipped, rest = lease.write(
            "journal/checkpoint", asked=asked, fields=fields, behind=bool(taken.behind)
        )
        locked.update(skipped)
        if not (waiting := rest + waiting[_DELETE_BATCH:]):
            return locked


def commits(connection: Connection) -> Commits:
    if not connection.bridge:
        return Commits(None, set(), set())
    return Commits.of(connection.rows(statement("catalog/commits"))[0])
