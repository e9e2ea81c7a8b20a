"""One writer for each index.

The lease is a token and an end time on the catalog entry, by the database's clock. Every write begins by
locking that entry and comparing tokens, so a writer that has lost the lease cannot commit, however late it
finds out. The batches of a large update share that lock, so that they can run side by side.
"""

import logging
import os
import secrets
import socket
import threading
from functools import partial
from typing import Any

import neo4j
from neo4j.exceptions import ConstraintError, DriverError, Neo4jError

from trusswork._base.background import Loop
from trusswork._base.errors import IndexStateError, TrussworkError
from trusswork._store.catalog.catalog import FORMAT, CatalogEntry, StoredIndex
from trusswork._store.catalog.checkpoint import Checkpoint
from trusswork._store.connection import Role

SECONDS = 15.0

_log = logging.getLogger(__name__)


class LeaseLostError(IndexStateError):
    """Another writer has the index, or the index is gone."""


class Lease:
    """Inside ``with``, the lease is renewed in the background; at the end it is given up."""

    def __init__(self, stored: StoredIndex, owner: str | None = None) -> None:
        self.stored = stored
        self.token = secrets.token_hex(8)
        self.owner = owner or f"client {socket.gethostname()}/{os.getpid()}/{self.token[:4]}"
        self._ended = threading.Event()

    def take(self, *, force: bool = False) -> CatalogEntry | None:
        """Take the lease if it is free, has lapsed, or is held under the same owner's name. Returns the entry."""
        rows = self.stored.rows(
            "catalog/take_lease", Role.CATALOG, owner=self.owner, force=force, **self._fence
        )
        return CatalogEntry.parse(rows[0]["entry"]) if rows else None

    def seize(self) -> CatalogEntry:
        """Take the lease, even if another writer holds it."""
        if (entry := self.take(force=True)) is None:
            raise self.lost()
        return entry

    def create(self, state: str) -> CatalogEntry:
        """Make the catalog entry, with the lease held."""
        definition = self.stored.definition
        node = definition.fields() | {"format": FORMAT, "state": state, "withoutKey": 0}
        node |= dict.fromkeys(("version", "readable", "nodes", "edges", "topTrussness"), 0)
        node |= {"checkpoint": Checkpoint(0, 0).text(), "term": 1, "writing": definition.has_records}
        node |= {"leaseOwner": self.owner, "leaseToken": self.token}
        try:
            rows = self.stored.rows("catalog/create", Role.CATALOG, entry=node, **self._fence)
        except ConstraintError:
            raise IndexStateError(f"Someone else is creating {definition.name!r} at this moment.") from None
        return CatalogEntry.parse(rows[0]["entry"])

    def __enter__(self) -> "Lease":
        self._ended = threading.Event()
        task = f"Renewing the lease of {self.stored.definition.name!r}"
        Loop("lease", task, partial(self._renew, self._ended), self._ended).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        try:
            self.attempt(self.stored.text("catalog/release_lease"), Role.CATALOG, 5.0)
        except (TrussworkError, Neo4jError, DriverError) as error:
            _log.debug("The lease is left to lapse: %s", error)

    def attempt(
        self, text: str, role: Role = Role.WRITER, timeout: float | None = None, /, **parameters: Any
    ) -> neo4j.Record | None:
        """Run a statement that begins with the fence.

        Returns None if it gives no row, as when the lease is lost.
        """
        fence = self._fence | {"id": self.stored.definition.id}
        rows = self.stored.connection.rows(text, role, timeout, **fence, **parameters)
        return rows[0] if rows else None

    def write(self, path: str, role: Role = Role.WRITER, /, **parameters: Any) -> neo4j.Record:
        return self.write_text(self.stored.text(path), role, **parameters)

    def write_text(self, text: str, role: Role = Role.WRITER, /, **parameters: Any) -> neo4j.Record:
        row = self.attempt(text, role, **parameters)
        if row is None:
            raise self.lost()
        return row

    def update(self, role: Role = Role.WRITER, /, **fields: Any) -> None:
        """Set properties of the catalog entry. With none, only renew the lease."""
        self.write("catalog/update", role, fields=fields)

    def lost(self) -> LeaseLostError:
        name = self.stored.definition.name
        return LeaseLostError(f"The index {name!r} has been dropped, or taken over by another writer.")

    @property
    def _fence(self) -> dict[str, Any]:
        return {"token": self.token, "leaseMillis": int(1000 * SECONDS)}

    def _renew(self, ended: threading.Event) -> None:
        try:
            if not ended.wait(SECONDS / 3):
                self.update()
        except LeaseLostError:
            ended.set()
        except (TrussworkError, Neo4jError, DriverError) as error:  # the holder's next write reports it
            _log.debug("The lease could not be renewed: %s", error)
