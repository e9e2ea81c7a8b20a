"""How time and memory grow, on generated clustered graphs. Each build has a process of its own.

A build is timed by the wall clock, and the rest in processor time. Memory is what the process holds beyond its
kernels and the array of edges that it was given. The largest graph takes about 8 GB.
"""

import argparse
import multiprocessing
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from tests.benchmarks.inputs import edges_of, renumbered, with_clique
from tests.benchmarks.measures import held_bytes, millis, peak_bytes, print_table
from trusswork._algorithms import summary, truss
from trusswork._api.graph import Graph
from trusswork._api.memory import MemoryBackend
from trusswork._api.warm_up import warm_up
from trusswork._index.index import Batch, Index

SMALL_EDGES = 300

HEAD = [
    "Graph",
    "Edges, M",
    "Triangles, M",
    "Build, s",
    "ns an edge or triangle",
    "Peak, B an edge",
    "SharedIndex",
    "Resident in use",
    "Small query, µs",
    "Median query, µs",
    "Its edges",
    "Update, µs",
]


def edges_in(result):
    return sum(len(each._found.edges) for each in result)


def measure(path):
    warm_up()
    edges = np.load(path)
    nodes, size = int(edges.max()) + 1, len(edges)
    before, began = held_bytes(), time.perf_counter()
    index = Index.build(range(nodes), edges)
    seconds, peak = time.perf_counter() - began, peak_bytes() - before
    resident = held_bytes() - before

    graph, rng = Graph(MemoryBackend(index)), np.random.default_rng(0)
    # The densest community of a node in a tight group has the same size at any size of graph.
    queries = rng.choice(
        edges[(index.graph.trussness >= 8) & (index.graph.trussness < 100), 0], 3000
    ).tolist()
    asked = [(millis(graph.communities, node), edges_in(graph.communities(node))) for node in queries]
    small = statistics.median(took for took, found in asked if found <= SMALL_EDGES)
    query, found = np.median(asked, axis=0)
    # Edges of the clique are left alone: to remove one lowers nearly all the others.
    pairs = edges[rng.choice(np.flatnonzero(index.graph.trussness < 100), 500, replace=False)].tolist()
    changes = [Batch(unlinked=[pair]) for pair in pairs] + [Batch(linked=[pair]) for pair in pairs]
    update = statistics.median(millis(index.apply, change) for change in changes)
    index.apply(Batch(linked=[(0, nodes)]))  # every array grows
    index.derived["summary"] = summary.summarise(index.forests, np.zeros(1, np.uint8))
    graph.communities(queries[0], 3, time_limit=3600)
    in_use = held_bytes() - before

    triangles = int(truss.count_support(index.graph, np.zeros(1, np.uint8)).sum(dtype=np.int64)) // 3
    growth = [size / 1e6, triangles / 1e6, seconds, 1e9 * seconds / (size + triangles)]
    return [
        *growth,
        peak / size,
        resident / size,
        in_use / size,
        1000 * small,
        1000 * query,
        found,
        1000 * update,
    ]


def main():
    parser = argparse.ArgumentParser("scaling", description=__doc__)
    parser.add_argument("--graphs", nargs="+", default=["1M", "10M", "50M"], help="or Facebook, Enron, DBLP")
    parser.add_argument("--clique", type=int, default=2000, help="also the first graph with one of this size")
    parser.add_argument("--renumber", action="store_true", help="number the nodes at random")
    arguments = parser.parse_args()

    cases = [(name, 0) for name in arguments.graphs] + [(arguments.graphs[0], arguments.clique)] * (
        arguments.clique > 0
    )
    rows = []
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with pool, tempfile.TemporaryDirectory() as folder:
        pool.submit(warm_up).result()  # compiling would count as peak memory
        for name, clique in cases:
            edges = with_clique(edges_of(name), clique) if clique else edges_of(name)
            np.save(path := Path(folder, "edges.npy"), renumbered(edges) if arguments.renumber else edges)
            del edges
            print(f"Building {name}", file=sys.stderr)
            rows.append(
                [f"{name} with a {clique:,}-clique" if clique else name, *pool.submit(measure, path).result()]
            )
    print_table(HEAD, rows)


if __name__ == "__main__":
    main()
