"""Searches a second on one graph in memory, from 1, 2 and 64 threads. The best round counts."""

import argparse
import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from tests.benchmarks.inputs import edges_of
from tests.benchmarks.measures import print_table
from trusswork._api.graph import Graph
from trusswork._api.memory import MemoryBackend
from trusswork._api.warm_up import warm_up
from trusswork._index.index import Index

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


def main():
    parser = argparse.ArgumentParser("threads", description=__doc__)
    parser.add_argument("--graph", default="Enron", help="or Facebook, DBLP, 1M, 10M, ...")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--queries", type=int, default=1000)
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
        one, two, many = np.max(rounds, axis=0)
        rows.append([name, one, two, many, two / one])
    print_table([arguments.graph, "1 thread", "2 threads", "64 threads", "2 over 1"], rows)
    print(
        f"Load average {os.getloadavg()[0]:.1f}, on {os.cpu_count()} cores. The ratio needs two that are idle."
    )


if __name__ == "__main__":
    main()
