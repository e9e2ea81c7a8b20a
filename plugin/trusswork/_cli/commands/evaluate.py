"""Measure searches against ground-truth communities."""

import argparse
import contextlib
import json
import os
import re
from typing import TYPE_CHECKING, Any

from trusswork._base.errors import InvalidArgumentError, UnavailableError, UnknownGraphError, did_you_mean
from trusswork._cli import flags, output

if TYPE_CHECKING:
    from trusswork._api.graph import Graph
    from trusswork._base.keys import Key
    from trusswork._evaluation import Evaluation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="a graph file, or else the name of a stored graph")
    truth = parser.add_mutually_exclusive_group(required=True).add_argument
    truth("--truth", metavar="FILE", help="the true communities: one a line, 'node group' pairs, or circles")
    truth("--truth-property", metavar="NAME", help="the node property of a graph file that is the truth")
    add(
        "--truth-format",
        choices=("lines", "pairs", "circles"),
        help="the truth file's format (default: detect)",
    )
    add("--nodes", metavar="FILE", help="a table of the nodes of a graph file")
    add("--attributes", nargs="+", metavar="NAME", help="the properties of a graph file that are attributes")
    add(
        "--methods",
        nargs="+",
        action="extend",
        metavar="METHOD",
        help="searches, such as search or closest_truss:method=local,k=4 (default: all that suit the queries)",
    )
    queries = parser.add_mutually_exclusive_group().add_argument
    queries("--queries", type=int, default=100, metavar="N", help="how many to draw (default: 100)")
    queries("--query", nargs="+", action="append", metavar="KEY", help="a query of your own; may be repeated")
    add(
        "--query-size", type=_size, default=1, metavar="N", help="nodes in a query, as 3 or 1-16 (default: 1)"
    )
    add(
        "--query-attributes",
        choices=("representative", "synthetic"),
        help="ask for the attributes that best mark the true community: the graph's own, or made-up ones",
    )
    add(
        "--match",
        choices=("largest", "assignment"),
        default="largest",
        help="score the largest community found, or pair all of them with true ones (default: largest)",
    )
    add("--min-size", type=int, default=4, metavar="N", help="skip smaller true communities (default: 4)")
    add("--seed", type=int, default=0, help="fixes the queries (default: 0)")
    add("--time-limit", type=float, default=30.0, metavar="SECONDS", help="for each search (default: 30)")
    add("--plot", metavar="FILE", help="also save a plot, as .png, .svg or .pdf")
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> int:
    from rich.console import Console

    from trusswork._evaluation import evaluate
    from trusswork._evaluation.plot import check_plot

    if arguments.plot:
        check_plot(arguments.plot)
    with contextlib.ExitStack() as stack:
        if (errors := Console(stderr=True)).is_terminal:
            stack.enter_context(errors.status("Evaluating", spinner="line"))
        graph, keys, truth = _inputs(arguments, stack)
        own = arguments.query and [
            [_key(flags.text(word), keys) for word in query] for query in arguments.query
        ]
        names = ("methods", "query_size", "query_attributes", "match", "min_size", "seed", "time_limit")
        options = {name: getattr(arguments, name) for name in names}
        evaluation = evaluate(graph, truth, queries=own or arguments.queries, **options)
    if arguments.json:
        print(json.dumps(evaluation.to_dict()))
    else:
        _print_table(evaluation)
    if arguments.plot:
        evaluation.plot(arguments.plot)
    return 0


def _inputs(arguments: argparse.Namespace, stack: contextlib.ExitStack) -> tuple["Graph", set["Key"], Any]:
    """The graph, its keys, and the truth. A connection stays open until `stack` is closed."""
    from trusswork._api.graph import Graph
    from trusswork._api.memory import MemoryBackend
    from trusswork._base.sources import read_source
    from trusswork._evaluation.truth import read_truth
    from trusswork._index.index import Index

    graph: Graph
    # These options are for files, so with them a missing file is reported as one.
    for_files = arguments.nodes or arguments.attributes or arguments.truth is None
    if for_files or os.path.exists(arguments.graph):  # noqa: PTH110 (Path.exists raises on a very long name)
        loaded = read_source(arguments.graph, nodes=arguments.nodes, attributes=arguments.attributes)
        graph, keys = (
            Graph(MemoryBackend(Index.build(loaded.keys, loaded.edges, loaded.attributes))),
            loaded.keys,
        )
        if (name := arguments.truth_property) is not None:
            if name not in loaded.properties:
                hint = did_you_mean(name, loaded.properties)
                raise InvalidArgumentError(f"The nodes have no property {name!r:.80}.{hint}")
            return graph, set(keys), dict(zip(keys, loaded.properties[name], strict=True))
    else:
        try:
            graph = stack.enter_context(flags.connect(arguments)).graph(arguments.graph)
        except (UnavailableError, UnknownGraphError) as error:
            raise type(error)(
                f"There is no file {arguments.graph!r:.200}. As a stored graph: {error}"
            ) from error
        keys = list(graph.core_numbers())
    return graph, set(keys), read_truth(arguments.truth, keys, arguments.truth_format)


def _size(text: str) -> tuple[int, int]:
    if not (numbers := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor a range such as 1-16")
    return int(numbers[1]), int(numbers[2] or numbers[1])


def _key(text: str, keys: set["Key"]) -> "Key":
    return int(text) if text not in keys and re.fullmatch(r"-?\d{1,19}", text) else text


def _print_table(evaluation: "Evaluation") -> None:
    headings, *rows = evaluation._cells()
    output.table(headings, rows, evaluation._caption(), figures=range(1, len(headings)))
