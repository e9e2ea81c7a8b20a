"""A partition as a `Result`."""

import time

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._base.arrays import Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._partitions.fresh import Settings, partition
from trusswork._results.result import Partitioned, Result
from trusswork._searches.answer import Answer, Found
from trusswork._searches.request import Request


def partition_result(
    request: Request, index: Index, deadline: Deadline, seeds: Longs | None = None, next_id: int = 0
) -> Result:
    """Carry out a request, inside a deadline that has been entered. Communities of one size come by id."""
    began, nodes = time.perf_counter(), index.nodes()
    made = partition(index, Settings.of(request), seeds, next_id, deadline)
    ids, community, sizes = np.unique(made.ids[nodes], return_inverse=True, return_counts=True)
    edges = index.edges()
    ends = adjacency.edge_ends(index.graph, edges)
    inside = made.ids[ends[:, 0]] == made.ids[ends[:, 1]]
    ends, trussness = ends[inside], index.graph.trussness[edges[inside]]

    members = [nodes[places] for places in _grouped(community, len(ids))]
    found = [
        Found(own, ends[places], trussness[places], int(trussness[places].min()) if len(places) else 2)
        for own, places in zip(
            members, _grouped(ids.searchsorted(made.ids[ends[:, 0]]), len(ids)), strict=True
        )
    ]
    order = np.argsort(-sizes, kind="stable")
    answer = Answer([found[at] for at in order.tolist()], None if found else "The graph has no nodes.")
    millis, about = 1000 * (time.perf_counter() - began), Partitioned(ids[order].tolist(), made.modularity)
    return Result(answer, index.keys, nodes[:0], request, millis, 0, index.neo4j_ids, about)


def _grouped(groups: Ints | Longs, count: int) -> list[Longs]:
    """For each group, its places in `groups`."""
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups, minlength=count)))[:-1]
