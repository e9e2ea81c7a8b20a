"""How much memory there is, what an index takes of it, and a worker's budget."""

import os
import re
import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from pathlib import Path

from trusswork._base.errors import IndexStateError, InvalidArgumentError

Size = tuple[int, int]  # nodes and edges

# Peak bytes when a stored index is read or pulled, and when one is computed from the graph. Both assume short keys.
_HELD_BYTES = {"node": 300, "edge": 200}
_COMPUTED_BYTES = {"node": 1000, "edge": 600}
# A pulled search below this size never waits for memory, and is never refused.
_SMALL_BYTES = 2**21
# The largest pulled search may take this share of the memory that the held indexes leave. All other searches share
# the rest. So the largest never needs memory that a waiting search holds.
_LARGEST_SHARE = 3 / 4
# An index that is not held yet needs room to grow, so that an index at the limit is not repeatedly loaded and
# evicted.
_ROOM_TO_GROW = 1.1
_POLL_SECONDS = 0.05

_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


class TooLargeError(IndexStateError):
    """This machine cannot compute the index."""


class OverBudgetError(InvalidArgumentError):
    """A pulled search needs more than the budget can lend."""


def parse_size(text: str) -> int:
    if not (match := re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?([kmgt]?)(?:i?b)?", text.strip().lower())):
        raise InvalidArgumentError(f"A memory budget is a size such as 500m or 8g, not {text!r:.80}.")
    return int(float(match[1]) * _UNITS[match[2]])


def size_text(size: float) -> str:
    return f"{size / 2**30:,.1f} GB" if size >= 2**30 else f"{size / 2**20:,.0f} MB"


def total() -> int:
    """The machine's memory, or the container's."""
    import psutil  # not at start-up: asking the worker needs none

    with suppress(OSError, ValueError):
        return min(int(Path("/sys/fs/cgroup/memory.max").read_text()), int(psutil.virtual_memory().total))
    return int(psutil.virtual_memory().total)


def check_room_to_compute(name: str, nodes: int, edges: int) -> None:
    needed = nodes * _COMPUTED_BYTES["node"] + edges * _COMPUTED_BYTES["edge"]
    if needed > total():
        raise TooLargeError(
            f"The index {name!r} has to be computed afresh, which takes about {size_text(needed)} of memory. "
            "Build it on a larger machine, or with the engine spark."
        )


class Budget:
    """A worker's memory for graphs. An index that fits is held whole, and pulled searches borrow what is left."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._claims: dict[Hashable, int] = {}
        self._loans: dict[Hashable, int] = {}
        self._lock = threading.Condition()
        self.overdraft = threading.Lock()  # held by work that must compute an index which does not fit

    @classmethod
    def configured(cls, text: str | None = None) -> "Budget":
        """By default a quarter of the memory, since Neo4j may be on the same machine."""
        text = text or os.environ.get("TRUSSWORK_MEMORY_BUDGET")
        return cls(parse_size(text) if text else total() // 4)

    def holds(self, nodes: int, edges: int) -> bool:
        """Whether an index of this size would fit if it were alone."""
        return held_bytes(nodes, edges) <= max(self.size, _SMALL_BYTES)

    def claim(self, holder: Hashable, nodes: int, edges: int) -> bool:
        """Whether an index of this size may be held. The claim replaces the holder's last."""
        wanted = held_bytes(nodes, edges)
        with self._lock:
            held = self._claims.pop(holder, None) is not None
            if sum(self._claims.values()) + (wanted if held else _ROOM_TO_GROW * wanted) < self.size:
                self._claims[holder] = wanted
            return holder in self._claims

    def borrow(self, holder: Hashable, pulled: Size, whole: Size, check: Callable[[], None]) -> None:
        """Count what a search has pulled so far of a `whole` index. `check` may end a wait.

        The search waits while others have the memory, and is refused if it would not fit even alone.
        """
        with self._lock:
            mine = self._loans[holder] = held_bytes(*pulled)
            while mine > _SMALL_BYTES:
                claimed = sum(self._claims.values())
                if claimed + mine / _LARGEST_SHARE > self.size:
                    raise self._refusal(claimed, whole)
                largest = max(self._loans, key=self._loans.__getitem__)
                others = sum(self._loans.values()) - self._loans[largest]
                if holder == largest or others <= (1 - _LARGEST_SHARE) * (self.size - claimed):
                    return
                self._lock.wait(_POLL_SECONDS)
                check()

    def _refusal(self, claimed: int, whole: Size) -> OverBudgetError:
        """How much more the search would read is unknown, so the error names a budget that fits the whole index."""
        enough = claimed + max(_ROOM_TO_GROW, 1 / _LARGEST_SHARE) * held_bytes(*whole)
        return OverBudgetError(
            f"This search reads more than the worker's memory budget of {size_text(self.size)} allows. "
            f"--memory-budget {int(enough / 2**20) + 1}m is enough for any search of this index. "
            "A Python client with pull=True is not limited."
        )

    def release(self, holder: Hashable) -> None:
        with self._lock:
            self._claims.pop(holder, None)
            self._loans.pop(holder, None)
            self._lock.notify_all()


def held_bytes(nodes: int, edges: int) -> int:
    return nodes * _HELD_BYTES["node"] + edges * _HELD_BYTES["edge"]
