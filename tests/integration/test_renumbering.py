"""A store whose nodes have new ids while the catalog entry keeps its own, as after a change of format."""

import neo4j
import networkx as nx
import pytest

from tests import cypher, servers, writers

SOURCE = nx.barbell_graph(5, 0)
MEMBERS = "CALL truss.communities.stream('social', 0) YIELD node RETURN collect(node.name)"
NUMBERS = "MATCH (n:Person) RETURN collect([n.name, id(n)])"


def renumber(db):
    """Each node and relationship is made anew, in a transaction that the bridge does not journal."""
    text = """
        MATCH (old:Person) SET old:Old CREATE (new:Person) SET new = properties(old)
        WITH count(*) AS copied
        MATCH (a:Old)-[r]->(b:Old), (x:Person&!Old {name: a.name}), (y:Person&!Old {name: b.name})
        CREATE (x)-[new:KNOWS]->(y) SET new = properties(r)
        WITH count(*) AS copied
        MATCH (old:Old) DETACH DELETE old
    """
    with db.driver.session(notifications_min_severity="OFF") as session:
        session.run(neo4j.Query(text, {"trusswork": "writer"})).consume()


def test_a_running_worker_finds_the_nodes_again(db):
    graph = cypher.indexed(db, SOURCE)
    cypher.held(db)
    graph.write(graph.communities(0), label="Near", live=True)
    graph.sync()
    renumber(db)
    assert cypher.value(db, MEMBERS) == [0, 1, 2, 3, 4]
    servers.eventually(lambda: cypher.value(db, "MATCH (n:Near) RETURN count(n)") == 5)
    cypher.assert_current(db)


@pytest.mark.parametrize("key", ["name", None])
def test_a_writer_that_pulls_reads_the_graph_again(db, key):
    cypher.create(db, SOURCE)
    stored = db.index("social", "Person", "KNOWS", key)._backend._stored
    cypher.held(db)
    with writers.seized(stored):
        renumber(db)
        with writers.seized(stored, whole=False) as writer:
            writer.flush()
            held = cypher.value(db, f"MATCH (x:{stored.definition.own_label}) RETURN collect(x.ids[0])")
    assert sorted(held) == sorted(dict(cypher.value(db, NUMBERS)).values())
