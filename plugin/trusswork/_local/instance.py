"""Bringing the local instance up and down."""

import http.client
import json
import os
import socket
import sys
import time
from collections.abc import Callable
from contextlib import closing
from typing import Any

from filelock import FileLock

from trusswork._base.daemon import Daemon
from trusswork._base.errors import UnavailableError
from trusswork._base.home import LOOPBACK, Home
from trusswork._base.text import COMPILING
from trusswork._local import neo4j_server
from trusswork._local.java import Say
from trusswork._local.neo4j_server import Distribution

USUAL_PORTS = {"neo4j": 7687, "worker": 8474}

_START_SECONDS = 900.0  # recovery after a crash, or compiling on a slow machine
_MOST_ATTEMPTS = 5


class _PortTakenError(UnavailableError):
    def __init__(self, port: int) -> None:
        super().__init__(
            f"Another program has taken the port {port}, which the local instance needs. End that program, "
            "or move to a free port with: trusswork down, then trusswork up."
        )
        self.port = port


class Instance:
    def __init__(self, home: Home, distribution: Distribution | None = None) -> None:
        self.home = home
        self.neo4j = Daemon(home.path, "neo4j")
        self.worker = Daemon(home.path, "worker")
        self._distribution = distribution

    def up(self, say: Say = lambda _: None, *, worker: bool = True) -> None:
        """Start whichever is down, and return when both answer."""
        self.home.create()
        with FileLock(self.home.path / "lock"):
            if self.neo4j.pid:
                self._start(None, say, worker=worker)
                return
            distribution = self._distribution or Distribution.standard(say)
            for attempt in range(1, _MOST_ATTEMPTS + 1):
                try:
                    self._start(distribution, say, worker=worker)
                    return
                except _PortTakenError as error:
                    self.worker.stop()  # each of the two has the other's address
                    self.neo4j.stop()
                    if attempt == _MOST_ATTEMPTS:
                        raise
                    say(f"Another program has taken the port {error.port}. Moving to a free one.")

    def _start(self, distribution: Distribution | None, say: Say, *, worker: bool) -> None:
        """`distribution` is None if Neo4j runs already."""
        self._choose_ports()
        if distribution is None:
            # The password is tried before a worker gets it, since a few failed logins lock the account.
            self._await(self.neo4j, "Neo4j", self._neo4j_answers)
        if worker and self.worker.pid and self._readiness().get("reason") == "login":
            self.worker.stop()  # it was started with an earlier password
        if worker and not self.worker.pid:
            self._start_worker()
        if distribution:
            try:
                say("Starting Neo4j.")
                neo4j_server.start(self.neo4j, self.home, distribution)
                self._await(self.neo4j, "Neo4j", self._neo4j_answers)
            except UnavailableError:
                self.worker.stop()
                raise
        if worker:
            self._await_worker(say)

    def down(self) -> bool:
        """False if nothing was running."""
        if not self.home.exists():
            return False
        with FileLock(self.home.path / "lock"):
            return any([self.worker.stop(), self.neo4j.stop()])

    def status(self) -> dict[str, Any]:
        environment = self.home.environment() if self.home.exists() else {}
        neo4j_pid, worker_pid = self.neo4j.pid, self.worker.pid
        readiness = self._readiness() if worker_pid else {}
        return {
            "home": str(self.home.path),
            "neo4j": {
                "running": neo4j_pid is not None,
                "pid": neo4j_pid,
                "uri": environment.get("NEO4J_URI"),
                "log": str(self.home.neo4j / "logs" / "neo4j.log"),
            },
            "worker": {
                "running": worker_pid is not None,
                "pid": worker_pid,
                "url": environment.get("TRUSSWORK_URL"),
                "ready": readiness.get("status") == "ok",
                "problem": readiness.get("message"),
                "log": str(self.worker.output),
            },
        }

    def _start_worker(self) -> None:
        command = [sys.executable, "-m", "trusswork", "serve", "--port", str(self.home.ports()["worker"])]
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
        # From TRUSSWORK_HOME the worker learns which Neo4j process may be sent the password.
        self.worker.start(
            command, inherited | self.home.environment() | {"TRUSSWORK_HOME": str(self.home.path)}
        )

    def _choose_ports(self) -> None:
        """Keep the last ports, or else the usual ones, where they are free."""
        ports = self.home.ports() or dict(USUAL_PORTS)
        busy = [name for name, daemon in (("neo4j", self.neo4j), ("worker", self.worker)) if not daemon.pid]
        busy = [name for name in busy if _free_port(ports[name]) is None]
        if busy and self.neo4j.pid:
            # The running Neo4j is configured to call that port, and `up` must not stop it.
            raise _PortTakenError(ports["worker"])
        if busy:
            self.worker.stop()  # it has the old address of Neo4j
        self.home.remember(ports | {name: _free_port(0) or 0 for name in busy})

    def _await(self, daemon: Daemon, name: str, answers: Callable[[], bool]) -> None:
        give_up = time.monotonic() + _START_SECONDS
        logs = f"{daemon.output}" + (
            f" and {self.home.neo4j / 'logs' / 'neo4j.log'}" * (daemon is self.neo4j)
        )
        port = self.home.ports()["neo4j" if daemon is self.neo4j else "worker"]
        while not answers():
            # Checking twice distinguishes another program from a daemon that has just begun, or ceased, to listen.
            if _free_port(port) is None and not daemon.listens(port) and _free_port(port) is None:
                raise _PortTakenError(port)
            if not daemon.pid:
                raise UnavailableError(f"{name} stopped while it was starting. See {logs}.")
            if time.monotonic() > give_up:
                raise UnavailableError(f"{name} does not answer after {_START_SECONDS:g} s. See {logs}.")
            time.sleep(0.2)

    def _await_worker(self, say: Say) -> None:
        said: set[str] = set()

        def answers() -> bool:
            readiness = self._readiness()
            if readiness.get("status") == "ok":
                return True
            if readiness.get("reason") in ("login", "background") and readiness["message"] not in said:
                said.add(readiness["message"])
                say(f"Waiting for the worker. {readiness['message']} See {self.worker.output}.")
            if COMPILING not in said and COMPILING in self.worker.output.read_text(errors="replace"):
                said.add(COMPILING)
                say(COMPILING)
            return False

        self._await(self.worker, "The worker", answers)

    def _neo4j_answers(self) -> bool:
        from neo4j.exceptions import AuthError, DriverError, Neo4jError

        from trusswork._api.database import connect

        if not self.neo4j.listens(self.home.ports()["neo4j"]):
            return False
        environment = self.home.environment()
        try:
            connect(
                environment["NEO4J_URI"], (environment["NEO4J_USERNAME"], environment["NEO4J_PASSWORD"])
            ).close()
        except UnavailableError as error:
            if isinstance(error.__cause__, AuthError):
                raise UnavailableError(
                    f"Neo4j refuses the password in {self.home.path / 'password'}. Put the present one there."
                ) from None
            return False
        except (Neo4jError, DriverError):
            return False
        return True

    def _readiness(self) -> dict[str, str]:
        """What the worker's /readyz says. Empty if it does not answer."""
        if not self.worker.listens(self.home.ports()["worker"]):
            return {}
        try:
            with closing(
                http.client.HTTPConnection(LOOPBACK, self.home.ports()["worker"], timeout=2)
            ) as worker:
                worker.request("GET", "/readyz")
                return dict(json.load(worker.getresponse()))
        except (OSError, http.client.HTTPException, ValueError, TypeError):
            return {}


def _free_port(port: int) -> int | None:
    """The port if no one listens on it. 0 asks for any."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError:
            return None
        return int(probe.getsockname()[1])
