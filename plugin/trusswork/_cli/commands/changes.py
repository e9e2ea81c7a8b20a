"""List who joined and left the communities of a live property."""

import argparse
import json
import sys
from typing import TYPE_CHECKING

from trusswork._cli import flags, output

if TYPE_CHECKING:
    from trusswork._base.keys import Key
    from trusswork._results.changes import Change, CommunityChange

_HEADINGS = ("community", "size", "version", "joined", "left", "merged into", "split from", "level", "parent")
_MOST_KEYS = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)
    parser.add_argument("property", type=flags.text, metavar="PROPERTY", help="where the ids are written")
    since = "the highest version that was listed last time (default: 0, for every community)"
    parser.add_argument("--since", type=int, default=0, metavar="VERSION", help=since)


def run(arguments: argparse.Namespace) -> None:
    flags.import_driver_quickly()
    from trusswork._store.ids.feed import MembersForgottenError

    with flags.connect(arguments) as database:
        graph = database.graph(arguments.graph)
        try:
            changes = graph.changes(arguments.property, arguments.since)
        except MembersForgottenError:
            _without_members(arguments, graph.partition_changes(arguments.property, arguments.since))
            return
    if arguments.json:
        print(json.dumps([change._asdict() for change in changes]))
    elif changes:
        output.table(_HEADINGS, map(_row, changes), figures=(0, 2, 5, 6, 8))
    else:
        print(f"No community has changed since version {arguments.since}.")


def _without_members(arguments: argparse.Namespace, changes: list["Change"]) -> None:
    print(
        "Who joined and left since then is no longer known, so only the communities are listed.",
        file=sys.stderr,
    )
    if arguments.json:
        print(json.dumps([change._asdict() for change in changes]))
    else:
        rows = [(str(community), size, str(version)) for community, size, version in changes]
        output.table(_HEADINGS[:3], rows, figures=(0, 2))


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
