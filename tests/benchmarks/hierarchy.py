"""A fresh hierarchy beside graspologic's `hierarchical_leiden`, and a live one as a knowledge graph grows.

Times are processor time. graspologic gets its list of edges ready made, and the settings of Microsoft's GraphRAG.
"""

import argparse

import numpy as np

from tests import replay
from tests.benchmarks.inputs import REAL, edges_of
from tests.benchmarks.measures import millis, print_table
from trusswork._index.index import Index
from trusswork._partitions import kinds
from trusswork._partitions.description import whole_graph_request
from trusswork._partitions.measures import modularity
from trusswork._partitions.warm_up import warm_up

REQUEST = whole_graph_request("hierarchy", {"leaf_size": 10})


def fresh_row(name, index, rounds):
    """The least time of some rounds, and the mean modularity of level 0."""
    from graspologic_native import hierarchical_leiden

    edges = [(str(u), str(v), weight) for u, v, weight, _ in index.edge_rows(index.edges())]
    node = dict(zip(map(str, index.keys.of(index.nodes())), index.nodes().tolist(), strict=True))

    def once(seed):
        found, ids = [], np.full(len(index.graph.degree), -1)
        ours = millis(lambda: found.append(kinds.fresh(REQUEST, index)))
        # It splits a community that reaches its limit, and we split one that passes ours.
        theirs = millis(lambda: found.append(hierarchical_leiden(edges, max_cluster_size=11, seed=seed)))
        for row in found[1]:
            if row.level == 0:
                ids[node[row.node]] = row.cluster
        return ours, theirs, found[0].modularity, modularity(index, ids)

    results = np.array([once(seed) for seed in range(rounds)])
    ours, theirs = results[:, :2].min(axis=0)
    return [name, ours, theirs, theirs / ours, *(f"{each:.4f}" for each in results[:, 2:].mean(axis=0))]


def main():
    parser = argparse.ArgumentParser("hierarchy", description=__doc__)
    parser.add_argument("--graphs", nargs="+", default=list(REAL), help="or 1M, 10M, ...")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()

    warm_up()
    grown = replay.replay(REQUEST, replay.text_units(), at_once=21)
    counts = map(str, (grown.changed, grown.with_news, grown.gone))
    print_table(
        ["Live", "Changed", "With a new relationship", "Gone", "Modularity"],
        [["A Christmas Carol", *counts, f"{modularity(grown.index, grown.paths):.4f}"]],
    )
    rows = [fresh_row("A Christmas Carol", grown.index, arguments.rounds)]
    for name in arguments.graphs:
        edges = edges_of(name)
        rows.append(fresh_row(name, Index.build(range(edges.max() + 1), edges), arguments.rounds))
    print_table(["Fresh", "ms", "graspologic ms", "Times as fast", "Modularity", "graspologic"], rows)


if __name__ == "__main__":
    main()
