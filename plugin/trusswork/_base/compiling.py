"""Watching Numba compile: time limits pause meanwhile, and the user is told once why the wait is long."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from trusswork._base.deadline import clock
from trusswork._base.text import COMPILING


class _StopTheClock(event.Listener):  # type: ignore[misc]
    """Numba holds one lock while it compiles a kernel, or reads one from disk."""

    def on_start(self, _: Any) -> None:
        clock.pause()

    def on_end(self, _: Any) -> None:
        clock.resume()


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self.say: Callable[[str], object] = logging.getLogger("trusswork").warning
        self._said = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self._said and module.startswith("trusswork."):  # The program may have kernels of its own.
            self._said = True
            self.say(COMPILING)

    def on_end(self, _: Any) -> None:
        """Nothing to say."""


_announcer = _Announcer()


def watch() -> None:
    """Call once, before any kernel runs."""
    event.register("numba:compiler_lock", _StopTheClock())
    event.register("numba:compile", _announcer)


@contextmanager
def announced_by(say: Callable[[str], object]) -> Iterator[None]:
    """Inside ``with``, the notice about compiling goes to `say`, and not to the log."""
    usual, _announcer.say = _announcer.say, say
    try:
        yield
    finally:
        _announcer.say = usual
