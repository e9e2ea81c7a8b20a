"""Real Neo4j servers and workers for tests and benchmarks, on loopback."""

import contextlib
import dataclasses
import os
import re
import signal
import socket
import time
from pathlib import Path

import trusswork
from trusswork._base.home import Home
from trusswork._local import java
from trusswork._local.instance import Instance
from trusswork._local.neo4j_server import Distribution

NEWEST_RELEASE = "2026.10.2"
# Runs every server of the suite on another release than the bridge is compiled against.
CHOSEN_RELEASE = os.environ.get("TRUSSWORK_TEST_RELEASE")
# A server that lives for a few tests ends before the optimising compiler has paid for itself.
BRIEF_JVM = "JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1"
# Planning is half of Neo4j's work for the tests. This spares planning again as graphs and lists change size.
PLAN_ONCE = "dbms.cypher.min_replan_interval=1h", "internal.cypher.use_parameter_size=false"
JOURNAL_LIMIT = 5000  # of the instance that the tests share

_JDKS = ("usr/lib/jvm/*", "Library/Java/JavaVirtualMachines/*/Contents/Home")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def recent_java():
    """The Java 21 or later that releases after 5.26 need, or None."""
    homes = [java.find_java().resolve().parents[1]]
    homes += [home for pattern in _JDKS for home in sorted(Path("/").glob(pattern))]
    for home in homes:
        about = (home / "release").read_text() if (home / "release").is_file() else ""
        if (version := re.search(r'JAVA_VERSION="(\d+)', about)) and int(version[1]) >= 21:
            return home / "bin" / "java"
    return None


def distribution(*, bridge=True, release=CHOSEN_RELEASE):
    chosen = Distribution.standard(print)
    if release:
        chosen = dataclasses.replace(chosen, release=release, jars=java.neo4j_jars(release, print))
    if chosen.by_calendar:
        chosen = dataclasses.replace(chosen, java=recent_java())
        assert chosen.java, f"Neo4j {release} needs Java 21 or later: set JAVA_HOME"
    return chosen if bridge else dataclasses.replace(chosen, bridge=None)


@contextlib.contextmanager
def running(folder, chosen=None, *, worker=True, conf=()):
    """A local instance in `folder`, on ports of its own. `conf` has more lines for neo4j.conf."""
    home, chosen = Home(folder), chosen or distribution()
    home.create()
    # From 2026.02 on, the neo4j.conf that comes with Neo4j has this line.
    stock = ["db.query.default_language=CYPHER_25"] * (chosen.by_calendar and chosen.release >= "2026.02")
    with (home.path / "neo4j.conf").open("a") as own:
        own.writelines(f"\n{line}" for line in (*stock, *conf))
    home.remember({"neo4j": free_port(), "worker": free_port()})
    instance = Instance(home, chosen)
    try:
        instance.up(worker=worker)
        yield instance
    finally:
        kill(instance.worker)
        kill(instance.neo4j)


def kill(daemon):
    """kill -9, and wait until it is gone."""
    if pid := daemon.pid:
        os.kill(pid, signal.SIGKILL)
        eventually(lambda: daemon.pid is None)


def login(settings):
    return settings["NEO4J_URI"], (settings["NEO4J_USERNAME"], settings["NEO4J_PASSWORD"])


def connect(instance):
    return trusswork.connect(*login(instance.home.environment()))


def eventually(condition, seconds=120):
    """The condition's first true value. The limit only ends a test that would hang."""
    began = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, "the condition never became true"
        time.sleep(min(0.02 + waited / 20, 0.25))
    return value
