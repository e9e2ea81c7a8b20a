"""The Neo4j indexes and constraints that Trusswork makes. All have names that begin with ``trusswork_``."""

from neo4j.exceptions import Neo4jError

from trusswork._base.errors import TimeLimitError
from trusswork._base.progress import Progress, silent
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import Definition
from trusswork._store.connection import Connection, Role
from trusswork_queries import statement

_CATALOG = "trusswork_catalog"
_OWN = "trusswork_nodes_"
_KEY = "trusswork_key_"

# A schema change waits for every open transaction that has used the label, and later ones wait behind it.
_LOCK_SECONDS = 10.0
_DELETE_BATCH = 2000


def ensure_catalog(connection: Connection) -> None:
    _ensure(connection, _CATALOG, "_TrussIndex", "name", unique=True)


def ensure_own(connection: Connection, definition: Definition) -> None:
    _ensure(connection, _OWN + definition.id, definition.names["own"], "key", unique=False)


def ensure_key(connection: Connection, definition: Definition, *, unique: bool = False) -> None:
    """Make the user's nodes quick to find by key, unless an index or constraint of theirs does."""
    name = _KEY + catalog.digest(definition.label, definition.key)
    _ensure(connection, name, definition.label, definition.key, unique=unique)


def has_leftovers(connection: Connection, name: str) -> bool:
    """Whether an index of this name was here once, and was not dropped."""
    prefix = _OWN + catalog.digest(name)
    return any(row["name"].startswith(prefix) for row in connection.rows(statement("schema/indexes")))


def remove_unused(connection: Connection, progress: Progress = silent, *, last: bool = False) -> None:
    """Remove the nodes and schema of every index that has no catalog entry; if `last`, of the catalog too."""
    indexes = connection.rows(statement("schema/indexes"))  # before the catalog: an entry precedes its schema
    entries = catalog.raw_entries(connection)
    if any(entry.get("format") != catalog.FORMAT for entry in entries):
        return  # there is no telling what such an index uses
    used = {_OWN + str(entry.get("id")) for entry in entries}
    used |= {_KEY + catalog.digest(str(entry.get("label")), str(entry.get("key"))) for entry in entries}
    for index in indexes:
        name = index["name"]
        if name in used or not (name.startswith((_OWN, _KEY)) or (name == _CATALOG and last and not entries)):
            continue
        if name.startswith(_OWN):
            remove_own_nodes(connection, name.removeprefix(_OWN), progress)
        _change(connection, "schema/drop_constraint" if index["unique"] else "schema/drop_index", name=name)


def remove_own_nodes(connection: Connection, index_id: str, progress: Progress = silent) -> None:
    connection.rows(statement("labels/delete_live"), Role.WRITER, id=index_id)
    for label in (f"_TrussChange_{index_id}", f"_TrussNode_{index_id}"):
        delete_labelled(connection, label, Role.WRITER, progress)


def delete_labelled(connection: Connection, label: str, role: Role, progress: Progress = silent) -> None:
    """Delete all nodes with a label, in bounded transactions."""
    total = connection.rows(statement("graph/count", label=label))[0]["nodes"]
    if total == 0:
        return
    text, done = statement("schema/delete_nodes", label=label), 0
    while deleted := connection.rows(text, role, batch=_DELETE_BATCH)[0]["deleted"]:
        done += deleted
        progress("Deleting nodes", done, max(done, total))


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
