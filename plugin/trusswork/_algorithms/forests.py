"""The TCP-index: Algorithm 3 of the TCP paper. The graph's trussness must be current.

The neighbourhood graph of a node x has a vertex for each neighbour, and an edge (y, z) for each triangle xyz,
weighted by the least trussness of the triangle's edges. Such an edge is called a *join* here, to tell it from the
graph's own, and x is the *owner*. The TCP forest of x is a maximum spanning forest of its joins. A maximum spanning
forest connects two vertices by weights of k or more whenever its graph does. So (x, y) and (x, z) are linked at x
by triangles of weight k or more exactly when the forest has such a path from y to z, and one forest serves every k.
Its size is linear in the degree of x (Theorem 2).

A vertex y of x's forest is the half-edge from x to y, so all forests share four arrays. Trees are rooted and
children stand in order of falling weight, so a walk at level k stops at the first lighter child. Weights are
small integers, so Kruskal's algorithm takes the joins from buckets and sorts nothing.
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency, seek
from trusswork._algorithms.compiled import inlined, inner, prefetch, step, wide
from trusswork._algorithms.orientation import Upward, orient
from trusswork._algorithms.threads import side_by_side
from trusswork._algorithms.union_find import union
from trusswork._base.arrays import Flags, Indices, Ints, Levels

# The owners are split into this many batches for each thread, so that the threads finish together.
_TURNS = 16


class Forests(NamedTuple):
    parent: Ints  # by half-edge, or NONE
    weight: Levels  # of the forest edge to the parent; 0 at a root
    first_child: Ints
    next_sibling: Ints


class _Kruskal(NamedTuple):
    """One owner's joins. Its neighbours are numbered by their place in its run."""

    place: Ints  # by node: one more than its place, or 0
    trussness: Ints  # by place: of the edge from the owner
    parent: Ints  # by place: in the forest so far
    leader: Ints  # by place
    hits: Indices  # the arcs from one neighbour to others
    joins: Ints  # rows of two places, and the next row of the same rank
    first_join: Ints  # by rank: twice the weight, plus one for a join that is in the forest so far
    chosen: Ints  # rows of two places and a weight
    spare: Ints  # for `_plant`


def bare(half_edges: int) -> Forests:
    """Forests with no edges."""
    parent = np.full(half_edges, NONE, np.int32)
    return Forests(parent, np.zeros(half_edges, np.uint16), parent.copy(), parent.copy())


@inlined
def uproot(forests: Forests, half: int) -> None:
    """Forget what a half-edge was joined to."""
    forests.parent[half] = forests.first_child[half] = forests.next_sibling[half] = NONE
    forests.weight[half] = 0


@inlined
def weight_between(forests: Forests, a: int, b: int) -> int:
    """The weight of the forest edge between two half-edges of one owner; 0 if there is none."""
    weight: int = 0
    if forests.parent[a] == b:
        weight = wide(forests.weight[a])
    elif forests.parent[b] == a:
        weight = wide(forests.weight[b])
    return weight


def grow(graph: Adjacency, forests: Forests, owners: Ints, threads: int = 1) -> Flags:
    """Compute the forests of `owners` by Kruskal's algorithm, and say for each whether it changed.

    Among joins of equal weight those already in the forest go first, so that an edge which is still valid
    stays, and need not be stored again.
    """
    upward, most = orient(graph), int(graph.degree.max(initial=0)) + 1
    arc_trussness, changed = graph.trussness.take(upward.edge[:-1]), np.zeros(len(owners), np.uint8)
    turn = len(owners) // (_TURNS * threads) + 1
    # Forests share no array elements, so any thread may take any batch.
    starts = iter(range(0, len(owners), turn))

    def take_turns() -> None:
        work = _Kruskal(
            place=np.zeros(len(graph.degree), np.int32),
            trussness=np.empty(most, np.int32),
            parent=np.empty(most, np.int32),
            leader=np.empty(most, np.int32),
            hits=np.empty(most, np.uint32),
            joins=np.empty((min(most * most // 2, len(upward.head)), 3), np.int32),
            first_join=np.full(2 * int(graph.trussness.max(initial=0)) + 2, NONE, np.int32),
            chosen=np.empty((most, 3), np.int32),
            spare=np.empty((most, 3), np.int32),
        )
        for start in starts:
            some = slice(start, start + turn)
            _grow(graph, forests, upward, arc_trussness, owners[some], work, changed[some])

    side_by_side([take_turns] * threads)
    return changed


@step
def _grow(
    graph: Adjacency,
    forests: Forests,
    upward: Upward,
    arc_trussness: Ints,
    owners: Ints,
    work: _Kruskal,
    changed: Flags,
) -> None:
    joins, chosen = work.joins, work.chosen
    for number, owner in enumerate(owners):
        halves = graph.half[graph.start[owner] : graph.start[owner] + graph.degree[owner]]
        top = _list_joins(graph, forests, upward, arc_trussness, owner, work)
        size = same = before = 0
        for y in range(len(halves)):
            work.leader[y] = y
            before += forests.parent[halves[y]] != NONE
        for rank in range(2 * top + 1, -1, -1):
            join, work.first_join[rank] = work.first_join[rank], NONE
            while join != NONE and size < len(halves) - 1:
                y, z, join = joins[join, 0], joins[join, 1], joins[join, 2]
                if work.leader[y] != work.leader[z] and union(work.leader, y, z):
                    chosen[size, 0], chosen[size, 1], chosen[size, 2] = y, z, rank >> 1
                    size += 1
                    same += weight_between(forests, halves[y], halves[z]) == rank >> 1
        changed[number] = not same == size == before
        _plant(forests, halves, chosen[:size], work.spare)


@inlined
def _list_joins(
    graph: Adjacency,
    forests: Forests,
    upward: Upward,
    arc_trussness: Ints,
    owner: int,
    work: _Kruskal,
) -> int:
    """Put the owner's joins into their buckets by rank, and return the largest trussness among its edges."""
    start, degree, head, place = graph.start[owner], graph.degree[owner], upward.head, work.place
    halves = graph.half[start : start + degree]
    top = count = 0
    for y, half in enumerate(halves):
        place[graph.neighbour[start + y]] = y + 1
        work.parent[y], work.trussness[y] = forests.parent[half], graph.trussness[half >> 1]
        top = max(top, work.trussness[y])
    for y in range(degree):
        _look_ahead(graph, forests, upward, arc_trussness, start + y)
        if work.trussness[y] == 2:
            continue
        node, found = graph.neighbour[start + y], 0
        for arc in range(upward.start[node], upward.start[node + 1]):
            work.hits[found] = arc
            found += place[head[arc]] != 0
        for arc in work.hits[:found]:
            z = place[head[arc]] - 1
            weight = min(work.trussness[y], work.trussness[z], arc_trussness[arc])
            rank = 2 * weight + ((work.parent[y] == halves[z]) | (work.parent[z] == halves[y]))
            work.joins[count, 0], work.joins[count, 1], work.joins[count, 2] = y, z, work.first_join[rank]
            work.first_join[rank] = count
            count += 1
    for y in range(degree):
        place[graph.neighbour[start + y]] = 0
    return top


@inlined
def _look_ahead(graph: Adjacency, forests: Forests, upward: Upward, arc_trussness: Ints, slot: int) -> None:
    """Prefetch for the slots a little ahead. They belong to this owner or, as a rule, to the next one."""
    far, near = min(slot + 16, len(graph.half) - 1), min(slot + 8, len(graph.half) - 1)
    prefetch(upward.start, graph.neighbour[far])
    prefetch(graph.trussness, graph.half[far] >> 1)
    prefetch(forests.parent, graph.half[far])
    prefetch(forests.weight, graph.half[far])
    prefetch(forests.first_child, graph.half[far])
    prefetch(forests.next_sibling, graph.half[far])
    prefetch(upward.head, upward.start[graph.neighbour[near]])
    prefetch(arc_trussness, upward.start[graph.neighbour[near]])


@inner
def _plant(forests: Forests, halves: Ints, edges: Ints, spare: Ints) -> None:
    """Make one owner's forest from ``(y, z, weight)`` rows, heaviest first, with y and z places in `halves`.

    The trees are rooted by removing leaves: the one edge of a leaf leads to its parent. That needs no adjacency
    lists. Each vertex keeps the count and the XOR of the numbers of its remaining edges, and when the count is 1
    the XOR is that edge.
    """
    incident, child = spare[:, :2], spare[:, 2]  # by vertex: how many edges, and their XOR; by edge
    for vertex in range(len(halves)):
        incident[vertex, 0], incident[vertex, 1], child[vertex] = 0, 0, NONE
    for edge in range(len(edges)):
        for vertex in (edges[edge, 0], edges[edge, 1]):
            incident[vertex, 0] += 1
            incident[vertex, 1] ^= edge
    for vertex in range(len(halves) - 1, -1, -1):
        uproot(forests, halves[vertex])
        leaf = vertex
        while incident[leaf, 0] == 1:
            edge = incident[leaf, 1]
            child[edge] = leaf
            incident[leaf, 0] = 0
            leaf ^= edges[edge, 0] ^ edges[edge, 1]
            incident[leaf, 0] -= 1
            incident[leaf, 1] ^= edge
            if leaf < vertex:
                break
    for edge in range(len(edges) - 1, -1, -1):
        if child[edge] != NONE:
            below, above = halves[child[edge]], halves[child[edge] ^ edges[edge, 0] ^ edges[edge, 1]]
            forests.parent[below] = above
            forests.weight[below] = edges[edge, 2]
            forests.next_sibling[below] = forests.first_child[above]
            forests.first_child[above] = below


def restore(graph: Adjacency, forests: Forests, owners: Ints, sizes: Ints, edges: Ints) -> bool:
    """Load stored forests: ``sizes[i]`` rows ``(y, z, weight)`` of nodes for ``owners[i]``, in any order.

    False if a row names a node that is no neighbour of its owner, or a forest has too many rows.
    """
    degree = graph.degree[owners]
    if (sizes > degree).any():
        return False
    owner_then_weight = (np.repeat(np.arange(len(owners)), sizes) << 32) - edges[:, 2]
    edges = edges.take(np.argsort(owner_then_weight, kind="stable"), axis=0)
    return _restore(graph, forests, owners, sizes, edges, np.empty((degree.max(initial=0), 3), np.int32))


@step
def _restore(graph: Adjacency, forests: Forests, owners: Ints, sizes: Ints, edges: Ints, spare: Ints) -> bool:
    first = 0
    for number, owner in enumerate(owners):
        start, end = graph.start[owner], graph.start[owner] + graph.degree[owner]
        rows = edges[first : first + sizes[number]]
        first += sizes[number]
        for row in range(len(rows)):
            for side in range(2):
                slot = seek(graph.neighbour, start, end, rows[row, side])
                if slot == end or graph.neighbour[slot] != rows[row, side]:
                    return False
                rows[row, side] = slot - start
        _plant(forests, graph.half[start:end], rows, spare)
    return True
