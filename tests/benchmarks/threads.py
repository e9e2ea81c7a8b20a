"""Searches a second on one graph in memory, from 1, 2 and 64 threads by turns. The median round counts.

Two processes share no GIL, so they show the most that the machine gives.
"""

import argparse
import multiprocessing
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from tests.benchmarks.inputs import edges_of
from tests.benchmarks.measures import print_table
from trusswork._api.graph import Graph
from trusswork._api.memory import MemoryBackend
from trusswork._api.warm_up import warm_up
from trusswork._index.index import Index

_FORKED = {}

SEARCHES = {
    "communities, k = 4": lambda graph, node: graph.communities(node, 4),
    "communities, densest": lambda graph, node: graph.communities(node),
    "search": lambda graph, node: graph.search(node),
    "closest_truss": lambda graph, node: graph.closest_truss(node),
}


def rate(search, graph, queries, threads):
    """The threads take the same queries between them, however many they are."""
    waiting = iter(queries)

    def client(_):
        for node in waiting:
            search(graph, node)

    began = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(client, range(threads)))
    return len(queries) / (time.perf_counter() - began)


def search_forked(name, node):
    SEARCHES[name](_FORKED["graph"], node)


def rate_forked(pool, name, queries):
    began = time.perf_counter()
    pool.map(partial(search_forked, name), queries, chunksize=len(queries) // 50 + 1)
    return len(queries) / (time.perf_counter() - began)


def main():
    parser = argparse.ArgumentParser("threads", description=__doc__)
    parser.add_argument("--graph", default="Enron", help="or Facebook, DBLP, 1M, 10M, ...")
    parser.add_argument("--rounds", type=int, default=9)
    parser.add_argument("--queries", type=int, default=500)
    arguments = parser.parse_args()

    warm_up()
    edges = edges_of(arguments.graph)
    graph = _FORKED["graph"] = Graph(MemoryBackend(Index.build(range(edges.max() + 1), edges)))
    queries = np.random.default_rng(0).choice(edges.max() + 1, arguments.queries).tolist()
    rows = []
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for name, search in SEARCHES.items():
            rounds = np.array(
                [
                    [
                        *(rate(search, graph, queries, threads) for threads in (1, 2, 64)),
                        rate_forked(pool, name, queries),
                    ]
                    for _ in range(arguments.rounds)
                ]
            )
            rows.append(
                [name, *np.median(rounds[:, :3], axis=0), *np.median(rounds[:, 1::2] / rounds[:, :1], axis=0)]
            )
    print_table(
        [arguments.graph, "1 thread", "2 threads", "64 threads", "2 over 1", "2 processes over 1"], rows
    )


if __name__ == "__main__":
    main()
