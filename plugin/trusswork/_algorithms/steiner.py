"""A Steiner tree within twice the least weight (Mehlhorn, Information Processing Letters 1988).

It seeds the local searches: Algorithm 5 of the closest truss paper, and Algorithm 3 of the attributed truss
paper. The terminals must be distinct, the weights positive, and the graph without free edge ids.

A minimum spanning tree of the shortest paths between all pairs of terminals weighs at most twice the best Steiner
tree. One run of Dijkstra's algorithm is enough to find it. Every node goes to the *cell* of its nearest terminal.
An edge between two cells completes a path between their terminals, and a minimum spanning tree of these paths is
also one of all the shortest paths.
"""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from trusswork._algorithms import union_find
from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import kernel, stopped
from trusswork._base.arrays import Flags, Floats, Ints
from trusswork._base.deadline import Deadline


class Path(NamedTuple):
    """A path between two terminals, which are given by their positions in the query."""

    length: float
    first: int
    last: int
    nodes: Ints


def steiner_paths(graph: Adjacency, terminals: Ints, weight: Floats, deadline: Deadline) -> list[Path]:
    """The paths that make up the tree; a forest, with fewer, if the terminals are not connected."""
    cell, distance, parent = _cells(graph, terminals, weight, deadline.stop)
    deadline.check()
    ends = np.sort(graph.ends.reshape(-1, 2), axis=1)
    crossing = np.flatnonzero(cell[ends[:, 0]] != cell[ends[:, 1]])
    u, v = ends[crossing].T
    length = distance[u] + weight[crossing] + distance[v]
    order = np.lexsort((v, u, length))
    pair = np.minimum(cell[u], cell[v]).astype(np.int64) * len(terminals) + np.maximum(cell[u], cell[v])
    shortest = order[np.sort(np.unique(pair[order], return_index=True)[1])]
    bridges = (Path(float(length[i]), int(cell[u[i]]), int(cell[v[i]]), ends[crossing[i]]) for i in shortest)

    def to_terminal(node: int) -> list[int]:
        nodes = [node]
        while parent[nodes[-1]] != NONE:
            nodes.append(parent[nodes[-1]])
        return nodes

    return [
        path._replace(nodes=np.array(to_terminal(path.nodes[0])[::-1] + to_terminal(path.nodes[1]), np.int32))
        for path in spanning(bridges, len(terminals))
    ]


def spanning(paths: Iterable[Path], terminal_count: int) -> list[Path]:
    """Kruskal's algorithm: the shortest paths that close no cycle of terminals. In a tie the earlier path wins."""
    leader = np.arange(terminal_count, dtype=np.int32)
    by_length = sorted(paths, key=lambda path: path.length)
    return [path for path in by_length if union_find.union(leader, path.first, path.last)]


@kernel
def _cells(graph: Adjacency, terminals: Ints, weight: Floats, stop: Flags) -> tuple[Ints, Floats, Ints]:
    """Dijkstra's algorithm from all terminals at once: each node's terminal, its distance, and the way there."""
    size = len(graph.degree)
    cell, parent = np.full(size, NONE, np.int32), np.full(size, NONE, np.int32)
    distance = np.full(size, np.inf)
    for i in range(len(terminals)):
        cell[terminals[i]], distance[terminals[i]] = i, 0.0
    heap = [(0.0, terminal) for terminal in terminals]
    while heap and not stopped(stop):
        reached, node = heapq.heappop(heap)
        if reached > distance[node]:
            continue
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
            other, further = graph.neighbour[slot], reached + weight[graph.half[slot] >> 1]
            if further < distance[other]:
                cell[other], distance[other], parent[other] = cell[node], further, node
                heapq.heappush(heap, (further, other))
    return cell, distance, parent
