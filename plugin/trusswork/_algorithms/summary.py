"""All k-truss communities at once, for graphs that are asked for large ones again and again.

The TCP forests must be current, and a query's k at least 3. The summary is not updated: a change discards it,
and only a `giant_community` is kept.

A forest edge of weight w puts two edges of the graph into one community at every k up to w, and the forests hold
all such links that are needed (Lemma 1 of the TCP paper). So communities nest as k falls, and Kruskal's algorithm
over all forest edges meets each as one set. If every union puts two lists end to end, the edges come out in one
row where each community, at every k, is one stretch. Neighbours in the row have a *bond*, the weight of the union
that put them together, and a stretch ends where the bond is below k.

Reading a stretch is several times faster than walking forests. The idea of a summary over triangle-connected
classes is that of EquiTruss (Akbas and Zhao, PVLDB 2017).
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency, edge_ends, live_edges
from trusswork._algorithms.compiled import kernel, step, stopped
from trusswork._algorithms.forests import Forests
from trusswork._algorithms.scratch import Scratch
from trusswork._algorithms.union_find import find
from trusswork._base.arrays import Flags, Ints, Levels, Longs


class Summary(NamedTuple):
    place: Ints  # by edge: where it is in the row
    edge: Ints  # by place
    bond: Levels  # by place: the largest k at which this edge and the next share a community, or 0


def summarise(forests: Forests, stop: Flags) -> Summary:
    """If `stop` is raised meanwhile, the summary means nothing."""
    edges = len(forests.parent) // 2
    halves = np.argsort(~forests.weight, kind="stable")[: np.count_nonzero(forests.weight)].astype(np.int32)
    summary = Summary(np.empty(edges, np.int32), np.empty(edges, np.int32), np.zeros(edges, np.uint16))
    _lay_out(forests, halves, np.empty((3, edges), np.int32), np.zeros_like(summary.bond), summary, stop)
    return summary


def nodes_in_a_row(graph: Adjacency, forests: Forests) -> Ints:
    """All nodes, in an order that puts most neighbours close together.

    A node is ordered by its edge of largest trussness, and that edge by its place in the summary's row.
    """
    place = summarise(forests, np.zeros(1, np.uint8)).place
    edges, nodes = live_edges(graph), np.flatnonzero(graph.core != NONE).astype(np.int32)
    best = np.zeros(len(graph.core), np.int64)
    for ends in edge_ends(graph, edges).T:
        np.maximum.at(best, ends, graph.trussness[edges].astype(np.int64) << 32 | place[edges])
    return nodes[np.argsort(best[nodes] & 0xFFFFFFFF, kind="stable")]


@step
def _lay_out(forests: Forests, halves: Ints, rows: Ints, bond: Levels, summary: Summary, stop: Flags) -> None:
    """Kruskal's algorithm over all forest edges, heaviest first. Each union puts two rows end to end."""
    leader, last, following = rows[0], rows[1], rows[2]
    for edge in range(len(leader)):
        leader[edge], last[edge], following[edge] = edge, edge, NONE
    for half in halves:
        if stopped(stop):
            return
        a, b = find(leader, half >> 1), find(leader, forests.parent[half] >> 1)
        if a != b:
            a, b = min(a, b), max(a, b)
            following[last[a]], bond[last[a]] = b, forests.weight[half]
            leader[b], last[a] = a, last[b]
    place = 0
    for first in range(len(leader)):
        edge = first if leader[first] == first else NONE
        while edge != NONE:
            summary.place[edge], summary.edge[place], summary.bond[place] = place, edge, bond[edge]
            edge, place = following[edge], place + 1


@kernel
def communities(
    graph: Adjacency, summary: Summary, seeds: Ints, k: int, scratch: Scratch
) -> tuple[Ints, Longs]:
    """The same as `tcp_query.communities`."""
    seen, edges = scratch.edge_mark, scratch.edge_list  # marks go by place
    stretches = np.empty((len(seeds), 2), np.int32)
    bounds = np.zeros(len(seeds) + 1, np.int64)
    count = 0
    for seed in seeds:
        low = high = summary.place[seed]
        if seen[low] or graph.trussness[seed] < k:
            continue
        while low and summary.bond[low - 1] >= k:
            low -= 1
        while summary.bond[high] >= k:
            high += 1
        found = edges[bounds[count] :]
        for i, edge in enumerate(summary.edge[low : high + 1]):
            found[i] = edge
        seen[low : high + 1] = 1
        stretches[count, 0], stretches[count, 1] = low, high + 1
        bounds[count + 1] = bounds[count] + high + 1 - low
        count += 1
    for i in range(count):
        seen[stretches[i, 0] : stretches[i, 1]] = 0
    return edges[: bounds[count]], bounds[: count + 1]
