"""The Neo4j indexes and constraints that Trusswork makes. All have names that begin with ``trusswork_``.

A Trusswork index puts none on the user's labels. A load creates a constraint on the key of the graph that it makes.
That constraint stays when the index is dropped, because a later ``IF NOT EXISTS`` of the user's may have relied on
it.
"""

from neo4j.exceptions import Neo4jError

from trusswork._base.errors import TimeLimitError
from trusswork._base.progress import Progress, silent
from trusswork._store import scanning
from trusswork._store.catalog import catalog
from trusswork._store.catalog.definition import OWN_PREFIX, Definition, digest, journal_label, own_label
from trusswork._store.connection import Connection, Role
from trusswork_queries import statement

_CATALOG = "trusswork_catalog"
_LIVE = "trusswork_live"
_PARTITIONS = "trusswork_partitions"
_WRITTEN = "trusswork_written"
_OWN = "trusswork_nodes_"
_JOURNAL = "trusswork_journal_"
_KEY = "trusswork_key_"

# A schema change waits for every open transaction that has used the label, and later ones wait behind it.
_LOCK_SECONDS = 10.0
_DELETE_BATCH = 2000


def ensure_catalog(connection: Connection) -> None:
    _ensure(connection, _CATALOG, "_TrussIndex", "name", unique=True)


def ensure_own(connection: Connection, definition: Definition) -> None:
    for name, (label, key) in _lacking(connection, definition).items():
        _ensure(connection, name, label, key, unique=name == _CATALOG)


def is_whole(connection: Connection, definition: Definition) -> bool:
    return not _lacking(connection, definition)


def _lacking(connection: Connection, definition: Definition) -> dict[str, tuple[str, str]]:
    indexes = connection.rows(statement("schema/indexes"))
    wanted = {_CATALOG: ("_TrussIndex", "name")}
    if definition.has_records:
        wanted[_OWN + definition.id] = definition.own_label, "key"
    if all(index["label"] is not None for index in indexes):  # no label lookup index
        wanted[_JOURNAL + definition.id] = definition.journal_label, "id"
        wanted |= {_LIVE: ("_TrussLive", "index"), _PARTITIONS: ("_TrussPartition", "index")}
        wanted[_WRITTEN] = "_TrussWritten", "index"
    there = {(index["label"], index["key"]) for index in indexes}
    return {name: on for name, on in wanted.items() if on not in there}


def create_names(connection: Connection, definition: Definition) -> None:
    connection.rows(statement("schema/create_names"), Role.WRITER, journal=definition.journal_label)


def ensure_key(connection: Connection, label: str, key: str, *, unique: bool) -> None:
    """Index the key of a loaded graph, unless the user already has an index or a constraint on it."""
    _ensure(connection, _KEY + digest(label, key), label, key, unique=unique)


def remove_keys(connection: Connection, label: str, *, but: str) -> None:
    """Remove the key indexes and constraints that earlier loads made on this label, except on the key `but`."""
    for index in connection.rows(statement("schema/indexes")):
        if index["name"].startswith(_KEY) and index["label"] == label and index["key"] != but:
            _remove(connection, index["name"], unique=index["unique"])


def unique_properties(connection: Connection, label: str) -> list[str]:
    indexes = connection.rows(statement("schema/indexes"))
    return sorted(index["key"] for index in indexes if index["unique"] and index["label"] == label)


def has_leftovers(connection: Connection, name: str) -> bool:
    """Whether an index of this name was here once, and was not dropped."""
    prefix = _OWN + digest(name)
    return any(row["name"].startswith(prefix) for row in connection.rows(statement("schema/indexes")))


def remove_unused(connection: Connection, progress: Progress = silent, *, last: bool = False) -> None:
    """Remove the nodes and schema of every index that has no catalog entry; if `last`, of the catalog too."""
    indexes = connection.rows(statement("schema/indexes"))  # before the catalog: an entry precedes its schema
    entries = catalog.raw_entries(connection)
    if any(entry.get("format") not in range(1, catalog.FORMAT + 1) for entry in entries):
        return  # there is no telling what such an index uses
    ids = {str(entry.get("id")) for entry in entries}
    staging = {entry.get("label") for entry in entries}
    for name, label, _, unique in sorted(indexes, key=lambda index: not index["name"].startswith(_OWN)):
        if name.startswith((_OWN, _JOURNAL)):
            unused = name.rpartition("_")[2] not in ids
        elif name.startswith(_KEY):
            unused = label.startswith(OWN_PREFIX) and label not in staging
        else:
            unused = name in (_CATALOG, _LIVE, _PARTITIONS, _WRITTEN) and last and not entries
        if unused:
            if name.startswith(_OWN):
                remove_own_nodes(connection, name.removeprefix(_OWN), progress)
            _remove(connection, name, unique=unique)


def remove_own_nodes(connection: Connection, index_id: str, progress: Progress = silent) -> None:
    connection.rows(statement("labels/delete_live"), Role.WRITER, id=index_id)
    for label in (journal_label(index_id), own_label(index_id)):
        delete_labelled(connection, label, Role.WRITER, progress)


def sweep(connection: Connection, definition: Definition) -> None:
    """Delete the journal and records of an index whose entry someone has deleted. It waits for no lock.

    The schema stays, since it lets an index of that name take over the trussness that was left behind.
    """
    for label in (definition.journal_label, definition.own_label):
        text = statement("schema/sweep", connection.variants, label=label)
        while (
            scanning.count(connection, label)
            and connection.rows(text, Role.WRITER, batch=_DELETE_BATCH // 10)[0][0]
        ):
            pass


def delete_labelled(connection: Connection, label: str, role: Role, progress: Progress = silent) -> None:
    """Delete all nodes with a label, in bounded transactions."""
    total, text, done = scanning.count(connection, label), statement("schema/delete_nodes", label=label), 0
    while total and (row := connection.rows(text, role, batch=_DELETE_BATCH)[0])["found"]:
        done += row["deleted"]
        progress("Deleting nodes", done, max(done, total))


def _remove(connection: Connection, name: str, *, unique: bool) -> None:
    _change(connection, "schema/drop_constraint" if unique else "schema/drop_index", name=name)


def _ensure(connection: Connection, name: str, label: str, key: str, *, unique: bool) -> None:
    indexes = connection.rows(statement("schema/indexes"))
    found = next((row["name"] for row in indexes if (row["label"], row["key"]) == (label, key)), None)
    if found is None:
        path = "schema/create_constraint" if unique else "schema/create_index"
        _change(connection, path, None if unique else _LOCK_SECONDS, name=name, label=label, key=key)
    connection.rows(statement("schema/await_index"), name=found or name)


def _change(connection: Connection, path: str, timeout: float | None = _LOCK_SECONDS, **names: str) -> None:
    try:
        connection.rows(statement(path, **names), Role.WRITER, timeout)
    except Neo4jError as error:
        code = str(error.code)
        if code.endswith("EquivalentSchemaRuleAlreadyExists"):  # made at the same moment by someone else
            return
        if "TimedOut" not in code and "LockClientStopped" not in code:
            raise
        raise TimeLimitError(
            f"An open transaction has kept the schema locked for {timeout:g} s. Commit it, and try again. "
            "From Cypher, call this procedure in a transaction of its own."
        ) from error
