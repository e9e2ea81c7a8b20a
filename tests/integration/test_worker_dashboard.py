"""What the dashboard is given, checked against the other ways to ask."""

import itertools
from collections import Counter

import networkx as nx
import pytest

from tests import cypher, servers, web
from tests.integration.test_worker_operation import another_worker
from trusswork._dashboard.picture import MOST_DRAWN_EDGES
from trusswork._dashboard.spelling import read_key, spell
from trusswork._searches import SEARCHES

AWKWARD = [7, "7", 2**63 - 1, "007", '"7"', "", "O'Neil \\u0027 \\", "two\nlines", "雪"]


@pytest.fixture
def worker(settings):
    return web.client(settings)


def test_a_key_survives_being_spelled():
    assert [read_key(spell(key)) for key in AWKWARD] == AWKWARD


def test_the_code_that_is_shown_gives_the_answer_that_is_shown(worker, db):
    graph = nx.complete_graph(AWKWARD)
    nx.set_node_attributes(graph, ["it's"], "topics")
    cypher.indexed(db, graph, "so'cial", attributes="topics")
    cypher.held(db, "so'cial")
    for search in SEARCHES.values():
        nodes = AWKWARD[-3:-2] if search.name == "enhanced_truss" else AWKWARD * search.takes_nodes
        options = {"k": ["4"], "attributes": ["it's"], "gamma": ["0.5"], "time_limit": ["100"]}
        options = {each.name: options[each.name] for each in search.options if each.name in options}
        reply = worker.api(
            "search", graph="so'cial", search=search.name, nodes=list(map(spell, nodes)), options=options
        )
        members = {read_key(member["key"]): member["query"] for member in reply["picture"]["members"]}
        assert members == {key: key in nodes for key in AWKWARD}
        assert {row["key"] for row in cypher.run(db, reply["cypher"])} == set(AWKWARD)
        exec(reply["python"], variables := {})
        assert set(variables["result"][0].nodes) == set(AWKWARD)

    assert worker.api("nodes", graph="so'cial", text="7")[:2] in (["7", '"7"'], ['"7"', "7"])
    assert worker.api("nodes", graph="so'cial", text="'NEIL") == [AWKWARD[6]]
    assert worker.api("nodes", graph="so'cial", text="9" * 19) == []
    assert worker.api("attributes", graph="so'cial", nodes=["7"], text="IT") == ["it's"]


def test_a_picture_holds_the_answers_edges_and_communities(worker, db):
    graph = cypher.indexed(db, nx.les_miserables_graph())
    expected, trussness = graph.detect(4), graph.trussness()
    picture = worker.api("search", search="detect", nodes=[], options={"k": ["4"]})["picture"]
    keys = [member["key"] for member in picture["members"]]
    drawn = {(*sorted((keys[u], keys[v])), k, number) for u, v, k, number, _ in picture["edges"]}
    assert drawn == {
        (*edge, trussness[edge], number) for number, each in enumerate(expected) for edge in each.edges
    }
    for member in picture["members"]:
        assert member["communities"] == [
            number for number, each in enumerate(expected) if member["key"] in each.nodes
        ]
    counts = [[k, len(list(edges))] for k, edges in itertools.groupby(sorted(trussness.values()))]
    assert worker.api("histogram")["bars"] == counts


def test_each_level_has_a_picture_that_accounts_for_its_members(worker, db):
    graph = db.load("social", nx.random_partition_graph([330] * 2, 0.022, 0.0005, seed=1))
    levels = graph.nested(100)
    reply = worker.api("search", search="nested", nodes=["100"])
    pictures = [reply["picture"], *reply["inner"]]
    assert [each["counts"]["edges"] for each in pictures] == [len(level.edges) for level in levels]
    assert {each["summary"] is None for each in pictures} == {True, False}
    for number, (picture, level) in enumerate(zip(pictures, levels, strict=True)):
        for member in picture["members"]:
            holding = [at for at, each in enumerate(levels) if int(member["key"]) in each.membership]
            assert member["communities"] == holding[-1:] and number in holding
        if summary := picture["summary"]:
            held = Counter()
            for bubble in summary["bubbles"]:
                held.update(dict(bubble["layers"]))
            assert held == {at: each.size for at, each in enumerate(levels) if at >= number}
            between = sum(weight for _, _, weight in summary["ties"] + summary["weakTies"])
            assert sum(bubble["inside"] for bubble in summary["bubbles"]) + between == len(level.edges)
            assert sum(bubble["query"] for bubble in summary["bubbles"]) == 1


def test_a_dense_answer_is_drawn_with_each_members_heaviest_edges(worker, db):
    edges = [(u, v, 1 + u * v) for u, v in itertools.combinations(range(80), 2)]
    db.load("social", nx.Graph((u, v, {"weight": weight}) for u, v, weight in edges), weight="weight")
    picture = worker.api("search", search="communities", nodes=["0"])["picture"]
    keys = [int(member["key"]) for member in picture["members"]]
    drawn = {(*sorted((keys[u], keys[v])), weight) for u, v, _, _, weight in picture["edges"]}
    assert len(drawn) == MOST_DRAWN_EDGES < picture["counts"]["edges"]
    assert {edge for edge in edges if edge[0] and edge[1] == 79} <= drawn <= set(edges)


def test_with_no_key_and_no_caption_a_telling_property_names_a_node(worker, db):
    create = """
        CREATE (a:Person {bio: $bio, born: 1970, fullName: 'Ann Lee'}),
               (a)-[:R]->(b:Firm {title: 'Lee & Co', city: 'Oslo'})-[:R]->(c:Firm)
        RETURN [elementId(a), elementId(b), elementId(c)]
    """
    ann, firm, bare = cypher.value(db, create, bio="long " * 100)
    db.index("social", ["Person", "Firm"], "*")
    assert worker.api("captions", nodes=[ann, firm, bare]) == {ann: "Ann Lee", firm: "Lee & Co", bare: None}
    assert sorted(worker.api("nodes", text="lee")) == sorted([ann, firm])
    assert worker.api("nodes", text=bare) == worker.api("nodes", text=f"#{bare.split(':')[2]}") == [bare]
    assert worker.api("nodes", text=bare[:20]) == []
    assert worker.api("edge", nodes=[ann, bare]) is None
    assert worker.api("edge", nodes=[ann, firm])["direct"] == [{"type": "R", "count": 1}]


def test_the_map_is_of_the_partition_and_is_refused_past_the_budget(settings, worker, db, tmp_path):
    network = nx.les_miserables_graph()
    expected = cypher.indexed(db, network).partition(resolution=2)
    servers.eventually(lambda: worker.api("indexes")["indexes"][0]["memoryBytes"])
    drawn = worker.api("map", search="partition", options={"resolution": ["2"]})
    assert drawn["modularity"] == pytest.approx(expected.modularity)
    for bubble, community in zip(drawn["bubbles"], expected, strict=True):
        assert (bubble["size"], bubble["inside"]) == (community.size, len(community.edges))
        degree = network.subgraph(community.nodes).degree
        assert bubble["hubs"] == sorted(community.nodes, key=lambda node: -degree[node])[:5]
    cuts = {
        (u, v): nx.cut_size(network, expected[u].nodes, expected[v].nodes)
        for u, v in itertools.combinations(range(len(expected)), 2)
    }
    ties = {(u, v): edges for u, v, edges in drawn["ties"] + drawn["weakTies"]}
    assert ties == {pair: edges for pair, edges in cuts.items() if edges}

    with another_worker(settings, tmp_path / "log", "--memory-budget", "1k") as small:
        assert "Raise --memory-budget" in servers.eventually(lambda: refusal(small))


def test_a_live_community_opens_with_the_members_that_hold_its_id(worker, db):
    graph = db.load("social", nx.relaxed_caveman_graph(12, 8, 0.3, seed=1))
    graph.write(graph.partition(), "town", live=True)
    graph.add_edges(nx.gnm_random_graph(96, 60, seed=2).edges)
    graph.sync()
    towns = "MATCH (n) WHERE n.town >= 0 RETURN n.town AS town, collect(n.id) AS ids"
    held = {row["town"]: row["ids"] for row in cypher.run(db, towns)}
    listed = worker.api("communities", live="town", nodes=[])["rows"]
    assert {int(row["id"]): row["size"] for row in listed} == {town: len(ids) for town, ids in held.items()}
    for town, ids in held.items():
        picture = worker.api("search", community=True, live="town", id=str(town))["picture"]
        assert picture["ids"] == {"0": str(town)}
        assert sorted(int(member["key"]) for member in picture["members"]) == sorted(ids)
        assert picture["counts"]["edges"] == len(graph.edges(ids))
    assert "No member is in" in worker.api("search", community=True, live="town", id="9999")["reason"]


def test_what_is_exported_or_written_is_what_is_shown(worker, db):
    network = nx.barbell_graph(4, 0)
    nx.set_edge_attributes(network, 2.5, "amount")
    graph = db.load("social", network, weight="amount")
    cypher.run(db, "MATCH (n) WHERE n.id IN range(0, 7) SET n.name = 'Name ' + n.id")
    for asked in ({}, {"community": True}):
        asked |= {"search": "partition", "nodes": [], "around": "6"}
        body = worker.send("/_dashboard/api/export", web.about(format="graphml", **asked)).body
        saved = nx.parse_graphml(body)
        assert dict(saved.nodes(data="caption")) == {str(node): f"Name {node}" for node in range(4, 8)}
        assert [weight for _, _, weight in saved.edges(data="weight")] == [2.5] * 6

    write = asked | {"label": "Ring", "keepLive": False, "overwrite": False}
    write["shown"] = worker.api("search", **asked)["picture"]["digest"]
    assert worker.api("write", **write) == {"written": 4}
    assert sorted(cypher.value(db, "MATCH (n:Ring) RETURN collect(n.id)")) == [4, 5, 6, 7]
    graph.remove_nodes([7])
    assert "has changed" in worker.send("/_dashboard/api/write", web.about(**write)).json["message"]


@pytest.mark.parametrize("store", ["trussness", "none"])
def test_an_index_without_records_is_explored_all_the_same(worker, db, store):
    network = nx.Graph([("Ann", "Joanna"), ("Ann", 7), ("Joanna", 7), ("Ann", "Bo")])
    nx.set_node_attributes(network, {"Ann": {"topics": ["tea"], "called": "Dr Lee"}})
    graph = cypher.indexed(db, network, attributes="topics", caption="called", store=store)
    assert worker.api("nodes", text="")[0] == "Ann"
    found = {text: worker.api("nodes", text=text) for text in ("an", "7", "lee")}
    assert found == {"an": ["Ann", "Joanna"], "7": ["7"], "lee": ["Ann"]}
    assert worker.api("captions", nodes=["Ann", "Bo"]) == {"Ann": "Dr Lee", "Bo": None}
    assert worker.api("attributes", nodes=["Ann"], text="") == ["tea"]
    assert ["topics", "[tea]"] in worker.api("member", node="Ann")[0]["properties"]
    assert worker.api("edge", nodes=["Ann", "7"])["trussness"] == 3
    assert worker.api("histogram")["bars"] == [[2, 1], [3, 3]]
    graph.add_edges([("Bo", 7)])
    servers.eventually(lambda: worker.api("histogram")["bars"] == [[3, 5]])


def refusal(worker):
    """None until the worker has looked at the index."""
    why = worker.api("map", search="partition")["unavailable"]
    return None if "still reading" in why else why


@pytest.mark.parametrize(
    ("action", "fields", "complaint"),
    [
        ("search", {"search": "comunities"}, "Did you mean 'communities'?"),
        ("search", {"options": {"k": ["many"]}}, "k must be a whole number"),
        ("search", {"options": {"k": ["3", "4"]}}, "k must be a whole number"),
        ("search", {"options": {"time_limit": ["nan"]}}, "time_limit must be a number"),
        ("search", {"options": {"hops": ["2"]}}, "has no option 'hops'"),
        ("search", {"nodes": [None]}, "A key is sent as text"),
        ("search", {"database": None}, "no valid 'database'"),
        ("export", {"format": "xls"}, "There is no format 'xls'"),
        ("sample", {"label": "_TrussIndex"}, "must not begin with"),
        ("edge", {"nodes": ["1", "1"]}, "two different nodes"),
        (
            "search",
            {"search": "partition", "options": {"max_size": ["0"]}},
            "max_size must be a whole number",
        ),
        ("create", {"options": {"label": "Person"}}, "needs the option relationship"),
    ],
)
def test_a_bad_request_is_explained(worker, action, fields, complaint):
    reply = worker.send(f"/_dashboard/api/{action}", web.about(search="communities", nodes=["1"]) | fields)
    assert reply.status == 400 and complaint in reply.json["message"]
