"""Components, hierarchies and measures written to Neo4j, their feed, and their community nodes."""

import json
import random

import networkx as nx
import pytest
from neo4j.exceptions import ClientError

import trusswork
from tests import changes, cypher, live_ids, servers, writers
from tests.live_ids import Copy, held
from tests.naive import feed as naive
from trusswork._cli import main
from trusswork._store.catalog.lease import Lease
from trusswork._store.ids import log

NODES = {"community_label": "Community"}


def rings(db, *sizes, **options):
    """Paths of these sizes, whose keys run on from 0 and whose ids are 0, 1, ... if the largest comes first."""
    source = nx.disjoint_union_all(map(nx.path_graph, sizes))
    graph = cypher.indexed(db, source, store="none", attributes=["topics"])
    graph.write(graph.components(options.pop("min_size", 1)), "community", live=True, **options)
    return graph, Copy(db, graph)


def brief(rows):
    return {id: (row.joined, row.left, row.merged_into, row.split_from) for id, row in rows.items()}


def unseen(db, text):
    """Run a statement that the bridge does not journal."""
    cypher.held(db)
    with db.driver.session() as session, session.begin_transaction({"trusswork": "writer"}) as transaction:
        transaction.run(text)


def test_who_joined_left_merged_and_split_by_every_door(db, capsys):
    graph, copy = rings(db, 5, 3, 2, 1, min_size=2)
    first = copy.since
    assert 10 not in held(db)
    graph.add_edges([(0, 5)])
    assert brief(copy.catch_up()) == {0: ([5, 6, 7], [], None, None), 1: ([], [5, 6, 7], 0, None)}
    graph.remove_edges([(2, 3)])
    assert brief(copy.catch_up()) == {0: ([], [3, 4], None, None), 3: ([3, 4], [], None, 0)}
    graph.remove_nodes([9])
    assert brief(copy.catch_up()) == {2: ([], [8, 9], None, None)}
    graph.add_edges([(8, "Ünï")])
    assert brief(copy.catch_up()) == {4: ([8, "Ünï"], [], None, None)}

    rows = graph.changes("community", first)
    assert [(row.community, row.merged_into, row.split_from) for row in rows] == [
        (1, 0, None), (0, None, None), (3, None, 0), (2, 4, None), (4, None, 2)
    ]  # fmt: skip
    told = cypher.run(db, "CALL truss.changes('social', 'community', $since)", since=first)
    assert [tuple(row.values()) for row in told] == rows
    assert graph.partition_changes("community", first) == [row[:3] for row in rows]
    for flags in ([], ["--json"]):
        assert main(["changes", "social", "community", "--since", str(first), *flags]) == 0
    *table, line = capsys.readouterr().out.splitlines()
    assert json.loads(line) == [row._asdict() for row in rows] and "5, 6, 7" in "".join(table)
    assert graph.verify() == []


def test_each_kind_is_written_alike_by_every_door(db, capsys):
    source = nx.ring_of_cliques(8, 3)
    source.add_node(99)
    graph, memory = cypher.indexed(db, source, store="none"), trusswork.Graph.from_networkx(source)
    for method, options, config, flags in [
        ("components", {"min_size": 2}, "minSize: 2", ["--min-size", "2"]),
        ("hierarchy", {"leaf_size": 3}, "leafSize: 3", ["--leaf-size", "3"]),
    ]:
        right = getattr(memory, method)(**options)
        (row,) = cypher.run(
            db, f"CALL truss.{method}.write('social', {{writeProperty: 'a{method}', {config}}})"
        )
        assert graph.write(getattr(graph, method)(**options), f"b{method}") == row["nodesWritten"]
        assert main([method, "social", *flags, "--property", f"c{method}"]) == 0
        for door in "abc":
            assert naive.members(held(db, door + method)) == {each.id: set(each.nodes) for each in right}
    assert cypher.value(db, "MATCH (n {name: 99}) RETURN [n.bcomponents, size(n.bhierarchy)]") == [None, 1]

    cypher.run(db, "CALL truss.measures.write('social', {measure: 'strength', writeProperty: 'a'})")
    assert graph.write(graph.measures(), "b", measure="strength") == 25
    assert main(["measures", "social", "--measure", "strength", "--property", "c"]) == 0
    values = dict(
        cypher.value(db, "MATCH (n:Person) RETURN collect([n.name, toStringList([n.a, n.b, n.c])])")
    )
    assert values == {key: [f"{degree}.0"] * 3 for key, degree in source.degree}


def test_bad_writes_are_refused_and_change_nothing(db):
    graph, _ = rings(db, 3, **NODES)
    cypher.run(db, "MATCH (n:Person) SET n.own = 'mine' CREATE (:Case)")
    graph.sync()
    before = cypher.contents(db)[1], held(db)
    live = "writeProperty: 'p', live: true"
    for text, cause in {
        "components.write('social', {writeProperty: 'own'})": "would replace 3 values",
        "hierarchy.write('social', {writeProperty: 'own'})": "would replace 3 values",
        "measures.write('social', {writeProperty: 'own', measure: 'core'})": "would replace 3 values",
        "measures.write('social', {writeProperty: 'p'})": "needs measure",
        "measures.write('social', {writeProperty: 'p', measure: 'degre'})": "Did you mean 'degree'",
        "components.write('social', {writeProperty: 'p', trackContent: true})": "needs live",
        "partition.write('social', {writeProperty: 'p', communityLabel: 'C'})": "needs live",
        f"partition.write('social', {{{live}, communityRelationship: 'IN'}})": "Give that too",
        f"components.write('social', {{{live}, communityLabel: 'Person'}})": "label of the graph",
        f"components.write('social', {{{live}, communityLabel: 'Case'}})": "3 nodes with the label",
        f"components.write('social', {{{live}, communityLabel: 'Community'}})": "the property 'community'",
        f"components.write('social', {{{live}, communityLabel: '_TrussLive'}})": "must not begin",
        "changes('social', 'own')": "no live partition, hierarchy or components",
        "changes('social', 'community', 1)": "Start again with since 0",
    }.items():
        with pytest.raises(ClientError, match=cause):
            cypher.run(db, f"CALL truss.{text}")
    for result, options, cause in [
        (graph.components(), {}, "would replace 3 values"),
        (graph.measures(), {"measure": "core"}, "would replace 3 values"),
        (graph.measures(), {}, "needs measure"),
        (graph.components(), {"measure": "core"}, "no option 'measure'"),
        (graph.detect(2), NODES, "no option 'community_label'"),
    ]:
        with pytest.raises(trusswork.InvalidArgumentError, match=cause):
            graph.write(result, "own", **options)
    with pytest.raises(trusswork.InvalidArgumentError, match="Community"):
        db.index("other", "Community", "*")
    assert (cypher.contents(db)[1], held(db)) == before
    assert graph.write(graph.components(), "own", overwrite=True).replaced == 3


def test_random_changes_keep_every_output_right(db):
    rng, graph = random.Random(3), cypher.indexed(db, nx.gnp_random_graph(changes.KEYS, 0.1, 3), store="none")
    graph.write(graph.hierarchy(3), "community", live=True, **NODES)
    graph.write(graph.components(2), "ring", live=True)
    graph.write(graph.measures(), "triangles", measure="triangles", live=True)
    nested, connected = Copy(db, graph), Copy(db, graph, "ring")
    for kind in rng.sample(list(changes.KINDS), len(changes.KINDS)):
        with db.driver.session() as session, session.begin_transaction() as transaction:
            changes.apply(transaction, kind, rng)
        nested.poll()  # in the middle of whatever the worker is doing
        nested.catch_up()
        connected.catch_up()
        people = cypher.people(db)
        right = {frozenset(each) for each in nx.connected_components(people) if len(each) > 1}
        assert set(map(frozenset, connected.members.values())) == right, kind
        assert held(db, "triangles") == {key: (count,) for key, count in nx.triangles(people).items()}, kind
        live_ids.assert_nodes(db, graph)
    assert [line for line in graph.verify() if "have no 'name'" not in line] == []


def test_a_locked_member_holds_back_only_itself(db):
    graph, copy = rings(db, 5, 3, 2, **NODES)
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n:Person {name: 7}) SET n.busy = true").consume()
        graph.add_edges([(0, 5), (9, "new")])
        rows = servers.eventually(copy.poll)
        assert brief(rows) == {
            0: ([5, 6], [], None, None),
            1: ([], [5, 6], None, None),
            2: (["new"], [], None, None),
        }
        copy.assert_equal()
        servers.eventually(
            lambda: any("open transaction" in (each.problem or "") for each in graph.outputs())
        )
    assert brief(copy.catch_up()) == {0: ([7], [], None, None), 1: ([], [7], 0, None)}
    live_ids.assert_nodes(db, graph)


def test_an_id_is_not_used_again_if_it_went_while_its_new_members_were_locked(db):
    graph, copy = rings(db, 4, 2, 1)
    cypher.run(db, "MATCH (n:Person {name: 5}) DETACH DELETE n")
    graph.add_edges([(4, "a"), ("a", "b")])
    copy.catch_up()
    graph.add_edges([(6, "c")])
    copy.catch_up()
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n:Person {name: 'c'}) SET n.busy = true").consume()
        graph.add_edges([(6, 4)])  # 'c' is due to get the id 1
        servers.eventually(lambda: held(db)[6] == (1,))
        graph.remove_nodes([4, "a", "b"])
        cypher.run(db, "MATCH (n:Person {name: 6}) REMOVE n:Person")
        servers.eventually(lambda: copy.poll() is not None and 1 in copy.gone)
    copy.catch_up()
    assert held(db)["c"] != (1,) and graph.verify() == []


def test_changes_of_content(db):
    graph, copy = rings(db, 4, 3, 2, track_content=True, **NODES)
    for text, changed in {
        "MATCH (a {name: 0}), (b {name: 1}) CREATE (a)-[:KNOWS]->(b)": {0},
        "MATCH (a {name: 0})-[r:KNOWS]->() WITH r LIMIT 1 DELETE r": {0},
        "MATCH (a {name: 4}) SET a.topics = ['x']": {1},
        "MATCH (a {name: 7}), (b {name: 8}) SET a.age = 3 CREATE (a)-[:LIKES]->(b)": set(),
        "MATCH (c:Community) SET c.summary = 'x'": set(),
    }.items():
        cypher.run(db, text)
        assert brief(copy.catch_up()) == dict.fromkeys(changed, ([], [], None, None)), text
    live_ids.assert_nodes(db, graph)


def test_community_nodes_are_repaired_and_keep_what_is_the_users(db):
    graph, copy = rings(db, 6, 5, 4, 3, 2, **NODES)
    everything = db.index("all", "*", "*", store="none")
    cypher.run(db, "MATCH (c:Community {id: 2}) SET c.summary = 'kept'")
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (c:Community {id: 3}) CREATE (:Case)-[:ABOUT]->(c)").consume()
        graph.add_edges([(6, 11), (6, 15), (6, 18)])
        servers.eventually(lambda: copy.poll() is not None and copy.gone == {2, 3, 4})
        servers.eventually(lambda: cypher.value(db, "RETURN NOT EXISTS { (:Community {id: 4}) }"))
    gone = (
        "MATCH (c:Community {size: 0}) WITH c ORDER BY c.id "
        "RETURN collect([c.id, c.mergedInto, c.summary, COUNT { (c)--() }])"
    )
    copy.catch_up()
    assert cypher.value(db, gone) == [[2, 1, "kept", 0], [3, 1, None, 1]]
    graph.add_edges([(0, new) for new in range(100, 120)] + [(0, 6)])
    graph.remove_edges([(0, 6)])
    graph.add_edges([(1, 7)])
    copy.catch_up()
    (heir,) = copy.members
    assert [row[1] for row in cypher.value(db, gone) if row[0] in (2, 3)] == [heir, heir]

    graph.add_edges([("a", "b")])
    copy.catch_up()
    for text in (
        "MATCH (:Person {name: 0})-[r:IN_COMMUNITY]->() DELETE r",
        "MATCH (n:Person {name: 0}), (c:Community {size: 2}) CREATE (n)-[:IN_COMMUNITY]->(c)",
        "MATCH (c:Community {size: 2}) DETACH DELETE c",
        "MATCH (c:Community {size: 2}) SET c = {id: c.id} REMOVE c:Community",
        "MATCH (c:Community {size: 2}) SET c.id = 'mine'",
    ):
        cypher.run(db, text)
        assert copy.catch_up() == {}
        live_ids.assert_nodes(db, graph)
    assert graph.verify() == [] == everything.verify()
    assert sorted(each.size for each in everything.components()) == [1, 2, 40]

    unseen(db, "MATCH (:Person {name: 'a'})-[r:IN_COMMUNITY]->(c) SET c.size = 9 DELETE r")
    node, link = graph.verify()
    assert "node of community" in node and link.endswith("on node 'a'")


def test_verify_finds_wrong_ids_and_measures(db):
    graph, _ = rings(db, 3, 2)
    graph.write(graph.measures(), "degree", measure="degree", live=True)
    graph.sync()
    unseen(db, "MATCH (n:Person) WHERE n.name > 2 SET n.community = 7, n.degree = 1.0")
    assert [line.split("' ", 1)[1] for line in graph.verify()] == [
        f"{fault} on node {key}" for fault in ("differs from its log", "is wrong") for key in (3, 4)
    ]
    unseen(db, "MATCH (n:Person) WHERE n.name > 2 SET n.community = 0")
    assert "not connected" in graph.verify()[0]


def test_a_live_measure_writes_only_what_has_changed(db):
    graph = cypher.indexed(db, nx.complete_graph(4), store="none")
    cypher.run(
        db, "CALL truss.measures.write('social', {measure: 'core', writeProperty: 'core', live: true})"
    )
    graph.add_edges([(0, 4)])
    graph.sync()
    cypher.run(db, "MATCH (:Person {name: 4})-[r]-() SET r.since = 1")
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n:Person {name: 0}) SET n.busy = true").consume()
        graph.remove_edges([(1, 2)])
        servers.eventually(lambda: held(db, "core")[3] == (2,))
        graph.add_edges([(1, 2)])
        graph.sync(time_limit=60)  # 0 was touched and is still locked, but holds the right value
    assert held(db, "core") == {0: (3,), 1: (3,), 2: (3,), 3: (3,), 4: (1,)}


def test_a_later_write_goes_on_with_the_log_and_the_nodes(db):
    graph, copy = rings(db, 3, 2, 1, **NODES)
    cypher.run(db, "MATCH (c:Community {id: 2}) SET c.summary = 'alone'")
    graph.write(graph.components(2), "community", live=True, **NODES)
    assert brief(copy.catch_up()) == {2: ([], [5], None, None)}
    db.drop("social")
    graph = db.index("social", "Person", "KNOWS", "name", store="none")
    graph.write(graph.components(), "community", live=True, **NODES)
    with pytest.raises(trusswork.InvalidArgumentError, match="Start again"):
        graph.changes("community", copy.since)
    assert Copy(db, graph).members == {0: {0, 1, 2}, 1: {3, 4}, 3: {5}}
    live_ids.assert_nodes(db, graph)


def test_a_keyless_graph_tells_strangers_from_heirs(db):
    cypher.create(db, nx.Graph([(0, 1), (2, 3), (3, 4)]))
    graph = db.index("social", "Person", "KNOWS", store="none")
    assert graph._backend.key_property is None
    graph.write(graph.components(), "community", live=True, **NODES)
    copy = Copy(db, graph, key="elementId(n)")

    cypher.run(db, "CREATE (:Person {name: 'new 0'})-[:KNOWS]->(:Person {name: 'new 1'})")
    copy.catch_up()
    cypher.run(  # as apoc.refactor.mergeNodes does, when it keeps the newer node
        db,
        "MATCH (old:Person)-[:IN_COMMUNITY]->(c), (new:Person {name: 'new ' + old.name}) "
        "CREATE (new)-[:IN_COMMUNITY]->(c) DETACH DELETE old",
    )
    assert copy.catch_up()[2].merged_into == 1 and held(db)["new 0"] == held(db)["new 1"] == (1,)

    with Lease(graph._backend._stored) as lease:  # no writer follows meanwhile
        lease.seize()
        freed = cypher.value(
            db,
            "MATCH (n:Person {community: 0}) WITH n, elementId(n) AS id DETACH DELETE n RETURN collect(id)",
        )
        reused = "MATCH (n:Spare) WHERE elementId(n) IN $freed"
        servers.eventually(
            lambda: cypher.value(
                db,
                f"FOREACH (_ IN range(1, 2000) | CREATE (:Spare)) WITH 1 AS one {reused} RETURN count(n)",
                freed=freed,
            )
        )
        cypher.run(db, f"{reused} SET n:Person, n.name = 'stranger ' + id(n)", freed=freed)
    assert copy.catch_up()[0].size == 0 and len(copy.members) > 1
    assert graph.verify() == []


def test_the_history_has_a_bound(db, monkeypatch, capsys):
    graph, copy = rings(db, 2)
    first = copy.since
    monkeypatch.setattr(log, "KEPT_VERSIONS", 3)
    monkeypatch.setattr(log, "_LEAST_ENTRIES", 2)
    with writers.seized(graph._backend._stored) as writer:
        for key in range(2, 10):
            graph.add_edges([(0, key)])
            writer.flush()
            assert copy.poll()[0].joined == [key]
    assert cypher.value(db, "MATCH (p:_TrussPartition) RETURN count(p)") == 4
    assert graph.changes("community", copy.since - 3)[0].joined == [7, 8, 9]
    with pytest.raises(trusswork.InvalidArgumentError, match="the last 3 versions"):
        graph.changes("community", copy.since - 4)
    assert graph.partition_changes("community", first) == [(0, 10, copy.since)]
    assert main(["changes", "social", "community", "--since", str(first), "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out) == [{"community": 0, "size": 10, "version": copy.since}]
    assert "no longer known" in printed.err
    graph.remove_nodes([9])
    assert copy.catch_up()[0].left == [9]


def test_a_key_of_zero_that_is_stored_as_a_float_keeps_its_id_and_its_link(db):
    graph, _ = rings(db, 3, 2, **NODES)
    cypher.run(db, "MATCH (n:Person {name: 0}) SET n.name = 0.0")
    graph.rebuild()
    graph.sync()
    linked = "MATCH (n:Person {name: 0})-[:IN_COMMUNITY]->(c) RETURN [n.community, c.id, c.size]"
    assert cypher.value(db, linked) == [0, 0, 3] and graph.verify() == []


def test_a_community_goes_once_its_departed_member_is_unlocked(db):
    graph, _ = rings(db, 3, 1, **NODES)
    graph.sync()
    with writers.seized(graph._backend._stored) as writer:
        cypher.run(db, "MATCH (n:Person {name: 3}) REMOVE n:Person")
        with db.driver.session() as session, session.begin_transaction() as transaction:
            transaction.run("MATCH (n {name: 3}) SET n.busy = true").consume()
            writer.flush()
        writer.flush()
        assert cypher.value(db, "MATCH (c:Community) RETURN collect(c.size)") == [3]
