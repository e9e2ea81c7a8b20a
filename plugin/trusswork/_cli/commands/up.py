"""Start the local Neo4j and the worker, whichever is down."""

import argparse

from trusswork._cli import output
from trusswork._cli.commands import status


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.home import Home
    from trusswork._local.instance import Instance

    Instance(Home()).up(output.say)
    status.run(arguments)
