"""A graph that lives in Neo4j, as the Python client sees it."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeVar

import neo4j

from trusswork import _spark
from trusswork._api.backend import Backend
from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError, error_named
from trusswork._base.keys import Key, key_order, unknown_node
from trusswork._base.progress import bars
from trusswork._results import wire
from trusswork._results.result import Result, result_of
from trusswork._searches.description import TIME_LIMIT
from trusswork._searches.request import Request
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import ReplacedError, StoredIndex
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.connection import Connection, Role, batches
from trusswork._store.login import Login
from trusswork._store.writing import labels
from trusswork_queries import statement

if TYPE_CHECKING:
    from trusswork._index.index import Index
    from trusswork._store.following.syncing import Syncer

_Answer = TypeVar("_Answer")

_CHANGE_BATCH = 20_000
_PATIENCE_SECONDS = 3600.0  # for calls that take no time limit


class StoredBackend(Backend):
    """Modules that need the kernels are imported where they are used: asking the worker needs none."""

    def __init__(self, connection: Connection, name: str, pull: bool, login: Login | None = None) -> None:
        self._login = login
        self._connection = connection
        self._name = name
        self._pull = pull or not connection.bridge
        self._syncer: Syncer | None = None
        self._open()

    def _open(self) -> StoredIndex:
        """Look the name up again: the graph may have been replaced by another."""
        definition = catalog.entry_named(self._connection, self._name).ready().definition
        if not hasattr(self, "_stored") or definition != self._stored.definition:
            self._stored: StoredIndex = StoredIndex(self._connection, definition)
            self.key_property, self._syncer = definition.key, None
        return self._stored

    def _reading(self, work: Callable[[StoredIndex], _Answer]) -> _Answer:
        try:
            return work(self._stored)
        except ReplacedError:
            return work(self._open())

    def write(self, result: Result, property: str | None, label: str | None, live: bool) -> int:
        if not isinstance(result, Result):
            raise InvalidArgumentError(f"write takes the Result of a search, not {result!r:.80}.")
        stored = self._open()
        statements = labels.statements(stored, result, labels.targets(stored, property, label), live)

        def run_all(transaction: neo4j.ManagedTransaction) -> None:
            for text, parameters in statements:
                transaction.run(text, parameters).consume()

        with self._connection.session() as session:
            session.execute_write(run_all)
        if live:
            self._follow()
        return len(labels.memberships(result))

    def sync(self, time_limit: float) -> None:
        self._open()
        self._sync(TIME_LIMIT.check(time_limit, "time_limit"), look_everywhere=not self._connection.bridge)

    def verify(self, time_limit: float) -> list[str]:
        from trusswork._store.admin import lifecycle

        with bars() as progress:
            return lifecycle.verify(
                self._connection, self._name, TIME_LIMIT.check(time_limit, "time_limit"), progress
            )

    def rebuild(self, engine: str, master: str | None) -> None:
        from trusswork._store.admin import lifecycle

        with bars() as progress:
            if on_spark := _spark.builder(engine, master, self._connection, self._login, progress):
                on_spark.rebuild(self._name)
            else:
                lifecycle.rebuild(self._connection, self._name, progress)

    def run(self, request: Request) -> Result:
        if not self._pull:
            return self._ask_worker(request)
        from trusswork._store.reading import pull

        with Deadline(request.time_limit) as deadline:
            return self._reading(
                lambda stored: pull.search(
                    stored, deadline, lambda around: result_of(request, around, deadline)
                )
            )

    def _ask_worker(self, request: Request) -> Result:
        asked = json.dumps(request.to_json() | {"graph": self._name, "client": wire.PROTOCOL})
        rows, body = self._connection.rows(statement("catalog/ask_worker"), request=asked)[::-1], bytearray()
        while rows:
            status, piece = rows.pop()
            body += piece
        if status != 200:
            refusal = json.loads(body)
            raise error_named(refusal["error"])(refusal["message"])
        return wire.decode(body, request)

    @contextmanager
    def whole_index(self) -> Iterator["Index"]:
        from trusswork._store.reading import pull

        yield self._reading(lambda stored: pull.whole_index(stored, Deadline(_PATIENCE_SECONDS)))

    def forest(self, key: Key) -> list[tuple[Key, Key, int]]:
        from trusswork._store.reading import pull

        deadline = Deadline(_PATIENCE_SECONDS)
        return self._reading(lambda stored: pull.search(stored, deadline, lambda around: around.forest(key)))

    def add_edges(self, pairs: list[tuple[Key, Key]]) -> None:
        stored = self._open()
        for batch in batches(pairs, _CHANGE_BATCH):
            # In key order, so that two callers lock new nodes in the same order.
            keys = sorted({key for pair in batch for key in pair}, key=key_order)
            stored.rows(
                "graph/add_edges", Role.USER, keys=keys, pairs=batch, **JournalEntry(set(batch)).entry()
            )
        self._follow()

    def remove_edges(self, pairs: list[tuple[Key, Key]]) -> None:
        stored = self._open()
        for batch in batches(pairs, _CHANGE_BATCH):
            stored.rows("graph/remove_edges", Role.USER, pairs=batch, **JournalEntry(set(batch)).entry())
        self._follow()

    def remove_nodes(self, keys: list[Key]) -> None:
        stored = self._open()
        for batch in batches(keys, _CHANGE_BATCH // 10):
            stored.rows("graph/remove_nodes", Role.USER, keys=batch, **JournalEntry(nodes=set(batch)).entry())
        self._follow()

    def set_attributes(self, key: Key, values: tuple[str, ...]) -> None:
        from trusswork._store.graph import user_graph

        stored = self._open()
        names = stored.definition.attributes
        rows = stored.rows("graph/attribute_values", key=key, attributes=names)
        if not rows:
            raise unknown_node(key, user_graph.keys_near(stored, key))
        properties = _as_properties(values, dict(zip(names, rows[0]["values"], strict=True)))
        stored.rows(
            "graph/set_properties",
            Role.USER,
            key=key,
            properties=properties,
            **JournalEntry(nodes={key}).entry(),
        )
        self._follow()

    def _follow(self) -> None:
        """With no bridge to wake a worker, bring the index up to this client's own change."""
        if not self._connection.bridge:
            self._sync(_PATIENCE_SECONDS)

    def _sync(self, time_limit: float, *, look_everywhere: bool = False) -> None:
        from trusswork._store.following.syncing import Syncer

        self._syncer = self._syncer or Syncer(self._stored)
        self._syncer.sync(time_limit, look_everywhere=look_everywhere)

    def __repr__(self) -> str:
        return f"<Graph {self._name!r} in Neo4j>"


def _as_properties(values: tuple[str, ...], held: dict[str, Any]) -> dict[str, Any]:
    """The node properties that read back as these attributes, each staying a list or a scalar as it is."""
    from trusswork_loaders import node_attributes

    rest, properties = list(values), dict[str, Any].fromkeys(held)
    for name, old in held.items():
        own = [value for value in rest if value.startswith(f"{name}=")]
        if len(own) == 1 and not isinstance(old, list):
            rest.remove(own[0])
            unchanged = node_attributes({name: old}) == (own[0],)
            properties[name] = old if unchanged else _like(old, own[0].removeprefix(f"{name}="))
    lists = [name for name, old in held.items() if isinstance(old, list)]
    lists += [name for name, old in held.items() if old is None and properties[name] is None]
    if rest and not lists:
        raise InvalidArgumentError(
            f"{rest[0]!r} fits none of the graph's attributes, which are name=value for {', '.join(held)}."
            if held
            else "This graph was indexed without attributes. Create its index with the option attributes."
        )
    return properties | ({lists[0]: rest} if rest else {})


def _like(old: Any, text: str) -> Any:
    """A number stays a number, if the text is how it prints."""
    if type(old) in (int, float):
        with suppress(ValueError):
            if str(type(old)(text)) == text:
                return type(old)(text)
    return text
