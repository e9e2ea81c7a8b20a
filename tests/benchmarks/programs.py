"""Trusswork and the built-in peers, each as a command of the kind that `speed` runs.

python -m tests.benchmarks.programs NAME FOLDER
"""

import statistics
import sys
from pathlib import Path

import numpy as np

from tests.benchmarks.measures import millis, wall_millis


def trusswork(edges, queries, changes):
    from trusswork._algorithms import adjacency, cores, forests, truss
    from trusswork._api.graph import Graph
    from trusswork._api.memory import MemoryBackend
    from trusswork._api.warm_up import warm_up
    from trusswork._index.index import Batch, Index

    def mean(work, items):
        return statistics.fmean(millis(work, item) for item in items)

    def query(node):
        graph.communities(node, 4)

    def afresh():
        for node in queries:
            index.derived, index.giants = {}, {}
            yield node

    def after_changes():
        """An edge goes before one query, and is back before the next."""
        for number, node in enumerate(queries):
            pair = [changes[number // 2]]
            index.apply(Batch(linked=pair) if number % 2 else Batch(unlinked=pair))
            yield node

    warm_up()
    nodes = int(edges.max()) + 1
    bare = adjacency.from_edges(nodes, edges)
    yield "decomposition", (alone := millis(truss.decompose, bare))
    yield "decomposition-2", wall_millis(truss.decompose, bare, None, 2)
    yield "4-truss", alone
    yield "support", millis(truss.count_support, bare, np.zeros(1, np.uint8))
    yield "cores", millis(cores.decompose, bare)
    owners = np.arange(nodes, dtype=np.int32)
    yield "forests", millis(lambda bare: forests.grow(bare, forests.bare(2 * len(edges)), owners), bare)
    del bare

    yield "build", wall_millis(Index.build, range(nodes), edges)
    index = Index.build(range(nodes), edges)
    graph = Graph(MemoryBackend(index))
    yield "first-query", mean(query, afresh())
    yield "query", mean(query, queries)
    yield "densest", mean(graph.communities, queries)
    yield "diverse", mean(lambda node: graph.communities(node, "diverse"), queries)
    yield "detect", millis(graph.detect, 4)
    yield "deletion", mean(lambda pair: index.apply(Batch(unlinked=[pair])), changes)
    yield "insertion", mean(lambda pair: index.apply(Batch(linked=[pair])), changes)
    yield "query-after-change", mean(query, after_changes())


def networkx(edges, *_):
    import networkx

    graph = networkx.Graph(edges.tolist())
    yield "4-truss", millis(networkx.k_truss, graph, 4)
    yield "cores", millis(networkx.core_number, graph)


def networkit(edges, *_):
    import networkit

    networkit.setNumberOfThreads(1)
    graph = networkit.Graph(int(edges.max()) + 1)
    for u, v in edges.tolist():
        graph.addEdge(u, v)
    graph.indexEdges()
    yield "support", millis(networkit.sparsification.TriangleEdgeScore(graph).run)
    yield "cores", millis(networkit.centrality.CoreDecomposition(graph).run)


def igraph(edges, *_):
    import igraph

    graph = igraph.Graph(edges=edges.tolist())
    yield "support", millis(graph.transitivity_local_undirected)  # triangles by node: the nearest that it has
    yield "cores", millis(graph.coreness)


PROGRAMS = {program.__name__: program for program in (trusswork, networkx, networkit, igraph)}


def main():
    name, folder = sys.argv[1:]
    edges, queries, changes = (
        np.loadtxt(Path(folder, f"{file}.txt"), np.int32) for file in ("edges", "queries", "changes")
    )
    for work, time in PROGRAMS[name](edges, queries.tolist(), changes.tolist()):
        print(work, time)


if __name__ == "__main__":
    main()
