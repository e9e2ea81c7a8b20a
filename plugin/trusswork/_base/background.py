"""Threads that work in the background. They survive any error, and report their current failures."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from trusswork._base.errors import TrussworkError, UnavailableError

_failures: dict["Loop", str] = {}

_log = logging.getLogger(__name__)


class NoThreadError(UnavailableError):
    """The system would not start another thread."""


def start_thread(name: str, work: Callable[[], object]) -> threading.Thread:
    """Start a thread that does not keep the process alive."""
    thread = threading.Thread(target=work, name=f"trusswork-{name}", daemon=True)
    try:
        thread.start()
    except RuntimeError as error:
        raise NoThreadError(
            f"The {name} thread could not be started: {error}. Raise the limit on processes, or free memory."
        ) from error
    return thread


def failures() -> list[str]:
    """A sentence for each loop of this process whose last step failed."""
    return list(_failures.copy().values())


class Loop:
    """Calls `step` again and again on a thread of its own, from `start` until `stopping` is set.

    The step does its own waiting. When it raises, the next step comes `retry_seconds` later. An error that repeats
    is logged only once. The loop is among the `failures` until a step returns or calls `recovered`. `task` is the
    subject of the sentence that reports it, such as "Watching the database 'people'".
    """

    def __init__(
        self,
        name: str,
        task: str,
        step: Callable[[], object],
        stopping: threading.Event,
        retry_seconds: float = 1.0,
    ) -> None:
        self._name = name
        self._task = task
        self._step = step
        self._stopping = stopping
        self._retry_seconds = retry_seconds

    def start(self) -> threading.Thread:
        return start_thread(self._name, self._run)

    def recovered(self) -> None:
        _failures.pop(self, None)

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._step()
                self.recovered()
            except BaseException as error:  # a panic in the driver's Rust code is no Exception
                with suppress(Exception):  # without memory, reporting and waiting can fail too
                    self._report(error)
                    self._stopping.wait(self._retry_seconds)
        self.recovered()

    def _report(self, error: BaseException) -> None:
        expected = isinstance(error, TrussworkError)
        message = f"{self._task} failed: {error if expected else repr(error)}"
        if _failures.get(self) != message and not self._stopping.is_set():
            _failures[self] = message
            level, trace = (logging.WARNING, None) if expected else (logging.ERROR, error)
            _log.log(level, "%s", message, exc_info=trace, extra={"event": "background_failed"})
