"""Keeping a measure of each member, such as its degree, current in a property."""

from typing import Any

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.errors import IndexStateError
from trusswork._base.keys import Key
from trusswork._index.index import Index
from trusswork._partitions.description import MEASURES
from trusswork._partitions.node_measures import affected, measure
from trusswork._store.catalog.journal import DEFINITIONS
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.change import Change
from trusswork._store.following.copies import WholeCopy
from trusswork._store.ids.definitions import PAST_BUDGET, measure_of
from trusswork._store.outputs.marking import MarkingOutput
from trusswork._store.outputs.marks import Mark, Marks
from trusswork._store.outputs.output import Source
from trusswork._store.writing.labels import Definition


class MeasureOutput(MarkingOutput):
    """The statement that writes a node compares first, so only a value that has changed is locked and set."""

    def __init__(self, lease: Lease, definition: Definition, marks: Marks) -> None:
        super().__init__(lease, definition, marks)
        self.kind, self._measure = MEASURES.name, measure_of(definition)
        self._touched: set[Key] = set()

    def notice(self, change: Change) -> bool:
        super().notice(change)
        self._touched.update(change.touched)
        self._look_at((change.entry.nodes | change.entry.marked) - {DEFINITIONS})
        return bool(self._everywhere or self._touched or self._unwritten or self._departed)

    def write(self, source: Source) -> None:
        if not isinstance(source.copy, WholeCopy):
            raise IndexStateError(PAST_BUDGET)
        held = self._marks.take(self.target) if self._everywhere else None
        self._everywhere = False
        with source.exact() as index:
            assert index is not None
            if held is not None:
                self._look_at(*zip(*differing(index, self._measure, held), strict=True))
            touched = np.array([node for node in map(index.node, self._touched) if node != NONE], np.int32)
            self._look_at(index.keys.of(affected(index, self._measure, touched)))
            self._touched, wanted = set(), _values(index, self._measure, list(self._unwritten))
        self._clear_departed()
        self._write_marks(source, wanted)
        if self._everywhere:  # set by a change that came during this write
            self.write(source)


def differing(index: Index, name: str, held: list[Mark]) -> list[tuple[Key, int]]:
    """The keys and numbers of the nodes with a wrong value of a measure. `held` lists every node with a value."""
    nodes = index.nodes()
    rows = zip(
        index.keys.of(nodes), index.neo4j_ids.of(nodes), measure(index, name, nodes).tolist(), strict=True
    )
    wanted = {(key, number): value for key, numbers, value in rows for number in numbers}
    wrong = []
    for key, number, value in held:
        right = wanted.pop((key, number), None)
        if type(value) is not type(right) or value != right:
            wrong.append((key, number))
    return wrong + list(wanted)


def _values(index: Index, name: str, keys: list[Key]) -> dict[Key, Any]:
    """The measure's value for each of these keys that is a member."""
    nodes = np.array([node for node in map(index.node, keys) if node != NONE], np.int32)
    return dict(zip(index.keys.of(nodes), measure(index, name, nodes).tolist(), strict=True))
