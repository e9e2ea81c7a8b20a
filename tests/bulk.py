"""What the large writes promise. The bridge's procedures and their twins in plain Cypher pass the same checks."""

import datetime

import neo4j.time
import numpy as np
import pytest

from tests import cypher
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.writing.bulk import Bulk

ODD = "odd `name` \\u0060"
COLUMNS = {
    "name": [-1, "-1", 2**63 - 1],
    ODD: [1.5, None, True],
    "lists": [(1, 2), ["a"], []],
    "more": [b"\0", neo4j.time.Date.from_native(datetime.date(2020, 2, 29)), [0.5, 2.0]],
    "packed": np.array([-(2**63), 0, 2**40]),
    "never used": [None] * 3,
}


def check(db, stored):
    """`stored` is an index of (:Person {name})-[:KNOWS]->()."""
    lease = Lease(stored)
    lease.seize()
    bulk = Bulk(lease)
    with lease:
        nodes = _check_nodes(db, bulk)
        _check_relationships(db, bulk, nodes)
        _check_trussness(db, bulk)
    before = cypher.value(db, "MATCH (n:Spare) RETURN count(n)")
    for write in (
        lambda: bulk.create_nodes("Spare", {"name": [1]}),
        lambda: bulk.create_relationships("SPARE", ("Spare",), nodes[None, :2], {}),
        lambda: bulk.set_trussness(np.zeros((1, 3), np.int64), np.ones(1, np.int32)),
    ):
        with pytest.raises(LeaseLostError):
            write()
    assert cypher.value(db, "MATCH (n:Spare) DETACH DELETE n RETURN count(n)") == before


def _check_nodes(db, bulk):
    nodes = bulk.create_nodes("Spare", COLUMNS)
    text = "UNWIND $ids AS id MATCH (n:Spare) WHERE id(n) = id RETURN collect(properties(n))"
    rows = [{name: values[i] for name, values in COLUMNS.items() if values[i] is not None} for i in range(3)]
    rows[0]["lists"] = [1, 2]
    assert cypher.value(db, text, ids=nodes.tolist()) == rows
    assert "never used" not in cypher.value(
        db, "CALL db.propertyKeys() YIELD propertyKey RETURN collect(propertyKey)"
    )
    return nodes


def _check_relationships(db, bulk, nodes):
    text = "MATCH (a)-[r:SPARE]->(b) WITH * ORDER BY r.w RETURN collect([id(a), id(b), properties(r)])"
    a, b, c = nodes.tolist()
    stranger = cypher.value(db, "MATCH (c:_TrussIndex) RETURN min(id(c))")
    for end in (stranger, 10**9):
        assert not bulk.create_relationships("SPARE", ("Spare",), np.array([[a, b], [b, end]]), {"w": [1, 2]})
    assert cypher.value(db, text) == []
    assert bulk.create_relationships(
        "SPARE", ("Unused", "Spare"), np.array([[c, a], [a, b]]), {"w": [1, None]}
    )
    assert bulk.create_relationships("SPARE", ("Spare",), np.array([[b, c]]), {"w": [None]})
    assert sorted(cypher.value(db, text), key=lambda row: row[:2]) == sorted(
        [[c, a, {"w": 1}], [a, b, {}], [b, c, {}]], key=lambda row: row[:2]
    )


def _check_trussness(db, bulk):
    made = cypher.value(
        db,
        "CREATE (a:Person:Spare {name: -1}), (b:Person:Spare {name: -2}), (c:Person:Spare), "
        "(a)-[p:KNOWS]->(b), (b)-[q:KNOWS {trussness: 7}]->(a), (a)-[r:SPARE]->(b), (a)-[s:KNOWS]->(c) "
        "RETURN [e IN [p, q, r, s] | [id(startNode(e)), id(endNode(e)), id(e)]]",
    )
    p, q, other_type, keyless_end = made
    read = "UNWIND $made AS e MATCH ()-[r]->() WHERE id(r) = e[2] RETURN collect(coalesce(r.trussness, 0))"
    for misplaced in (other_type, keyless_end, [*p[:2], q[2]], [*p[:2], 10**9]):
        assert bulk.set_trussness(np.array([p, misplaced]), np.array([4, 4])) == [1]
    assert cypher.value(db, read, made=made) == [4, 7, 0, 0]
    assert bulk.set_trussness(np.array([p, q]), np.array([3, 0])) == []
    assert cypher.value(db, read, made=made) == [3, 0, 0, 0]
