"""Updates of many transactions, which run side by side, and reading all of an index back."""

import random

import networkx as nx
import pytest

from tests import bulk, cypher, writers
from trusswork._base.errors import UnavailableError
from trusswork._index.partial import DamageError
from trusswork._store.admin import building
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.packing import unpacked, unpacked_lists
from trusswork._store.writing import batching, trussness, update
from trusswork._store.writing.bulk import Bulk
from trusswork_queries import statement

PAIRS = "UNWIND $pairs AS pair MATCH (a:Person {name: pair[0]}), (b:Person {name: pair[1]}) "
UNLINK, LINK = PAIRS + "MATCH (a)-[r:KNOWS]-(b) DELETE r", PAIRS + "CREATE (a)-[:KNOWS]->(b)"


@pytest.fixture
def short_batches(monkeypatch):
    monkeypatch.setattr(update, "_BATCH", 30)
    monkeypatch.setattr(batching, "EDGE_BATCH", 30)
    monkeypatch.setattr(trussness, "BATCH", 10)


def test_a_flood_of_commits_on_dense_nodes_meets_no_deadlock(db):
    source = nx.gnp_random_graph(150, 0.4, seed=1)
    graph = cypher.indexed(db, source)
    cypher.held(db)
    rng, edges = random.Random(1), list(source.edges)
    for _ in range(60):
        pairs = rng.sample(edges, 60)
        for text in (UNLINK, LINK):
            cypher.run(db, text, pairs=pairs)  # which does not try again
    graph.sync()
    assert graph.verify() == []


def test_the_writer_does_not_take_a_node_whose_relationships_its_commit_would_wait_for(db):
    cypher.create(db, nx.star_graph(50))
    spoke = "MATCH (a:Person {name: 0})-[r]-(b:Person {name: $leaf}) "
    take = spoke + "CALL truss.internal.tryLock([r, a, b]) YIELD locked RETURN locked"
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(spoke + "SET r.since = 1", leaf=1).consume()
        assert cypher.value(db, take, leaf=2) is False
    assert cypher.value(db, take, leaf=2) is True


def test_the_large_writes_of_the_bridge(db):
    stored = cypher.indexed(db, nx.path_graph(2))._backend._stored
    cypher.held(db)
    bulk.check(db, stored)


@pytest.mark.parametrize("variants", [(), ("plain",)])
def test_a_column_arrives_as_it_was_whether_or_not_it_can_be_packed(db, variants):
    def sent(fragment, column):
        return cypher.value(
            db, f"RETURN {statement(f'fragments/{fragment}', variants)}($column)", column=column
        )

    for column, packable in (
        ([], True),
        ([0, -(2**63), 2**63 - 1], True),
        ([1, "2"], False),
        ([1, 2.0], False),
    ):
        flat, nested = sent("packed", column), sent("packed_lists", [column, [], [7]])
        assert isinstance(flat, bytes) == isinstance(nested, bytes) == (packable and not variants)
        assert repr(list(unpacked(flat))) == repr(column)
        sizes, items = unpacked_lists(nested)
        assert (sizes.tolist(), list(items)) == ([len(column), 0, 1], [*column, 7])
    assert sent("packed", [[1]]) == [[1]] and sent("packed_lists", [1]) == [1]


def test_a_list_that_is_too_long_is_not_packed(db):
    assert cypher.value(db, "RETURN truss.internal.packed(range(0, 2000000000))[5]") == 5


def test_records_that_are_deleted_during_a_build_fail_it(db, short_batches):
    cypher.create(db, nx.karate_club_graph())

    def meddle(stage, done, total):
        if (stage, done) == ("Storing nodes", total):
            cypher.run(db, "MATCH (n {key: 0}) DELETE n")

    with pytest.raises(DamageError, match="records were deleted"):
        building.create(
            db._connection, Definition.checked("social", "Person", "KNOWS", "name", None, "k"), meddle
        )


def test_a_build_writes_round_what_is_locked_or_replaced_meanwhile(db, short_batches):
    cypher.create(db, nx.karate_club_graph())
    with db.driver.session() as session, session.begin_transaction() as transaction:

        def meddle(stage, done, total):
            if (stage, done) == ("Storing nodes", 1):
                cypher.run(db, UNLINK, pairs=[(32, 33), (31, 33)])
                cypher.run(db, LINK, pairs=[(33, 32), (9, 16)])
            elif (stage, done) == ("Computing the index", 1):
                transaction.run("MATCH (n:Person {name: 11}) SET n.busy = true").consume()

        definition = Definition.checked("social", "Person", "KNOWS", "name", None, "trussness")
        building.create(db._connection, definition, meddle)
        assert (0, 11) not in cypher.written_trussness(db)
    cypher.assert_current(db)


def test_a_large_update_that_fails_halfway_is_finished_by_the_next(db, short_batches):
    stored = cypher.indexed(db, nx.wheel_graph(60))._backend._stored
    failures = [UnavailableError("It is down.")]

    def fail_once(stage, done, total):
        if stage == "Storing TCP forests" and failures:
            raise failures.pop()

    with writers.seized(stored, progress=fail_once) as writer:
        cypher.run(db, LINK, pairs=[(node, node + 2) for node in range(1, 58)])
        writer.flush()
        assert stored.entry().writing and stored.entry().checkpoint.problem_of("records") == "It is down."
        writer.flush()
        assert writer.is_idle()
    cypher.assert_current(db)


def test_much_trussness_is_written_round_a_lock_and_past_weights_that_do_not_count(db, short_batches):
    cypher.create(db, nx.complete_graph(12))
    cypher.run(db, PAIRS + "CREATE (a)-[:KNOWS {w: 0}]->(b), (b)-[:KNOWS]->(a)", pairs=[(2, 3), (4, 5)])
    stored = db.index("social", "Person", "KNOWS", "name", weight="w")._backend._stored
    written = "MATCH ()-[r:KNOWS]->() RETURN r.trussness AS k, count(*) AS count ORDER BY k"
    with writers.seized(stored) as writer, db.driver.session() as session:
        cypher.run(db, UNLINK, pairs=[(0, 1)])
        with session.begin_transaction() as transaction:
            transaction.run("MATCH (n:Person {name: 11}) SET n.busy = true").consume()
            writer.flush()
            assert [(row["k"], row["count"]) for row in cypher.run(db, written)] == [
                (11, 56),
                (12, 11),
                (None, 2),
            ]
        writer.flush()
        assert [(row["k"], row["count"]) for row in cypher.run(db, written)] == [(11, 67), (None, 2)]


def test_a_write_that_waits_for_a_lock_takes_the_value_of_a_later_large_update(db, short_batches):
    stored = cypher.indexed(db, nx.complete_graph(12))._backend._stored
    with writers.seized(stored) as writer, db.driver.session() as session:
        with session.begin_transaction() as transaction:
            transaction.run("MATCH (:Person {name: 0})-[r]->(:Person {name: 1}) SET r.busy = true").consume()
            for text, behind in ((UNLINK, ["trussness"]), (LINK, [])):
                cypher.run(db, text, pairs=[(10, 11)])
                writer.flush()
                assert [lag.id for lag in stored.entry().checkpoint.behind] == behind
        assert set.union(*cypher.written_trussness(db).values()) == {12}
    cypher.assert_current(db)


def test_a_whole_read_that_an_earlier_versions_trussness_overtakes_leaves_none_wrong(db):
    stored = cypher.indexed(db, nx.complete_graph(5))._backend._stored
    set_trussness = Bulk.set_trussness

    def read_first(*arguments):
        monkeypatch.undo()
        cypher.run(db, LINK, pairs=[(3, 4)])
        writer.follower.distrust("it is to be read whole")
        writer.follower.step()
        return set_trussness(*arguments)

    with writers.seized(stored) as writer, pytest.MonkeyPatch.context() as monkeypatch:
        cypher.run(db, UNLINK, pairs=[(3, 4)])
        monkeypatch.setattr(Bulk, "set_trussness", read_first)
        writer.flush()
        assert cypher.written_trussness(db)[0, 1] == {4}
        writer.flush()
        assert set.union(*cypher.written_trussness(db).values()) == {5}


def test_a_writer_that_lost_its_lease_stores_no_more_batches(db, short_batches):
    stored = cypher.indexed(db, nx.cycle_graph(60))._backend._stored
    second, held, degrees = Lease(stored), [], "MATCH (n) RETURN sum(n.degree)"

    def take_over(stage, done, total):
        if (stage, done) == ("Storing nodes", 1):
            second.seize()
            held.append(cypher.value(db, degrees))

    with writers.seized(stored) as writer, second:
        writer.progress = take_over
        cypher.run(db, LINK, pairs=[(node, node + 2) for node in range(58)])
        with pytest.raises(LeaseLostError):
            writer.flush()
        assert held == [cypher.value(db, degrees)]
    cypher.assert_current(db)


def test_a_new_writer_repairs_damage_that_no_one_saw_and_leaves_the_rest(db):
    source = nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(5))
    stored = cypher.indexed(db, source)._backend._stored
    with db.driver.session() as session, session.begin_transaction({"trusswork": "writer"}) as unseen:
        unseen.run("MATCH ({key: 0})-[f:_TRUSS_FOREST]->() SET f.weight = 3").consume()
    with writers.seized(stored):
        assert cypher.value(db, "MATCH (n) WHERE n.degree > 0 AND n.version > 1 RETURN collect(n.key)") == [0]
    cypher.assert_current(db)
