"""Graphs with known communities. Each function gives a graph in memory and its truth, as `evaluate` takes them."""

import functools
import gzip
import itertools
import random

import networkit
import networkx as nx
import numpy as np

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


def similarity(groups, size, spread, nearest=None):
    """Points round random centres, tied by a Gaussian of their distance: every pair, or each to its `nearest`."""
    rng, group = np.random.default_rng(1), np.arange(groups * size) // size
    points = rng.normal(size=(groups, 16))[group] + spread * rng.normal(size=(len(group), 16))
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    weights = np.exp(-4 * squares / np.median(squares))
    others = np.argsort(squares)[:, 1 : nearest and nearest + 1].tolist()
    graph = nx.Graph((u, v, {"weight": weights[u, v]}) for u, row in enumerate(others) for v in row)
    return Graph.from_networkx(graph, weight="weight"), dict(enumerate(group.tolist()))


def rings(noise, accounts=6000, count=90):
    """Fraud rings of 5 to 15 accounts: chains, cycles and trees in turn. Neighbours in a ring share one to three
    identifiers. For each account, `noise` more identifiers are shared by a few accounts that are taken at random.
    """
    rng, truth, shared = random.Random(3), [], []
    free = iter(rng.sample(range(accounts), accounts))
    for number in range(count):
        ring = list(itertools.islice(free, rng.randint(5, 15)))
        chain = list(itertools.pairwise(ring))
        tree = [(rng.choice(ring[:place]), ring[place]) for place in range(1, len(ring))]
        pairs = (chain, [*chain, (ring[-1], ring[0])], tree)[number % 3]
        shared += [pair for pair in pairs for _ in range(rng.randint(1, 3))]
        truth.append(ring)
    for _ in range(round(noise * accounts)):
        shared.append(rng.sample(range(accounts), min(20, int(2 * rng.paretovariate(3)))))
    uses = [(account, f"identifier {number}") for number, users in enumerate(shared) for account in users]
    return Graph.from_networkx(uses, two_mode=True), truth


def classes(name):
    return with_truth_file(f"classes/{name}.edges.gz", f"classes/{name}.labels.gz")


def complexes(graph, **reading):
    return with_truth_file(f"ppi/{graph}", "ppi/CYC2008_complexes.txt", **reading)


def two_mode(memberships, labels, member=0):
    """`member` is the column of the members. The other column has the groups that tie them."""
    pairs = [(int(row[member]), f"group {row[1 - member]}") for row in rows(DATA / memberships)]
    return Graph.from_networkx(pairs, two_mode=True), {int(key): label for key, label in rows(DATA / labels)}


def _classes(*names):
    return {name: functools.partial(classes, name) for name in names}


NOISES = (0.05, 0.1, 0.2, 0.3, 0.5, 1.0)
RINGS = {f"rings, {noise}": functools.partial(rings, noise) for noise in NOISES}

# Sets of one family are alike, so a constant that is fitted to one of them is no longer tested by the others.
FAMILIES = {
    "small": {
        "karate": lambda: with_truth_file("small/karate.edges", "small/karate.clusters"),
        "dolphins": lambda: with_truth_file("small/dolphins.edges", "small/dolphins.clusters"),
        "polbooks": lambda: with_property("small/polbooks.gml", "value"),
        "football": lambda: with_property("small/football.gml", "value"),
    },
    "campus": _classes("colgate88", "johnshopkins55")
    | {
        "school": lambda: with_property(SCHOOL, "classname"),
        "email-Eu-core": lambda: with_truth_file(
            "small/email-Eu-core.txt", "small/email-Eu-core-department-labels.txt"
        ),
    },
    "online": _classes("lastfm-asia", "facebook-pages")
    | {
        "Facebook": facebook,
        "BlogCatalog": lambda: with_truth_file(
            "medium/blogcatalog-edges.csv.gz", "medium/blogcatalog-group-edges.csv"
        ),
    },
    "documents": _classes("citeseer", "news-5")
    | {
        "Cora": lambda: with_words("cora/cora.cites", "cora/cora.content.gz"),
        "Cornell": lambda: with_words("webkb/cornell.cites", "webkb/cornell.content"),
        "Texas": lambda: with_words("webkb/texas.cites", "webkb/texas.content"),
    },
    "products": _classes("amazon-photo")
    | {"Amazon": lambda: with_truth_file("medium/amazon-1.90.ungraph.txt", "medium/amazon-1.90.cmty.txt")},
    "collaboration": _classes("coauthor-cs")
    | {
        "DBLP": lambda: with_truth_file(DBLP, "medium/com-dblp.top5000.cmty.txt.gz"),
        "ACM": lambda: two_mode("two-mode/acm.pa.gz", "two-mode/acm.labels.gz"),
        "dblp4": lambda: two_mode("two-mode/dblp4.pa.gz", "two-mode/dblp4.labels.gz", member=1),
        "freebase": lambda: two_mode("two-mode/freebase.ma.gz", "two-mode/freebase.labels.gz"),
    },
    "proteins": {
        "Krogan": lambda: complexes("krogan2006_core.txt"),
        "Krogan extended": lambda: complexes("krogan2006_extended.txt", weight="weight"),
        "Collins": lambda: complexes("collins.edges.gz", weight="weight"),
        "Gavin": lambda: complexes("gavin.edges.gz", weight="weight"),
    },
    "generated": {
        "LFR 0.15": lambda: lfr(1000, (6, 30), (8, 80), 0.15),
        "LFR 0.3": lambda: lfr(5000, (10, 50), (10, 50), 0.3),
        "LFR 0.5": lambda: lfr(5000, (20, 50), (20, 100), 0.5),
        "LFR 0.6": lambda: lfr(3000, (25, 80), (15, 120), 0.6, seed=2),
        "LFR 0.3, groups to 400": lambda: lfr(10_000, (12, 100), (100, 400), 0.3),
        "LFR 0.3, groups to 2,000": lambda: lfr(15_000, (15, 150), (500, 2000), 0.3, seed=3),
        "planted 4 x 32": lambda: planted(4, 32, 11, 5),
        "planted, sparse": lambda: planted(10, 60, 5, 1),
        "planted, dense": lambda: planted(8, 25, 20, 30),
        "overlapping": lambda: overlapping(4000, 300),
    },
    "similarity": {
        "all pairs": lambda: similarity(6, 50, 0.8),
        "ten nearest": lambda: similarity(8, 150, 1.1, nearest=10),
    },
    "identifiers": {
        "FEBRL": lambda: two_mode("records/febrl3.identifiers.gz", "records/febrl3.labels.gz"),
        **{name: RINGS[name] for name in ("rings, 0.2", "rings, 0.5")},
    },
}
SETS = {name: load for family in FAMILIES.values() for name, load in family.items()}
REAL = SETS.keys() - {name for kind in ("generated", "similarity", "identifiers") for name in FAMILIES[kind]}

WEIGHTED = {
    "Krogan, by confidence": lambda: complexes("krogan2006_core.txt", weight="weight"),
    "ACM papers, by shared authors": SETS["ACM"],
    "school, by time in contact": lambda: with_property(SCHOOL, "classname", weight="duration"),
}
