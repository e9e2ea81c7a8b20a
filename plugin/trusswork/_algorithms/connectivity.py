"""Connected components, from scratch and as the graph changes.

To maintain the components, each component has one root, of rank 0, and every other node has a neighbour of lower
rank in its component. Following such neighbours leads to the root, which proves that the component is connected.
This is the idea of Even and Shiloach (An on-line edge-deletion problem, JACM 1981), with any order in place of
distances.

Most deletions leave both ends a lower neighbour, and cost nothing more. Otherwise only the nodes that have lost
every descending path to the root are ranked again. Those that are cut off from the root form new components. A root
is chosen by a hash of its key, so the chance that a cut leaves it on the smaller side is that side's share of the
nodes. The expected work of a split therefore grows with the smaller side. A merge ranks the smaller side again.

`component` holds a number for each node, and `clock[0]` is above every rank. `mark` must be zero for each node, and
is left that way. `queue` has room for every node.
"""

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import inner, kernel, wide
from trusswork._algorithms.partition_updates import mixed
from trusswork._algorithms.union_find import find, union
from trusswork._base.arrays import Hashes, Indices, Ints, Longs

UNRANKED = 2**63 - 1
_LOOSE = -1


@kernel
def components(graph: Adjacency, nodes: Ints) -> Indices:
    """The component of each of these nodes, numbered in the order in which they first occur."""
    leader = np.empty(len(graph.degree), np.int32)
    for node in range(len(leader)):
        leader[node] = node
    for half in range(0, len(graph.ends), 2):
        if graph.ends[half] != NONE:
            union(leader, wide(graph.ends[half]), wide(graph.ends[half + 1]))
    number, found, count = np.zeros(len(leader), np.uint32), np.empty(len(nodes), np.uint32), 0
    for i in range(len(nodes)):
        first = find(leader, wide(nodes[i]))
        if not number[first]:
            count += 1
            number[first] = count
        found[i] = number[first] - 1
    return found


@kernel
def split(
    graph: Adjacency,
    component: Ints,
    rank: Longs,
    clock: Longs,
    hashes: Hashes,
    sources: Ints,
    mark: Ints,
    queue: Ints,
) -> tuple[Ints, Ints]:
    """Mend the ranks. Returns the nodes that are cut off from their root, and the number of each one's piece.

    The sources are distinct, and hold every node that lost an edge. A new node is a source too, and has the
    component NONE and the rank UNRANKED.
    """
    loose = queue[: _unrank_loose(graph, component, rank, sources, mark, queue)].copy()
    end = 0
    for node in loose:
        if _lower_neighbours(graph, component, rank, wide(node)):
            queue[end] = node
            end += 1
    _rank_from(graph, component, rank, clock, queue, end)

    nodes, pieces, count, piece = np.empty_like(loose), np.empty_like(loose), 0, 0
    for node in loose:
        if rank[node] == UNRANKED:
            queue[0] = root = node
            for member in queue[: _rank_from(graph, component, rank, clock, queue, wide(1))]:
                nodes[count], pieces[count], rank[member] = member, piece, UNRANKED
                count += 1
                if mixed(hashes[member]) < mixed(hashes[root]):
                    root = member
            queue[0] = root
            _rank_from(graph, component, rank, clock, queue, wide(1))
            rank[root] = 0
            piece += 1
    return nodes[:count], pieces[:count]


@inner
def _unrank_loose(
    graph: Adjacency, component: Ints, rank: Longs, sources: Ints, mark: Ints, queue: Ints
) -> int:
    """List in `queue` the nodes with no descending path to a root, unrank them, and return their number."""
    head = end = 0
    for node in sources:
        if rank[node] == UNRANKED or (
            rank[node] and not _lower_neighbours(graph, component, rank, wide(node))
        ):
            mark[node], queue[end] = _LOOSE, node
            end += 1
    while head < end:  # a positive mark counts a node's lower neighbours that are not known to be loose
        node = queue[head]
        head += 1
        for other in graph.neighbour[graph.start[node] : graph.start[node] + graph.degree[node]]:
            if component[other] == component[node] and rank[other] > rank[node] and mark[other] != _LOOSE:
                if not mark[other]:
                    mark[other] = _lower_neighbours(graph, component, rank, wide(other))
                mark[other] -= 1
                if not mark[other]:
                    mark[other], queue[end] = _LOOSE, other
                    end += 1
    for node in queue[:end]:
        mark[node], rank[node] = 0, UNRANKED
        for other in graph.neighbour[graph.start[node] : graph.start[node] + graph.degree[node]]:
            mark[other] = 0
    return end


@inner
def _lower_neighbours(graph: Adjacency, component: Ints, rank: Longs, node: int) -> int:
    count = 0
    for other in graph.neighbour[graph.start[node] : graph.start[node] + graph.degree[node]]:
        count += rank[other] < rank[node] and component[other] == component[node]
    return count


@inner
def _rank_from(graph: Adjacency, component: Ints, rank: Longs, clock: Longs, queue: Ints, end: int) -> int:
    """Rank `queue[:end]`, and then, breadth first, the unranked nodes that they reach. Returns the new end."""
    for head in range(end):
        rank[queue[head]] = clock[0] + head
    head = 0
    while head < end:
        node = queue[head]
        head += 1
        for other in graph.neighbour[graph.start[node] : graph.start[node] + graph.degree[node]]:
            if rank[other] == UNRANKED and component[other] == component[node]:
                rank[other], queue[end] = clock[0] + end, other
                end += 1
    clock[0] += end
    return end


@kernel
def merge(
    graph: Adjacency,
    component: Ints,
    size: Ints,
    rank: Longs,
    clock: Longs,
    sources: Ints,
    mark: Ints,
    queue: Ints,
) -> tuple[Ints, Ints]:
    """Merge the components that a source's edges connect. Returns the moved nodes and their former components.

    `size` is by component. The components must be connected, so call `split` first.
    """
    moved, former, count = np.empty(16, np.int32), np.empty(16, np.int32), 0
    for node in sources:
        for other in graph.neighbour[graph.start[node] : graph.start[node] + graph.degree[node]]:
            if component[other] == component[node]:
                continue
            first, keeper = (node, other) if size[component[node]] < size[component[other]] else (other, node)
            old, new = component[first], component[keeper]
            if count + size[old] > len(moved):
                moved, former = _longer(moved, count + size[old]), _longer(former, count + size[old])
            component[first], queue[0], end = new, first, 1
            for head in range(size[old]):
                member = queue[head]
                rank[member] = clock[0] + head
                if not mark[member]:
                    mark[member], moved[count], former[count] = 1, member, old
                    count += 1
                for near in graph.neighbour[graph.start[member] : graph.start[member] + graph.degree[member]]:
                    if component[near] == old:
                        component[near], queue[end] = new, near
                        end += 1
            clock[0] += end
            size[new], size[old] = size[new] + end, 0
    for node in moved[:count]:
        mark[node] = 0
    return moved[:count], former[:count]


@kernel
def _longer(array: Ints, least: int) -> Ints:
    longer = np.empty(2 * least, np.int32)
    for i in range(len(array)):
        longer[i] = array[i]
    return longer
