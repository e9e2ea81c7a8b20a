"""Put every node in exactly one community."""

from functools import partial

from trusswork._cli import whole_graph
from trusswork._partitions.description import PARTITION

add_arguments = partial(whole_graph.add_arguments, kind=PARTITION)
run = partial(whole_graph.run, kind=PARTITION)
