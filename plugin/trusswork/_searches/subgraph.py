"""An induced subgraph, copied out and numbered in key order.

Whatever is computed on a subgraph is the same wherever the graph came from, to the last bit of a float, as long
as it does not depend on edge ids.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms import adjacency, balls
from trusswork._algorithms.adjacency import Adjacency
from trusswork._algorithms.kd_truss import KDTruss
from trusswork._base.arrays import Ints
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.answer import Found


@dataclass(frozen=True)
class Subgraph:
    nodes: Ints  # by node of the subgraph: that node in the whole graph
    graph: Adjacency  # with the trussness that its edges have in the whole graph
    query: Ints

    @classmethod
    def induced(cls, neighbourhood: Neighbourhood, nodes: Ints, query: Ints, k: int = 2) -> "Subgraph":
        """These distinct nodes, the query among them, and the edges of trussness k or more between them."""
        neighbourhood.pull(nodes)
        index = neighbourhood.index
        nodes = index.keys.sort(nodes)
        with index.scratch() as scratch:
            ends, trussness = balls.induced_edges(index.graph, nodes, k, scratch)
            scratch.node_list[nodes] = np.arange(len(nodes))
            local_query = scratch.node_list[query]
        return cls(nodes, adjacency.from_edges(len(nodes), ends)._replace(trussness=trussness), local_query)

    @property
    def ends(self) -> Ints:
        """A row for each edge, the smaller node first."""
        return self.graph.ends.reshape(-1, 2)

    def found(
        self,
        members: NDArray[np.bool_],
        edges: NDArray[np.bool_],
        k: int,
        query_distance: int,
        score: float | None = None,
    ) -> Found:
        """The marked nodes and edges, as a community of the whole graph."""
        ends = self.nodes[self.ends[edges]]
        return Found(self.nodes[members], ends, self.graph.trussness[edges], k, query_distance, score)

    def found_truss(self, truss: KDTruss, score: float | None = None) -> Found:
        return self.found(truss.members, truss.edges, truss.k, truss.query_distance, score)
