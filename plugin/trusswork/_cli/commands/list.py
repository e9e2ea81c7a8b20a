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
    definition = row["definition"]
    named = (tie.get("through", []) for tie in definition.get("ties", {None: definition}).values())
    through = dict.fromkeys(
        name for names in named for name in ([names] if isinstance(names, str) else names)
    )
    groups = f"(:{'|'.join(through)})" if through else ""
    key = "" if row["key"] is None else f" {{{row['key']}}}"
    counts = {
        "withoutKey": "nodes with no key",
        "largeGroups": "groups too large",
        "unusableWeights": "unusable weights",
    }
    left_out = "".join(f", {row[name]:,} {words}" for name, words in counts.items() if row[name])
    return f"(:{row['label']}{key})-[:{row['relationship']}]-{groups}{left_out}"
