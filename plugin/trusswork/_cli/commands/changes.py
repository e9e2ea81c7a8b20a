"""List who joined and left the communities of a live property."""

import argparse
import json
from typing import TYPE_CHECKING

from trusswork._cli import flags, output

if TYPE_CHECKING:
    from trusswork._base.keys import Key
    from trusswork._results.changes import CommunityChange

_HEADINGS = ("community", "size", "version", "joined", "left", "merged into", "split from", "level", "parent")
_MOST_KEYS = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)
    parser.add_argument("property", type=flags.text, metavar="PROPERTY", help="where the ids are written")
    since = "the highest version that was listed last time (default: 0, for every community)"
    parser.add_argument("--since", type=int, default=0, metavar="VERSION", help=since)


def run(arguments: argparse.Namespace) -> None:
    flags.import_driver_quickly()
    with flags.connect(arguments) as database:
        changes = database.graph(arguments.graph).changes(arguments.property, arguments.since)
    if arguments.json:
        print(json.dumps([change._asdict() for change in changes]))
    elif changes:
        output.table(_HEADINGS, map(_row, changes), figures=(0, 2, 5, 6, 8))
    else:
        print(f"No community has changed since version {arguments.since}.")


def _row(change: "CommunityChange") -> list[int | str | None]:
    """Ids and versions are text, so that they get no thousands separators."""
    community, version, merged_into, split_from, parent = (
        None if number is None else str(number)
        for number in (change.community, change.version, change.merged_into, change.split_from, change.parent)
    )
    joined, left = _some(change.joined or []), _some(change.left or [])
    return [community, change.size, version, joined, left, merged_into, split_from, change.level, parent]


def _some(keys: list["Key"]) -> str:
    more = f" and {len(keys) - _MOST_KEYS:,} more" * (len(keys) > _MOST_KEYS)
    return ", ".join(map(str, keys[:_MOST_KEYS])) + more
