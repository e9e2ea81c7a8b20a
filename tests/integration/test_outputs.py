"""Outputs do not hold each other up, each says how far it has come, and `store` chooses the first two."""

import json
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from neo4j.exceptions import ClientError, Neo4jError

import trusswork
from tests import cypher, servers, web, writers
from tests.graphs import edge_sets
from tests.naive import truss as naive
from trusswork._base.budget import Budget
from trusswork._cli import main
from trusswork._store.admin import building
from trusswork._store.catalog import catalog, journal
from trusswork._store.catalog.definition import Definition
from trusswork._store.following.follower import State

CREATE = (
    "CALL truss.index.create('social', {label: 'Person', relationship: 'KNOWS', key: 'name', store: $store})"
)
LINK = "MATCH (a:Person {name: $a}), (b:Person {name: $b}) CREATE (a)-[:KNOWS]->(b)"
OWN_NODES = "MATCH (n:!Person) UNWIND labels(n) AS label RETURN collect(DISTINCT left(label, 10))"


def states(db):
    rows = cypher.run(db, "CALL truss.index.outputs('social')")
    return {row["kind"]: (row["current"], row["problem"]) for row in rows}


@pytest.mark.parametrize("store", ["trussness", "none"])
def test_the_same_answers_and_live_outputs_with_no_records(db, store, capsys):
    cypher.create(db, nx.karate_club_graph())
    before = cypher.contents(db)
    (row,) = cypher.run(db, CREATE, store=store)
    assert (row["nodes"], row["edges"], row["topTrussness"], row["definition"]["store"]) == (34, 78, 5, store)
    assert cypher.value(db, OWN_NODES) == ["_TrussInde"]
    graph = db.graph("social")
    graph.write(graph.communities(0, 4), label="Circle", live=True)
    graph.add_edges([(34, node) for node in (0, 1, 2, 3)])
    graph.remove_nodes([7])
    right = cypher.people(db)
    for each in (graph, db.graph("social", pull=True)):
        assert edge_sets(each.communities(0, 4)) == naive.communities(right, [0], 4)
    graph.sync()
    assert sorted(cypher.value(db, "MATCH (n:Circle) RETURN collect(n.name)")) == [0, 1, 2, 3, 13, 34]
    wanted = {pair: {k} for pair, k in naive.trussness(right).items()}
    assert cypher.written_trussness(db) == (wanted if store == "trussness" else {})
    assert graph.verify() == []

    kinds = ["trussness"] * (store == "trussness") + ["label"]
    assert states(db) == dict.fromkeys(kinds, (True, None))
    assert main(["outputs", "social", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == [row._asdict() for row in graph.outputs()]
    assert [row.kind for row in graph.outputs()] == kinds
    db.drop("social")
    assert (cypher.value(db, OWN_NODES), cypher.written_trussness(db)) == ([], {})
    assert cypher.contents(db)[2] == before[2]


def test_the_worker_goes_on_with_the_index_that_it_has_built(db):
    """A writer that read the graph again would find the edge that the bridge did not see."""
    cypher.create(db, nx.path_graph(3))
    with pytest.raises(ClientError, match="store must be 'all', 'trussness' or 'none'"):
        cypher.run(db, CREATE, store="some")
    cypher.run(db, CREATE, store="none")
    with db.driver.session() as session, session.begin_transaction({"trusswork": "writer"}) as unseen:
        unseen.run(LINK, a=0, b=2).consume()
    cypher.held(db)
    graph = db.graph("social")
    assert not graph.communities(0, 3)
    assert graph.verify() == ["the index has 3 nodes and 2 edges, not 3 and 3"]
    cypher.run(db, "CALL truss.index.rebuild('social')")
    assert graph.communities(0, 3)[0].nodes == [0, 1, 2]


def test_create_warns_of_what_its_store_costs(db):
    cypher.run(
        db, "CREATE (c:Card) WITH c UNWIND range(1, 12) AS name CREATE (:Person {name: name})-[:USES]->(c)"
    )

    def warnings(name, budget, **options):
        definition = Definition.checked(name, "Person", "USES", "name", through="Card", **options)
        return " ".join(building.create(db._connection, definition, budget=budget))

    assert "adds 120 relationships of its own to the 12 that it covers. With store: 'none'" in warnings(
        "a", None
    )
    assert warnings("b", None, store="none") == ""
    cypher.create(db, nx.complete_graph(range(20, 180)))
    definition = Definition.checked("c", "Person", "KNOWS", "name", store="none")
    assert (
        "has no records, so it must fit" in building.create(db._connection, definition, budget=Budget(0))[0]
    )


def test_a_label_that_neo4j_rejects_holds_up_nothing_else(db, settings):
    graph = cypher.indexed(db, nx.lollipop_graph(3, 2))
    cypher.run(db, "CREATE CONSTRAINT FOR (n:Circle) REQUIRE n.seat IS UNIQUE")
    cypher.run(db, "MATCH (n:Person) WHERE n.name IN [0, 3] SET n.seat = 1")
    for label in ("Circle", "Other"):
        graph.write(graph.communities(0, 3), label=label, live=True)
    graph.add_edges([(3, 0), (3, 1)])
    with pytest.raises(
        trusswork.TimeLimitError, match=r"live label 'Circle' of 'social' is stale.*already exists"
    ):
        graph.sync()
    servers.eventually(lambda: [row.name for row in graph.outputs() if not row.current] == ["Circle"])
    assert set.union(*cypher.written_trussness(db).values()) == {2, 4}
    assert cypher.value(db, "MATCH (n:Other) RETURN count(n)") == 4
    (stale,) = (row for row in graph.outputs() if row.problem)
    assert stale.behind_seconds > 0
    assert "label Circle: Neo4j refuses" in cypher.value(
        db, "CALL truss.index.list() YIELD problem RETURN problem"
    )
    assert web.client(settings).metric("trusswork_output_problem", kind="label") == 1

    cypher.run(db, "MATCH (n:Person {name: 3}) SET n.seat = 2")
    servers.eventually(lambda: cypher.value(db, "MATCH (n:Circle) RETURN count(n)") == 4)
    cypher.assert_current(db)


def test_trussness_is_not_stale_after_a_change_is_undone_while_the_records_are_locked(db):
    graph = cypher.indexed(db, nx.path_graph(3))
    cypher.held(db)
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n) WHERE n.degree > 0 SET n.busy = true").consume()
        cypher.run(db, LINK, a=0, b=2)
        servers.eventually(lambda: set.union(*cypher.written_trussness(db).values()) == {3})
        locked = False, "Waiting, since an open transaction holds locks on the index's own nodes."
        servers.eventually(lambda: states(db) == {"records": locked, "trussness": (True, None)})
        cypher.run(db, "MATCH (:Person {name: 0})-[r]-(:Person {name: 2}) DELETE r")
        transaction.rollback()
    graph.sync()
    assert cypher.written_trussness(db) == {(0, 1): {2}, (1, 2): {2}}
    cypher.assert_current(db)


def test_a_node_that_leaves_takes_along_only_what_the_index_wrote(db):
    cypher.run(
        db,
        "CREATE (a:Buyer {id: 1})-[:RATED {score: 5}]->(s:Shop)<-[:RATED {score: 4}]-(b:Buyer {id: 2}), "
        "(a)-[:RATED {score: 3}]->(:Film), (a)-[:RATED]->(b), (a)-[:RATED]->(:Buyer {id: 3})",
    )
    graph = db.index("shops", "Buyer", "RATED", through="Shop", property="score")
    scores = "MATCH ()-[r]->(n:!Buyer) WITH r ORDER BY r.score RETURN collect(r.score)"
    assert cypher.value(db, "MATCH ()-[r:RATED]->() RETURN count(r.score)") == 5
    cypher.run(db, "MATCH (n:Buyer) WHERE n.id IN [1, 3] REMOVE n:Buyer")
    graph.sync()
    assert (
        cypher.value(db, scores) == [3, 4, 5]
        and cypher.value(db, "MATCH ()-[r:RATED]->() RETURN count(r.score)") == 3
    )
    db.drop("shops")
    assert cypher.value(db, scores) == [3, 4, 5]


def test_a_pulled_search_does_not_wait_for_a_commit_that_waits_for_its_caller(db):
    """The entry of a new node stays in the journal until that commit has ended."""
    graph = cypher.indexed(db, nx.complete_graph(3))
    cypher.held(db)
    in_flight = (
        "CALL truss.internal.commits() YIELD inFlight, applying RETURN inFlight <> [] AND applying = []"
    )
    with db.driver.session() as session, ThreadPoolExecutor() as pool, session.begin_transaction() as caller:
        caller.run("MATCH (n:Person {name: 0}) SET n.busy = true").consume()
        waiting = pool.submit(cypher.run, db, LINK, a=0, b=1)
        servers.eventually(lambda: cypher.value(db, in_flight))
        cypher.run(db, "CREATE (:Person {name: 9})")
        stored = graph._backend._stored
        servers.eventually(lambda: not journal.standing(stored).pending)
        assert journal.standing(stored).all and not waiting.done()
        graph.sync()
        assert db.graph("social", pull=True).communities(1).stats.edges_read == 3
    waiting.result()
    servers.eventually(lambda: not journal.standing(stored).all)


def test_a_build_that_no_one_finishes_is_journalled_no_more(db):
    cypher.create(db, nx.karate_club_graph())

    def interrupt(stage, done, total):
        if stage == "Reading the graph":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        building.create(db._connection, Definition.checked("social", "Person", "KNOWS", "name"), interrupt)
    servers.eventually(lambda: catalog.entry_named(db._connection, "social").state == "interrupted")
    cypher.run(db, LINK, a=0, b=9)
    assert cypher.value(db, "CALL truss.index.list() YIELD backlog RETURN backlog") == 0
    with pytest.raises(trusswork.IndexStateError, match="its build was interrupted"):
        db.graph("social")
    cypher.run(db, "CALL truss.index.rebuild('social')")
    cypher.assert_current(db)


def test_a_journal_past_its_limit_is_merged_and_loses_nothing(instance, db):
    stored = cypher.indexed(db, nx.complete_graph(5))._backend._stored
    label = stored.definition.journal_label
    with writers.seized(stored):
        cypher.run(db, "MATCH (n:Person {name: 4}) REMOVE n:Person")
        (first,) = journal.standing(stored).pending
        with db.driver.session() as session, session.begin_transaction({"trusswork": "writer"}) as many:
            text = (
                f"UNWIND range(1, $count) AS id CREATE (:{label} {{id: id, at: timestamp(), change: '{{}}'}})"
            )
            many.run(text, count=servers.JOURNAL_LIMIT).consume()
        servers.eventually(lambda: len(journal.standing(stored).all) == 1)
        assert journal.standing(stored, [first]).pending
        assert len(journal.JournalEntry.union(journal.read(stored, ()).entries.values()).departed) == 1
    cypher.assert_current(db)


def test_a_sync_that_is_abandoned_gives_its_place_back(db, settings):
    stored = cypher.indexed(db, nx.complete_graph(3))._backend._stored
    worker, sync = web.client(settings), "CALL truss.index.sync('social')"
    running = "SHOW TRANSACTIONS YIELD transactionId, currentQuery WHERE currentQuery = $sync"
    with writers.seized(stored), ThreadPoolExecutor() as pool:
        cypher.run(db, LINK, a=0, b=1)
        waiting = pool.submit(cypher.run, db, sync)
        servers.eventually(lambda: worker.metric("trusswork_requests_in_flight", caller="bridge") == 1)
        cypher.run(db, "TERMINATE TRANSACTION $id", id=cypher.run(db, running, sync=sync)[0]["transactionId"])
        with pytest.raises(Neo4jError, match="terminated"):
            waiting.result()
        servers.eventually(lambda: worker.metric("trusswork_requests_in_flight", caller="bridge") == 0)


def test_the_followers_states_and_the_rule_for_when_to_write(db):
    stored, now = cypher.indexed(db, nx.path_graph(4))._backend._stored, [time.monotonic()]
    with writers.seized(stored, whole=False, clock=lambda: now[0]) as writer, db.driver.session() as session:
        follower = writer.follower
        assert (follower.state, follower.step()) == (State.FOLLOWING, None)
        cypher.run(db, LINK, a=0, b=2)
        assert set(follower.step().touched) >= {0, 1, 2} and follower.state is State.UNSTORED
        cypher.run(db, LINK, a=1, b=3)
        assert follower.step() is None
        with session.begin_transaction() as transaction:
            transaction.run("MATCH (n:Person {name: 0}) SET n.busy = true").consume()
            rest = writer.step()
            assert rest > 0 and follower.state is State.FOLLOWING and not writer.is_idle("trussness")
        writer.step()
        assert not writer.is_idle("trussness")
        now[0] += 2 * rest
        assert writer.step() is None and writer.is_idle()

        follower.distrust("the test says so")
        assert follower.state is State.UNREAD
        assert follower.step().everything and follower.state is State.FOLLOWING
    cypher.assert_current(db)


def test_a_damaged_live_definition_is_listed_with_its_problem(db):
    graph = cypher.indexed(db, nx.complete_graph(4))
    graph.write(graph.communities(0), label="Near", live=True)
    cypher.run(db, "MATCH (l:_TrussLive) SET l.request = '{'")
    servers.eventually(lambda: "damaged" in (states(db)["label"][1] or ""))
    assert "damaged" in cypher.value(db, "CALL truss.index.list() YIELD problem")


def test_a_locked_record_of_a_deleted_node_holds_up_no_new_writer(db):
    stored = cypher.indexed(db, nx.complete_graph(5))._backend._stored
    with writers.seized(stored), db.driver.session() as session, session.begin_transaction() as transaction:
        cypher.run(db, "MATCH (n:Person {name: 4}) DETACH DELETE n")
        transaction.run(f"MATCH (n:{stored.definition.own_label} {{key: 4}}) SET n.busy = true").consume()
        with writers.seized(stored) as writer:
            assert "holds locks" in str(writer.error_of("records"))
            assert set(map(frozenset, cypher.written_trussness(db).values())) == {frozenset({4})}
        transaction.rollback()
    cypher.assert_current(db)
