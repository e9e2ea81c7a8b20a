"""The commands that work on stored graphs."""

import json

import networkx as nx
import pytest

from tests import cypher
from trusswork._cli import main


@pytest.fixture
def command(db, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(line.split()) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in line else " ".join((printed.out + printed.err).split())

    return run


def test_load_search_write_and_drop(db, command, tmp_path):
    (tmp_path / "edges.csv").write_text("from,to\n007,b\nb,1\n1,007\n1,1\nb,007\n1,d\n")
    assert "There are no graphs" in command("list")
    assert "4 nodes and 4 edges. Dropped 1 self-loop and 1 repeated edge." in command("load g edges.csv")
    assert "use overwrite" in command("load g edges.csv", 1)
    assert "g ready (:g {id})-[:LINK]- 4 4 3" in command("list")
    assert "007, 1, b" in command("search g 1 --k 3")
    assert command("search g 007 --pull --json")["stats"]["edges_read"] > 0
    assert "No community." in command("search g d --k 3")
    assert "Wrote to 3 nodes" in command("search g b --using closestTruss --label Close --output out.csv")
    assert cypher.value(db, "MATCH (n:Close) RETURN count(n)") == 3
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 4
    assert command("search g nobody --json", 1)["error"] == "UnknownNodeError"
    assert "has no option 'hops'" in command("search g b --hops 2", 1)
    command("drop g")
    assert command("list --json") == []


def test_index_verify_rebuild_and_evaluate(db, command, tmp_path):
    cypher.create(db, nx.ring_of_cliques(5, 6))
    assert command("index social --label Person --relationship KNOWS --key name --json")["edges"] == 80
    assert "is current" in command("sync social")
    cypher.run(db, "MATCH (:Person {name: 2})-[r]-(:Person {name: 3}) SET r.trussness = 2")
    assert "(2, 3) has trussness 2, not 6" in command("verify social", 1)
    command("rebuild social")
    assert command("verify social --json")["ok"]
    (tmp_path / "truth.txt").write_text("".join(f"{node} {node // 6}\n" for node in range(30)))
    summary = command("evaluate social --truth truth.txt --methods search --queries 5 --json")["summary"]
    assert summary["search"]["f1"] == 1
    assert "no file 'rign.txt'" in command("evaluate rign.txt --truth truth.txt", 1)


def test_the_demo_searches_through_cypher(instance, db, command, monkeypatch):
    monkeypatch.setenv("TRUSSWORK_HOME", str(instance.home.path))
    shown = command("demo")
    assert "truss.index.create('bank'" in shown and "Rex, Vic, Wes, Xan, Yul, Zed" in shown
    assert "Xan, Zed card 7877, phone 72, phone 73" in shown
    again = command("demo --json")
    assert again["graph"] == "bank" and again["call"].startswith("CALL truss.")
    assert again["communities"] == [{"community": 0, "members": ["Rex", "Vic", "Wes", "Xan", "Yul", "Zed"]}]
    assert cypher.value(db, "MATCH (n:Customer) RETURN count(n)") == 61


def test_the_demo_leaves_a_users_own_customers_alone(instance, db, command, monkeypatch):
    monkeypatch.setenv("TRUSSWORK_HOME", str(instance.home.path))
    cypher.run(db, "CREATE (:Customer {name: 'Vic'})")
    before, shown = cypher.contents(db), command("demo")
    assert "ran in memory" in shown and "TRUSSWORK_HOME" in shown
    assert cypher.contents(db) == before
