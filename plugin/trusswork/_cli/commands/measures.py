"""Show each node's degree, strength, triangles, core number and trussness."""

import argparse
import contextlib
import heapq
import json
from functools import partial

from trusswork._cli import flags, output, results, whole_graph, writing
from trusswork._partitions.description import MEASURE_NAMES, MEASURES

_MOST_ROWS = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    whole_graph.add_options(parser, MEASURES)
    add = parser.add_argument_group("writing one measure to Neo4j").add_argument
    add("--measure", choices=MEASURE_NAMES, help="the measure to write")
    add("--property", type=flags.text, help="a property that gets each member's value")
    add("--live", action="store_true", help="keep the property current as the graph changes")
    writing.add_overwrite(add)


def run(arguments: argparse.Namespace) -> None:
    whole_graph.need_property(arguments, "live", "measure")
    request = whole_graph.request_of(arguments, MEASURES)
    with contextlib.ExitStack() as stack:
        graph = results.open_graph(arguments, stack)
        rows = graph.measures(time_limit=request.time_limit)
        if arguments.property is not None:
            write = partial(
                graph.write, rows, arguments.property, live=arguments.live, measure=arguments.measure
            )
            written = writing.confirmed(arguments, lambda allowed: write(overwrite=allowed), by_default=False)
            counts = {"nodes_written": written, "values_replaced": written.replaced}
            output.report(arguments, counts, f"Wrote to {written:,} nodes.")
            return
        if arguments.json:
            print(json.dumps([row._asdict() for row in rows]))
            return
        shown = heapq.nlargest(_MOST_ROWS, rows, key=lambda row: row.strength)
        captions = graph._backend.captions([row.key for row in shown])
    output.table(("node", *MEASURE_NAMES), ((captions.get(row.key, str(row.key)), *row[1:]) for row in shown))
    if len(rows) > len(shown):
        print(
            f"These are the {len(shown)} of {len(rows):,} nodes with the most strength. For all, use --json."
        )
