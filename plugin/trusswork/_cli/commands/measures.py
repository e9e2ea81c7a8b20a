"""Show each node's degree, strength, triangles, core number and trussness."""

import argparse
import contextlib
import heapq
import json

from trusswork._cli import output, results, whole_graph
from trusswork._partitions.description import MEASURE_NAMES, MEASURES

_MOST_ROWS = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    whole_graph.add_options(parser, MEASURES)


def run(arguments: argparse.Namespace) -> None:
    request = whole_graph.request_of(arguments, MEASURES)
    with contextlib.ExitStack() as stack:
        graph = results.open_graph(arguments, stack)
        rows = graph.measures(time_limit=request.time_limit)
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
