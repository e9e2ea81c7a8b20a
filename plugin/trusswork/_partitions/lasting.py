"""What live components, partitions and hierarchies share: the ids that users see, and the report of an update."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._base.keys import Key
from trusswork._index.index import Index
from trusswork._partitions.ids import NO_ID, Paths, by_node, distinct, first_unused, given_paths, widened


class Communities(NamedTuple):
    """Sorted by id."""

    ids: Longs
    sizes: Longs  # 0 for an id that has gone for good
    levels: Longs
    parents: Longs  # NO_ID at level 0

    @classmethod
    def of(cls, paths: Paths) -> "Communities":
        """From the paths of all their members."""
        places = np.flatnonzero(paths.ravel() != NO_ID)
        ids, first, sizes = np.unique(paths.ravel()[places], return_index=True, return_counts=True)
        levels = places[first] % paths.shape[1]
        return cls(ids, sizes, levels, np.where(levels > 0, paths.ravel()[places[first] - 1], NO_ID))


class Update(NamedTuple):
    """What must be written. The first four fields have a row for each member whose path changed."""

    keys: list[Key]
    nodes: Ints  # NONE for a member that left the graph
    before: Paths
    after: Paths
    communities: Communities  # those whose members, level or parent changed


class Placement(NamedTuple):
    """The new paths of some nodes. `communities` includes every changed community that still has members."""

    nodes: Ints
    paths: Paths
    communities: Communities


class Renumbering(NamedTuple):
    """Node `old[i]` is now `new[i]`, and all nodes are below `length`."""

    old: Ints
    new: Ints
    length: int

    def applied(self, array: Any, blank: int) -> Any:
        """An array by node id, under the new numbers."""
        moved = np.full((self.length, *array.shape[1:]), blank, array.dtype)
        moved[self.new] = array[self.old]
        return moved


_NO_NODES, _NO_IDS = np.empty(0, np.int32), np.empty(0, np.int64)
_NO_COMMUNITIES = Communities(_NO_IDS, _NO_IDS, _NO_IDS, _NO_IDS)
_GONE = np.array([[NO_ID], [0], [0], [NO_ID]])  # as a column of `Communities`
NOTHING_PLACED = Placement(_NO_NODES, np.empty((0, 1), np.int64), _NO_COMMUNITIES)


class LiveIds(ABC):
    """Call `start` once, and `update` after every change of the index. For one thread at a time.

    After an exception, discard the object.
    """

    def __init__(self, min_size: int) -> None:
        self.next_id = 0  # above every id that was ever used. Store it with the ids, for the next `start`
        self._min_size = min_size
        self._paths: Paths = np.empty((0, 1), np.int64)  # by node, as last reported

    def start(
        self, index: Index, given: Paths | None, next_id: int = 0, deadline: Deadline | None = None
    ) -> Update:
        """Take the `given` paths, by node id, and report what had to be mended.

        The paths may come from an older graph. If none are given, the ids are those of a fresh run. New ids start
        at `next_id`, or above all that are given. Raises `TimeLimitError` past the deadline.
        """
        nodes, self._keys = index.keys.sort(index.nodes()), index.keys
        self._renumber(Renumbering(_NO_NODES, _NO_NODES, len(index.graph.degree)))
        self._paths = by_node(index, nodes, given_paths(given, nodes))
        self.next_id = first_unused(self._paths, next_id)
        return self._report(self._start(index, nodes, deadline), [], self._paths[:0])

    def update(self, index: Index, touched: Ints) -> Update:
        """Follow the index. `touched` is all that `Index.apply` returned since the last call; nodes may repeat.

        The index may be a clone of the last one. It may also be a different index, as after a rebuild, with other
        node ids and even other edges: then nodes are matched by key, all are compared, and `touched` is not read.
        """
        keys, count, renumbering = self._keys, len(index.graph.degree), None
        if index.keys is keys:
            if count > len(self._paths):
                same = np.arange(len(self._paths), dtype=np.int32)
                self._renumber(Renumbering(same, same, count))
            touched = distinct(touched.astype(np.int32, copy=False))
            present = index.graph.core[touched] != NONE
            absent, touched = touched[~present], touched[present]
        else:
            old = np.arange(min(len(keys), len(self._paths)), dtype=np.int32)
            new = index.keys.known(keys.of(old))
            present = np.isin(new, touched := index.nodes())
            absent, renumbering = old[~present], Renumbering(old[present], new[present], count)

        departed, their_paths = list[Key](), self._paths[:0]
        if len(absent):
            named = absent[self._paths[absent, 0] != NO_ID]
            departed, their_paths = keys.of(named), self._paths[named]
            self._paths[named] = NO_ID
            self._remove(absent)
        if renumbering:
            self._keys = index.keys
            self._renumber(renumbering)
        return self._report(self._follow(index, touched), departed, their_paths)

    def paths(self, nodes: Ints) -> Paths:
        """A copy of the paths of these nodes."""
        return given_paths(self._paths, np.asarray(nodes, np.int32))

    def communities(self) -> Communities:
        """All communities. This reads every node."""
        return Communities.of(self._paths)

    @property
    def array_bytes(self) -> int:
        return self._paths.nbytes

    @abstractmethod
    def _start(self, index: Index, nodes: Ints, deadline: Deadline | None) -> Placement:
        """Place all `nodes`, which come in key order, starting from `_paths`."""

    @abstractmethod
    def _follow(self, index: Index, touched: Ints) -> Placement:
        """Place the nodes that must move. The `touched` nodes are distinct, and in the graph."""

    @abstractmethod
    def _remove(self, nodes: Ints) -> None:
        """Forget nodes that are not in the graph. Some may never have been."""

    def _renumber(self, renumbering: Renumbering) -> None:
        self._paths = renumbering.applied(self._paths, NO_ID)

    def _report(self, placed: Placement, departed: list[Key], their_paths: Paths) -> Update:
        if not len(placed.nodes) and not departed:
            return Update([], _NO_NODES, their_paths, their_paths, _NO_COMMUNITIES)
        self._paths = widened(self._paths, placed.paths.shape[1])
        levels = self._paths.shape[1]
        before, after = self._paths[placed.nodes], widened(placed.paths, levels)
        moved = (before != after).any(axis=1)
        nodes, before, after = placed.nodes[moved], before[moved], after[moved]
        self._paths[nodes], keys = after, self._keys.of(nodes)
        if departed:
            keys, nodes = keys + departed, np.append(nodes, np.full(len(departed), NONE, np.int32))
            before = np.concatenate((before, widened(their_paths, levels)))
            after = np.concatenate((after, np.full((len(departed), levels), NO_ID)))
        return Update(keys, nodes, before, after, _changed(before, after, placed.communities))


def _changed(before: Paths, after: Paths, existing: Communities) -> Communities:
    differs = before != after
    differs[:, 1:] |= differs[:, :-1]  # the id is the same, and its parent is not
    ids = distinct(before[differs], after[differs])
    ids = ids[ids != NO_ID]
    table = np.concatenate((existing, _GONE), axis=1)
    place = existing.ids.searchsorted(ids)
    place[table[0, place] != ids] = -1
    return Communities(ids, *table[1:, place])
