"""How good are `search` and `nested`? F1 against known communities, beside other methods.

    python -m tests.benchmarks.quality [TABLE ...]    # --help names the tables

Needs the `bench` extra and the data sets. It prints the tables of docs/search-quality.md.
"""

import argparse
import collections
import functools
import itertools
import random
import statistics
import time

import igraph
import infomap
import networkit
import networkx as nx
import numpy as np

from tests.benchmarks import ground_truth
from trusswork import Graph
from trusswork._base.deadline import Deadline
from trusswork._evaluation import evaluate
from trusswork._evaluation.queries import drawn
from trusswork._evaluation.truth import true_communities
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.levels import Levels
from trusswork._searches.region import GrowingRegion
from trusswork._searches.score import CONSTANTS

LOCAL_PEERS = {
    "LTE": networkit.scd.LocalTightnessExpansion,
    "PageRankNibble": lambda graph: networkit.scd.PageRankNibble(graph, 0.1, 1e-4),
}
PEERS = (*LOCAL_PEERS, "Leiden", "Infomap")
OURS = ("`search`", "With `size`", "Best of `nested`")
QUERY_SIZES = {"1": 1, "2": 2, "1 to 16": (1, 16)}
SMALL = ("karate", "dolphins", "polbooks", "football", "Cora")
# The values among which `left_out` fits the constants of the score.
GRID = [
    CONSTANTS._replace(floor=floor, density=density, size=size)
    for floor, density, size in itertools.product((0.05, 0.15, 0.45), (0.5, 1, 1.5), (0, 0.15, 0.3))
]


@functools.cache
def data_set(name):
    return (ground_truth.SETS | ground_truth.RINGS)[name]()


@functools.cache
def in_networkit(name):
    """The same graph for the peers, with its keys by node and its nodes by key."""
    graph, _ = data_set(name)
    keys = sorted(graph.core_numbers())
    nodes = {key: node for node, key in enumerate(keys)}
    weights = graph.weights()
    theirs = networkit.Graph(len(keys), weighted=len(set(weights.values())) > 1)
    for (u, v), weight in sorted(weights.items()):
        theirs.addEdge(nodes[u], nodes[v], weight)
    return theirs, keys, nodes


@functools.cache
def partition(name, kind):
    """Each node's group, by Leiden with modularity or by two-level Infomap."""
    theirs, keys, _ = in_networkit(name)
    edges = list(theirs.iterEdgesWeights())
    if kind == "Leiden":
        random.seed(0)  # igraph draws from Python's generator
        whole = igraph.Graph(len(keys), [edge[:2] for edge in edges])
        return whole.community_leiden("modularity", [edge[2] for edge in edges]).membership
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


def compare(families, kinds, size, options):
    heading(f"Mean F1, queries of {size}", "Set", *OURS, *kinds)
    scores = {}
    for family, names in families.items():
        for name in names:
            graph, truth = data_set(name)
            queries = queries_of(graph, truth, size, options)
            methods = [peer(name, kind) for kind in kinds]
            theirs = means([f1(method(nodes), true) for method in methods] for nodes, true in queries)
            scores[name] = ours(graph, queries) + theirs
            row(name, scores[name])
        row(f"**Mean, {family}**", means(scores[name] for name in names))
    overall(scores)


def overall(scores):
    real = [values for name, values in scores.items() if name in ground_truth.REAL]
    row(f"**Mean of the {len(real)} real sets**", means(real))
    row(f"**Mean of all {len(scores)}**", means(scores.values()))


def peers(options):
    compare(ground_truth.FAMILIES, PEERS, 1, options)


def several(options):
    families = {family: ground_truth.FAMILIES[family] for family in ("small", "products", "proteins")}
    compare(families, LOCAL_PEERS, 3, options)


def on_grid(name, options):
    """The mean F1 of `search` with each of the constants in GRID. A query's sweeps are made only once."""
    graph, truth = data_set(name)
    queries, scores = queries_of(graph, truth, 1, options), []
    with graph._backend.whole_index() as index:
        for nodes, true in queries:
            around = Neighbourhood(index)
            with Deadline(600) as deadline:
                levels = Levels(GrowingRegion(around, around.find(nodes), deadline, ()))
                scores.append([])
                for constants in GRID:
                    levels.constants = constants
                    members = levels.best().members
                    scores[-1].append(f1(index.keys.of(levels.region.nodes[members]), true))
    return np.array(means(scores))


def left_out(options):
    """Each family is judged with the constants that do best on all the other families."""
    scores = {name: on_grid(name, options) for name in ground_truth.SETS}
    heading("Mean F1 of `search`", "Set", "Family left out", "As shipped")
    judged = {}
    for family, names in ground_truth.FAMILIES.items():
        fitted = sum(values for name, values in scores.items() if name not in names).argmax()
        for name in names:
            judged[name] = scores[name][[fitted, GRID.index(CONSTANTS)]]
            row(name, judged[name])
        row(f"**Mean, {family}**, with {GRID[fitted][:3]}", means(judged[name] for name in names))
    overall(judged)


def rings(options):
    kinds = ("Leiden", "Infomap")
    heading("Planted rings: mean precision, recall", "Noise", "`search`", "Component", *kinds)
    for noise in ground_truth.NOISES:
        name = f"rings, {noise}"
        graph, truth = data_set(name)
        component = functools.partial(nx.node_connected_component, nx.Graph(list(graph.weights())))
        methods = [
            lambda nodes, graph=graph: graph.search(nodes)[0].nodes,
            lambda nodes, component=component: component(nodes[0]),
            *(peer(name, kind) for kind in kinds),
        ]
        queries, cells = queries_of(graph, truth, 1, options), []
        for method in methods:
            answers = [(method(nodes), true) for nodes, true in queries]
            shares = means(
                [len(true & set(found)) / len(each) for each in (found, true)] for found, true in answers
            )
            cells.append("{:.2f}, {:.2f}".format(*shares))
        print(f"| {noise} | {' | '.join(cells)} |", flush=True)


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
    tables = {
        table.__name__: table
        for table in (peers, left_out, rings, several, weights, attributes, enhanced, speed)
    }
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(tables)} (default: all)")
    parser.add_argument("--queries", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(tables):
        parser.error(f"no table called {min(unknown)}")
    networkit.setNumberOfThreads(1)
    for name in arguments.tables or tables:
        tables[name]({"queries": arguments.queries, "seed": arguments.seed})


if __name__ == "__main__":
    main()
