"""All the communities of a graph as one table, to be sorted and looked up. No I/O."""

from collections.abc import Sequence

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._base.arrays import Floats, Longs
from trusswork._base.keys import Key, Keys
from trusswork._index.index import Index
from trusswork._partitions.ids import NO_ID


class Directory:
    """A community is identified by its row. The rows are in order of id. A parent is a row too, or -1."""

    def __init__(self, keys: Sequence[Key], paths: Longs, index: Index | None) -> None:
        """`paths` has the ids of each of these distinct keys. The index tells which members are best connected."""
        self._keys = Keys(keys)
        member, level = np.nonzero(paths != NO_ID)
        self.ids, first, row, self.sizes = np.unique(
            paths[member, level], return_index=True, return_inverse=True, return_counts=True
        )
        self._rows = np.full(paths.shape, -1, np.int64)  # by member and level
        self._rows[member, level] = row
        self.levels = level[first]
        self.parents = np.where(self.levels > 0, self._rows[member[first], self.levels - 1], -1)
        self.children = np.bincount(self.parents[self.parents >= 0], minlength=len(self.ids))

        inside = np.zeros(paths.shape) if index is None else _weight_inside(keys, paths, index)
        rank = self._keys.ranks(np.arange(len(keys), dtype=np.int32))
        self._members = member[np.lexsort((rank[member], -inside[member, level], row))].astype(np.int32)
        self._starts = np.cumsum(self.sizes) - self.sizes

    @property
    def member_count(self) -> int:
        return len(self._keys)

    def members(self, row: int, most: int | None = None) -> list[Key]:
        """A community's members, those with the most edge weight inside it first, and then by key."""
        start = self._starts[row]
        return self._keys.of(self._members[start : start + self.sizes[row]][:most])

    def with_id(self, community: int) -> list[int]:
        return list(np.flatnonzero(self.ids == community).tolist())

    def holding(self, key: Key) -> list[int]:
        """The rows of the communities that hold this key, from level 0 down."""
        member = self._keys.find(key)
        return [] if member is None else [row for row in self._rows[member].tolist() if row >= 0]

    def ancestry(self, row: int) -> list[int]:
        """The communities from level 0 down to this one."""
        path = self._rows[self._members[self._starts[row]], : self.levels[row]].tolist()
        return [*(each for each in path if each >= 0), row]

    def count(self, keys: Sequence[Key]) -> Longs:
        """By row, how many of these keys the community holds."""
        members = np.unique(self._keys.known(keys))
        rows = self._rows[members[members >= 0]]
        return np.bincount(rows[rows >= 0], minlength=len(self.ids))


def _weight_inside(keys: Sequence[Key], paths: Longs, index: Index) -> Floats:
    """By member and level, the weight of its edges within its community."""
    nodes, edges = index.keys.known(keys), index.edges()
    place = np.full(len(index.keys), -1, np.int64)
    place[nodes[nodes >= 0]] = np.flatnonzero(nodes >= 0)
    ends = place[adjacency.edge_ends(index.graph, edges)]
    listed = (ends >= 0).all(axis=1)
    ends, weights = ends[listed], index.weights[edges[listed]] if index.weighted else 1.0
    inside = np.zeros(paths.shape)
    for level, ids in enumerate(paths.T):
        within = (ids[ends[:, 0]] == ids[ends[:, 1]]) * weights
        inside[:, level] = np.bincount(ends.ravel(), np.repeat(within, 2), len(keys))
    return inside
