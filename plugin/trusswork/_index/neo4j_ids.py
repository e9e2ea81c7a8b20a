"""Where the nodes of a stored index are in Neo4j."""

from collections.abc import Sequence

import numpy as np

from trusswork._base.arrays import Ints, Longs

UNKNOWN = -1


class Neo4jIds:
    """By node, Neo4j's own number for it. Neo4j reuses these, so whoever follows one checks the key there.

    Where several Neo4j nodes share a key, the smallest number is `first` and the rest are `twins`.
    """

    def __init__(self, first: Longs | None = None, twins: dict[int, tuple[int, ...]] | None = None) -> None:
        self._first = np.empty(0, np.int64) if first is None else first
        self.twins = twins or {}

    @classmethod
    def in_a_row(cls, counts: Sequence[int] | Longs, numbers: Sequence[int]) -> "Neo4jIds":
        """From a flat list: node i has the next ``counts[i]`` of `numbers`, in ascending order."""
        sizes, row = np.array(counts, np.int64), np.append(np.array(numbers, np.int64), UNKNOWN)
        ends = np.cumsum(sizes)
        starts = np.where(sizes > 0, ends - sizes, -1)
        twins = {
            node: tuple(row[starts[node] + 1 : ends[node]].tolist())
            for node in np.flatnonzero(sizes > 1).tolist()
        }
        return cls(row[starts], twins)

    @classmethod
    def listed(cls, ids: Sequence[Sequence[int] | None]) -> "Neo4jIds":
        return cls.in_a_row([len(own or ()) for own in ids], [number for own in ids for number in own or ()])

    def first(self, nodes: Ints) -> Longs:
        known = (nodes >= 0) & (nodes < len(self._first))
        found = np.full(len(nodes), UNKNOWN, np.int64)
        found[known] = self._first[nodes[known]]
        return found

    def of(self, nodes: Ints) -> list[list[int]]:
        """All the numbers of each of these nodes."""
        found = [[] if first == UNKNOWN else [first] for first in self.first(nodes).tolist()]
        for at, node in enumerate(nodes.tolist() if self.twins else ()):
            found[at] += self.twins.get(node, ())
        return found

    def take(self, nodes: Ints, source: "Neo4jIds") -> None:
        """Give ``nodes[i]`` the numbers that `source` has for node i."""
        if (missing := int(nodes.max(initial=-1)) + 1 - len(self._first)) > 0:
            self._first = np.pad(self._first, (0, missing + len(self._first) // 8), constant_values=UNKNOWN)
        self._first[nodes] = source.first(np.arange(len(nodes), dtype=np.int32))
        for node in self.twins.keys() & nodes.tolist() if self.twins else ():
            del self.twins[node]
        self.twins |= {int(nodes[at]): more for at, more in source.twins.items()}

    def subset(self, nodes: Ints) -> "Neo4jIds":
        """A copy in which these nodes are numbered from 0."""
        places = np.flatnonzero(np.isin(nodes, list(self.twins))).tolist() if self.twins else []
        return Neo4jIds(self.first(nodes), {at: self.twins[int(nodes[at])] for at in places})
