"""List the communities of a live partition that have changed."""

import argparse
import json

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)
    parser.add_argument(
        "property", type=flags.text, metavar="PROPERTY", help="where the partition is written"
    )
    since = "the highest version that was listed last time (default: 0, for every community)"
    parser.add_argument("--since", type=int, default=0, metavar="VERSION", help=since)


def run(arguments: argparse.Namespace) -> None:
    flags.import_driver_quickly()
    with flags.connect(arguments) as database:
        changes = database.graph(arguments.graph).partition_changes(arguments.property, arguments.since)
    if arguments.json:
        print(json.dumps([change._asdict() for change in changes]))
    elif changes:
        rows = [(str(community), size, str(version)) for community, size, version in changes]
        output.table(("community", "size", "version"), rows, figures=(0, 2))
    else:
        print(f"No community has changed since version {arguments.since}.")
