"""Filters, named ties and amounts on groups, fresh and live; what an index leaves out; and `alter`."""

import json
import random

import pytest
from neo4j.exceptions import ClientError

import trusswork
from tests import cypher, definitions
from tests.definitions import DEFINITIONS, FILTERED
from trusswork._cli import main
from trusswork._store.admin import altering
from trusswork._store.catalog import catalog, journal
from trusswork._store.catalog.definition import OPTIONS
from trusswork._store.catalog.lease import Lease
from trusswork._store.graph.left_out import LeftOut

BANK = """
CREATE (a:Account {name: 'Ann', tenant: 1}), (b:Account {name: 'Bo', tenant: 1}),
       (c:Account {name: 'Cy', tenant: 1}), (d:Account {name: 'Di', tenant: 2}),
       (a)-[:PAID]->(b), (b)-[:PAID]->(c), (c)-[:PAID]->(a), (c)-[:PAID]->(d)
FOREACH (row IN [[a, b, 10], [b, a, 5], [b, c, 7], [c, d, 2], [a, c, 1]] | FOREACH (x IN [row[0]] |
  FOREACH (y IN [row[1]] |
    CREATE (x)-[:SENT]->(:Transfer {amount: row[2], at: datetime({year: 2026, month: row[2]})})-[:TO]->(y))))
"""
TRANSFERS = {"relationship": ["SENT", "TO"], "through": "Transfer"}


def create(db, **config):
    config = {"label": "Account", "key": "name"} | config
    return cypher.run(db, "CALL truss.index.create('g', $config)", config=config)[0]


def left_out(db, name):
    text = "CALL truss.index.list() YIELD name, largeGroups, unusableWeights WHERE name = $name "
    return tuple(cypher.value(db, text + "RETURN [largeGroups, unusableWeights]", name=name))


def test_random_changes_leave_filtered_indexes_equal_to_their_projections(db):
    rng = random.Random(0)
    definitions.populate(db, rng)
    for (name, options), store in zip(FILTERED.items(), ("trussness", "none", "all"), strict=True):
        db.index(name, **options, store=store)
    kinds = list(definitions.CHANGES)
    rng.shuffle(kinds)
    for start in range(0, len(kinds), 2):
        with db.driver.session() as session, session.begin_transaction() as transaction:
            for each in [*kinds[start : start + 2], *rng.sample(kinds, rng.choice((0, 2)))]:
                definitions.change(transaction, each, rng)
        for name, options in FILTERED.items():
            definitions.assert_current(db, name, options, verify=start + 2 >= len(kinds))
            assert left_out(db, name) == LeftOut(db.graph(name)._backend._stored).look_everywhere().counts
    for name in FILTERED:
        assert db.graph(name, pull=True).weights() == db.graph(name).weights()


def test_edges_give_the_value_of_each_tie(db):
    cypher.run(db, BANK)
    ties = {"paid": {"relationship": "PAID", "factor": 100}, "sent": TRANSFERS | {"groupWeight": "amount"}}
    row = create(db, ties=ties, edgeFilter="a.tenant = b.tenant AND sent > paid")
    assert row["definition"]["ties"] == ties | {"sent": ties["sent"] | {"maxGroup": 100}}
    text = "CALL truss.edges.stream('g', 'Bo') YIELD sourceKey, targetKey, weight, ties, via "
    assert cypher.value(db, text + "RETURN collect([sourceKey, targetKey, weight, ties, size(via)])") == [
        ["Ann", "Bo", 115.0, {"paid": 1.0, "sent": 15.0}, 2],
        ["Bo", "Cy", 107.0, {"paid": 1.0, "sent": 7.0}, 1],
    ]
    ((*_, via),) = edges = db.graph("g").edges("Cy")
    assert (edges[0].ties, via[0]["amount"]) == ({"paid": 1.0, "sent": 7.0}, 7)


def test_a_node_that_fails_the_filter_loses_what_the_index_wrote(db):
    cypher.run(db, BANK)
    graph = db.index("g", "Account", "PAID", "name", node_filter="NOT n:Closed AND n.tenant = 1")
    graph.write(graph.communities("Ann"), label="Ring", live=True)
    graph.write(graph.partition(), property="part", live=True)
    marks = "MATCH (n {name: 'Cy'}) RETURN [n:Ring, n.part IS NOT NULL, COUNT { (n)-[r]-() WHERE r.trussness > 0 }]"
    for change, expected in (
        ("SET n:Closed", [False, False, 0]),
        ("REMOVE n:Closed", [True, True, 2]),
        ("SET n.tenant = 2", [False, False, 0]),
    ):
        graph.sync()
        cypher.run(db, f"MATCH (n {{name: 'Cy'}}) {change}")
        graph.sync()
        assert cypher.value(db, marks) == expected, change
    assert graph.verify() == []
    with pytest.raises(trusswork.UnknownNodeError):
        graph.search("Cy")
    graph.remove_nodes(["Cy"])
    with pytest.raises(trusswork.InvalidArgumentError, match="has filters or named ties"):
        graph.remove_edges([("Bo", "Cy")])
    assert cypher.value(db, "MATCH (:Account {name: 'Cy'})-[r:PAID]-() RETURN count(r)") == 3
    with pytest.raises(trusswork.InvalidArgumentError, match="of the graph 'g'"):
        graph.write(graph.search("Ann"), property="tenant")
    with pytest.raises(trusswork.InvalidArgumentError, match="cannot follow one"):
        db.index("h", "Account", "PAID", node_filter="n:Ring")


def test_a_change_that_no_filter_reads_is_not_journalled(db):
    cypher.run(db, BANK)
    filters = {
        "nodeFilter": "n.tenant = 1",
        "groupFilter": "g.amount > 1",
        "relationshipFilter": "r.void IS NULL",
    }
    create(db, **TRANSFERS, **filters)
    stored = db.graph("g")._backend._stored
    (lease := Lease(stored)).seize()  # so that no one empties the journal
    with lease:
        cypher.run(
            db,
            "MATCH (a:Account)-[r]->(t:Transfer) SET a.amount = 1, a:Old, t.tenant = 1, t:Old, r.tenant = 1",
        )
        assert journal.read(stored, ()).entries == {}
        for count, change in enumerate(("a.tenant = 3", "t.amount = 3", "r.void = true"), 1):
            cypher.run(db, f"MATCH (a:Account)-[r]->(t:Transfer) SET {change}")
            assert len(journal.read(stored, ()).entries) == count


def test_a_definition_that_misses_its_data_says_why(db):
    cypher.run(db, BANK)
    ties = {
        "one": TRANSFERS | {"weight": "amount", "groupFilter": "g.amount > 99"},
        "two": TRANSFERS | {"groupWeight": "amont", "relationshipFilter": "r.on OR r:SNET"},
    }
    warnings = "\n".join(
        create(db, ties=ties, nodeFilter="n.tennant IS NULL", edgeFilter="a.x", store="none")["warnings"]
    )
    for expected in (
        "In the tie 'one': No relationship in a sample has the property 'amount'. ",
        "The groups have it: try groupWeight: 'amount'.",
        "In the tie 'one': No group passes groupFilter.",
        "In the tie 'two': No group has the property 'amont'.",
        "In the tie 'two': No relationship passes relationshipFilter.",
        "No relationship has the type SNET; did you mean SENT?",
        "nodeFilter reads the property tennant, which no node has; did you mean tenant?",
        "edgeFilter reads the property x, which no node has",
        "have a tie that passes edgeFilter",
    ):
        assert expected in warnings
    with pytest.raises(
        ClientError, match=r"groupFilter is not valid at character 17 .* cannot read this time"
    ):
        cypher.run(
            db,
            "CALL truss.index.create('h', $c)",
            c={"label": "Account", **TRANSFERS, "groupFilter": "g.at > datetime('soon')"},
        )
    assert db.graphs() == ["g"]


def test_a_large_group_and_an_unusable_weight_are_counted_listed_and_explained(db, capsys):
    cypher.run(
        db, "CREATE (g:Device {n: 1}) FOREACH (id IN range(1, 3) | CREATE (:P {id: id})-[:USES {w: 1}]->(g))"
    )
    graph = db.index("g", "P", "USES", "id", through="Device", max_group=3, weight="w")
    assert (left_out(db, "g"), graph.large_groups(), graph.search(1).reason) == ((0, 0), [], None)

    cypher.run(db, "MATCH (g:Device) CREATE (:P {id: 4})-[:USES]->(g)")
    graph.sync()
    assert left_out(db, "g") == (1, 0)
    assert cypher.run(db, "CALL truss.index.largeGroups('g')") == [
        {"group": {"n": 1}, "tie": None, "members": 4, "maxGroup": 3}
    ]
    assert main(["large-groups", "g", "--json"]) == 0
    assert [row["members"] for row in json.loads(capsys.readouterr().out)] == [4]
    reason = cypher.value(db, "CALL truss.search.stats('g', 1) YIELD reason RETURN reason")
    assert "1 has no edge" in reason and "1 group has more than 3 members" in reason
    assert reason == graph.search(1).reason == db.graph("g", pull=True).search(1).reason

    cypher.run(db, "MATCH (:P {id: 1})-[r]->() SET r.w = 'heavy'")
    graph.sync()
    assert left_out(db, "g") == (0, 1)
    assert "1 relationship is left out, since 'w'" in graph.communities(1).reason
    cypher.run(db, "MATCH (p:P {id: 1}) DETACH DELETE p")
    graph.sync()
    assert left_out(db, "g") == (0, 0)


def test_altering_leads_from_any_definition_to_any_other(db):
    definitions.populate(db, random.Random(2))
    steps = [
        DEFINITIONS["all of it"] | {"store": "all"},
        FILTERED["filters"] | {"key": "name", "store": "all"},
        FILTERED["amounts"] | {"store": "none"},
        FILTERED["ties"] | {"store": "all", "property": "k"},
        DEFINITIONS["weights"] | {"store": "trussness"},
    ]
    graph, pulled = db.index("g", **steps[0]), db.graph("g", pull=True)
    graph.write(graph.partition(), property="part", live=True)
    for options in steps[1:]:
        graph.alter(**dict.fromkeys(OPTIONS.values()) | options)
        right = definitions.assert_current(db, "g", options)
        assert len(pulled.weights()) == len(right.edges)
        assert cypher.value(db, "MATCH (n:Person|Company) RETURN count(n.part)") == len(right)
        records = (
            "MATCH (n) WHERE any(label IN labels(n) WHERE label STARTS WITH '_TrussNode') RETURN count(n)"
        )
        assert cypher.value(db, records) == len(right) * (options["store"] == "all")
    assert (
        cypher.value(db, "MATCH ()-[r]->() RETURN count(r.k) + count(CASE WHEN r:USES THEN r.trussness END)")
        == 0
    )


@pytest.mark.parametrize("failing", ["_journal", "building.build"])
def test_live_ids_last_through_an_alter_that_is_cut_short(db, monkeypatch, failing):
    cypher.run(
        db,
        "UNWIND [1, 2, 3] AS w CREATE (a:P {id: w})-[:R {w: w}]->(:P {id: 10 * w})"
        "-[:R {w: w}]->(:P {id: 100 * w})-[:R {w: w}]->(a)",
    )
    graph = db.index("g", "P", "R", "id")
    graph.write(graph.partition(), property="part", live=True)

    def ids():
        graph.sync()
        return dict(
            cypher.value(
                db, "MATCH (n:P) WHERE n.id IN [2, 20, 200, 3, 30, 300] RETURN collect([n.id, n.part])"
            )
        )

    def crash(*arguments):
        if failing != "_journal" or len(arguments) == 3:  # the trussness has been cleared by now
            raise KeyboardInterrupt
        journalled(*arguments)

    before, journalled = ids(), altering._journal
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(f"trusswork._store.admin.altering.{failing}", crash)
        graph.alter(relationship_filter="r.w > 1", property="k")
    assert (ids(), graph.verify()) == (before, [])
    written = cypher.value(db, "MATCH ()-[r:R]->() RETURN [count(r.trussness), count(r.k)]")
    assert written == ([9, 0] if failing == "_journal" else [0, 6])
    graph.alter(relationship_filter="r.w > 1", property="k")
    assert (ids(), len(graph.weights()), graph.verify()) == (before, 6, [])


def test_alter_and_drop_by_every_door(db, capsys):
    cypher.run(db, BANK)
    ties = json.dumps({"paid": {"relationship": "PAID"}, "sent": TRANSFERS | {"groupWeight": "amount"}})
    assert (
        main(
            ["index", "g", "--label", "Account", "--key", "name", "--ties", ties, "--edge-filter", "sent > 5"]
        )
        == 0
    )
    assert len(db.graph("g").weights()) == 2
    assert main(["alter", "g", "--unset", "edge-filter", "--node-filter", "n.tenant = 1"]) == 0
    assert main(["list"]) == 0
    assert "3 nodes and 3 edges" in capsys.readouterr().out
    (row,) = cypher.run(db, "CALL truss.index.alter('g', {nodeFilter: null, minWeight: 3})")
    assert (row["nodes"], row["edges"], "nodeFilter" in row["definition"]) == (4, 3, False)

    cypher.run(db, "MATCH (a {name: 'Ann'}), (b {name: 'Bo'}) CREATE (a)-[:RATED {trussness: 'mine'}]->(b)")
    for config, message in (
        ({"key": "tenant"}, "key cannot be altered"),
        ({"minWieght": 1}, "Did you mean 'minWeight'"),
        ({"edgeFilter": "snet > 1"}, "Did you mean 'sent'"),
        ({"ties": None, "relationship": "*"}, "already have a property"),
    ):
        with pytest.raises(ClientError, match=message):
            cypher.run(db, "CALL truss.index.alter('g', $config)", config=config)
    assert catalog.entry_named(db._connection, "g").definition.options() == row["definition"]

    for _ in range(2):
        assert (
            cypher.value(db, "CALL truss.index.drop('g', {failIfMissing: false}) YIELD name RETURN name")
            == "g"
        )
    db.drop("g", fail_if_missing=False)
    assert (main(["drop", "g", "--no-fail-if-missing"]), main(["drop", "g"])) == (0, 1)
    with pytest.raises(ClientError, match="no graph called"):
        cypher.run(db, "CALL truss.index.drop('g')")


def test_suggest_offers_the_parties_of_events(db):
    """The shape of PaySim: a transaction has two labels, a successor, and parties of several kinds."""
    cypher.run(db, "UNWIND range(0, 29) AS id CREATE (:Client {name: toString(id), n: id})")
    cypher.run(db, "UNWIND range(30, 34) AS id CREATE (:Merchant {name: toString(id), n: id})")
    rng = random.Random(0)
    rows = [
        (rng.randrange(30), rng.randrange(30) if i % 5 == 0 else rng.randrange(30, 35)) for i in range(140)
    ]
    cypher.run(
        db,
        "UNWIND $rows AS row MATCH (a:Client {n: row[0]}), (b {n: row[1]}) "
        "CREATE (a)-[:PERFORMED]->(t:Transaction {amount: 2.5, globalStep: 1})-[:TO]->(b) "
        "FOREACH (_ IN CASE WHEN b:Merchant THEN [1] ELSE [] END | SET t:Payment) "
        "WITH a, collect(t) AS own UNWIND range(1, size(own) - 1) AS i WITH own[i - 1] AS s, own[i] AS t "
        "CREATE (s)-[:NEXT]->(t)",
        rows=rows,
    )
    best = db.suggest()[0]
    assert best["config"] == {
        "label": "Client", "relationship": ["PERFORMED", "TO"], "through": "Transaction", "group_weight": "amount",
        "caption": "name",
    }  # fmt: skip
    assert len(db.index(best["name"], **best["config"], store="none").weights()) == best["edges"]
