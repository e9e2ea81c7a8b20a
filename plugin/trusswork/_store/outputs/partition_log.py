"""The log of a live partition: a snapshot of its ids, and an entry for each later version that moved some.

The log is the truth, and the user's property follows it. So ids last whatever becomes of the property or of the
writer. Entries are `_TrussPartition` nodes that never change, and a version is shown to readers only once the
property has it. A row of `members` is a key's hash and its id, and one of `communities` is an id, its size and the
version of its last change. Of the rows for one key or id, the last counts.
"""

import time
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trusswork._base.arrays import Longs
from trusswork._base.errors import IndexStateError, InvalidArgumentError
from trusswork._partitions.description import PARTITION
from trusswork._results.changes import Change
from trusswork._searches.description import Option
from trusswork._store import scanning
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.lease import Lease
from trusswork._store.writing import labels

MOST_GONE = 100_000

_ROWS_A_NODE = 50_000
# A snapshot is due after this many entries, and one more for every so many members, to spread its cost.
_LEAST_ENTRIES, _MEMBERS_PER_ENTRY = 200, 1000
_WIDTHS = {"members": 2, "communities": 3}
_LONG = np.dtype("<i8")
_NEVER = 2**63 - 1
_SINCE = Option("since", int, 0, "The last version that was seen.", 0, _NEVER)
_ADOPTION_SECONDS, _POLL_SECONDS, _MOST_READS = 10.0, 0.02, 5

Entry = dict[str, Any]


@dataclass
class PartitionLog:
    """As its writer holds it. After an exception it must be read again."""

    name: str
    live: str | None = None  # the id of the definition that it was written for
    version: int = 0
    next_id: int = 0
    forgotten: int = 0  # changes up to this version are not all known
    _highest: int = 0  # the last version that was begun
    _base: int = 0  # the version of the snapshot
    _pruned: int = 0
    _communities: list[Longs] = field(default_factory=list)  # of each entry
    _room: int = 0  # for entries, until a snapshot is due
    _room_for_rows: int = 0

    @classmethod
    def read(cls, stored: StoredIndex, name: str) -> tuple["PartitionLog", Longs]:
        """The log and its members, by hash. One that has lost an entry counts as empty."""
        versions = _versions(stored, name, since=0, members=True)
        log = cls(name, _highest=max(versions, default=0))
        chain = _chain(versions, max(filter(lambda at: _is_whole(versions[at]), versions), default=0))
        if chain:
            last = chain[-1]
            log.live, log.version, log.forgotten = last["live"], last["version"], last["forgotten"]
            log._base, log._communities = chain[0]["version"], [_rows(chain, "communities")]
        log.next_id = _next_id(versions)
        members = _rows(chain, "members")
        log._make_room(len(members), len(chain))
        return log, members[members[:, 1] >= 0]

    def has_room(self, rows: int) -> bool:
        return self._room > 0 and rows <= min(self._room_for_rows, _ROWS_A_NODE)

    def append(self, lease: Lease, members: Longs, sizes: Longs, at_least: int) -> None:
        """Store the members that moved, and the ids and sizes of the communities that changed."""
        previous, changed = self.version, self._begin(sizes, at_least)
        self._write(lease, members, changed, previous=previous, part=0, parts=1)
        self._room, self._room_for_rows = self._room - 1, self._room_for_rows - len(members)

    def replace(self, lease: Lease, members: Longs, sizes: Longs, at_least: int) -> None:
        """Like `append`, but with all members: a snapshot."""
        first = not self.version
        self._begin(sizes, at_least)
        table = _last_rows(np.concatenate(self._communities))
        gone = np.flatnonzero(table[:, 1] == 0)
        oldest = gone[np.argsort(-table[gone, 2], kind="stable")[MOST_GONE:]]
        self.forgotten = self.version if first else int(table[oldest, 2].max(initial=self.forgotten))
        table = np.delete(table, oldest, axis=0)
        parts = max(len(members), len(table)) // _ROWS_A_NODE + 1
        for part in range(parts):
            self._write(lease, members[part::parts], table[part::parts], part=part, parts=parts)
        self._base, self._communities = self.version, [table]
        self._make_room(len(members), 0)

    def prune(self, lease: Lease) -> None:
        """Delete what the snapshot replaces, once readers have been told of it."""
        if self._pruned != self._base:
            lease.write("partition/prune", name=self.name, version=self._base, kept=None)
            self._pruned = self._base

    def _begin(self, sizes: Longs, at_least: int) -> Longs:
        """Versions keep up with the index's, so that those of a later log of this name are higher."""
        self.version = self._highest = max(self._highest + 1, at_least)
        self._communities.append(np.column_stack((sizes, np.full(len(sizes), self.version))))
        return self._communities[-1]

    def _make_room(self, members: int, entries: int) -> None:
        self._room = _LEAST_ENTRIES + members // _MEMBERS_PER_ENTRY - entries
        self._room_for_rows = max(members, _LEAST_ENTRIES)

    def _write(self, lease: Lease, members: Longs, communities: Longs, **place: int) -> None:
        entry = {"name": self.name, "live": self.live, "version": self.version, "nextId": self.next_id}
        arrays = {
            "members": members.astype(_LONG).tobytes(),
            "communities": communities.astype(_LONG).tobytes(),
        }
        lease.write("partition/append", entry={**entry, **arrays, **place, "forgotten": self.forgotten})


def prune_others(lease: Lease, kept: list[str]) -> None:
    """Delete the logs of partitions that are live no more."""
    if scanning.count(lease.stored.connection, "_TrussPartition"):
        lease.write("partition/prune", name=None, version=0, kept=kept)


def next_id(stored: StoredIndex, name: str) -> int:
    """Above every id that the live partition of this property has used; 0 if there is none."""
    return _next_id(_versions(stored, name, since=_NEVER, members=False))


def changes(stored: StoredIndex, name: Any, since: Any) -> list[Change]:
    """The communities whose members changed after a version, in order of version and id. 0 asks for all."""
    since, what = _SINCE.check(since, "since"), f"the live partition {name!r} of {stored.definition.name!r}"
    for _ in range(_MOST_READS):  # the writer may be pruning what is being read
        version = _published(stored, name, what)
        if chain := _chain(_versions(stored, name, since=since, members=False), version):
            break
    else:
        raise IndexStateError(f"The log of {what} has lost entries. Rebuild the index, and ask with since 0.")
    if since and not chain[-1]["forgotten"] <= since <= version:
        raise InvalidArgumentError(
            f"The changes of {what} are known from version {chain[-1]['forgotten']} to {version}, and since is "
            f"{since}. Start again with since 0, which gives every community there is."
        )
    table = _rows(chain, "communities")
    table = table[table[:, 2] > since]
    return list(map(Change._make, table[np.argsort(table[:, 2], kind="stable")].tolist()))


def _published(stored: StoredIndex, name: Any, what: str) -> int:
    """The last version that the property shows. The writer gets a moment to take up a new definition."""
    give_up = time.monotonic() + _ADOPTION_SECONDS
    while True:
        live = isinstance(name, str) and stored.row("labels/named", kind=labels.PROPERTY, name=name)["live"]
        if not live or labels.search_of(live) != PARTITION.name:
            raise InvalidArgumentError(
                f"The graph {stored.definition.name!r} has no live partition in the property {name!r:.200}. "
                "Write one with live."
            )
        checkpoint = stored.entry().checkpoint
        if checkpoint.problem or ((lag := checkpoint.lag_of(live["id"])) and lag.failed is not None):
            raise IndexStateError(
                f"There is no telling the changes of {what}. {checkpoint.problem_of(live['id'])}"
            )
        if "version" in live:
            return int(live["version"])
        if time.monotonic() > give_up:
            raise IndexStateError(f"No writer has taken up {what} yet. Call sync, and ask again.")
        time.sleep(_POLL_SECONDS)


def _versions(stored: StoredIndex, name: str, *, since: int, members: bool) -> dict[int, list[Entry]]:
    versions = defaultdict(list)
    for (entry,) in stored.rows("partition/read", name=name, since=since, members=members):
        numbers = all(type(entry[each]) is int for each in ("version", "parts", "nextId", "forgotten"))
        wanted = ["members"] * members + ["communities"] * (numbers and entry["version"] > since)
        if numbers and all(_is_array(entry[each], _WIDTHS[each]) for each in wanted):
            versions[entry["version"]].append(entry)
    return dict(versions)


def _is_array(value: Any, width: int) -> bool:
    return isinstance(value, bytes) and len(value) % (width * _LONG.itemsize) == 0


def _is_whole(parts: list[Entry]) -> bool:
    return bool(parts) and len({part["part"] for part in parts}) == parts[0]["parts"]


def _next_id(versions: dict[int, list[Entry]]) -> int:
    return max((parts[0]["nextId"] for parts in versions.values()), default=0)


def _chain(versions: dict[int, list[Entry]], version: int) -> list[Entry]:
    """The entries from the snapshot up to a version; none if one is missing."""
    chain, left = [], dict(versions)
    while _is_whole(parts := left.pop(version, [])):
        chain += parts
        if (version := parts[0]["previous"]) is None:
            return chain[::-1]
    return []


def _rows(chain: list[Entry], array: str) -> Longs:
    joined = np.frombuffer(b"".join(entry[array] or b"" for entry in chain), _LONG)
    return _last_rows(joined.astype(np.int64).reshape(-1, _WIDTHS[array]))


def _last_rows(rows: Longs) -> Longs:
    """For each value of the first column, in order, its last row."""
    last: Longs = rows[::-1][np.unique(rows[::-1, 0], return_index=True)[1]]
    return last
