"""Searches a second on one graph in memory, from 1, 2 and 64 threads by turns. The median round counts."""

import argparse
import hashlib
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from tests.benchmarks.inputs import edges_of
from tests.benchmarks.measures import print_table
from trusswork._api.graph import Graph
from trusswork._api.memory import MemoryBackend
from trusswork._api.warm_up import warm_up
from trusswork._index.index import Index

_BLOCK = bytes(2**20)

SEARCHES = {
    "communities, k = 4": lambda graph, node: graph.communities(node, 4),
    "communities, densest": lambda graph, node: graph.communities(node),
    "search": lambda graph, node: graph.search(node),
    "closest_truss": lambda graph, node: graph.closest_truss(node),
    "no search, and no GIL": lambda graph, node: hashlib.sha256(_BLOCK),  # the most that this machine gives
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


def main():
    parser = argparse.ArgumentParser("threads", description=__doc__)
    parser.add_argument("--graph", default="Enron", help="or Facebook, DBLP, 1M, 10M, ...")
    parser.add_argument("--rounds", type=int, default=9)
    parser.add_argument("--queries", type=int, default=500)
    arguments = parser.parse_args()

    warm_up()
    edges = edges_of(arguments.graph)
    graph = Graph(MemoryBackend(Index.build(range(edges.max() + 1), edges)))
    queries = np.random.default_rng(0).choice(edges.max() + 1, arguments.queries).tolist()
    rows = []
    for name, search in SEARCHES.items():
        rounds = [
            [rate(search, graph, queries, threads) for threads in (1, 2, 64)] for _ in range(arguments.rounds)
        ]
        rows.append([name, *np.median(rounds, axis=0), np.median([two / one for one, two, _ in rounds])])
    print_table([arguments.graph, "1 thread", "2 threads", "64 threads", "2 over 1"], rows)


if __name__ == "__main__":
    main()
