"""`connect`, and the `Database` that it gives.

What needs the kernels is imported where it is used, so that a program which only asks the worker starts quickly.
"""

import logging
from collections.abc import Iterable, Mapping
from contextlib import nullcontext, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import neo4j

from trusswork import _spark
from trusswork._api.client import ClientConnection
from trusswork._api.graph import Graph
from trusswork._api.reading import Reading
from trusswork._api.stored import StoredBackend
from trusswork._base.errors import InvalidArgumentError, UnknownGraphError
from trusswork._base.progress import Progress, bars
from trusswork._store.catalog import catalog
from trusswork._store.catalog.definition import DEFAULT_KEY, DEFAULT_PROPERTY, OPTIONS, Definition
from trusswork._store.login import Login

if TYPE_CHECKING:
    from trusswork_loaders import LoadedGraph

_DEFAULT_ATTRIBUTES = "attributes"

_log = logging.getLogger("trusswork")


def connect(
    uri: str | neo4j.Driver | None = None, auth: Any = None, database: str | None = None
) -> "Database":
    """Connect to a Neo4j database.

    Parameters
    ----------
    uri : str or neo4j.Driver, optional
        The caller must close a driver that it gives. By default, NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and
        NEO4J_DATABASE are used if they are set. Otherwise the local instance of ``trusswork up`` is used.
    auth : optional
        As the Neo4j driver takes it, such as ``(user, password)``.
    database : str, optional
        By default the user's home database.

    Returns
    -------
    Database
        Close it, or use it in a ``with`` statement.

    Raises
    ------
    UnavailableError
        If Neo4j does not answer, refuses the login, or has the bridge of another release.

    Examples
    --------
    >>> import trusswork
    >>> with trusswork.connect() as db:
    ...     db.graphs()
    []
    """
    if isinstance(uri, neo4j.Driver):
        return Database(uri, database, login=None)
    if isinstance(uri, neo4j.AsyncDriver):
        raise InvalidArgumentError(
            "connect takes no AsyncDriver, since Trusswork's calls block. Give it the URI and the login, or a "
            "neo4j.GraphDatabase.driver, and call it through asyncio.to_thread. Or run CALL truss.search.stream "
            "with your AsyncDriver."
        )
    if not isinstance(uri, str | None):
        raise InvalidArgumentError(f"connect takes a URI or a neo4j.Driver, not a {type(uri).__name__}.")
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
        self._connection = ClientConnection(driver, database, login)
        self._login = login  # None if the driver is the caller's
        _ = self._connection.bridge  # a server that is not there is reported now

    @property
    def driver(self) -> neo4j.Driver:
        """The Neo4j driver, for Cypher of your own."""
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
        weight: str | None = None,
        min_weight: float | None = None,
        two_mode: bool = False,
        max_group: int | None = None,
        skip_incomplete: bool = False,
        engine: str = "local",
        master: str | None = None,
        progress: bool | None = None,
    ) -> Graph:
        """Store a graph as ``(:name {id})-[:LINK]->(:name {id})``, and index it.

        A load that fails leaves the database as it was. The groups of a two-mode graph become nodes too. Their
        label is the members' label followed by ``Group``.

        Parameters
        ----------
        name : str
        source : path, networkx graph, data frame or list of edges
        overwrite : bool, default False
            Whether to replace the graph of that name, and every node with its labels.
        label, relationship, key, property : str
            The nodes' label (by default the name), the relationships' type, and the properties that get a node's
            key and an edge's trussness.
        attributes, nodes, format, encoding, columns, weight, min_weight, two_mode, max_group, skip_incomplete
            As for `Graph.from_file`. A weight is stored under its own name.
        engine, master, progress
            As for `index`. Spark loads unweighted Parquet only.

        Returns
        -------
        Graph

        Raises
        ------
        InvalidArgumentError
            If the source cannot be read, or the name or label is in use.

        Examples
        --------
        >>> import networkx, trusswork
        >>> with trusswork.connect() as db:
        ...     db.load("club", networkx.karate_club_graph()).communities(0)[0].nodes
        [0, 1, 2, 3, 7, 13]
        """
        from trusswork._base.sources import log_remarks

        names = {"label": label, "relationship": relationship, "key": key, "property": property}
        reading = Reading(
            nodes=nodes,
            attributes=attributes,
            format=format,
            encoding=encoding,
            columns=columns,
            weight=weight,
            min_weight=min_weight,
            two_mode=two_mode,
            max_group=max_group,
            skip_incomplete=skip_incomplete,
        )
        with bars(progress) as report:
            loaded = self._load(name, source, overwrite, names, reading, report, engine, master)
        log_remarks(loaded)
        return self.graph(name)

    def _load(
        self,
        name: str,
        source: Any,
        overwrite: bool,
        names: dict[str, Any],
        reading: Reading,
        report: Progress,
        engine: str = "local",
        master: str | None = None,
    ) -> "LoadedGraph":
        from trusswork._store.admin import loading

        on_spark = _spark.builder(engine, master, self._connection, self._login, report)
        label = name if names["label"] is None else names["label"]
        definition = Definition.checked(
            name,
            [label],
            [names["relationship"]],
            key=names["key"],
            property=names["property"],
            through=[f"{label}Group"] if reading.two_mode else None,
            max_group=reading.max_group,
            weight="weight" if reading.counts_repeats else reading.weight,
            min_weight=reading.min_weight,
        )
        loading.check_room(self._connection, definition, overwrite)
        # A graph with no attributes still gets a place for them, so that `set_attributes` works.
        spare = () if definition.key == _DEFAULT_ATTRIBUTES else (_DEFAULT_ATTRIBUTES,)
        if on_spark:
            return on_spark.load(replace(definition, attributes=spare), source, vars(reading), overwrite)
        loaded = loading.with_room_for_key(reading.read(source, report), str(definition.key))
        spare = () if _DEFAULT_ATTRIBUTES in loaded.properties else spare
        definition = replace(definition, attributes=loaded.attribute_names or spare)
        loading.check_room(self._connection, definition, overwrite)
        loading.load(self._connection, definition, loaded, report)
        return loaded

    def index(
        self,
        name: str,
        label: str | Iterable[str],
        relationship: str | Iterable[str] | None = None,
        key: str | None = DEFAULT_KEY,
        attributes: str | Iterable[str] | None = None,
        *,
        property: str = DEFAULT_PROPERTY,
        through: str | Iterable[str] | None = None,
        max_group: int | None = None,
        weight: str | None = None,
        min_weight: float | None = None,
        caption: str | Iterable[str] | None = None,
        store: str = "all",
        node_filter: str | None = None,
        relationship_filter: str | None = None,
        group_filter: str | None = None,
        group_weight: str | None = None,
        factor: float | None = None,
        ties: Mapping[str, Mapping[str, Any]] | None = None,
        edge_filter: str | None = None,
        overwrite: bool = False,
        engine: str = "local",
        master: str | None = None,
        progress: bool | None = None,
    ) -> Graph:
        """Index a graph that is in the database, and keep it current. Warnings about it are logged.

        Parameters
        ----------
        name : str
        label : str or list of str
            The members have one of these labels. ``"*"`` is every node.
        relationship : str or list of str
            The types that tie them, in either direction. ``"*"`` is every type. `ties` can take its place.
        key : str, optional
            A property that is a different integer or string on each member. If it is not given: ``id`` where that
            will do, else a property under a uniqueness constraint, else the element id.
        attributes : str or list of str, optional
            Node properties. A list gives its items, and a scalar gives ``name=value``.
        property : str, default "trussness"
            The relationship property that gets the trussness.
        through : str or list of str, optional
            The labels of groups. Members that have a relationship to the same group are tied.
        max_group : int, optional
            A group with more members ties no one. 100 if not given.
        weight : str, optional
            A numeric relationship property.
        min_weight : float, optional
            Pairs that weigh less are no edge.
        caption : str or list of str, optional
            The node properties by which members are shown and found. Their values are joined by a space. If it is
            not given, properties such as ``name`` and ``surname`` are chosen.
        store : {"all", "trussness", "none"}
            What Neo4j keeps of the index: trussness properties with records and forests, the properties alone,
            or neither. Without records the index must fit in memory.
        node_filter, relationship_filter, group_filter : str, optional
            Conditions in a small part of Cypher, over ``n``, ``r`` and ``g``. A node, relationship or group that
            fails its filter is left out.
        group_weight : str, optional
            A numeric property of the groups. Each group adds it to the weight of each pair of its members.
        factor : float, optional
            The tie's value is multiplied by this.
        ties : dict, optional
            Several kinds of tie, by name. Each is a dict with `relationship`, and perhaps `through`, `max_group`,
            `weight`, `group_weight`, `relationship_filter`, `group_filter` and `factor`.
        edge_filter : str, optional
            A condition that each edge must meet. It can use the members ``a`` and ``b``, and the names of the
            `ties`.
        overwrite : bool, default False
            Whether to take over `property` where relationships have it already.
        engine : {"local", "spark"}
            What computes the index.
        master : str, optional
            The Spark master. By default the active session or Spark's own configuration decides.
        progress : bool, optional
            Whether to show bars. By default they show on a terminal.

        Returns
        -------
        Graph

        Raises
        ------
        InvalidArgumentError
            If the name or the property is in use, the key does not tell the members apart, or the groups make
            more edges than fit the memory budget.

        Examples
        --------
        >>> import trusswork
        >>> with trusswork.connect() as db:
        ...     _ = db.driver.execute_query(
        ...         "CREATE (:Person {name: 'Ann'})-[:USES]->(:Card)<-[:USES]-(:Person {name: 'Bo'})"
        ...     )
        ...     db.index("ring", "Person", "USES", "name", through="Card").weights()
        {('Ann', 'Bo'): 1.0}
        """
        options = (key, attributes, property, through, max_group, weight, min_weight, caption, store)
        definition = Definition.checked(
            name,
            label,
            relationship,
            *options,
            node_filter=node_filter,
            relationship_filter=relationship_filter,
            group_filter=group_filter,
            group_weight=group_weight,
            factor=factor,
            ties=ties,
            edge_filter=edge_filter,
        )
        with bars(progress) as report:
            warnings = self._index(definition, overwrite, report, engine, master)
        for warning in warnings:
            _log.warning("%s", warning)
        return self.graph(name)

    def _index(
        self, definition: Definition, overwrite: bool, report: Progress, engine: str, master: str | None
    ) -> list[str]:
        from trusswork._store.admin import building

        if on_spark := _spark.builder(engine, master, self._connection, self._login, report):
            return on_spark.create(definition, overwrite=overwrite)
        return building.create(self._connection, definition, report, overwrite=overwrite)

    def suggest(self) -> list[dict[str, Any]]:
        """Indexes that are worth creating in this database, from its counts and a bounded sample.

        Returns
        -------
        list of dict
            Best first. Each has a free `name`, the `config` to give `index`, estimates of its `nodes`, `edges` and
            `triangle_share`, and the Cypher `statement` that creates it. Indexes that exist are left out.

        Examples
        --------
        >>> import trusswork
        >>> with trusswork.connect() as db:
        ...     _ = db.driver.execute_query("CREATE (:Person)-[:USES]->(:Card)<-[:USES]-(:Person)")
        ...     best = db.suggest()[0]
        ...     best["config"], db.index(best["name"], **best["config"])
        ({'label': 'Person', 'relationship': 'USES', 'through': 'Card'}, <Graph 'person_by_card' in Neo4j>)
        """
        from trusswork._store.graph.suggestions import suggest

        return [
            {name.replace("triangleShare", "triangle_share"): value for name, value in row.items()}
            | {"config": {OPTIONS[name]: value for name, value in row["config"].items()}}
            for row in suggest(self._connection)
        ]

    def graph(self, name: str, pull: bool = False) -> Graph:
        """Open a stored graph.

        Parameters
        ----------
        name : str
        pull : bool, default False
            Whether to search in this process, on records pulled from Neo4j, instead of in the worker. With no
            plugin, searches always run in this process.

        Returns
        -------
        Graph

        Raises
        ------
        UnknownGraphError
            If there is none of that name.
        IndexStateError
            If it is unfinished, or stored in a newer format.

        Examples
        --------
        >>> import trusswork
        >>> with trusswork.connect() as db:
        ...     _ = db.load("triangle", [(1, 2), (2, 3), (3, 1)])
        ...     db.graph("triangle", pull=True).communities(1)[0].nodes
        [1, 2, 3]
        """
        return Graph(StoredBackend(self._connection, name, pull, self._login))

    def graphs(self) -> list[str]:
        """The names of the stored graphs, finished or not.

        Returns
        -------
        list of str

        Examples
        --------
        >>> import trusswork
        >>> with trusswork.connect() as db:
        ...     _ = db.load("pair", [(1, 2)])
        ...     db.graphs()
        ['pair']
        """
        return [str(entry.get("name")) for entry in catalog.raw_entries(self._connection)]

    def drop(self, name: str, *, fail_if_missing: bool = True) -> None:
        """Remove an index and all that it stored. The graph stays, with its written labels and its schema.

        Parameters
        ----------
        name : str
        fail_if_missing : bool, default True
            Whether it is an error if there is no graph of that name.

        Raises
        ------
        UnknownGraphError
            If there is none of that name.

        Examples
        --------
        >>> import trusswork
        >>> with trusswork.connect() as db:
        ...     _ = db.load("pair", [(1, 2)])
        ...     db.drop("pair")
        ...     db.graphs()
        []
        """
        from trusswork._store.admin import dropping

        with bars() as report, nullcontext() if fail_if_missing else suppress(UnknownGraphError):
            dropping.drop(self._connection, name, report)

    def close(self) -> None:
        """Close the driver, unless it is the caller's.

        Examples
        --------
        >>> import trusswork
        >>> trusswork.connect().close()
        """
        if self._login:
            self.driver.close()

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
