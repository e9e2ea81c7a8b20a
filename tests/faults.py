"""Failures on the way to a real Neo4j, and a writer that the test steps through them.

A failure comes either before its statement runs, or after that has committed, as when the reply is lost. It is
either a passing outage, or a crash: the process sends nothing more, and another writer takes over.
"""

import os
import threading
from typing import NamedTuple

import trusswork
from trusswork._store.catalog import catalog, journal
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection
from trusswork._store.graph import guessed_key
from trusswork._store.keeping.writer import Writer

# How many random histories to run. With any, every statement of every scenario is failed too. `make soak` sets it.
SOAK = int(os.environ.get("TRUSSWORK_SOAK", "0"))


class Fault(NamedTuple):
    statement: int  # counted from 0
    committed: bool
    crash: bool


class InjectedError(trusswork.UnavailableError):
    pass


class FaultyConnection(Connection):
    def __init__(self, db):
        super().__init__(db.driver, db._connection.database)
        self._counting = threading.Lock()
        self.arm(None)
        assert self.bridge

    def arm(self, fault):
        self.fault, self.sent, self.struck = fault, 0, False

    @property
    def crashed(self):
        return self.struck and self.fault.crash

    def _retrying(self, *arguments):
        with self._counting:
            dead, hit = self.crashed, self.fault is not None and self.sent == self.fault.statement
            self.sent, self.struck = self.sent + 1, self.struck or hit
        if dead or (hit and not self.fault.committed):
            raise InjectedError("The statement was not sent.")
        answer = super()._retrying(*arguments)
        if hit:
            raise InjectedError("The reply was lost.")
        return answer


class Process:
    """One writer after another for an index. Nothing is written but in `round`, and the worker must be down."""

    def __init__(self, db, name, *, whole=True):
        self.db, self.name, self.whole, self.writer = db, name, whole, None
        self.connection = FaultyConnection(db)

    def replace_writer(self, *, cleanly=False):
        if self.writer and cleanly:
            self.writer.close()
        self.writer = None

    def round(self, fault=None):
        """Follow the journal, and let each output try once. Returns whether the fault struck."""
        self.connection.arm(fault)
        try:
            if self.writer is None:
                lease = Lease(
                    StoredIndex(self.connection, catalog.entry_named(self.connection, self.name).definition)
                )
                self.writer = Writer(lease, lease.seize(), whole=self.whole)
            try:
                self.writer.flush()
            except guessed_key.RekeyError as error:
                lease, self.writer = self.writer.lease, None
                guessed_key.record(lease, error)
        except InjectedError:
            pass
        struck = self.connection.struck
        if self.connection.crashed:
            self.replace_writer()
        self.connection.arm(None)
        return struck

    def finish(self, *, locked=False):
        """Rounds with no fault, by the same writer: a new one would look everywhere, and so hide what was lost."""
        for _ in range(20):
            self.round()
            while self.writer and self.writer.follower.busy:  # one that pulls takes a long journal in parts
                self.round()
            if self.writer is None:
                continue
            entry, pending, *_ = journal.standing(self.writer.lease.stored)
            checkpoint = entry.checkpoint
            stuck = all(
                lag.failed is not None or (locked and "locks" in (lag.problem or ""))
                for lag in checkpoint.behind
            )
            if stuck and not pending:
                return checkpoint
        raise AssertionError(f"The writer does not come to rest: {checkpoint}")
