"""List the groups that tie no one because they have too many members."""

import argparse
from typing import Any

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._store.catalog import catalog
    from trusswork._store.graph import captions, left_out

    with flags.connect(arguments) as database:
        connection = database._connection
        stored = catalog.StoredIndex(
            connection, catalog.entry_named(connection, arguments.graph).ready().definition
        )
        found = left_out.large_groups(stored)
        groups = captions.described(stored, {each.group for each in found})
    rows: list[dict[str, Any]] = [
        {
            "labels": group.labels,
            "properties": dict(group.properties),
            "tie": tie,
            "members": size,
            "maxGroup": most,
        }
        for number, tie, size, most in found
        if (group := groups.get(number))
    ]
    if arguments.json or not rows:
        return output.report(arguments, rows, "No group is too large.")
    return output.table(
        ("group", "tie", "members", "max group"),
        (
            (
                " ".join([*row["labels"], *list(row["properties"].values())[:1]]),
                row["tie"],
                row["members"],
                row["maxGroup"],
            )
            for row in rows
        ),
    )
