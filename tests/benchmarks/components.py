"""Connected components, fresh and live. Times are processor time, on a graph that is in memory already."""

import argparse

import numpy as np

from tests.benchmarks.inputs import edges_of
from tests.benchmarks.measures import millis, print_table
from trusswork._index.index import Batch, Index
from trusswork._partitions import kinds
from trusswork._partitions.description import whole_graph_request
from trusswork._partitions.warm_up import warm_up

REQUEST = whole_graph_request("components", {})


def rings(nodes):
    """Cycles of three to seven nodes, numbered at random."""
    rng = np.random.default_rng(0)
    ends = np.cumsum(rng.integers(3, 8, nodes // 5))
    following = np.arange(1, ends[-1] + 1)
    following[ends - 1] = np.append(0, ends[:-1])
    return rng.permutation(ends[-1])[np.column_stack((np.arange(ends[-1]), following))]


def cycle(nodes):
    """A tenth as long as the others are large: cutting it changes every core number, so the index is slow."""
    nodes //= 10
    return np.column_stack((np.arange(nodes), np.roll(np.arange(nodes), 1)))


def grid(nodes):
    side = round(nodes**0.5)
    at = np.arange(side * side).reshape(side, side)
    return np.concatenate([np.column_stack((each[:-1].ravel(), each[1:].ravel())) for each in (at, at.T)])


GENERATED = {"rings": rings, "cycle": cycle, "grid": grid}


def updates(index, edges, count):
    """The times of single changes, and whether each moved an id.

    In turn an edge goes, a random pair is tied, the edge comes back, and the pair is untied.
    """
    rng, (live, _) = np.random.default_rng(1), kinds.start(REQUEST, index, None)
    times, moved = [], []
    for edge in map(tuple, rng.choice(edges, count // 4).tolist()):
        pair = tuple(rng.choice(index.node_count, 2, replace=False).tolist())
        for change in {"unlinked": [edge]}, {"linked": [pair]}, {"linked": [edge]}, {"unlinked": [pair]}:
            touched = index.apply(Batch(**change))
            times.append(millis(lambda touched=touched: moved.append(bool(live.update(index, touched).keys))))
    assert not kinds.faults(REQUEST, index, live.paths(index.nodes()))
    return np.array(times), np.array(moved)


def row(name, edges, count):
    index = Index.build(range(edges.max() + 1), edges.astype(np.int32))
    fresh = min(millis(kinds.fresh, REQUEST, index) for _ in range(3))
    times, moved = updates(index, edges, count)
    when_moved = np.median(times[moved]) if moved.any() else ""
    return [name, fresh, np.median(times), np.percentile(times, 99), f"{moved.mean():.0%}", when_moved]


def main():
    parser = argparse.ArgumentParser("components", description=__doc__)
    parser.add_argument("--graphs", nargs="+", default=["DBLP", *GENERATED], help="or Enron, 1M, ...")
    parser.add_argument("--nodes", type=int, default=1_000_000, help="of a generated graph")
    parser.add_argument("--updates", type=int, default=1000)
    arguments = parser.parse_args()

    warm_up()
    graphs = {
        name: GENERATED[name](arguments.nodes) if name in GENERATED else edges_of(name)
        for name in arguments.graphs
    }
    head = ["Graph", "Fresh, ms", "Update, median ms", "99th percentile", "Moved ids", "Those, median ms"]
    print_table(head, [row(name, edges, arguments.updates) for name, edges in graphs.items()])


if __name__ == "__main__":
    main()
