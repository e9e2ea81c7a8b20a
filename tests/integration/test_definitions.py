"""Groups, weights, several labels and types, and no key: each kind of index equals a naive projection."""

import random

import networkx as nx
import pytest
from neo4j.exceptions import ClientError

import trusswork
from tests import cypher, definitions
from tests.definitions import DEFINITIONS
from trusswork._store import scanning
from trusswork._store.graph import look

CAST = """
CREATE (a:Person {name: 'Ann'}), (b:Person {name: 'Bo'}), (c:Person {name: 'Cy'}), (d:Person {name: 'Di'}),
       (m:Movie {title: 'One'}), (n:Movie {title: 'Two'})
FOREACH (p IN [a, b, c] | CREATE (p)-[:ACTED_IN]->(m))
FOREACH (p IN [a, b] | CREATE (p)-[:ACTED_IN]->(n))
CREATE (d)-[:DIRECTED]->(n)
"""


def create(db, name="g", **config):
    return cypher.run(db, "CALL truss.index.create($name, $config)", name=name, config=config)[0]


def index_all(db):
    for name, options in DEFINITIONS.items():
        db.index(name, **options)
    for name in DEFINITIONS:
        cypher.held(db, name)


def test_random_changes_leave_every_kind_equal_to_its_projection(db):
    rng = random.Random(0)
    definitions.populate(db, rng)
    index_all(db)
    kinds = list(definitions.CHANGES)
    rng.shuffle(kinds)
    for number, kind in enumerate(kinds):
        with db.driver.session() as session, session.begin_transaction() as transaction:
            for each in [kind, *rng.sample(kinds, rng.choice((0, 1, 3)))]:
                definitions.change(transaction, each, rng)
        for name, options in DEFINITIONS.items():
            definitions.assert_current(db, name, options, verify=number % 9 == 8)


def test_hubs_are_read_in_parts(db, monkeypatch):
    for module in (scanning, look):
        monkeypatch.setattr(module, "MOST_RELATIONSHIPS", 3)
    definitions.populate(db, random.Random(1))
    db.index("g", **DEFINITIONS["all of it"])
    right = definitions.assert_current(db, "g", DEFINITIONS["all of it"])

    stored, hub = db.graph("g")._backend._stored, max(right, key=right.degree)
    entry = look.JournalEntry(nodes={hub}, unlocated={hub})
    with db.graph("g")._backend.whole_index() as index:
        (seen := look.Look(stored, index)).at(entry, entry)
    assert sorted(seen.batch().weights) == sorted(weight for *_, weight in right.edges(hub, data="weight"))


def test_a_group_passes_the_limit_either_way(db):
    cypher.run(db, "CREATE (g:Card) FOREACH (id IN range(1, 3) | CREATE (:Person {id: id})-[:USES]->(g))")
    graph = db.index("g", "Person", "USES", "id", through="Card", max_group=3)
    cypher.held(db, "g")
    for text, edges in (
        ("MATCH (g:Card) CREATE (:Person {id: 4})-[:USES]->(g)", 0),
        ("MATCH (g:Card) CREATE (:Person {id: 5})-[:USES]->(g)", 0),
        ("MATCH (p:Person {id: 5}) REMOVE p:Person", 0),
        ("MATCH (p:Person {id: 1}) REMOVE p.id", 3),
        ("MATCH (p:Person {id: 2})-->(g) CREATE (p)-[:USES]->(g)", 3),
        ("MATCH (g:Card) REMOVE g:Card SET g:Old", 0),
        ("MATCH (g:Old) SET g:Card", 3),
        ("MATCH (g:Card) DETACH DELETE g", 0),
    ):
        cypher.run(db, text)
        assert sum(len(each.edges) for each in graph.detect(3)) == edges, text
    assert cypher.run(db, "CALL truss.index.sync('g') YIELD edges RETURN edges") == [{"edges": 0}]
    assert cypher.value(db, "CALL truss.index.list() YIELD withoutKey RETURN withoutKey") == 1


def test_what_follows_a_lost_label_unseen_is_not_lost(instance, db):
    """The worker looks only after the former group has also lost its members."""
    cypher.run(db, "CREATE (g:Card) FOREACH (id IN range(1, 3) | CREATE (:Person {id: id})-[:USES]->(g))")
    graph = db.index("g", "Person", "USES", through="Card")
    instance.worker.stop()
    try:
        cypher.run(db, "MATCH (g:Card) REMOVE g:Card SET g:Old")
        cypher.run(db, "MATCH (g:Old) DETACH DELETE g")
    finally:
        instance.up()
    assert graph.weights() == {}


def test_edges_say_why_two_are_tied(db):
    cypher.run(db, CAST)
    row = create(db, label="Person", relationship="ACTED_IN", through="Movie", caption="name")
    assert (row["nodes"], row["edges"], row["key"], row["warnings"]) == (4, 3, None, [])
    assert row["definition"] == cypher.value(db, "CALL truss.index.list() YIELD definition RETURN definition")
    text = """
    MATCH (p:Person) WHERE p.name IN $names WITH collect(p) AS people
    CALL truss.edges.stream('g', people) YIELD source, target, weight, trussness, via
    RETURN collect([[source.name, target.name], weight, trussness, [film IN via | film.title]])
    """

    def edges(*names):
        rows = cypher.value(db, text, names=names)
        return sorted((sorted(ends), weight, k, sorted(via)) for ends, weight, k, via in rows)

    assert edges("Ann", "Bo", "Di") == [(["Ann", "Bo"], 2.0, 3, ["One", "Two"])]
    assert edges("Cy") == [(["Ann", "Cy"], 1.0, 3, ["One"]), (["Bo", "Cy"], 1.0, 3, ["One"])]
    search = "MATCH (p {name: 'Cy'}) CALL truss.search.stream('g', p) YIELD node RETURN collect(node.name)"
    assert sorted(cypher.value(db, search)) == ["Ann", "Bo", "Cy"]
    with pytest.raises(ClientError, match="keys are element ids, so give the node itself"):
        cypher.run(db, "CALL truss.search.stream('g', 'Cy')")
    cy = db.driver.execute_query("MATCH (p {name: 'Cy'}) RETURN p").records[0][0]
    assert [film["title"] for edge in db.graph("g").edges(cy) for film in edge.via] == ["One", "One"]
    assert cypher.value(db, "MATCH ()-[r:ACTED_IN]->() RETURN count(r.trussness)") == 0


@pytest.mark.parametrize(
    ("config", "warning"),
    [
        ({"label": "Persn"}, "No node has the label Persn; did you mean Person?"),
        ({}, "ACTED_IN joins Person to Movie: try through: 'Movie'"),
        ({"through": "Movie", "maxGroup": 2}, "1 group has more than 2 members"),
        ({"label": ["Person", "Movie"]}, "Hardly any edge is in a triangle (0 of 5)"),
        ({"through": "Movie", "weight": "fee"}, "No relationship in a sample has the property 'fee'"),
        ({"through": "Movie", "caption": "nme"}, "No member in a sample has the caption 'nme'"),
        ({"through": "Movie", "minWeight": 9}, "have a tie that weighs 9 or more"),
    ],
)
def test_an_empty_or_thin_index_says_why(db, config, warning):
    cypher.run(db, CAST)
    warnings = create(db, **{"label": "Person", "relationship": "ACTED_IN"} | config)["warnings"]
    assert any(warning in each for each in warnings), warnings


def test_the_key_is_chosen_and_reported(db):
    def key(**config):
        row = create(db, **{"label": "Person", "relationship": "KNOWS"} | config)
        db.drop("g")
        return row["key"], row["nodes"]

    assert (key(), key(weight="w")) == (("id", 0), (None, 0))
    cypher.run(db, "CREATE (:Person {id: 1, mail: 'a'})-[:KNOWS]->(:Person {id: 2.0, mail: 'b'})")
    assert key(weight="w") == ("id", 2)
    cypher.run(db, "CREATE (:Person {id: 2})")
    assert key() == (None, 3)
    with pytest.raises(ClientError, match="values of 'id' are repeated"):
        key(key="id")
    cypher.run(db, "CREATE CONSTRAINT FOR (p:Person) REQUIRE p.mail IS UNIQUE")
    assert key() == ("mail", 3)


def test_a_reused_element_id_gets_no_live_label(instance, db):
    cypher.run(db, "CREATE (a:P {n: 1})-[:R]->(:P)-[:R]->(:P)-[:R]->(a)")
    graph = db.index("g", "P", "R")
    old = cypher.value(db, "MATCH (a:P {n: 1}) RETURN elementId(a)")
    graph.write(graph.search(old), label="Near", live=True)
    graph.sync()
    instance.worker.stop()
    try:
        cypher.run(db, "MATCH (a:P {n: 1}) DETACH DELETE a")
        instance.neo4j.stop()  # a restart frees the ids
        instance.up(worker=False)
        make = (
            "UNWIND range(1, 5000) AS _ CREATE (n:New) RETURN count(CASE WHEN elementId(n) = $old THEN 1 END)"
        )
        assert any(cypher.value(db, make, old=old) for _ in range(100)), "Neo4j did not reuse the id"
        cypher.run(db, "MATCH (n:New) WHERE elementId(n) = $old SET n:P", old=old)
    finally:
        instance.up()
    graph.sync()
    assert graph.search(old)[0].nodes == [old]
    assert cypher.value(db, "MATCH (n:Near) RETURN count(n)") == 0
    (live,) = cypher.value(db, "CALL truss.index.list() YIELD liveLabels RETURN liveLabels")
    assert "has been deleted" in live["problem"]


def test_a_projection_past_the_budget_is_refused_before_it_is_built(db, monkeypatch):
    cypher.run(
        db,
        "UNWIND [10, 20, 400] AS size CREATE (g:Card) FOREACH (_ IN range(1, size) | CREATE (:P)-[:USES]->(g))",
    )
    before = cypher.contents(db)
    monkeypatch.setenv("TRUSSWORK_MEMORY_BUDGET", "4m")
    with pytest.raises(trusswork.InvalidArgumentError, match=r"80,035 edges.* 15 MB.*of 399 would fit"):
        db.index("g", "P", "USES", through="Card", max_group=1000)
    assert cypher.contents(db) == before


def test_the_clients_changes_where_they_are_clear(db):
    graph = db.load("g", [(1, 2, 3.0), (2, 3, 0.5), (2, 1, 1.5)], weight="weight", min_weight=1)
    assert graph.weights() == {(1, 2): 4.5}
    stored = (
        "MATCH (a)-[r:LINK]->(b) RETURN a.id + b.id AS ends, r.weight AS w, r.trussness AS k ORDER BY ends"
    )
    assert [list(row.values()) for row in cypher.run(db, stored)] == [[3, 4.5, 2], [5, 0.5, None]]
    graph.add_edges([(3, 2, 2), (1, 3), (1, 2), (3, 4, 0.1)])
    assert (graph.weights(), graph.verify()) == ({(1, 2): 4.5, (1, 3): 1.0, (2, 3): 2.0}, [])
    cypher.run(db, "MATCH (a:g {id: 1}), (b:g {id: 2}) CREATE (a)-[:LINK]->(b)")
    with pytest.raises(trusswork.InvalidArgumentError, match="cannot know which relationship"):
        graph.add_edges([(1, 2, 7)])

    cards = db.load("h", [(1, 1), (2, 1), (3, 1), (3, 2), (4, 2)], two_mode=True, max_group=2)
    assert (cards.weights(), cards.verify()) == ({(3, 4): 1.0}, [])
    assert cypher.value(db, "MATCH (:h)-[r:LINK]->(:hGroup) RETURN [count(r), count(r.trussness)]") == [5, 0]
    for attempt in (cards.add_edges, cards.remove_edges):
        with pytest.raises(trusswork.InvalidArgumentError, match="cannot know which relationships"):
            attempt([(3, 4)])
    cards.remove_nodes([3])
    assert [(edge.source, edge.target, edge.via[0]["id"]) for edge in cards.edges([1, 2, 4])] == [(1, 2, 1)]
    assert db.load("h", nx.path_graph(2), two_mode=True, overwrite=True).weights() == {}
    assert cypher.value(db, "MATCH (n:hGroup) RETURN count(n)") == 1


def test_bad_definitions_are_refused(db):
    for config, message in (
        ({"label": []}, "label must be a name or a list"),
        ({"label": ["P", "_TrussIndex"]}, "must not begin with"),
        ({"through": "*"}, "cannot be '\\*'"),
        ({"maxGroup": 5}, "limits the groups of through"),
        ({"through": "G", "maxGroup": 1}, "maxGroup must be a whole number"),
        ({"minWeight": -1}, "minWeight must be a number"),
        ({"weight": "trussness"}, "would overwrite the weight"),
        ({"trough": "G"}, "Did you mean 'through'"),
    ):
        with pytest.raises(ClientError, match=message):
            create(db, **{"label": "P", "relationship": "R"} | config)
    assert db.graphs() == []


def test_every_suggestion_can_be_created(db):
    assert db.suggest() == []
    cypher.run(db, CAST)
    cypher.run(db, "MATCH (a {name: 'Ann'}), (d {name: 'Di'}) CREATE (a)-[:`IT'S`]->(d)")
    rows = cypher.run(db, "CALL truss.index.suggest()")
    assert [row["statement"] for row in rows] == [row["statement"] for row in db.suggest()]
    co_actors = {"label": "Person", "relationship": "ACTED_IN", "through": "Movie", "caption": "name"}
    assert co_actors in [row["config"] for row in rows[:3]]
    for row in rows:  # so small a database is sampled whole
        (made,) = cypher.run(db, row["statement"])
        assert (made["nodes"], made["edges"]) == (row["nodes"], row["edges"])
    assert not {row["statement"] for row in rows} & {row["statement"] for row in db.suggest()}
