"""Find the community around some nodes."""

import argparse
import contextlib
import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trusswork._base.errors import InvalidArgumentError, UnknownNodeError
from trusswork._base.text import plain
from trusswork._cli import flags, output
from trusswork._searches import SEARCHES, search_named
from trusswork._searches.description import Option

if TYPE_CHECKING:
    from trusswork._api.graph import Graph
    from trusswork._results.result import Result

_MOST_COMMUNITIES = 50
_MOST_MEMBERS = 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="the name of a stored graph; with --file, a graph file")
    add("nodes", type=flags.text, metavar="NODE", nargs="*", help="the keys of the query nodes")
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
    add("--live", action="store_true", help="keep them current as the graph changes")
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._api.graph import Graph
    from trusswork._results.exports import format_of

    given = {name: text for name in _options() if (text := getattr(arguments, name)) is not None}
    using = arguments.using or ("communities" if "k" in given else "search")
    search = search_named(re.sub(r"(?<=[a-z])(?=[A-Z])|-", "_", using).lower())
    known = {option.name: option for option in search.options}
    options = {name: _value(known.get(name), text) for name, text in given.items()}
    if arguments.output:
        format_of(arguments.output)

    with contextlib.ExitStack() as stack:
        if arguments.file:
            graph = Graph.from_file(arguments.graph)
        else:
            flags.import_driver_quickly()
            database = stack.enter_context(flags.connect(arguments))
            graph = database.graph(flags.text(arguments.graph), arguments.pull)
        result = _ask(graph, search.name, arguments.nodes, options)
        shown = result.to_dict() if arguments.json else {}
        if arguments.property or arguments.label or arguments.live:
            shown["nodes_written"] = graph.write(result, arguments.property, arguments.label, arguments.live)
    if arguments.output:
        result.save(arguments.output)
    if arguments.json:
        print(json.dumps(shown))
    else:
        _print(result, shown.get("nodes_written"))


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
    """An option that the search lacks is left for it to refuse."""
    return option.parse([given] if isinstance(given, str) else given) if option else given


def _ask(graph: "Graph", search: str, texts: list[str], options: dict[str, Any]) -> "Result":
    """A word of digits is an integer key, unless the graph has it only as a string."""
    from trusswork._base.keys import INTEGER_TEXT

    keys = [int(text) if INTEGER_TEXT.fullmatch(text) else text for text in texts]
    try:
        return graph._ask(search, keys, **options)
    except (UnknownNodeError, InvalidArgumentError) as error:
        if keys == texts:
            raise
        with contextlib.suppress(UnknownNodeError):
            return graph._ask(search, texts, **options)
        raise error


def _print(result: "Result", written: int | None) -> None:
    if result:
        scored = result[0].score is not None
        rows = [
            (number, each.k, each.size, len(each._found.edges), each.density)
            + (each.score,) * scored
            + (_members(each.nodes),)
            for number, each in enumerate(result[:_MOST_COMMUNITIES])
        ]
        output.table(("#", "k", "nodes", "edges", "density", *("score",) * scored, "members"), rows)
    lines = [f"No community. {result.reason}"] if not result else []
    lines += [f"Try: {json.dumps(each, ensure_ascii=False)}" for each in result.suggestions]
    lines += [
        f"{f'#{number} found' if len(result) > 1 else 'Found'} by: {each.method}."
        for number, each in enumerate(result[:_MOST_COMMUNITIES])
        if each.method
    ]
    if len(result) > _MOST_COMMUNITIES:
        lines.append(
            f"These are the largest of {len(result):,} communities. For all, use --json or --output."
        )
    if written is not None:
        lines.append(f"Wrote to {written:,} nodes.")
    read = f", {result.stats.edges_read:,} edges read" if result.stats.edges_read else ""
    print(plain("\n".join([*lines, f"{result.stats.millis:,.1f} ms{read}"])))


def _members(keys: list[Any]) -> str:
    rest = len(keys) - _MOST_MEMBERS
    return ", ".join(map(str, keys[:_MOST_MEMBERS])) + f", and {rest:,} more" * (rest > 0)
