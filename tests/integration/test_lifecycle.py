"""Loading, indexing, listing, verifying, rebuilding and dropping."""

import gzip

import networkx as nx
import pytest
from neo4j.exceptions import ClientError

import trusswork
from tests import cypher
from tests.data import FACEBOOK, needs_data
from tests.graphs import assert_indexes, random_graph
from trusswork._api.reading import Reading
from trusswork._base.progress import silent
from trusswork._store.admin import building, listing, loading
from trusswork._store.catalog.definition import Definition
from trusswork._store.writing import batching, trussness, update

CREATE = "CALL truss.index.create('social', {label: 'Person', relationship: 'KNOWS', key: 'name'})"


def test_load_makes_an_ordinary_graph(db, tmp_path, monkeypatch):
    for module, name in ((update, "_BATCH"), (batching, "EDGE_BATCH"), (loading, "_NODE_BATCH")):
        monkeypatch.setattr(module, name, 40)
    expected = nx.Graph(random_graph(5, nodes=50).edges)
    file = tmp_path / "edges.txt.gz"
    file.write_bytes(gzip.compress("\n".join(nx.generate_edgelist(expected, data=False)).encode()))
    graph = db.load("g", file)
    assert_indexes(graph, expected, forests_of=list(expected)[:10])
    degrees = cypher.value(db, "MATCH (n:g) RETURN collect([n.id, COUNT { (n)--() }])")
    assert dict(degrees) == dict(expected.degree)
    assert (db.graphs(), graph.verify()) == (["g"], [])


def test_names_stay_text(db):
    name = "a`b') DETACH DELETE n //"
    graph = db.load(name, nx.complete_graph(["x'", 'y"', "z`"]), relationship="R` S", key="the key")
    assert graph.write(graph.search("x'"), property="p`q", label="L` M") == 3
    assert (
        cypher.value(db, "MATCH (n:`L`` M` {`p``q`: [0]})-[:`R`` S` {trussness: 3}]->() RETURN count(*)") == 3
    )
    for bad in ("", "a\\u0060", "_TrussIndex"):
        with pytest.raises(trusswork.InvalidArgumentError):
            db.load(bad, [(1, 2)])


def test_a_failed_load_leaves_the_database_as_it_was(db, tmp_path):
    db.load("g", nx.karate_club_graph())
    cypher.held(db, "g")

    def everything():
        nodes, *rest = cypher.contents(db)
        return [node for node in nodes if node["l"] != ["_TrussIndex"]], rest

    def interrupt(stage, done, total):
        if stage == "Creating relationships":
            raise KeyboardInterrupt

    before = everything()
    with pytest.raises(trusswork.InvalidArgumentError, match="use overwrite"):
        db.load("g", [(1, 2)])
    with pytest.raises(trusswork.InvalidArgumentError, match=r"missing\.csv"):
        db.load("g", tmp_path / "missing.csv", overwrite=True)
    names = {"label": None, "relationship": "LINK", "key": "id", "property": "trussness"}
    with pytest.raises(KeyboardInterrupt):
        db._load("g", [(1, 2)], True, names, Reading(), interrupt)
    assert (everything(), db.graphs()) == (before, ["g"])

    graph = db.graph("g")
    db.load("g", nx.complete_graph(4), overwrite=True)
    assert graph.communities(0)[0].nodes == [0, 1, 2, 3]
    assert cypher.value(db, "MATCH (n:g) RETURN count(n)") == 4


def test_after_drop_the_graph_is_as_it_was(db):
    cypher.create(db, nx.les_miserables_graph())
    before = cypher.contents(db)
    (row,) = cypher.run(db, CREATE)
    assert (row["nodes"], row["edges"], row["topTrussness"]) == (77, 254, 10)
    cypher.assert_current(db)
    with pytest.raises(ClientError, match="already a graph called 'social'"):
        cypher.run(db, CREATE)
    cypher.run(db, "CALL truss.index.drop('social')")
    assert cypher.contents(db) == before
    with pytest.raises(ClientError, match="no graph called 'social'"):
        cypher.run(db, "CALL truss.search.stream('social', 'Valjean')")


def test_two_indexes_share_a_database(db):
    first = cypher.indexed(db, nx.complete_graph(5))
    cypher.run(db, "MATCH (n:Person) WHERE n.name < 4 SET n:Staff")
    second = db.index("staff", "Staff", "KNOWS", "name", property="staffTrussness")
    cypher.run(db, "MATCH (:Person {name: 0})-[r]-(:Person {name: 1}) DELETE r")
    assert (first.communities(0)[0].k, second.communities(0)[0].k) == (4, 3)
    db.drop("staff")
    cypher.assert_current(db)
    assert cypher.value(db, "MATCH ()-[r:KNOWS]->() RETURN count(r.staffTrussness)") == 0


def test_what_cannot_be_indexed_is_refused_with_examples(db):
    cypher.run(
        db, "CREATE (:Person {name: 'Ann'})-[:KNOWS {trussness: 'mine'}]->(:Person {name: 'Ann', n: 1})"
    )
    cypher.run(db, "CREATE (:Person {nick: 'Bo'})")
    before = cypher.contents(db)
    with pytest.raises(trusswork.InvalidArgumentError, match=r"'nick': 'Bo'.*'Ann' \(2 nodes\)"):
        db.index("social", "Person", "KNOWS", "name")
    with pytest.raises(trusswork.InvalidArgumentError, match="Did you mean 'Person'"):
        db.index("social", "person", "KNOWS", "name")
    with pytest.raises(ClientError, match="needs the option relationship"):
        cypher.run(db, "CALL truss.index.create('social', {label: 'Person'})")
    assert cypher.contents(db) == before
    cypher.run(db, "CREATE INDEX FOR (n:Person) ON (n.name)")  # it lacks the nodes that have no key
    cypher.run(db, "CALL db.awaitIndexes()")
    with pytest.raises(trusswork.InvalidArgumentError, match="'nick': 'Bo'"):
        db.index("social", "Person", "KNOWS", "name")
    cypher.run(db, "MATCH (n:Person) SET n.name = randomUUID()")
    with pytest.raises(trusswork.InvalidArgumentError, match="already have a property 'trussness'"):
        db.index("social", "Person", "KNOWS", "name")


@pytest.mark.parametrize("stage", ["Storing TCP forests", "Writing trussness"])
def test_an_interrupted_build_is_not_served_and_can_be_run_again(db, monkeypatch, stage):
    monkeypatch.setattr(update, "_BATCH", 100)
    monkeypatch.setattr(trussness, "BATCH", 20)
    cypher.create(db, nx.karate_club_graph())

    def interrupt(now, done, total):
        if now == stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        definition = Definition.checked("social", "Person", "KNOWS", "name", None, "trussness")
        building.create(db._connection, definition, interrupt)
    with pytest.raises(trusswork.IndexStateError, match="not complete"):
        db.graph("social")
    with pytest.raises(ClientError, match="not complete"):
        cypher.run(db, "CALL truss.search.stream('social', 0)")
    db.index("social", "Person", "KNOWS", "name")
    cypher.assert_current(db)


def test_changes_during_a_build_are_not_lost(db):
    cypher.create(db, nx.karate_club_graph())

    def meddle(stage, done, total):
        if stage == "Reading the graph":
            cypher.run(db, "MATCH (n:Person {name: 1}) DETACH DELETE n")

    definition = Definition.checked("social", "Person", "KNOWS", "name", None, "trussness")
    building.create(db._connection, definition, meddle)
    cypher.assert_current(db)


def test_verify_finds_a_wrong_value_and_rebuild_mends_it(db):
    cypher.indexed(db, nx.karate_club_graph())
    cypher.held(db)
    cypher.run(db, "MATCH (:Person {name: 0})-[r]-(:Person {name: 1}) SET r.trussness = 9")
    (row,) = cypher.run(db, "CALL truss.index.verify('social')")
    assert (row["ok"], row["differences"]) == (False, ["a relationship (0, 1) has trussness 9, not 5"])
    cypher.run(db, "CALL truss.index.rebuild('social')")
    cypher.assert_current(db)


def test_the_list_is_the_same_from_cypher_and_python(db):
    graph = cypher.indexed(db, nx.karate_club_graph(), attributes="club")
    graph.write(graph.communities(0), property="circle", label="Circle", live=True)
    cypher.held(db)
    cypher.run(db, "CALL truss.index.sync('social')")
    (row,) = cypher.run(db, "CALL truss.index.list()")
    assert [row] == listing.describe_all(db._connection)
    assert (row["state"], row["nodes"], row["edges"], row["backlog"], row["format"]) == (
        "ready",
        34,
        78,
        0,
        3,
    )
    assert [live["name"] for live in row["liveLabels"]] == ["Circle", "circle"]


def test_a_newer_format_is_refused_and_left_alone(db):
    cypher.indexed(db, nx.complete_graph(3))
    cypher.run(db, "MATCH (c:_TrussIndex) SET c.format = 4")
    for attempt in (db.graph, db.drop, lambda name: building.rebuild(db._connection, name, silent)):
        with pytest.raises(trusswork.IndexStateError, match=r"format 4.*Upgrade"):
            attempt("social")
    with pytest.raises(ClientError, match="format 4"):
        cypher.run(db, "CALL truss.search.stream('social', 0)")
    assert cypher.run(db, "CALL truss.index.list()") == listing.describe_all(db._connection)
    assert cypher.value(db, "MATCH ()-[r:KNOWS]->() RETURN count(r.trussness)") == 3


@needs_data
def test_plain_cypher_reads_the_published_trussness_of_facebook(db):
    db.load("g", FACEBOOK)
    counts = cypher.run(db, "MATCH ()-[r:LINK]->() RETURN r.trussness AS k, count(*) AS edges ORDER BY k")
    assert counts[-1] == {"k": 97, "edges": 8_987}
    assert sum(row["k"] * row["edges"] for row in counts) == 3_143_338
    assert sum(row["edges"] for row in counts if row["k"] >= 4) == 87_291
