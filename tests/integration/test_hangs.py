"""A worker or a Neo4j that has stopped, but still takes connections, keeps no one waiting for ever."""

from concurrent.futures import ThreadPoolExecutor

import neo4j
import networkx as nx
import pytest
from neo4j.exceptions import Neo4jError

import trusswork
from tests import cypher, web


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
        "CALL truss.internal.setTrussness({ids: [], ends: [0], sources: [], targets: [], types: []})",
        "CALL truss.search.write('social', 0, {writeLabel: 'Near'})",
    ):
        with (
            db.driver.session(default_access_mode=neo4j.READ_ACCESS) as session,
            pytest.raises(Neo4jError, match=r"needs the right to write|read access mode"),
        ):
            session.run(call).consume()
