"""A stored graph in a Python program: forking, captions in exports, and the Cypher shell."""

import multiprocessing
import os
import pickle
import subprocess
import sys

import networkx as nx
import pytest

import trusswork
from tests import cypher, servers
from trusswork._local import cypher_shell
from trusswork._store.login import Login

_opened = {}


def _members(node):
    return _opened["graph"].search(node, size=5)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_each_forked_process_gets_its_own_answers(db, settings):
    cypher.indexed(db, nx.karate_club_graph())
    with trusswork.connect(*servers.login(settings)) as own:
        _opened["graph"] = own.graph("social")
        expected = [_members(node)[0].nodes for node in range(34)]
        with multiprocessing.get_context("fork").Pool(3) as pool:
            results = pool.map_async(_members, range(34), chunksize=1).get(120)
        assert [result[0].nodes for result in results] == expected
        assert _members(0)[0].nodes == expected[0]
        with pytest.raises(TypeError, match="in each process"):
            pickle.dumps(_opened["graph"])

        _opened["graph"] = trusswork.connect(own.driver).graph("social")
        with (
            multiprocessing.get_context("fork").Pool(1) as pool,
            pytest.raises(trusswork.UnavailableError, match="before the process forked"),
        ):
            pool.apply_async(_members, [0]).get(120)
    _opened.clear()


def test_the_shell_runs_cypher_on_the_local_instance(instance, db):
    cypher.indexed(db, nx.karate_club_graph())
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
    done = subprocess.run(
        [sys.executable, "-m", "trusswork", "shell", "--param", "{k: 5}"],
        input="CALL truss.communities.stats('social', 0, {k: $k}) YIELD size "
        "RETURN size, 'Zoë' AS text; NOT CYPHER;",
        env=environment | {"TRUSSWORK_HOME": str(instance.home.path)},
        capture_output=True,
        encoding="utf-8",
    )
    assert (done.stdout.splitlines(), done.returncode) == (["size, text", '6, "Zoë"'], 1), done.stderr

    command, variables = cypher_shell.command(
        Login("bolt://127.0.0.1:1", ("neo4j", "secret"), None), [], print
    )
    assert "secret" not in " ".join(command) and variables["NEO4J_PASSWORD"] == "secret"


def test_exports_carry_captions_also_after_the_database_is_closed(db, settings, caplog):
    source = nx.complete_graph(3)
    nx.set_node_attributes(source, {0: "Ann", 1: "Bo"}, "nick")
    cypher.create(db, source)
    db.index("social", "Person", "KNOWS", "name", caption="nick")
    with trusswork.connect(*servers.login(settings)) as own:
        graph = own.graph("social")
        results = [graph.communities(0), graph.partition(), own.graph("social", pull=True).search(0)]
        results += graph.each("communities", [0])
        results.append(pickle.loads(pickle.dumps(results[0])))
        assert ">Ann<" in results[0]._repr_html_()
        borrowed = trusswork.connect(own.driver).graph("social").search(0)
    for result in results:
        assert result.to_pandas()["caption"].fillna("").tolist() == ["Ann", "Bo", ""]
    assert "caption" not in borrowed.to_pandas() and "captions cannot be read" in caplog.text
