"""The public data sets load with the counts that their README gives."""

import pytest

from tests.data import DATA, FACEBOOK, needs_data
from tests.unit.loaders.graphs import edge_set
from trusswork_loaders import read, read_communities

pytestmark = needs_data

COUNTS = {
    "small/karate.gml": (34, 78),
    "small/karate.edges": (34, 78),
    "small/dolphins.gml": (62, 159),
    "small/dolphins.edges": (62, 159),
    "small/polbooks.gml": (105, 441),
    "small/football.gml": (115, 613),
    "small/footballTSE.gml": (115, 613),
    "small/strike.paj": (24, 38),
    "small/email-Eu-core.txt": (1005, 16064),
    "cora/cora.cites": (2708, 5278),
    "webkb/cornell.cites": (195, 283),
    "webkb/texas.content": (187, 280),
    "ppi/krogan2006_core.txt": (2708, 7123),
    "ppi/krogan2006_extended.txt": (3672, 14317),
    "facebook/facebook_combined.txt": (4039, 88234),
    "medium/com-dblp.ungraph.txt.gz": (317080, 1049866),
    "medium/email-Enron.txt.gz": (36692, 183831),
    "medium/ca-HepPh.txt.gz": (12008, 118489),
    "medium/ca-AstroPh-lcc.txt.gz": (17903, 196972),
    "medium/brightkite-lcc.txt.gz": (56739, 212945),
    "medium/blogcatalog-edges.csv.gz": (10312, 333983),
    "medium/amazon-1.90.ungraph.txt": (13178, 33767),
    "formats/gml/lesmis.gml": (77, 254),
    "formats/gml/netscience.gml": (1589, 2742),
    "formats/gml/celegansneural.gml": (297, 2148),
    "formats/graphml/got-network.graphml": (107, 352),
    "formats/graphml/political-books-network.graphml": (105, 441),
    "formats/gexf/Les Miserables.gexf": (77, 254),
    "formats/gexf/sp_data_school_day_1_g.gexf": (236, 5899),
    "formats/pajek/dolphins.net": (62, 159),
    "formats/pajek/zachary.net": (34, 78),
    "formats/mtx/karate.mtx": (34, 78),
    "formats/mtx/chesapeake.mtx": (39, 170),
    "formats/konect/out.ucidata-zachary": (34, 78),
    "formats/konect/out.moreno_lesmis": (77, 254),
    "formats/neo4j-admin/stocks": (3400, 12350),
    "formats/neo4j-admin/split-header": (101, 100),
    "neo4j-examples/fincen": (2277, 2689),
    "neo4j-examples/movies/credits.csv": (170, 236),
}
# For each ego: nodes in .edges, edges, nodes in .feat, circles.
EGOS = {
    0: (333, 2519, 347, 24),
    107: (1034, 26749, 1045, 9),
    348: (224, 3192, 227, 14),
    414: (150, 1693, 159, 7),
    686: (168, 1656, 170, 14),
    698: (61, 270, 66, 13),
    1684: (786, 14024, 792, 17),
    1912: (747, 30025, 755, 46),
    3437: (534, 4813, 547, 32),
    3980: (52, 146, 59, 17),
}


@pytest.mark.parametrize("name", COUNTS)
def test_counts(name):
    graph = read(DATA / name)
    assert (len(graph.keys), len(graph.edges)) == COUNTS[name]


@pytest.mark.parametrize(
    ("edges", "nodes", "counts"),
    [
        ("formats/gephi-csv/asoiaf-book1-edges.csv", "asoiaf-book1-nodes.csv", (187, 684)),
        ("formats/gephi-csv/quaker-edges.csv", "quaker-nodes.csv", (96, 162)),
        ("small/email-Eu-core.txt", "email-Eu-core-department-labels.txt", (1005, 16064)),
        ("medium/blogcatalog-edges.csv.gz", "blogcatalog-group-edges.csv", (10312, 333983)),
    ],
)
def test_node_tables(edges, nodes, counts):
    graph = read(DATA / edges, nodes=(DATA / edges).with_name(nodes))
    assert (len(graph.keys), len(graph.edges)) == counts
    assert None not in next(iter(graph.properties.values()))


@pytest.mark.parametrize("ego", EGOS)
def test_ego_networks(ego):
    among, friends = (read(DATA / f"facebook/{ego}.{suffix}") for suffix in ("edges", "feat"))
    circles = read_communities(DATA / f"facebook/{ego}.circles", keys=friends.keys)
    assert (len(among.keys), len(among.edges), len(friends.keys), len(circles)) == EGOS[ego]


def test_the_ego_networks_together_are_the_combined_graph():
    union = read(DATA / "facebook")
    assert edge_set(union) == edge_set(read(FACEBOOK))
    assert None not in union.properties["features"]


def test_the_strike_has_its_three_groups():
    groups = read(DATA / "small/strike.paj").properties["Strike_groups"]
    assert sorted(map(groups.count, set(groups))) == [4, 9, 11]


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("small/karate.clusters", 2),
        ("small/dolphins.clusters", 2),
        ("small/email-Eu-core-department-labels.txt", 42),
        ("ppi/CYC2008_complexes.txt", 408),
        ("medium/com-dblp.top5000.cmty.txt.gz", 5000),
        ("medium/blogcatalog-group-edges.csv", 39),
        ("medium/amazon-1.90.cmty.txt", 4517),
    ],
)
def test_ground_truth(name, count):
    assert len(read_communities(DATA / name)) == count
