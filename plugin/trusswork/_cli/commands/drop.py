"""Remove an index and all that it stored. The graph's nodes and relationships stay."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)
    parser.add_argument(
        "--fail-if-missing",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="whether it is an error if there is no such index",
    )


def run(arguments: argparse.Namespace) -> None:
    with flags.connect(arguments) as database:
        listed = arguments.graph in database.graphs()
        database.drop(arguments.graph, fail_if_missing=arguments.fail_if_missing)
    text = f"Dropped the index {arguments.graph!r}. Its nodes and relationships stay."
    missing = not (listed or arguments.fail_if_missing)
    output.report(
        arguments, {"name": arguments.graph}, f"There is no index {arguments.graph!r}." if missing else text
    )
