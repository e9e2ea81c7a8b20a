"""Updates of many transactions, which run side by side, and reading all of an index back."""

import random

import networkx as nx
import pytest

from tests import bulk, cypher
from trusswork._base.progress import silent
from trusswork._index.partial import DamageError
from trusswork._store.admin import building
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.following.replica import Replica
from trusswork._store.packing import unpacked, unpacked_lists
from trusswork._store.reading import records
from trusswork._store.writing import batching, misprints, update
from trusswork._store.writing.pending import PendingWrites
from trusswork_queries import statement

PAIRS = "UNWIND $pairs AS pair MATCH (a:Person {name: pair[0]}), (b:Person {name: pair[1]}) "
UNLINK, LINK = PAIRS + "MATCH (a)-[r:KNOWS]-(b) DELETE r", PAIRS + "CREATE (a)-[:KNOWS]->(b)"


@pytest.fixture
def short_batches(monkeypatch):
    monkeypatch.setattr(update, "_BATCH", 30)
    monkeypatch.setattr(batching, "EDGE_BATCH", 30)
    monkeypatch.setattr(misprints, "BATCH", 10)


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


def test_a_build_that_meets_no_lock_looks_for_no_pair(db, monkeypatch):
    monkeypatch.setattr(misprints, "BATCH", 100)
    cypher.run(db, "UNWIND range(1, 300) AS _ CREATE (:Other)")
    cypher.create(db, nx.ring_of_cliques(20, 5))
    stages = []

    def note(stage, done, total):
        stages.append((stage, done, total))

    building.create(
        db._connection, Definition.checked("social", "Person", "KNOWS", "name", None, "trussness"), note
    )
    assert [each[1:] for each in stages if each[0] == "Writing trussness"] == [
        (100, 220),
        (200, 220),
        (220, 220),
    ]
    assert len(cypher.written_trussness(db)) == 220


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
    cypher.held(db)
    failures = [KeyboardInterrupt]

    def fail_once(stage, done, total):
        if stage == "Storing TCP forests" and failures:
            raise failures.pop()

    with Lease(stored) as lease:
        replica = Replica(lease, lease.seize(), fail_once)
        cypher.run(db, LINK, pairs=[(node, node + 2) for node in range(1, 58)])
        replica.catch_up()
        with pytest.raises(KeyboardInterrupt):
            replica.store()
        replica.store()
    cypher.assert_current(db)


def test_much_trussness_is_written_round_a_lock_and_past_weights_that_do_not_count(db, short_batches):
    cypher.create(db, nx.complete_graph(12))
    cypher.run(db, PAIRS + "CREATE (a)-[:KNOWS {w: 0}]->(b), (b)-[:KNOWS]->(a)", pairs=[(2, 3), (4, 5)])
    stored = db.index("social", "Person", "KNOWS", "name", weight="w")._backend._stored
    cypher.held(db)
    written = "MATCH ()-[r:KNOWS]->() RETURN r.trussness AS k, count(*) AS count ORDER BY k"
    with Lease(stored) as lease, db.driver.session() as session:
        replica = Replica(lease, lease.seize())
        cypher.run(db, UNLINK, pairs=[(0, 1)])
        replica.catch_up()
        with session.begin_transaction() as transaction:
            transaction.run("MATCH (n:Person {name: 11}) SET n.busy = true").consume()
            replica.store()
            assert [(row["k"], row["count"]) for row in cypher.run(db, written)] == [
                (11, 56),
                (12, 11),
                (None, 2),
            ]
        replica.store()
        assert [(row["k"], row["count"]) for row in cypher.run(db, written)] == [(11, 67), (None, 2)]


def test_a_write_that_waits_for_a_lock_takes_the_value_of_a_later_large_update(db, short_batches):
    stored = cypher.indexed(db, nx.complete_graph(12))._backend._stored
    cypher.held(db)
    with Lease(stored) as lease, db.driver.session() as session:
        replica = Replica(lease, lease.seize())

        def store(text, pairs):
            cypher.run(db, text, pairs=pairs)
            replica.catch_up()
            replica.store()

        with session.begin_transaction() as transaction:
            transaction.run("MATCH (:Person {name: 0})-[r]->(:Person {name: 1}) SET r.busy = true").consume()
            settled = replica.version
            store(UNLINK, [(10, 11)])
            assert stored.entry().settled == settled
            store(LINK, [(10, 11)])
            assert stored.entry().settled == replica.version
        replica.store()
        assert set.union(*cypher.written_trussness(db).values()) == {12}
    cypher.assert_current(db)


def test_a_whole_read_that_an_earlier_versions_trussness_overtakes_leaves_none_wrong(db, monkeypatch):
    stored = cypher.indexed(db, nx.complete_graph(5))._backend._stored
    cypher.held(db)
    write = PendingWrites.write

    def read_first(*arguments):
        monkeypatch.setattr(PendingWrites, "write", write)
        cypher.run(db, LINK, pairs=[(3, 4)])
        replica.distrust("it is to be read whole")
        replica.catch_up()
        write(*arguments)

    with Lease(stored) as lease:
        replica = Replica(lease, lease.seize())
        cypher.run(db, UNLINK, pairs=[(3, 4)])
        replica.catch_up()
        monkeypatch.setattr(PendingWrites, "write", read_first)
        replica.store()
        assert cypher.written_trussness(db)[0, 1] == {4}
        replica.store()
        assert set.union(*cypher.written_trussness(db).values()) == {5}


def test_a_writer_that_lost_its_lease_stores_no_more_batches(db, short_batches):
    stored = cypher.indexed(db, nx.cycle_graph(60))._backend._stored
    cypher.held(db)
    first, second, held = Lease(stored), Lease(stored), []
    degrees = "MATCH (n) RETURN sum(n.degree)"

    def take_over(stage, done, total):
        if (stage, done) == ("Storing nodes", 1):
            second.seize()
            held.append(cypher.value(db, degrees))

    replica = Replica(first, first.seize(), take_over)
    cypher.run(db, LINK, pairs=[(node, node + 2) for node in range(58)])
    replica.catch_up()
    with second:
        with pytest.raises(LeaseLostError):
            replica.store()
        assert held == [cypher.value(db, degrees)]
    cypher.assert_current(db)


def test_regrown_forests_are_the_stored_ones_and_damage_is_found_later(db):
    source = nx.gnp_random_graph(40, 0.3, seed=2)
    source.add_nodes_from(["alone", *range(40, 50)])
    source.add_edges_from(nx.complete_graph("abcd").edges)
    graph = cypher.indexed(db, source)
    cypher.held(db)
    for pair in list(source.edges)[::20]:
        cypher.run(db, UNLINK, pairs=[pair])
        graph.sync()
    stored = graph._backend._stored

    def forests(index):
        sizes, edges = index.forest_edges(index.nodes())
        owners = index.nodes().repeat(sizes).tolist()
        return {(x, frozenset((y, z)), k) for x, (y, z, k) in zip(owners, edges.tolist(), strict=True)}

    index, unread = records.regrow_index(stored, stored.entry(), silent)
    assert forests(index) == forests(records.read_index(stored, stored.entry()))
    assert 15 <= len(unread.owners) < index.node_count
    unread.check()
    with db.driver.session() as session, session.begin_transaction({"trusswork": "writer"}) as unseen:
        unseen.run("MATCH ({key: 'a'})-[f:_TRUSS_FOREST]->() SET f.weight = 3").consume()
    with pytest.raises(DamageError, match="'a' fails its checksum"):
        unread.check()
