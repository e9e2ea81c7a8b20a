"""Put every node in exactly one community."""

import argparse
import contextlib
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from trusswork._base.errors import InvalidArgumentError
from trusswork._cli import flags, results, writing

if TYPE_CHECKING:
    from trusswork._api.graph import Graph
    from trusswork._results.result import Result
    from trusswork._results.written import Written

_OPTIONS = ("resolution", "max_size", "seed_property", "time_limit")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="the name of a stored graph; with --file, a graph file")
    add("--file", action="store_true", help="read GRAPH from a file and work in memory, with no database")
    add("--pull", action="store_true", help="work in this process, on the whole index pulled from Neo4j")
    add("--output", type=Path, metavar="FILE", help="also save the result, as .csv, .json or .graphml")
    add("--resolution", type=float, help="a higher one gives smaller communities (default: 1)")
    add("--max-size", type=int, metavar="MEMBERS", help="no community has more members")
    add("--seed-property", type=flags.text, metavar="NAME", help="a property with the ids to start from")
    add("--time-limit", type=float, metavar="SECONDS", help="when to give up (default: 300)")

    add = parser.add_argument_group("writing the result to Neo4j").add_argument
    add(
        "--property", type=flags.text, help="a property that gets each member's id, and is the starting point"
    )
    add("--live", action="store_true", help="keep it current as the graph changes")
    writing.add_overwrite(add)
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._results.exports import format_of

    if arguments.live and arguments.property is None:
        raise InvalidArgumentError("Say where to write: --live needs --property.")
    if arguments.output:
        format_of(arguments.output)
    with contextlib.ExitStack() as stack:
        graph = results.open_graph(arguments, stack)
        results.show(arguments, graph, *_partition(graph, arguments))


def _partition(graph: "Graph", arguments: argparse.Namespace) -> tuple["Result", "Written | None"]:
    from trusswork._partitions.description import partition_request

    request = partition_request({name: getattr(arguments, name) for name in _OPTIONS})
    if arguments.property is None:
        return graph._backend.partition(request), None
    write = partial(graph._backend.write_partition, request, arguments.property, arguments.live)
    return writing.confirmed(arguments, write, by_default=True)
