"""Partitions of a stored graph: computed, written, and kept current."""

import json
import random

import networkx as nx
import pytest
from neo4j.exceptions import ClientError

import trusswork
from tests import changes, cypher, partitions, servers
from trusswork._cli import main

WRITE = "CALL truss.partition.write('social', {writeProperty: 'community', live: $live})"
CHANGES = "CALL truss.partition.changes('social', 'community', $since)"


@pytest.fixture
def cliques(db):
    """Six cliques of five in a ring, with a live partition."""
    graph = cypher.indexed(db, nx.ring_of_cliques(6, 5))
    (row,) = cypher.run(db, WRITE, live=True)
    assert (row["communities"], row["nodesWritten"]) == (6, 30)
    return graph


def test_the_same_partition_however_it_is_asked_for(db, capsys):
    source = nx.Graph(nx.karate_club_graph().edges)
    source.add_node(40)
    graph = cypher.indexed(db, source)
    right = trusswork.Graph.from_networkx(source).partition(1.5, 9)
    assert right.modularity == pytest.approx(
        nx.community.modularity(source, [each.nodes for each in right], resolution=1.5)
    )
    assert [each.edges for each in right] == [
        sorted(tuple(sorted(edge)) for edge in source.subgraph(each.nodes).edges) for each in right
    ]
    assert main(["partition", "social", "--resolution", "1.5", "--max-size", "9", "--json"]) == 0
    answers = [each.partition(1.5, 9).to_dict() for each in (graph, db.graph("social", pull=True))]
    for answer in (*answers, json.loads(capsys.readouterr().out)):
        assert (answer["communities"], answer["modularity"]) == (
            right.to_dict()["communities"],
            right.modularity,
        )

    call = "CALL truss.partition.%s('social', {resolution: 1.5, maxSize: 9})"
    rows = cypher.value(
        db, call % "stream" + " YIELD community, node, key RETURN collect([community, node.name, key])"
    )
    assert rows == [[each.id, key, key] for each in right for key in each.nodes]
    assert [(row["community"], row["size"], row["modularity"]) for row in cypher.run(db, call % "stats")] == [
        (each.id, each.size, right.modularity) for each in right
    ]


def test_a_write_starts_from_what_the_property_holds(db):
    graph = cypher.indexed(db, nx.ring_of_cliques(4, 5))
    cypher.run(db, "MATCH (n:Person) WHERE n.name % 5 > 0 SET n.community = 100 - n.name / 5")
    right = {key: 100 - key // 5 for key in range(20)}
    for each in (graph, db.graph("social", pull=True)):
        assert {
            key: one.id for one in each.partition(seed_property="community") for key in one.nodes
        } == right
    cypher.run(db, WRITE, live=False)
    assert partitions.ids(db) == right
    cypher.run(db, "MATCH (n:Person {name: 3}) SET n.community = 'three'")
    with pytest.raises(trusswork.InvalidArgumentError, match="such as node 3"):
        graph.partition(seed_property="community")
    assert graph.write(graph.partition(), "community") == 20
    assert partitions.ids(db) == right


def test_bad_requests_are_refused(db):
    graph = cypher.indexed(db, nx.path_graph(3))
    for text, cause in {
        "stream('social', {resolutoin: 2})": "Did you mean 'resolution'",
        "stats('social', {maxSize: 0})": "maxSize must be",
        "write('social', {})": "needs writeProperty",
        "write('social', {writeProperty: 'name'})": "is the key",
        "changes('social', 'community', 0)": "no live partition",
        "changes('social', 'community', -1)": "since must be",
    }.items():
        with pytest.raises(ClientError, match=cause):
            cypher.run(db, f"CALL truss.partition.{text}")
    with pytest.raises(trusswork.InvalidArgumentError, match="no label"):
        graph.write(graph.partition(), label="All")


def test_communities_appear_merge_and_vanish(db, cliques, capsys):
    consumer, before = partitions.Consumer(db, cliques), partitions.ids(db)
    first = consumer.since
    cliques.remove_edges([(2, 3)])
    assert consumer.catch_up() == set() and partitions.ids(db) == before

    cliques.add_edges([("a", "b"), ("b", "c"), ("c", "a")])
    assert consumer.catch_up() == {6}
    cliques.add_edges([(new, old) for new in "abc" for old in range(5)])
    assert consumer.catch_up() == {6, before[0]} and consumer.gone == {6}
    cliques.remove_nodes(range(25, 30))
    cliques.add_edges([("x", "y")])
    assert consumer.catch_up() == {before[25], 7}

    rows = [change._asdict() for change in cliques.partition_changes("community", first)]
    assert main(["changes", "social", "community", "--since", str(first), "--json"]) == 0
    printed = [{name: row[name] for name in rows[0]} for row in json.loads(capsys.readouterr().out)]
    assert printed == cypher.run(db, CHANGES, since=first) == rows != []
    for since in (first - 1, consumer.since + 1000):
        with pytest.raises(ClientError, match="Start again with since 0"):
            cypher.run(db, CHANGES, since=since)

    cliques.remove_nodes(["x", "y"])
    consumer.catch_up()
    cypher.run(db, WRITE, live=True)
    cliques.add_edges([("x", "y")])
    assert consumer.catch_up() == {8}
    assert cliques.verify() == []


def test_random_changes_leave_a_partition(db):
    rng, graph = random.Random(5), cypher.indexed(db, nx.gnp_random_graph(changes.KEYS, 0.15, 5))
    graph.write(graph.partition(max_size=6), "community", live=True)
    since = 0
    for kind in rng.sample(list(changes.KINDS), len(changes.KINDS)):
        before = partitions.groups(partitions.ids(db))
        with db.driver.session() as session, session.begin_transaction() as transaction:
            changes.apply(transaction, kind, rng)
        graph.sync()
        now = {key: community for key, community in partitions.ids(db).items() if key is not None}
        partitions.assert_partitions(now, cypher.people(db))
        told, after = graph.partition_changes("community", since), partitions.groups(now)
        changed = {each for each in after if after[each] != before.get(each)}
        assert changed <= {change.community for change in told}, kind
        since = max((change.version for change in told), default=since)
    assert cypher.value(db, "MATCH (n:!Person) RETURN count(n.community)") == 0
    assert [line for line in graph.verify() if "have no 'name'" not in line] == []


def test_ids_last_through_crashes_rebuilds_and_edits(instance, db, cliques):
    cliques.add_edges([("a", "b")])
    consumer, before = partitions.Consumer(db, cliques), partitions.ids(db)
    cypher.run(db, "MATCH (n:Person) WHERE n.name IN [1, 2] SET n.community = n.community + 1.0")
    cypher.run(db, "MATCH (n) WHERE NOT (n)--() DELETE n")
    assert consumer.catch_up() == set() and partitions.ids(db) == before
    cliques.rebuild()
    assert consumer.catch_up() == set()

    servers.kill(instance.worker)
    cypher.run(db, "MATCH (n:Person) REMOVE n.community")
    cypher.run(db, "MATCH (n:Person) WHERE n.name IN ['a', 'b'] DETACH DELETE n")
    cypher.run(db, "MATCH (:Person {name: 3})-[r]-() DELETE r")
    cypher.run(db, "MATCH (a:Person {name: 3}), (b:Person) WHERE 10 <= b.name < 15 CREATE (a)-[:KNOWS]->(b)")
    instance.up()
    assert consumer.catch_up() == {before["a"], before[3], before[10]}
    assert partitions.ids(db) == {key: before[10 if key == 3 else key] for key in range(30)}

    cypher.run(db, "MATCH (p:_TrussPartition) DETACH DELETE p")
    cliques.sync()
    with pytest.raises(trusswork.InvalidArgumentError, match="Start again"):
        cliques.partition_changes("community", consumer.since)
    assert partitions.Consumer(db, cliques).members == consumer.members
    db.drop("social")
    assert cypher.value(db, "MATCH (n:!Person) RETURN count(n)") == 0


def test_a_consumer_misses_nothing_when_a_process_dies_among_changes(instance, db, cliques):
    consumer, rng = partitions.Consumer(db, cliques), random.Random(2)
    before = partitions.ids(db)
    for daemon in (instance.worker, instance.neo4j):
        for _ in range(25):  # away from the first three cliques
            pairs = [rng.sample(range(16, 50), 2) for _ in range(6)]
            cliques.add_edges(pairs[:2])
            cliques.remove_edges(pairs[2:])
        servers.kill(daemon)
        instance.up()
        assert consumer.catch_up()
    assert partitions.ids(db).items() >= {key: before[key] for key in range(15)}.items()


def test_the_log_goes_when_the_partition_is_live_no_more(db, cliques):
    assert len(cliques.partition_changes("community")) == 6
    cypher.run(db, WRITE, live=False)
    cliques.sync()
    assert cypher.value(db, "MATCH (p:_TrussPartition) RETURN count(p)") == 0


def test_verify_finds_a_broken_partition(db, cliques):
    cliques.sync()
    with db.driver.session() as session:
        transaction = session.begin_transaction(metadata={"trusswork": "writer"})
        transaction.run("MATCH (n:Person) WHERE n.name IN [2, 12] SET n.community = 77")
        transaction.run("MATCH (n:Person {name: 22}) REMOVE n.community")
        transaction.commit()
    nameless, broken = cliques.verify()
    assert "no community id: 1, such as 22" in nameless and "not connected: 1, such as 77" in broken


def test_a_keyless_graph_of_groups(db):
    cypher.run(
        db,
        "UNWIND range(0, 2) AS film CREATE (m:Movie {film: film}) WITH m, film "
        "UNWIND range(0, 3) AS actor CREATE (:Person {name: 4 * film + actor})-[:ACTED_IN]->(m)",
    )
    graph = db.index("social", "Person", "ACTED_IN", through="Movie")
    cypher.run(db, WRITE, live=True)
    graph.sync()
    before = partitions.ids(db)
    assert sorted(map(sorted, partitions.groups(before).values())) == [
        [0, 1, 2, 3],
        [4, 5, 6, 7],
        [8, 9, 10, 11],
    ]
    cypher.run(
        db, "MATCH (n:Person {name: 0})-[r]-(), (m:Movie {film: 1}) DELETE r CREATE (n)-[:ACTED_IN]->(m)"
    )
    cypher.run(db, "MATCH (n:Person {name: 8}) DETACH DELETE n")
    graph.sync()
    assert partitions.ids(db) == {key: before[key or 4] for key in before if key != 8}
    assert graph.verify() == []


def test_an_index_past_the_budget_says_so(instance, db, cliques, monkeypatch):
    consumer = partitions.Consumer(db, cliques)
    with monkeypatch.context() as patch:
        patch.setenv("TRUSSWORK_MEMORY_BUDGET", "0")
        instance.worker.stop()
        instance.up()
    try:
        with pytest.raises(ClientError, match="memory budget"):
            cypher.run(db, "CALL truss.partition.stats('social')")
        assert len(db.graph("social", pull=True).partition()) == 6
        cliques.add_edges([("a", "b")])
        with pytest.raises(trusswork.TimeLimitError, match="memory budget"):
            cliques.sync()
    finally:
        instance.worker.stop()
        instance.up()
    assert consumer.catch_up() == {6}
