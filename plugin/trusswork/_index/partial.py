"""A neighbourhood that begins empty, and grows as a search pulls nodes into it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np

from trusswork._algorithms import adjacency, forests
from trusswork._base.arrays import Ints
from trusswork._base.errors import IndexStateError
from trusswork._base.keys import Key, repeated_key, unknown_node
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Detail, Neighbourhood
from trusswork._index.records import Records


class PartialNeighbourhood(Neighbourhood, ABC):
    """An edge is present once either end's edges are pulled. So an unpulled node may show some of its edges."""

    def __init__(self, node_count: int, edge_count: int, *, weighted: bool) -> None:
        super().__init__(Index.empty(weighted=weighted))
        self._size = node_count, edge_count
        self._detail = np.zeros(0, np.uint8)
        self._degree = np.zeros(0, np.int32)

    @abstractmethod
    def _fetch(self, nodes: Ints, detail: Detail) -> Iterable[Records]:
        """The records of those of these nodes that exist, in ids of ``self.index.keys``."""

    @abstractmethod
    def _keys_in_truss(self, k: int) -> list[Key]: ...

    @abstractmethod
    def _keys_near(self, key: Key) -> list[Key]:
        """Some keys of the graph, among which to look for the one that was meant."""

    def find(self, keys: Sequence[Key]) -> Ints:
        nodes = self.index.keys.add(keys)
        if len(unknown := self._read(nodes, Detail.EDGES)):
            key = self.index.keys[unknown[0]]
            raise repeated_key(key) if key in self.index.repeated else unknown_node(key, self._keys_near(key))
        return nodes

    def pull(self, nodes: Ints, detail: Detail = Detail.EDGES) -> bool:
        wanted = nodes[self._detail[nodes] < detail]
        if len(wanted) and len(lost := self._read(wanted, detail)):
            raise DamageError(f"it has lost its node for the key {self.index.keys[lost[0]]!r}")
        return len(wanted) > 0

    def pull_any(self, keys: Sequence[Key]) -> Ints:
        """The ids of these keys, with their edges pulled. A key that is not a node is not asked for again."""
        nodes = self.index.keys.add(keys)
        absent = self._read(nodes, Detail.EDGES)
        self._detail[absent] = Detail.FOREST
        return nodes

    def stored_forests(self, nodes: Ints) -> Iterable[Records]:
        """The stored records of these nodes. They are not added to the index."""
        return self._fetch(nodes, Detail.FOREST)

    def pull_truss(self, k: int) -> None:
        nodes = self.index.keys.add(self._keys_in_truss(k))
        self._make_room()
        self.pull(nodes, Detail.FOREST)

    def size(self) -> tuple[int, int]:
        return self._size

    def degrees(self, nodes: Ints) -> Ints:
        return self._degree[nodes]

    def _read(self, nodes: Ints, detail: Detail) -> Ints:
        """Take in these nodes, and return those that do not exist."""
        self._make_room()
        nodes = np.unique(nodes[self._detail[nodes] < detail])
        for records in self._fetch(nodes, detail):
            self._absorb(records, detail)
        return nodes[self._detail[nodes] < detail]

    def _absorb(self, records: Records, detail: Detail) -> None:
        index = self.index
        pairs = records.pairs() if detail >= Detail.EDGES else None
        self._make_room(pairs)
        index.graph.core[records.nodes] = records.cores
        index.attributes |= records.attributes_by_node()
        index.neo4j_ids.take(records.nodes, records.neo4j_ids)
        if pairs is not None:
            adjacency.link_all(index.graph, pairs, records.trussness)
            if records.weights is not None:
                index.weigh(pairs, records.weights)
        if detail == Detail.FOREST and not forests.restore(
            index.graph, index.forests, records.nodes, records.forest_sizes, records.forest_edges
        ):
            raise DamageError("a TCP forest names a node that is no neighbour of its owner")
        self._degree[records.nodes] = records.degrees
        self._detail[records.nodes] = detail
        self.edges_read = index.edge_count

    def _make_room(self, pairs: Ints | None = None) -> None:
        self.index.make_room(np.empty((0, 2), np.int32) if pairs is None else pairs)
        if more := len(self.index.graph.degree) - len(self._detail):
            self._detail, self._degree = np.pad(self._detail, (0, more)), np.pad(self._degree, (0, more))


class DamageError(IndexStateError):
    """What was read of a stored index does not fit together."""
