"""Compute an index afresh and compare the stored one. Exits with 1 if they differ."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)
    flags.add_wait(parser)


def run(arguments: argparse.Namespace) -> int:
    with flags.connect(arguments) as database:
        found = database.graph(arguments.graph).verify(time_limit=arguments.time_limit)
    verdict = "differs from its graph. Repair it with: trusswork rebuild" if found else "equals a rebuild"
    text = "\n".join([*found, f"The index {arguments.graph!r} {verdict}."])
    output.report(arguments, {"name": arguments.graph, "ok": not found, "differences": found}, text)
    return 1 if found else 0
