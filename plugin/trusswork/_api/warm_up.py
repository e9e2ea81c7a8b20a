"""Compile every kernel ahead of time, by using each once on a small graph."""

import itertools

import numpy as np

from trusswork._algorithms import adjacency, forests, summary
from trusswork._base.deadline import Deadline
from trusswork._index.differences import differences, rebuilt
from trusswork._index.index import Batch, Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.records import Records
from trusswork._partitions import warm_up as partitions
from trusswork._results.result import result_of
from trusswork._searches import SEARCHES
from trusswork._searches.request import Request


def warm_up() -> None:
    """A minute or two the first time; then about a second, to load what Numba has kept on disk."""
    groups = (range(5), range(4, 9), range(8, 12), (0, 12), (12, 13), (13, 11))
    edges = np.array([pair for group in groups for pair in itertools.combinations(group, 2)], np.int32)
    index = Index.build(range(14), edges, [("a",) if node < 7 else ("b",) for node in range(14)])
    index.apply(Batch(linked=[(0, 5)], unlinked=[(9, 10)]))
    differences(index, rebuilt(index))
    _restore(index)
    _summarise(index)
    partitions.warm_up()

    for search in SEARCHES.values():
        queries = {tuple(keys[: search.most_nodes]) for keys in ([0], [1, 6], [1, 10, 13])}
        for keys, options in itertools.product(sorted(queries), search.examples()):
            with Deadline(3600) as deadline:
                result = result_of(
                    Request.checked(search.name, keys, options), Neighbourhood(index), deadline
                )
            for community in result:
                _ = community.query_distance


def _restore(index: Index) -> None:
    """Restore an index from records, as a pull and a starting worker do."""
    records, copy = Records.of(index, index.nodes()), index.clone()
    adjacency.link_all(copy.graph, records.pairs(), records.trussness)
    forests.restore(copy.graph, copy.forests, records.nodes, records.forest_sizes, records.forest_edges)


def _summarise(index: Index) -> None:
    made = summary.summarise(index.forests, np.zeros(1, np.uint8))
    with index.scratch() as scratch:
        summary.communities(index.graph, made, adjacency.live_edges(index.graph), 3, scratch)
