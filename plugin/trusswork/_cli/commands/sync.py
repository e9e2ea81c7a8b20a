"""Wait until a stored index is current. With no bridge, find the changes first."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)
    flags.add_wait(parser)


def run(arguments: argparse.Namespace) -> None:
    with flags.connect(arguments) as database:
        database.graph(arguments.graph).sync(time_limit=arguments.time_limit)
    output.report(arguments, {"name": arguments.graph}, f"{arguments.graph!r} is current.")
