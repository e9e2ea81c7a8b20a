"""k-truss communities from the TCP-index: Algorithm 4 of the TCP paper.

Trussness and forests must be current at every node that the search reaches, and k at least 3.

A community (Definition 4) is a class of edges of trussness k or more that are linked by triangles of such edges.
Two edges of a triangle share a node, and that node's forest links them by weights of k or more. So a search that
walks such forest edges, at both ends of each edge that it finds, reaches the whole community and nothing else
(Lemma 1). It never lists a triangle, and takes time linear in the answer (Theorem 3). The paper looks up the
reverse edge (y, x) to go on in y's forest; here that is the twin half-edge.
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import inlined, kernel, prefetch, step, stopped
from trusswork._algorithms.forests import Forests
from trusswork._algorithms.scratch import Scratch
from trusswork._base.arrays import Flags, Ints, Longs


@kernel
def communities(
    graph: Adjacency, forests: Forests, seeds: Ints, k: int, scratch: Scratch, stop: Flags
) -> tuple[Ints, Longs]:
    """The edges of the k-truss communities that hold any of the `seeds` edges, and where each one begins.

    k is at least 3. Community i is ``edges[bounds[i]:bounds[i + 1]]``. `edges` is part of `scratch`.
    """
    seen, queue = scratch.edge_mark, scratch.edge_list
    bounds = np.zeros(len(seeds) + 1, np.int64)
    count = done = found = 0
    for seed in seeds:
        if seen[seed] or graph.trussness[seed] < k:
            continue
        seen[seed] = 1
        queue[found] = seed
        found += 1
        while done < found and not stopped(stop):
            if done + 8 < found:
                _prefetch_edge(forests, queue[done + 8])
            for half in range(2 * queue[done], 2 * queue[done] + 2):
                if forests.weight[half] >= k and not seen[forests.parent[half] >> 1]:
                    queue[found] = forests.parent[half] >> 1
                    seen[queue[found]] = 1
                    found += 1
                child = forests.first_child[half]
                while child != NONE and forests.weight[child] >= k:
                    if not seen[child >> 1]:
                        queue[found] = child >> 1
                        seen[child >> 1] = 1
                        found += 1
                    child = forests.next_sibling[child]
            done += 1
        count += 1
        bounds[count] = found
    for edge in queue[:found]:
        seen[edge] = 0
    return queue[:found], bounds[: count + 1]


@inlined
def _prefetch_edge(forests: Forests, edge: int) -> None:
    prefetch(forests.parent, 2 * edge)
    prefetch(forests.weight, 2 * edge)
    prefetch(forests.first_child, 2 * edge)


class Communities(NamedTuple):
    """Community i has the edges from ``edge_bounds[i]`` to ``edge_bounds[i + 1]``, and its nodes likewise."""

    ends: Ints  # a row for each edge
    trussness: Ints
    edge_bounds: Longs
    nodes: Ints
    node_bounds: Longs


def spell_out(graph: Adjacency, edges: Ints, bounds: Longs, scratch: Scratch) -> Communities:
    """Communities as arrays of their own, which outlast any change to the graph."""
    nodes = np.empty(len(edges) + len(bounds), np.int32)  # a connected graph has at most m + 1 nodes
    ends, trussness = np.empty((len(edges), 2), np.int32), np.empty(len(edges), np.int32)
    node_bounds = np.zeros(len(bounds), np.int64)
    _spell_out(graph, edges, Communities(ends, trussness, bounds, nodes, node_bounds), scratch.node_mark)
    return Communities(ends, trussness, bounds.copy(), nodes[: node_bounds[-1]].copy(), node_bounds)


@step
def _spell_out(graph: Adjacency, edges: Ints, found: Communities, seen: Ints) -> None:
    for i in range(len(edges)):
        edge = np.uint32(edges[i])
        found.ends[i, 0], found.ends[i, 1] = graph.ends[2 * edge], graph.ends[2 * edge + 1]
        found.trussness[i] = graph.trussness[edge]
    count = 0
    for community in range(len(found.edge_bounds) - 1):
        ends = found.ends[found.edge_bounds[community] : found.edge_bounds[community + 1]]
        for i in range(len(ends)):
            for side in range(2):
                node = np.uint32(ends[i, side])
                found.nodes[count] = node
                count += 1 - seen[node]
                seen[node] = 1
        for member in found.nodes[found.node_bounds[community] : count]:
            seen[member] = 0
        found.node_bounds[community + 1] = count
