"""The giant k-truss community, kept from one change of the graph to the next.

The TCP forests must be current, and k at least 3. The community must have been correct at some earlier time.
`touched` must list every node at which an edge, a trussness or a forest has changed since then.

At a small k most edges of a graph are in one community, and a change seldom does more than move its boundary. Two
edges are *linked* if a forest joins them by a weight of k or more, and a community is a component under these links
(see `tcp_query`). A link lies at a node that both edges share. So every link that was added or removed is in the
forest of a touched node, and every edge that has joined the community is reached through such a link. If the
community has split, each piece holds an edge at a touched node. The piece then also holds the top of that edge's
k-level vertex set, which is called a *source*. The community is whole once all sources are shown to be connected,
which takes short walks in most graphs.
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import inlined, inner, kernel, stopped, wide
from trusswork._algorithms.forests import Forests
from trusswork._algorithms.scratch import Scratch
from trusswork._base.arrays import Flags, Ints

# Marks of an edge: reached by the walk at hand, or known to be connected to the first source.
_REACHED, _ATTACHED = 1, 2
# The first walk only marks edges for the later walks to meet, so it stops after this many edges.
_FIRST_WALK = 128


class Giant(NamedTuple):
    """Its arrays never change, so threads can share it."""

    members: Flags  # by edge
    # The nodes at which something has changed since `members` was right.
    touched: Ints = np.empty(0, np.int32)


def mended(
    graph: Adjacency, forests: Forests, giant: Giant, k: int, scratch: Scratch, stop: Flags
) -> tuple[Giant, Ints]:
    """The community as it is now, and its edges. If it has fallen apart, that is one of the pieces, or nothing.

    If `stop` is raised meanwhile, the result is meaningless.
    """
    members = giant.members
    if len(giant.touched) or len(members) < len(graph.trussness):
        members = np.zeros(len(graph.trussness), np.uint8)
        members[: len(giant.members)] = giant.members
        members &= graph.trussness >= k
    return Giant(members), _mend_and_list(graph, forests, members, giant.touched, k, scratch, stop)


@kernel
def _mend_and_list(
    graph: Adjacency, forests: Forests, members: Flags, touched: Ints, k: int, scratch: Scratch, stop: Flags
) -> Ints:
    volume = 0
    for node in touched:
        volume += graph.degree[node]
    tops, count = np.empty(volume, np.int32), 0
    for node in touched:
        for half in graph.half[graph.start[node] : graph.start[node] + graph.degree[node]]:
            edge, above = half >> 1, forests.parent[half] >> 1
            if forests.weight[half] < k:
                tops[count] = edge
                count += 1
            elif members[edge] != members[above]:
                _take_in(forests, members, wide(edge if members[edge] else above), k, scratch, stop)
    # An edge of high trussness is the least likely to be in a small piece, so it comes first.
    sources = 0
    for top in tops[:count]:
        if members[top]:
            tops[sources] = top
            if graph.trussness[top] > graph.trussness[tops[0]]:
                tops[0], tops[sources] = top, tops[0]
            sources += 1
    _drop_pieces(forests, members, tops[:sources], k, scratch, stop)
    edges, count = np.empty(len(members), np.int32), 0
    for edge in range(len(members)):
        edges[np.uint32(count)] = edge
        count += members[edge]
    return edges[:count]


@inner
def _take_in(forests: Forests, members: Flags, member: int, k: int, scratch: Scratch, stop: Flags) -> None:
    """Add every edge that a member reaches through edges that are not members."""
    stack, linked = scratch.edge_list, scratch.node_list
    stack[0], waiting = member, 1
    while waiting and not stopped(stop):
        waiting -= 1
        edge = wide(stack[waiting])
        for half in range(2 * edge, 2 * edge + 2):
            for other in linked[: _list_linked(forests, half, k, linked)]:
                if not members[other]:
                    members[other], stack[waiting] = 1, other
                    waiting += 1


@inner
def _drop_pieces(
    forests: Forests, members: Flags, sources: Ints, k: int, scratch: Scratch, stop: Flags
) -> None:
    """Drop from `members` the pieces that are not connected to the first source.

    A walk from each source goes on until it meets an edge that is attached to the first source. A walk that ends
    sooner has covered a whole piece. No edge is reached twice, so at worst this costs one walk of the community.

    Links to parents are taken before any to children, since paths meet on the way up.
    """
    mark, queue, linked = scratch.edge_mark, scratch.edge_list, scratch.node_list
    found = 0
    for turn, source in enumerate(sources):
        if mark[source]:
            continue
        began = climbed = done = found
        mark[source], queue[found] = _REACHED, source
        found += 1
        attached = False
        while done < found and not attached and not stopped(stop):
            upward = climbed < found
            edge = wide(queue[climbed if upward else done])
            climbed, done = climbed + upward, done + (not upward)
            for half in range(2 * edge, 2 * edge + 2):
                count = (
                    _list_parent(forests, half, k, linked)
                    if upward
                    else _list_linked(forests, half, k, linked)
                )
                for other in linked[:count]:
                    attached |= mark[other] == _ATTACHED
                    if not mark[other]:
                        mark[other], queue[found] = _REACHED, other
                        found += 1
            attached |= turn == 0 and found > _FIRST_WALK
        for reached in queue[began:found]:
            mark[reached], members[reached] = _ATTACHED, attached or turn == 0
    for reached in queue[:found]:
        mark[reached] = 0


@inlined
def _list_parent(forests: Forests, half: int, k: int, linked: Ints) -> int:
    linked[0] = forests.parent[half] >> 1
    return int(forests.weight[half] >= k)


@inlined
def _list_linked(forests: Forests, half: int, k: int, linked: Ints) -> int:
    """List the edges that are linked to a half-edge in its owner's forest, and count them."""
    count = _list_parent(forests, half, k, linked)
    child = forests.first_child[half]
    while child != NONE and forests.weight[child] >= k:
        linked[count] = child >> 1
        count += 1
        child = forests.next_sibling[child]
    return count
