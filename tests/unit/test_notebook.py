"""Results in a notebook: as collections, tables and pictures, with their weights and captions."""

import csv
import json
import math
import pickle
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest

import trusswork
from tests.partial import pulled
from trusswork._partitions.description import whole_graph_request
from trusswork._results import wire

SOURCE = nx.les_miserables_graph()
CAPTION = "=<b>Jean\x07 Valjean"


@pytest.fixture(scope="module")
def graph():
    return trusswork.Graph.from_networkx(SOURCE, weight="weight")


def drawn(result, tmp_path):
    """The circles of a result's picture by their titles, its texts, and the number of its lines."""
    result.save(tmp_path / "out.svg")
    root = ElementTree.parse(tmp_path / "out.svg").getroot()
    circles = {
        each[0].text: [float(each.get(name)) for name in ("cx", "cy", "r")]
        for each in root.findall("{*}circle")
    }
    return circles, [each.text for each in root.findall("{*}text")], len(root.findall("{*}path"))


def test_networkx_takes_a_result_and_a_community(graph):
    result = graph.partition()
    assert nx.community.modularity(SOURCE, result) == pytest.approx(result.modularity)
    first = result[0]
    assert (list(first), len(first)) == (first.nodes, first.size)
    assert first.nodes[0] in first and result[1].nodes[0] not in first and [] not in first
    assert SOURCE.subgraph(first).number_of_edges() == len(first.edges)
    assert nx.conductance(SOURCE, first) == nx.conductance(SOURCE, first.nodes)


@pytest.mark.parametrize("search", ["search", "nested", "communities", "closest_core", "enhanced_truss"])
def test_edges_keep_their_weights_by_every_way(graph, search):
    result = getattr(graph, search)("Valjean")
    sent = wire.decode(bytearray(b"".join(wire.encode(result))), result._request)
    for each in (result, sent, pulled(graph, search, ["Valjean"])):
        assert each
        for community, fields in zip(each, each.to_dict()["communities"], strict=True):
            expected = [SOURCE.edges[edge]["weight"] for edge in community.edges]
            inside = community.to_networkx()
            assert fields["weights"] == [inside.edges[edge]["weight"] for edge in community.edges] == expected


def test_every_format_has_captions_and_weights(graph, tmp_path):
    result = graph.search("Valjean", size=8)
    result._captions = lambda keys: {key: CAPTION for key in keys if key == "Valjean"}
    result = pickle.loads(pickle.dumps(result))
    inside = SOURCE.edge_subgraph(result[0].edges)
    strength = inside.degree("Valjean", "weight")

    row = result.to_pandas().set_index("key").loc["Valjean"].to_dict()
    membership = result[0].membership["Valjean"]
    assert row == {
        "community": 0,
        "k": result[0].k,
        "membership": membership,
        "caption": CAPTION,
        "weight_inside": strength,
    }
    for format in ("csv", "json", "graphml"):
        result.save(tmp_path / f"out.{format}")
    with (tmp_path / "out.csv").open(newline="") as file:
        (row,) = (row for row in csv.DictReader(file) if row["caption"])
    assert (row["key"], row["caption"], float(row["weight_inside"])) == ("Valjean", f"'{CAPTION}", strength)
    (fields,) = json.loads((tmp_path / "out.json").read_text())["communities"]
    assert fields["captions"] == [CAPTION if key == "Valjean" else None for key in fields["nodes"]]
    read = nx.read_graphml(tmp_path / "out.graphml")
    assert read.degree("Valjean", "weight") == strength
    assert read.nodes["Valjean"]["caption"] == "=<b>Jean\\x07 Valjean"
    assert "=<b>Jean\\x07 Valjean" in drawn(result, tmp_path)[1]
    assert "&lt;b&gt;Jean" in result._repr_html_()


def test_a_table_has_no_column_that_does_not_apply(graph):
    plain = trusswork.Graph.from_networkx(SOURCE)
    for result in (plain.communities("Valjean"), graph.communities("Valjean", k=50)):
        assert list(result.to_pandas()) == ["community", "k", "key"]


def test_a_partition_knows_the_weights_in_and_between_its_communities(graph):
    result = graph.partition()
    assert all(each.to_networkx().size("weight") == SOURCE.subgraph(each).size("weight") for each in result)
    cuts = {(a.id, b.id): nx.cut_size(SOURCE, a, b, "weight") for a in result for b in result if a.id < b.id}
    ties = result._partitioned.ties
    unit = ties[0][2] / max(cuts.values())
    assert {(a, b): weight / unit for a, b, weight in ties} == {
        pair: cut for pair, cut in cuts.items() if cut
    }


def test_the_table_of_a_hierarchy_has_levels_and_parents(graph):
    result = graph._backend.partition(whole_graph_request("hierarchy", {}))
    rows = result.to_pandas().fillna(-1)[["community", "level", "parent", "key"]].values.tolist()
    assert rows == [[c.id, c.level, -1 if c.parent is None else c.parent, key] for c in result for key in c]
    assert result[-1].level > 0


def test_one_community_of_a_result_keeps_its_id(graph):
    result = graph.nested("Valjean")
    assert result._only(1).to_pandas()["community"].tolist() == [1] * result[1].size


def test_a_weight_that_is_not_used_is_noted(caplog):
    trusswork.Graph.from_networkx(SOURCE, weight="weight")
    trusswork.Graph.from_networkx(nx.Graph([(1, 2, {"weight": 1}), (2, 3)]))
    assert "not used" not in caplog.text
    trusswork.Graph.from_networkx(SOURCE)
    assert "pass weight='weight'" in caplog.text


def test_a_large_community_shows_and_names_its_best_connected_members(tmp_path):
    source = nx.powerlaw_cluster_graph(600, 4, 0.9, seed=0)
    result = trusswork.Graph.from_networkx(source).communities(0, k=3)
    circles, texts, _ = drawn(result, tmp_path)
    degree = result[0].to_networkx().degree
    shown = set(map(int, circles))
    assert min(degree(node) for node in shown) >= max(degree(node) for node in set(result[0]) - shown)
    assert texts[0] == "0" and 5 < len(texts) < 30
    assert texts[-1] == f"The 300 best connected of {result[0].size} members."


def test_a_large_partition_is_drawn_as_bubbles(tmp_path):
    circles, texts, lines = drawn(
        trusswork.Graph.from_networkx(nx.ring_of_cliques(12, 30)).partition(), tmp_path
    )
    assert len(circles) == lines == 12 and texts.count("30 members") == 12
    for (x, y, radius), (x2, y2, radius2) in combinations(circles.values(), 2):
        assert math.dist((x, y), (x2, y2)) >= radius + radius2


@pytest.mark.parametrize("edges", [[], [(1, 1)], [(1, 2)]])
def test_the_smallest_results_are_drawn(edges, tmp_path):
    result = trusswork.Graph.from_networkx(edges).partition()
    assert len(drawn(result, tmp_path)[0]) == len({node for edge in edges for node in edge})
