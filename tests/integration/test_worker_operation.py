"""Running a worker: metrics, health, logs, TLS, SIGTERM, and the commands that open its dashboard."""

import contextlib
import json
import os
import pty
import re
import shutil
import signal
import ssl
import subprocess
import sys
from pathlib import Path

import networkx as nx
import psutil
import pytest

from tests import cypher, servers, web
from trusswork._base.errors import UnavailableError
from trusswork._cli import main, parser
from trusswork._store.catalog import catalog
from trusswork._worker.activity import Activity
from trusswork._worker.jobs import Jobs
from trusswork._worker.server import Address

MONITORING = (Path(__file__).parents[2] / "docs" / "monitoring.md").read_text()


@pytest.fixture
def settings(instance):
    """These tests read the worker's log and signal its process, so it is never in a container."""
    return instance.home.environment()


@pytest.fixture
def worker(settings):
    return web.client(settings)


@contextlib.contextmanager
def another_worker(settings, log, *flags, trust=None):
    port = servers.free_port()
    other = web.Client(f"http{'s' * bool(trust)}://127.0.0.1:{port}", settings["TRUSSWORK_TOKEN"], trust)
    command = [sys.executable, "-m", "trusswork", "serve", "--port", str(port), *flags]

    def answers():
        assert process.poll() is None, log.read_text()
        with contextlib.suppress(ConnectionError):
            return other.send("/healthz").status == 200

    with log.open("w") as out, subprocess.Popen(command, env=os.environ | settings, stderr=out) as process:
        try:
            servers.eventually(answers)
            yield other
        finally:
            process.terminate()
    assert process.returncode == 0


def test_metrics_logs_and_the_documented_cypher_tell_what_happened(instance, worker, db):
    name = 'so"cial'
    graph = cypher.indexed(db, nx.complete_graph(5), name)
    cypher.held(db, name)
    graph.write(graph.communities(0), label="Close", live=True)

    def counts():
        total = "trusswork_searches_total"
        return [
            worker.metric(total, search="communities", outcome=end) for end in ("found", "empty", "error")
        ]

    before = counts()
    assert graph.communities(0, k=5) and not graph.communities(0, k=6)
    with pytest.raises(LookupError):
        graph.communities("no\nbody")
    assert counts() == [count + 1 for count in before]
    assert worker.metric("trusswork_search_seconds_count") == worker.api("worker")["searches"]
    servers.eventually(lambda: worker.metric("trusswork_index_memory_bytes", graph=name))
    for gauge, value in (("ready", 1), ("nodes", 5), ("edges", 10), ("top_trussness", 5), ("live_labels", 1)):
        assert worker.metric(f"trusswork_index_{gauge}", database="neo4j", graph=name) == value

    failed = web.events(instance.worker.output, "failed")[-1]
    assert (failed["graph"], failed["search"], failed["error"]) == (name, "communities", "UnknownNodeError")
    assert worker.api("worker")["recentErrors"][0]["message"] in failed["message"]

    shown = re.findall(r"# TYPE (trusswork_\w+)", worker.send("/metrics").body.decode())
    assert set(shown) == set(re.findall(r"^\| `(trusswork_\w+)`", MONITORING, re.MULTILINE))
    statements = re.findall(r"```cypher\n(.*?)```", MONITORING, re.DOTALL)
    assert statements and all(cypher.run(db, statement) for statement in statements)


def test_a_search_through_the_worker_imports_no_kernel_and_no_pandas(db):
    cypher.indexed(db, nx.complete_graph(4))
    command = [sys.executable, "-X", "importtime", "-m", "trusswork", "search", "social", "0"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 and "0, 1, 2, 3" in done.stdout, done.stderr
    heavy = r" (?:numba|pandas|pyarrow|networkx|scipy|trusswork\._algorithms|trusswork_loaders)\.\w+"
    assert re.findall(heavy, done.stderr) == []


def test_sigterm_finishes_the_batch_and_gives_up_the_lease(instance, worker, db):
    graph = cypher.indexed(db, nx.cycle_graph(4))
    cypher.held(db)
    graph.add_edges([(0, 2)])
    graph.sync()
    storing = (
        "SHOW TRANSACTIONS YIELD status, currentQuery WHERE status STARTS WITH 'Blocked' RETURN currentQuery"
    )
    try:
        with db.driver.session() as session, session.begin_transaction() as holding:
            # Each write of the worker begins by locking this node, so the batch is caught halfway.
            holding.run("MATCH (c:_TrussIndex) SET c.held = true").consume()
            graph.add_edges([(1, 3)])
            servers.eventually(lambda: "$delta" in str(cypher.run(db, storing)))
            assert worker.metric("trusswork_index_backlog") == 1
            assert worker.metric("trusswork_index_backlog_seconds") > 0
            os.kill(instance.worker.pid, signal.SIGTERM)
            servers.eventually(lambda: web.events(instance.worker.output, "stopping"))
            assert instance.worker.pid
            holding.rollback()
        servers.eventually(lambda: instance.worker.pid is None)
        assert web.events(instance.worker.output, "stopped")
        assert cypher.backlog(db) == 0
        assert list(cypher.written_trussness(db).values()) == [{4}] * 6
        assert catalog.entry_named(db._connection, "social").writer is None
    finally:
        instance.up()


def test_a_job_ends_between_two_batches_when_the_worker_stops():
    jobs, stored = Jobs(Activity("0", 1.0)), []

    def build(progress):
        for batch in range(5):
            if batch == 2:
                jobs.stop()
            stored.append(batch)
            progress("Storing", batch + 1, 5)

    with pytest.raises(UnavailableError, match="Run it again"):
        jobs.run("create", "neo4j", "social", build)
    assert stored == [0, 1, 2]
    assert jobs.listed("neo4j")[0]["stage"] == ("Storing", 2, 5)


@pytest.mark.skipif(
    not shutil.which("openssl"), reason="openssl, which makes the certificate, is not installed"
)
def test_a_second_worker_with_tls_serves_an_index_that_it_does_not_hold(
    settings, worker, db, tmp_path, capsys
):
    cypher.indexed(db, nx.karate_club_graph())
    cypher.held(db)
    certificate, key, log = tmp_path / "certificate.pem", tmp_path / "key.pem", tmp_path / "log"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=worker -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    flags = ["--certificate", certificate, "--private-key", key, "--slow-seconds", "0"]
    flags += ["--allow-host", "worker", "--allow-host", "Graphs.example"]

    with another_worker(settings, log, *flags, trust=ssl.create_default_context(cafile=certificate)) as other:
        hosts = ("worker:8474", "graphs.example", "other.example")
        assert [other.send("/healthz", host=host).status for host in hosts] == [200, 200, 403]
        assert "Secure" in other.send("/sign-in", {"token": other.token}).headers["set-cookie"]
        with pytest.raises(ConnectionError):
            web.Client(other.url, other.token).send("/healthz")
        assert main(["dashboard", "--url", other.url]) == 1
        assert "--certificate" in capsys.readouterr().err
        assert main(["dashboard", "--url", other.url, "--certificate", str(certificate)]) == 0

        search = {"search": "communities", "nodes": ["0"], "options": {"k": ["3"]}}
        pulled = other.api("search", **search)
        assert pulled["edgesRead"] > 0
        assert pulled["picture"]["members"] == worker.api("search", **search)["picture"]["members"]
        assert other.api("indexes")["indexes"][0]["memoryBytes"] is None
        assert other.api("histogram")["bars"] == [[2, 11], [3, 42], [4, 11], [5, 14]]
        assert other.api("nodes", text="3")[:2] == ["3", "30"]
        (slow,) = other.api("worker")["slowSearches"]
        assert search.items() <= slow.items()
    assert [(line["graph"], line["outcome"]) for line in web.events(log, "slow_search")] == [
        ("social", "found")
    ]


def test_without_neo4j_a_worker_is_alive_but_not_ready(settings, tmp_path):
    nowhere = settings | {"NEO4J_URI": f"bolt://127.0.0.1:{servers.free_port()}"}
    with another_worker(nowhere, tmp_path / "log", "--log-format", "text") as other:
        ready = other.send("/readyz", token=False)
        assert (ready.status, ready.json["reason"]) == (503, "neo4j") and b"127.0.0.1" not in ready.body
        assert (other.metric("trusswork_ready"), other.metric("trusswork_index_edges")) == (0, None)
        (error,) = servers.eventually(lambda: other.api("worker")["recentErrors"])
        assert "Neo4j does not answer" in error["message"]
    assert " WARNING Neo4j does not answer" in (tmp_path / "log").read_text()


def test_listening_beyond_loopback_is_a_choice_that_is_warned_of():
    assert parser().parse_args(["serve"]).host == "127.0.0.1"
    assert not any(Address(host, 8474).exposed for host in ("127.0.0.1", "::1", "localhost"))
    assert all(Address(host, 8474).exposed for host in ("0.0.0.0", "::", "worker"))
    assert not Address("0.0.0.0", 8474, certificate=Path("certificate.pem")).exposed


def test_the_worker_listens_on_loopback_alone(instance):
    sockets = psutil.Process(instance.worker.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("address", "complaint"),
    [
        (Address("", 8474), "--host is empty"),
        (Address("127.0.0.1", 8474, private_key=Path(__file__)), "needs --certificate"),
        (Address("127.0.0.1", 8474, certificate=Path(__file__)), "PEM files"),
        (Address("127.0.0.1", 8474, certificate=Path("missing.pem")), "PEM files"),
    ],
)
def test_an_address_that_cannot_be_served_is_explained(address, complaint):
    with pytest.raises(ValueError, match=complaint):
        address.check()


@pytest.fixture
def opened(instance, tmp_path, monkeypatch):
    """Where a stand-in for the user's browser writes its arguments and environment."""
    record, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\n(echo "$@"; env) > "{record}.part" && mv "{record}.part" "{record}"\n')
    browser.chmod(0o700)
    monkeypatch.setenv("BROWSER", str(browser))
    monkeypatch.setenv("TRUSSWORK_HOME", str(instance.home.path))
    return record


@pytest.mark.parametrize(("command", "view"), [("dashboard", ""), ("demo", "/explore?graph=bank")])
def test_on_a_terminal_the_browser_gets_a_code_and_never_the_token(
    worker, db, opened, monkeypatch, command, view
):
    controller, terminal = pty.openpty()
    with os.fdopen(controller, "rb"), os.fdopen(terminal, "w") as screen, monkeypatch.context() as patch:
        patch.setattr(sys, "stdin", screen)
        patch.setattr(sys, "stdout", screen)
        assert main([command]) == 0
    servers.eventually(opened.exists)
    assert worker.token not in opened.read_text()
    code = re.match(rf"{worker.url}/sign-in#code=([\w-]+){re.escape(view)}", opened.read_text())[1]
    assert worker.send("/sign-in", {"code": code}, token=False).status == 200


def test_with_no_terminal_the_link_is_only_printed(worker, opened, capsys, monkeypatch):
    assert main(["dashboard", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert worker.send("/sign-in", {"code": printed["link"].partition("=")[2]}, token=False).status == 200
    assert main(["dashboard", "--url", f"http://127.0.0.1:{servers.free_port()}"]) == 1
    assert "trusswork up" in capsys.readouterr().err
    monkeypatch.setenv("TRUSSWORK_TOKEN", "0" * 16)
    assert main(["dashboard"]) == 1
    assert "has another token" in capsys.readouterr().err
    assert not opened.exists()
