"""Seeded random histories of commits, held locks, failures and changes of writer. Every output must end right.

A history is a function of its seed. To replay one of `make soak`, name it with the same TRUSSWORK_SOAK:

    TRUSSWORK_SOAK=200 .venv/bin/pytest 'tests/integration/test_histories.py::test_a_history[137]'
"""

import contextlib
import random

import pytest

from tests import cypher, definitions, outputs
from tests.faults import SOAK, Fault, InjectedError, Process
from trusswork._store.admin import altering, building
from trusswork._store.catalog import catalog
from trusswork._store.catalog.definition import Definition

pytestmark = pytest.mark.usefixtures("no_worker")

EVENTS = 40 if SOAK else 20
KINDS = [*definitions.DEFINITIONS.values(), *definitions.FILTERED.values()]
STORES = "all", "none", "all", "trussness", "all"


class History:
    def __init__(self, db, seed):
        self.db, self.rng = db, random.Random(seed)
        self.options, self.store = KINDS[seed % len(KINDS)], STORES[(seed + seed // len(KINDS)) % len(STORES)]
        definitions.populate(db, self.rng)
        building.create(db._connection, Definition.checked("g", **self.options, store=self.store))
        for live in outputs.LIVE.values():
            live.write(db.graph("g", pull=True))
        self.process = Process(db, "g")
        self.process.finish()

    def commit(self):
        with self.db.driver.session() as session, session.begin_transaction() as transaction:
            for kind in self.rng.choices(list(definitions.CHANGES), k=self.rng.choice((1, 1, 3))):
                definitions.change(transaction, kind, self.rng)

    def edit_an_output(self):
        """Only while it is right, so that the edit is to a member."""
        self.check()
        cypher.run(self.db, self.rng.choice(outputs.EDITS), a=self.rng.randrange(definitions.NODES))

    def fail(self):
        self.commit()
        self.process.round(Fault(self.rng.randrange(25), self.rng.random() < 0.5, self.rng.random() < 0.3))

    def change_the_writer(self):
        self.process.replace_writer(cleanly=self.rng.random() < 0.5)
        self.process.whole = self.store != "all" or self.rng.random() < 0.5

    def lock_a_node(self):
        """The records move on, and whatever is behind says why."""
        self.commit()
        with self.holding("MATCH (n {n: $a}) SET n.busy = true"):
            behind = self.process.finish(locked=True).behind
            assert all(lag.problem and lag.id != "records" for lag in behind)
            outputs.assert_records(self.process, definitions.expected(self.db, self.options, "none")[0])

    def lock_the_records(self):
        """In memory, the trussness moves on."""
        self.commit()
        with self.holding(
            "MATCH (n) WHERE n.checksums IS NOT NULL AND n.degree IS NOT NULL SET n.busy = true"
        ):
            self.process.round()
            if self.process.writer.follower.shared:
                self.process.finish(locked=True)
                outputs.assert_trussness(self.process, self.options)

    def alter(self):
        """It may crash at any statement, which leaves the old options or the new ones."""
        self.commit()
        change = {
            "node_filter": f"n.n % {self.rng.randrange(3, 7)} <> 2",
            "min_weight": self.rng.choice((0.5, 1)),
        }
        connection = self.process.connection
        connection.arm(Fault(self.rng.randrange(60), self.rng.random() < 0.5, True))
        with contextlib.suppress(InjectedError):
            altering.alter(connection, "g", change)
        connection.arm(None)
        if (now := catalog.entry_named(connection, "g").definition).altered(change) == now:
            self.options = self.options | change
        self.process.replace_writer()

    def check(self):
        outputs.assert_right(self.process, self.options)

    @contextlib.contextmanager
    def holding(self, text):
        with (
            self.db.driver.session() as session,
            contextlib.closing(session.begin_transaction()) as transaction,
        ):
            transaction.run(text, a=self.rng.randrange(definitions.NODES)).consume()
            yield


WEIGHTS = {
    History.commit: 6,
    History.fail: 6,
    History.check: 3,
    History.change_the_writer: 2,
    History.lock_a_node: 2,
    History.lock_the_records: 1,
    History.edit_an_output: 1,
}


@pytest.mark.parametrize("seed", range(SOAK or len(KINDS)))
def test_a_history(db, seed):
    history = History(db, seed)
    for event in history.rng.choices(list(WEIGHTS), list(WEIGHTS.values()), k=EVENTS):
        print(event.__name__)  # pytest shows them if the history fails
        event(history)
    history.check()


@pytest.mark.parametrize("seed", range(SOAK // 10 or 1))
def test_a_history_of_alterations(db, seed):
    history = History(db, seed)
    for _ in range(4):
        history.alter()
        history.check()
