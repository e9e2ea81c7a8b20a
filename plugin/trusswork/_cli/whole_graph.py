"""What `components`, `partition`, `hierarchy` and `measures` share. Their flags follow from their descriptions."""

import argparse
import contextlib
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from trusswork._base.errors import InvalidArgumentError
from trusswork._cli import flags, results, writing
from trusswork._partitions.description import PARTITION, whole_graph_request
from trusswork._searches.description import Search

if TYPE_CHECKING:
    from trusswork._searches.request import Request

_PLACEHOLDERS = {int: "MEMBERS", float: "NUMBER", str: "NAME"}
_WRITE_OPTIONS = ("track_content", "community_label", "community_relationship")


def add_options(parser: argparse.ArgumentParser, kind: Search) -> None:
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="the name of a stored graph; with --file, a graph file")
    add("--file", action="store_true", help="read GRAPH from a file and work in memory, with no database")
    add("--pull", action="store_true", help="work in this process, on the whole index pulled from Neo4j")
    for option in kind.options:
        default = "" if option.default is None else f" (default: {option.default:g})"
        add(
            "--" + option.name.replace("_", "-"),
            type=flags.text if option.kind is str else option.kind,
            metavar="SECONDS" if option is kind.time_limit else _PLACEHOLDERS[option.kind],
            help=option.help[0].lower() + option.help[1:].removesuffix(".") + default,
        )
    flags.add_connection(parser)


def request_of(arguments: argparse.Namespace, kind: Search) -> "Request":
    return whole_graph_request(kind.name, {each.name: getattr(arguments, each.name) for each in kind.options})


def need_property(arguments: argparse.Namespace, *names: str) -> None:
    """Refuse these options of a write if there is nowhere to write."""
    for name in names:
        if getattr(arguments, name) and arguments.property is None:
            raise InvalidArgumentError(f"Say where to write: --{name.replace('_', '-')} needs --property.")


def add_arguments(parser: argparse.ArgumentParser, kind: Search) -> None:
    """For a kind that gives communities."""
    add_options(parser, kind)
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="also save the result, as .csv, .json or .graphml"
    )
    add = parser.add_argument_group("writing the result to Neo4j").add_argument
    add(
        "--property", type=flags.text, help="a property that gets each member's id, and is the starting point"
    )
    add("--live", action="store_true", help="keep it current as the graph changes")
    add("--track-content", action="store_true", help="count new relationships and attributes as changes too")
    add("--community-label", type=flags.text, metavar="LABEL", help="keep a node for each community")
    add(
        "--community-relationship",
        type=flags.text,
        metavar="TYPE",
        help="what links a member to that node (default: IN_COMMUNITY)",
    )
    writing.add_overwrite(add)


def run(arguments: argparse.Namespace, kind: Search) -> None:
    from trusswork._results.exports import format_of

    options = {name: getattr(arguments, name) for name in _WRITE_OPTIONS}
    need_property(arguments, "live", *options)
    if arguments.output:
        format_of(arguments.output)
    request = request_of(arguments, kind)
    with contextlib.ExitStack() as stack:
        graph = results.open_graph(arguments, stack)
        if arguments.property is None:
            results.show(arguments, graph, graph._backend.partition(request), None)
        else:
            write = partial(
                graph._backend.write_partition, request, arguments.property, arguments.live, options=options
            )
            results.show(arguments, graph, *writing.confirmed(arguments, write, by_default=kind is PARTITION))
