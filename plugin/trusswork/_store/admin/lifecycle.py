"""Creating, rebuilding, verifying, describing and dropping indexes."""

import time
from collections.abc import Iterable
from typing import Any

from trusswork._base.errors import IndexStateError, InvalidArgumentError, TimeLimitError, did_you_mean
from trusswork._base.keys import is_key
from trusswork._base.progress import Progress, silent
from trusswork._index.differences import differences, listed
from trusswork._index.partial import DamageError
from trusswork._store.catalog import catalog, journal, schema
from trusswork._store.catalog.catalog import CatalogEntry, Definition, StoredIndex, checked_name
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role, batches
from trusswork._store.following.replica import Replica
from trusswork._store.following.syncing import Syncer
from trusswork._store.graph import user_graph
from trusswork._store.reading import records
from trusswork._store.writing.pending import PendingWrites
from trusswork_queries import statement

_LOCK_SECONDS = 30.0
_CLEAR_BATCH = 5000


def define(
    name: str, label: str, relationship: str, key: str, attributes: str | Iterable[str] | None, property: str
) -> Definition:
    """A checked definition under a new id."""
    many = isinstance(attributes, Iterable) and not isinstance(attributes, str)
    names: list[Any] = [] if attributes is None else list(attributes) if many else [attributes]
    return Definition(
        name=checked_name(name, "The graph's name"),
        id=catalog.new_id(name),
        label=checked_name(label, "label"),
        relationship=checked_name(relationship, "relationship"),
        key=checked_name(key, "key"),
        attributes=tuple(dict.fromkeys(checked_name(each, "An attribute's name") for each in names)),
        property=checked_name(property, "property"),
    )


def create(connection: Connection, definition: Definition, progress: Progress = silent) -> None:
    """Index a graph that is in the database. An unfinished index of the same name gives way."""
    check_new(connection, definition)
    refuse_keys(user_graph.key_problems(StoredIndex(connection, definition)))
    lease, entry = register(connection, definition, progress)
    with lease:
        _build(lease, entry, progress)


def check_new(connection: Connection, definition: Definition) -> None:
    old = catalog.find(connection, definition.name)
    if old and old.state == catalog.READY:
        raise InvalidArgumentError(
            f"There is already a graph called {definition.name!r}. Drop or rebuild it."
        )
    _check_names(connection, definition)


def refuse_keys(problems: list[str]) -> None:
    if problems:
        raise InvalidArgumentError(f"The key must tell all nodes apart, but {'; and '.join(problems)}.")


def register(
    connection: Connection, definition: Definition, progress: Progress
) -> tuple[Lease, CatalogEntry]:
    """Make the catalog entry of an index that is still to be built. From then on changes are journalled."""
    stored, old = StoredIndex(connection, definition), catalog.find(connection, definition.name)
    if old and old.state != catalog.READY:
        drop(connection, definition.name, progress)
    if stored.row("graph/has_property")["found"] and not schema.has_leftovers(connection, definition.name):
        raise InvalidArgumentError(
            f"Some :{definition.relationship} relationships already have a property {definition.property!r}, "
            "which the index would overwrite. Name another with the option property, or remove it first."
        )
    check_property_is_free(connection, definition)

    schema.remove_unused(connection, progress)
    schema.ensure_catalog(connection)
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
    return lease, _seize(lease)


def prepare(stored: StoredIndex) -> None:
    """After this the graph can be read: whatever a read misses is in the journal."""
    schema.ensure_key(stored.connection, stored.definition)
    schema.ensure_own(stored.connection, stored.definition)
    await_commits(stored.connection)


def _build(lease: Lease, entry: CatalogEntry, progress: Progress) -> None:
    prepare(lease.stored)
    replica = Replica(lease, entry, progress, afresh=True)
    replica.catch_up()
    replica.store()
    lease.update(Role.CATALOG, state=catalog.READY)


def await_commits(connection: Connection) -> None:
    """Wait for the commits that began before the bridge knew of a new index, and so are not journalled."""
    if journal.await_commits(connection, journal.commits(connection)[1], _LOCK_SECONDS):
        raise TimeLimitError("A commit is waiting for an open transaction. End that, and try again.")


def check_property_is_free(connection: Connection, definition: Definition) -> None:
    same = {
        "label": definition.label,
        "relationship": definition.relationship,
        "property": definition.property,
    }
    for other in catalog.raw_entries(connection):
        if other.get("name") != definition.name and same.items() <= other.items():
            raise InvalidArgumentError(
                f"The graph {other.get('name')!r} already writes {definition.property!r} on these "
                "relationships. Name another with the option property."
            )


def _check_names(connection: Connection, definition: Definition) -> None:
    """An empty graph may be indexed ahead of its data, but a name that differs only in case is a slip."""
    labels, types = connection.rows(statement("schema/names"))[0]
    for what, name, known in (
        ("label", definition.label, labels),
        ("relationship type", definition.relationship, types),
    ):
        alike = [other for other in known if other.casefold().rstrip("s") == name.casefold().rstrip("s")]
        if alike and name not in known:
            raise InvalidArgumentError(f"The database has no {what} {name!r}.{did_you_mean(name, alike)}")


def _seize(lease: Lease) -> CatalogEntry:
    entry = lease.take(force=True)
    if entry is None:
        raise lease.lost()
    return entry


def verify(
    connection: Connection, name: str, time_limit: float = 300.0, progress: Progress = silent
) -> list[str]:
    """Compute the index from the graph, and describe how the stored one differs. Repairs nothing."""
    stored = StoredIndex(connection, catalog.entry_named(connection, name).ready().definition)
    for _ in range(3):
        Syncer(stored).sync(time_limit)
        entry, _ = journal.standing(stored)
        found = _compare(stored, entry, progress)
        after, pending = journal.standing(stored)
        if not found or not (pending or after.writing or after.version != entry.settled):
            return found
    raise IndexStateError(f"{name!r} keeps changing while it is compared. Verify it when writes pause.")


def _compare(stored: StoredIndex, entry: CatalogEntry, progress: Progress) -> list[str]:
    graph = user_graph.read(stored, progress)
    right = graph.indexed()
    found = user_graph.key_problems(stored)
    try:
        found += differences(records.read_index(stored, entry, progress), right)
    except DamageError as error:
        found.append(f"the index is damaged: {error}")
    ends, held, wanted = graph.misprinted(right)
    lines = [
        f"a relationship {tuple(right.keys.of(pair))!r} has {stored.definition.property} {old or None}, not {new}"
        for pair, old, new in zip(ends[:100], held.tolist(), wanted.tolist(), strict=False)
    ]
    return found + listed(lines, len(ends))


def drop(connection: Connection, name: str, progress: Progress = silent) -> None:
    """Remove all that the index wrote. The graph stays, and so do labels that were written on request."""
    entry = catalog.find(connection, name)
    if entry is None:
        if schema.has_leftovers(connection, name):  # its catalog entry was deleted by hand
            return schema.remove_unused(connection, progress, last=True)
        raise catalog.unknown_graph(connection, name)
    lease = Lease(StoredIndex(connection, entry.definition))
    entry = _seize(lease)
    with lease:
        lease.update(Role.CATALOG, state=catalog.DROPPING)
        await_commits(connection)
        staging = staging_label(entry.definition.id)
        if entry.definition.label != staging:
            _clear_trussness(lease, entry, progress)
        schema.delete_labelled(connection, staging, Role.WRITER, progress)
        schema.remove_own_nodes(connection, entry.definition.id, progress)
        lease.write("catalog/delete", Role.CATALOG)
    return schema.remove_unused(connection, progress, last=True)


def staging_label(index_id: str) -> str:
    """What a loaded node is labelled until its graph is complete."""
    return f"_TrussLoad_{index_id}"


def _clear_trussness(lease: Lease, entry: CatalogEntry, progress: Progress) -> None:
    stored = lease.stored
    departed = PendingWrites()
    departed.owe_departed((PendingWrites.parse(entry.owed, 1) or departed).departed, 1)
    departed.owe_departed(journal.JournalEntry.union(journal.read(stored, ()).entries.values()).departed, 1)
    keys = list(filter(is_key, user_graph.key_values(stored)))
    todo, give_up = list(batches(keys, _CLEAR_BATCH // 4)), time.monotonic() + _LOCK_SECONDS
    total = len(todo)
    while todo or departed:
        departed.pay(lease)
        found, cleared = (
            lease.write("graph/clear_trussness", keys=todo[-1], batch=_CLEAR_BATCH) if todo else (0, 0)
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
