"""What a write does about someone else's lock. It never waits inside a transaction, so it is in no deadlock."""

import time
from collections.abc import Callable, Collection, Hashable
from typing import TypeVar

from trusswork._base.errors import TimeLimitError

_Answer = TypeVar("_Answer")

_PATIENCE_SECONDS = 30.0


class LockedError(TimeLimitError):
    """A write has met a lock. If `left` is given, the write has finished everything except those places."""

    def __init__(self, what: int | str, left: Collection[Hashable] = ()) -> None:
        """`what` is locked: some words, or a number of nodes."""
        what = what if isinstance(what, str) else "a node" if what == 1 else f"{what:,} nodes"
        super().__init__(f"Waiting, since an open transaction holds locks on {what}.")
        self.left = left


def patiently(work: Callable[[], _Answer]) -> _Answer:
    """Try again for a while, for work that no writer will retry later."""
    began = time.monotonic()
    while True:
        try:
            return work()
        except LockedError as error:
            if (waited := time.monotonic() - began) > _PATIENCE_SECONDS:
                raise TimeLimitError(
                    f"An open transaction has held locks in the graph for {_PATIENCE_SECONDS:g} s. "
                    "End it, and try again."
                ) from error
            time.sleep(waited / 4)
