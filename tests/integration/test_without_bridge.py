"""On a Neo4j with no plugin, and with no worker, the Python client does everything but the procedures."""

import json
import random

import networkx as nx
import pytest

import trusswork
from tests import bulk, changes, cypher, definitions, partitions, servers, writes
from tests.graphs import assert_indexes
from tests.naive import truss as naive
from trusswork._cli import main
from trusswork._searches import SEARCHES
from trusswork._store.writing import batching, update


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder, chosen = tmp_path_factory.mktemp("plain"), servers.distribution(bridge=False)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(*servers.BRIEF_JVM)
        with servers.running(folder, chosen, worker=False, conf=servers.PLAN_ONCE) as instance:
            yield {name: text for name, text in instance.home.environment().items() if "NEO4J" in name}


@pytest.fixture(scope="module")
def social(plain):
    """One index for all tests, since Neo4j plans every statement anew for each."""
    with trusswork.connect(*servers.login(plain)) as db:
        assert cypher.run(db, "SHOW PROCEDURES YIELD name WHERE name STARTS WITH 'truss.'") == []
        yield db, db.index("social", "Person", "KNOWS", "name", attributes="topics")


@pytest.fixture
def source():
    graph, rng = nx.gnp_random_graph(changes.KEYS, 0.4, seed=1), random.Random(1)
    nx.set_node_attributes(graph, {node: rng.sample("abc", 2) for node in graph}, "topics")
    return graph


@pytest.fixture
def filled(social, source):
    db, graph = social
    cypher.run(db, "MATCH (n:Person|Former) DETACH DELETE n")
    cypher.create(db, source)
    graph.sync()
    return db, graph


def assert_stored(db, graph):
    """With no sync, the index, the trussness properties and the live labels are right."""
    expected = cypher.people(db)
    values = naive.trussness(expected)
    assert cypher.backlog(db) == 0
    assert cypher.written_trussness(db) == {pair: {k} for pair, k in values.items()}
    assert (graph.trussness(), graph.core_numbers()) == (values, nx.core_number(expected))
    members = sorted({key for edges in naive.detect(expected, 4) for key in naive.nodes_of(edges)})
    for marked in ("n:Circle", "n.circle IS NOT NULL"):
        keys = cypher.value(db, f"MATCH (n) WHERE {marked} RETURN collect(coalesce(n.name, -1))")
        assert sorted(keys) == members


def test_every_search_is_the_same_as_in_memory(filled, source):
    (_, stored), memory = filled, trusswork.Graph.from_networkx(source, "topics")
    hub = max(source, key=source.degree)
    for search in SEARCHES.values():
        options = {"k": 3} if search.name in ("detect", "enhanced_truss") else {}
        found, right = (
            getattr(graph, search.name)(*[hub] * search.takes_nodes, **options) for graph in (stored, memory)
        )
        assert right and found.to_dict()["communities"] == right.to_dict()["communities"], search.name


def test_the_clients_own_changes_are_stored_at_once(filled, source):
    db, graph = filled
    graph.write(graph.detect(4), property="circle", label="Circle", live=True)
    for change, argument in (
        (graph.add_edges, list(nx.complete_graph([0, 1, 2, 30, 31]).edges)),
        (graph.remove_edges, list(source.edges)[::4]),
        (graph.remove_nodes, [1, 2]),
    ):
        before = graph.trussness()
        change(argument)
        assert graph.trussness() != before
        assert_stored(db, graph)
    graph.set_attributes(0, ["new"])
    assert graph.attributed_truss(0, ["new"], k=3)[0].score > 0
    assert graph.verify() == []


def test_sync_finds_the_changes_of_others(filled):
    (db, graph), rng = filled, random.Random(0)
    graph.write(graph.detect(4), property="circle", label="Circle", live=True)
    for kind in changes.KINDS:
        with db.driver.session() as session, session.begin_transaction() as transaction:
            changes.apply(transaction, kind, rng)
        graph.sync()
        assert_stored(db, graph)
    assert graph.verify() == []


def test_sync_leaves_what_is_not_the_indexes(filled):
    db, graph = filled
    graph.write(graph.detect(4), property="circle", label="Circle", live=True)
    cypher.run(
        db,
        "MATCH (n:Person {name: 0}) CREATE (n)-[:KNOWS {trussness: 9}]->(:Robot {name: 1, circle: 'mine'})",
    )
    graph.sync()
    text = "MATCH ()-[r]->(n:Robot) WITH n, [r.trussness, n.circle] AS kept DETACH DELETE n RETURN kept"
    assert cypher.value(db, text) == [9, "mine"]


def test_two_clients_take_turns_as_the_writer(filled):
    db, graph = filled
    graph.write(graph.detect(4), property="circle", label="Circle", live=True)
    other = db.graph("social")
    for node, client in enumerate((graph, other, graph, other), 30):
        client.add_edges([(node, old) for old in range(30, node)])
        assert_stored(db, graph)
    assert other.communities(30)[0].k == 4


def test_verify_reports_an_unseen_change_and_rebuild_takes_it_in(filled):
    db, graph = filled
    cypher.run(db, "MATCH (n:Person {name: 0}) DETACH DELETE n")
    assert graph.verify() != []
    graph.rebuild()
    assert graph.verify() == []
    assert_indexes(graph, cypher.people(db), forests_of=[1, 2])


def test_the_command_line(plain, social, capsys, tmp_path, monkeypatch):
    def command(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    db, _ = social
    for name, value in plain.items():
        monkeypatch.setenv(name, value)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_text("from,to\na,b\nb,c\nc,a\nc,d\n")
    assert command("load g edges.csv")["edges"] == 4
    cypher.run(db, "MATCH (a:g {id: 'a'}), (d:g {id: 'd'}) CREATE (a)-[:LINK]->(d)")
    command("sync g")
    assert {row["name"]: row["edges"] for row in command("list")}["g"] == 5
    assert command("search g a --k 3 --label Close")["communities"][0]["nodes"] == ["a", "b", "c", "d"]
    assert cypher.value(db, "MATCH (n:Close) RETURN count(n)") == 4
    command("rebuild g")
    assert command("verify g")["ok"]
    command("drop g")
    assert db.graphs() == ["social"]
    assert cypher.value(db, "MATCH ()-[r:LINK]->() RETURN [count(r), count(r.trussness)]") == [5, 0]


def test_each_client_keeps_a_live_partition(social):
    db, graph = social
    cypher.run(db, "MATCH (n:Person|Former) DETACH DELETE n")
    cypher.create(db, nx.ring_of_cliques(4, 5))
    graph.sync()
    graph.write(graph.partition(), "community", live=True)
    consumer, before = partitions.Consumer(db, graph), partitions.ids(db)
    cypher.run(db, "MATCH (:Person {name: 3})-[r]-() DELETE r")
    cypher.run(db, "MATCH (a:Person {name: 3}), (b:Person) WHERE 10 <= b.name < 15 CREATE (a)-[:KNOWS]->(b)")
    cypher.run(db, "MATCH (n:Person) WHERE n.name > 8 REMOVE n.community")
    consumer.graph = db.graph("social")
    assert consumer.catch_up() == {before[3], before[10]}
    assert partitions.ids(db) == before | {3: before[10]}
    graph.add_edges([("a", "b")])
    assert partitions.ids(db)["a"] == 4
    assert graph.verify() == []
    graph.write(graph.partition(), "community")


def test_the_large_writes_in_plain_cypher(filled):
    db, graph = filled
    bulk.check(db, graph._backend._stored)


def test_a_load_of_many_transactions(social, source, monkeypatch):
    monkeypatch.setattr(update, "_BATCH", 40)
    monkeypatch.setattr(batching, "EDGE_BATCH", 40)
    db, _ = social
    graph = db.load("many", source)
    try:
        assert_indexes(graph, source, forests_of=list(source))
        assert graph.verify() == []
    finally:
        db.drop("many")
        cypher.run(db, "MATCH (n:many) DETACH DELETE n")


def test_groups_weights_and_no_key(social):
    (db, _), rng = social, random.Random(2)
    cypher.run(db, "MATCH (n:Person|Former) DETACH DELETE n")
    definitions.populate(db, rng)
    options = {name: value for name, value in definitions.DEFINITIONS["all of it"].items() if name != "key"}
    graph = db.index("ties", **options)
    try:
        for kinds in (list(definitions.CHANGES)[::2], list(definitions.CHANGES)[1::2]):
            for kind in kinds:
                with db.driver.session() as session:
                    definitions.change(session, kind, rng)
            right = definitions.assert_current(db, "ties", options)
        hub = max(right, key=right.degree)
        graph.write(graph.search(hub), label="Near", live=True)
        graph.sync()
        assert cypher.value(db, "MATCH (n:Near) RETURN count(n)") == graph.search(hub)[0].size
        graph.remove_nodes([hub])
        assert (graph.verify(), cypher.value(db, "MATCH (n:Near) RETURN count(n)")) == ([], 0)
    finally:
        db.drop("ties")
        cypher.run(db, "MATCH (n) WHERE n.n IS NOT NULL DETACH DELETE n")


def test_a_write_counts_the_users_values_and_can_refuse(social):
    db, graph = social
    cypher.run(db, "MATCH (n:Person|Former|_TrussLive) DETACH DELETE n")
    cypher.create(db, writes.CLIQUES)
    graph.sync()
    writes.assert_the_users_values_are_counted(db, writes.from_python(graph))
