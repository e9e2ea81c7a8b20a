"""What a search has read of an index in memory, and which searches have read a node.

A search pulls every node before it reads it, so its answer stands until one of those nodes is touched.
"""

from collections.abc import Hashable, Sequence
from typing import Generic, TypeVar

import numpy as np

from trusswork._base.arrays import Ints
from trusswork._base.keys import Key
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Detail, Neighbourhood

_Reader = TypeVar("_Reader", bound=Hashable)

# Nodes share this many rows of the bitmap, so that it takes 8 KB a search whatever the size of the graph.
_ROWS = 2**16


class RecordingNeighbourhood(Neighbourhood):
    def __init__(self, index: Index, size: tuple[int, int] | None = None) -> None:
        """The search is told `size`, if that is given, for the size of the graph."""
        super().__init__(index)
        self.read_size = False
        self._size = size or super().size()
        self._pulled: list[Ints] = []
        self._read_all = False

    def find(self, keys: Sequence[Key]) -> Ints:
        self._pulled.append(super().find(keys))
        return self._pulled[-1]

    def pull(self, nodes: Ints, detail: Detail = Detail.EDGES) -> bool:
        self._pulled.append(nodes.copy())
        return False

    def pull_truss(self, k: int) -> None:
        self._read_all = True

    def size(self) -> tuple[int, int]:
        self.read_size = True
        return self._size

    def nodes_read(self) -> Ints | None:
        """In order. None stands for all, and for those that are yet to come."""
        return None if self._read_all else np.unique(np.concatenate(self._pulled)).astype(np.int32)


class Readers(Generic[_Reader]):
    """A bitmap with a column for each reader, so that finding those of a few nodes does not go through all."""

    def __init__(self) -> None:
        self._bits = np.zeros((_ROWS, 0), np.uint8)
        self._columns: dict[_Reader, int] = {}
        self._held: dict[int, tuple[_Reader, Ints]] = {}  # by column
        self._free: list[int] = []
        self._of_all: set[_Reader] = set()

    def put(self, reader: _Reader, nodes: Ints | None) -> None:
        self.remove(reader)
        if nodes is None:
            self._of_all.add(reader)
            return
        if not self._free:
            width = self._bits.shape[1]
            self._bits = np.pad(self._bits, ((0, 0), (0, width + 1)))
            self._free = list(range(8 * width, 8 * self._bits.shape[1]))
        column = self._columns[reader] = self._free.pop()
        self._held[column] = reader, nodes
        self._bits[nodes % _ROWS, column // 8] |= 128 >> column % 8

    def remove(self, reader: _Reader) -> None:
        self._of_all.discard(reader)
        if (column := self._columns.pop(reader, None)) is not None:
            self._bits[self._held.pop(column)[1] % _ROWS, column // 8] &= 255 - (128 >> column % 8)
            self._free.append(column)

    def of(self, nodes: Ints) -> set[_Reader]:
        """Those who have read any of these nodes."""
        found, nodes = set(self._of_all if len(nodes) else ()), np.sort(nodes)
        hits = np.bitwise_or.reduce(self._bits[np.unique(nodes % _ROWS)])
        for column in np.flatnonzero(np.unpackbits(hits)).tolist():
            reader, read = self._held[column]
            few, many = (read, nodes) if len(read) < len(nodes) else (nodes, read)
            if (many.take(many.searchsorted(few), mode="clip") == few).any():
                found.add(reader)
        return found
