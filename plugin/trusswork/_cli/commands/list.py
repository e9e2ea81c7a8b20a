"""List the stored graphs."""

import argparse
from typing import Any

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
        ("name", "state", "graph", "nodes", "edges", "top k", "backlog", "its age (s)", "live", "problem"),
        (
            (
                row["name"],
                row["state"],
                row["definition"] and _pattern(row),
                *(row[name] for name in ("nodes", "edges", "topTrussness", "backlog", "backlogSeconds")),
                ", ".join(live["name"] + " (stale)" * bool(live["problem"]) for live in row["liveLabels"]),
                row["problem"],
            )
            for row in rows
        ),
    )


def _pattern(row: dict[str, Any]) -> str:
    through = row["definition"].get("through")
    groups = "" if through is None else f"(:{through if isinstance(through, str) else '|'.join(through)})"
    key = "" if row["key"] is None else f" {{{row['key']}}}"
    left_out = f", {row['withoutKey']:,} nodes with no key" * bool(row["withoutKey"])
    return f"(:{row['label']}{key})-[:{row['relationship']}]-{groups}{left_out}"
