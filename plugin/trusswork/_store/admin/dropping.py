"""Removing all that an index wrote. The graph stays, and so do labels that were written on request."""

import time

from trusswork._base.errors import TimeLimitError
from trusswork._base.progress import Progress, silent
from trusswork._store.catalog import catalog, journal, schema
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.definition import staging_labels
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role
from trusswork._store.graph import members
from trusswork._store.writing.pending import PendingWrites

_LOCK_SECONDS = 30.0
_CLEAR_BATCH = 5000


def drop(connection: Connection, name: str, progress: Progress = silent) -> None:
    entry = catalog.find(connection, name)
    if entry is None:
        if schema.has_leftovers(connection, name):  # its catalog entry was deleted by hand
            return schema.remove_unused(connection, progress, last=True)
        raise catalog.unknown_graph(connection, name)
    definition = entry.definition
    lease = Lease(StoredIndex(connection, definition))
    entry = lease.seize()
    with lease:
        lease.update(Role.CATALOG, state=catalog.DROPPING)
        catalog.announce(connection)
        staging = staging_labels(definition.id)
        if definition.labels != staging[:1]:
            _clear_trussness(lease, entry, progress)
        for label in staging:
            schema.delete_labelled(connection, label, Role.WRITER, progress)
        schema.remove_own_nodes(connection, definition.id, progress)
        lease.write("catalog/delete", Role.CATALOG)
    catalog.announce(connection)
    return schema.remove_unused(connection, progress, last=True)


def _clear_trussness(lease: Lease, entry: CatalogEntry, progress: Progress) -> None:
    stored = lease.stored
    departed = PendingWrites()
    departed.add_departed((PendingWrites.parse(entry.owed, 1) or departed).departed, 1)
    departed.add_departed(JournalEntry.union(journal.read(stored, ()).entries.values()).departed, 1)
    todo, give_up = members.scan(stored).batches(_CLEAR_BATCH // 4), time.monotonic() + _LOCK_SECONDS
    total = len(todo)
    while todo or departed:
        departed.write(lease)
        found, cleared = (
            lease.write("graph/clear_trussness", ids=list(todo[-1]), batch=_CLEAR_BATCH) if todo else (0, 0)
        )
        if todo and found == cleared < _CLEAR_BATCH:
            todo.pop()
            progress("Removing trussness", total - len(todo), total)
        elif not cleared:
            if time.monotonic() > give_up:
                raise TimeLimitError("An open transaction holds locks in the graph. End it, and drop again.")
            time.sleep(0.1)
            continue
        give_up = time.monotonic() + _LOCK_SECONDS
    for other in catalog.rivals(stored.connection, stored.definition):
        # Where it covers the same relationships, its values have gone too. This has it write them again.
        if stored.row("graph/clash", other=[other.labels, other.types, other.key])["found"]:
            journal.add_everything(StoredIndex(stored.connection, other))
