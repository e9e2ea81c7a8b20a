"""The one graph type of the kernels: a simple undirected graph whose edges come and go.

It takes no self-loop and no parallel edge, and fewer than 2^30 edges. No kernel lengthens an array: before
`link`, the caller makes room for the edge, and for the slots that `slots_needed` asks for.

Edge ``e`` is two half-edges, ``2e`` and ``2e + 1``, one for each end, so ``h ^ 1`` is the twin of ``h`` and
``h >> 1`` its edge. A node's adjacency list is a *run* of consecutive *slots*, sorted by neighbour. So the
triangles of an edge, which the papers find as the common neighbours of its ends, come from merging two runs.

A run that fills up moves to the tail of the slot arrays and doubles. Nothing else moves, so edge ids stay valid
and an update costs the degree of its ends.
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.compiled import callable_by_kernels, inlined, inner, kernel, step
from trusswork._base.arrays import Indices, Ints, Longs

NONE = -1

# Places in `Adjacency.counts`.
EDGES = 0  # edges in the graph
EDGE_IDS = 1  # edge ids ever handed out
FREE_EDGE = 2  # head of the list of ids to reuse
TAIL = 3  # first slot that no run has used

# A binary search takes about as long as this many steps of a merge.
SEARCH_COST = 16


class Adjacency(NamedTuple):
    start: Longs  # by node: its first slot
    degree: Ints  # by node
    capacity: Ints  # by node: the length of its run
    core: Ints  # by node: its core number, or NONE for a node that is not in the graph
    neighbour: Ints  # by slot
    half: Ints  # by slot: the half-edge from the run's owner to that neighbour
    ends: Ints  # by half-edge: its owner. A free edge holds NONE and the next free edge
    trussness: Ints  # by edge; 0 for a free edge
    counts: Longs


@callable_by_kernels
def from_edges(node_count: int, edges: Ints) -> Adjacency:
    """The graph whose edge ``e`` is ``edges[e]``. The edges must be distinct and hold no self-loop.

    Trussness and core numbers are left for `truss.decompose` and `cores.decompose` to fill in.
    """
    ends = edges.astype(np.int32).ravel()
    degree = np.bincount(ends, minlength=node_count).astype(np.int32)
    graph = Adjacency(
        start=np.cumsum(degree) - degree,
        degree=degree,
        capacity=degree.copy(),
        core=np.zeros(node_count, np.int32),
        neighbour=np.empty(len(ends), np.int32),
        half=np.empty(len(ends), np.int32),
        ends=ends,
        trussness=np.full(len(edges), 2, np.int32),
        counts=np.array([len(edges), len(edges), NONE, len(ends)], np.int64),
    )
    _fill_runs(graph)
    return graph


@kernel
def _fill_runs(graph: Adjacency) -> None:
    # Two counting sorts. The first groups half-edges by owner. The second goes through them in that order and
    # appends each one's twin to the run of its own owner, so every run receives its neighbours in rising order.
    by_owner = np.empty(len(graph.ends), np.int32)
    cursor = graph.start.copy()
    for half in range(len(graph.ends)):
        by_owner[cursor[graph.ends[half]]] = half
        cursor[graph.ends[half]] += 1
    cursor = graph.start.copy()
    for twin in by_owner:
        owner = graph.ends[twin ^ 1]
        graph.neighbour[cursor[owner]] = graph.ends[twin]
        graph.half[cursor[owner]] = twin ^ 1
        cursor[owner] += 1


def live_edges(graph: Adjacency) -> Ints:
    """The ids of all edges."""
    return np.flatnonzero(graph.trussness).astype(np.int32)


def edge_ends(graph: Adjacency, edges: Ints) -> Ints:
    """The two ends of each of these edges, a row an edge."""
    return graph.ends.reshape(-1, 2).take(edges, axis=0)


def slots_of(graph: Adjacency, nodes: Ints) -> Longs:
    """The slots of these nodes, run after run."""
    degree = graph.degree[nodes]
    shift = graph.start[nodes] - (np.cumsum(degree, dtype=np.int64) - degree)
    slots: Longs = np.repeat(shift, degree) + np.arange(degree.sum())
    return slots


@inlined
def seek(neighbour: Ints | Indices, low: int, high: int, node: int) -> int:
    """The first slot in ``[low, high)`` whose neighbour is not below `node`."""
    while low < high:
        middle = (low + high) >> 1
        if neighbour[middle] < node:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def find_half(graph: Adjacency, owner: int, other: int) -> int:
    """The half-edge from `owner` to `other`, or NONE."""
    end = graph.start[owner] + graph.degree[owner]
    slot = seek(graph.neighbour, graph.start[owner], end, other)
    return graph.half[slot] if slot < end and graph.neighbour[slot] == other else NONE


@inlined
def triangles(graph: Adjacency, edge: int, left: Ints, right: Ints) -> int:
    """List the triangles of `edge`, and count them.

    With ``u, v`` the owners of half-edges ``2 * edge`` and ``2 * edge + 1``, triangle ``i`` has the
    half-edges ``left[i]`` from u and ``right[i]`` from v to its third node. Both arrays must have room for
    the smaller degree. An edge at a hub costs the degree of its other end, times a logarithm.
    """
    u, v = graph.ends[2 * edge], graph.ends[2 * edge + 1]
    if graph.degree[u] > graph.degree[v]:
        u, v, left, right = v, u, right, left
    neighbour, half = graph.neighbour, graph.half
    i, i_end = graph.start[u], graph.start[u] + graph.degree[u]
    j, j_end = graph.start[v], graph.start[v] + graph.degree[v]
    lopsided = graph.degree[v] > SEARCH_COST * graph.degree[u]
    count = 0
    while i < i_end and j < j_end:
        a, b = neighbour[i], neighbour[j]
        if lopsided and b < a:
            j = seek(neighbour, j, j_end, a)
            continue
        # The pair is always written, and `count` advances only if it is a triangle. That avoids a branch which the
        # processor could not predict.
        left[count] = half[i]
        right[count] = half[j]
        count += a == b
        i += a <= b
        j += b <= a
    return count


@inlined
def triangles_by_marks(graph: Adjacency, edge: int, left: Ints, right: Ints, half_to: Ints) -> int:
    """Like `triangles`, but it marks the neighbours of one end and looks up those of the other.

    That is twice as fast on long runs: in a merge, each comparison must wait for the one before. `half_to` must be
    NONE for each node, and is left that way.
    """
    u, v = graph.ends[2 * edge], graph.ends[2 * edge + 1]
    fewer, more = min(graph.degree[u], graph.degree[v]), max(graph.degree[u], graph.degree[v])
    if more < SEARCH_COST or more > 2 * SEARCH_COST * fewer:
        return triangles(graph, edge, left, right)
    if graph.degree[u] > graph.degree[v]:
        u, v, left, right = v, u, right, left
    of_u = slice(graph.start[u], graph.start[u] + fewer)
    of_v = slice(graph.start[v], graph.start[v] + more)
    near, near_half, far, far_half = (
        graph.neighbour[of_u],
        graph.half[of_u],
        graph.neighbour[of_v],
        graph.half[of_v],
    )
    for i in range(len(near)):
        half_to[np.uint32(near[i])] = near_half[i]
    count = 0
    for i in range(len(far)):
        half = half_to[np.uint32(far[i])]
        left[count], right[count] = half, far_half[i]
        count += half != NONE
    for i in range(len(near)):
        half_to[np.uint32(near[i])] = NONE
    return count


@inner
def link(graph: Adjacency, u: int, v: int) -> int:
    """Add the absent edge (u, v) with trussness 2, and return its id. See `slots_needed` for the room."""
    edge: int = graph.counts[FREE_EDGE]
    if edge == NONE:
        edge = graph.counts[EDGE_IDS]
        graph.counts[EDGE_IDS] += 1
    else:
        graph.counts[FREE_EDGE] = graph.ends[2 * edge + 1]
    graph.counts[EDGES] += 1
    graph.trussness[edge] = 2
    _attach(graph, u, v, 2 * edge)
    _attach(graph, v, u, 2 * edge + 1)
    return edge


@inner
def _attach(graph: Adjacency, owner: int, other: int, half: int) -> None:
    start, degree = graph.start[owner], graph.degree[owner]
    if degree == graph.capacity[owner]:
        tail = graph.counts[TAIL]
        for offset in range(degree):
            graph.neighbour[tail + offset] = graph.neighbour[start + offset]
            graph.half[tail + offset] = graph.half[start + offset]
        start = graph.start[owner] = tail
        graph.capacity[owner] = 2 * degree + 2
        graph.counts[TAIL] += graph.capacity[owner]
    slot = start + degree
    while slot > start and graph.neighbour[slot - 1] > other:
        graph.neighbour[slot] = graph.neighbour[slot - 1]
        graph.half[slot] = graph.half[slot - 1]
        slot -= 1
    graph.neighbour[slot] = other
    graph.half[slot] = half
    graph.ends[half] = owner
    graph.degree[owner] += 1


@inner
def unlink(graph: Adjacency, edge: int) -> None:
    """Remove an edge. Its id will be used again."""
    for half in range(2 * edge, 2 * edge + 2):
        owner = graph.ends[half]
        end = graph.start[owner] + graph.degree[owner]
        for slot in range(seek(graph.neighbour, graph.start[owner], end, graph.ends[half ^ 1]), end - 1):
            graph.neighbour[slot] = graph.neighbour[slot + 1]
            graph.half[slot] = graph.half[slot + 1]
        graph.degree[owner] -= 1
    graph.ends[2 * edge] = NONE
    graph.ends[2 * edge + 1] = graph.counts[FREE_EDGE]
    graph.counts[FREE_EDGE] = edge
    graph.counts[EDGES] -= 1
    graph.trussness[edge] = 0


@step
def slots_needed(graph: Adjacency, nodes: Ints, added: Ints) -> int:
    """How long the slot arrays must be for `link` to add an edge at each of `nodes`, which may repeat.

    `added` must be zero for each node, and is left that way.
    """
    slots: int = graph.counts[TAIL]
    for node in nodes:
        added[node] += 1
    for node in nodes:
        if graph.degree[node] + added[node] > graph.capacity[node]:
            # A run doubles, so all its moves together take at most twice its last length.
            slots += 4 * (graph.degree[node] + added[node]) + 4
        added[node] = 0
    return slots


@kernel
def link_all(graph: Adjacency, pairs: Ints, trussness: Ints) -> None:
    """Add the absent ones of these edges, and set the trussness of each."""
    for i in range(len(pairs)):
        half = find_half(graph, pairs[i, 0], pairs[i, 1])
        edge = link(graph, pairs[i, 0], pairs[i, 1]) if half == NONE else half >> 1
        graph.trussness[edge] = trussness[i]


@kernel
def find_halves(graph: Adjacency, pairs: Ints) -> Ints:
    """`find_half` for each row."""
    halves = np.empty(len(pairs), np.int32)
    for i in range(len(pairs)):
        halves[i] = find_half(graph, pairs[i, 0], pairs[i, 1])
    return halves


@kernel
def node_trussness(graph: Adjacency, nodes: Ints) -> Ints:
    """The largest trussness among each node's edges; 0 for a node with none."""
    top = np.zeros(len(nodes), np.int32)
    for i, node in enumerate(nodes):
        for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
            top[i] = max(top[i], graph.trussness[graph.half[slot] >> 1])
    return top
