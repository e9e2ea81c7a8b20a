"""Waiting until the outputs are current, and making them so where no worker does."""

import threading
import time
from collections.abc import Callable
from contextlib import closing

from trusswork._base.deadline import Deadline
from trusswork._base.errors import TimeLimitError
from trusswork._store.catalog import catalog, journal
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.checkpoint import RECORDS, TRUSSNESS, Lag
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.horizon import Horizon
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.graph import guessed_key
from trusswork._store.keeping.writer import Writer

_POLL_SECONDS, _MOST_POLL_SECONDS = 0.01, 0.5
# With the bridge there is a worker, and it gets this long to take a free lease.
_WORKER_SECONDS = 2.0


class Syncer:
    """Waits for the outputs. If the lease is free and `may_write` is set, the syncer is the writer for a moment.

    It then keeps its copy of the index between calls, for as long as no one else has had the lease. If the writer
    is in this process, `next_checkpoint` gives an event for its next checkpoint, which spares polling.
    """

    def __init__(
        self,
        stored: StoredIndex,
        *,
        may_write: bool = True,
        next_checkpoint: Callable[[], threading.Event | None] = lambda: None,
    ) -> None:
        self._stored = stored
        self._may_write = may_write
        self._next_checkpoint = next_checkpoint
        self._writer: Writer | None = None
        self._lock = threading.Lock()

    def sync(self, deadline: Deadline, *, look_everywhere: bool = False) -> None:
        """Return once every output shows all that is journalled now."""
        if look_everywhere:
            journal.add_everything(self._stored)
        if failed := self.wait(deadline):
            more = f" So are {len(failed) - 1:,} more: see its outputs." * (len(failed) > 1)
            name = self._stored.definition.name
            raise TimeLimitError(
                f"The {described(failed[0])} of {name!r} is stale. {failed[0].problem}{more}"
            )

    def wait(self, deadline: Deadline) -> list[Lag]:
        """Like `sync`, but the outputs that have failed are returned, and are no error."""
        stored, began = self._stored, time.monotonic()
        checkpoint = self._next_checkpoint()  # taken before each look, so no checkpoint is missed
        horizon, failed_here = Horizon(stored), False
        while True:
            entry, lags = horizon.entry.ready(), horizon.lags()
            interrupted = (
                entry.copied or entry.format < catalog.FORMAT or (entry.writing and not entry.writer)
            )
            if lags is not None and not interrupted:
                if all(horizon.has_failed(lag) or (failed_here and lag.failed is not None) for lag in lags):
                    return lags
            elif entry.checkpoint.problem and entry.checkpoint_is_live:
                raise TimeLimitError(f"{stored.definition.name!r} is not current. {entry.checkpoint.problem}")
            if deadline.stop[0] or deadline.remaining <= 0:
                name, seconds = stored.definition.name, deadline.seconds
                raise TimeLimitError(f"{name!r} is not current after {seconds:g} s. {_cause(horizon)}")
            waited = time.monotonic() - began
            pause = min(max(_POLL_SECONDS, waited / 20), _MOST_POLL_SECONDS)
            if (
                self._may_write
                and not entry.writer
                and (waited > _WORKER_SECONDS or not stored.connection.bridge)
            ):
                failed_here = self._write(entry.definition, pause)
            elif checkpoint:
                checkpoint.wait(min(deadline.remaining, _MOST_POLL_SECONDS))
            else:
                time.sleep(pause)
            checkpoint = self._next_checkpoint()
            horizon.refresh()

    def _write(self, definition: Definition, pause: float) -> bool:
        """Be the writer for one round. False if someone else is."""
        with self._lock:
            if definition != self._stored.definition:
                self._stored, self._writer = StoredIndex(self._stored.connection, definition), None
            writer, self._writer = self._writer, None
            lease = writer.lease if writer else Lease(self._stored)
            if (entry := lease.take()) is None:
                return False
            try:
                with (
                    lease,
                    closing(writer if writer and writer.resume(entry) else Writer(lease, entry)) as writer,
                ):
                    writer.flush()
            except LeaseLostError:
                return False
            except guessed_key.RekeyError as error:
                guessed_key.record_if_free(self._stored, error)
                return False
            self._writer = writer
        if not writer.is_idle():
            time.sleep(pause)
        return True


def described(lag: Lag) -> str:
    return f"{'output' if lag.id in (RECORDS, TRUSSNESS) else 'live'} {lag.kind} {lag.name!r}"


def _cause(horizon: Horizon) -> str:
    writer, lags = horizon.entry.writer or "a worker", horizon.lags() or []
    if horizon.pending:
        return f"{len(horizon.pending):,} journal entries are waiting for {writer}."
    if stuck := [lag for lag in lags if lag.problem]:
        return f"The {described(stuck[0])} is behind. {stuck[0].problem}"
    return f"It is waiting for {writer} to write {f'the {described(lags[0])}' if lags else 'it'}."
