"""Searches on a neighbourhood that is pulled from a graph in memory, under ids in a random order.

The answer must be the one from memory. It is not if a search reads what it has not pulled, or lets ids
break a tie. tests/integration does the same with Neo4j as the source.
"""

import random

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._base.deadline import Deadline
from trusswork._index.partial import PartialNeighbourhood
from trusswork._index.records import Records
from trusswork._results.result import result_of
from trusswork._searches.request import Request


class Shuffled(PartialNeighbourhood):
    def __init__(self, whole, seed):
        super().__init__(whole.node_count, whole.edge_count, weighted=whole.weighted)
        self.whole = whole
        self.round_trips = 0
        if whole.node_count < 5000:
            self.index.keys.add(random.Random(seed).sample(self._keys_near(None), whole.node_count))

    def _fetch(self, nodes, detail):
        self.round_trips += 1
        theirs = np.array([self.whole.node(key) for key in self.index.keys.of(nodes)], np.int32)
        records = Records.of(self.whole, theirs[theirs >= 0])
        records.nodes, records.neighbours = self._ours(records.nodes), self._ours(records.neighbours)
        for column in (0, 1):
            records.forest_edges[:, column] = self._ours(records.forest_edges[:, column])
        yield records

    def _ours(self, nodes):
        return self.index.keys.add(self.whole.keys.of(nodes))

    def _keys_in_truss(self, k):
        nodes = self.whole.nodes()
        return self.whole.keys.of(nodes[adjacency.node_trussness(self.whole.graph, nodes) >= k])

    def _keys_near(self, key):
        return self.whole.keys.of(self.whole.nodes())


def pulled(graph, search, keys, seed=0, **options):
    request = Request.checked(search, keys, options)
    with graph._backend.whole_index() as whole, Deadline(request.time_limit) as deadline:
        return result_of(request, Shuffled(whole, seed), deadline)


def summary(result):
    """Everything that a user can see of a result, but for its cost."""
    found = [(c.nodes, c.edges, c.k, c.query_distance, c.score, c.method, c.membership) for c in result]
    return found, result.reason, result.suggestions
