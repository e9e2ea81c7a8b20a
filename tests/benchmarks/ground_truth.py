"""Graphs with known communities. Each function gives a graph in memory and its truth, as `evaluate` takes them."""

import functools
import gzip
import random

import networkit
import networkx as nx

from tests.data import DATA, DBLP, FACEBOOK
from trusswork import Graph
from trusswork_loaders import read, read_communities

EGOS = (0, 107, 348, 414, 686, 698, 1684, 1912, 3437, 3980)
SCHOOL = "formats/gexf/sp_data_school_day_1_g.gexf"


def with_truth_file(graph, truth, **reading):
    return Graph.from_file(DATA / graph, **reading), DATA / truth


def with_property(graph, name, **reading):
    loaded = read(DATA / graph)
    return Graph.from_file(DATA / graph, **reading), dict(
        zip(loaded.keys, loaded.properties[name], strict=True)
    )


def rows(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
        return [line.split() for line in lines]


def with_words(cites, content):
    """A LINQS set: the words of a paper or page are its attributes, and its class is the truth."""
    graph, truth = nx.Graph(rows(DATA / cites)), {}
    for key, *flags, label in rows(DATA / content):
        graph.add_node(key, words=[f"word {i}" for i, flag in enumerate(flags) if flag == "1"])
        truth[key] = label
    return Graph.from_networkx(graph, attributes="words"), truth


def facebook(egos=EGOS):
    """These ego networks as one graph, egos included, with their circles. Features are matched by name."""
    graph, circles, features = nx.Graph(), [], {}
    for ego in egos:
        stem = FACEBOOK.with_name(str(ego))
        graph.add_edges_from((int(u), int(v)) for u, v in rows(stem.with_suffix(".edges")))
        graph.add_edges_from((ego, int(key)) for key, *_ in rows(stem.with_suffix(".feat")))
        names = [" ".join(row[1:]) for row in rows(stem.with_suffix(".featnames"))]
        for key, *flags in [*rows(stem.with_suffix(".feat")), [ego, *rows(stem.with_suffix(".egofeat"))[0]]]:
            held = (name for name, flag in zip(names, flags, strict=True) if flag == "1")
            features.setdefault(int(key), set()).update(held)
        circles += read_communities(stem.with_suffix(".circles"), keys=graph)
    nx.set_node_attributes(graph, {key: sorted(held) for key, held in features.items()}, "features")
    return Graph.from_networkx(graph, attributes="features"), circles


def lfr(nodes, degrees, sizes, mixing, seed=1):
    """`degrees` are the mean and the largest; `sizes` the least and the largest."""
    networkit.setNumberOfThreads(1)
    networkit.setSeed(seed, False)
    generator = networkit.generators.LFRGenerator(nodes)
    generator.generatePowerlawDegreeSequence(*degrees, -2)
    generator.generatePowerlawCommunitySizeSequence(*sizes, -1)
    generator.setMu(mixing)
    generator.run()
    graph = nx.Graph(generator.getGraph().iterEdges())
    return Graph.from_networkx(graph), dict(enumerate(generator.getPartition().getVector()))


def planted(groups, size, inner_degree, outer_degree):
    inner, outer = inner_degree / (size - 1), outer_degree / (size * (groups - 1))
    graph = nx.planted_partition_graph(groups, size, inner, outer, seed=1)
    return Graph.from_networkx(graph), graph.graph["partition"]


def overlapping(nodes, groups):
    """Groups of random members over a random graph. The larger a group, the sparser."""
    rng, graph, truth = random.Random(2), nx.gnm_random_graph(nodes, nodes, seed=2), []
    for _ in range(groups):
        members = rng.sample(range(nodes), min(120, int(5 * rng.paretovariate(1.2))))
        chance = min(1, 2.2 * len(members) ** -0.55)
        graph.add_edges_from((u, v) for u in members for v in members if u < v and rng.random() < chance)
        truth.append(members)
    return Graph.from_networkx(graph), truth


def classes(name):
    return with_truth_file(f"classes/{name}.edges.gz", f"classes/{name}.labels.gz")


# Choices in `search` were made with the results on these three tables in view, and on none that is held out.
LARGE_CLASSES = {
    name: functools.partial(classes, name) for name in ("amazon-photo", "lastfm-asia", "colgate88")
}
SMALL_GROUPS = {
    "karate": lambda: with_truth_file("small/karate.edges", "small/karate.clusters"),
    "polbooks": lambda: with_property("small/polbooks.gml", "value"),
    "football": lambda: with_property("small/football.gml", "value"),
    "email-Eu-core": lambda: with_truth_file(
        "small/email-Eu-core.txt", "small/email-Eu-core-department-labels.txt"
    ),
    "Cora": lambda: with_words("cora/cora.cites", "cora/cora.content.gz"),
    "Krogan": lambda: with_truth_file("ppi/krogan2006_core.txt", "ppi/CYC2008_complexes.txt"),
    "DBLP": lambda: with_truth_file(DBLP, "medium/com-dblp.top5000.cmty.txt.gz"),
    "LFR 0.5": lambda: lfr(5000, (20, 50), (20, 100), 0.5),
    "dolphins": lambda: with_truth_file("small/dolphins.edges", "small/dolphins.clusters"),
    "Amazon": lambda: with_truth_file("medium/amazon-1.90.ungraph.txt", "medium/amazon-1.90.cmty.txt"),
    "Facebook": facebook,
}
MODELS = {
    "LFR 0.15": lambda: lfr(1000, (6, 30), (8, 80), 0.15),
    "LFR 0.3": lambda: lfr(5000, (10, 50), (10, 50), 0.3),
    "LFR 0.3, large groups": lambda: lfr(10_000, (12, 100), (100, 400), 0.3),
    "planted 4 x 32": lambda: planted(4, 32, 11, 5),
    "planted, sparse": lambda: planted(10, 60, 5, 1),
    "planted, dense": lambda: planted(8, 25, 20, 30),
    "overlapping": lambda: overlapping(4000, 300),
}
HELD_OUT = {
    "school": lambda: with_property(SCHOOL, "classname"),
    "Cornell": lambda: with_words("webkb/cornell.cites", "webkb/cornell.content"),
    "Texas": lambda: with_words("webkb/texas.cites", "webkb/texas.content"),
    "BlogCatalog": lambda: with_truth_file(
        "medium/blogcatalog-edges.csv.gz", "medium/blogcatalog-group-edges.csv"
    ),
    "LFR 0.6": lambda: lfr(3000, (25, 80), (15, 120), 0.6, seed=2),
    "LFR 0.3, groups to 2,000": lambda: lfr(15_000, (15, 150), (500, 2000), 0.3, seed=3),
}
SETS = LARGE_CLASSES | SMALL_GROUPS | MODELS | HELD_OUT

WEIGHTED = {
    "Krogan, by confidence": lambda: with_truth_file(
        "ppi/krogan2006_core.txt", "ppi/CYC2008_complexes.txt", weight="weight"
    ),
    "ACM papers, by shared authors": lambda: with_truth_file(
        "two-mode/acm.pa.gz", "two-mode/acm.labels.gz", two_mode=True
    ),
    "school, by time in contact": lambda: with_property(SCHOOL, "classname", weight="duration"),
}
