"""Waiting until the stored index is current, and making it so where no worker does."""

import threading
import time
from collections.abc import Callable

from trusswork._base.errors import TimeLimitError
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.following.replica import Replica

_POLL_SECONDS, _MOST_POLL_SECONDS = 0.01, 0.5
# With the bridge there is a worker, and it gets this long to take a free lease.
_WORKER_SECONDS = 2.0


class Syncer:
    """Keeps its copy of the index between calls, for as long as no one else has written.

    If the writer is in this process, `round_end` gives an event for the end of its round. That spares polling.
    """

    def __init__(
        self, stored: StoredIndex, round_end: Callable[[], threading.Event | None] = lambda: None
    ) -> None:
        self._stored = stored
        self._round_end = round_end
        self._replica: Replica | None = None
        self._lock = threading.Lock()

    def sync(self, time_limit: float, *, look_everywhere: bool = False) -> None:
        """Return once all that is journalled now shows in the index, trussness properties and live labels."""
        self.settle(time_limit, look_everywhere=look_everywhere)
        if stale := self._stored.row("labels/stale")["stale"]:
            kind, name, problem = stale[0]
            more = f" So are {len(stale) - 1:,} more: see the list of indexes." * (len(stale) > 1)
            raise TimeLimitError(
                f"The live {kind} {name!r} of {self._stored.definition.name!r} is stale. {problem}{more}"
            )

    def settle(self, time_limit: float, *, look_everywhere: bool = False) -> None:
        """Like `sync`, but a live label whose search has failed is no error."""
        stored, began = self._stored, time.monotonic()
        if look_everywhere:
            journal.add_everything(stored)
        round_end = self._round_end()  # before each look, so that no round ends unnoticed
        entry, pending = journal.standing(stored)
        version = None
        while True:
            if not (pending or entry.writing or entry.copied) and version is None:
                version = entry.version
            if version is not None and entry.ready().settled >= version:
                return
            waited = time.monotonic() - began
            if waited > time_limit:
                name = stored.definition.name
                raise TimeLimitError(
                    f"{name!r} is not current after {time_limit:g} s: {_cause(entry, pending)}."
                )
            if entry.ready().writer is None and (waited > _WORKER_SECONDS or not stored.connection.bridge):
                self._drain()
            elif round_end:
                round_end.wait(min(time_limit - waited, _MOST_POLL_SECONDS))
            else:
                time.sleep(min(max(_POLL_SECONDS, waited / 20), _MOST_POLL_SECONDS))
            round_end = self._round_end()
            entry, pending = journal.standing(stored, pending)

    def _drain(self) -> None:
        with self._lock:
            replica, self._replica = self._replica, None
            lease = replica.lease if replica else Lease(self._stored)
            if (entry := lease.take()) is None:
                return
            try:
                with lease:
                    if replica is None or replica.version != entry.version or entry.writing:
                        replica = Replica(lease, entry)
                    replica.upkeep.run()
                    replica.check()
                    replica.catch_up()
                    replica.store()
            except LeaseLostError:
                return
            self._replica = replica
            if replica.busy:
                time.sleep(10 * _POLL_SECONDS)


def _cause(entry: CatalogEntry, pending: list[int]) -> str:
    writer = entry.writer or "a worker"
    if pending:
        return f"{len(pending):,} journal entries are waiting for {writer}"
    if entry.blocked:
        return "an open transaction holds locks on nodes that are still to be written"
    return f"{writer} has yet to finish storing it, or writing its trussness and live labels"
