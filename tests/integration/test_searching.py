"""Every search gives the same answer from Cypher, Python and the command line."""

import json
import random

import networkx as nx
import py2neo
import pytest
from neo4j.exceptions import ClientError

import trusswork
from tests import cypher, docs, servers
from tests.graphs import edge_sets, random_graph
from tests.naive import truss as naive
from trusswork._cli import main
from trusswork._searches import SEARCHES
from trusswork._searches.description import camel_case


def messy(graph, seed):
    """With parallel and opposed relationships, and self-loops."""
    rng, multi = random.Random(seed), nx.MultiDiGraph()
    multi.add_nodes_from(graph)
    multi.add_edges_from(graph.edges)
    multi.add_edges_from(rng.sample(edge, 2) for edge in rng.choices(list(graph.edges), k=12))
    multi.add_edges_from((node, node) for node in rng.sample(list(graph), 3))
    return multi


def streamed(db, search, nodes, **options):
    arguments = "$nodes, $options" if nodes is not None else "$options"
    rows = cypher.run(
        db,
        f"CALL truss.{camel_case(search)}.stream('social', {arguments}) YIELD community, node, key "
        "WITH community, key WHERE node.name = key RETURN community, collect(key) AS keys ORDER BY community",
        nodes=nodes,
        options=options,
    )
    return [row["keys"] for row in rows]


def printed(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(("seed", "keys"), [(1, int), (2, str), (3, lambda n: n if n % 2 else f"é'`{n}")])
def test_communities_equal_the_naive_ones_everywhere(db, capsys, seed, keys):
    expected = random_graph(seed, nodes=30, keys=keys)
    graph, pulled = cypher.indexed(db, messy(expected, seed)), db.graph("social", pull=True)
    cypher.held(db)
    for node in random.Random(seed).sample(list(expected), 8):
        for k in (3, 4, None, "diverse"):
            right = naive.communities(expected, [node], k)
            result = graph.communities(node, k)
            assert edge_sets(result) == edge_sets(pulled.communities(node, k)) == right
            assert streamed(db, "communities", node, k=k) == [each.nodes for each in result]
        found = printed(capsys, "search", "social", node, "--k", 3)["communities"]
        assert {frozenset(map(tuple, each["edges"])) for each in found} == naive.communities(
            expected, [node], 3
        )
    assert set(map(frozenset, streamed(db, "detect", None, k=3))) == {
        frozenset(naive.nodes_of(edges)) for edges in naive.detect(expected, 3)
    }
    cypher.assert_current(db)


def comparable(result):
    return {name: value for name, value in result.items() if name != "stats"}


def test_every_search_is_the_same_in_memory_by_the_worker_and_pulled(db, capsys):
    source, rng = random_graph(11, nodes=60), random.Random(11)
    nx.set_node_attributes(source, {node: rng.sample("abc", rng.randint(1, 2)) for node in source}, "topics")
    stored = cypher.indexed(db, source, attributes="topics")
    graphs = trusswork.Graph.from_networkx(source, "topics"), stored, db.graph("social", pull=True)
    for _ in range(2):
        hub = max(source, key=source.degree)
        for search, options in [(each, options) for each in SEARCHES.values() for options in each.examples()]:
            query = [hub, rng.choice(list(source[hub]))][: search.most_nodes]
            nodes = [query] if search.takes_nodes else []
            right, *others = (getattr(graph, search.name)(*nodes, **options) for graph in graphs)
            assert [comparable(each.to_dict()) for each in others] == [comparable(right.to_dict())] * 2
            assert streamed(db, search.name, *nodes or [None], **options) == [each.nodes for each in right]
            flags = [word for name, value in options.items() for word in (f"--{name}", *_listed(value))]
            shown = printed(capsys, "search", "social", *query, "--using", search.name, *flags)
            assert comparable(shown) == comparable(right.to_dict())
        gone, new = rng.sample(list(source.edges), 6), [rng.sample(list(source), 2) for _ in range(15)]
        source.remove_edges_from(gone)
        source.add_edges_from(new)
        for graph in graphs[:2]:
            graph.remove_edges(gone)
            graph.add_edges(new)


def _listed(value):
    return value if isinstance(value, list) else [value]


def test_a_stream_has_each_members_membership_to_the_last_bit(db):
    right = cypher.indexed(db, nx.karate_club_graph()).search(0)[0].membership
    text = "CALL truss.search.stream('social', 0) YIELD key, membership RETURN collect([key, membership])"
    assert dict(cypher.value(db, text)) == right and len(set(right.values())) > 2


def test_every_search_has_three_procedures(db):
    cypher.indexed(db, nx.karate_club_graph())
    graph = trusswork.Graph.from_networkx(nx.karate_club_graph())
    for search in SEARCHES.values():
        options = search.examples()[-1]
        right = getattr(graph, search.name)(*[0] * search.takes_nodes, **options)
        start = "MATCH (p:Person {name: 0}) CALL " + search.procedure
        arguments = "('social', " + "[p], " * search.takes_nodes + "$options)"
        columns = "k, size, edges, density, queryDistance, score, method"
        rows = cypher.run(db, f"{start}.stats{arguments} YIELD {columns} RETURN {columns}", options=options)
        assert [list(row.values()) for row in rows] == [
            [each.k, each.size, len(each.edges), each.density, each.query_distance, each.score, each.method]
            for each in right
        ]
        members = sorted({key for each in right for key in each.nodes})
        text = f"{start}.write{arguments} YIELD nodesWritten RETURN nodesWritten"
        assert cypher.value(db, text, options=options | {"writeLabel": "Circle", "live": True}) == len(
            members
        )
        assert sorted(cypher.value(db, "MATCH (n:Circle) RETURN collect(n.name)")) == members


def test_stats_suggest_the_size_of_a_close_level(db):
    docs.load_bank(db)
    db.index("bank", "Customer", ["PAID", "USES"], through=["Card", "Device"], key="name")
    text = (
        "CALL truss.search.stats('bank', 'Vic') YIELD size AS chosen, suggestions UNWIND suggestions AS other "
        "CALL truss.search.stats('bank', other.nodes, {size: other.size}) YIELD size RETURN [chosen, size]"
    )
    assert cypher.value(db, text) == [6, 12]


def test_a_size_may_be_a_whole_float_or_a_list(db):
    cypher.indexed(db, nx.ring_of_cliques(12, 5))
    assert streamed(db, "search", 2, size=4.0) == [[0, 1, 2, 3, 4]]
    assert [len(each) for each in streamed(db, "search", 2, size=[12, 18.0])] == [15]
    with pytest.raises(ClientError, match="size must be a whole number"):
        streamed(db, "search", 2, size=[18, 12])


def test_a_pulled_search_reads_only_what_it_needs(db):
    db.load("caves", nx.connected_caveman_graph(200, 6))
    result = db.graph("caves", pull=True).communities(3, k=4)
    assert result[0].nodes == [0, 1, 2, 3, 4, 5]
    assert len(result[0].edges) <= result.stats.edges_read <= 20


def test_an_empty_graph_and_an_empty_answer(db):
    graph = db.index("social", "Person", "KNOWS", "name")
    assert list(graph.detect(3)) == list(db.graph("social", pull=True).detect(3)) == []
    assert (graph.trussness(), graph.verify()) == ({}, [])
    graph.add_edges([("a", "b")])
    assert streamed(db, "communities", "a") == []
    (row,) = cypher.run(db, "CALL truss.communities.stats('social', 'a')")
    assert (row["community"], row["size"], row["reason"]) == (None, 0, graph.communities("a").reason)
    assert "triangle" in row["reason"]


def test_errors_name_the_cause_and_the_nearest_valid_value(db):
    graph = cypher.indexed(db, nx.les_miserables_graph())
    cypher.run(db, "CREATE (:Robot {name: 'Valjean'})")
    for text, message in {
        "CALL truss.search.stream('socail', 'Valjean')": "no graph called 'socail'. Did you mean 'social'",
        "CALL truss.search.stream('social', 'Valjen')": "'Valjen'. Did you mean 'Valjean'",
        "CALL truss.search.stats('social', 'Valjean', {timelimit: 1})": "Did you mean 'timeLimit'",
        "CALL truss.search.write('social', 'Valjean', {writeProperti: 'x'})": "Did you mean 'writeProperty'",
        "CALL truss.search.write('social', 'Valjean')": "give writeProperty, writeLabel or both",
        "CALL truss.search.write('social', 'Valjean', {writeProperty: 'name'})": "is the key",
        "CALL truss.search.write('social', 'Valjean', {writeLabel: 'Person'})": "is the label of the graph",
        "CALL truss.communities.stream('social', 'Valjean', {k: 1})": "k must be a whole number from 2",
        "CALL truss.communities.stream('social', 'Valjean', {k: date()})": "k must be a number",
        "CALL truss.communities.stream('social', [])": "at least one query node",
        "CALL truss.communities.stream('social', null)": "not null",
        "CALL truss.communities.stream('social', [1.5])": "not 1.5",
        "CALL truss.communities.stream('social', range(1, 1001))": "at most 1000 nodes",
        "CALL truss.communities.stream(null, 'Valjean')": "must not be null",
        "MATCH (r:Robot) CALL truss.search.stream('social', r) YIELD key RETURN key": "have the label Person",
        "MATCH (r:Robot) CALL truss.search.stream('socail', r) YIELD key RETURN key": "Did you mean 'social'",
    }.items():
        with pytest.raises(ClientError, match=message):
            cypher.run(db, text)
    for each in (graph, db.graph("social", pull=True)):
        with pytest.raises(trusswork.UnknownNodeError, match="Did you mean 'Valjean'"):
            each.search("Valjen")
    with pytest.raises(trusswork.UnknownGraphError, match="Did you mean 'social'"):
        db.graph("socail")


def test_py2neo_is_a_second_client(db, settings):
    graph = cypher.indexed(db, nx.karate_club_graph())
    uri, auth = servers.login(settings)
    client = py2neo.Graph(uri, auth=auth)
    rows = client.run("CALL truss.communities.stream('social', [0], {k: 5}) YIELD node RETURN node").data()
    assert [row["node"]["name"] for row in rows] == [0, 1, 2, 3, 7, 13]
    from_driver = db.driver.execute_query("MATCH (n:Person {name: 0}) RETURN n").records[0]["n"]
    for node in (rows[0]["node"], from_driver):
        assert graph.communities(node)[0].nodes == [0, 1, 2, 3, 7, 13]
    client.service.connector.close()


def test_an_answer_of_many_pieces_arrives_whole(db):
    """A strip of triangles with long keys, so that each kind of reply is several times the longest piece."""
    strip = nx.relabel_nodes(nx.power(nx.path_graph(3000), 2), lambda node: f"{node:0200}")
    nx.add_cycle(strip, "abc")
    graph, members = db.load("social", strip, label="Person", key="name"), sorted(set(strip) - set("abc"))
    cypher.held(db)
    result = graph.detect(3)
    assert edge_sets(result) == edge_sets(trusswork.Graph.from_networkx(strip).detect(3))
    assert streamed(db, "detect", None, k=3) == [each.nodes for each in result] == [members, list("abc")]
    cypher.run(db, "CALL truss.detect.write('social', {k: 3, writeProperty: 'circle'})")
    assert cypher.value(db, "MATCH (n:Person {circle: [0]}) RETURN count(n)") == len(members)
    # More answers left unread in one query than the worker takes requests at once.
    first = "CALL (i) { CALL truss.detect.stream('social', {k: 3}) YIELD key RETURN key LIMIT 1 }"
    assert cypher.value(db, f"UNWIND range(1, 140) AS i {first} RETURN collect(key)") == members[:1] * 140
