"""Putting back what an administrator's tools take away: the index's own schema, and its anchors."""

import math

from trusswork._store.catalog import schema
from trusswork._store.catalog.lease import Lease

_EVERY_SECONDS = 2.0


class Upkeep:
    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._next = -math.inf

    def hurry(self) -> None:
        self._next = -math.inf

    def run(self, now: float) -> bool:
        """Check the schema and the anchors if a check is due, and return whether it was.

        A clean check is two reads.
        """
        if now < self._next:
            return False
        stored = self._lease.stored
        if not schema.is_whole(stored.connection, stored.definition):
            self._lease.update()  # fails if the schema has gone with the index
            schema.ensure_own(stored.connection, stored.definition)
        if ids := stored.row("catalog/unanchored")["ids"]:
            self._lease.write("catalog/anchor", ids=ids)
        self._next = now + _EVERY_SECONDS
        return True
