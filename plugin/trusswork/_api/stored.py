"""A graph that lives in Neo4j, as the Python client sees it."""

import json
import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from trusswork import _spark
from trusswork._api.backend import Backend
from trusswork._api.captioning import CaptionReader
from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError, error_named
from trusswork._base.keys import Key, Pair, unknown_node
from trusswork._base.progress import bars
from trusswork._base.protocol import PROTOCOL
from trusswork._partitions.description import MEASURES, PARTITION, WHOLE_GRAPH, whole_graph_request
from trusswork._results import each, wire
from trusswork._results.changes import Change, CommunityChange
from trusswork._results.edges import LargeGroup
from trusswork._results.measures import Measures
from trusswork._results.outputs import OutputState
from trusswork._results.result import Result, result_of
from trusswork._results.written import Written
from trusswork._searches.description import TIME_LIMIT, check_options
from trusswork._searches.request import Request
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import ReplacedError, StoredIndex
from trusswork._store.connection import Connection
from trusswork._store.graph import captions
from trusswork._store.login import Login
from trusswork_queries import statement

if TYPE_CHECKING:
    from trusswork._index.index import Index
    from trusswork._index.neighbourhood import Neighbourhood
    from trusswork._store.keeping.syncing import Syncer
    from trusswork._store.writing.labels import Target

_Answer = TypeVar("_Answer")

_PATIENCE_SECONDS = 3600.0  # for calls that take no time limit

_log = logging.getLogger("trusswork")


class StoredBackend(Backend):
    """Modules that need the kernels are imported where they are used: asking the worker needs none."""

    def __init__(self, connection: Connection, name: str, pull: bool, login: Login | None = None) -> None:
        self._login = login
        self._connection = connection
        self._name = name
        self._captioned = CaptionReader(connection, name, login).attached_to
        self._pull = pull or not connection.bridge
        self._syncer: Syncer | None = None
        self._open()

    def _open(self) -> StoredIndex:
        """Look the name up again: the graph may have been replaced by another."""
        definition = catalog.entry_named(self._connection, self._name).ready().definition
        if not hasattr(self, "_stored") or definition != self._stored.definition:
            self._stored: StoredIndex = StoredIndex(self._connection, definition)
            self.key_property, self._syncer = definition.key, None
            self.repeated = definition.repeated if definition.guessed else None
        return self._stored

    def refresh_keys(self) -> None:
        if self._stored.definition.guessed:
            self._open()

    def _reading(self, work: Callable[[StoredIndex], _Answer]) -> _Answer:
        while True:
            try:
                return work(stored := self._stored)
            except ReplacedError:
                if self._open() is stored:
                    raise

    def write(
        self,
        result: Result | Measures,
        property: str | None,
        label: str | None,
        live: bool,
        overwrite: bool | None,
        options: Mapping[str, Any],
    ) -> Written:
        from trusswork._store.ids.definitions import ID_OPTIONS
        from trusswork._store.writing import labels

        if not isinstance(result, Result | Measures):
            raise InvalidArgumentError(f"write takes the Result of a search, not {result!r:.80}.")
        kind = MEASURES if isinstance(result, Measures) else result._request.search
        whole = kind.name in WHOLE_GRAPH
        allowed = labels.overwrite_option(default=kind is PARTITION or not whole).check(
            overwrite, "overwrite"
        )
        if whole and (property is None or label is not None):
            raise InvalidArgumentError(
                f"{kind.name} covers every node, so it is written to a property and no label."
            )
        if isinstance(result, Measures):
            return self._write_measure(result, property, live, allowed, options)
        check_options(ID_OPTIONS if whole else (), options, f"The write of {kind.name}")
        if whole and property is not None:
            _, written = self.write_partition(result._request, property, live, allowed, options)
        else:
            written = self.write_to(result, labels.targets(self._open(), property, label), live, allowed)
        if written.replaced and overwrite is None:
            _log.warning(
                "The write replaced %s. To refuse such a write, give overwrite=False.",
                labels.not_ours(written.replaced),
            )
        return written

    def write_partition(
        self, request: Request, property: str, live: bool, overwrite: bool, options: Mapping[str, Any]
    ) -> tuple[Result, Written]:
        from trusswork._store.ids.checks import live_request
        from trusswork._store.writing import labels

        targets = labels.targets(self._open(), property, None)
        definition = live_request(self._stored, request, property, live, options)
        result = self.partition(request, property)
        return result, self._write_values(labels.values_of(result), targets, definition, overwrite)

    def _write_measure(
        self, rows: Measures, property: str | None, live: bool, overwrite: bool, options: Mapping[str, Any]
    ) -> Written:
        from trusswork._store.ids.definitions import MEASURE, measure_to_json
        from trusswork._store.writing import labels

        name = check_options([MEASURE], options, "The write of measures")[MEASURE.name]
        definition = measure_to_json(whole_graph_request(MEASURES.name, {}), name) if live else None
        targets = labels.targets(self._open(), property, None)
        return self._write_values({row.key: row[name] for row in rows}, targets, definition, overwrite)

    def write_to(
        self, result: Result, targets: list["Target"], live: bool, overwrite: bool = True
    ) -> Written:
        from trusswork._store.writing import labels

        request = json.dumps(result._request.to_json()) if live else None
        return self._write_values(labels.values_of(result), targets, request, overwrite)

    def _write_values(
        self, values: Mapping[Key, Any], targets: list["Target"], live_request: str | None, overwrite: bool
    ) -> Written:
        from trusswork._store.graph import guessed_key
        from trusswork._store.writing import labels

        values = dict(zip(guessed_key.current(self._stored, list(values)), values.values(), strict=True))
        written = labels.write(self._stored, values, targets, live_request, overwrite)
        if live_request is not None:
            self._follow()
        return written

    def sync(self, time_limit: float) -> None:
        self._open()
        self._own_syncer().sync(
            Deadline(TIME_LIMIT.check(time_limit, "time_limit")), look_everywhere=not self._connection.bridge
        )

    def outputs(self) -> list[OutputState]:
        from trusswork._store.admin import listing

        return listing.outputs(self._connection, self._name)

    def verify(self, time_limit: float) -> list[str]:
        from trusswork._store.admin import verifying

        with bars() as progress:
            return verifying.verify(
                self._connection, self._name, TIME_LIMIT.check(time_limit, "time_limit"), progress
            )

    def rebuild(self, engine: str, master: str | None) -> None:
        from trusswork._store.admin import building

        with bars() as progress:
            if on_spark := _spark.builder(engine, master, self._connection, self._login, progress):
                on_spark.rebuild(self._name)
            else:
                building.rebuild(self._connection, self._name, progress)

    def alter(self, changes: dict[str, Any], overwrite: bool) -> list[str]:
        from trusswork._store.admin import altering

        with bars() as progress:
            warnings = altering.alter(self._connection, self._name, changes, progress, overwrite=overwrite)
        self._open()
        return warnings

    def run(self, request: Request) -> Result:
        if not self._pull:
            return self._captioned(wire.decode(self._ask_worker(request), request))
        from trusswork._store.graph import alone

        result = self._pulled(result_of, request)
        return self._captioned(alone.explain(self._stored, result))

    def run_first(self, requests: list[Request]) -> list[Result]:
        if self._pull:
            results = each.first_results(partial(self._pulled, each.result_if_known), requests)
        else:
            queries = [request.keys for request in requests]
            results = wire.decode_batch(self._ask_worker(requests[0], queries=queries), requests)
        return list(map(self._captioned, results))

    def _pulled(
        self, answer: Callable[[Request, "Neighbourhood", Deadline], Result], request: Request
    ) -> Result:
        from trusswork._store.reading import pull

        with Deadline(request.time_limit) as deadline:
            return self._reading(
                lambda stored: pull.search(stored, deadline, lambda around: answer(request, around, deadline))
            )

    def partition(self, request: Request, target: str | None = None) -> Result:
        if not self._pull:
            return self._captioned(wire.decode(self._ask_worker(request, target=target), request))
        from trusswork._store.ids.seeds import Seeds
        from trusswork._store.reading import pull

        with Deadline(request.time_limit) as deadline:
            seeds = Seeds.read(self._open(), request, target)
            return self._captioned(
                seeds.partition(request, pull.whole_index(self._stored, deadline), deadline)
            )

    def partition_changes(self, property: str, since: int) -> list[Change]:
        from trusswork._store.ids import feed

        return feed.partition_changes(self._open(), property, since)

    def changes(self, property: str, since: int) -> list[CommunityChange]:
        from trusswork._store.ids import feed

        return feed.changes(self._open(), property, since)

    def _ask_worker(self, request: Request, **more: Any) -> bytearray:
        asked = json.dumps(request.to_json() | {"graph": self._name, "client": PROTOCOL} | more)
        rows, body = self._connection.rows(statement("catalog/ask_worker"), request=asked)[::-1], bytearray()
        while rows:
            status, piece = rows.pop()
            body += piece
        if status != 200:
            refusal = json.loads(body)
            raise error_named(refusal["error"])(refusal["message"])
        return body

    @contextmanager
    def whole_index(self) -> Iterator["Index"]:
        from trusswork._store.reading import pull

        yield self._reading(lambda stored: pull.whole_index(stored, Deadline(_PATIENCE_SECONDS)))

    def locally(self, work: Callable[["Neighbourhood"], _Answer]) -> _Answer:
        from trusswork._store.reading import pull

        return self._reading(lambda stored: pull.search(stored, Deadline(_PATIENCE_SECONDS), work))

    def captions(self, keys: list[Key]) -> dict[Key, str]:
        return captions.of(self._stored, keys)

    def captioned(self, text: str, most: int) -> list[Key]:
        return captions.keys_with(self._stored, text, most)

    def reasons(self, pairs: list[Pair]) -> list[tuple[list[Any], dict[str, float]]]:
        from trusswork._store.graph import members, ties

        stored, ends = self._stored, {key for pair in pairs for key in pair}
        located = members.locate(
            stored, ends if stored.definition.through or stored.definition.tie_names else ()
        )
        found = ties.reasons(stored, pairs, located)
        nodes = self._nodes_at({number for reason in found for number in reason.via})
        return [([nodes[number] for number in via if number in nodes], values) for via, values in found]

    def large_groups(self) -> list[LargeGroup]:
        from trusswork._store.graph import left_out

        found = left_out.large_groups(self._open())
        nodes = self._nodes_at({each.group for each in found})
        return [each._replace(group=nodes[each.group]) for each in found if each.group in nodes]

    def _nodes_at(self, ids: set[int]) -> dict[int, Any]:
        return (
            {row["id"]: row["node"] for row in self._stored.rows("graph/nodes_at", ids=list(ids))}
            if ids
            else {}
        )

    def add_edges(self, edges: dict[Pair, float | None]) -> None:
        from trusswork._store.graph import editing

        editing.add_edges(self._open(), edges)
        self._follow()

    def remove_edges(self, pairs: list[Pair]) -> None:
        from trusswork._store.graph import editing

        editing.remove_edges(self._open(), pairs)
        self._follow()

    def remove_nodes(self, keys: list[Key]) -> None:
        from trusswork._store.graph import editing

        editing.remove_nodes(self._open(), keys)
        self._follow()

    def set_attributes(self, key: Key, values: tuple[str, ...]) -> None:
        from trusswork._store.graph import editing
        from trusswork._store.reading.records import keys_near

        if not editing.set_attributes(stored := self._open(), key, values):
            raise unknown_node(key, keys_near(stored, key))
        self._follow()

    def _follow(self) -> None:
        """With no bridge to wake a worker, bring the index up to this client's own change."""
        if not self._connection.bridge:
            self._own_syncer().wait(Deadline(_PATIENCE_SECONDS))

    def _own_syncer(self) -> "Syncer":
        from trusswork._store.keeping.syncing import Syncer

        self._syncer = self._syncer or Syncer(self._stored)
        return self._syncer

    def __repr__(self) -> str:
        return f"<Graph {self._name!r} in Neo4j>"
