"""How good are `search` and `nested`? F1 against known communities, beside other methods.

    python -m tests.benchmarks.quality [peers] [several] [weights] [attributes] [enhanced] [speed]

Needs the `bench` extra and the data sets. It prints the tables of docs/search-quality.md.
"""

import argparse
import collections
import functools
import random
import statistics
import time

import igraph
import infomap
import networkit
import networkx as nx

from tests.benchmarks import ground_truth
from trusswork import Graph
from trusswork._evaluation import evaluate
from trusswork._evaluation.queries import drawn
from trusswork._evaluation.truth import true_communities

LOCAL_PEERS = {
    "TCE": networkit.scd.TCE,
    "LTE": networkit.scd.LocalTightnessExpansion,
    "LFMLocal": networkit.scd.LFMLocal,
    "PageRankNibble": lambda graph: networkit.scd.PageRankNibble(graph, 0.1, 1e-4),
}
PEERS = (*LOCAL_PEERS, "Leiden", "Infomap")
OURS = ("`search`", "With `size`", "Best of `nested`")
QUERY_SIZES = {"1": 1, "2": 2, "1 to 16": (1, 16)}
SMALL = ("karate", "dolphins", "polbooks", "football", "Cora")


@functools.cache
def data_set(name):
    return ground_truth.SETS[name]()


@functools.cache
def in_networkit(name):
    """The same graph for the peers, with its keys by node and its nodes by key."""
    graph, _ = data_set(name)
    keys = sorted(graph.core_numbers())
    nodes = {key: node for node, key in enumerate(keys)}
    theirs = networkit.Graph(len(keys))
    for u, v in sorted(graph.trussness()):
        theirs.addEdge(nodes[u], nodes[v])
    return theirs, keys, nodes


@functools.cache
def partition(name, kind):
    """Each node's group, by Leiden with modularity or by two-level Infomap."""
    theirs, keys, _ = in_networkit(name)
    edges = list(theirs.iterEdges())
    if kind == "Leiden":
        random.seed(0)  # igraph draws from Python's generator
        return igraph.Graph(len(keys), edges).community_leiden("modularity").membership
    flow = infomap.Infomap("--two-level --silent --seed 1")
    flow.add_links(edges)
    modules = flow.run().modules()
    return [modules.get(node, -node) for node in range(len(keys))]


def peer(name, kind):
    """A function from query keys to a community. Of a partition, that is the first key's group."""
    theirs, keys, nodes = in_networkit(name)
    if kind in LOCAL_PEERS:
        detector = LOCAL_PEERS[kind](theirs)
        return lambda query: [keys[node] for node in detector.expandOneCommunity([nodes[q] for q in query])]
    group_of, groups = partition(name, kind), collections.defaultdict(list)
    for key, group in zip(keys, group_of, strict=True):
        groups[group].append(key)
    return lambda query: groups[group_of[nodes[query[0]]]]


def queries_of(graph, truth, size, options):
    """Those that `evaluate` draws."""
    communities = true_communities(truth, sorted(graph.core_numbers()))
    return drawn(communities, options["queries"], (size, size), 4, random.Random(options["seed"]))


def f1(found, true):
    return 2 * len(true.intersection(found)) / (len(found) + len(true))


def ours(graph, queries):
    """The mean F1 of each of OURS. The size given is the true one, off by a random factor of up to two."""
    rng, scores = random.Random(0), []
    for nodes, true in queries:
        size = max(1, round(len(true) * 2 ** rng.uniform(-1, 1)))
        results = graph.search(nodes), graph.search(nodes, size=size), graph.nested(nodes)
        scores.append([max((f1(each.nodes, true) for each in result), default=0) for result in results])
    return means(scores)


def f1_of(graph_and_truth, methods, **options):
    summary = evaluate(*graph_and_truth, methods=methods, **options).summary
    return [measures["f1"] for measures in summary.values()]


def heading(title, *columns):
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")


def row(label, values):
    print(f"| {label} | {' | '.join(f'{value:.3f}' for value in values)} |", flush=True)


def means(rows):
    return [statistics.fmean(column) for column in zip(*rows, strict=True)]


def compare(groups, kinds, size, options):
    heading(f"Mean F1, queries of {size}", "Set", *OURS, *kinds)
    for group, names in groups.items():
        scores = []
        for name in names:
            graph, truth = data_set(name)
            queries = queries_of(graph, truth, size, options)
            methods = [peer(name, kind) for kind in kinds]
            theirs = means([f1(method(nodes), true) for method in methods] for nodes, true in queries)
            scores.append(ours(graph, queries) + theirs)
            row(name, scores[-1])
        row(f"**Mean, {group}**", means(scores))


def peers(options):
    groups = {
        "large classes": ground_truth.LARGE_CLASSES,
        "small groups": ground_truth.SMALL_GROUPS,
        "models": ground_truth.MODELS,
        "held out": ground_truth.HELD_OUT,
    }
    compare(groups, PEERS, 1, options)


def several(options):
    compare({"small groups": ground_truth.SMALL_GROUPS}, LOCAL_PEERS, 3, options)


def weights(options):
    heading(
        "Mean F1 without and with weights",
        "Set",
        *(each + how for each in OURS for how in ("", ", weighted")),
    )
    for name, load in ground_truth.WEIGHTED.items():
        graph, truth = load()
        plain = nx.empty_graph(graph.core_numbers())
        plain.add_edges_from(graph.trussness())
        queries = queries_of(graph, truth, 1, options)
        both = zip(ours(Graph.from_networkx(plain), queries), ours(graph, queries), strict=True)
        row(name, [score for pair in both for score in pair])


def attributes(options):
    methods = {
        "`search` with attributes": "search",
        "`search` without": lambda graph, nodes, _: graph.search(nodes),
        "LocATC": "attributed_truss:method=local",
        "LCTC": "closest_truss:method=local",
    }
    heading("Mean F1 with two query attributes", "Set, query nodes", *methods)
    egos = [ground_truth.facebook([ego]) for ego in ground_truth.EGOS]
    tenth = options | {
        "queries": max(options["queries"] // len(egos), 1),
        "query_attributes": "representative",
    }
    for label, size in QUERY_SIZES.items():
        row(
            f"Facebook egos apart, {label}",
            means(f1_of(ego, methods, query_size=size, **tenth) for ego in egos),
        )
    for name, kind in (("Facebook", "representative"), ("DBLP", "synthetic")):
        for label, size in QUERY_SIZES.items():
            scores = f1_of(data_set(name), methods, query_size=size, query_attributes=kind, **options)
            row(f"{name}, {label}", scores)


def enhanced(options):
    levels = (3, 4, 5, 7)
    methods = [f"{search}:k={k}" for k in levels for search in ("communities", "enhanced_truss")]
    columns = [f"{search} {k}" for k in levels for search in ("truss", "BETCS")]
    heading("Mean F1 of plain k-truss and BETCS, by k", "Set", *columns)
    scores = {name: f1_of(data_set(name), methods, **options) for name in SMALL}
    for name, values in (scores | {"**Mean**": means(scores.values())}).items():
        row(name, values)


def speed(options):
    """Each method goes through all the queries by itself, so neither finds the cache warmed for its query."""
    heading("Median milliseconds of CPU time, from memory", "Set", "`search`", "`nested`", "LTE")
    for name in ("DBLP", "Amazon", "Facebook", "Cora", "colgate88"):
        graph, truth = data_set(name)
        theirs, _, nodes = in_networkit(name)
        lte = LOCAL_PEERS["LTE"](theirs)
        queries = [query.nodes for query in queries_of(graph, truth, 1, options)]
        other = median_millis(lte.expandOneCommunity, [[nodes[key] for key in query] for query in queries])
        row(name, [median_millis(graph.search, queries), median_millis(graph.nested, queries), other])


def median_millis(search, queries):
    search(queries[0])
    millis = []
    for query in queries:
        began = time.process_time()
        search(query)
        millis.append(1000 * (time.process_time() - began))
    return statistics.median(millis)


def main():
    tables = {table.__name__: table for table in (peers, several, weights, attributes, enhanced, speed)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(tables)} (default: all)")
    parser.add_argument("--queries", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(tables):
        parser.error(f"no table called {min(unknown)}")
    networkit.setNumberOfThreads(1)
    for name in arguments.tables or tables:
        tables[name]({"queries": arguments.queries, "seed": arguments.seed})


if __name__ == "__main__":
    main()
