"""Tells the metrics, the log and the dashboard what the worker does."""

import logging
import threading
import time
from collections import deque
from typing import Any

from neo4j.exceptions import DriverError, Neo4jError

from trusswork._base.errors import TrussworkError, public_name
from trusswork._searches.request import Request
from trusswork._worker.metrics import Metrics
from trusswork._worker.replies import for_caller
from trusswork._worker.traffic import Traffic

_RECENT = 20
_MOST_CHARACTERS = 500

_log = logging.getLogger(__name__)


class Activity(logging.Handler):
    """It is also a log handler, so that the warnings of background threads show among the recent errors."""

    def __init__(self, version: str, slow_seconds: float) -> None:
        super().__init__(logging.WARNING)
        self.metrics = Metrics(version)
        self.traffic = Traffic()
        self.slow_seconds = slow_seconds
        self._slow: deque[dict[str, Any]] = deque(maxlen=_RECENT)
        self._errors: dict[tuple[str | None, str], dict[str, Any]] = {}  # the latest last
        self._recent_lock = threading.Lock()

    def searched(self, database: str, graph: str, request: Request, seconds: float, outcome: str) -> None:
        search = request.search.name
        self.metrics.searches[search, outcome].inc()
        self.metrics.seconds[search].observe(seconds)
        self.traffic.add(1000 * seconds, failed=outcome in ("timeout", "error"))
        if seconds >= self.slow_seconds:
            fields = _clipped(database=database, graph=graph, search=search, outcome=outcome)
            fields |= {"millis": round(1000 * seconds, 1), "queryNodes": len(request.keys)}
            with self._recent_lock:
                self._slow.appendleft(fields | {"at": time.time(), "request": request})
            extra = {"event": "slow_search", "fields": fields}
            _log.info("A search of %r took %.3f s: %s.", fields["graph"], seconds, search, extra=extra)

    def failed(self, error: Exception, action: str, **where: Any) -> None:
        """A caller's own mistake is no warning, and only a bug has its traceback logged."""
        told = for_caller(error)
        fields = _clipped(action=action, error=public_name(told), **where)
        message = str(told)[:_MOST_CHARACTERS]
        self.metrics.failures.labels(fields["error"]).inc()
        self._remember(message, fields)
        bug = not isinstance(error, TrussworkError | Neo4jError | DriverError)
        level = logging.ERROR if bug else logging.INFO if told is error else logging.WARNING
        extra = {"event": "failed", "fields": fields}
        _log.log(level, "%s failed: %s", action, message, exc_info=error if bug else None, extra=extra)

    def refused(self, reason: str) -> None:
        """Count a request that a guard turned away. To log it would let a stranger fill the disk."""
        self.metrics.refusals[reason].inc()

    def emit(self, record: logging.LogRecord) -> None:
        if record.name != _log.name:
            self._remember(record.getMessage()[:_MOST_CHARACTERS], {})

    def recent(self) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        """Slow searches and errors, the latest first."""
        with self._recent_lock:
            return list(self._slow), list(reversed(self._errors.values()))

    def forget_errors(self) -> None:
        with self._recent_lock:
            self._errors.clear()

    def _remember(self, message: str, fields: dict[str, Any]) -> None:
        """An error that repeats is counted, so that it does not push out the others."""
        key = fields.get("graph"), message
        with self._recent_lock:
            count = self._errors.pop(key, {}).get("count", 0) + 1
            self._errors[key] = fields | {"message": message, "at": time.time(), "count": count}
            if len(self._errors) > _RECENT:
                del self._errors[next(iter(self._errors))]


def _clipped(**texts: Any) -> dict[str, Any]:
    return {name: text[:_MOST_CHARACTERS] for name, text in texts.items() if isinstance(text, str)}
