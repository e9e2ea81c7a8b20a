"""A worker or a Neo4j that has stopped, but still takes connections, keeps no one waiting for ever."""

from concurrent.futures import ThreadPoolExecutor

import neo4j
import networkx as nx
import pytest
from neo4j.exceptions import Neo4jError

import trusswork
from tests import cypher, servers, web
from trusswork._worker.app import MOST_AT_ONCE


def test_a_call_gives_up_on_a_frozen_worker_and_frees_its_locks(instance, db):
    graph = cypher.indexed(db, nx.complete_graph(3))
    search = (
        "MATCH (n:Person {name: 0}) SET n.seen = 1 "
        "WITH n CALL truss.search.stats('social', n, $config) YIELD k RETURN k"
    )
    with ThreadPoolExecutor() as pool, web.paused(instance.worker):
        from_python = pool.submit(graph.search, 0, time_limit=1)
        with pytest.raises(Neo4jError, match="has been silent for 6 s"):
            cypher.run(db, search, config={"timeLimit": 1})
        assert cypher.value(db, "MATCH (n:Person {name: 0}) SET n.later = 1 RETURN n.seen") is None
        with pytest.raises(trusswork.UnavailableError, match="has been silent for 6 s"):
            from_python.result()
    assert cypher.value(db, search, config={}) == 3


def test_a_transaction_that_may_only_read_gets_no_lock(db):
    cypher.indexed(db, nx.complete_graph(3))
    for call in (
        "MATCH (c:_TrussIndex) CALL truss.internal.holdLease(c, 'any') YIELD held RETURN held",
        "MATCH (n:Person) CALL truss.internal.tryLock([n]) YIELD locked RETURN locked",
        "CALL truss.internal.setTrussness({ids: [], ends: [0], sources: [], targets: [], types: []}, [0])",
        "CALL truss.search.write('social', 0, {writeLabel: 'Near'})",
    ):
        with (
            db.driver.session(default_access_mode=neo4j.READ_ACCESS) as session,
            pytest.raises(Neo4jError, match=r"needs the right to write|read access mode"),
        ):
            session.run(call).consume()


def test_the_worker_says_so_when_neo4j_is_frozen(instance, db):
    cypher.indexed(db, nx.complete_graph(3))
    worker = web.client(instance.home.environment())
    with web.paused(instance.neo4j):
        for _ in range(MOST_AT_ONCE["metrics"] + 1):
            assert worker.metric("trusswork_ready") == 0
        ready = worker.send("/readyz", token=False)
        assert (ready.status, ready.json["reason"]) == (503, "neo4j")
        assert "has not answered" in worker.api("worker")["problem"]
        servers.eventually(lambda: "has not answered" in str(web.events(instance.worker.output, "not_ready")))
    servers.eventually(lambda: worker.send("/readyz").status == 200)
    servers.eventually(lambda: worker.metric("trusswork_index_nodes") == 3)


def test_a_sync_that_is_abandoned_gives_up_its_slot(db, settings):
    cypher.indexed(db, nx.complete_graph(4))
    worker = web.client(settings)

    def waiting():
        return worker.metric("trusswork_requests_in_flight", caller="bridge")

    with db.driver.session() as session, session.begin_transaction() as holding:
        holding.run("MATCH (n:Person {name: 0}) SET n.busy = true").consume()
        cypher.run(db, "MATCH (:Person {name: 2})-[r]-(:Person {name: 3}) DELETE r")
        syncing = worker.begin("/bridge/sync", web.about(options={"timeLimit": 3600}))
        servers.eventually(lambda: waiting() == 1)
        syncing.close()
        servers.eventually(lambda: waiting() == 0)
