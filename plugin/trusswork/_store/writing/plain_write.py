"""A write of one label or property in plain Cypher, for a server with no bridge. It is the twin of Marks.java."""

import struct
import zlib
from collections.abc import Mapping
from typing import Any

import neo4j

from trusswork._base.keys import Key
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import DEFINITIONS, JournalEntry
from trusswork._store.connection import with_literals

LABEL = "label"

_VALUE_BITS = 24


def checksum(node: int, value: Any) -> int:
    """The node's number, followed by some bits of the value's CRC-32, as in LastWrite.java."""
    return node << _VALUE_BITS | zlib.crc32(_as_bytes(value)) & (1 << _VALUE_BITS) - 1


def _as_bytes(value: Any) -> bytes:
    """Empty for a label, and for a value of a type that we never write."""
    if type(value) is int:
        return struct.pack(">cq", b"i", value)
    if type(value) is float:
        return struct.pack(">cd", b"f", value)
    if type(value) is list and all(type(item) is int for item in value):
        return struct.pack(f">c{len(value)}q", b"l", *value)
    return b""


class PlainWrite:
    """The constructor replaces the live definition and reads the present values. Only `apply` changes members."""

    def __init__(
        self,
        transaction: neo4j.Transaction,
        stored: StoredIndex,
        target: tuple[str, str],
        wanted: Mapping[int, tuple[Key, Any]],
        live_request: str | None,
    ) -> None:
        """`target` is a kind and a name. `wanted` has the key and the value for each node's number."""
        self._transaction, self._stored = transaction, stored
        self._kind, self._name = target
        if self._kind == LABEL:
            wanted = {node: (key, True) for node, (key, _) in wanted.items()}

        # The definition comes first, because the lock on it keeps the writer of live outputs away.
        entry = JournalEntry(marked={DEFINITIONS}).parameters()
        was_live = any(row["ended"] for row in self._run("labels/define", request=live_request, **entry))
        last = set().union(*self._run("labels/last_write")[0]["checksums"])
        held = dict(zip(*self._run("labels/held")[0], strict=True))
        theirs = {node for node, value in held.items() if not (was_live or checksum(node, value) in last)}

        same = {
            node
            for node, (_, value) in wanted.items()
            if held.get(node) == value and _as_bytes(held[node]) == _as_bytes(value)
        }
        changing = sorted((wanted.keys() | held.keys()) - same)
        self.replaced = len(theirs - same)
        self._rows = [(node, *wanted.get(node, (None, None))) for node in changing]
        ours = () if live_request else wanted.keys() - (theirs & same)
        self._checksums = sorted(checksum(node, wanted[node][1]) for node in ours)

    def apply(self) -> None:
        self._run("labels/set", rows=self._rows)
        self._run("labels/keep_last_write", checksums=self._checksums)

    def _run(self, path: str, **parameters: Any) -> list[neo4j.Record]:
        text = self._stored.text(path, self._kind, target=self._name)
        which = {"id": self._stored.definition.id, "kind": self._kind, "name": self._name}
        return list(self._transaction.run(text, with_literals(text, which | parameters)))
