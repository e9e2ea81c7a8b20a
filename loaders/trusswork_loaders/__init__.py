"""Files and Python objects as the nodes, edges and attributes of a simple undirected graph."""

from ._attributes import node_attributes
from ._communities import read_communities
from ._errors import LoadError
from ._graph import LoadedGraph
from ._paths import FORMATS
from ._read import end_columns, read

__all__ = [
    "FORMATS",
    "LoadError",
    "LoadedGraph",
    "end_columns",
    "node_attributes",
    "read",
    "read_communities",
]
