"""What the commands that find communities share: the graph that they open, and how they show a result."""

import argparse
import json
from contextlib import ExitStack
from typing import TYPE_CHECKING

from trusswork._base.text import plain
from trusswork._cli import flags, output

if TYPE_CHECKING:
    from trusswork._api.graph import Graph
    from trusswork._base.keys import Key
    from trusswork._results.result import Result
    from trusswork._results.written import Written

_MOST_COMMUNITIES = 50
_MOST_MEMBERS = 60


def open_graph(arguments: argparse.Namespace, stack: ExitStack) -> "Graph":
    from trusswork._api.graph import Graph

    if arguments.file:
        return Graph.from_file(arguments.graph)
    flags.import_driver_quickly()
    return stack.enter_context(flags.connect(arguments)).graph(flags.text(arguments.graph), arguments.pull)


def show(arguments: argparse.Namespace, graph: "Graph", result: "Result", written: "Written | None") -> None:
    if arguments.output:
        result.save(arguments.output)
    if arguments.json:
        counts = {} if written is None else {"nodes_written": written, "values_replaced": written.replaced}
        print(json.dumps(result.to_dict() | counts))
    else:
        print_result(graph, result, written)


def print_result(graph: "Graph", result: "Result", written: "Written | None" = None) -> None:
    """Members are shown by their captions, where the graph has any."""
    shown = result[:_MOST_COMMUNITIES]
    if result:
        captions = graph._backend.captions(
            list({key for each in shown for key in each.nodes[:_MOST_MEMBERS]})
        )
        scored = result[0].score is not None
        nested = result[-1].level > 0
        rows = [
            (str(each.id),)
            + (each.level, "" if each.parent is None else str(each.parent)) * nested
            + (each.k, each.size, len(each._found.edges), each.density)
            + (each.score,) * scored
            + (_members(each.nodes, captions),)
            for each in shown
        ]
        headings = ("#", *("level", "parent") * nested, "k", "nodes", "edges", "density")
        output.table((*headings, *("score",) * scored, "members"), rows, figures=(0, 2))
    lines = [f"No community. {result.reason}"] if not result else [result.reason] if result.reason else []
    lines += [f"Try: {json.dumps(each, ensure_ascii=False)}" for each in result.suggestions]
    lines += [
        f"{f'#{each.id} found' if len(result) > 1 else 'Found'} by: {each.method}."
        for each in shown
        if each.method
    ]
    if len(result) > _MOST_COMMUNITIES:
        lines.append(f"These are the first of {len(result):,} communities. For all, use --json or --output.")
    if result.modularity is not None:
        lines.append(f"Modularity: {result.modularity:.3f}.")
    if written is not None:
        lines.append(f"Wrote to {written:,} nodes.")
        if written.replaced:
            lines.append(f"Values replaced that Trusswork did not write: {written.replaced:,}.")
    read = f", {result.stats.edges_read:,} edges read" if result.stats.edges_read else ""
    print(plain("\n".join([*lines, f"{result.stats.millis:,.1f} ms{read}"])))


def _members(keys: list["Key"], captions: dict["Key", str]) -> str:
    rest = len(keys) - _MOST_MEMBERS
    names = (captions.get(key, str(key)) for key in keys[:_MOST_MEMBERS])
    return ", ".join(names) + f", and {rest:,} more" * (rest > 0)
