"""The index and live labels follow whatever anyone does to the graph."""

import random

import networkx as nx
import pytest
from neo4j.exceptions import ClientError

import trusswork
from tests import changes, cypher, servers
from tests.graphs import edge_sets, random_graph
from tests.naive import truss as naive


def marked(db):
    labelled = cypher.value(db, "MATCH (n:Circle) RETURN collect(coalesce(n.name, 'nameless'))")
    numbers = cypher.value(db, "MATCH (n) WHERE n.circle IS NOT NULL RETURN collect([n.name, n.circle])")
    assert sorted(labelled) == sorted(key for key, _ in numbers)
    return dict(numbers)


def numbered(result):
    keys = {key for each in result for key in each.nodes}
    return {key: [number for number, each in enumerate(result) if key in each.nodes] for key in keys}


@pytest.mark.parametrize("seed", range(2))
def test_random_changes_leave_the_index_equal_to_a_rebuild(db, seed):
    rng = random.Random(seed)
    graph = cypher.indexed(db, nx.gnp_random_graph(changes.KEYS, 0.4, seed), attributes="topics")
    graph.write(graph.detect(4), property="circle", label="Circle", live=True)
    cypher.held(db)
    kinds = list(changes.KINDS) * 2
    rng.shuffle(kinds)
    for kind in kinds:
        with db.driver.session() as session, session.begin_transaction() as transaction:
            for each in [kind, *rng.sample(kinds, rng.choice((0, 0, 2)))]:
                changes.apply(transaction, each, rng)
        cypher.assert_current(db, forests=2)
        assert marked(db) == numbered(trusswork.Graph.from_networkx(cypher.people(db)).detect(4)), kind


def test_live_searches_follow_changes_near_and_far(db):
    """The graph is larger than a region, and its count of edges crosses a rounded size."""
    rng, source = random.Random(0), nx.powerlaw_cluster_graph(3500, 2, 0.5, seed=1)
    graph, memory = db.load("g", source), trusswork.Graph.from_networkx(source)
    queries = {
        f"Near{node}": (node, size) for node, size in ((300, None), (900, 20), (2000, 120), (3000, None))
    }
    for label, (node, size) in queries.items():
        graph.write(graph.search(node, size=size), label=label, live=True)
    cypher.held(db, "g")
    answers = set()
    for _ in range(25):
        node, size = rng.choice(list(queries.values()))
        near = rng.choice(memory.search(node, size=size)[0].nodes)
        pairs = [(near, rng.randrange(near)), rng.sample(range(3500), 2)] if near else []
        gone = [rng.choice(list(source.edges(near)))]
        for each in (graph, memory):
            each.add_edges(pairs)
            each.remove_edges(gone)
        graph.sync()
        for label, (node, size) in queries.items():
            members = sorted(cypher.value(db, f"MATCH (n:{label}) RETURN collect(n.id)"))
            assert members == memory.search(node, size=size)[0].nodes
            answers.add(tuple(members))
    assert len(answers) > 2 * len(queries)


def test_a_search_sees_the_commit_before_it(db):
    graph, pulled = cypher.indexed(db, nx.complete_graph(3)), db.graph("social", pull=True)
    cypher.held(db)
    ways = (
        lambda: cypher.value(db, "CALL truss.communities.stats('social', 0) YIELD k RETURN k"),
        lambda: graph.communities(0)[0].k,
        lambda: pulled.communities(0)[0].k,
    )
    grow = "MATCH (n:Person) WITH collect(n) AS old CREATE (new:Person {name: size(old)}) "
    for size in range(4, 22):
        cypher.run(db, grow + "FOREACH (n IN old | CREATE (n)-[:KNOWS]->(new))")
        assert ways[size % 3]() == size


def test_the_clients_own_changes(db):
    expected = random_graph(4)
    graph = cypher.indexed(db, expected, attributes="topics")
    a, b, c = list(expected)[:3]
    graph.add_edges([(a, b), (b, c), (c, a), (a, "new"), (a, a)])
    graph.remove_edges(list(expected.edges)[-3:])
    graph.remove_nodes([list(expected)[-1], "never there"])
    graph.set_attributes(a, ["db", "ml"])
    expected.add_edges_from([(a, b), (b, c), (c, a), (a, "new")])
    assert cypher.value(db, "MATCH (n:Person {name: $a}) RETURN n.topics", a=a) == ["db", "ml"]
    assert graph.attributed_truss(a, ["db"], k=3)[0].score > 0
    assert cypher.people(db).has_edge(a, "new") and list(expected)[-2] not in cypher.people(db)
    cypher.assert_current(db)
    with pytest.raises(trusswork.UnknownNodeError):
        graph.set_attributes("nobody", ["db"])


def test_a_change_too_large_to_list(db):
    graph = cypher.indexed(db, nx.complete_graph(3))
    cypher.run(db, "UNWIND range(10, 100100) AS name CREATE (:Person {name: name})")
    assert graph.search(100100)[0].nodes == [100100]


def test_write_replaces_and_belongs_to_the_callers_transaction(db):
    graph = cypher.indexed(db, nx.karate_club_graph())
    text = (
        "CALL truss.communities.write('social', $node, {k: 4, writeProperty: 'circle', writeLabel: 'Circle'})"
    )
    with db.driver.session() as session, session.begin_transaction() as transaction:
        assert transaction.run(text, node=0).single()["nodesWritten"] == 6
        transaction.rollback()
    assert marked(db) == {}
    for node in (0, 33):
        cypher.run(db, text, node=node)
        assert marked(db) == numbered(graph.communities(node, 4))
    assert graph.write(graph.communities(0, 3), "circle", "Circle") == len(marked(db))
    assert marked(db) == numbered(graph.communities(0, 3))


def test_a_live_label_ends_when_it_is_written_again_or_dropped(db):
    graph = cypher.indexed(db, nx.complete_graph(4))
    options = "{k: 3, writeProperty: 'circle', writeLabel: 'Circle', live: $on}"
    text = f"CALL truss.communities.write('social', 0, {options})"

    def members_after_adding(node):
        graph.add_edges([(0, node), (1, node)])
        graph.sync()
        return sorted(marked(db))

    cypher.run(db, text, on=True)
    assert members_after_adding(4) == [0, 1, 2, 3, 4]
    cypher.run(db, text, on=False)
    assert members_after_adding(5) == [0, 1, 2, 3, 4]
    cypher.run(db, text, on=True)
    graph.remove_nodes([0])
    graph.sync()
    assert marked(db) == {}
    graph.add_edges([(0, 1)])
    assert members_after_adding(2) == [0, 1, 2, 3]
    db.drop("social")
    assert cypher.value(db, "MATCH (l:_TrussLive) RETURN count(l)") == 0


DAMAGE = {
    "a node": "MATCH (n {key: 0}) DETACH DELETE n",
    "forest edges": "MATCH ({key: 0})-[f:_TRUSS_FOREST]->() DELETE f",
    "weights": "MATCH ()-[f:_TRUSS_FOREST]->() SET f.weight = 3",
    "properties": "MATCH (n {key: 0}) SET n.edgeTrussness = [2], n.core = 'x'",
    "all relationships": "MATCH ()-[r]->() DELETE r",
}


@pytest.mark.parametrize("seen", [True, False], ids=["journalled", "behind the bridge's back"])
def test_damage_never_gives_a_wrong_answer(db, seen):
    graph, pulled = cypher.indexed(db, nx.karate_club_graph()), db.graph("social", pull=True)
    for what, text in list(DAMAGE.items())[: None if seen else -1]:
        cypher.held(db)
        graph.communities(0)
        with db.driver.session() as session:
            transaction = session.begin_transaction(metadata={} if seen else {"trusswork": "writer"})
            transaction.run(text)
            transaction.commit()
        right = naive.communities(cypher.people(db), [0], 4)
        assert edge_sets(graph.communities(0, 4)) == edge_sets(pulled.communities(0, 4)) == right, what
        if not seen:
            assert any("damaged" in line for line in graph.verify()), what
            graph.rebuild()
        cypher.assert_current(db, forests=1)


def test_deleting_everything_deletes_the_index(db):
    graph, pulled = cypher.indexed(db, nx.karate_club_graph()), db.graph("social", pull=True)
    cypher.held(db)
    assert graph.communities(0)
    cypher.run(db, "MATCH (n) DETACH DELETE n")
    for each in (graph, pulled):
        with pytest.raises(trusswork.UnknownGraphError):
            each.communities(0)
    with pytest.raises(ClientError, match="no graph called"):
        cypher.run(db, "CALL truss.communities.stream('social', 0)")
    assert cypher.value(db, "MATCH (n) RETURN count(n)") == 0
    cypher.indexed(db, nx.complete_graph(3))
    assert graph.communities(0)[0].nodes == pulled.communities(0)[0].nodes == [0, 1, 2]
    servers.eventually(lambda: cypher.backlog(db) == 0)
