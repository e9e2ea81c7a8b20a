"""The database as a user's own Cypher client sees it."""

import contextlib

import networkx as nx

import trusswork
from tests import servers
from tests.graphs import edge_sets
from tests.naive import truss as naive
from trusswork._base.deadline import Deadline
from trusswork._store.catalog import catalog, journal
from trusswork._store.connection import Role
from trusswork._store.keeping.syncing import Syncer


def run(db, text, **parameters):
    with db.driver.session(notifications_min_severity="OFF") as session:
        return session.run(text, parameters).data()


def value(db, text, **parameters):
    (row,) = run(db, text, **parameters)
    (only,) = row.values()
    return only


@contextlib.contextmanager
def emptied(settings):
    """A connection, after whose use nothing is left in the database."""
    with trusswork.connect(*servers.login(settings)) as db:
        try:
            yield db
        finally:
            run(db, "MATCH (c:_TrussIndex) DETACH DELETE c")
            run(db, "MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 2000 ROWS")
            for row in run(db, "SHOW CONSTRAINTS YIELD name"):
                run(db, "DROP CONSTRAINT $name", **row)
            for row in run(db, "SHOW INDEXES YIELD name, type WHERE type <> 'LOOKUP' RETURN name"):
                run(db, "DROP INDEX $name", **row)


def create(db, graph):
    """A networkx graph as (:Person {name})-[:KNOWS]->(), with any repeats and self-loops."""
    nodes = [{"name": key, **properties} for key, properties in graph.nodes(data=True)]
    run(db, "UNWIND $nodes AS node CREATE (n:Person) SET n = node", nodes=nodes)
    run(
        db,
        "UNWIND $edges AS e MATCH (a:Person {name: e[0]}), (b:Person {name: e[1]}) CREATE (a)-[:KNOWS]->(b)",
        edges=[edge[:2] for edge in graph.edges],
    )


def indexed(db, graph, name="social", **options):
    create(db, graph)
    return db.index(name, "Person", "KNOWS", "name", **options)


def held(db, name="social"):
    """Wait until the worker is the index's writer, and has compared all the outputs, as a new writer does."""
    servers.eventually(lambda: (catalog.entry_named(db._connection, name).writer or "").startswith("worker"))
    stored = db.graph(name)._backend._stored
    stored.rows(
        "journal/add", Role.CATALOG, **journal.JournalEntry(marked={journal.DEFINITIONS}).parameters()
    )
    Syncer(stored).wait(Deadline(120))


def backlog(db, name="social"):
    return len(journal.standing(db.graph(name)._backend._stored).pending)


def people(db):
    """The graph that the database holds now, read with no help from Trusswork."""
    graph = nx.Graph()
    graph.add_nodes_from(value(db, "MATCH (n:Person) RETURN collect(n.name)"))
    pairs = value(db, "MATCH (a:Person)-[:KNOWS]->(b:Person) RETURN collect([a.name, b.name])")
    graph.add_edges_from((u, v) for u, v in pairs if None not in (u, v) and u != v)
    return graph


def written_trussness(db):
    """For each pair, the values on its relationships."""
    written = {}
    text = (
        "MATCH (a)-[r:KNOWS]->(b) WHERE r.trussness IS NOT NULL RETURN collect([a.name, b.name, r.trussness])"
    )
    for u, v, k in value(db, text):
        written.setdefault(naive.pair(u, v), set()).add(k)
    return written


def assert_current(db, name="social", forests=4):
    """The worker's answers, and after a sync all that is stored, equal the naive references."""
    expected, graph = people(db), db.graph(name)
    assert edge_sets(graph.detect(3)) == naive.detect(expected, 3)
    assert edge_sets(db.graph(name, pull=True).detect(4)) == naive.detect(expected, 4)
    graph.sync()
    values = naive.trussness(expected)
    assert written_trussness(db) == {pair: {k} for pair, k in values.items()}
    assert graph.trussness() == values
    assert graph.core_numbers() == nx.core_number(expected)
    for node in sorted(expected, key=expected.degree, reverse=True)[:forests]:
        assert naive.is_tcp_forest(graph.forest(node), expected, values, node), node
    assert [line for line in graph.verify() if "have no 'name'" not in line] == []


def contents(db):
    """Everything in the database, to be compared with how it was."""
    nodes = run(db, "MATCH (n) RETURN elementId(n) AS id, labels(n) AS l, properties(n) AS p ORDER BY id")
    edges = run(
        db, "MATCH ()-[r]->() RETURN elementId(r) AS id, type(r) AS t, properties(r) AS p ORDER BY id"
    )
    return nodes, edges, run(db, "SHOW INDEXES YIELD name ORDER BY name")
