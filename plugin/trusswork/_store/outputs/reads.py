"""What a search has read of an index in memory, and whether a change disturbs it.

A search pulls every node before it reads it, so its answer stands until one of those nodes is touched. Often the
answer depends on less than that. So each node that was read has a threshold, its *bar*, and each node that is
touched has a *grade*. The answer stands while no node's grade is below its bar. If a node's edges or attributes
have changed, its grade is its degree. If only its trussness, core number or forest has changed, its grade is above
any degree.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from trusswork._base.arrays import Floats, Ints
from trusswork._base.keys import Key, Keys
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Detail, Neighbourhood
from trusswork._store.following.change import Change

_ANY_CHANGE = 2**31 - 1
_ANY_DEGREE = _ANY_CHANGE - 1
# Nodes share this many bits of a Bloom filter, so that it takes 8 KB a search whatever the size of the graph.
_BITS = 2**16


@dataclass(frozen=True)
class Reads:
    keys: Keys  # the table of the node ids
    nodes: Ints  # ascending
    bars: Ints
    size: tuple[int, int] | None = None  # the rounded size of the graph, if the search read it

    @cached_property
    def _bloom(self) -> int:
        return _bloom_filter(self.nodes)

    def are_disturbed_by(self, change: Change) -> bool:
        """Most searches are far from a change, and their Bloom filter tells that at once."""
        if change.keys is not self.keys or self.size not in (None, change.size):
            return True
        bloom, grades = _graded(change)
        if not bloom & self._bloom:
            return False
        places = self.nodes.searchsorted(change.nodes).clip(max=len(self.nodes) - 1)
        return bool(((self.nodes[places] == change.nodes) & (grades < self.bars[places])).any())


_graded_changes = WeakKeyDictionary[Change, tuple[int, Ints]]()


def _graded(change: Change) -> tuple[int, Ints]:
    """The Bloom filter of its nodes and their grades, worked out once for all searches."""
    if (found := _graded_changes.get(change)) is None:
        relinked = np.array([key in change.relinked for key in change.touched], bool)
        grades = np.where(relinked, change.degrees, _ANY_DEGREE).astype(np.int32)
        found = _graded_changes[change] = _bloom_filter(change.nodes), grades
    return found


def _bloom_filter(nodes: Ints) -> int:
    bits = np.zeros(_BITS, bool)
    bits[nodes % _BITS] = True
    return int.from_bytes(np.packbits(bits).tobytes())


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
        """None means that the answer depends on all nodes, including nodes that are added later."""
        if self._read_all or not self._nodes:
            return None
        codes = np.sort(np.concatenate(self._nodes).astype(np.int64) << 32 | np.concatenate(self._bars))
        highest = codes[np.diff(codes >> 32, append=-1) != 0]
        return Reads(
            self.index.keys, (highest >> 32).astype(np.int32), highest.astype(np.int32), self.size_read
        )

    def _record(self, nodes: Ints, bars: Ints) -> None:
        self._nodes.append(nodes.copy())
        self._bars.append(bars)
