"""Compute an index afresh, and store what differs."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)
    flags.add_engine(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork import _spark
    from trusswork._base.progress import bars
    from trusswork._store.admin import building, listing

    with flags.connect(arguments) as database, bars() as progress:
        connection, login = database._connection, database._login
        if on_spark := _spark.builder(arguments.engine, arguments.master, connection, login, progress):
            on_spark.rebuild(arguments.graph)
        else:
            building.rebuild(connection, arguments.graph, progress)
        row = listing.describe_named(connection, arguments.graph)
    output.report(
        arguments, row, f"Rebuilt {row['name']!r}: {row['nodes']:,} nodes and {row['edges']:,} edges."
    )
