"""Creating and rebuilding an index of a graph that is in the database."""

from trusswork._base.budget import Budget, TooLargeError
from trusswork._base.progress import Progress, silent
from trusswork._store.admin import checks
from trusswork._store.admin.dropping import drop
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role
from trusswork._store.following.replica import Replica
from trusswork._store.graph import advice


def create(
    connection: Connection,
    asked: Definition,
    progress: Progress = silent,
    *,
    overwrite: bool = False,
    budget: Budget | None = None,
) -> list[str]:
    """Index a graph, and return warnings about it. An unfinished index of the same name gives way."""
    definition, warnings = checks.settled(connection, asked, budget or Budget.configured(), progress)
    lease, entry = register(connection, definition, progress, overwrite=overwrite)
    try:
        with lease:
            replica = _build(lease, entry, progress)
    except TooLargeError:
        drop(connection, definition.name, progress)
        raise
    assert replica.shared
    with replica.shared.reading() as index:
        return warnings + advice.on_index(lease.stored, index, replica.left_out, replica.large_groups)


def register(
    connection: Connection, definition: Definition, progress: Progress, *, overwrite: bool
) -> tuple[Lease, CatalogEntry]:
    """Make the catalog entry of an index that is still to be built."""
    stored, old = StoredIndex(connection, definition), catalog.find(connection, definition.name)
    if old and old.state != catalog.READY:
        drop(connection, definition.name, progress)
    if not (overwrite or schema.has_leftovers(connection, definition.name)):
        checks.refuse_used_property(stored)
    schema.remove_unused(connection, progress)
    schema.ensure_catalog(connection)
    schema.create_names(connection, definition)
    lease = Lease(stored)
    return lease, lease.create(catalog.BUILDING)


def rebuild(connection: Connection, name: str, progress: Progress = silent) -> None:
    """Compute the index from the graph, and store what differs. Searches go on meanwhile."""
    lease, entry = take_over(connection, name)
    with lease:
        _build(lease, entry, progress)


def take_over(connection: Connection, name: str) -> tuple[Lease, CatalogEntry]:
    """Take the lease of an index that is to be built again, from whoever has it."""
    entry = catalog.entry_named(connection, name)
    lease = Lease(
        StoredIndex(connection, (entry if entry.state == catalog.BUILDING else entry.ready()).definition)
    )
    return lease, lease.seize()


def prepare(stored: StoredIndex) -> None:
    """After this the graph can be read: whatever a read misses is in the journal."""
    schema.ensure_own(stored.connection, stored.definition)
    catalog.announce(stored.connection)


def _build(lease: Lease, entry: CatalogEntry, progress: Progress) -> Replica:
    prepare(lease.stored)
    replica = Replica(lease, entry, progress, afresh=True)
    replica.catch_up()
    replica.store()
    lease.update(Role.CATALOG, state=catalog.READY)
    return replica
