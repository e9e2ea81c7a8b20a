"""Edge-enhanced k-truss community search: steps 4 to 6 of Algorithm 1 of the BETCS paper.

The input is the ball round the query node (step 1) as a graph of its own, with no free edge ids, and each node's
proximity to the query node (steps 2 and 3). Nodes must be numbered in key order, since ties go by number.

The nodes are graded into levels by proximity, and each is joined to the nodes of the level before its own. The
two ends of a real edge then have common neighbours in the levels beside theirs, so nodes that are near the query
but in few triangles stay in its k-truss communities. The paper does not say how to grade or which pairs to join;
docs/methods.md says how this rule was chosen.
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms import adjacency, truss
from trusswork._algorithms.adjacency import NONE, Adjacency, triangles
from trusswork._algorithms.compiled import kernel, stopped
from trusswork._base.arrays import Flags, Floats, Ints
from trusswork._base.deadline import Deadline

# Joining whole levels is quadratic in the ball. Past this many edges, a node is joined only to the nearest nodes
# of the level before: as many as the budget allows, and at least enough for the default k.
_EDGE_BUDGET = 100_000
_LEAST_JOINS = 8


def added_edges(proximity: Floats, query: int, levels: int) -> Ints:
    """Pairs that join each node to the level before its own. Some may be edges already.

    The query comes first, then the others by falling proximity and rising number. Level sizes differ by at most
    one, the larger first.
    """
    nearest_first = np.lexsort((-proximity, np.arange(len(proximity)) != query)).astype(np.int32)
    graded = np.array_split(nearest_first, min(levels, len(nearest_first)))
    joins = max(_LEAST_JOINS, _EDGE_BUDGET // max(1, len(proximity) - len(graded[0])))
    pairs = [np.empty((0, 2), np.int32)]
    for before, level in itertools.pairwise(graded):
        pairs.append(np.stack(np.meshgrid(before[:joins], level), axis=-1).reshape(-1, 2))
    return np.concatenate(pairs)


def enhanced(graph: Adjacency, added: Ints, deadline: Deadline) -> Adjacency:
    """The graph with the `added` edges after its own, and with the trussness that they give it."""
    new = added[adjacency.find_halves(graph, added) == NONE]
    both = adjacency.from_edges(len(graph.degree), np.concatenate((graph.ends.reshape(-1, 2), new)))
    truss.decompose(both, deadline.stop)
    deadline.check()
    return both


@kernel
def community_edges(graph: Adjacency, node: int, k: int, stop: Flags) -> NDArray[np.bool_]:
    """The edges of the node's k-truss communities: those triangle-connected to its edges in the k-truss."""
    left, right = np.empty(len(graph.degree), np.int32), np.empty(len(graph.degree), np.int32)
    linked, queue = np.zeros(len(graph.trussness), np.bool_), np.empty(len(graph.trussness), np.int32)
    done = found = 0
    for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
        if graph.trussness[graph.half[slot] >> 1] >= k:
            queue[found] = graph.half[slot] >> 1
            linked[queue[found]] = True
            found += 1
    while done < found and not stopped(stop):
        for i in range(triangles(graph, np.int64(queue[done]), left, right)):  # type: ignore[arg-type]
            a, b = left[i] >> 1, right[i] >> 1
            if min(graph.trussness[a], graph.trussness[b]) >= k:
                for partner in (a, b):
                    if not linked[partner]:
                        linked[partner] = True
                        queue[found] = partner
                        found += 1
        done += 1
    return linked
