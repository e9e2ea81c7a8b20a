"""All that one worker serves: the databases of one Neo4j."""

import logging
import threading
import time
from collections.abc import Collection
from importlib import metadata
from typing import Any

import neo4j
import psutil
from neo4j.exceptions import DriverError, Neo4jError

from trusswork._base.budget import Budget
from trusswork._base.deadline import Deadline
from trusswork._base.errors import TimeLimitError, TrussworkError, UnavailableError
from trusswork._results.result import Result, result_of
from trusswork._searches.request import Request
from trusswork._store.connection import Connection
from trusswork._worker.activity import Activity
from trusswork._worker.jobs import Jobs
from trusswork._worker.served import ServedDatabase
from trusswork_queries import statement

_DISCOVERY_SECONDS = 5.0
_RECONNECT_SECONDS = 0.5
_STOP_SECONDS = 60.0

_log = logging.getLogger(__name__)


class Service:
    def __init__(
        self, driver: neo4j.Driver, only: Collection[str], owner: str, slow_seconds: float, budget: Budget
    ) -> None:
        """Serve the databases named in `only`, or all. `owner` names this worker in leases."""
        self.databases: dict[str, ServedDatabase] = {}  # replaced, never changed
        self.problem: str | None = "The worker has not reached Neo4j yet."
        self._driver = driver
        self._only = {name.lower() for name in only}
        self._owner = owner
        self._budget = budget
        self._version = metadata.version("trusswork")
        self._started = time.monotonic()
        self.activity = Activity(self._version, slow_seconds)
        self.jobs = Jobs(self.activity)
        logging.getLogger("trusswork").addHandler(self.activity)
        self._stopping = threading.Event()
        self._lock = threading.Lock()
        threading.Thread(target=self._run, name="trusswork-discovery", daemon=True).start()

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
        self, database: str, graph: str, request: Request, deadline: Deadline, stamp: int | None
    ) -> Result:
        began, outcome = time.perf_counter(), "error"
        try:
            served = self.database(database)
            result = served.search(
                graph, deadline, lambda around: result_of(request, around, deadline), stamp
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
        for writer in [writer for served in self.databases.values() for writer in served.stop()]:
            writer.join(max(give_up - time.monotonic(), 0))
        self.jobs.join(max(give_up - time.monotonic(), 0))

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._discover()
            except (TrussworkError, Neo4jError, DriverError) as error:
                if self.problem != str(error):
                    _log.warning("%s", error, extra={"event": "not_ready"})
                self.problem = str(error)
            self._stopping.wait(_RECONNECT_SECONDS if self.problem else _DISCOVERY_SECONDS)

    def _discover(self) -> None:
        online = Connection(self._driver, "system").rows(statement("catalog/databases"))[0]["names"]
        names = {name for name in online if name in self._only or not self._only}
        with self._lock:
            if self._stopping.is_set():
                return
            kept = {name: served for name, served in self.databases.items() if name in names}
            for name in self.databases.keys() - names:
                self.databases[name].stop()
            for name in names - kept.keys():
                kept[name] = ServedDatabase(Connection(self._driver, name), self._owner, self._budget)
                _log.info("Serving the database %r.", name)
            if kept and self.problem:
                _log.info("Ready.", extra={"event": "ready"})
            self.databases = kept
            self.problem = None if kept else "Neo4j has no database online that this worker is to serve."
