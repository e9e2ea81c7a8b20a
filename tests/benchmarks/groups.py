"""An index through groups, on generated people and their cards: creating it, and following changes of membership.

It is compared with what a user would do without `through`: make each tie a relationship, and index those. That, and
the writes that are compared with, run on servers of their own.
"""

import argparse
import statistics
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from tests import cypher, servers
from tests.benchmarks.database import BATCH, by_turns, millis, settle, show, spread, stopwatch
from trusswork._api.compiling import compile_kernels

MAX_GROUP = 100
CHANGES = 500

_BOTH = "MATCH (p:Person {id: $person}), (c:Card {id: $card}) "
JOIN, LEAVE = _BOTH + "CREATE (p)-[:USES]->(c)", _BOTH + "MATCH (p)-[r:USES]->(c) DELETE r"
SEARCH = "CALL truss.communities.stats('g', $person)"
THROUGH = "CALL truss.index.create('g', {label: 'Person', relationship: 'USES', through: 'Card'})"
DIRECT = "CALL truss.index.create('g', {label: 'Person', relationship: 'TIED', weight: 'weight'})"
MATERIALISE = f"""
MATCH (a:Person)
CALL (a) {{
  MATCH (a)-[:USES]->(c:Card) WHERE COUNT {{ (c)<-[:USES]-() }} <= {MAX_GROUP}
  MATCH (c)<-[:USES]-(b) WHERE a.id < b.id
  WITH a, b, count(*) AS shared
  CREATE (a)-[:TIED {{weight: shared}}]->(b)
}} IN TRANSACTIONS OF 5000 ROWS
"""


def memberships(count, rng):
    """Rows of person and card. A person has two cards in the mean, and the cards' sizes follow Zipf's law."""
    sizes = rng.zipf(2.5, count)
    cards = np.repeat(np.arange(count), sizes.clip(max=count // 10))[:count]
    return np.unique(np.column_stack((rng.integers(count // 2, size=count), cards)), axis=0)


def add(db, rows):
    text = "UNWIND range(0, size($p) - 1) AS i WITH $p[i] AS person, $c[i] AS card "
    for start in range(0, len(rows), BATCH):
        people, cards = rows[start : start + BATCH].T.tolist()
        cypher.run(db, text + JOIN.replace("$", ""), p=people, c=cards)


def add_nodes(db, label, first, end):
    for start in range(first, end, BATCH):
        text = f"UNWIND range($first, $end - 1) AS id CREATE (:{label} {{id: id}})"
        cypher.run(db, text, first=start, end=min(start + BATCH, end))


def fill(db, rows):
    for label, last in zip(("Person", "Card"), rows.max(axis=0).tolist(), strict=True):
        cypher.run(db, f"CREATE CONSTRAINT FOR (n:{label}) REQUIRE n.id IS UNIQUE")
        add_nodes(db, label, 0, last + 1)
    add(db, rows[np.argsort(rows[:, 1], kind="stable")])


def created(instance, db, rows, *statements):
    fill(db, rows)
    settle(instance.neo4j)
    with stopwatch(instance) as watch:
        for text in statements:
            cypher.run(db, text)
    return watch


def changes(bare, db, what, items):
    """Each membership is added and then removed, in a transaction each."""

    def writes(on, some):
        with on.driver.session() as session:
            times = [millis(session, text, person=p, card=c) for p, c in some for text in (JOIN, LEAVE)]
        db.graph("g").sync()
        return times

    def searches(some):
        times = []
        with db.driver.session() as session:
            for person, card in some:
                millis(session, JOIN, person=person, card=card)
                times.append(millis(session, SEARCH, person=person))
                millis(session, LEAVE, person=person, card=card)
                millis(session, SEARCH, person=person)
        db.graph("g").sync()
        return times

    works = {f"a commit to {what}": partial(writes, db), "  from it to a search that sees it": searches}
    for name, work in works.items():
        plain, ours = by_turns(items, 50, partial(writes, bare), work)
        plain = statistics.median(plain)
        show(name, f"{spread(ours)}: {statistics.median(ours) / plain:.2f} plain writes of {plain:.2f} ms")


def measure(folder, count, crowd):
    rng = np.random.default_rng(0)
    rows = memberships(count, rng)
    people, cards = (rows.max(axis=0) + 1).tolist()
    show("memberships, people, cards", f"{len(rows):,}, {people:,}, {cards:,}")
    with servers.running(folder / "direct") as instance, servers.connect(instance) as db:
        direct = created(instance, db, rows, MATERIALISE, DIRECT)
        show("ties as relationships, and create on them", direct)
    with servers.running(folder / "through") as instance, servers.connect(instance) as db:
        show("create through the groups", created(instance, db, rows, THROUGH).over(direct))
        show("edges", f"{cypher.value(db, 'CALL truss.index.list() YIELD edges RETURN edges'):,}")
        with (
            servers.running(folder / "bare", servers.distribution(bridge=False), worker=False) as plain,
            servers.connect(plain) as bare,
        ):
            fill(bare, rows)
            for on in (bare, db):  # people of its own, so that it can be larger than the rest
                add_nodes(on, "Person", people, crowd)
                add_nodes(on, "Card", cards, cards + 1)
                add(on, np.column_stack((np.arange(CHANGES, crowd), np.full(crowd - CHANGES, cards))))
            db.graph("g").sync(time_limit=3600)
            settle(plain.neo4j, instance.neo4j, instance.worker)
            held = set(map(tuple, rows.tolist()))
            drawn = zip(
                rng.permutation(people).tolist(), rng.choice(rows[:, 1], CHANGES).tolist(), strict=False
            )
            changes(bare, db, "a group", [pair for pair in drawn if pair not in held])
            changes(bare, db, f"a group of {crowd:,}", [(person, cards) for person in range(CHANGES)])


def main():
    parser = argparse.ArgumentParser("groups", description=__doc__)
    parser.add_argument("--memberships", type=int, default=1_000_000)
    parser.add_argument("--crowd", type=int, help="members of the one huge group; by default as many")
    arguments = parser.parse_args()
    compile_kernels(print)
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder), arguments.memberships, arguments.crowd or arguments.memberships)
