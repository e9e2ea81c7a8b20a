"""List a graph's outputs, and show whether each is current."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)


def run(arguments: argparse.Namespace) -> None:
    with flags.connect(arguments) as database:
        rows = database.graph(arguments.graph).outputs()
    if arguments.json or not rows:
        return output.report(
            arguments, [row._asdict() for row in rows], f"{arguments.graph!r} has no outputs."
        )
    return output.table(
        ("kind", "name", "current", "behind (s)", "problem"),
        (
            (row.kind, row.name, "yes" if row.current else "no", row.behind_seconds, row.problem)
            for row in rows
        ),
    )
