"""What the client does when a reply is lost, a token expires, or a cluster changes its leader."""

import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor

import neo4j
import networkx as nx
import pytest
from neo4j.exceptions import Neo4jError, SessionExpired

import trusswork
from tests import cypher


@contextlib.contextmanager
def failing(wanted, error, *, times=1, after=False):
    """The next statements that hold the text `wanted` raise, either before they are sent or after their commit."""
    run, left = neo4j.Session.run, [times]

    def faulty(session, query, *arguments, **more):
        if wanted not in str(query) or not left[0]:
            return run(session, query, *arguments, **more)
        left[0] -= 1
        if after:
            run(session, query, *arguments, **more).consume()
        raise error

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(neo4j.Session, "run", faulty)
        yield
    assert left == [0], "the fault was never met"


def names(db):
    return sorted(cypher.value(db, "MATCH (n:Person) RETURN collect(n.name)"))


def test_add_edges_makes_each_node_once(db):
    graph = cypher.indexed(db, nx.path_graph(2))
    with failing("MERGE (a)-[r:", SessionExpired("The reply was lost."), after=True):
        graph.add_edges([(1, 2), (2, 3)])
    assert names(db) == [0, 1, 2, 3]

    together = threading.Barrier(8)

    def add(thread):
        for first in range(10, 50, 10):
            together.wait()
            graph.add_edges([(first, first + 1 + thread), (first + 1 + thread, first + 2 + thread)])

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(add, range(8)))
    assert names(db) == [0, 1, 2, 3, *range(10, 50)]
    assert cypher.value(db, "MATCH (:Person)-[r]->() RETURN count(r)") == 3 + 4 * 16
    assert [each["name"] for each in cypher.run(db, "CALL truss.index.list()")] == ["social"]


def test_an_expired_token_is_not_taken_for_a_wrong_password(db):
    expired = Neo4jError._basic_hydrate(
        neo4j_code="Neo.ClientError.Security.TokenExpired", message="Expired."
    )
    with (
        failing("RETURN 1", expired),
        pytest.raises(trusswork.UnavailableError, match=r"token .* has expired"),
    ):
        db._connection.rows("RETURN 1")
    expired._retryable = True  # as the driver marks it, once its AuthManager has a new token
    with failing("RETURN 1", expired):
        assert db._connection.rows("RETURN 1")[0][0] == 1
