"""Suggest indexes for the graph that is in Neo4j."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> None:
    with flags.connect(arguments) as database:
        rows = database.suggest()
    lines = [
        f"About {row['nodes']:,} nodes and {row['edges']:,} edges, {row['triangle_share']:.0%} in triangles:"
        f"\n  {row['statement']};"
        for row in rows
    ]
    output.report(
        arguments, rows, "\n".join(lines) or "A sample of this database shows no ties that are not indexed."
    )
