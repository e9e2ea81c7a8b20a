"""A worker that cannot do its work says why, harms no one meanwhile, and comes back by itself."""

import contextlib
import logging
import threading
from concurrent.futures import ThreadPoolExecutor

import neo4j
import networkx as nx
import pytest

from tests import cypher, servers, web
from trusswork._base.budget import Budget
from trusswork._base.errors import UnavailableError
from trusswork._store.connection import Connection
from trusswork._store.login import Login
from trusswork._worker.logins import LoginGate
from trusswork._worker.service import Service

STATUS = "CALL truss.status() YIELD up, message RETURN up, message"


@contextlib.contextmanager
def another_password(instance, db):
    """Neo4j gets a new password, and the instance's file keeps the old one."""
    old, new = instance.home.password(), "a-new-password"
    change = "ALTER CURRENT USER SET PASSWORD FROM $old TO $new"
    db.driver.execute_query(change, old=old, new=new, database_="system")
    try:
        yield new
    finally:
        with neo4j.GraphDatabase.driver(
            instance.home.environment()["NEO4J_URI"], auth=("neo4j", new)
        ) as driver:
            driver.execute_query(change, old=new, new=old, database_="system")


def logs_in(uri, password):
    """Raises if the account is locked."""
    with neo4j.GraphDatabase.driver(uri, auth=("neo4j", password)) as driver:
        return driver.verify_authentication()


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_many_threads_with_an_outdated_password_fail_one_login(instance, db, scheme, caplog):
    uri, auth = servers.login(instance.home.environment())
    with contextlib.closing(LoginGate(Login(uri.replace("bolt", scheme, 1), auth, None))) as gate:
        connection, together = Connection(gate.driver, "neo4j"), threading.Barrier(12)

        def ask(_):
            together.wait()
            with contextlib.suppress(UnavailableError):
                return connection.rows("UNWIND range(1, 300000) AS n RETURN count(n)")

        assert connection.rows("RETURN 1")
        with another_password(instance, db) as new, ThreadPoolExecutor(12) as threads:
            with caplog.at_level(logging.DEBUG, "neo4j.io"):
                assert None in list(threads.map(ask, range(36)))
            assert len([line for line in caplog.messages if "FAILURE" in line and "Security" in line]) == 1
            assert "restart the worker" in gate.refusal
            assert logs_in(uri, new)
        with pytest.raises(UnavailableError):
            gate.check()
        gate._next_trial = 0  # as when the wait is over
        gate.check()
        assert gate.refusal is None and connection.rows("RETURN 1")


def test_a_worker_with_an_outdated_password_says_so_and_up_replaces_it(instance, db):
    settings, file = instance.home.environment(), instance.home.path / "password"
    worker = web.client(settings)
    try:
        with another_password(instance, db) as new:
            servers.kill(instance.worker)
            with pytest.raises(UnavailableError, match="Put the present one there"):
                instance.up()
            assert instance.worker.pid is None
            instance._start_worker()
            servers.eventually(lambda: web.events(instance.worker.output, "not_ready"))
            servers.eventually(lambda: "password" in (instance.status()["worker"]["problem"] or ""))
            ready = worker.send("/readyz", token=False)
            assert (ready.status, ready.json["reason"]) == (503, "login")
            assert "password" in web.events(instance.worker.output, "not_ready")[0]["message"]
            assert "password" in worker.api("worker")["problem"]
            for _ in range(5):
                (status,) = cypher.run(db, STATUS)
                assert not status["up"] and "password" in status["message"]
            assert logs_in(settings["NEO4J_URI"], new)

            file.write_text(new)
            instance.up()
            assert cypher.run(db, STATUS)[0]["up"]
    finally:
        file.write_text(settings["NEO4J_PASSWORD"])
        servers.kill(instance.worker)
        instance.up()


@pytest.mark.parametrize("thread", ["watcher", "writer"])
def test_a_thread_that_cannot_start_is_reported_and_started_later(instance, db, monkeypatch, thread):
    cypher.indexed(db, nx.complete_graph(4))
    cypher.held(db)
    start, scarce = threading.Thread.start, {f"trusswork-{thread}"}

    def start_unless_scarce(self):
        if self.name in scarce:
            raise RuntimeError("can't start new thread")
        start(self)

    monkeypatch.setattr(threading.Thread, "start", start_unless_scarce)
    with contextlib.closing(LoginGate(Login(*servers.login(instance.home.environment()), None))) as gate:
        service = Service(gate, [], "a second worker", 1.0, Budget.configured(None))
        try:
            servers.eventually(lambda: "can't start new thread" in (service.problem or ""))
            assert service.obstacle.reason == "background"
            with pytest.raises(UnavailableError, match="can't start new thread"):
                service.check_ready()
            scarce.clear()
            servers.eventually(lambda: not service.problem and service.database("neo4j").keepers)
        finally:
            service.stop()
            logging.getLogger("trusswork").removeHandler(service.activity)
            servers.eventually(
                lambda: all(each.name != "trusswork-watcher" for each in threading.enumerate())
            )
