"""What a search runs on: a graph in memory, or as much of a stored graph as has been pulled."""

from collections.abc import Callable, Sequence
from enum import IntEnum

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Floats, Ints
from trusswork._base.keys import Key, repeated_key, unknown_node
from trusswork._index.index import Index

_SIZE_BITS = 9


class Detail(IntEnum):
    """How much of a node is known. Each includes those before it."""

    HEAD = 1  # its core number, its attributes, and its degree through `Neighbourhood.degrees`
    EDGES = 2  # all its edges, with their trussness
    FOREST = 3  # its TCP forest


class Neighbourhood:
    """A whole graph in memory, where there is nothing to pull. `partial.py` has the kind that pulls.

    A search that is to give the same answer on both keeps to three rules. It pulls a node before it reads
    anything of it. It reads ``index.graph`` anew after each pull, since the arrays may have been replaced. And
    it lets nothing depend on node or edge ids, or on the order of a node's neighbours: ``index.keys`` sorts.
    """

    edges_read = 0

    def __init__(self, index: Index) -> None:
        self.index = index

    def find(self, keys: Sequence[Key]) -> Ints:
        """The nodes with these keys, with their edges pulled."""
        nodes = [self.index.node(key) for key in keys]
        if NONE in nodes:
            if (key := keys[nodes.index(NONE)]) in self.index.repeated:
                raise repeated_key(key)
            raise unknown_node(
                key, (each for each in self.index.keys.near(key) if self.index.node(each) != NONE)
            )
        return np.array(nodes, np.int32)

    def pull(self, nodes: Ints, detail: Detail = Detail.EDGES) -> bool:
        """Load this `detail` of these nodes, in one batch. Returns True if anything had to be read."""
        return False

    def pull_candidates(self, nodes: Ints) -> None:
        """Pull the HEAD of nodes to choose among. Each must then be pulled whole, or else `passed_over`."""
        self.pull(nodes, Detail.HEAD)

    def passed_over(self, nodes: Ints, least_degrees: Callable[[], Floats]) -> None:
        """Record that the search would reject each candidate at any degree of `least_degrees` or more."""

    def pull_truss(self, k: int) -> None:
        """Pull the forest of every node that has an edge of trussness k or more."""

    def degrees(self, nodes: Ints) -> Ints:
        """Degrees in the whole graph, of nodes whose HEAD is pulled."""
        return self.index.graph.degree[nodes]

    def size(self) -> tuple[int, int]:
        """How many nodes and edges the whole graph has."""
        return self.index.node_count, self.index.edge_count

    def rounded_size(self) -> tuple[int, int]:
        """`size` rounded down to nine significant bits, so that a distant change seldom alters an answer."""
        nodes, edges = self.size()
        return _rounded(nodes), _rounded(edges)

    def edges(self, keys: Sequence[Key]) -> list[tuple[Key, Key, float, int]]:
        """The edges among these distinct nodes, or all edges of a single node.

        Each is given as its ends in key order, its weight and its trussness.
        """
        nodes = self.find(keys)
        index, graph = self.index, self.index.graph
        slots = adjacency.slots_of(graph, nodes)
        if len(nodes) > 1:
            slots = slots[np.isin(graph.neighbour[slots], nodes)]
        return index.edge_rows(np.unique(graph.half[slots] >> 1))

    def forest(self, key: Key) -> list[tuple[Key, Key, int]]:
        """The TCP forest of one node, in keys."""
        owner = self.find([key])
        self.pull(owner, Detail.FOREST)
        keys = self.index.keys
        return [(keys[y], keys[z], weight) for y, z, weight in self.index.forest_edges(owner)[1].tolist()]


def _rounded(count: int) -> int:
    dropped = max(count.bit_length() - _SIZE_BITS, 0)
    return count >> dropped << dropped
