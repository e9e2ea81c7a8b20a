"""What a definition leaves out without having been told to: groups that are too large, and unusable weights."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trusswork._base.arrays import Longs
from trusswork._base.progress import Progress, silent
from trusswork._results.edges import LargeGroup
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.connection import batches
from trusswork._store.scanning import BATCH, Scan

# Past this many relationships, a group's size is its number of memberships. Counting distinct members would take
# too much of Neo4j's memory.
_MOST_TOLD_APART = 100_000


class Counts(NamedTuple):
    large_groups: int
    unusable_weights: int  # on relationships and on groups


class LeftOut:
    """Remembers each group and relationship that it counts, so that it recounts only what a commit touched."""

    def __init__(self, stored: StoredIndex) -> None:
        self._stored = stored
        self._large = set[int]()
        self._unweighable = set[int]()  # groups
        # A row for each relationship with an unusable weight: Neo4j's numbers for it and for its two ends.
        self._relationships: Longs = np.empty((0, 3), np.int64)

    @staticmethod
    def is_possible(definition: Definition) -> bool:
        return any(tie.through or tie.weight for tie in definition.ties)

    @property
    def counts(self) -> Counts:
        return Counts(len(self._large), len(self._unweighable) + len(self._relationships))

    def look_everywhere(self, progress: Progress = silent) -> "LeftOut":
        connection, definition = self._stored.connection, self._stored.definition
        self._large, self._unweighable, self._relationships = set(), set(), self._relationships[:0]
        if definition.through:
            self._at_groups(Scan.of(connection, definition.through).ids, progress)
        if any(tie.weight for tie in definition.ties):
            self._at_relationships(Scan.of(connection, definition.labels).ids, [], progress)
        return self

    def look_at(self, entry: JournalEntry) -> None:
        """Recount what these commits touched. A call that fails can be repeated."""
        numbers: dict[object, list[int]] = {}
        for key, number in entry.ids:
            numbers.setdefault(key, []).append(number)
        nodes = [number for key in entry.nodes for number in numbers.get(key, ())]
        if self._stored.definition.through:
            groups = entry.groups.union(*entry.links, _groups_of(self._stored, nodes))
            self._large, self._unweighable = self._large - groups, self._unweighable - groups
            self._at_groups(list(groups))
        if any(tie.weight for tie in self._stored.definition.ties):
            pairs = {(a, b) for u, v in entry.pairs for a in numbers.get(u, ()) for b in numbers.get(v, ())}
            nodes, pairs, ends = [*nodes, *entry.groups], pairs | entry.links, self._relationships[:, 1:]
            again = np.isin(ends[:, 0], nodes) | np.isin(ends[:, 1], nodes)
            for row in np.flatnonzero(np.isin(ends, list(pairs)).all(axis=1)).tolist():
                a, b = ends[row].tolist()
                again[row] |= (a, b) in pairs or (b, a) in pairs
            self._relationships = self._relationships[~again]
            self._at_relationships(nodes, list(pairs))

    def _at_groups(self, ids: Sequence[int], progress: Progress = silent) -> None:
        for alone in _with_groups(self._stored):
            for done, batch in enumerate(parts := list(batches(ids, BATCH)), 1):
                large, unweighable = _faulty_groups(alone, batch)
                self._large.update(large)
                self._unweighable.update(unweighable)
                progress("Counting large groups", done, len(parts))

    def _at_relationships(
        self, nodes: Sequence[int], pairs: Sequence[tuple[int, int]], progress: Progress = silent
    ) -> None:
        found, parts = [self._relationships], list(batches(nodes, BATCH))
        through = self._stored.definition.through
        for done, batch in enumerate(parts, 1):
            found.append(_rows(self._stored.rows("left_out/at_nodes", ids=list(batch), through=through)))
            progress("Counting unusable weights", done, len(parts))
        found += [
            _rows(self._stored.rows("left_out/at_pairs", pairs=batch, through=through))
            for batch in batches(pairs, BATCH)
        ]
        rows = np.concatenate(found)
        self._relationships = rows[np.unique(rows[:, 0], return_index=True)[1]]


def large_groups(stored: StoredIndex) -> list[LargeGroup]:
    """The groups that are too large, by Neo4j's numbers.

    The largest come first, and a group comes once for each tie.
    """
    found = []
    for alone in _with_groups(stored):
        (tie,) = alone.definition.ties
        for batch in batches(Scan.of(stored.connection, tie.through).ids, BATCH):
            if large := _faulty_groups(alone, batch)[0]:
                sizes = alone.rows("left_out/sizes", ids=large, most=_MOST_TOLD_APART)
                found += [LargeGroup(group, tie.name, size, tie.max_group) for group, size in sizes]
    return sorted(found, key=lambda each: (-each.members, each.group))


def around(stored: StoredIndex, nodes: Sequence[int]) -> Counts:
    """What is left out among the groups and the relationships of these members."""
    nearby = LeftOut(stored)
    for alone in _with_groups(stored):
        groups = [row["group"] for row in alone.rows("left_out/groups_of", ids=list(nodes))]
        large, unweighable = _faulty_groups(alone, groups)
        nearby._large.update(large)
        nearby._unweighable.update(unweighable)
    if any(tie.weight for tie in stored.definition.ties):
        nearby._at_relationships(nodes, [])
    return nearby.counts


def _with_groups(stored: StoredIndex) -> Iterator[StoredIndex]:
    return (StoredIndex(stored.connection, alone) for alone in stored.definition.each_tie if alone.through)


def _groups_of(stored: StoredIndex, nodes: Collection[int]) -> Iterator[int]:
    for alone in _with_groups(stored):
        for batch in batches(list(nodes), BATCH):
            yield from (row["group"] for row in alone.rows("left_out/groups_of", ids=batch))


def _faulty_groups(alone: StoredIndex, ids: Sequence[int]) -> tuple[list[int], list[int]]:
    """In one tie, the groups among these nodes that are too large, and those with an unusable weight."""
    large, unweighable = alone.row("left_out/groups", ids=list(ids), most=alone.definition.max_group)
    return large, unweighable


def _rows(records: Sequence[Sequence[int]]) -> Longs:
    return np.array([tuple(record) for record in records], np.int64).reshape(-1, 3)
