"""Short scenarios, in which the nth statement fails, for every n. Afterwards every output must be right.

`make test` fails a sample of the statements, and `make soak` all of them, in each of four ways.
"""

import contextlib
import itertools
import json
import random

import pytest

import trusswork
from tests import cypher, definitions, outputs
from tests.faults import SOAK, Fault, FaultyConnection, InjectedError, Process
from trusswork._store.admin import building, dropping
from trusswork._store.catalog.definition import Definition
from trusswork._store.writing import batching, trussness, update

pytestmark = [pytest.mark.usefixtures("no_worker"), pytest.mark.timeout(7200 if SOAK else 600)]

OPTIONS = {"label": "Person", "relationship": "KNOWS", "key": "name"}
FLIP = (
    "UNWIND $pairs AS pair MATCH (a {n: pair[0]}), (b {n: pair[1]}) OPTIONAL MATCH (a)-[r:KNOWS]-(b) "
    "WITH a, b, collect(r) AS old FOREACH (r IN old | DELETE r) "
    "FOREACH (_ IN CASE old WHEN [] THEN [1] ELSE [] END | CREATE (a)-[:KNOWS]->(b))"
)
WAYS = list(itertools.product((False, True), repeat=2))  # whether it has committed, and whether it is a crash


def fail_each(attempt, *, stride):
    """`attempt` runs the scenario with a fault, and says whether it had statements enough for that."""
    struck = 0
    for count, statement in enumerate(itertools.count(0, 1 if SOAK else stride)):
        faults = [Fault(statement, *way) for way in (WAYS if SOAK else [WAYS[count % len(WAYS)]])]
        hits = []
        for fault in faults:
            print(fault)  # pytest shows it if the attempt fails
            hits.append(attempt(fault))
        if not any(hits):
            break
        struck += 1
    assert struck >= 2


@pytest.fixture
def source(db):
    definitions.populate(db, random.Random(0))


@pytest.fixture
def short_batches(monkeypatch):
    monkeypatch.setattr(update, "_BATCH", 50)
    monkeypatch.setattr(batching, "EDGE_BATCH", 50)
    monkeypatch.setattr(trussness, "BATCH", 15)


def started(db, *, whole=True, **more):
    db.index("g", **OPTIONS, **more)
    for live in outputs.LIVE.values():
        live.write(db.graph("g", pull=True))
    Process(db, "g").finish()
    process = Process(db, "g", whole=whole)
    process.finish()
    return process


def contents(db):
    """The nodes and relationships, as text, since a weight that is NaN equals nothing."""
    return json.dumps(cypher.contents(db)[:2], sort_keys=True)


def flip(db, rng, count):
    cypher.run(db, FLIP, pairs=rng.sample(list(itertools.combinations(range(15), 2)), count))


@pytest.mark.parametrize(
    ("store", "whole"), [("all", True), ("all", False), ("trussness", True), ("none", True)]
)
def test_a_change(db, source, store, whole):
    """It is undone before the retry, so a value that was worked out before the failure would be stale."""
    process, seeds = started(db, store=store, whole=whole), itertools.count()

    def attempt(fault):
        seed = next(seeds)
        flip(db, random.Random(seed), 3)
        cypher.run(db, "MATCH (n {n: $n}) REMOVE n:Person", n=seed % 15)
        struck = process.round(fault)
        flip(db, random.Random(seed), 2)
        outputs.assert_right(process, OPTIONS)
        cypher.run(db, "MATCH (n {n: $n}) SET n:Person", n=seed % 15)
        if not whole and process.writer.follower.shared:  # it had to read the graph, and would pull no more
            process.replace_writer(cleanly=True)
        process.finish()
        return struck

    fail_each(attempt, stride=2 if store == "all" and whole else 5)


def test_a_large_change(db, source, short_batches):
    process, rng = started(db), random.Random(1)

    def attempt(fault):
        flip(db, rng, 40)
        struck = process.round(fault)
        flip(db, rng, 5)
        outputs.assert_right(process, OPTIONS)
        return struck

    fail_each(attempt, stride=7)


def test_a_live_write(db, source):
    process, rng = started(db), random.Random(2)

    def attempt(fault):
        for live in outputs.LIVE.values():
            process.finish()  # a pulled search waits for the writer
            live.write(db.graph("g", pull=True))
        flip(db, rng, 3)
        struck = process.round(fault)
        outputs.assert_right(process, OPTIONS)
        return struck

    fail_each(attempt, stride=7)


def test_a_rebuild(db, source, short_batches):
    process, rng = started(db), random.Random(3)

    def attempt(fault):
        with db.driver.session() as session, session.begin_transaction({"trusswork": "writer"}) as unseen:
            unseen.run(FLIP, pairs=[rng.sample(range(15), 2)]).consume()
        connection = FaultyConnection(db)
        connection.arm(fault)
        with contextlib.suppress(InjectedError):
            building.rebuild(connection, "g")
        process.replace_writer()
        outputs.assert_right(process, OPTIONS)
        return connection.struck

    fail_each(attempt, stride=13)


def test_a_creation(db, source, short_batches):
    """One that failed is not served, or else is right. It can be made again, and dropped without trace."""
    before = contents(db)

    def attempt(fault):
        connection = FaultyConnection(db)
        connection.arm(fault)
        with contextlib.suppress(InjectedError):
            building.create(connection, Definition.checked("g", **OPTIONS))
        try:
            db.graph("g")
        except (trusswork.UnknownGraphError, trusswork.IndexStateError):
            db.index("g", **OPTIONS)
        outputs.assert_right(Process(db, "g"), OPTIONS, live=())
        db.drop("g")
        assert contents(db) == before
        return connection.struck

    fail_each(attempt, stride=23)


def test_a_drop(db, source, short_batches):
    before = contents(db)

    def attempt(fault):
        db.index("g", **OPTIONS)
        cypher.run(db, "MATCH (n {n: 3}) REMOVE n:Person")
        connection = FaultyConnection(db)
        connection.arm(fault)
        with contextlib.suppress(InjectedError):
            dropping.drop(connection, "g")
        if connection.struck:
            with contextlib.suppress(trusswork.UnknownGraphError):
                db.drop("g")
        cypher.run(db, "MATCH (n {n: 3}) SET n:Person")
        assert contents(db) == before
        return connection.struck

    fail_each(attempt, stride=13)
