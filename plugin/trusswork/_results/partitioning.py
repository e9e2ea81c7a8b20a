"""Components, a partition or a hierarchy as a `Result`."""

import itertools
import time
from collections.abc import Iterator

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._partitions import kinds
from trusswork._partitions.ids import NO_ID, Paths
from trusswork._partitions.lasting import Communities
from trusswork._partitions.networks import scale_of
from trusswork._results.result import Partitioned, Result
from trusswork._results.shown import MOST_BUBBLES, Ties
from trusswork._searches.answer import Answer, Found
from trusswork._searches.request import Request


def partition_result(
    request: Request, index: Index, deadline: Deadline, seeds: Paths | None = None, next_id: int = 0
) -> Result:
    """Carry out a request of `KINDS`, inside a deadline that has been entered.

    Communities come by level, then largest first, then by id.
    """
    began, nodes = time.perf_counter(), index.keys.sort(index.nodes())
    paths, modularity, _ = kinds.fresh(request, index, seeds, next_id, deadline)
    edges, weights = index.edges(), None
    if index.weighted:  # light edges first, so that the order of loading does not change how a sum is rounded
        edges = edges[index.weights[edges].argsort()]
        weights = index.weights[edges] * scale_of(index)

    ids, sizes, levels, parents = Communities.of(paths)
    order = np.lexsort((-sizes, levels))
    found: list[Found] = []
    for level, own in enumerate(paths.T):
        place = np.full(len(own), NO_ID)  # by node: where its community stands in this level
        place[own != NO_ID] = order.argsort()[ids.searchsorted(own[own != NO_ID])] - len(found)
        found += _found(index, nodes, edges, weights, place, int((levels == level).sum()))
        deadline.check()

    reason = None
    if not found:
        reason = "The graph has no nodes."
        if len(nodes):
            reason = f"Every community has fewer than {request.options['min_size']} members."
    above = [None if parent == NO_ID else parent for parent in parents[order].tolist()]
    about = Partitioned(ids[order].tolist(), modularity, levels[order].tolist(), above)
    about = about._replace(ties=_ties(index, edges, weights, paths[:, 0], ids[order[:MOST_BUBBLES]]))
    millis = 1000 * (time.perf_counter() - began)
    return Result(
        Answer(found, reason), index.keys, nodes[:0], request, millis, 0, index.neo4j_ids, about
    )._weighed(index)


def _found(
    index: Index, nodes: Ints, edges: Ints, weights: Floats | None, place: Longs, count: int
) -> Iterator[Found]:
    """The communities of one level. In each, members come by their weight inside, and then by key."""
    ends = adjacency.edge_ends(index.graph, edges)
    inside = np.flatnonzero((place[ends[:, 0]] == place[ends[:, 1]]) & (place[ends[:, 0]] != NO_ID))
    inside = inside[place[ends[inside, 0]].argsort(kind="stable")]
    ends, trussness = ends[inside], index.graph.trussness[edges[inside]]
    weight = np.bincount(ends.ravel(), None if weights is None else weights[inside].repeat(2), len(place))
    nodes = nodes[place[nodes] != NO_ID]
    nodes = nodes[np.lexsort((-weight[nodes], place[nodes]))]

    least = np.full(count, np.iinfo(np.int32).max, np.int32)
    np.minimum.at(least, place[ends[:, 0]], trussness)
    for members, own, k in zip(
        _runs(place[nodes], count), _runs(place[ends[:, 0]], count), least.tolist(), strict=True
    ):
        yield Found(nodes[members], ends[own], trussness[own], k if own.stop > own.start else 2)


def _ties(index: Index, edges: Ints, weights: Floats | None, ids: Longs, drawn: Longs) -> Ties:
    """The summed edge weights between the communities that a picture may show. `ids` has each node's community."""
    if len(drawn) < 2:
        return ()
    drawn = np.sort(drawn)
    count, place = len(drawn), drawn.searchsorted(ids).clip(max=len(drawn) - 1)
    place = np.where(drawn[place] == ids, place, count).astype(np.int16)
    ends = place[adjacency.edge_ends(index.graph, edges)]
    sums = np.bincount(ends[:, 0] * (count + 1) + ends[:, 1], weights, (count + 1) ** 2).reshape(
        count + 1, -1
    )
    sums = np.triu(sums + sums.T, 1)[:count, :count]
    pairs = np.argwhere(sums)[np.argsort(-sums[sums > 0], kind="stable")]
    return [(int(drawn[u]), int(drawn[v]), float(sums[u, v])) for u, v in pairs]


def _runs(places: Longs, count: int) -> Iterator[slice]:
    """Where each place occurs in this sorted array."""
    return itertools.starmap(slice, itertools.pairwise(places.searchsorted(np.arange(count + 1)).tolist()))
