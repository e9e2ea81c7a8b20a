"""List the stored graphs."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._store.admin.listing import describe_all

    with flags.connect(arguments) as database:
        rows = describe_all(database._connection)
    if arguments.json or not rows:
        return output.report(
            arguments, rows, "There are no graphs. Add one with: trusswork load, or trusswork index."
        )
    return output.table(
        ("name", "state", "graph", "nodes", "edges", "top k", "backlog", "its age (s)", "live"),
        (
            (
                row["name"],
                row["state"],
                row["label"] and f"(:{row['label']} {{{row['key']}}})-[:{row['relationship']}]-",
                *(row[name] for name in ("nodes", "edges", "topTrussness", "backlog", "backlogSeconds")),
                ", ".join(live["name"] for live in row["liveLabels"]),
            )
            for row in rows
        ),
    )
