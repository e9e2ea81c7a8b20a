"""No one waits for anyone else: searches, writers, and the worker."""

import os
import signal
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from neo4j.exceptions import Neo4jError

import trusswork
from tests import cypher, servers, web

K_OF = "CALL truss.communities.stats('social', $node) YIELD k RETURN k"
PROBLEM = "CALL truss.index.list() YIELD problem RETURN problem"


def terminate(db, beginning):
    text = "SHOW TRANSACTIONS YIELD transactionId, currentQuery WHERE currentQuery STARTS WITH $beginning"
    (row,) = servers.eventually(lambda: cypher.run(db, text, beginning=beginning))
    cypher.run(db, "TERMINATE TRANSACTION $id", id=row["transactionId"])


def test_an_open_transaction_holds_up_no_search_and_no_other_writer(db):
    graph = cypher.indexed(db, nx.complete_graph(6))
    graph.write(graph.communities(0), label="Circle", live=True)
    cypher.held(db)
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(
            "MATCH (n:Person {name: 0}) SET n.busy = true CREATE (n)-[:KNOWS]->(:Person {name: 9})"
        )
        assert transaction.run(K_OF, node=0).single()["k"] == 6

        # Every trussness falls, also on the relationships of the locked node.
        cypher.run(db, "MATCH (:Person {name: 4})-[r]-(:Person {name: 5}) DELETE r")
        assert transaction.run(K_OF, node=0).single()["k"] == cypher.value(db, K_OF, node=0) == 5
        assert db.graph("social", pull=True).communities(0)[0].k == 5
        servers.eventually(lambda: cypher.written_trussness(db)[1, 2] == {5})
        cypher.run(db, "MATCH (n:Person) WHERE n.name IN [1, 2, 3] SET n.seen = true")
        servers.eventually(lambda: cypher.value(db, PROBLEM))
        with pytest.raises(trusswork.TimeLimitError, match="an open transaction holds locks"):
            graph.sync(time_limit=0.3)
        with pytest.raises(trusswork.UnknownNodeError):
            graph.search(9)
        written = transaction.run("CALL truss.search.write('social', 0, {writeProperty: 'mine'})").single()
        assert written["nodesWritten"] == 6
    cypher.assert_current(db)


def test_a_search_never_mixes_two_states(db):
    """One commit moves the weak link of a long chain of triangles from one end to the other."""
    chain = nx.Graph((u, v) for u in range(30) for v in (u + 1, u + 2) if v < 30)
    chain.remove_edge(3, 4)
    cypher.indexed(db, chain)
    cypher.held(db)
    move = (
        "MATCH (:Person {name: $cut})-[r]-(:Person {name: $cut + 1}), (a:Person {name: $mend}), "
        "(b:Person {name: $mend + 1}) DELETE r CREATE (a)-[:KNOWS]->(b)"
    )
    states, done = [list(range(4, 30)), list(range(26))], threading.Event()

    def toggle():
        while not done.wait(0.1):
            cypher.run(db, move, cut=25, mend=3)
            done.wait(0.1)
            cypher.run(db, move, cut=3, mend=25)

    graphs, seen = {pull: db.graph("social", pull) for pull in (True, False)}, Counter()

    def both_were_seen_often():
        for pull, graph in graphs.items():
            answer = graph.communities(15, 3)[0].nodes
            assert answer in states
            seen[pull, states.index(answer)] += 1
        return len(seen) == 4 and min(seen.values()) >= 4

    with ThreadPoolExecutor() as pool:
        toggling = pool.submit(toggle)
        try:
            servers.eventually(both_were_seen_often)
        finally:
            done.set()
        toggling.result()


def test_a_slow_search_holds_up_no_other_and_can_be_ended(db, settings):
    source = nx.watts_strogatz_graph(12_000, 6, 0.1, seed=1)
    nx.set_node_attributes(source, {node: node % 2 for node in source}, "odd")
    source.add_edges_from(nx.complete_graph(["a", "b", "c"]).edges)
    graph = db.load("social", source, attributes="odd")
    cypher.held(db)
    options = "{attributes: ['odd=1'], k: 2, d: 100, method: 'basic', timeLimit: $seconds}"
    slow = f"CALL truss.attributedTruss.stats('social', range(0, 11999, 12), {options})"
    with pytest.raises(Neo4jError, match=r"within its time limit|still taking in"):
        cypher.run(db, slow, seconds=0.05)
    worker = web.Client(settings["TRUSSWORK_URL"], settings["TRUSSWORK_TOKEN"])
    series = {"search": "attributed_truss", "outcome": "cancelled"}
    cancelled = worker.metric("trusswork_searches_total", **series)
    with ThreadPoolExecutor(65) as pool:
        waiting = pool.submit(cypher.run, db, slow, seconds=3600)
        assert set(pool.map(lambda node: cypher.value(db, K_OF, node=node), "abc" * 64)) == {3}
        graph.add_edges([("d", other) for other in "abc"])
        assert graph.communities("a")[0].k == 4
        terminate(db, "CALL truss.attributedTruss")
        with pytest.raises(Neo4jError, match="terminated"):
            waiting.result()
    servers.eventually(lambda: worker.metric("trusswork_searches_total", **series) == cancelled + 1)


def test_terminating_a_query_stops_the_wait_for_a_frozen_worker(instance, db):
    cypher.indexed(db, nx.complete_graph(3))
    os.kill(instance.worker.pid, signal.SIGSTOP)
    try:
        with ThreadPoolExecutor() as pool:
            waiting = pool.submit(cypher.run, db, K_OF, node=0)
            cypher.run(db, "MATCH (n:Person {name: 0}) CREATE (n)-[:KNOWS]->(:Person {name: 3})")
            terminate(db, "CALL truss.communities")
            with pytest.raises(Neo4jError, match="terminated"):
                waiting.result()
    finally:
        os.kill(instance.worker.pid, signal.SIGCONT)
    cypher.assert_current(db)
