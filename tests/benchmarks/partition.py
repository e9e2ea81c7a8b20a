"""A fresh partition beside igraph's Leiden and NetworKit's PLM, and a live one under changes.

All run on one thread, with their default settings, on a graph that they already hold. Times are processor time.
"""

import argparse
import random
import statistics

import numpy as np

from tests.benchmarks.inputs import REAL, edges_of
from tests.benchmarks.measures import millis, print_table
from trusswork._index.index import Batch, Index
from trusswork._partitions.faults import faults_of
from trusswork._partitions.fresh import Settings, partition
from trusswork._partitions.live_partition import LivePartition
from trusswork._partitions.measures import modularity
from trusswork._partitions.warm_up import warm_up

SETTINGS = Settings()


def fresh_row(edges, index, rounds):
    """The least time and the mean modularity of some rounds, in which the three take turns."""
    import igraph
    import networkit

    random.seed(0)
    networkit.setSeed(0, False)
    networkit.setNumberOfThreads(1)
    theirs, others = igraph.Graph(edges=edges), networkit.Graph(index.node_count)
    others.addEdges(tuple(np.ascontiguousarray(edges.T, np.uint64)))
    programs = (
        (lambda: partition(index, SETTINGS), lambda found: found.ids),
        (lambda: theirs.community_leiden("modularity", n_iterations=2), lambda found: found.membership),
        (lambda: networkit.community.PLM(others).run(), lambda found: found.getPartition().getVector()),
    )

    def once(run, ids_of):
        found = []
        return millis(lambda: found.append(run())), modularity(index, np.array(ids_of(found[0])))

    results = np.array([[once(*program) for program in programs] for _ in range(rounds)])
    return [*results[:, :, 0].min(axis=0), *(f"{quality:.4f}" for quality in results[:, :, 1].mean(axis=0))]


def live_from_fresh(index):
    live = LivePartition(SETTINGS)
    live.start(index, None)
    return live


def pairs(edges):
    return list(map(tuple, edges.tolist()))


def share_moved(edges, index):
    """Of all ids, when a thousandth of the edges go in one batch."""
    live = live_from_fresh(index)
    update = live.update(index, index.apply(Batch(unlinked=pairs(edges[: len(edges) // 1000]))))
    return len(update.nodes) / index.node_count


def single_changes(edges, index):
    """The time of each update, as edges go one by one and then come back."""
    live = live_from_fresh(index)
    batches = [Batch(unlinked=[pair]) for pair in pairs(edges)] + [
        Batch(linked=[pair]) for pair in pairs(edges)
    ]
    return [millis(live.update, index, index.apply(batch)) for batch in batches]


def growth(edges, nodes, commits):
    """From half the edges to all: the modularity at the end, and how many ids moved for each edge."""
    first, rest = np.array_split(edges, 2)
    index = Index.build(range(nodes), first)
    live, moved = live_from_fresh(index), 0
    for some in np.array_split(rest, commits):
        moved += len(live.update(index, index.apply(Batch(linked=pairs(some)))).nodes)
    ids = live.paths(index.nodes())
    assert not faults_of(index, SETTINGS, ids)
    return modularity(index, ids), moved / len(rest)


def live_row(edges, index, commits):
    edges = np.random.default_rng(0).permutation(edges)
    fresh, fresh_millis = partition(index, SETTINGS), millis(partition, index, SETTINGS)
    times = single_changes(edges[-300:], index)
    grown, moves = growth(edges, index.node_count, commits)
    median = statistics.median(times)
    return [
        100 * share_moved(edges, index),
        100 * grown / fresh.modularity,
        moves,
        median,
        statistics.fmean(times),
        fresh_millis / median,
    ]


def main():
    parser = argparse.ArgumentParser("partition", description=__doc__)
    parser.add_argument("--graphs", nargs="+", default=list(REAL), help="or 1M, 10M, ...")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--commits", type=int, default=1000, help="in which a graph grows from half to all")
    arguments = parser.parse_args()

    warm_up()
    fresh, live = [], []
    for name in arguments.graphs:
        edges = edges_of(name)
        index = Index.build(range(edges.max() + 1), edges)
        fresh.append([name, *fresh_row(edges, index, arguments.rounds)])
        live.append([name, *live_row(edges, index, arguments.commits)])
    print_table(["Fresh", "ms", "igraph ms", "PLM ms", "Modularity", "igraph", "PLM"], fresh)
    head = [
        "Ids moved, %",
        "Grown, % of fresh",
        "Moves an edge",
        "One edge, ms",
        "Mean ms",
        "Fresh over one edge",
    ]
    print_table(["Live", *head], live)


if __name__ == "__main__":
    main()
