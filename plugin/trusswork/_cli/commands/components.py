"""Find the connected components."""

from functools import partial

from trusswork._cli import whole_graph
from trusswork._partitions.description import COMPONENTS

add_arguments = partial(whole_graph.add_arguments, kind=COMPONENTS)
run = partial(whole_graph.run, kind=COMPONENTS)
