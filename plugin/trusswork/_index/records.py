"""What is stored for a batch of nodes, as columns: the form in which an index travels to and from Neo4j."""

from dataclasses import dataclass, field

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._base.arrays import Floats, Ints
from trusswork._index.index import Attributes, Index
from trusswork._index.neo4j_ids import Neo4jIds


def _no_ints() -> Ints:
    return np.empty(0, np.int32)


@dataclass
class Records:
    """Nodes are ids of some `Keys` table. The edges and the forest of node i follow those of node i - 1."""

    nodes: Ints
    cores: Ints
    degrees: Ints
    attributes: list[Attributes]
    neighbours: Ints = field(default_factory=_no_ints)
    trussness: Ints = field(default_factory=_no_ints)
    forest_sizes: Ints = field(default_factory=_no_ints)
    forest_edges: Ints = field(default_factory=lambda: _no_ints().reshape(0, 3))  # child, parent, weight
    weights: Floats | None = None  # for each of `neighbours`, in a weighted index
    neo4j_ids: Neo4jIds = field(default_factory=Neo4jIds)  # by place in `nodes`

    @classmethod
    def of(cls, index: Index, nodes: Ints) -> "Records":
        graph = index.graph
        slots = adjacency.slots_of(graph, nodes)
        return cls(
            nodes,
            graph.core[nodes],
            graph.degree[nodes],
            [index.attributes.get(node, ()) for node in nodes.tolist()],
            graph.neighbour[slots],
            graph.trussness[graph.half[slots] >> 1],
            *index.forest_edges(nodes),
            index.weights[graph.half[slots] >> 1] if index.weighted else None,
            index.neo4j_ids.subset(nodes),
        )

    def attributes_by_node(self) -> dict[int, Attributes]:
        return {node: held for node, held in zip(self.nodes.tolist(), self.attributes, strict=True) if held}

    def ids(self) -> list[list[int]]:
        """Neo4j's numbers for each node."""
        return self.neo4j_ids.of(np.arange(len(self.nodes), dtype=np.int32))

    def forest_rows(self) -> Ints:
        """A row of owner, child, parent and weight for each of `forest_edges`."""
        return np.column_stack((np.repeat(self.nodes, self.forest_sizes), self.forest_edges))

    def pairs(self) -> Ints:
        """A row of owner and neighbour for each of `neighbours`."""
        return np.column_stack((np.repeat(self.nodes, self.degrees), self.neighbours))
