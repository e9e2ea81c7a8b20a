"""Bringing an index of an older format to the present one. Each step can be done twice, so a crash does no harm."""

from trusswork._base.progress import Progress, silent
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import CatalogEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Role
from trusswork._store.graph import members


def migrate(lease: Lease, entry: CatalogEntry, progress: Progress = silent) -> None:
    """Format 2 adds Neo4j's numbers to the records, and more fields to the definition."""
    connection, definition = lease.stored.connection, lease.stored.definition
    if entry.format == 1:
        schema.ensure_own(connection, definition)
        schema.create_names(connection, definition)
        locate_records(lease, progress)
        lease.update(Role.CATALOG, format=2, origin=entry.element_id, withoutKey=0, **definition.fields())
    if entry.format < catalog.FORMAT:
        lease.update(Role.CATALOG, format=catalog.FORMAT, **definition.fields())
        catalog.announce(connection)


def locate_records(lease: Lease, progress: Progress) -> None:
    """Give each record the numbers of its nodes. Those that change meanwhile are in the journal."""
    parts = members.scan(lease.stored).batches()
    for done, ids in enumerate(parts, 1):
        lease.write("records/locate", ids=list(ids))
        progress("Locating the nodes", done, len(parts))
