"""Running kernels side by side. They release the GIL, so plain threads will do.

Tasks must not write to the same element of any array.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_Answer = TypeVar("_Answer")

# Below this a build takes a few milliseconds, and a thread would cost what it saves.
_LEAST_EDGES = 20_000
# A build waits for memory more than for the processor, and Neo4j may be on the same machine.
_MOST_THREADS = 4


def threads_for(edges: int) -> int:
    """How many threads to build an index of this size with."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_THREADS) if edges >= _LEAST_EDGES else 1


def side_by_side(tasks: Sequence[Callable[[], _Answer]]) -> list[_Answer]:
    """The answers of all tasks. The first runs on the caller's thread."""
    if len(tasks) == 1:
        return [tasks[0]()]
    with ThreadPoolExecutor(len(tasks) - 1, "trusswork-kernel") as pool:
        others = [pool.submit(task) for task in tasks[1:]]
        return [tasks[0](), *(other.result() for other in others)]
