"""Creating and rebuilding an index of a graph that is in the database. Both are a writer's first round."""

from collections.abc import Callable
from contextlib import closing

from trusswork._base.budget import Budget, TooLargeError
from trusswork._base.progress import Progress, silent
from trusswork._store.admin import checks, costs, replacing
from trusswork._store.admin.dropping import drop
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.checkpoint import RECORDS, TRUSSNESS
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role
from trusswork._store.graph import advice, guessed_key
from trusswork._store.keeping.writer import Writer
from trusswork._store.locking import LockedError, patiently

# A callback that receives the writer which has built an index. A worker then goes on with that writer's copy of the
# index, and need not read the graph again.
Heir = Callable[[Writer], None]


def create(
    connection: Connection,
    asked: Definition,
    progress: Progress = silent,
    *,
    overwrite: bool = False,
    budget: Budget | None = None,
    heir: Heir | None = None,
) -> list[str]:
    """Index a graph, and return warnings about it. An unfinished index of the same name is dropped first."""
    budget = budget or Budget.configured()
    return connection.across_elections(lambda: _create(connection, asked, progress, overwrite, budget, heir))


def _create(
    connection: Connection,
    asked: Definition,
    progress: Progress,
    overwrite: bool,
    budget: Budget,
    heir: Heir | None,
) -> list[str]:
    definition, warnings = checks.completed(connection, asked, budget, progress)
    lease, entry = register(connection, definition, progress, overwrite=overwrite)
    try:
        with lease:
            return warnings + warnings_on(build(lease, entry, progress, heir), budget)
    except TooLargeError:
        drop(connection, definition.name, progress)
        raise


def warnings_on(writer: Writer, budget: Budget) -> list[str]:
    """Warnings about the index that a writer has just built."""
    stored = writer.lease.stored
    with writer.follower.copy.searched(lambda: None) as around:
        return advice.on_index(stored, around.index) + costs.warnings(stored, around.index, budget)


def register(
    connection: Connection, definition: Definition, progress: Progress, *, overwrite: bool
) -> tuple[Lease, CatalogEntry]:
    """Make the catalog entry of an index that is still to be built."""
    stored, old = StoredIndex(connection, definition), catalog.find(connection, definition.name)
    if old and old.state != catalog.READY:
        drop(connection, definition.name, progress)
    if definition.has_trussness and not (overwrite or schema.has_leftovers(connection, definition.name)):
        checks.refuse_used_property(stored)
    schema.remove_unused(connection, progress)
    schema.ensure_catalog(connection)
    schema.create_names(connection, definition)
    lease = Lease(stored)
    return lease, lease.create(catalog.BUILDING)


def rebuild(connection: Connection, name: str, progress: Progress = silent, heir: Heir | None = None) -> None:
    """Compute the index from the graph, and store what differs. Searches go on meanwhile."""

    def attempt() -> None:
        lease, entry = take_over(connection, name)
        with lease:
            build(lease, entry, progress, heir)

    connection.across_elections(attempt)


def take_over(connection: Connection, name: str) -> tuple[Lease, CatalogEntry]:
    """Take the lease of an index that is to be built again, from whoever has it."""
    replacing.finish(connection, catalog.entry_named(connection, name), silent)
    entry = catalog.entry_named(connection, name)
    lease = Lease(
        StoredIndex(connection, (entry if entry.state in catalog.UNBUILT else entry.ready()).definition)
    )
    if (entry := lease.seize()).state == catalog.INTERRUPTED:
        lease.update(Role.CATALOG, state=catalog.BUILDING)
    return lease, entry


def give_up(stored: StoredIndex) -> None:
    """Stop journalling for a build that no one is running. The next build reads the whole graph."""
    lease = Lease(stored)
    if entry := lease.take():
        with lease:
            if entry.state == catalog.BUILDING:
                lease.update(Role.CATALOG, state=catalog.INTERRUPTED)


def prepare(stored: StoredIndex) -> None:
    """Create the index's schema and start journalling.

    Any commit that a later read misses is then in the journal.
    """
    schema.ensure_own(stored.connection, stored.definition)
    catalog.announce(stored.connection)


def build(lease: Lease, entry: CatalogEntry, progress: Progress, heir: Heir | None = None) -> Writer:
    """Build the index and mark it ready.

    Locked relationships and failed live outputs are left to the next writer.
    """
    prepare(lease.stored)
    while True:
        try:
            writer = _first_round(lease, entry, progress)
            break
        except guessed_key.RekeyError as error:
            guessed_key.record(lease, error)
            entry = lease.stored.entry()
    lease.update(Role.CATALOG, state=catalog.READY)
    writer.progress = silent
    if heir:
        heir(writer)
    return writer


def _first_round(lease: Lease, entry: CatalogEntry, progress: Progress) -> Writer:
    with closing(Writer(lease, entry, afresh=True, threads=True, progress=progress)) as writer:

        def write() -> None:
            writer.flush()
            trussness = writer.error_of(TRUSSNESS)
            if error := writer.error_of(RECORDS) or (
                None if isinstance(trussness, LockedError) else trussness
            ):
                raise error

        patiently(write)
    return writer
