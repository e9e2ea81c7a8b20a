"""How far one output has come, and the one rule for when it writes. This does no I/O and reads no clock.

An output writes as soon as it has work, but first rests for as long as its last write took, unless the changes
pause meanwhile. So a lone commit is written at once, and a stream of commits is written in ever larger batches, for
half of the time. After an error the rest grows.
"""

from collections.abc import Collection, Hashable
from enum import Enum

# With no change for this long, a stream of commits has paused. For one rule of waiting, it also bounds an output's
# rest after a lock, and how long a checkpoint waits for the writes that are under way.
PAUSE_SECONDS = 0.25
# What is added to the rest after the first error, and at most after later ones.
_RETRY_SECONDS = 0.05, 1.0


class Phase(Enum):
    IDLE = "idle"  # it has nothing to write
    DUE = "due"
    WRITING = "writing"


class Backlog:
    def __init__(self, version: int) -> None:
        self.version = version  # the last version that Neo4j shows everywhere
        self.phase = Phase.IDLE
        self.since = 0.0  # when it last got work while it was idle
        self.not_before = 0.0
        self.problem: str | None = None
        self.failed: int | None = None  # the version at which it last failed, if waiting is unlikely to help
        self._began = self._rested = 0.0
        self._errors = 0  # in a row
        self._rejections = 0  # the errors in a row that were neither a lock nor an outage
        self._written = version  # the last version that Neo4j shows outside the `_locked` places
        self._locked: dict[Hashable, int] = {}  # for each place, the last version that it is sure to show

    def noticed(self, version: int, *, concerned: bool, now: float) -> None:
        """The output has been told of the changes up to this version. New work does not wait for old locks."""
        if self.phase is Phase.IDLE and concerned:
            self.phase, self.since = Phase.DUE, now
        elif self.phase is Phase.IDLE:
            self.version = self._written = version
        if self._locked or not self._errors:
            self.not_before = min(self._rested, now + PAUSE_SECONDS)

    def begin(self, now: float) -> None:
        self.phase, self._began = Phase.WRITING, now

    def succeeded(self, version: int, now: float) -> None:
        self.phase, self.problem, self.failed = Phase.IDLE, None, None
        self.version = self._written = version
        self._rested = now + (now - self._began)
        self._errors, self._rejections, self._locked = 0, 0, {}

    def interrupted(
        self, version: int, problem: str, *, passing: bool, now: float, left: Collection[Hashable] = ()
    ) -> None:
        """A `passing` problem, such as a lock, ends by itself. Any other is a failure once it has recurred.

        If only the places in `left` are unwritten, the output moves on, even if each write meets another lock.
        """
        if left:
            self._locked = {place: self._locked.get(place, self._written) for place in left}
            self.version, self._written = min(self._locked.values()), version
        self._rejections = 0 if passing else self._rejections + 1
        self.phase, self.problem = Phase.DUE, problem
        self.failed = version if self._rejections > 1 else None
        self._rested = now + (min(now - self._began, PAUSE_SECONDS) if passing else now - self._began)
        self.not_before = self._rested + min(
            _RETRY_SECONDS[0] * 2 ** min(self._errors, 10), _RETRY_SECONDS[1]
        )
        self._errors += 1
