"""The local instance: up, down, status and env."""

import contextlib
import json
import os
import select
import shutil
import socket
import stat

import networkx as nx
import psutil
import pytest

import trusswork
from tests import cypher, servers, web
from trusswork._base.home import Home
from trusswork._cli import main
from trusswork._local import neo4j_server
from trusswork._local.instance import Instance


def printed(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_it_is_closed_by_default(instance):
    settings = instance.home.environment()
    for daemon in (instance.neo4j, instance.worker):
        process = psutil.Process(daemon.pid)
        sockets = process.net_connections()
        assert {address.ip for each in sockets for address in (each.laddr, each.raddr) if address} == {
            "127.0.0.1"
        }
        assert not {settings["NEO4J_PASSWORD"], settings["TRUSSWORK_TOKEN"]} & set(process.cmdline())
    for name in ("password", "token", "neo4j/conf/trusswork.token"):
        assert stat.S_IMODE((instance.home.path / name).stat().st_mode) == 0o600
    assert "dbms.usage_report.enabled=false" in (instance.home.neo4j / "conf" / "neo4j.conf").read_text()
    with pytest.raises(trusswork.UnavailableError, match="refused the user name or password"):
        trusswork.connect(instance.home.environment()["NEO4J_URI"], ("neo4j", "neo4j-is-not-it"))


def test_data_survives_down_and_up(instance, db, capsys, monkeypatch):
    monkeypatch.setenv("TRUSSWORK_HOME", str(instance.home.path))
    monkeypatch.delenv("NEO4J_URI")
    cypher.indexed(db, nx.karate_club_graph())
    assert printed(capsys, "env") == instance.home.environment()
    assert printed(capsys, "down") == {"stopped": True}
    assert [printed(capsys, "status")[part]["pid"] for part in ("neo4j", "worker")] == [None, None]
    with pytest.raises(trusswork.UnavailableError, match="trusswork up"):
        trusswork.connect()

    status = printed(capsys, "up")
    assert status["worker"]["ready"] and printed(capsys, "up") == status
    assert web.client(instance.home.environment()).api("worker")["recentErrors"] == []
    with trusswork.connect() as again:
        assert again.graph("social").communities(0)[0].nodes == [0, 1, 2, 3, 7, 13]
    db.graphs()  # finds out that its connections have died


def test_a_taken_port_is_named(instance):
    servers.kill(instance.worker)
    try:
        port = instance.home.ports()["worker"]
        with (
            socket.create_server(("127.0.0.1", port)),
            pytest.raises(trusswork.UnavailableError, match=f"port {port}"),
        ):
            instance.up()
    finally:
        instance.up()


def test_taken_ports_get_nothing_and_a_failed_start_names_its_log(tmp_path, monkeypatch, capsys):
    home, start = Home(tmp_path), neo4j_server.start
    monkeypatch.setenv("TRUSSWORK_HOME", str(tmp_path))
    with contextlib.ExitStack() as stack:
        others = [stack.enter_context(socket.create_server(("127.0.0.1", 0)))]
        home.remember({"neo4j": others[0].getsockname()[1], "worker": servers.free_port()})
        instance = Instance(home)

        def start_beside_another_program(*arguments):
            if len(others) == 1:
                others.append(stack.enter_context(socket.create_server(("127.0.0.1", home.ports()["neo4j"]))))
                servers.eventually(lambda: "is not listening" in instance.worker.output.read_text())
                for words in (["list"], ["shell", "RETURN 1"]):
                    assert main(words) == 1 and "is not listening" in capsys.readouterr().err
            else:
                (tmp_path / "neo4j.conf").write_text("server.memory.pagecache.size=plenty\n")
            start(*arguments)

        monkeypatch.setattr(neo4j_server, "start", start_beside_another_program)
        stack.callback(instance.down)
        with pytest.raises(trusswork.UnavailableError, match=r"See .*neo4j\.log"):
            instance.up()
        assert home.ports()["neo4j"] not in [each.getsockname()[1] for each in others]
        assert not select.select(others, [], [], 0)[0], "someone has connected"
    assert "plenty" in (tmp_path / "neo4j.log").read_text()


@pytest.mark.parametrize("missing", ["Java", "Maven"])
def test_without_java_or_maven_the_demo_runs_in_memory(missing, tmp_path, monkeypatch, capsys):
    if missing == "Maven":
        (tmp_path / "java").symlink_to(os.path.realpath(shutil.which("java")))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert main(["up"]) == 1
    assert missing in capsys.readouterr().err
    assert main(["demo"]) == 0
    shown = capsys.readouterr().out
    assert "Rex, Vic, Wes, Xan, Yul, Zed" in shown and "card 7877, phone 72, phone 73" in shown
    assert missing in shown and "Install" in shown
