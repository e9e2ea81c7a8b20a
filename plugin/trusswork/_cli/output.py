"""Printing: results on standard output, everything else on standard error. Users' text stays text."""

import argparse
import io
import json
import sys
from collections.abc import Container, Iterable, Sequence
from typing import Any

from trusswork._base.text import plain


def escape_what_cannot_be_encoded() -> None:
    """In an ASCII or Windows locale, print a character that it lacks as an escape such as ``\\xeb``."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    print(plain(text), file=sys.stderr, flush=True)


def report(arguments: argparse.Namespace, for_scripts: Any, for_people: str) -> None:
    print(json.dumps(for_scripts) if arguments.json else plain(for_people))


def table(
    headings: Sequence[str],
    rows: Iterable[Sequence[Any]],
    title: str | None = None,
    *,
    figures: Container[int] = (),
) -> None:
    """Columns of numbers are set to the right, and so are those in `figures`, which hold numbers as text."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, heading in enumerate(headings):
        numeric = column in figures or any(isinstance(row[column], int | float) for row in rows)
        drawn.add_column(
            Text(_cell(heading)), justify="right" if numeric else "left", overflow="fold", no_wrap=numeric
        )
    for row in rows:
        drawn.add_row(*(Text(_cell(value)) for value in row))
    console = Console(width=None if sys.stdout.isatty() else 120)
    if title:
        print(plain(title))
    for line in console.render_lines(drawn, pad=False):
        text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
        text.rstrip()  # rich pads each line to the table's width
        console.print(text, soft_wrap=True)


def _cell(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
    # Escaped before the columns are measured, since an escape is wider than its character.
    encoding = sys.stdout.encoding or "utf-8"
    return "" if value is None else plain(value).encode(encoding, "backslashreplace").decode(encoding)
