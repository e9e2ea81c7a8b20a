"""A key that the user did not choose joins no two nodes and leaves none out, and can still be asked by."""

import random
from collections import Counter

import neo4j
import networkx as nx
import pytest

import trusswork
from tests import cypher, servers
from tests.faults import SOAK, Fault, Process
from tests.naive import feed
from tests.naive import truss as naive
from trusswork._store.admin import building
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.connection import Role
from trusswork._store.graph import guessed_key

FRUITS, FIRMS = ["Apple", "Fig", "Pear"], ["Acme", "Pear", "Zeta"]
STORES = "all", "none"
NEAR = "CALL truss.communities.stream('g', {}) YIELD node, key RETURN node.name AS name, key ORDER BY name"


def triangle(db, kind, ids, key="id"):
    """Each node is named after its kind and its id."""
    text = f"""
        UNWIND $ids AS id CREATE (n:Thing {{{key}: id, kind: $kind, name: $kind + ' ' + id}})
        WITH collect(n) AS n WITH n[0] AS a, n[1] AS b, n[2] AS c
        CREATE (a)-[:NEAR]->(b)-[:NEAR]->(c)-[:NEAR]->(a)
    """
    cypher.run(db, text, kind=kind, ids=ids)


def create(db, **config):
    text = "CALL truss.index.create('g', $config) YIELD key RETURN key"
    return cypher.value(db, text, config={"label": "Thing", "relationship": "NEAR", **config})


def node(db, name):
    with db.driver.session() as session:
        return session.run("MATCH (n:Thing {name: $name}) RETURN n", name=name).single()[0]


def names_near(db, name):
    rows = cypher.run(db, "MATCH (q:Thing {name: $name}) " + NEAR.format("q"), name=name)
    return [row["name"] for row in rows]


def named(kind, ids):
    return [f"{kind} {each}" for each in ids]


@pytest.mark.parametrize("store", STORES)
def test_a_firm_is_not_fused_with_a_fruit(db, store):
    triangle(db, "fruit", FRUITS)
    assert create(db, store=store) == "id"
    cypher.held(db, "g")
    triangle(db, "firm", FIRMS)
    assert names_near(db, "fruit Pear") == named("fruit", FRUITS)
    assert names_near(db, "firm Pear") == named("firm", FIRMS)
    keys = [row["key"] for row in cypher.run(db, NEAR.format("'Apple'"))]
    assert keys == ["Apple", "Fig", node(db, "fruit Pear").element_id]
    with pytest.raises(neo4j.exceptions.ClientError, match="Several nodes have 'Pear'"):
        cypher.run(db, NEAR.format("'Pear'"))
    assert db.graph("g").verify() == []

    cypher.run(db, "MATCH (n {name: 'firm Pear'}) DETACH DELETE n")
    assert names_near(db, "fruit Pear") == named("fruit", FRUITS)
    assert [row["key"] for row in cypher.run(db, NEAR.format("'Pear'"))] == FRUITS
    assert db.graph("g").verify() == []


def test_each_and_edges_take_a_node_whose_key_has_just_changed(db):
    triangle(db, "fruit", FRUITS)
    create(db)
    triangle(db, "firm", FIRMS)
    text = """
        MATCH (q:Thing {id: 'Pear'}) WITH collect(q) + ['Pear'] AS queries
        CALL truss.communities.stats('g', queries, {each: true}) YIELD size, reason RETURN size, reason
    """
    first, second, by_value = cypher.run(db, text)
    assert first == second == {"size": 3, "reason": None} and "Several nodes" in by_value["reason"]
    triangle(db, "tree", ["Ash", "Elm", "Fig"])
    text = "MATCH (q {name: 'tree Fig'}) CALL truss.edges.stream('g', q) YIELD source, target RETURN count(*)"
    assert cypher.value(db, text) == 2


@pytest.mark.parametrize("store", STORES)
@pytest.mark.parametrize("pull", [False, True])
def test_python_asks_by_a_node_or_an_unambiguous_key(db, store, pull):
    triangle(db, "fruit", FRUITS)
    create(db, store=store)
    searched, batched, edited = (db.graph("g", pull=pull) for _ in range(3))
    triangle(db, "firm", FIRMS)
    fruit, firm = node(db, "fruit Pear"), node(db, "firm Pear")
    assert set(searched.communities(fruit)[0].nodes) == {"Apple", "Fig", fruit.element_id}
    (answer,) = batched.each("communities", [firm])
    assert set(answer[0].nodes) == {"Acme", "Zeta", firm.element_id}
    for by_value in (searched.communities, edited.remove_nodes, lambda key: edited.add_edges([(key, "Fig")])):
        with pytest.raises(trusswork.UnknownNodeError, match="Several nodes have 'Pear'"):
            by_value("Pear")
    edited.add_edges([(firm, "Fig")])
    assert len(searched.edges(firm)) == 3


def test_an_index_made_before_its_data_leaves_no_node_out(db):
    assert create(db) == "id"
    triangle(db, "firm", FIRMS, "uuid")
    triangle(db, "fruit", FRUITS)
    assert names_near(db, "firm Acme") == named("firm", FIRMS)
    assert [row["key"] for row in cypher.run(db, NEAR.format("'Pear'"))] == FRUITS
    db.graph("g").sync()
    counts = cypher.run(db, "CALL truss.index.list() YIELD nodes, withoutKey")
    assert counts == [{"nodes": 6, "withoutKey": 0}] and db.graph("g").verify() == []


def test_a_key_that_the_user_chose_means_what_it_says(db):
    triangle(db, "fruit", FRUITS)
    create(db, key="id")
    triangle(db, "firm", FIRMS)
    triangle(db, "tree", ["Ash", "Elm", "Oak"], "uuid")
    assert sorted(db.graph("g").components()[0].nodes) == sorted({*FRUITS, *FIRMS})


def test_a_node_that_fails_the_filter_does_not_pass_for_a_member(db):
    triangle(db, "firm", FIRMS)
    create(db, nodeFilter="n.kind = 'fruit'")
    cypher.held(db, "g")
    triangle(db, "fruit", FRUITS)
    assert names_near(db, "fruit Pear") == named("fruit", FRUITS)
    with pytest.raises(neo4j.exceptions.ClientError, match="has no node"):
        names_near(db, "firm Pear")


def test_altering_may_bring_in_a_label_that_repeats_the_key(db):
    triangle(db, "firm", FIRMS)
    cypher.run(db, "MATCH (n:Thing) SET n:Firm REMOVE n:Thing")
    triangle(db, "fruit", FRUITS)
    create(db)
    graph = db.graph("g")
    graph.alter(label=["Thing", "Firm"])
    assert [found.size for found in graph.components()] == [3, 3] and graph.verify() == []


def test_a_value_that_is_the_element_id_of_another_node(db):
    create(db)
    triangle(db, "firm", FIRMS, "uuid")
    triangle(db, "fruit", ["Apple", "Fig", node(db, "firm Acme").element_id])
    assert names_near(db, "firm Acme") == named("firm", FIRMS)
    assert [found.size for found in db.graph("g").components()] == [3, 3]


def test_live_outputs_go_on_or_say_why_not(db):
    triangle(db, "fruit", FRUITS)
    create(db)
    graph = db.graph("g")
    graph.write(graph.components(), "ring", live=True)
    graph.write(graph.communities("Pear"), label="Near", live=True)
    graph.sync()
    rings = "MATCH (n:Thing {kind: $kind}) RETURN collect(DISTINCT n.ring)"
    before = cypher.value(db, rings, kind="fruit")
    triangle(db, "firm", FIRMS)
    with pytest.raises(trusswork.TimeLimitError, match="Several nodes have 'Pear'"):
        graph.sync()
    graph.write(graph.communities(node(db, "fruit Pear")), label="Near", live=True)
    graph.sync()
    assert cypher.value(db, rings, kind="fruit") == before != cypher.value(db, rings, kind="firm")

    cypher.run(db, "MATCH (n {name: 'firm Pear'}) SET n.id = 'Pear Ltd'")
    graph.sync()
    assert sorted(cypher.value(db, "MATCH (n:Near) RETURN collect(n.name)")) == named("fruit", FRUITS)
    assert cypher.value(db, rings, kind="fruit") == before and graph.verify() == []


def test_edits_and_writes_follow_a_change_of_keys(db):
    triangle(db, "fruit", FRUITS)
    create(db)
    graph = db.graph("g")
    before = graph.communities("Apple")
    triangle(db, "firm", FIRMS)
    graph.sync()
    with pytest.raises(trusswork.UnknownNodeError, match="Several nodes have 'Pear'"):
        graph.write(before, label="Near")
    during, other = graph.communities("Apple"), db.graph("g")
    cypher.run(db, "MATCH (n {name: 'firm Pear'}) DETACH DELETE n")
    graph.sync()
    assert graph.write(during, label="Near") == cypher.value(db, "MATCH (n:Near) RETURN count(n)") == 3
    other.remove_nodes([node(db, "fruit Pear")])
    assert cypher.value(db, "MATCH (n {id: 'Pear'}) RETURN count(n)") == 0


def test_too_many_repeated_values_are_refused(db):
    create(db, store="none")
    twins = "UNWIND range(0, $most) AS id CREATE (:Thing {id: id}), (:Thing {id: id})"
    cypher.run(db, twins, most=guessed_key.MOST_REPEATED)
    with pytest.raises(
        trusswork.IndexStateError, match=r"10,001 values of 'id' are repeated.*create it again"
    ):
        db.graph("g").components()
    servers.eventually(lambda: cypher.value(db, "CALL truss.index.list() YIELD problem"))
    cypher.run(db, "MATCH (n:Thing {id: 0}) DELETE n")
    assert len(db.graph("g").components()) == 2 * guessed_key.MOST_REPEATED

    cypher.run(db, "CREATE (:Other {id: 0}), (:Other {id: 0})")
    with pytest.raises(trusswork.IndexStateError, match="10,001 values"):
        db.graph("g").alter(label=["Thing", "Other"])
    assert cypher.value(db, "CALL truss.index.list() YIELD label") == "Thing"


@pytest.mark.parametrize("store", STORES)
def test_a_client_needs_no_worker_to_tell_the_nodes_apart(db, no_worker, store):
    triangle(db, "fruit", FRUITS)
    db.index("g", "Thing", "NEAR", store=store)
    graph = db.graph("g", pull=True)
    triangle(db, "firm", FIRMS)
    assert graph.communities(node(db, "fruit Pear"))[0].size == 3
    triangle(db, "tree", ["Ash", "Elm", "Fig"])
    graph.sync()
    assert [found.size for found in graph.components()] == [3, 3, 3] and graph.verify() == []


def test_an_edit_does_not_take_a_new_node_for_the_old_one_with_its_key(db, no_worker):
    triangle(db, "fruit", FRUITS)
    graph = db.index("g", "Thing", "NEAR")
    triangle(db, "firm", FIRMS)
    with pytest.raises(trusswork.UnknownNodeError, match="Several nodes have 'Pear'"):
        graph.remove_nodes([node(db, "firm Pear")])
    assert cypher.value(db, "MATCH (n:Thing) RETURN count(n)") == 6


def test_a_live_search_does_not_pass_to_a_node_that_reuses_an_element_id(db, no_worker):
    db.index("g", "Thing", "NEAR")
    triangle(db, "firm", FIRMS, "uuid")
    graph = db.graph("g", pull=True)
    graph.write(graph.communities(node(db, "firm Acme")), label="Near", live=True)
    (process := Process(db, "g")).finish()
    cypher.run(db, "MATCH (n {name: 'firm Acme'}) SET n.id = 'Acme'")
    cypher.run(db, "MATCH (n {name: 'firm Acme'}) DETACH DELETE n")
    process.finish()
    assert "has been deleted" in graph.outputs()[-1].problem


@pytest.mark.parametrize("old_key", ["value", "element id"])
def test_a_commit_that_was_journalled_under_the_old_keys_is_not_lost(db, no_worker, old_key):
    triangle(db, "fruit", FRUITS)
    triangle(db, "firm", ["Acme", "Quince", "Zeta"])
    stored = db.index("g", "Thing", "NEAR")._backend._stored
    if old_key == "value":
        cypher.run(db, "MATCH (n {id: 'Quince'}) SET n.id = 'Pear'")
    (process := Process(db, "g")).finish()
    link = "MATCH (a {name: 'fruit Pear'}), (b {id: 'Acme'}) CREATE (a)-[:NEAR]->(b) RETURN id(a), id(b)"
    with db.driver.session(notifications_min_severity="OFF") as session:
        numbers = session.run(neo4j.Query(link, {"trusswork": "writer"})).single()
    pair = ("Pear" if old_key == "value" else node(db, "fruit Pear").element_id), "Acme"
    late = JournalEntry(pairs={pair}, ids=set(zip(pair, numbers, strict=True)))
    stored.rows("journal/add", Role.CATALOG, **late.parameters())
    process.finish()
    assert [found.size for found in db.graph("g", pull=True).components()] == [6]


_SOME = "MATCH (n:Thing {n: $a}) "
_BOTH = "MATCH (n:Thing {n: $a}), (m:Thing {n: $b}) "
CHANGES = (
    *[_BOTH + "CREATE (n)-[:NEAR]->(m)"] * 4,
    _BOTH + "MATCH (n)-[r]-(m) DELETE r",
    *[_SOME + "SET n.id = $id"] * 3,
    _SOME + "SET n.open = NOT n.open",
    _SOME + "DETACH DELETE n",
    _SOME + "REMOVE n:Thing",
    *["MERGE (n {n: $a}) SET n:Thing, n.id = $id, n.open = true"] * 2,
)


def right_graph(db, filtered):
    """From the definition. Each node has its `ring`."""
    nodes = cypher.run(
        db, "MATCH (n:Thing) RETURN elementId(n) AS element, n.id AS id, n.open AS open, n.ring AS ring"
    )
    counts, graph, keys = Counter(row["id"] for row in nodes), nx.Graph(), {}
    for row in nodes:
        if row["open"] or not filtered:
            unique = type(row["id"]) is int and counts[row["id"]] == 1
            keys[row["element"]] = row["id"] if unique else row["element"]
            graph.add_node(keys[row["element"]], ring=row["ring"])
        else:
            assert row["ring"] is None
    pairs = cypher.value(
        db, "MATCH (a)-[:NEAR]->(b) WHERE a <> b RETURN collect([elementId(a), elementId(b)])"
    )
    graph.add_edges_from((keys[u], keys[v]) for u, v in pairs if u in keys and v in keys)
    return graph


@pytest.mark.parametrize("seed", range(SOAK // 10 or 4))
def test_a_history_of_keys(db, no_worker, seed):
    rng, size, filtered = random.Random(seed), 10, seed % 2
    cypher.run(db, "UNWIND range(0, $size - 1) AS n CREATE (:Thing {n: n, id: n, open: true})", size=size)
    options = {"node_filter": "n.open" if filtered else None, "store": STORES[seed // 2 % 2]}
    building.create(db._connection, Definition.checked("g", "Thing", "NEAR", **options))
    graph, process = db.graph("g", pull=True), Process(db, "g")
    graph.write(graph.components(), "ring", live=True)
    for _ in range(12):
        for text in rng.choices(CHANGES, k=4):
            value = rng.choice((None, 0.5, *range(size + 2)))
            cypher.run(db, text, a=rng.randrange(size), b=rng.randrange(size), id=value)
        process.round(Fault(rng.randrange(20), rng.random() < 0.5, rng.random() < 0.3))
        process.finish()
        right = right_graph(db, filtered)
        assert set(graph.core_numbers()) == set(right) and graph.trussness() == naive.trussness(right)
        rings = feed.members({key: [ring] for key, ring in right.nodes(data="ring")})
        assert set(map(frozenset, rings.values())) == set(map(frozenset, nx.connected_components(right)))
