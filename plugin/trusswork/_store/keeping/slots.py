"""The outputs of one index, each with its own backlog and problem, and the threads on which they write."""

import logging
from collections import defaultdict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

from neo4j.exceptions import DriverError, Neo4jError, TransientError

from trusswork._base.errors import TrussworkError, UnavailableError
from trusswork._index.partial import DamageError
from trusswork._store.catalog.catalog import ReplacedError
from trusswork._store.catalog.checkpoint import Lag
from trusswork._store.catalog.lease import LeaseLostError
from trusswork._store.following.change import Change
from trusswork._store.keeping.backlog import Backlog, Phase
from trusswork._store.locking import LockedError
from trusswork._store.outputs.output import Output, Source

# Each kind of output has threads of its own, so a slow one can hold up only others of its kind.
_THREADS_A_KIND = 4
_PASSING = LockedError, UnavailableError, DriverError, TransientError, DamageError

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Slot:
    """One output, with how far it has come."""

    output: Output
    source: Source
    backlog: Backlog
    error: Exception | None = None  # of its last write

    def notice(self, changes: list[Change], now: float) -> None:
        """Deliver the changes one by one, since noticing may fail.

        An output that is writing gets them afterwards.
        """
        for change in changes if self.backlog.phase is not Phase.WRITING else ():
            if change.version > self.source.version:
                concerned = self.source.deliver([change])
                self.backlog.noticed(change.version, concerned=concerned, now=now)

    def needs(self, change: Change) -> bool:
        """An output that is writing, or has not noticed the change yet, is assumed to need the change."""
        unasked = self.backlog.phase is Phase.WRITING or self.source.version < change.version
        return self.backlog.version < change.version and (unasked or self.output.needs(change))

    def ended(self, error: BaseException | None, now: float, graph: str) -> None:
        """Take note of how a write went. An error that must end the writer is raised again."""
        version, before = self.source.version, self.backlog.problem
        self.error = error if isinstance(error, Exception) else None
        if error is None:
            self.backlog.succeeded(version, now)
            return
        problem, left = _in_words(error), error.left if isinstance(error, LockedError) else ()
        self.backlog.interrupted(version, problem, passing=isinstance(error, _PASSING), now=now, left=left)
        if isinstance(error, LeaseLostError | ReplacedError) or not isinstance(error, Exception):
            raise error
        if problem != before and not isinstance(error, LockedError | StoppedError):
            trace = None if isinstance(error, TrussworkError | Neo4jError | DriverError) else error
            names = self.output.kind, self.output.name, graph
            _log.warning("The output %s %r of %r is stale: %s", *names, problem, exc_info=trace)

    def lag(self, now: float) -> Lag:
        output, backlog = self.output, self.backlog
        seconds = 0.0 if backlog.phase is Phase.IDLE else round(now - backlog.since, 3)
        return Lag(
            output.id, output.kind, output.name, backlog.version, backlog.problem, backlog.failed, seconds
        )


class StoppedError(UnavailableError):
    def __init__(self) -> None:
        super().__init__("Its writer stopped, and the next one goes on with it.")


class Writes:
    """The writes that are under way. Without `threads`, a write has ended when `begin` returns."""

    def __init__(self, *, threads: bool, on_end: Callable[[], None]) -> None:
        self.stopping = False
        self._threads = threads
        self._on_end = on_end
        self._pools = defaultdict[str, ThreadPoolExecutor](
            lambda: ThreadPoolExecutor(_THREADS_A_KIND, "trusswork")
        )
        self._running: dict[Hashable, tuple[Slot, Future[None]]] = {}  # by the output's place

    def __bool__(self) -> bool:
        return bool(self._running)

    def __contains__(self, place: Hashable) -> bool:
        return place in self._running

    def begin(self, slot: Slot) -> None:
        future = Future[None]()
        if self._threads:
            future = self._pools[slot.output.kind].submit(self._write, slot)
            future.add_done_callback(lambda _: self._on_end())
        else:
            try:
                self._write(slot)
                future.set_result(None)
            except BaseException as error:
                future.set_exception(error)
        self._running[slot.output.place] = slot, future

    def take_ended(self) -> tuple[Slot, BaseException | None] | None:
        for place, (slot, future) in self._running.items():
            if future.done():
                del self._running[place]
                return slot, future.exception()
        return None

    def wait(self) -> None:
        wait([future for _, future in self._running.values()])

    def stop(self) -> None:
        """Make each write end at its next `check`, and wait until all have ended."""
        self.stopping = True
        while self._pools:
            self._pools.popitem()[1].shutdown()

    def check(self) -> None:
        if self.stopping:
            raise StoppedError

    def _write(self, slot: Slot) -> None:
        self.check()
        slot.output.check_owner()
        slot.output.write(slot.source)


def _in_words(error: BaseException) -> str:
    if isinstance(error, Neo4jError):
        return f"Neo4j refuses it: {error.message}"[:1000]
    return (str(error) if isinstance(error, TrussworkError | DriverError) else repr(error))[:1000]
