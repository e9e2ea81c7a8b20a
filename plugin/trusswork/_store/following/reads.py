"""What a search has read of an index in memory, and which searches a change disturbs.

A search pulls every node before it reads it, so its answer stands until one of those nodes is touched. Often it
rests on less. So each node that was read has a bar, each node that is touched has a grade, and the answer stands
while no grade is below its bar. A node whose edges or attributes have changed is graded by its degree, and one
whose trussness, core number or forest alone have changed above any degree.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from trusswork._base.arrays import Floats, Ints
from trusswork._base.keys import Key
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Detail, Neighbourhood

_Reader = TypeVar("_Reader", bound=Hashable)

_ANY_CHANGE = 2**31 - 1
_ANY_DEGREE = _ANY_CHANGE - 1
# Nodes share this many rows of the bitmap, so that it takes 8 KB a search whatever the size of the graph.
_ROWS = 2**16


class Reads(NamedTuple):
    nodes: Ints  # ascending
    bars: Ints


def grades(index: Index, touched: Ints, relinked: NDArray[np.bool_]) -> Ints:
    return np.where(relinked, index.graph.degree[touched], _ANY_DEGREE).astype(np.int32)


class RecordingNeighbourhood(Neighbourhood):
    def __init__(self, index: Index) -> None:
        super().__init__(index)
        self.size_read: tuple[int, int] | None = None  # rounded
        self._nodes: list[Ints] = []
        self._bars: list[Ints] = []
        self._read_all = False

    def find(self, keys: Sequence[Key]) -> Ints:
        nodes = super().find(keys)
        self.pull(nodes)
        return nodes

    def pull(self, nodes: Ints, detail: Detail = Detail.EDGES) -> bool:
        self._record(nodes, np.full(len(nodes), _ANY_CHANGE, np.int32))
        return False

    def pull_plain(self, nodes: Ints) -> None:
        self._record(nodes, np.full(len(nodes), _ANY_DEGREE, np.int32))

    def pull_candidates(self, nodes: Ints) -> None:
        pass

    def passed_over(self, nodes: Ints, least_degrees: Callable[[], Floats]) -> None:
        # A candidate has an edge to a node that was pulled, so it cannot lose its last one unnoticed.
        some = (least := least_degrees()) > 1
        self._record(nodes[some], np.ceil(least[some].clip(max=_ANY_DEGREE)).astype(np.int32))

    def pull_truss(self, k: int) -> None:
        self._read_all = True

    def size(self) -> tuple[int, int]:
        self._read_all = True
        return super().size()

    def rounded_size(self) -> tuple[int, int]:
        self.size_read = self.size_read or Neighbourhood(self.index).rounded_size()
        return self.size_read

    def reads(self) -> Reads | None:
        """None stands for all nodes, and for those that are yet to come."""
        if self._read_all:
            return None
        codes = np.sort(np.concatenate(self._nodes).astype(np.int64) << 32 | np.concatenate(self._bars))
        highest = codes[np.diff(codes >> 32, append=-1) != 0]
        return Reads((highest >> 32).astype(np.int32), highest.astype(np.int32))

    def _record(self, nodes: Ints, bars: Ints) -> None:
        self._nodes.append(nodes.copy())
        self._bars.append(bars)


class Readers(Generic[_Reader]):
    """A bitmap with a column for each reader, so that finding those of a few nodes does not go through all."""

    def __init__(self) -> None:
        self._bits = np.zeros((_ROWS, 0), np.uint8)
        self._columns: dict[_Reader, int] = {}
        self._held: dict[int, tuple[_Reader, Reads]] = {}  # by column
        self._free: list[int] = []
        self._of_all: set[_Reader] = set()

    def put(self, reader: _Reader, reads: Reads | None) -> None:
        self.remove(reader)
        if reads is None:
            self._of_all.add(reader)
            return
        if not self._free:
            width = self._bits.shape[1]
            self._bits = np.pad(self._bits, ((0, 0), (0, width + 1)))
            self._free = list(range(8 * width, 8 * self._bits.shape[1]))
        column = self._columns[reader] = self._free.pop()
        self._held[column] = reader, reads
        self._bits[reads.nodes % _ROWS, column // 8] |= 128 >> column % 8

    def remove(self, reader: _Reader) -> None:
        self._of_all.discard(reader)
        if (column := self._columns.pop(reader, None)) is not None:
            self._bits[self._held.pop(column)[1].nodes % _ROWS, column // 8] &= 255 - (128 >> column % 8)
            self._free.append(column)

    def of(self, nodes: Ints, graded: Ints) -> set[_Reader]:
        """Those who have read any of these nodes with a bar above its grade."""
        found = set(self._of_all if len(nodes) else ())
        hits = np.bitwise_or.reduce(self._bits[np.unique(nodes % _ROWS)])
        for column in np.flatnonzero(np.unpackbits(hits)).tolist():
            reader, reads = self._held[column]
            places = reads.nodes.searchsorted(nodes).clip(max=len(reads.nodes) - 1)
            if ((reads.nodes[places] == nodes) & (graded < reads.bars[places])).any():
                found.add(reader)
        return found
