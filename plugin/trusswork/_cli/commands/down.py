"""Stop the local Neo4j and the worker. Their data stays."""

import argparse

from trusswork._cli import output


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.home import Home
    from trusswork._local.instance import Instance

    home = Home()
    stopped = Instance(home).down()
    text = f"Stopped. The data stays in {home.path}." if stopped else "Nothing was running."
    output.report(arguments, {"stopped": stopped}, text)
