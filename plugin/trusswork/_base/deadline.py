"""Time limits that reach inside compiled kernels."""

import os
import threading
import time

import numpy as np

from trusswork._base.background import Loop
from trusswork._base.errors import TimeLimitError

_TICK_SECONDS = 0.02


class _Clock:
    """Seconds that count towards time limits. The clock pauses while Numba compiles."""

    def __init__(self) -> None:
        self._state: tuple[float, float | None] = 0.0, None  # seconds paused, and the reading if paused
        self.reset()

    def reset(self) -> None:
        """Resume the clock, and discard all pauses."""
        self._lock, self._pauses = threading.Lock(), 1
        self.resume()

    def now(self) -> float:
        lost, standing = self._state
        return time.monotonic() - lost if standing is None else standing

    def pause(self) -> None:
        with self._lock:
            self._pauses += 1
            self._state = self._state[0], self.now()

    def resume(self) -> None:
        with self._lock:
            self._pauses = max(self._pauses - 1, 0)
            if not self._pauses and (standing := self._state[1]) is not None:
                self._state = time.monotonic() - standing, None


clock = _Clock()


class Deadline:
    """Inside ``with``, `stop[0]` becomes 1 when the time is up. Kernels poll it; Python code calls `check`."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.stop = np.zeros(1, np.uint8)
        self._end = clock.now() + seconds

    def __enter__(self) -> "Deadline":
        _watchdog.watch(self)
        return self

    def __exit__(self, *_: object) -> None:
        _watchdog.watched.discard(self)

    @property
    def remaining(self) -> float:
        return self._end - clock.now()

    def cancel(self) -> None:
        self.stop[0] = 1

    def check(self) -> None:
        """Raise if the time is up. Call it before using what a kernel returned."""
        if self.stop[0] or self.remaining <= 0:
            raise TimeLimitError(
                f"The search did not finish within its time limit of {self.seconds:g} s. "
                "Allow more with time_limit (timeLimit in Cypher)."
            )


class _Watchdog:
    """One thread for all deadlines. It sleeps while there are none."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.watched: set[Deadline] = set()
        self._wanted = threading.Event()
        self._started = False
        self._starting = threading.Lock()

    def watch(self, deadline: Deadline) -> None:
        """Raises if the thread cannot start, since nothing would stop a kernel. The next call tries again."""
        if not self._started:
            with self._starting:
                if not self._started:
                    Loop(
                        "deadlines", "Enforcing time limits", self._tick, threading.Event(), _TICK_SECONDS
                    ).start()
                    self._started = True
        self.watched.add(deadline)
        if not self._wanted.is_set():
            self._wanted.set()

    def _tick(self) -> None:
        if not self.watched:
            self._wanted.wait()
        time.sleep(_TICK_SECONDS)
        self._wanted.clear()
        for deadline in self.watched.copy():
            if deadline.remaining <= 0:
                deadline.cancel()


_watchdog = _Watchdog()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_watchdog.reset)
    os.register_at_fork(after_in_child=clock.reset)
