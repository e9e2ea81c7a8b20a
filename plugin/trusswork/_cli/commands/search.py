"""Find the community around some nodes."""

import argparse
import contextlib
import json
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.text import plain
from trusswork._cli import flags, queries, results, writing
from trusswork._searches import SEARCHES, search_named
from trusswork._searches.description import Option

if TYPE_CHECKING:
    from trusswork._api.graph import Graph
    from trusswork._results.written import Written


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="the name of a stored graph; with --file, a graph file")
    add(
        "nodes", type=flags.text, metavar="NODE", nargs="*", help="the query nodes, by key or else by caption"
    )
    add(
        "--each",
        action="store_true",
        help="take each NODE as a query of its own; with none, each line of input",
    )
    add("--using", metavar="SEARCH", help=f"{', '.join(SEARCHES)} (default: search; with --k, communities)")
    add("--file", action="store_true", help="read GRAPH from a file and search in memory, with no database")
    add("--pull", action="store_true", help="search in this process, on what it pulls from Neo4j")
    add("--output", type=Path, metavar="FILE", help="also save the result, as .csv, .json or .graphml")

    add = parser.add_argument_group("options of the searches").add_argument
    for name, owners in _options().items():
        many: dict[str, Any] = {"nargs": "+"} if next(iter(owners.values())).takes_several else {}
        add("--" + name.replace("_", "-"), type=flags.text, help=_help(owners), **many)

    add = parser.add_argument_group("writing the result to Neo4j").add_argument
    add("--property", type=flags.text, help="a list property that gets each member's community numbers")
    add("--label", type=flags.text, help="a label that every member gets")
    add("--live", action="store_true", help="keep the label and property current as the graph changes")
    writing.add_overwrite(add)
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._results.exports import format_of

    given = {name: text for name in _options() if (text := getattr(arguments, name)) is not None}
    using = arguments.using or ("communities" if "k" in given else "search")
    search = search_named(re.sub(r"(?<=[a-z])(?=[A-Z])|-", "_", using).lower())
    known = {option.name: option for option in search.options}
    options = {name: _value(known.get(name), text) for name, text in given.items()}
    writes = arguments.property or arguments.label or arguments.live
    if arguments.each and (writes or arguments.output):
        raise InvalidArgumentError("--each prints its answers. It cannot save them, or write them to Neo4j.")
    if arguments.output:
        format_of(arguments.output)

    with contextlib.ExitStack() as stack:
        graph = results.open_graph(arguments, stack)
        if arguments.each:
            return _print_each(arguments, graph, search.name, options)
        result = queries.answer(graph, search.name, arguments.nodes, options)

        def write(overwrite: bool) -> "Written":
            where = arguments.property, arguments.label
            return graph.write(result, *where, arguments.live, overwrite=overwrite)

        written = writing.confirmed(arguments, write, by_default=True) if writes else None
        return results.show(arguments, graph, result, written)


def _print_each(arguments: argparse.Namespace, graph: "Graph", search: str, options: dict[str, Any]) -> None:
    """With --json, a line for each query."""
    texts = arguments.nodes or filter(None, (flags.text(line.rstrip("\r\n")) for line in sys.stdin))
    for text, result in queries.answers(graph, search, texts, options):
        if arguments.json:
            print(json.dumps({"query": text} | result.to_dict()))
        else:
            print(plain(f"Query: {text}"))
            results.print_result(graph, result)


def _options() -> dict[str, dict[str, Option]]:
    """For each option's name, the searches that have it."""
    owners: dict[str, dict[str, Option]] = {}
    for search in SEARCHES.values():
        for option in search.options:
            owners.setdefault(option.name, {})[search.name] = option
    return owners


def _help(owners: dict[str, Option]) -> str:
    by_text: dict[str, list[str]] = {}
    for search, option in owners.items():
        text = " | ".join(option.words) + "." if option.kind is str else option.help
        by_text.setdefault(text + f" Default: {option.default}." * (option.default is not None), []).append(
            search
        )
    return " ".join(
        text if len(them) == len(SEARCHES) else f"[{', '.join(them)}] {text}"
        for text, them in by_text.items()
    )


def _value(option: Option | None, given: str | list[str]) -> Any:
    """An option that the search lacks is passed on unparsed, so that the search refuses it."""
    return option.parse([given] if isinstance(given, str) else given) if option else given
