"""`connect`, and the `Database` that it gives."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import neo4j

from trusswork import _spark
from trusswork._api.graph import Graph
from trusswork._api.stored import StoredBackend
from trusswork._base.progress import Progress, bars
from trusswork._store.catalog import catalog
from trusswork._store.connection import Connection
from trusswork._store.login import Login

if TYPE_CHECKING:
    from trusswork_loaders import LoadedGraph

_DEFAULT_ATTRIBUTES = "attributes"


def connect(
    uri: str | neo4j.Driver | None = None, auth: Any = None, database: str | None = None
) -> "Database":
    """Connect to Neo4j by a URI, or use a driver, which stays the caller's to close.

    With neither, use NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE if they are set, and else
    the local instance of ``trusswork up``.
    """
    if isinstance(uri, neo4j.Driver):
        return Database(uri, database, login=None)
    login = Login.find(uri, auth, database)
    driver = login.driver()
    try:
        return Database(driver, login.database, login=login)
    except BaseException:
        driver.close()
        raise


class Database:
    """The graphs of one Neo4j database. Make one with `connect`. Threads may share it."""

    def __init__(self, driver: neo4j.Driver, database: str | None, *, login: Login | None) -> None:
        self._connection = Connection(driver, database)
        self._login = login  # None if the driver is the caller's
        _ = self._connection.bridge  # a server that is not there is reported now

    @property
    def driver(self) -> neo4j.Driver:
        return self._connection.driver

    def load(
        self,
        name: str,
        source: Any,
        attributes: str | Iterable[str] | None = None,
        overwrite: bool = False,
        *,
        nodes: Any = None,
        label: str | None = None,
        relationship: str = "LINK",
        key: str = "id",
        property: str = "trussness",
        format: str | None = None,
        encoding: str | None = None,
        columns: Any = None,
        engine: str = "local",
        master: str | None = None,
        progress: bool | None = None,
    ) -> Graph:
        """Store a graph from a file or a Python object as ``(:name {id})-[:LINK]->(:name {id})``, indexed.

        `overwrite` replaces the graph of that name, and every node with its label. `progress` shows bars; by
        default they show on a terminal. `engine` and `master` are as for `index`; Spark loads Parquet only.
        """
        from trusswork._base.sources import log_remarks

        names = {"label": label, "relationship": relationship, "key": key, "property": property}
        reading = {"nodes": nodes, "attributes": attributes, "format": format, "encoding": encoding}
        with bars(progress) as report:
            loaded = self._load(
                name, source, overwrite, names, reading | {"columns": columns}, report, engine, master
            )
        log_remarks(loaded)
        return self.graph(name)

    def _load(
        self,
        name: str,
        source: Any,
        overwrite: bool,
        names: dict[str, Any],
        reading: dict[str, Any],
        report: Progress,
        engine: str = "local",
        master: str | None = None,
    ) -> "LoadedGraph":
        from trusswork._base.sources import read_source
        from trusswork._store.admin import lifecycle, loading

        on_spark = _spark.builder(engine, master, self._connection, self._login, report)
        label = name if names["label"] is None else names["label"]
        definition = lifecycle.define(name, attributes=None, **names | {"label": label})
        loading.check_room(self._connection, definition, overwrite)
        # A graph with no attributes still gets a place for them, so that `set_attributes` works.
        spare = () if definition.key == _DEFAULT_ATTRIBUTES else (_DEFAULT_ATTRIBUTES,)
        if on_spark:
            return on_spark.load(replace(definition, attributes=spare), source, reading, overwrite)
        loaded = loading.with_room_for_key(read_source(source, report, **reading), definition.key)
        spare = () if _DEFAULT_ATTRIBUTES in loaded.properties else spare
        definition = replace(definition, attributes=loaded.attribute_names or spare)
        loading.check_room(self._connection, definition, overwrite)
        loading.load(self._connection, definition, loaded, report)
        return loaded

    def index(
        self,
        name: str,
        label: str,
        relationship: str,
        key: str = "id",
        attributes: str | Iterable[str] | None = None,
        *,
        property: str = "trussness",
        engine: str = "local",
        master: str | None = None,
        progress: bool | None = None,
    ) -> Graph:
        """Index the nodes with a label and the relationships of a type between them.

        `key` is a property that is a different integer or string on each node. `attributes` names a list
        property, or scalar ones. Trussness is written to the relationships' `property`.

        With ``engine="spark"`` the index is computed on the Spark cluster at `master`. With no `master`, the
        active Spark session or Spark's own configuration decides.
        """
        from trusswork._store.admin import lifecycle

        definition = lifecycle.define(name, label, relationship, key, attributes, property)
        with bars(progress) as report:
            if on_spark := _spark.builder(engine, master, self._connection, self._login, report):
                on_spark.create(definition)
            else:
                lifecycle.create(self._connection, definition, report)
        return self.graph(name)

    def graph(self, name: str, pull: bool = False) -> Graph:
        """A stored graph. The worker runs its searches; with `pull`, or with no bridge, this process does."""
        return Graph(StoredBackend(self._connection, name, pull, self._login))

    def graphs(self) -> list[str]:
        """The names of the stored graphs, finished or not."""
        return [str(entry.get("name")) for entry in catalog.raw_entries(self._connection)]

    def drop(self, name: str) -> None:
        """Remove an index and all that it stored. The graph's nodes and relationships stay."""
        from trusswork._store.admin import lifecycle

        with bars() as report:
            lifecycle.drop(self._connection, name, report)

    def close(self) -> None:
        if self._login:
            self.driver.close()

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
