"""What a released Trusswork stored opens as it is. The dumps are never regenerated."""

import json
from pathlib import Path

import networkx as nx

from tests import cypher, definitions
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.lease import Lease
from trusswork._store.keeping.writer import Writer
from trusswork._store.reading.index import read_index


def as_bytes(properties):
    return {name: bytes.fromhex(text) for name, text in properties.items()}


def restore(db, name):
    dump = json.loads(Path(__file__).with_name(name).read_text())
    for text in dump["schema"]:
        cypher.run(db, text)
    cypher.run(db, "CALL db.awaitIndexes()")
    nodes = [f"(n{i}:{':'.join(node['labels'])} $n{i})" for i, node in enumerate(dump["nodes"])]
    edges = [f"(n{a})-[:{kind} $r{i}]->(n{b})" for i, (a, kind, b, _) in enumerate(dump["relationships"])]
    values = {
        f"n{i}": node["properties"] | as_bytes(node.get("hex", {})) for i, node in enumerate(dump["nodes"])
    }
    values |= {f"r{i}": edge[3] for i, edge in enumerate(dump["relationships"])}
    with db.driver.session() as session, session.begin_transaction({"trusswork": "catalog"}) as transaction:
        transaction.run("CREATE " + ", ".join(nodes + edges), values)


def test_format_1_with_a_journal_entry_and_a_live_label(instance, db):
    instance.worker.stop()  # it would repair a record that it could not read
    try:
        restore(db, "format_1.json")
        entry = catalog.entry_named(db._connection, "social").ready()
        index = read_index(StoredIndex(db._connection, entry.definition), entry)
    finally:
        instance.up()
    assert (index.node_count, index.edge_count, index.attributes[index.node("Ann")]) == (7, 9, ("db", "ml"))
    cypher.assert_current(db)
    assert catalog.entry_named(db._connection, "social").format == 3
    assert cypher.value(db, "MATCH (n)-[:_TRUSS_ANCHOR]->(n) RETURN count(n)") == 3
    members = cypher.value(db, "MATCH (n:Circle {circle: [0]}) RETURN collect(n.name)")
    assert set(members) == {-7, 1, 2, "Ann", "Bo", "Zoë"}


def test_the_writes_that_format_2_had_left_are_made_by_a_writer_that_pulls(db):
    stored = cypher.indexed(db, nx.complete_graph(4))._backend._stored
    with Lease(stored) as lease:
        lease.seize()
        with db.driver.session() as session, session.begin_transaction({"trusswork": "writer"}) as unseen:
            unseen.run("MATCH (:Person {name: 0})-[r]-(:Person {name: 1}) SET r.trussness = 3")
            text = "MATCH (a:Person {name: 0}) CREATE (a)-[:KNOWS {trussness: 2}]->(n:Former) RETURN elementId(n)"
            owed = {"trussness": [[0, 1, 4]], "departed": list(unseen.run(text).single())}
        lease.update(format=2, checkpoint=None, store=None, settled=0, owed=json.dumps(owed), blocked=True)
        Writer(lease, lease.seize(), whole=False).flush()
        assert cypher.value(db, "MATCH ()-[r:KNOWS]->() RETURN collect(r.trussness)") == [4] * 6
        assert not {"settled", "owed", "blocked"} & set(
            cypher.value(db, "MATCH (c:_TrussIndex) RETURN keys(c)")
        )
    cypher.assert_current(db)


def test_format_2_with_groups_weights_a_journal_entry_and_a_live_partition(instance, db):
    """Restored by Cypher, its nodes have other numbers than its records say, as in a copied store."""
    options = {
        "label": "Person",
        "relationship": ["KNOWS", "USES"],
        "through": "Card",
        "weight": "w",
        "key": "name",
    }
    instance.worker.stop()
    try:
        cypher.run(db, "CREATE (:Before)")
        restore(db, "format_2.json")
        entry = catalog.entry_named(db._connection, "ring").ready()
        index = read_index(StoredIndex(db._connection, entry.definition), entry)
    finally:
        instance.up()
    assert (index.node_count, index.edge_count, index.weights.sum()) == (7, 6, 7.5)
    assert definitions.assert_current(db, "ring", options).has_edge("Ann", "Cy")
    assert set(cypher.value(db, "MATCH (n:Circle) RETURN collect(n.name)")) == {"Ann", "Bo", "Cy", 1}
    ids = dict(cypher.value(db, "MATCH (n:Person) RETURN collect([n.name, n.community])"))
    assert ids == {"Ann": 7, "Bo": 7, 1: 7, "Cy": 7, "Di": 9, "Ed": 9, 2: 9}


def test_format_3_with_ties_filters_no_records_a_journal_entry_and_every_live_output(db):
    """Its journal says that Cy has got the card of Ann, Bo and 1. Gus has it too, but a filter leaves him out."""
    restore(db, "format_3.json")
    ring, light = db.graph("ring"), db.graph("light")
    assert (ring.verify(), light.verify()) == ([], [])
    values = "MATCH (n:Person) RETURN collect([n.name, [n:Circle, n.ring, n.community, n.path, n.friends]])"
    assert dict(cypher.value(db, values)) == {
        "Ann": [True, 0, 7, [0], 1],
        **{key: [True, 0, 7, [0], 0] for key in ("Bo", 1, "Cy")},
        "Di": [False, 1, 9, [1], 3],
        **{key: [False, 1, 9, [1], 2] for key in ("Ed", 2)},
        "Gus": [False, None, None, None, 0],
    }
    assert (ring.weights()["Ann", "Cy"], ring.weights()["Di", "Ed"]) == (2, 1.5)
    noted = "MATCH (:Person {name: 'Cy'})-[:IN_COMMUNITY]->(r:Ring) RETURN [r.size, r.note]"
    assert cypher.value(db, noted) == [4, "Case 17"]
    assert [change.joined for change in ring.changes("ring", 1798145245008) if change.joined] == [["Cy"]]
