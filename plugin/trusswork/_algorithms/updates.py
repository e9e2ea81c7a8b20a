"""A batch of edge changes, carried through trussness, core numbers and forests: section 4 of the TCP paper.

The arrays must have room for the new edges, both ends of each must be nodes, and the values, the forests and the
`Peeling` must be right for the graph before the batch.

The paper's rules are for one edge, so edges are taken one at a time, and all is right again after each. Trussness
goes first, because the weights of the forests come from it. One update can cost as much as a decomposition, so
the work is counted, and past a budget the caller is told to recompute.
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms import core_updates, forest_updates, order, truss_updates
from trusswork._algorithms.adjacency import NONE, Adjacency, find_half, link, triangles, unlink
from trusswork._algorithms.compiled import inlined, step, wide
from trusswork._algorithms.forests import Forests, uproot
from trusswork._algorithms.order import Order
from trusswork._algorithms.workspace import EFFORT, FLAGGED, VISIT, Workspace, flag, within_budget
from trusswork._base.arrays import Flags, Ints


class Peeling(NamedTuple):
    """What updates keep besides the index: peeling orders that yield the current values, and the surpluses."""

    edges: Order
    nodes: Order
    edge_surplus: Flags
    node_surplus: Flags


_NO_ORDER = Order(np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0, np.int32))
NO_PEELING = Peeling(_NO_ORDER, _NO_ORDER, np.empty(0, np.uint8), np.empty(0, np.uint8))  # for a budget of 0


def peeling_of(graph: Adjacency, edges: Ints, nodes: Ints) -> Peeling:
    """From the edges and the nodes in the order of their peeling. Absent nodes wait at core number 0."""
    absent, room = np.flatnonzero(graph.core == NONE).astype(np.int32), len(graph.trussness)
    return Peeling(
        order.from_sequence(edges, graph.trussness, room),
        order.from_sequence(np.concatenate((absent, nodes)), graph.core, room),
        np.zeros(room, np.uint8),
        np.zeros(len(graph.core), np.uint8),
    )


@step
def apply(
    graph: Adjacency,
    forests: Forests,
    peeling: Peeling,
    removed: Ints,
    added: Ints,
    budget: int,
    work: Workspace,
) -> bool:
    """Remove edges and then add edges, skipping changes that are already made.

    ``work.flagged`` lists the nodes whose stored values may have changed.

    After `budget` visits, the remaining edges are only linked or unlinked. The function then returns False, and the
    caller must recompute.
    """
    work.counts[EFFORT], work.counts[FLAGGED] = -budget * VISIT, 0
    for i in range(len(removed)):
        u, v = wide(removed[i, 0]), wide(removed[i, 1])
        edge = find_half(graph, u, v) >> 1
        if edge == NONE:
            continue
        flag(work, u)
        flag(work, v)
        if within_budget(work):
            lost = triangles(graph, edge, work.own_left, work.own_right)
            fallen = truss_updates.remove(graph, peeling.edges, peeling.edge_surplus, edge, lost, work)
            _flag_changed(graph, fallen, work)
            forest_updates.after_removal(graph, forests, peeling.edges, edge, lost, fallen, work)
            core_updates.lower_around(graph, peeling.nodes, peeling.node_surplus, u, v, work)
        else:
            unlink(graph, edge)
        uproot(forests, 2 * edge)
        uproot(forests, 2 * edge + 1)
    for i in range(len(added)):
        u, v = wide(added[i, 0]), wide(added[i, 1])
        if u == v or find_half(graph, u, v) != NONE:
            continue
        flag(work, u)
        flag(work, v)
        edge = link(graph, u, v)
        if within_budget(work):
            risen = truss_updates.raise_around(graph, peeling.edges, peeling.edge_surplus, edge, work)
            _flag_changed(graph, risen, work)
            forest_updates.after_insertion(graph, forests, peeling.edges, risen, work)
            core_updates.raise_around(graph, peeling.nodes, peeling.node_surplus, u, v, work)
    for i in range(work.counts[FLAGGED]):
        work.is_flagged[work.flagged[i]] = 0
    return within_budget(work)


@inlined
def _flag_changed(graph: Adjacency, changed: int, work: Workspace) -> None:
    for i in range(changed):
        flag(work, graph.ends[2 * work.changed[i]])
        flag(work, graph.ends[2 * work.changed[i] + 1])
