"""The log of a live property of community ids, as `_TrussPartition` nodes that never change.

An *entry* is written in the transaction that sets the property, so the log says exactly what the property holds,
whatever crashes and whichever nodes are locked. Now and then a *snapshot* of the whole ledger is added, from which
a new writer starts. Entries before the snapshot are kept for the feed, up to a bound.

Format 2 knew a member by a hash of its key, and did not say which id it had before. A writer reads such a log once,
and replaces it with a snapshot.
"""

import json
import secrets
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from trusswork._base.arrays import Longs
from trusswork._base.keys import Key, Keys
from trusswork._store import scanning
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Unlogged
from trusswork._store.ids.ledger import ID, LEVEL, Ledger
from trusswork._store.ids.rows import NO_ID, Entry, Move, State, widened

# The feed reaches back at least so many versions or so many moves, whichever is reached first.
KEPT_VERSIONS, KEPT_MOVES = 10_000, 1_000_000

_ROWS_A_NODE = 50_000
# A snapshot is due after this many entries, and one more for every so many members, to spread its cost.
_LEAST_ENTRIES, _MEMBERS_PER_ENTRY = 200, 1000
_LONG = np.dtype("<i8")
# The errors that parsing a log node may raise if someone has edited the node.
_DAMAGE = ValueError, TypeError, KeyError, IndexError

Node = Mapping[str, Any]  # the properties of a `_TrussPartition` node


@dataclass
class Log:
    """The log as its writer holds it in memory. After an exception it must be read again."""

    name: str
    ledger: Ledger
    next_id: int  # above every id that was ever used
    _moved: int = 0  # the moves of all entries so far
    _snapshot_due: tuple[int, int] = (0, 0)  # at this version, or after so many moves

    @classmethod
    def begin(cls, stored: StoredIndex, name: str, keys: Sequence[Key], paths: Longs) -> "Log":
        """A new log, not yet stored.

        Its first version is the time in milliseconds, which is above every version of an earlier log of this name.
        So no consumer can mistake one log for the other.
        """
        version, next_id = _highest(stored, name)
        return cls(name, Ledger.counted(keys, paths, max(version + 1, int(1000 * time.time()))), next_id)

    @classmethod
    def read(cls, stored: StoredIndex, name: str, members: Sequence[Key]) -> "Log | None":
        """None if there is no log, or it is damaged.

        `members` are needed to turn the hashes of format 2 into keys.
        """
        nodes = _latest(stored, name, members=True)
        with suppress(*_DAMAGE):
            snapshot, entries = _chain(nodes, max(node["version"] for node in nodes))
            head, last = snapshot[0], (snapshot + entries)[-1]
            if head["keys"] is None:
                return cls(name, _of_format_2(snapshot + entries, members), last["nextId"])
            keys = [json.loads(part["keys"]) for part in snapshot]
            paths = np.concatenate([_array(part["paths"], head["levels"]) for part in snapshot])
            ledger = Ledger(sum(keys, []), paths, _states(snapshot), head["version"], head["forgotten"])  # noqa: RUF017
            for node in entries:
                ledger.apply(_entry(node))
            return cls(name, ledger, last["nextId"], last["moved"], _due(head, len(paths)))
        return None

    def node_for(self, entry: Entry) -> dict[str, Any]:
        """The properties of an entry's node."""
        return self._common | {
            "version": entry.version,
            "previous": self.ledger.version,
            "moved": self._moved + len(entry.moves),
            "moves": json.dumps(entry.moves, separators=(",", ":")),
            "states": np.array(entry.states, _LONG).tobytes(),
        }

    def apply(self, entry: Entry) -> None:
        """Take in an entry that has been committed."""
        self.ledger.apply(entry)
        self._moved += len(entry.moves)

    def snapshot_if_due(self, lease: Lease) -> None:
        """Store the whole ledger, and delete the snapshot before it and the entries that are past the bound."""
        if self.ledger.version < self._snapshot_due[0] and self._moved < self._snapshot_due[1]:
            return
        self.ledger.compact()
        (keys, paths), states = self.ledger.members(), self.ledger.all_states()
        parts = max(len(keys), len(states)) // _ROWS_A_NODE + 1
        head = self._common | {"version": self.ledger.version, "moved": self._moved, "parts": parts}
        head |= {
            "snapshot": secrets.token_hex(8),
            "levels": paths.shape[1],
            "forgotten": self.ledger.forgotten,
        }
        for part in range(parts):
            rows = {
                "keys": json.dumps(keys[part::parts], separators=(",", ":")),
                "paths": paths[part::parts].astype(_LONG).tobytes(),
                "states": states[part::parts].astype(_LONG).tobytes(),
            }
            lease.write("ids/add_snapshot", node=Unlogged(head | rows | {"part": part}))
        lease.write("ids/prune", latest=head, versions=KEPT_VERSIONS, moves=KEPT_MOVES)
        self._snapshot_due = _due(head, len(keys))

    @property
    def _common(self) -> dict[str, Any]:
        return {"name": self.name, "nextId": self.next_id}


def delete_others(lease: Lease, kept: list[str]) -> None:
    """Delete the logs of the properties that are no longer live."""
    if scanning.count(lease.stored.connection, "_TrussPartition"):
        lease.write("ids/delete_logs", kept=kept)


def next_id(stored: StoredIndex, name: str) -> int:
    """Above every id that the log of this property knows of; 0 if there is none."""
    return _highest(stored, name)[1]


def entries_between(stored: StoredIndex, name: str, since: int, version: int) -> list[Entry] | None:
    """The entries after `since` and up to `version`, oldest first. None unless they are all there."""
    nodes = {
        node["version"]: node for (node,) in stored.rows("ids/entries", name=name, since=since, to=version)
    }
    with suppress(*_DAMAGE):
        return [_entry(nodes[at]) for at in range(since + 1, version + 1)]
    return None


def states_at(stored: StoredIndex, name: str, version: int) -> tuple[dict[int, State], int] | None:
    """Every community that is remembered, and `Ledger.forgotten`. None if a part of the log is missing."""
    with suppress(*_DAMAGE):
        snapshot, entries = _chain(_latest(stored, name, members=False), version)
        states = {row[ID]: State._make(row) for row in _states(snapshot + entries).tolist()}
        return states, snapshot[0]["forgotten"]
    return None


def _highest(stored: StoredIndex, name: str) -> tuple[int, int]:
    row = stored.row("ids/highest", name=name)
    return row["version"], row["nextId"]


def _latest(stored: StoredIndex, name: str, *, members: bool) -> list[Node]:
    return [node for (node,) in stored.rows("ids/latest", name=name, members=members)]


def _chain(nodes: list[Node], version: int) -> tuple[list[Node], list[Node]]:
    """The parts of the last whole snapshot up to a version, and the entries from there, or a KeyError."""
    entries = {node["version"]: node for node in nodes if node["previous"] is not None}
    parts = defaultdict[tuple[int, str | None], dict[int, Node]](dict)
    for node in (node for node in nodes if node["previous"] is None):
        parts[node["version"], node["snapshot"]][node["part"]] = node
    whole = {
        at: list(own.values()) for (at, _), own in parts.items() if 0 in own and len(own) == own[0]["parts"]
    }
    chain = []
    while version not in whole:
        chain.append(entries.pop(version))
        version = chain[-1]["previous"]
    return whole[version], chain[::-1]


def _due(snapshot: Node, members: int) -> tuple[int, int]:
    entries = _LEAST_ENTRIES + members // _MEMBERS_PER_ENTRY
    return snapshot["version"] + entries, snapshot["moved"] + max(members, _ROWS_A_NODE)


def _entry(node: Node) -> Entry:
    moves = [Move(key, tuple(before), tuple(after)) for key, before, after in json.loads(node["moves"])]
    return Entry(node["version"], moves, list(map(State._make, _states([node]).tolist())))


def _array(data: bytes, width: int) -> Longs:
    return np.frombuffer(data, _LONG).astype(np.int64).reshape(-1, width)


def _states(nodes: list[Node]) -> Longs:
    """The rows of these nodes in turn. Those of format 2 have only an id, a size and a version."""
    if nodes[0]["states"] is not None:
        return _array(b"".join(node["states"] for node in nodes), len(State._fields))
    states = widened(_array(b"".join(node["communities"] for node in nodes), LEVEL), len(State._fields))
    states[:, LEVEL] = 0
    return states


def _of_format_2(chain: list[Node], members: Sequence[Key]) -> Ledger:
    """A member that has been deleted since cannot be named, so its community is only marked as changed."""
    ids = dict(_array(b"".join(node["members"] for node in chain), 2).tolist())
    keys = list(dict.fromkeys(members))
    hashes = Keys(keys).hashes()[: len(keys)].view(np.int64).tolist()
    paths = np.array([ids.get(each, NO_ID) for each in hashes], np.int64).reshape(-1, 1)
    ledger = Ledger.counted(keys, paths, chain[-1]["version"] + 1)
    latest = {row[ID]: row for row in _states(chain).tolist()}
    states = np.array(list(latest.values()), np.int64).reshape(-1, len(State._fields))
    ledger.inherit_history(states, chain[-1]["forgotten"])
    return ledger
