"""Start the local Neo4j and the worker, whichever is down."""

import argparse

from trusswork._cli import output
from trusswork._cli.commands import status


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--apoc", action="store_true", help="install APOC Core too, which restarts a running Neo4j once"
    )


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.home import Home
    from trusswork._local import apoc
    from trusswork._local.instance import Instance

    instance = Instance(Home())
    if arguments.apoc and apoc.install(instance.home, output.say) and instance.neo4j.pid:
        output.say("Stopping Neo4j, so that it loads APOC.")
        instance.down()
    instance.up(output.say)
    status.run(arguments)
