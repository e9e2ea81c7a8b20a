"""All that one worker serves: the databases of one Neo4j."""

import logging
import threading
import time
from collections.abc import Callable, Collection
from concurrent.futures import Future, wait
from importlib import metadata
from typing import Any, NamedTuple, TypeVar

import psutil
from neo4j.exceptions import DriverError, Neo4jError

from trusswork._base import background
from trusswork._base.budget import Budget
from trusswork._base.deadline import Deadline
from trusswork._base.errors import TimeLimitError, TrussworkError, UnavailableError
from trusswork._results import each
from trusswork._results.result import Result, result_of
from trusswork._searches.request import Request
from trusswork._store.connection import Connection
from trusswork._worker.activity import Activity
from trusswork._worker.jobs import Jobs
from trusswork._worker.logins import LoginGate
from trusswork._worker.served import ServedDatabase
from trusswork_queries import statement

_Answer = TypeVar("_Answer")

_DISCOVERY_SECONDS = 2.0
# The driver waits for minutes on a Neo4j that keeps its connections open and answers nothing.
_SILENCE_SECONDS = 5.0
_RECONNECT_SECONDS = 0.5
_STOP_SECONDS = 60.0

_log = logging.getLogger(__name__)


class Obstacle(NamedTuple):
    """Why the worker is not ready."""

    reason: str  # one word, which /readyz shows to anyone
    message: str  # may name addresses and databases, so it needs the token


_NO_DATABASE = Obstacle("database", "Neo4j has no database online that this worker is to serve.")
_SILENT = Obstacle("neo4j", f"Neo4j has not answered the worker for {_SILENCE_SECONDS:g} s or more.")


def chosen(online: list[list[str]], only: Collection[str]) -> set[str]:
    """The databases to serve. Each item of `online` is a name and then its aliases. `only` is in lower case."""
    return {names[0] for names in online if not only or any(name.lower() in only for name in names)}


class Service:
    def __init__(
        self, logins: LoginGate, only: Collection[str], owner: str, slow_seconds: float, budget: Budget
    ) -> None:
        """Serve the databases named in `only`, or all. `owner` names this worker in leases."""
        self.databases: dict[str, ServedDatabase] = {}  # replaced whole, so that readers need no lock
        self._discovery_obstacle: Obstacle | None = Obstacle("neo4j", "The worker has not reached Neo4j yet.")
        self._logged: Obstacle | None = self._discovery_obstacle
        self._has_served = False
        self._logins = logins
        self._only = {name.lower() for name in only}
        self._owner = owner
        self.budget = budget
        self._version = metadata.version("trusswork")
        self._started = time.monotonic()
        self.activity = Activity(self._version, slow_seconds)
        self.jobs = Jobs(self.activity)
        logging.getLogger("trusswork").addHandler(self.activity)
        self._stopping = threading.Event()
        self._lock = threading.Lock()
        background.Loop("discovery", "Finding the databases", self._poll, self._stopping).start()

    @property
    def obstacle(self) -> Obstacle | None:
        """None when the worker is ready."""
        if refusal := self._logins.refusal:
            return Obstacle("login", refusal)
        if self._discovery_obstacle:
            return self._discovery_obstacle
        failures = background.failures()
        return Obstacle("background", " ".join(failures)) if failures else None

    @property
    def problem(self) -> str | None:
        return obstacle.message if (obstacle := self.obstacle) else None

    def check_ready(self) -> None:
        if self._discovery_obstacle:  # Neo4j may have come up since the last poll
            self._discover()
        if problem := self.problem:
            raise UnavailableError(f"The worker is not ready. {problem}")

    def unless_silent(self, work: Callable[[], _Answer]) -> _Answer:
        """Do work that asks Neo4j, but stop waiting for it once Neo4j answers nothing. For callers that poll."""
        answer = Future[_Answer]()

        def run() -> None:
            try:
                answer.set_result(work())
            except BaseException as error:
                answer.set_exception(error)

        if self._discovery_obstacle is not _SILENT:
            background.start_thread("poll", run)
        while self._discovery_obstacle is not _SILENT:
            if wait([answer], _RECONNECT_SECONDS).done:
                return answer.result()
        raise UnavailableError(_SILENT.message)

    def database(self, name: str) -> ServedDatabase:
        if name not in self.databases:
            self._discover()
        if name not in self.databases:
            raise UnavailableError(
                f"The worker does not serve the database {name!r:.80}. Check that it connects to this Neo4j, "
                "and that --database does not leave it out."
            )
        return self.databases[name]

    def search(
        self,
        database: str,
        graph: str,
        request: Request,
        deadline: Deadline,
        stamp: int | None,
        caught_up: set[object] | None = None,
    ) -> Result:
        """`caught_up` is given only for the searches of `each`, in which an unknown node is not an error."""
        answer = result_of if caught_up is None else each.result_if_known
        began, outcome = time.perf_counter(), "error"
        try:
            served = self.database(database)
            result = served.search(
                graph, deadline, lambda around: answer(request, around, deadline), stamp, caught_up
            )
            outcome = "found" if result else "empty"
            return result
        except TimeLimitError:
            outcome = "cancelled" if deadline.stop[0] and deadline.remaining > 0 else "timeout"
            raise
        finally:
            self.activity.searched(database, graph, request, time.perf_counter() - began, outcome)

    def status(self) -> dict[str, Any]:
        return {
            "version": self._version,
            "uptimeSeconds": time.monotonic() - self._started,
            "memoryBytes": psutil.Process().memory_info().rss,
            "searches": self.activity.traffic.searches,
            "errors": self.activity.traffic.errors,
        }

    def stop(self) -> None:
        """Let each writer and job finish what it is storing, and give up its lease."""
        with self._lock:
            self._stopping.set()
        give_up = time.monotonic() + _STOP_SECONDS
        self.jobs.stop()
        for keeper in [keeper for served in self.databases.values() for keeper in served.stop()]:
            keeper.join(max(give_up - time.monotonic(), 0))
        self.jobs.join(max(give_up - time.monotonic(), 0))

    def _poll(self) -> None:
        silence = threading.Timer(_SILENCE_SECONDS, self._note_silence)
        silence.daemon = True
        silence.start()
        try:
            if self._logins.refusal:  # an open connection would work without showing that the password does
                self._logins.check()
            self._discover()
        except (TrussworkError, Neo4jError, DriverError) as error:
            reason = "background" if isinstance(error, background.NoThreadError) else "neo4j"
            self._discovery_obstacle = Obstacle(reason, str(error))
        finally:
            silence.cancel()
        self._log_readiness()
        self._stopping.wait(_RECONNECT_SECONDS if self._discovery_obstacle else _DISCOVERY_SECONDS)

    def _note_silence(self) -> None:
        self._discovery_obstacle = _SILENT
        self._log_readiness()

    def _log_readiness(self) -> None:
        obstacle = self.obstacle
        if obstacle and obstacle != self._logged:
            _log.warning("%s", obstacle.message, extra={"event": "not_ready"})
        elif not obstacle and self._logged:
            _log.info("Ready.", extra={"event": "ready"})
        self._logged = obstacle

    def _discover(self) -> None:
        """Serve the databases that are online, and no others."""
        driver = self._logins.driver
        online = Connection(driver, "system").rows(statement("catalog/databases"))[0]["names"]
        names = chosen(online, self._only)
        with self._lock:
            if self._stopping.is_set():
                return
            for name in self.databases.keys() - names:
                self.databases[name].stop()
            self.databases = {name: served for name, served in self.databases.items() if name in names}
            # One at a time, so that no database is lost if the next one fails.
            for name in names - self.databases.keys():
                served = ServedDatabase(Connection(driver, name), self._owner, self.budget)
                self.databases = self.databases | {name: served}
                _log.info("Serving the database %r.", name)
            if names and not self._has_served:
                self._has_served = True
                self.activity.forget_errors()  # waiting for Neo4j to start was not an error
            self._discovery_obstacle = None if names else _NO_DATABASE
