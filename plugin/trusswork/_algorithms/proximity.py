"""Proximity to the query: random walk with restart, also called personalised PageRank.

Input: a small graph, numbered in key order, in which every node has an edge. Weights are not read.

Method: power iteration on p = restart * (the query's share) + (1 - restart) * (one step of the walk from p). Each
iteration multiplies the distance to the solution by at most 1 - restart, which bounds how many are needed.
"""

import numpy as np

from trusswork._algorithms.adjacency import Adjacency
from trusswork._algorithms.compiled import kernel, stopped
from trusswork._base.arrays import Flags, Floats, Ints
from trusswork._base.deadline import Deadline

# Proximities that agree to this many places are a tie, so that the order of additions decides nothing.
_PLACES = 12
_TOLERANCE = 1e-14


def proximity(graph: Adjacency, query: Ints, restart: float, deadline: Deadline) -> Floats:
    """The share of its time that a walk spends at each node, if each step may go back to a query node instead.

    Every node must have an edge.
    """
    share = _walk(graph, query, restart, deadline.stop)
    deadline.check()
    return share.round(_PLACES)


@kernel
def _walk(graph: Adjacency, query: Ints, restart: float, stop: Flags) -> Floats:
    size = len(graph.degree)
    home, share, sent = np.zeros(size), np.zeros(size), np.zeros(size)
    for node in query:
        home[node] = restart / len(query)
        share[node] = 1 / len(query)
    error = change = 2.0  # a bound, which each step shrinks; and what the last step did
    while min(error, change) > _TOLERANCE and not stopped(stop):
        for node in range(size):
            sent[node] = (1 - restart) * share[node] / graph.degree[node]
        error, change = error * (1 - restart), 0.0
        for node in range(size):
            arrived = home[node]
            for slot in range(graph.start[node], graph.start[node] + graph.degree[node]):
                arrived += sent[graph.neighbour[slot]]
            change += abs(arrived - share[node])
            share[node] = arrived
    return share
