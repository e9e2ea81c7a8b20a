"""Flags that several commands share."""

import argparse
import dataclasses
import gc
import importlib
import os
import sys
from typing import TYPE_CHECKING

import trusswork
from trusswork._spark import ENGINES

if TYPE_CHECKING:
    from trusswork._api.database import Database
    from trusswork._api.reading import Reading


def text(word: str) -> str:
    """A name or key as it was typed. Bytes that the locale could not decode are taken for UTF-8.

    Not for paths, which must go back to the system as they came.
    """
    try:
        return word.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        return word


def import_driver_quickly() -> None:
    """Import the Neo4j driver without pandas and PyArrow, which take half of a command's start-up time.

    The driver imports them if it can, to accept their values as parameters. Call this only in a process that passes
    no such values.
    """
    if "neo4j" in sys.modules:
        return
    hidden = [name for name in ("pandas", "pyarrow") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    gc.disable()  # what an import makes lives until the exit, so looking for garbage in it is wasted time
    try:
        importlib.import_module("neo4j")
    finally:
        gc.freeze()
        gc.enable()
        for name in hidden:
            del sys.modules[name]


def add_connection(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "connection",
        "By default NEO4J_URI, NEO4J_USERNAME and NEO4J_PASSWORD if set, else the local instance.",
    ).add_argument
    add("--uri", help="a Neo4j to log in to as NEO4J_USERNAME, with NEO4J_PASSWORD")
    add("--database", help="the database (default: NEO4J_DATABASE, or the user's home database)")


def add_graph(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", type=text, metavar="GRAPH", help="the name of a stored graph")
    add_connection(parser)


def add_wait(parser: argparse.ArgumentParser) -> None:
    wait = "how long to wait for the index to catch up (default: 300)"
    parser.add_argument("--time-limit", type=float, default=300.0, metavar="SECONDS", help=wait)


def add_engine(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("engine").add_argument
    add("--engine", choices=ENGINES, default="local", help="what computes the index (default: local)")
    add("--master", metavar="URL", help="the Spark master (default: as Spark is configured)")


def credentials(arguments: argparse.Namespace) -> tuple[str, str] | None:
    if arguments.uri and "NEO4J_PASSWORD" in os.environ:
        return os.environ.get("NEO4J_USERNAME", "neo4j"), os.environ["NEO4J_PASSWORD"]
    return None


def connect(arguments: argparse.Namespace) -> "Database":
    return trusswork.connect(arguments.uri, credentials(arguments), arguments.database)


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a graph file, folder or archive")
    add = parser.add_argument_group("reading").add_argument
    add("--nodes", metavar="FILE", help="a table of the nodes and their properties")
    add("--attributes", type=text, nargs="+", metavar="NAME", help="the node properties that are attributes")
    add("--format", help="the file's format, if it cannot be detected")
    add("--encoding", help="the encoding of text that is not UTF-8 and has no byte-order mark")
    add("--columns", nargs=2, type=_column, metavar="COLUMN", help="the two end columns, by name or from 0")
    add("--weight", type=text, metavar="NAME", help="the column of weights; 'weight' if it has no name")
    add(
        "--two-mode", action="store_true", help="the first end of an edge is a member, and the second a group"
    )
    add("--skip-incomplete", action="store_true", help="leave out the rows that have only one end")
    add_limits(parser)


def add_limits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--min-weight", type=float, metavar="WEIGHT", help="pairs that weigh less are no edge"
    )
    parser.add_argument(
        "--max-group", type=int, metavar="MEMBERS", help="a larger group ties no one (default: 100)"
    )


def reading(arguments: argparse.Namespace) -> "Reading":
    from trusswork._api.reading import Reading

    return Reading(**{field.name: getattr(arguments, field.name) for field in dataclasses.fields(Reading)})


def _column(word: str) -> int | str:
    return int(word) if word.isascii() and word.isdigit() else text(word)
