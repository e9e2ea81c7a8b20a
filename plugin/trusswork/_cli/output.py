"""Printing: results on standard output, everything else on standard error. Users' text stays text."""

import argparse
import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from trusswork._base.text import plain


def say(text: str) -> None:
    print(plain(text), file=sys.stderr, flush=True)


def report(arguments: argparse.Namespace, for_scripts: Any, for_people: str) -> None:
    print(json.dumps(for_scripts) if arguments.json else plain(for_people))


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]], title: str | None = None) -> None:
    """Columns of numbers are set to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    drawn = Table(
        title=title and Text(plain(title)), box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True
    )
    for column, heading in enumerate(headings):
        numeric = any(isinstance(row[column], int | float) for row in rows)
        drawn.add_column(heading, justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        drawn.add_row(*(Text(_cell(value)) for value in row))
    Console(width=None if sys.stdout.isatty() else 120).print(drawn)


def _cell(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
    return "" if value is None else plain(value)
