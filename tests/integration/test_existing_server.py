"""The steps of docs/deployment.md, on each line of Neo4j, with a database that has another name.

Unlike the other tests' servers, these plan statements as Neo4j does by default.
"""

import dataclasses
import json
import os
import sys
from pathlib import Path

import networkx as nx
import pytest

from tests import cypher, servers
from trusswork._cli import main
from trusswork._local import java


@pytest.fixture(params=[java.neo4j_release(), servers.NEWEST_RELEASE])
def release(request):
    if request.param == servers.NEWEST_RELEASE and not servers.recent_java():
        pytest.skip(f"Neo4j {request.param} needs Java 21 or later, and none was found")
    return request.param


@pytest.fixture
def db(release, tmp_path, capsys, monkeypatch):
    monkeypatch.setenv(*servers.BRIEF_JVM)
    assert main(["jar", str(tmp_path / "plugins"), "--json"]) == 0
    jar, token = json.loads(capsys.readouterr().out)["jar"], tmp_path / "trusswork.token"
    chosen = dataclasses.replace(servers.distribution(release=release), bridge=Path(jar))
    conf = ["initial.dbms.default_database=people", f"dbms.trusswork.token_file={token}"]
    with servers.running(tmp_path, chosen, worker=False, conf=conf) as instance:
        uri, (user, password) = servers.login(instance.home.environment())
        port = str(instance.home.ports()["worker"])
        serve = ["serve", "--uri", uri, "--database", "people", "--port", port, "--token-file", token]
        login = {"NEO4J_USERNAME": user, "NEO4J_PASSWORD": password}
        instance.worker.start([sys.executable, "-m", "trusswork", *serve], os.environ | login)
        instance.up()  # both run, so this only waits, also for kernels to compile
        with servers.connect(instance) as database:
            yield database


def test_index_search_follow_and_drop(db, release):
    def members():
        text = "CALL truss.communities.stream('social', 0, {k: 4}) YIELD node RETURN collect(node.name)"
        return sorted(cypher.value(db, text))

    def labelled():
        return sorted(cypher.value(db, "MATCH (n:Circle) RETURN collect(n.name)"))

    assert cypher.value(db, "CALL db.info() YIELD name RETURN name") == "people"
    assert db.driver.get_server_info().agent == f"Neo4j/{release}"
    assert cypher.value(db, "CALL truss.status() YIELD up RETURN up")
    cypher.create(db, nx.barbell_graph(4, 1))
    cypher.run(db, "CALL truss.index.create('social', {label: 'Person', relationship: 'KNOWS', key: 'name'})")
    assert members() == [0, 1, 2, 3]
    (row,) = cypher.run(db, "CALL truss.communities.stats('social', 0)")
    assert (row["k"], row["size"], row["edges"]) == (4, 4, 6)
    cypher.run(db, "CALL truss.communities.write('social', 0, {k: 4, writeLabel: 'Circle', live: true})")
    assert labelled() == [0, 1, 2, 3]

    cypher.run(db, "MATCH (a:Person {name: 4}), (b:Person) WHERE b.name IN [1, 2] CREATE (a)-[:KNOWS]->(b)")
    assert members() == [0, 1, 2, 3, 4]
    cypher.run(db, "CALL truss.index.sync('social')")
    assert labelled() == [0, 1, 2, 3, 4]
    assert cypher.written_trussness(db)[3, 4] == {4}

    cypher.run(db, "CALL truss.index.drop('social')")
    assert cypher.written_trussness(db) == {}
    assert cypher.value(db, "MATCH (n) WHERE NOT n:Person RETURN count(n)") == 0
    assert cypher.run(db, "SHOW INDEXES YIELD type WHERE type <> 'LOOKUP'") == []
