"""The promises hold under what applications, administrators and their tools do."""

import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from neo4j.exceptions import ConstraintError

import trusswork
from tests import cypher, servers
from trusswork._store.reading import pull

SCHEMA = "SHOW INDEXES YIELD name, labelsOrTypes AS labels WHERE labels IS NOT NULL RETURN collect(labels[0])"


def test_the_writer_takes_no_lock_of_a_uniqueness_constraint(db):
    graph = db.load("g", nx.caveman_graph(50, 4))
    graph.write(graph.detect(4), label="Tight", live=True)
    cypher.held(db, "g")
    replace = "MATCH (n:g {id: $id}) DETACH DELETE n CREATE (:g {id: $id})"
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(replace, id=199).consume()
        cut = "UNWIND range(0, 192, 4) AS id MATCH (a:g {id: id})-[r]-(b) WHERE [b.id] = [id + 1] DELETE r"
        cypher.run(db, cut)
        written = "MATCH (a:g)-[r:LINK {trussness: 3}]->() RETURN count(r)"
        servers.eventually(lambda: cypher.value(db, written) == 49 * 5)
        cypher.run(db, replace, id=43)
        transaction.run(replace, id=3).consume()
    assert graph.verify() == []


def test_the_users_schema_is_theirs(db):
    graph = cypher.indexed(db, nx.complete_graph(3))
    assert "Person" not in cypher.value(db, SCHEMA)
    cypher.run(db, "CREATE CONSTRAINT FOR (n:Person) REQUIRE n.name IS UNIQUE")
    graph.add_edges([(0, 3)])
    cypher.assert_current(db)
    db.load("g", [(1, 2)])
    cypher.run(db, "CREATE CONSTRAINT mine IF NOT EXISTS FOR (n:g) REQUIRE n.id IS UNIQUE")
    db.drop("social")
    db.drop("g")
    for text in ("CREATE (:Person {name: 0})", "CREATE (:g {id: 1})"):
        with pytest.raises(ConstraintError):
            cypher.run(db, text)


def test_dropped_schema_comes_back_and_labels_need_no_index(db):
    graph = cypher.indexed(db, nx.complete_graph(4))
    graph.write(graph.communities(0), label="Circle", live=True)
    cypher.held(db)
    before = set(cypher.value(db, SCHEMA))
    try:
        cypher.run(db, "DROP CONSTRAINT trusswork_catalog")
        for row in cypher.run(
            db, "SHOW INDEXES YIELD name, entityType WHERE entityType = 'NODE' RETURN name"
        ):
            if row["name"] != "trusswork_catalog":
                cypher.run(db, "DROP INDEX $name IF EXISTS", **row)
        stored = graph._backend._stored
        added = {"_TrussLive", "_TrussPartition", "_TrussWritten", stored.definition.journal_label}
        servers.eventually(lambda: set(cypher.value(db, SCHEMA)) == before | added)
        for path in ("catalog/entries", "catalog/backlog", "journal/read", "journal/standing", "records/write",
                     "labels/live", "journal/checkpoint", "catalog/unanchored", "trussness/read",
                     "graph/look_at_pairs", "graph/look_at_nodes", "records/read"):  # fmt: skip
            cypher.run(db, "CALL db.awaitIndexes()")
            with db.driver.session(notifications_min_severity="OFF") as session:
                plan = session.run("EXPLAIN " + stored.text(path)).consume().plan
            assert "AllNodesScan" not in plan["args"]["string-representation"], path
        graph.add_edges([(4, 0), (4, 1), (4, 2), (4, 3)])
        cypher.assert_current(db)
        assert cypher.value(db, "MATCH (n:Circle) RETURN count(n)") == 5
    finally:
        cypher.run(db, "CREATE LOOKUP INDEX IF NOT EXISTS FOR (n) ON EACH labels(n)")
        cypher.run(db, "CALL db.awaitIndexes()")


def test_a_search_counts_no_state_that_never_was(db, monkeypatch):
    """Each commit opens one triangle and closes another, as fast as they can come."""
    paths = nx.Graph([(3 * i + step, 3 * i + step + 1) for i in range(600) for step in (0, 1)])
    paths.add_edges_from((3 * i, 3 * i + 2) for i in range(300))
    graphs = [db.load("g", paths), db.graph("g", pull=True)]
    cypher.held(db, "g")
    monkeypatch.setattr(pull, "_LEAST_PATIENCE_SECONDS", 0.05)
    move = (
        "MATCH (:g {id: 3 * $i})-[r]-(:g {id: 3 * $i + 2}), (a:g {id: 3 * $j}), (b:g {id: 3 * $j + 2}) "
        "DELETE r CREATE (a)-[:LINK]->(b)"
    )
    done = threading.Event()

    def keep_moving(i, j):
        while not done.is_set():
            cypher.run(db, move, i=i, j=j)
            i, j = j, i

    with ThreadPoolExecutor() as pool:
        movers = [pool.submit(keep_moving, i, 599 - i) for i in (0, 150)]
        try:
            from_memory, pulled = [len(graphs[0].detect(3, time_limit=120)) for _ in range(30)], []
            for _ in range(2):
                with contextlib.suppress(trusswork.IndexStateError, trusswork.TimeLimitError):
                    pulled.append(len(graphs[1].detect(3, time_limit=5)))
        finally:
            done.set()
        for mover in movers:
            mover.result()
    assert {*from_memory, *pulled, len(graphs[1].detect(3))} == {300}


def test_a_stale_live_label_fails_sync_and_shows(db):
    graph = cypher.indexed(db, nx.complete_graph(4))
    graph.write(graph.detect(3, time_limit=77), label="Circle", live=True)
    graph.sync()
    cypher.run(db, "MATCH (l:_TrussLive) SET l.request = replace(l.request, '77.0', '0.001')")
    graph.add_edges(nx.caveman_graph(1500, 3).edges)
    with pytest.raises(trusswork.TimeLimitError, match="live label 'Circle' of 'social' is stale"):
        graph.sync()
    (live,) = cypher.value(db, "CALL truss.index.list() YIELD liveLabels RETURN liveLabels")
    assert "time limit" in live["problem"]
    assert any("'Circle' is stale" in line for line in graph.verify())
    graph.write(graph.detect(3), label="Circle", live=True)
    graph.sync()
    assert graph.verify() == []


def test_live_marks_that_someone_changes_are_restored(db):
    graph = cypher.indexed(db, nx.lollipop_graph(4, 2))
    graph.write(graph.communities(0), "circle", "Circle", live=True)
    graph.sync()
    marks = "MATCH (n:Person) WITH n ORDER BY n.name RETURN collect([n:Circle, n.circle])"
    right = cypher.value(db, marks)
    edits = [
        "{name: 2}) SET n = {name: 2}",
        "{name: 1}) REMOVE n:Circle",
        "{name: 5}) SET n:Circle, n.circle = 'x'",
    ]
    for edit in edits:
        cypher.run(db, f"MATCH (n:Person {edit}")
        graph.sync()
        assert cypher.value(db, marks) == right, edit
    with db.driver.session() as session, session.begin_transaction({"trusswork": "writer"}) as transaction:
        transaction.run(f"MATCH (n:Person {edits[1]}")
    assert graph.verify() == ["the live label 'Circle' is wrong on node 1"]
    with pytest.raises(trusswork.InvalidArgumentError, match="'Circle' is a live label"):
        db.index("inner", "Circle", "KNOWS", "name", property="inner")


def test_two_indexes_that_come_to_write_one_property(db):
    first = cypher.indexed(db, nx.complete_graph(5))
    text = "CALL truss.index.create('staff', {label: 'Staff', relationship: 'KNOWS', key: 'name'})"
    assert any("'social' also writes 'trussness'" in line for line in cypher.run(db, text)[0]["warnings"])
    cypher.run(db, "MATCH (n:Person) WHERE n.name < 3 SET n:Staff")
    for graph, other in ((db.graph("staff"), "social"), (first, "staff")):
        assert any(f"the graph '{other}' writes 'trussness' on some" in line for line in graph.verify())
    db.drop("staff")
    cypher.assert_current(db)


def test_a_whole_float_is_that_integer(db):
    graph = cypher.indexed(db, nx.complete_graph(5))
    cypher.run(db, "MATCH (n:Person {name: 4}) SET n += {name: 4.0}")
    cypher.run(db, "MATCH (a:Person {name: 4})-[r]-(:Person {name: 0}) DELETE r")
    text = "CALL truss.communities.stream('social', 4.0, {k: 4.0}) YIELD key, node RETURN collect([key, node.name])"
    assert cypher.value(db, text) == [[key, key] for key in range(5)]
    assert (graph.communities(4.0)[0].k, graph.verify()) == (4, [])
    graph.rebuild()
    assert (len(graph.trussness()), graph.verify()) == (9, [])


def test_merging_two_nodes_leaves_no_trussness_on_the_loop(db):
    graph = cypher.indexed(db, nx.complete_graph(4))
    cypher.run(
        db,
        "MATCH (a:Person {name: 0})-[r]-(b {name: 1}) CREATE (a)-[loop:KNOWS]->(a) "
        "SET loop = properties(r) DETACH DELETE b",
    )
    cypher.assert_current(db)
    cypher.run(db, "MATCH (a:Person)-[loop]->(a) SET loop.trussness = 4")
    assert graph.verify() == ["a relationship (0, 0) has trussness 4, not None"]


def test_two_nodes_with_one_key_count_as_one(db):
    graph = cypher.indexed(db, nx.path_graph(3))
    graph.write(graph.detect(3), label="Circle", live=True)
    cypher.run(db, "MATCH (b:Person {name: 2}) CREATE (:Person {name: 0})-[:KNOWS]->(b)")
    graph.sync()
    assert cypher.written_trussness(db) == {(0, 1): {3}, (1, 2): {3}, (0, 2): {3}}
    assert cypher.value(db, "MATCH (n:Circle) RETURN count(n)") == 4
    assert [line for line in graph.verify() if "are repeated" not in line] == []


def test_the_index_survives_a_tidying_up(db):
    graph = cypher.indexed(db, nx.lollipop_graph(4, 3))
    graph.write(graph.communities(0), label="Circle", live=True)
    graph.sync()
    cypher.run(db, "MATCH (n) WHERE NOT (n)--() DELETE n")
    graph.add_edges([(9, node) for node in range(4)])
    cypher.assert_current(db)
    assert cypher.value(db, "MATCH (n:Circle) RETURN count(n)") == 5


def test_a_way_out_when_the_catalog_entry_is_gone(db):
    cypher.indexed(db, nx.complete_graph(4))
    cypher.held(db)
    journal = db.graph("social")._backend._stored.definition.journal_label
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (c:_TrussIndex) DETACH DELETE c")
        transaction.run(f"CREATE (:{journal} {{id: 1}})")  # as a wipe in batches leaves it
    servers.eventually(lambda: cypher.value(db, "MATCH (n) RETURN count(n)") == 4)
    db.drop("social")
    with pytest.raises(trusswork.InvalidArgumentError, match="take it over with the option overwrite"):
        db.index("social", "Person", "KNOWS", "name")
    db.index("social", "Person", "KNOWS", "name", overwrite=True)
    cypher.assert_current(db)


def test_no_transaction_grows_with_the_graph(tmp_path):
    """One list of these nodes would pass the limit. Most fail the filter, which spares the test storing them."""
    conf, batched = ["db.memory.transaction.max=32m"], " } IN TRANSACTIONS OF 10000 ROWS"
    with servers.running(tmp_path, conf=conf, worker=False) as instance, servers.connect(instance) as db:
        cypher.run(db, "CREATE CONSTRAINT FOR (n:g) REQUIRE n.id IS UNIQUE")
        node = "CREATE (:g {id: CASE WHEN id <= 1000 THEN id END})"
        cypher.run(db, "UNWIND range(1, 400000) AS id CALL (id) { " + node + batched)
        hub = "MATCH (a:g {id: 1}), (b:g {id: 2}) UNWIND range(1, 45000) AS _ "
        cypher.run(db, hub + "CALL (a, b) { CREATE (a)-[:OTHER]->(b)" + batched)
        db.index("g", "g", "LINK", node_filter="n.id IS NOT NULL")
        assert len(db.graph("g", pull=True).core_numbers()) == 1000
        cypher.run(db, "MATCH (n:g) WHERE n.id IS NULL CALL (n) { REMOVE n:g" + batched)
        assert cypher.backlog(db, "g") == 40
        dense = nx.connected_caveman_graph(60, 25)
        assert len(db.load("g", dense, overwrite=True).trussness()) == len(dense.edges)
