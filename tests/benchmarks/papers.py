"""Every method of the papers on DBLP, for three query nodes within two hops of each other.

python -m tests.benchmarks.papers [--queries 100] [--only closest_core]

Times are processor time in memory. Edges read and round trips are those of the same search when it is pulled.
"""

import argparse
import random
import time

import numpy as np

from tests.data import DATA, DBLP
from tests.partial import Shuffled, summary
from trusswork import TimeLimitError
from trusswork._api.warm_up import warm_up
from trusswork._base.deadline import Deadline
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._results.result import result_of
from trusswork._searches.request import Request
from trusswork._searches.traversal import Traversal
from trusswork_loaders import read, read_communities

TIME_LIMIT = 5

# The search, its options, whether it is pulled too, and the share of the queries that it is given.
CASES = [
    ("closest_truss", {"method": "nearest"}, True, 1),
    ("closest_truss", {"method": "basic"}, True, 1),
    ("closest_truss", {"method": "local"}, True, 1),
    ("closest_truss", {"method": "bulk"}, False, 0.3),
    ("closest_truss", {"method": "maximal"}, False, 0.3),
    ("closest_core", {"method": "ccs"}, True, 1),
    ("closest_core", {"method": "ccs", "ties": "break"}, True, 1),
    ("closest_core", {"method": "indexed"}, False, 0.3),
    ("attributed_truss", {"method": "local"}, True, 1),
    ("attributed_truss", {"method": "bulk"}, False, 0.1),
    ("attributed_truss", {"method": "basic"}, False, 0.1),
    ("enhanced_truss", {}, True, 1),
]
TARGETS = [
    ("closest_core ccs", "closest_core indexed"),
    ("closest_truss nearest", "closest_truss bulk"),
    ("closest_truss local", "closest_truss bulk"),
]


def attributed_dblp(rng):
    """Attributes as Huang and Lakshmanan make them: three for 80% of each known community, and noise for all."""
    loaded = read(DBLP)
    pool = [f"a{number}" for number in range(len(loaded.keys) // 200)]
    attributes = {key: set(rng.sample(pool, rng.randint(1, 5))) for key in loaded.keys}
    for community in read_communities(DATA / "medium" / "com-dblp.top5000.cmty.txt.gz"):
        for attribute in rng.sample(pool, 3):
            for key in rng.sample(community, round(0.8 * len(community))):
                attributes[key].add(attribute)
    return Index.build(loaded.keys, loaded.edges, [tuple(sorted(attributes[key])) for key in loaded.keys])


def draw_query(index, rng):
    """A node at random, then two more from those within two hops of all so far."""
    traversal = Traversal(Neighbourhood(index), Deadline(60))
    query = [rng.randrange(index.node_count)]
    while len(query) < 3:
        near, _ = traversal.near_all(np.array(query, np.int32), 2)
        query.append(rng.choice(np.setdiff1d(near, query).tolist()))
    return index.keys.of(np.array(query))


def run(around, search, keys, options, seconds):
    with Deadline(seconds) as deadline:
        return result_of(Request.checked(search, keys, options), around, deadline)


def measure(index, queries, search, options, pull):
    """Milliseconds, sizes, edges read and round trips. A search past the time limit counts as that long."""
    millis, sizes, edges_read, trips = [], [], [], []
    for keys in queries:
        keys = keys[:1] if search == "enhanced_truss" else keys
        began = time.process_time()
        try:
            result = run(Neighbourhood(index), search, keys, options, TIME_LIMIT)
        except TimeLimitError:
            millis.append(1000 * TIME_LIMIT)
            continue
        millis.append(1000 * (time.process_time() - began))
        sizes.append(result[0].size if result else 0)
        if pull:
            around = Shuffled(index, 0)
            assert summary(run(around, search, keys, options, 600)) == summary(result)
            edges_read.append(100 * around.edges_read / index.edge_count)
            trips.append(around.round_trips)
    return millis, sizes, edges_read, trips


def spread(values, form):
    return " / ".join(format(value, form) for value in np.percentile(values, (50, 95))) if values else ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--queries", type=int, default=100)
    parser.add_argument("--only", default="", help="run the cases whose name holds this text")
    arguments = parser.parse_args()
    warm_up()
    rng = random.Random(0)
    index = attributed_dblp(rng)
    queries = [draw_query(index, rng) for _ in range(arguments.queries)]

    print(f"Median / 95th percentile. Late: past the time limit of {TIME_LIMIT} s.\n")
    print("| Search | Queries | Late | Mean ms | ms | Members | Edges read, % | Round trips |")
    times = {}
    for search, options, pull, share in CASES:
        name = " ".join([search, *options.values()])
        if arguments.only in name:
            asked = queries[: max(1, round(share * len(queries)))]
            millis, sizes, edges_read, trips = measure(index, asked, search, options, pull)
            times[name] = millis
            cells = [
                name,
                len(asked),
                len(asked) - len(sizes),
                f"{np.mean(millis):,.1f}",
                spread(millis, ",.1f"),
            ]
            cells += [spread(sizes, ",.0f"), spread(edges_read, ".2f"), spread(trips, ".0f")]
            print("|", " | ".join(map(str, cells)), "|", flush=True)
    for fast, slow in TARGETS:
        if fast in times and slow in times:
            ratio = sum(times[slow]) / sum(times[fast][: len(times[slow])])
            print(
                f"{fast}: {ratio:.0f} times as fast as {slow}, in the mean on the same queries (target: 10)"
            )


if __name__ == "__main__":
    main()
