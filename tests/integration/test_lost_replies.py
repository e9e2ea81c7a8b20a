"""What the client does when a reply is lost, a token expires, a leader changes, or a load is interrupted."""

import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor

import neo4j
import networkx as nx
import pytest
from neo4j.exceptions import Neo4jError, SessionExpired

import trusswork
from tests import cypher, servers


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


def test_a_load_and_a_build_outlast_an_election(db, settings):
    uri, auth = servers.login(settings)
    lost = SessionExpired("The leader has gone.")
    with trusswork.connect(uri.replace("bolt", "neo4j", 1), auth) as routed:
        with failing("createNodes", lost, after=True), failing("SHOW PROCEDURES", lost, times=3):
            routed.load("social", nx.complete_graph(5), label="Person", relationship="KNOWS", key="name")
        assert names(db) == list(range(5))
        routed.drop("social")
        with failing("CREATE (c:_TrussIndex)", lost, after=True):
            routed.index("social", "Person", "KNOWS", "name")
    assert set(db.graph("social").trussness().values()) == {5}
    assert cypher.value(db, "MATCH (n:!Person) WHERE n.name IS :: INTEGER NOT NULL RETURN count(n)") == 0
    with failing("createNodes", lost), pytest.raises(trusswork.UnavailableError, match="does not answer"):
        db.load("other", nx.complete_graph(3))  # a single server has no other to wait for


@pytest.mark.parametrize(
    ("statement", "remedy"), [("SET n:`g`", None), ("SET n:`g`", "rebuild"), ("DROP CONSTRAINT", "drop")]
)
def test_a_load_that_has_deleted_the_old_graph_keeps_the_new_one(db, statement, remedy):
    """With a `remedy` the load cannot finish by itself, as if its process had been killed."""
    db.load("g", nx.complete_graph(3), key="old")
    db.load("bystander", nx.complete_graph(3))
    with failing(statement, OSError("Interrupted."), times=2 if remedy else 1), pytest.raises(OSError):
        db.load("g", nx.complete_graph(5), overwrite=True)
    if remedy:
        with pytest.raises(trusswork.IndexStateError, match="finish it with trusswork rebuild"):
            db.graph("g")
        cypher.run(db, f"CALL truss.index.{remedy}('g')")
    assert cypher.value(db, "MATCH (n:g) RETURN [count(n), sum(COUNT { (n)-[:LINK]->() })]") == [5, 10]
    assert remedy == "drop" or db.graph("g").verify() == []
