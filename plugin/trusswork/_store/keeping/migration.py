"""Bringing an index of an older format, or from another store, up to date. A crash at any step does no harm."""

import json
from contextlib import suppress
from typing import Any

from trusswork._base.progress import Progress, silent
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.checkpoint import TRUSSNESS, Checkpoint, Lag
from trusswork._store.catalog.journal import DEFINITIONS, JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Role
from trusswork._store.graph import members


def migrate(
    lease: Lease, entry: CatalogEntry, progress: Progress = silent, *, read_afresh: bool = False
) -> CatalogEntry:
    """Returns the migrated entry.

    Give `read_afresh` if the caller will read the whole graph itself, so that the next writer need not.
    """
    if entry.format == 1:
        _to_format_2(lease, entry, progress)
    if entry.format < 3:
        _to_format_3(lease, entry)
    if entry.copied:  # Neo4j's numbers and element ids mean nothing here
        _journal(lease, JournalEntry(everything=not read_afresh, copied=True), origin=entry.element_id)
    return lease.stored.entry() if entry.format < catalog.FORMAT or entry.copied else entry


def _to_format_2(lease: Lease, entry: CatalogEntry, progress: Progress) -> None:
    """Format 2 adds Neo4j's numbers to the records, and more fields to the definition."""
    connection, definition = lease.stored.connection, lease.stored.definition
    schema.ensure_own(connection, definition)
    schema.create_names(connection, definition)
    locate_records(lease, progress)
    lease.update(Role.CATALOG, format=2, origin=entry.element_id, withoutKey=0, **definition.fields())


def _to_format_3(lease: Lease, entry: CatalogEntry) -> None:
    """Format 3 has a checkpoint, where format 2 listed the writes that were left. Looking again finds those."""
    stored, old = lease.stored, lease.stored.row("catalog/entry")["entry"]
    behind = old.get("owed") is not None or old.get("settled") != entry.version
    lags = (Lag(TRUSSNESS, TRUSSNESS, stored.definition.property, -1),) * behind
    fields: dict[str, Any] = stored.definition.fields() | dict.fromkeys(("settled", "owed", "blocked"))
    fields |= {"format": 3, "checkpoint": Checkpoint(entry.version, entry.term - 1, True, None, lags).text()}
    lease.write("catalog/to_format_3")
    _journal(lease, JournalEntry(marked={DEFINITIONS}, departed=departed_in_format_2(stored)), **fields)
    catalog.announce(stored.connection)


def departed_in_format_2(stored: StoredIndex) -> set[str]:
    """The nodes that had left the graph, and that an earlier release had yet to take its trussness from."""
    with suppress(TypeError, ValueError, KeyError):
        return set(map(str, json.loads(stored.row("catalog/entry")["entry"]["owed"])["departed"]))
    return set()


def _journal(lease: Lease, entry: JournalEntry, **fields: Any) -> None:
    lease.write("journal/add_own", Role.CATALOG, fields=fields, **entry.parameters())


def locate_records(lease: Lease, progress: Progress) -> None:
    """Give each record the numbers of its nodes. Those that change meanwhile are in the journal."""
    parts = members.scan(lease.stored).batches()
    for done, ids in enumerate(parts, 1):
        lease.write("records/locate", ids=list(ids))
        progress("Locating the nodes", done, len(parts))
