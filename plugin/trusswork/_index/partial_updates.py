"""Changing an index of which only a part is pulled. A node is pulled before it is changed, and never after."""

from collections.abc import Collection, Sequence

import numpy as np

from trusswork._algorithms import adjacency, forests, local_updates
from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints
from trusswork._base.keys import Key
from trusswork._index.index import Batch, Index
from trusswork._index.neighbourhood import Detail, Neighbourhood
from trusswork._index.partial import DamageError, PartialNeighbourhood


class _Cores:
    def __init__(self, around: Neighbourhood) -> None:
        self._around = around

    def supports(self, elements: Ints) -> tuple[Ints, Ints]:
        self._around.pull(elements)
        graph = self._around.index.graph
        owners, others = np.repeat(elements, graph.degree[elements]), _neighbours(graph, elements)
        self._around.pull(others, Detail.HEAD)
        return owners, others[:, None]

    def level(self, elements: Ints) -> Ints:
        return self._around.index.graph.core[elements]

    def set_level(self, elements: Ints, levels: Ints) -> None:
        self._around.index.graph.core[elements] = levels


class _Trusses:
    def __init__(self, around: Neighbourhood) -> None:
        self._around = around

    def supports(self, elements: Ints) -> tuple[Ints, Ints]:
        self._around.pull(adjacency.edge_ends(self._around.index.graph, elements).ravel())
        graph = self._around.index.graph
        ends = adjacency.edge_ends(graph, elements)
        near, far = np.take_along_axis(ends, np.argsort(graph.degree[ends], axis=1), axis=1).T
        slots, degree = adjacency.slots_of(graph, near), graph.degree[near]
        closing = adjacency.find_halves(
            graph, np.column_stack((np.repeat(far, degree), graph.neighbour[slots]))
        )
        closed = closing != NONE
        return np.repeat(elements, degree)[closed], np.column_stack((graph.half[slots], closing))[closed] >> 1

    def level(self, elements: Ints) -> Ints:
        return self._around.index.graph.trussness[elements] - 2

    def set_level(self, elements: Ints, levels: Ints) -> None:
        self._around.index.graph.trussness[elements] = levels + 2


class PartialUpdate:
    """`apply` any changes, then `finish`: the touched nodes' records are then right in ``around.index``."""

    def __init__(self, around: PartialNeighbourhood) -> None:
        self.around = around
        self.node_count, self.edge_count = around.size()
        self._trusses, self._cores = _Trusses(around), _Cores(around)
        self._touched: set[int] = set()
        self._stale: set[int] = set()  # owners of forests that may have changed

    def neighbours(self, key: Key) -> list[Key]:
        self.around.pull_any([key])
        return self.around.index.neighbours(key)

    def ids_of(self, keys: Sequence[Key]) -> list[list[int]]:
        self.around.pull_any(keys)
        return self.around.index.ids_of(keys)

    def apply(self, changes: Batch) -> Ints:
        """See `Index.apply`."""
        added = self._pairs(changes.linked)
        present, leaving = self.around.pull_any(list(changes.present)), self.around.pull_any(changes.absent)
        removed = self._pairs(changes.unlinked)
        graph = self.around.index.graph
        theirs = np.column_stack((np.repeat(leaving, graph.degree[leaving]), _neighbours(graph, leaving)))
        self._remove(np.concatenate((removed, theirs)))

        index = self.around.index
        arriving = np.union1d(present, added)
        arriving = arriving[index.graph.core[arriving] == NONE]
        index.graph.core[arriving] = 0
        for node, values in zip(present.tolist(), changes.present.values(), strict=True):
            if values is not None:
                index.attributes[node] = values
        self._add(added[~np.isin(added, leaving).any(axis=1)])

        index = self.around.index
        self._touched.update(index.locate(changes.neo4j_ids))
        if changes.weights:
            linked = index.keys.add([key for pair in changes.linked for key in pair]).reshape(-1, 2)
            self._touched.update(index.weigh(linked, np.array(changes.weights)).ravel().tolist())

        core = index.graph.core
        leaving = np.unique(leaving[core[leaving] != NONE])
        core[leaving] = NONE
        self.node_count += len(arriving) - len(leaving)
        self._touched.update(self._stale, *(nodes.tolist() for nodes in (arriving, present, leaving)))
        return _array(self._touched)

    def finish(self) -> None:
        """Restore the stored forests of the touched nodes, and compute again those that may have changed."""
        around, stale = self.around, _array(self._stale)
        around.pull(stale)
        around.pull(_neighbours(around.index.graph, stale))
        index = around.index
        for records in around.stored_forests(_array(self._touched)):
            place, rows = np.repeat(np.arange(len(records.nodes)), records.forest_sizes), records.forest_edges
            sides = (np.column_stack((records.nodes[place], rows[:, side])) for side in (0, 1))
            kept = np.all([adjacency.find_halves(index.graph, pairs) != NONE for pairs in sides], axis=0)
            sizes = np.bincount(place[kept], minlength=len(records.nodes)).astype(np.int32)
            if not forests.restore(index.graph, index.forests, records.nodes, sizes, rows[kept]):
                raise DamageError("a TCP forest has too many edges")
        forests.grow(index.graph, index.forests, stale)

    def _pairs(self, pairs: list[tuple[Key, Key]]) -> Ints:
        nodes = self.around.pull_any([key for pair in pairs for key in pair])
        return np.unique(np.sort(nodes.reshape(-1, 2), axis=1), axis=0)

    def _remove(self, pairs: Ints) -> None:
        halves = adjacency.find_halves(self.around.index.graph, pairs)
        edges = np.unique(halves[halves != NONE] >> 1)
        if not len(edges):
            return
        weakened = np.setdiff1d(self._note(edges), edges)
        old = self.around.index
        ends, kept = (
            adjacency.edge_ends(old.graph, edges),
            np.setdiff1d(adjacency.live_edges(old.graph), edges),
        )
        # What has been pulled is small, and has no forests yet, so its graph is simply rebuilt.
        graph = adjacency.from_edges(len(old.graph.core), adjacency.edge_ends(old.graph, kept))
        graph.trussness[:], graph.core[:] = old.graph.trussness[kept], old.graph.core
        self.around.index = Index(
            old.keys, graph, old.attributes, old.weights[kept] if old.weighted else None
        )
        self.around.index.neo4j_ids = old.neo4j_ids
        self.edge_count -= len(edges)
        self._note(local_updates.fall(self._trusses, np.searchsorted(kept, weakened).astype(np.int32)))
        self._touched.update(local_updates.fall(self._cores, ends.ravel()).tolist())

    def _add(self, pairs: Ints) -> None:
        index = self.around.index
        pairs = pairs[adjacency.find_halves(index.graph, pairs) == NONE]
        index.make_room(pairs)
        adjacency.link_all(index.graph, pairs, np.full(len(pairs), 2, np.int32))
        self.edge_count += len(pairs)
        edges, cores = adjacency.find_halves(index.graph, pairs) >> 1, self._cores.level(pairs)
        self._note(local_updates.rise(self._trusses, edges, len(pairs)))
        self._touched.update(
            local_updates.rise(self._cores, pairs[cores <= cores[:, ::-1]], len(pairs)).tolist()
        )

    def _note(self, edges: Ints) -> Ints:
        """Mark the forests at these edges and their triangles as stale. Returns the triangles' other edges."""
        _, others = self._trusses.supports(edges)
        ends = adjacency.edge_ends(self.around.index.graph, np.union1d(edges, others))
        self._stale.update(ends.ravel().tolist())
        return others


def _neighbours(graph: adjacency.Adjacency, nodes: Ints) -> Ints:
    return graph.neighbour[adjacency.slots_of(graph, nodes)]


def _array(nodes: Collection[int]) -> Ints:
    return np.array(sorted(nodes), np.int32)
