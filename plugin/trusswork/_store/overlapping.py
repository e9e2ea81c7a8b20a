"""Running statements side by side. A transaction uses one of Neo4j's cores, and Python is idle while it runs."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from typing import TypeVar

from trusswork._base.progress import Progress
from trusswork._store.connection import ahead

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")

# For work on a whole index. More would take too much of a server that has its users to serve.
THREADS = 2


class _Ended(Exception):
    """The other thread has failed, or is not waiting for this work."""


def each(
    work: Callable[[_Item], _Answer], items: Sequence[_Item], progress: Progress, stage: str, threads: int
) -> list[_Answer]:
    """Do `work` on each item, on several threads. No write is still running when this returns or raises."""
    answers = []
    with closing(ahead(work, items, threads)) as coming:
        for answer in coming:
            answers.append(answer)
            progress(stage, len(answers), len(items))
    return answers


@contextmanager
def beside(
    work: Callable[[Progress], object], progress: Progress, *, finish: bool = True
) -> Iterator[Progress]:
    """Do `work` on another thread during the block. If one fails, the other ends when it next reports progress.

    Without `finish`, the work is also stopped in that way when the block ends.
    """
    ended = threading.Event()

    def report(stage: str, done: int, total: int) -> None:
        if ended.is_set():
            raise _Ended
        progress(stage, done, total)

    with ThreadPoolExecutor(1, "trusswork-beside") as thread:
        other = thread.submit(work, report)
        other.add_done_callback(lambda _: ended.set() if other.exception() else None)
        try:
            with suppress(_Ended):  # the other's error is the one to raise
                yield report
            wait([other] if finish else [])
        finally:
            ended.set()
    with suppress(_Ended):
        other.result()
