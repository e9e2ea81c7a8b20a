"""Workers and Neo4j go down, and nothing is lost."""

import contextlib
import itertools
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from neo4j.exceptions import DriverError, Neo4jError

import trusswork
from tests import cypher, definitions, servers
from trusswork._store.catalog import catalog
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.keeping.writer import Writer

WRITERS, GROUP = 16, 8
TIES = {
    "label": "Person",
    "relationship": ["KNOWS", "USES"],
    "through": "Card",
    "max_group": 4,
    "weight": "w",
    "min_weight": 1.2,
}
# Each commit sets `touched` on some people, so members come and go.
FILTERED = {
    "label": "Person",
    "node_filter": "n.touched IS NULL OR n.touched > 0.1",
    "ties": {
        "knows": {"relationship": "KNOWS", "factor": 2},
        "card": {
            "relationship": "USES",
            "through": "Card",
            "max_group": 4,
            "relationship_filter": "r.w > 0.2",
        },
    },
    "edge_filter": "card > 0 OR a.touched > 0.5",
    "store": "trussness",
}


@contextlib.contextmanager
def worker_down(instance):
    servers.kill(instance.worker)
    try:
        yield
    finally:
        instance.up()


def test_with_the_worker_down_changes_wait_in_the_journal(instance, db):
    graph = cypher.indexed(db, nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(5)))
    graph.write(graph.communities(0, 3), label="Circle", live=True)
    graph.sync()
    versions = "MATCH (n) WHERE n.key >= 4 AND n.key < 9 RETURN collect(n.version)"
    untouched = cypher.value(db, versions)
    with worker_down(instance):
        with db.driver.session() as session, session.begin_transaction() as transaction:
            transaction.run("MATCH (n:Person) DETACH DELETE n")
            transaction.rollback()
        cypher.run(db, "MATCH (n:Person {name: 0}) SET n.age = 3 CREATE (n)-[:OWNS]->(:Cat)-[:KNOWS]->(n)")
        assert cypher.backlog(db) == 0

        graph.add_edges([(0, 20), (1, 20)])
        (row,) = cypher.run(db, "CALL truss.index.list()")
        assert row["backlog"] == 1 and row["backlogSeconds"] > 0
        assert cypher.value(db, "CALL truss.status() YIELD up RETURN up") is False
        with pytest.raises(Neo4jError, match="Start it with: trusswork up"):
            cypher.run(db, "CALL truss.search.stream('social', 0)")
        with pytest.raises(trusswork.UnavailableError, match="trusswork up"):
            graph.search(0)
        assert db.graph("social", pull=True).communities(0, 3)[0].nodes == [0, 1, 2, 3, 20]
    cypher.assert_current(db)
    assert sorted(cypher.value(db, "MATCH (n:Circle) RETURN collect(n.name)")) == [0, 1, 2, 3, 20]
    assert cypher.value(db, versions) == untouched


def test_a_writer_that_lost_its_lease_cannot_commit(db):
    stored = cypher.indexed(db, nx.complete_graph(4))._backend._stored
    cypher.held(db)
    first, second = Lease(stored), Lease(stored)
    assert first.take() is None
    writer = Writer(first, first.take(force=True))
    cypher.run(db, "MATCH (n:Person {name: 0}) DETACH DELETE n")
    writer.follower.step()
    version = second.take(force=True).version
    with second:
        with pytest.raises(LeaseLostError):
            writer.step()
        assert (catalog.entry_named(db._connection, "social").version, cypher.backlog(db)) == (version, 1)
    cypher.assert_current(db)


def test_a_second_worker_respects_the_lease_and_takes_over(instance, db):
    cypher.indexed(db, nx.complete_graph(5))
    cypher.held(db)

    def writer():
        return catalog.entry_named(db._connection, "social").writer or ""

    first, port = writer(), servers.free_port()
    command = [sys.executable, "-m", "trusswork", "serve", "--port", str(port)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as second:
        try:
            assert any("Serving the database" in line for line in second.stderr)
            cypher.run(db, "MATCH (n:Person {name: 0}) DETACH DELETE n")
            cypher.assert_current(db)
            assert writer() == first
            with worker_down(instance):
                cypher.run(db, "MATCH (n:Person {name: 1}) DETACH DELETE n")
                cypher.run(db, "MATCH (c:_TrussIndex) SET c.leaseUntil = 0")  # as it is 15 s later
                servers.eventually(lambda: writer().endswith(f":{port}") and cypher.backlog(db) == 0)
            assert db.graph("social").communities(2)[0].nodes == [2, 3, 4]  # pulled, by the first worker
            assert writer().endswith(f":{port}")
        finally:
            second.terminate()
    servers.eventually(lambda: writer() == first)
    cypher.assert_current(db)


def write_until(done, neo4j_killed, db, number):
    """Change a group of nodes that no other writer touches, so that any conflict is with the worker.

    Returns the pairs whose last change was acknowledged, each with whether it is an edge.
    """
    rng, known = random.Random(number), {}
    pairs = list(itertools.combinations(range(number * GROUP, (number + 1) * GROUP), 2))
    both = "MATCH (a:Person {name: $a}), (b:Person {name: $b}) SET b.touched = rand(), a.touched = rand() "
    while not done.wait(rng.uniform(0, 0.1)):
        wanted = {pair: rng.random() < 0.7 for pair in rng.sample(pairs, 3)}
        kills = neo4j_killed.count
        try:
            with db.driver.session() as session, session.begin_transaction() as transaction:
                for (a, b), linked in wanted.items():
                    change = (
                        "MERGE (a)-[:KNOWS]->(b)" if linked else "WITH a, b MATCH (a)-[r:KNOWS]->(b) DELETE r"
                    )
                    transaction.run(both + change, a=a, b=b).consume()
                person, card = number * GROUP + rng.randrange(GROUP), 2 * number + rng.randrange(2)
                change = rng.choice(
                    ("MERGE (a)-[r:USES]->(c) SET r.w = rand()", "WITH a, c MATCH (a)-[r]->(c) DELETE r")
                )
                held = "MATCH (a:Person {name: $a}), (c:Card {card: $c}) SET a.touched = rand() "
                transaction.run(held + change, a=person, c=card).consume()
            known |= wanted
        except (DriverError, Neo4jError) as error:
            if "Deadlock" in str(error) or not (kills % 2 or neo4j_killed.count != kills):
                raise
            known = {pair: linked for pair, linked in known.items() if pair not in wanted}
    return known


def read_until(done, graph, own):
    """Turn a clique of its `own` into another, and search it. An answer from before that commit is caught."""
    answers, rng, hub, *others = 0, random.Random(0), *own
    while not done.wait(0.05):
        with contextlib.suppress(trusswork.UnavailableError, DriverError, Neo4jError):
            clique = sorted([hub, *rng.sample(others, 3)])
            graph.remove_edges(list(itertools.combinations(own, 2)))
            graph.add_edges(list(itertools.combinations(clique, 2)))
            assert [each.nodes for each in graph.communities(hub, 4, time_limit=600)] == [clique]
            for community in graph.communities(rng.randrange(WRITERS * GROUP), 4, time_limit=600):
                assert len(nx.k_truss(community.to_networkx(), 4).edges) == len(community.edges)
            answers += 1
    return answers


class Outages:
    """`count` is odd while Neo4j is down."""

    count = 0


def test_sixteen_writers_and_kill_9(instance, db):
    graph = cypher.indexed(db, nx.empty_graph((WRITERS + 2) * GROUP))
    cypher.run(db, "UNWIND range(0, 2 * $writers - 1) AS card CREATE (:Card {card: card})", writers=WRITERS)
    db.index("ties", **TIES)
    db.index("filtered", **FILTERED)
    graph.write(graph.detect(5), label="Circle", live=True)
    rng, done, outages = random.Random(9), threading.Event(), Outages()
    with ThreadPoolExecutor(WRITERS + 2) as pool:
        writers = [pool.submit(write_until, done, outages, db, number) for number in range(WRITERS)]
        readers = [
            pool.submit(read_until, done, db.graph("social", pull), range(first * GROUP, (first + 1) * GROUP))
            for first, pull in enumerate((False, True), WRITERS)
        ]
        try:
            for daemon in (instance.worker, instance.neo4j, instance.worker):
                stored = catalog.entry_named(db._connection, "social").version
                servers.eventually(lambda: catalog.entry_named(db._connection, "social").version > stored + 2)  # noqa: B023
                time.sleep(rng.uniform(0, 1))
                outages.count += daemon is instance.neo4j
                servers.kill(daemon)
                instance.up()
                if daemon is instance.neo4j:
                    time.sleep(1)  # connections that died with the server fail once more
                    outages.count += 1
        finally:
            done.set()
        acknowledged = {pair: linked for writer in writers for pair, linked in writer.result().items()}
        assert all(reader.result() for reader in readers)

    cypher.assert_current(db)
    assert definitions.assert_current(db, "ties", TIES).edges
    assert definitions.assert_current(db, "filtered", FILTERED).edges
    edges = graph.trussness()
    assert acknowledged and acknowledged == {pair: pair in edges for pair in acknowledged}
    members = {key for community in graph.detect(5) for key in community.nodes}
    assert set(cypher.value(db, "MATCH (n:Circle) RETURN collect(n.name)")) == members
