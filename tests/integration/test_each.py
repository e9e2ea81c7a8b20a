"""One search for many queries, and writes that need no scan."""

import io
import itertools
import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from neo4j.exceptions import ClientError, Neo4jError

import trusswork
from tests import cypher, servers
from tests.integration.test_locks import terminate
from trusswork._cli import main

QUERIES = [0, [1, 2], 11, "nobody", [0, 33], 33]


def test_each_gives_what_single_searches_give(db):
    source = nx.karate_club_graph()
    graph, memory = cypher.indexed(db, source), trusswork.Graph.from_networkx(source)
    right = [[] if query == "nobody" else memory.communities(query, 4) for query in QUERIES]
    for each in (memory, graph, db.graph("social", pull=True)):
        results = list(each.each("communities", QUERIES, k=4))
        assert [[one.edges for one in result] for result in results] == [
            [one.edges for one in own] for own in right
        ]
        assert "no triangle" in results[2].reason and "'nobody'" in results[3].reason
    assert next(graph.each("search", itertools.cycle([5])))[0].nodes == memory.search(5)[0].nodes

    # More queries than one batch holds.
    call = "CALL truss.communities.%s('social', $queries, {k: 4, each: true})"
    text = call % "stream" + " YIELD query, community, node RETURN collect([query, community, node.name])"
    assert cypher.value(db, text, queries=QUERIES * 300) == 300 * [
        [query, one.id, key]
        for query, own in zip(QUERIES, right, strict=True)
        for one in own
        for key in one.nodes
    ]
    rows = cypher.run(db, call % "stats", queries=QUERIES)
    assert [(row["query"], row["size"], bool(row["reason"])) for row in rows] == [
        (query, own[0].size if own else 0, not own) for query, own in zip(QUERIES, right, strict=True)
    ]
    assert cypher.run(db, call % "stats", queries=[]) == []
    assert (
        cypher.value(db, "CALL truss.search.stats('social', 0, {each: false}) YIELD query RETURN query")
        is None
    )

    text = (
        "MATCH (n:Person {name: 0}), (c:_TrussIndex) CALL truss.search.stats('social', [c, n], {each: true}) "
        "YIELD query, size RETURN collect([query = n, size > 0])"
    )
    assert cypher.value(db, text) == [[False, False], [True, True]]
    for text, cause in {
        "search.stream('social', [0], {each: 1})": "each must be",
        "search.stream('social', [], {each: true, sise: 1})": "Did you mean 'size'",
        "search.stream('social', [0, []], {each: true})": "at least one query node",
        "search.write('social', [0], {each: true, writeLabel: 'A'})": "no option 'each'",
        "detect.stream('social', {each: true, k: 3})": "has no each",
    }.items():
        with pytest.raises(ClientError, match=cause):
            cypher.run(db, f"CALL truss.{text}")


def test_a_write_takes_the_property_off_whoever_has_it(db):
    graph = cypher.indexed(db, nx.ring_of_cliques(4, 4))
    write = "CALL truss.communities.write('social', 0, {writeProperty: 'near'})"
    cypher.run(db, "CREATE (:Former {name: 99, near: 'mine'})")

    def holders():
        return cypher.value(db, "MATCH (n:Person) WHERE n.near IS NOT NULL RETURN collect(n.name)")

    for change in (
        "MATCH (n:Person {name: 9}) SET n.near = 1",
        "MATCH (n:Person {name: 10}) SET n.near = 1",
        "CREATE (:Person {name: 50, near: 1})",
        "MATCH (n:Former) SET n:Person",
    ):
        cypher.run(db, change)
        cypher.run(db, write)
        assert sorted(holders()) == [0, 1, 2, 3], change
    for commit in (False, True):
        with db.driver.session() as session, session.begin_transaction() as transaction:
            transaction.run("MATCH (n:Person {name: 14}) SET n.near = 1")
            transaction.run(write.replace(", 0,", ", 5,"))
            transaction.run(write.replace(", 0,", ", 9,"))
            transaction.commit() if commit else transaction.rollback()
    assert sorted(holders()) == [8, 9, 10, 11]

    graph.write(graph.communities(5), "near", live=True)
    graph.add_edges([(13, other) for other in range(4, 8)])
    graph.sync()
    assert sorted(holders()) == [4, 5, 6, 7, 13]
    graph.write(graph.communities(0), "near")
    assert sorted(holders()) == [0, 1, 2, 3]


def test_terminating_the_query_stops_each(db):
    cypher.indexed(db, nx.karate_club_graph())
    text = (
        "CALL truss.search.stream('social', [i IN range(1, 999999) | 0], {each: true}) YIELD k RETURN sum(k)"
    )

    def searches():
        return cypher.value(db, "CALL truss.status() YIELD searches RETURN searches")

    def has_stopped():
        counted = searches()
        time.sleep(0.5)
        return searches() == counted

    before = searches()
    with ThreadPoolExecutor() as pool:
        running = pool.submit(cypher.run, db, text)
        servers.eventually(lambda: searches() > before + 1500)
        terminate(db, "CALL truss.search")
        with pytest.raises(Neo4jError, match="terminated"):
            running.result()
    servers.eventually(has_stopped, 20)


def test_the_command_line_takes_captions_and_many_queries(db, capsys, monkeypatch):
    source = nx.relabel_nodes(nx.barbell_graph(3, 0), {5: "5"})
    nx.set_node_attributes(source, dict(zip(source, ["Ann", "Bo", "Bo", "0", "Ed"], strict=False)), "called")
    cypher.indexed(db, source, caption="called")

    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "trusswork",
        "search",
        "social",
        "Ann",
        "1",
        "--k",
        "3",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 and "Ann, Bo, Bo" in done.stdout, done.stderr
    assert re.findall(r" (?:numba|trusswork\._algorithms|trusswork_loaders)\.\w+", done.stderr) == []
    assert main(["search", "social", "Bo"]) == 1
    assert "Give one of their keys: 1, 2." in capsys.readouterr().err

    monkeypatch.setattr(sys, "stdin", io.StringIO("0\nEd\n\n5\nBo\nnobody\n"))
    assert main(["search", "social", "--each", "--k", "3", "--json"]) == 0
    rows = list(map(json.loads, capsys.readouterr().out.splitlines()))
    assert {row["query"]: [each["nodes"] for each in row["communities"]] for row in rows} == {
        "0": [[0, 1, 2]],
        "Ed": [[3, 4, "5"]],
        "5": [[3, 4, "5"]],
        "Bo": [],
        "nobody": [],
    }
    assert "Several nodes" in rows[3]["reason"] and "no node with the key 'nobody'" in rows[4]["reason"]
