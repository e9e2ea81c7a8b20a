"""Long work on an index, whether Cypher or the dashboard asked for it: its progress, and how it ended."""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from trusswork._base.background import start_thread
from trusswork._base.errors import IndexStateError, UnavailableError
from trusswork._base.progress import Progress
from trusswork._worker.activity import Activity
from trusswork._worker.replies import for_caller

MOST_AT_ONCE = 4

_REMEMBERED = 10

# A verification returns its differences, and a creation its warnings.
Work = Callable[[Progress], list[str] | None]

_log = logging.getLogger(__name__)


@dataclass
class _Job:
    kind: str
    database: str
    graph: str
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    began: float = field(default_factory=time.time)
    ended: float | None = None
    stage: tuple[str, int, int] = ("Starting", 0, 0)
    differences: list[str] | None = None
    error: str | None = None


class Jobs:
    def __init__(self, activity: Activity) -> None:
        self._activity = activity
        self._jobs: list[_Job] = []  # the latest first
        self._stopping = False
        self._changed = threading.Condition()

    def run(self, kind: str, database: str, graph: str, work: Work) -> list[str] | None:
        """Do the work on this thread."""
        return self._carry_out(self._admit(kind, database, graph), work)

    def start(self, kind: str, database: str, graph: str, work: Work) -> str:
        """Do the work on a thread of its own, unless the index is busy. Gives the job's id."""

        def in_background() -> None:
            try:
                self._carry_out(job, work)
            except Exception as error:
                self._activity.failed(error, kind, database=database, graph=graph)

        with self._changed:
            if any((other.database, other.graph) == (database, graph) for other in self._running()):
                raise IndexStateError(f"Work on {graph!r} is under way. Wait for it to end.")
            job = self._admit(kind, database, graph)
        try:
            start_thread("job", in_background)
        except UnavailableError as error:
            job.error = str(error)
            self._end(job)
            raise
        return job.id

    def listed(self, database: str) -> list[dict[str, Any]]:
        with self._changed:
            return [asdict(job) for job in self._jobs if job.database == database]

    def stop(self) -> None:
        """Each job ends when it next reports progress, which is between two batches."""
        self._stopping = True

    def join(self, seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: not self._running(), seconds)

    def _running(self) -> list[_Job]:
        return [job for job in self._jobs if job.ended is None]

    def _admit(self, kind: str, database: str, graph: str) -> _Job:
        with self._changed:
            if len(self._running()) >= MOST_AT_ONCE:
                raise UnavailableError(
                    f"The worker is already building, verifying or dropping {MOST_AT_ONCE} indexes. "
                    "Try again when one has ended."
                )
            older = [job for at, job in enumerate(self._jobs) if at < _REMEMBERED or job.ended is None]
            self._jobs = [_Job(kind, database, graph[:200]), *older]
            return self._jobs[0]

    def _end(self, job: _Job) -> None:
        with self._changed:
            job.ended = time.time()
            self._changed.notify_all()

    def _carry_out(self, job: _Job, work: Work) -> list[str] | None:
        def progress(stage: str, done: int, total: int) -> None:
            if self._stopping:
                raise UnavailableError(f"The worker stopped before the {job.kind} had ended. Run it again.")
            job.stage = stage, done, total

        fields: dict[str, Any] = {"action": job.kind, "database": job.database, "graph": job.graph}
        _log.info("Began to %s %r.", job.kind, job.graph, extra={"event": "job_began", "fields": fields})
        try:
            job.differences = work(progress)
        except Exception as error:
            job.error = str(for_caller(error))
            raise
        finally:
            self._end(job)
        done = fields | {"millis": round(1000 * (time.time() - job.began))}
        _log.info("The %s of %r is done.", job.kind, job.graph, extra={"event": "job_done", "fields": done})
        return job.differences
