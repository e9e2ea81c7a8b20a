"""Putting back what an administrator's tools take away: the index's own schema, and its anchors."""

import time

from trusswork._store.catalog import schema
from trusswork._store.catalog.lease import Lease

_EVERY_SECONDS = 2.0


class Upkeep:
    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._next = 0.0

    def run(self, *, now: bool = False) -> None:
        """Look, if it is time. With nothing amiss that is two reads."""
        if now or time.monotonic() > self._next:
            stored = self._lease.stored
            if not schema.is_whole(stored.connection, stored.definition):
                self._lease.update()  # fails if the schema has gone with the index
                schema.ensure_own(stored.connection, stored.definition)
            if ids := stored.row("catalog/unanchored")["ids"]:
                self._lease.write("catalog/anchor", ids=ids)
            self._next = time.monotonic() + _EVERY_SECONDS
