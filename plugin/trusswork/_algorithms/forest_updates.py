"""TCP forests under changes of trussness: section 4.3 of the TCP paper.

Trussness and the peeling order must be updated already, and ``work.changed`` must list the edges whose trussness
changed. The forests must be right for the graph before the change. If the budget of effort runs out, the forests
are left unfinished, and `forests.grow` must compute them again.

A triangle is a *join* (see `forests`) in the neighbourhood graph of each of its three corners. When its weight
changes, each of those maximum spanning forests changes by at most one edge:

- A join that is new or heavier enters the forest if it links two trees, or in place of the lightest edge of the
  cycle that it closes, if that is lighter (section 4.3.1).
- A forest edge that is gone or lighter is cut, and the heaviest join across the cut takes its place (section
  4.3.2). Let w be the cut edge's new weight. A join heavier than w has its ends in the (w + 1)-level vertex sets
  (Definition 7) of the two sides, since the forest was a maximum one. So only the smaller of those sets is
  searched.

A forest edge that is still valid stays, and need not be stored again.
"""

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import inlined, inner, wide
from trusswork._algorithms.forests import Forests, weight_between
from trusswork._algorithms.order import Order, post
from trusswork._algorithms.truss_updates import later_triangles
from trusswork._algorithms.workspace import EFFORT, QUEUED, UNSEEN, Workspace, flag, within_budget
from trusswork._base.arrays import Ints


@inner
def after_insertion(graph: Adjacency, forests: Forests, order: Order, risen: int, work: Workspace) -> None:
    """``work.changed[:risen]`` are the new edge, and then the edges that rose."""
    # Forest edges get their new weights first, so that none gives way to a join that is no heavier.
    for edge in work.changed[1:risen]:
        weight = wide(graph.trussness[edge])
        for i in range(_list_triangles(graph, order, edge, order.label[edge], work)):
            for a, b in _joins(edge, i, work):
                if 0 < weight_between(forests, a, b) < weight and within_budget(work):
                    child, parent = (a, b) if forests.parent[a] == b else (b, a)
                    _cut(forests, child, work)
                    _hang(forests, child, parent, weight, work)
                    flag(work, graph.ends[b])
    for number, edge in enumerate(work.changed[:risen]):  # of the new edge, every triangle is new
        for i in range(_list_triangles(graph, order, edge, order.label[edge] if number else 0, work)):
            weight = _weight(graph, edge, work.own_left[i] >> 1, work.own_right[i] >> 1)
            for a, b in _joins(edge, i, work):
                if within_budget(work) and _top(forests, a, weight, work) != _top(forests, b, weight, work):
                    _swap_in(forests, a, b, weight, work)
                    flag(work, graph.ends[b])


@inner
def after_removal(
    graph: Adjacency, forests: Forests, order: Order, old: int, lost: int, fallen: int, work: Workspace
) -> None:
    """Update the forests after the edge `old` is removed.

    Its `lost` triangles are listed in ``work.own_left`` and ``own_right``. ``work.changed[:fallen]`` are the edges
    whose trussness fell.
    """
    _weaken(graph, forests, order, old, lost, work)
    for edge in work.changed[:fallen]:
        count = _list_triangles(graph, order, edge, order.label[edge], work)
        _weaken(graph, forests, order, wide(edge), count, work)


@inner
def _weaken(graph: Adjacency, forests: Forests, order: Order, edge: int, count: int, work: Workspace) -> None:
    # Replace the forest edges that are heavier than the `count` listed triangles of this edge now allow.
    weight = wide(graph.trussness[edge])  # 0 for an edge that is gone
    for i in range(count):
        for a, b in _joins(edge, i, work):
            if weight_between(forests, a, b) > weight and within_budget(work):
                _replace(graph, forests, order, a, b, weight, work)
                flag(work, graph.ends[b])


@inlined
def _list_triangles(graph: Adjacency, order: Order, edge: int, label: int, work: Workspace) -> int:
    """List the triangles of an edge whose other edges come after `label`, in ``work.own_left`` and ``own_right``.

    Trussness never falls along the order, so a triangle's weight is the trussness of its first edge. With the
    edge's own label, these are the triangles whose weight it sets, and no triangle is listed for two edges.
    """
    return later_triangles(graph, order, wide(edge), label, work.own_left, work.own_right, work)


@inlined
def _joins(edge: int, i: int, work: Workspace) -> tuple[tuple[int, int], ...]:
    """The two half-edges at each corner of a listed triangle."""
    left, right = wide(work.own_left[i]), wide(work.own_right[i])
    return (2 * edge, left), (2 * edge + 1, right), (left ^ 1, right ^ 1)


@inlined
def _weight(graph: Adjacency, a: int, b: int, c: int) -> int:
    return wide(min(graph.trussness[a], graph.trussness[b], graph.trussness[c]))


@inner
def _swap_in(forests: Forests, a: int, b: int, weight: int, work: Workspace) -> None:
    """Add a join to the forest. If it closes a cycle, the lightest other edge of the cycle is cut."""
    _make_root(forests, a, work)
    lightest = half = b
    while forests.parent[half] != NONE:
        work.counts[EFFORT] += 1
        if forests.weight[half] < forests.weight[lightest]:
            lightest = half
        half = wide(forests.parent[half])
    if half == a:
        _cut(forests, lightest, work)
    _hang(forests, a, b, weight, work)


@inner
def _replace(
    graph: Adjacency, forests: Forests, order: Order, a: int, b: int, weight: int, work: Workspace
) -> None:
    """Cut the forest edge (a, b), which now weighs `weight`, and put in the heaviest join across the cut."""
    was = weight_between(forests, a, b)
    if forests.parent[a] != b:
        a, b = b, a
    _cut(forests, a, work)
    side, limit = work.stack, 1  # try each side in turn with a doubling limit, to find the smaller
    size = _level_set(forests, a, weight + 1, side, limit, work)
    while size > limit:
        a, b, limit = b, a, 2 * limit
        size = _level_set(forests, a, weight + 1, side, limit, work)

    for i in range(size):
        work.state[side[i] >> 1] = QUEUED
    for i in range(size):
        half = wide(side[i])
        if min(graph.trussness[half >> 1], was) <= weight:
            continue
        label = order.label[post(order, weight + 1)]
        near, far = (work.right, work.left) if half & 1 else (work.left, work.right)
        for j in range(later_triangles(graph, order, half >> 1, label, work.left, work.right, work)):
            join = _weight(graph, half >> 1, near[j] >> 1, far[j] >> 1)
            if join > weight and work.state[near[j] >> 1] == UNSEEN:
                a, b, weight = half, wide(near[j]), join
    for i in range(size):
        work.state[side[i] >> 1] = UNSEEN
    if weight:
        _swap_in(forests, a, b, weight, work)


@inner
def _level_set(forests: Forests, half: int, k: int, members: Ints, limit: int, work: Workspace) -> int:
    """List the k-level vertex set of a half-edge, and count it. Give up past `limit` members."""
    members[0] = _top(forests, half, k, work)
    done, size = 0, 1
    while done < size <= limit:
        child = forests.first_child[members[done]]
        done += 1
        while child != NONE and forests.weight[child] >= k and size <= limit:
            members[size] = child
            size += 1
            child = forests.next_sibling[child]
    work.counts[EFFORT] += size
    return size


@inlined
def _top(forests: Forests, half: int, k: int, work: Workspace) -> int:
    """The member of a k-level vertex set that is nearest the root."""
    while forests.weight[half] >= k:
        work.counts[EFFORT] += 1
        half = wide(forests.parent[half])
    return half


@inner
def _make_root(forests: Forests, half: int, work: Workspace) -> None:
    """Make a half-edge the root of its tree, by reversing the edges on its path to the old root."""
    below, carried = NONE, 0
    while half != NONE:
        above, weight = wide(forests.parent[half]), wide(forests.weight[half])
        if above != NONE:
            _cut(forests, half, work)
        if below != NONE:
            _hang(forests, half, below, carried, work)
        below, half, carried = half, above, weight


@inner
def _cut(forests: Forests, child: int, work: Workspace) -> None:
    # Take a vertex out of its parent's list of children, which makes it a root.
    links, at = forests.first_child, forests.parent[child]
    while links[at] != child:
        work.counts[EFFORT] += 1
        links, at = forests.next_sibling, links[at]
    links[at] = forests.next_sibling[child]
    forests.parent[child], forests.weight[child], forests.next_sibling[child] = NONE, 0, NONE


@inner
def _hang(forests: Forests, root: int, parent: int, weight: int, work: Workspace) -> None:
    # Make a root the child of `parent`, at its place in the order of falling weight.
    links, at = forests.first_child, parent
    while links[at] != NONE and forests.weight[links[at]] > weight:
        work.counts[EFFORT] += 1
        links, at = forests.next_sibling, wide(links[at])
    forests.parent[root], forests.weight[root], forests.next_sibling[root] = parent, weight, links[at]
    links[at] = root
