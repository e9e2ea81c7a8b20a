"""Which of the user's nodes have a live label or property. One read serves all the outputs of an index."""

import threading
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from trusswork._base.keys import Key, key_in
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import batches
from trusswork._store.following.change import Change
from trusswork._store.graph import members
from trusswork._store.scanning import BATCH, Scan
from trusswork._store.writing.labels import LABEL, PROPERTY, Target


class Mark(NamedTuple):
    key: Key
    number: int  # Neo4j's, for the node
    value: Any  # True for a label


@dataclass
class Suspects:
    """Nodes that a change names, and that have a mark which they perhaps should not."""

    members: list[tuple[Key, int]] = field(default_factory=list)
    departed: list[str] = field(default_factory=list)


class Marks:
    def __init__(self, stored: StoredIndex) -> None:
        self._stored = stored
        self._asked: set[Target] = set()
        self._read: dict[Target, list[Mark]] = {}
        self._scanning = threading.Lock()
        self._suspects = WeakKeyDictionary[Change, dict[Target, Suspects]]()

    def ask(self, target: Target) -> None:
        """Announce a call of `take`, so that the next scan reads this target too."""
        self._asked.add(target)

    def take(self, target: Target) -> list[Mark]:
        """All members with this mark, as of some time after `ask`."""
        with self._scanning:
            if target in self._asked or target not in self._read:
                asked = self._asked.copy() | {target}
                self._asked -= asked
                try:
                    self._read |= of_all(self._stored, asked)
                except BaseException:
                    self._asked |= asked
                    raise
            return self._read.pop(target)

    def forget(self, target: Target) -> None:
        self._asked.discard(target)
        self._read.pop(target, None)

    def suspects(self, change: Change) -> dict[Target, Suspects]:
        """The nodes that the change names, grouped by each label and property that they have."""
        if (found := self._suspects.get(change)) is None:
            entry, found = change.entry, defaultdict[Target, Suspects](Suspects)
            numbers = list({number for key, number in entry.ids if key in entry.nodes or key in entry.marked})
            for some in batches(numbers, BATCH):
                for value, number, *names in self._stored.row("labels/of_nodes", ids=some)["found"]:
                    if (key := key_in(value)) is not None:
                        for target in _targets(*names):
                            found[target].members.append((key, number))
            for node, target in of_elements(self._stored, entry.departed):
                found[target].departed.append(node)
            found = self._suspects[change] = dict(found)
        return found


def of_all(stored: StoredIndex, targets: Collection[Target]) -> dict[Target, list[Mark]]:
    """The members that have each target. If a target is a property, this scans all members."""
    labels, properties = ([each.name for each in targets if each.kind == kind] for kind in (LABEL, PROPERTY))
    held: dict[Target, list[Mark]] = {target: [] for target in targets}
    if targets:
        scan = members.scan(stored) if properties else Scan.of(stored.connection, tuple(sorted(labels)))
        for ids in scan.batches():
            row = stored.row("labels/of_members", ids=list(ids), labels=labels, properties=properties)
            for value, number, marks in row["found"]:
                if (key := key_in(value)) is not None:
                    for kind, name, mark in marks:
                        held[Target(kind, name)].append(Mark(key, number, mark))
    return held


def of_elements(stored: StoredIndex, ids: Collection[str]) -> list[tuple[str, Target]]:
    """All the labels and properties of any nodes, by their element ids."""
    return [
        (node, target)
        for some in batches(list(ids), BATCH)
        for node, *names in stored.row("labels/of_departed", departed=some)["found"]
        for target in _targets(*names)
    ]


def _targets(labels: list[str], properties: list[str]) -> list[Target]:
    return [*(Target(LABEL, name) for name in labels), *(Target(PROPERTY, name) for name in properties)]
