"""Removing all that an index wrote. The graph stays, and so do labels that were written on request."""

from trusswork._base.progress import Progress, silent
from trusswork._store.admin import replacing
from trusswork._store.catalog import catalog, journal, schema
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import staging_labels
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role
from trusswork._store.graph import members
from trusswork._store.keeping import migration
from trusswork._store.locking import LockedError, patiently
from trusswork._store.writing import trussness


def drop(connection: Connection, name: str, progress: Progress = silent) -> None:
    entry = catalog.find(connection, name)
    if entry is None:
        if schema.has_leftovers(connection, name):  # its catalog entry was deleted by hand
            return schema.remove_unused(connection, progress, last=True)
        raise catalog.unknown_graph(connection, name)
    replacing.finish(connection, entry, progress)  # the graph is to stay
    definition = entry.definition
    lease = Lease(StoredIndex(connection, definition))
    lease.seize()
    with lease:
        lease.update(Role.CATALOG, state=catalog.DROPPING)
        catalog.announce(connection)
        staging = staging_labels(definition.id)
        if definition.has_trussness and definition.labels != staging[:1]:
            clear_trussness(lease, progress)
        for label in staging:
            schema.delete_labelled(connection, label, Role.WRITER, progress)
        schema.remove_own_nodes(connection, definition.id, progress)
        lease.write("catalog/delete", Role.CATALOG)
    catalog.announce(connection)
    return schema.remove_unused(connection, progress, last=True)


def clear_trussness(lease: Lease, progress: Progress) -> None:
    """Remove the trussness property from every relationship on which the index has written it."""
    stored, numbers = lease.stored, members.scan(lease.stored).ids
    departed = JournalEntry.union(journal.read(stored, ()).entries.values()).departed
    departed |= migration.departed_in_format_2(stored)

    def clear() -> None:
        nonlocal numbers, departed
        numbers = sorted(trussness.write(lease, numbers, trussness.nothing, progress))
        departed = trussness.clear_departed(lease, departed)
        if numbers or departed:
            raise LockedError("some of its relationships")

    patiently(clear)
    for other in catalog.rivals(stored.connection, stored.definition):
        # If the other index covers the same relationships, its values are gone too. Make it write them again.
        if stored.row("graph/clash", other=[other.labels, other.types, other.required_key])["found"]:
            journal.add_everything(StoredIndex(stored.connection, other))
