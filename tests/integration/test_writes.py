"""A write says what it replaces, sets only what changes, and stays out of the way of other transactions."""

import io
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import trusswork
from tests import cypher, servers, writes
from trusswork._cli import main
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import Connection
from trusswork._store.writing import labels

PARTITION = "CALL truss.partition.write('social', {writeProperty: 'team'})"


@pytest.fixture
def graph(db):
    return cypher.indexed(db, writes.CLIQUES)


@pytest.mark.parametrize("door", ["cypher", "python"])
def test_a_write_counts_the_users_values_and_can_refuse(db, graph, door, caplog):
    write = writes.from_cypher(db) if door == "cypher" else writes.from_python(graph)
    writes.assert_the_users_values_are_counted(db, write)
    assert ("replaced 3 values that Trusswork did not write" in caplog.text) == (door == "python")
    db.drop("social")
    assert cypher.value(db, "MATCH (n:!Person) RETURN count(n)") == 0


def test_the_bridge_and_plain_cypher_know_each_others_values(db, graph):
    stored, plain = graph._backend._stored, Connection(db.driver, None)
    plain.bridge = False
    target = [labels.Target("property", "any"), labels.Target("label", "Any")]
    for node, door in enumerate([stored, StoredIndex(plain, stored.definition)] * 2):
        wanted = {node: -7, node + 4: 0.25, node + 8: [3, 2**40]}
        assert labels.write(door, wanted, target, None, overwrite=False) == 3
        assert (writes.values(db, "any"), writes.labelled(db, "Any")) == (wanted, list(wanted))


def test_the_command_line_asks_on_a_terminal(db, graph, monkeypatch, capsys):
    def run(line, typed=None):
        cypher.run(db, "MATCH (n:Person) WHERE n.name < 2 SET n.nick = 'mine'")
        monkeypatch.setattr("trusswork._cli.writing._on_a_terminal", lambda: typed is not None)
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        status = main([*line.split(), "--property", "nick"])
        assert (writes.values(db, "nick").get(0) == "mine") == bool(status)
        return status, capsys.readouterr()

    for line in ("search social 0 --k 4", "partition social"):
        for typed, status in (("\n", 1), ("", 1), ("y\n", 0)):
            ended, printed = run(line, typed)
            assert ended == status and "replace 2 values that Trusswork did not write. Go on?" in printed.err
        assert "give --overwrite" in run(line + " --no-overwrite", "y\n")[1].err
        assert run(line + " --overwrite", "n\n")[0] == 0
        assert json.loads(run(line + " --json")[1].out)["values_replaced"] == 2


def test_a_partition_sets_only_the_members_that_change(db, graph):
    cypher.run(db, PARTITION)
    before = writes.values(db, "team")
    cypher.run(db, "MATCH (n:Person {name: 2}) REMOVE n.team")
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n:Person) WHERE n.name <> 2 SET n.busy = true").consume()
        assert cypher.run(db, PARTITION)[0]["nodesWritten"] == 16
    assert writes.values(db, "team") == before


def test_a_write_waits_with_no_lock_held_and_survives_a_deleted_node(db, graph):
    waiting = "SHOW TRANSACTIONS WHERE currentQuery = $call AND status STARTS WITH 'Blocked'"
    with ThreadPoolExecutor() as pool, db.driver.session() as session:
        with session.begin_transaction() as transaction:
            transaction.run("MATCH (n:Person {name: 8}) SET n.busy = true").consume()
            writing = pool.submit(cypher.run, db, PARTITION)
            servers.eventually(lambda: writing.done() or cypher.run(db, waiting, call=PARTITION))
            transaction.run("MATCH (n:Person) SET n.busy = true").consume()
            transaction.run("MATCH (n:Person {name: 3}) SET n.team = 'mine'").consume()
            transaction.run("MATCH (n:Person {name: 12}) DETACH DELETE n").consume()
        assert writing.result()[0]["valuesReplaced"] == 1
    assert writes.values(db, "team").keys() == set(range(16)) - {12}


def test_a_live_name_has_one_owner(db, graph):
    cypher.run(db, "CREATE (:Firm {name: 0})-[:PAYS]->(:Firm {name: 1})")
    same = db.index("same", "Person", "KNOWS", "name", property="other")
    firms = db.index("firms", "Firm", "PAYS", "name")
    graph.write(graph.communities(0), "ring", "Ring", live=True)
    for where in ({"property": "ring", "live": True}, {"label": "Ring", "live": True}, {"label": "Ring"}):
        with pytest.raises(trusswork.InvalidArgumentError, match=r"'social' keeps the \w+ '[rR]ing' current"):
            same.write(same.communities(5), **where)
    with pytest.raises(Exception, match="'social' keeps the property 'ring' current"):
        cypher.run(db, "CALL truss.partition.write('same', {writeProperty: 'ring', live: true})")
    assert same.write(same.communities(5), label="ring", live=True) == 4

    assert firms.write(firms.partition(), "ring", live=True) == 2
    cypher.run(db, "MATCH (n:Person {name: 15}) SET n:Firm")
    with pytest.raises(trusswork.InvalidArgumentError, match="'social' keeps the label 'Ring' current"):
        firms.write(firms.search(0), label="Ring", live=True)

    graph.write(graph.communities(0), label="Ring")
    assert same.write(same.communities(5), label="Ring", live=True, overwrite=False) == 4


def test_of_two_live_outputs_that_have_one_name_the_younger_has_a_problem(db, graph):
    """One transaction defines both, so the worker sees neither when it checks the other."""
    same = db.index("same", "Person", "KNOWS", "name", store="none")
    with db.driver.session() as session, session.begin_transaction() as transaction:
        for name, node in (("social", 0), ("same", 5)):
            text = "CALL truss.communities.write($name, $node, {writeLabel: 'Ring', live: true})"
            transaction.run(text, name=name, node=node).consume()
    graph.sync()
    with pytest.raises(trusswork.TimeLimitError, match="'social' keeps the label 'Ring' current"):
        same.sync()
    assert writes.labelled(db, "Ring") == [0, 1, 2, 3]
    graph.write(graph.communities(0), label="Ring")
    servers.eventually(lambda: writes.labelled(db, "Ring") == [4, 5, 6, 7])
