"""Waiting until the stored index is current, and making it so where no worker does."""

import threading
import time

from trusswork._base.errors import TimeLimitError
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease, LeaseLostError
from trusswork._store.connection import Role
from trusswork._store.following.replica import Replica

_POLL_SECONDS = 0.01
# With the bridge there is a worker, and it gets this long to take a free lease.
_WORKER_SECONDS = 2.0


class Syncer:
    """Keeps its copy of the index between calls, for as long as no one else has written."""

    def __init__(self, stored: StoredIndex) -> None:
        self._stored = stored
        self._replica: Replica | None = None
        self._lock = threading.Lock()

    def sync(self, time_limit: float, *, look_everywhere: bool = False) -> None:
        """Return once all that is journalled now shows in the index, trussness properties and live labels."""
        stored, began = self._stored, time.monotonic()
        if look_everywhere:
            stored.rows("journal/add", Role.USER, **JournalEntry(everything=True).entry())
        entry, pending = journal.standing(stored)
        version = None
        while True:
            if not pending and not entry.writing and version is None:
                version = entry.version
            if version is not None and entry.ready().settled >= version:
                return
            waited = time.monotonic() - began
            if waited > time_limit:
                cause = (
                    f"{len(pending):,} journal entries are waiting for {entry.writer or 'a worker'}"
                    if pending
                    else "an open transaction holds locks on nodes that are still to be written"
                )
                raise TimeLimitError(
                    f"{stored.definition.name!r} is not current after {time_limit:g} s: {cause}."
                )
            if entry.ready().writer is None and (waited > _WORKER_SECONDS or not stored.connection.bridge):
                self._drain()
            else:
                time.sleep(min(max(_POLL_SECONDS, waited / 20), 0.5))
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
                    replica.catch_up()
                    replica.store()
            except LeaseLostError:
                return
            self._replica = replica
            if replica.busy:
                time.sleep(10 * _POLL_SECONDS)
