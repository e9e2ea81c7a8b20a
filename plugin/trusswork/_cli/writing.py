"""What the commands that write to Neo4j share: they ask before they replace the user's values."""

import argparse
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.text import plain

_Answer = TypeVar("_Answer")


def add_overwrite(add_argument: Callable[..., Any]) -> None:
    add_argument(
        "--overwrite",
        action=argparse.BooleanOptionalAction,
        help="whether to replace values that Trusswork did not write (default: ask, on a terminal)",
    )


def confirmed(
    arguments: argparse.Namespace, write: Callable[[bool], _Answer], *, by_default: bool
) -> _Answer:
    """Call `write` with whether it may overwrite. `by_default` decides where there is no flag and no terminal."""
    from trusswork._store.writing.labels import WouldReplaceError

    asks = arguments.overwrite is None and _on_a_terminal()
    try:
        return write(not asks and (by_default if arguments.overwrite is None else arguments.overwrite))
    except WouldReplaceError as refusal:
        if not asks:
            raise InvalidArgumentError(f"{refusal.loss} Choose another name, or give --overwrite.") from None
        print(plain(f"{refusal.loss} Go on? [y/N] "), end="", file=sys.stderr, flush=True)
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise InvalidArgumentError("Nothing was written.") from None
    return write(True)


def _on_a_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))
