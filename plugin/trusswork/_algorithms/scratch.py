"""Working arrays as large as the graph, kept between calls so that no call pays for the graph's size.

One thread may use a `Scratch` at a time, and it must fit the graph, which grows: see `fits`.
"""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import Adjacency
from trusswork._base.arrays import Flags, Ints


class Scratch(NamedTuple):
    """The marks are all zero between calls: a kernel clears those that it set. The lists hold anything."""

    node_mark: Ints
    edge_mark: Flags
    node_list: Ints
    edge_list: Ints


def scratch_for(graph: Adjacency) -> Scratch:
    """Untouched pages cost no memory, so a small search takes little of this."""
    nodes, edges = len(graph.degree), len(graph.trussness)
    return Scratch(
        np.zeros(nodes, np.int32),
        np.zeros(edges, np.uint8),
        np.empty(nodes, np.int32),
        np.empty(edges, np.int32),
    )


def fits(scratch: Scratch, graph: Adjacency) -> bool:
    return len(scratch.node_mark) >= len(graph.degree) and len(scratch.edge_mark) >= len(graph.trussness)
