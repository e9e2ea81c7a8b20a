"""Partition the graph, and its large communities in turn."""

from functools import partial

from trusswork._cli import whole_graph
from trusswork._partitions.description import HIERARCHY

add_arguments = partial(whole_graph.add_arguments, kind=HIERARCHY)
run = partial(whole_graph.run, kind=HIERARCHY)
