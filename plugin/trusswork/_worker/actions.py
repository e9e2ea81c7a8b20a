"""What the bridge can ask of the worker. Each action takes a `Call` and gives JSON, or pieces of bytes."""

import dataclasses
import json
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from typing import Any

from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError, UnavailableError, UnknownGraphError
from trusswork._base.keys import Key, as_key
from trusswork._base.progress import Progress
from trusswork._base.protocol import check_protocol
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Detail, Neighbourhood
from trusswork._index.neo4j_ids import UNKNOWN
from trusswork._partitions.description import (
    KINDS,
    MEASURES,
    whole_graph_request,
)
from trusswork._partitions.node_measures import measure
from trusswork._results import each, wire
from trusswork._results.measures import measure_all
from trusswork._results.result import Result
from trusswork._searches import search_named
from trusswork._searches.description import TIME_LIMIT, Option, Search, camel_case, check_options
from trusswork._searches.request import Request
from trusswork._store.admin import altering, building, dropping, verifying
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import Definition
from trusswork._store.connection import Connection
from trusswork._store.graph import alone, left_out, ties
from trusswork._store.graph.suggestions import suggest
from trusswork._store.ids import definitions, feed
from trusswork._store.ids.checks import live_request
from trusswork._store.writing import labels
from trusswork._worker import defining
from trusswork._worker.jobs import Work
from trusswork._worker.served import ServedDatabase
from trusswork._worker.service import Service

_WRITE = (
    Option("write_property", str, None, "The list property that gets a member's community numbers."),
    Option("write_label", str, None, "The label that every member gets."),
    Option("live", bool, False, "Whether to keep it current as the graph changes."),
    labels.overwrite_option(default=True),
)
_EACH = Option("each", bool, False, "Whether each item of the list is a query of its own.")
_CREATE = defining.CREATE
_WAIT = (Option("time_limit", float, 300.0, "Seconds to wait.", TIME_LIMIT.least, TIME_LIMIT.most),)


@dataclasses.dataclass
class Call:
    """One request. `cancel` may come from another thread, when the caller has hung up."""

    service: Service
    fields: dict[str, Any]
    cancelled: bool = False
    _deadlines: set[Deadline] = dataclasses.field(default_factory=set)

    def field(self, name: str, kind: type) -> Any:
        if not isinstance(self.fields.get(name), kind):
            raise InvalidArgumentError(f"The request has no valid {name!r}.")
        return self.fields[name]

    @property
    def graph(self) -> str:
        return str(self.field("graph", str))

    @property
    def served(self) -> ServedDatabase:
        return self.service.database(self.field("database", str))

    @property
    def connection(self) -> Connection:
        return self.served.connection

    def job(self, kind: str, work: Work) -> list[str] | None:
        return self.service.jobs.run(kind, self.field("database", str), self.graph, work)

    def cancel(self) -> None:
        self.cancelled = True
        for deadline in self._deadlines.copy():
            deadline.cancel()

    @contextmanager
    def deadline(self, seconds: float) -> Iterator[Deadline]:
        with Deadline(seconds) as deadline:
            self._deadlines.add(deadline)
            if self.cancelled:
                deadline.cancel()
            yield deadline

    def run(self, request: Request, target: str | None = None) -> Result:
        """`target` is the property that a partition is to be written to."""
        with self.deadline(request.time_limit) as deadline:
            database, stamp = self.field("database", str), self.fields.get("stamp")
            if request.search.name in KINDS:
                return self.served.partition(self.graph, request, deadline, stamp, target)
            result = self.service.search(database, self.graph, request, deadline, stamp)
        return alone.explain(self.served.stored(self.graph), result) if result._alone else result

    def runner(self, asked: Request) -> Callable[[Any], Result]:
        """A function that answers one of the `queries`. The bridge sends null for a node that is no member."""
        database, stamp, caught_up = self.field("database", str), self.fields.get("stamp"), set[object]()

        def run(keys: Any) -> Result:
            if not isinstance(keys, list):
                raise InvalidArgumentError("The request has no valid 'queries'.")
            if None in keys:
                return each.empty(asked, f"A query node is not in the graph {self.graph!r}.")
            with self.deadline(asked.time_limit) as deadline:
                request = each.request_for(asked, keys)
                return self.service.search(database, self.graph, request, deadline, stamp, caught_up)

        return run

    def request(self, options: dict[str, Any] | None = None, *, camel: bool = True) -> Request:
        options = self.field("options", dict) if options is None else options
        if (name := self.field("search", str)) in KINDS:
            return whole_graph_request(name, options, camel=camel)
        return Request.checked(name, self.field("keys", list), options, camel=camel)


def _stream(call: Call) -> Any:
    return wire.members(call.run(call.request(_without_each(call))))


def _stats(call: Call) -> Any:
    return wire.summaries(call.run(call.request(_without_each(call))))


def _measures(call: Call) -> Any:
    request = whole_graph_request(MEASURES.name, call.field("options", dict), camel=True)
    with call.deadline(request.time_limit) as deadline:
        return call.served.on_whole(
            call.served.stored(call.graph),
            deadline,
            call.fields.get("stamp"),
            lambda index: wire.measures(*measure_all(index, deadline), index.keys, index.neo4j_ids),
        )


def _each(call: Call) -> Any:
    asked = each.template(call.field("search", str), _without_each(call), camel=True)
    lines_of = wire.parts if call.field("mode", str) == "stream" else wire.summaries
    return wire.batch(each.first_lines(call.runner(asked), call.field("queries", list), lines_of))


def _without_each(call: Call) -> dict[str, Any]:
    """The options without `each`, which the bridge has acted on. A whole-graph method refuses that option."""
    options = dict(call.field("options", dict))
    if call.field("search", str) not in KINDS:
        _EACH.check(options.pop(_EACH.name, None), _EACH.name)
    return options


def _write(call: Call) -> Any:
    """Check the targets, and return what the bridge is to write in the caller's transaction."""
    search, given = search_named(call.field("search", str)), call.field("options", dict)
    checked = check_options((*search.options, *_WRITE), given, f"{search.procedure}.write", camel=True)
    request = call.request({camel_case(option.name): checked[option.name] for option in search.options})
    stored = call.served.stored(call.graph)
    labels.targets(stored, checked["write_property"], checked["write_label"], ("writeProperty", "writeLabel"))
    return wire.members(call.run(request), json.dumps(request.to_json()) if checked["live"] else None)


def _checked_write(call: Call, kind: Search) -> tuple[StoredIndex, Request, dict[str, Any]]:
    """The index, the request and all options of a write that covers the whole graph."""
    options, owner = (*kind.options, *definitions.write_options(kind)), f"{kind.procedure}.write"
    checked, stored = (
        check_options(options, call.field("options", dict), owner, camel=True),
        call.served.stored(call.graph),
    )
    labels.targets(stored, checked["write_property"], None, ("writeProperty", ""))
    return (
        stored,
        whole_graph_request(kind.name, {each.name: checked[each.name] for each in kind.options}),
        checked,
    )


def _write_ids(call: Call) -> Any:
    if (kind := KINDS.get(call.field("search", str))) is None:
        raise InvalidArgumentError("The request has no valid 'search'.")
    stored, request, checked = _checked_write(call, kind)
    live = live_request(stored, request, checked["write_property"], checked["live"], checked)
    return wire.members(call.run(request, checked["write_property"]), live)


def _write_measure(call: Call) -> Any:
    stored, request, checked = _checked_write(call, MEASURES)
    live = definitions.measure_to_json(request, checked["measure"]) if checked["live"] else None
    with call.deadline(request.time_limit) as deadline:

        def work(index: Index) -> Iterator[bytes]:
            column = measure(index, checked["measure"], nodes := index.nodes(), deadline)
            return wire.values(nodes, column, index.keys, index.neo4j_ids, live)

        return call.served.on_whole(stored, deadline, call.fields.get("stamp"), work)


def _changes(call: Call, read: Callable[[StoredIndex, Any, Any], Sequence[Any]]) -> Any:
    rows = read(call.served.stored(call.graph), call.fields.get("property"), call.fields.get("since"))
    names = list(map(camel_case, rows[0]._fields)) if rows else []
    return wire.lines(dict(zip(names, row, strict=True)) for row in rows)


def _client(call: Call) -> Any:
    """A search of the Python client, which the bridge passes on unread."""
    try:
        asked = dict(json.loads(call.field("request", str)))
    except (ValueError, TypeError, RecursionError):
        raise InvalidArgumentError("The request is no JSON object.") from None
    check_protocol(asked.get("client"), "Python client")
    # The database and the stamp come from the bridge, and the client cannot replace them.
    call.fields |= {name: asked.get(name) for name in ("graph", "search", "keys", "queries", "options")}
    if asked.get("queries") is not None:
        template = each.template(call.field("search", str), call.field("options", dict))
        return wire.encode_batch(each.first_results(call.runner(template), call.field("queries", list)))
    return wire.encode(call.run(call.request(camel=False), asked.get("target")))


def _edges(call: Call) -> Any:
    keys = list(dict.fromkeys(map(as_key, call.field("keys", list))))

    def work(around: Neighbourhood) -> tuple[list[tuple[Key, Key, float, int]], dict[Key, list[int]]]:
        rows = around.edges(keys)
        ends = list({key for row in rows for key in row[:2]})
        around.pull(around.index.keys.add(ends), Detail.HEAD)
        return rows, dict(zip(ends, around.index.ids_of(ends), strict=True))

    with call.deadline(TIME_LIMIT.default) as deadline:
        rows, located = call.served.search(call.graph, deadline, work, call.fields.get("stamp"))
    reasons = ties.reasons(call.served.stored(call.graph), [row[:2] for row in rows], located)
    number = {key: (*numbers, UNKNOWN)[0] for key, numbers in located.items()}
    return wire.lines(
        {
            "source": u,
            "sourceId": number[u],
            "target": v,
            "targetId": number[v],
            "weight": weight,
            "trussness": k,
        }
        | reason._asdict()
        for (u, v, weight, k), reason in zip(rows, reasons, strict=True)
    )


def _large_groups(call: Call) -> Any:
    found = left_out.large_groups(call.served.stored(call.graph))
    return wire.lines({camel_case(name): value for name, value in row._asdict().items()} for row in found)


def _outcome(call: Call, began: float, entry: catalog.CatalogEntry | None = None) -> dict[str, Any]:
    entry = entry or catalog.entry_named(call.connection, call.graph)
    counts = {"nodes": entry.nodes, "edges": entry.edges, "topTrussness": entry.top_trussness}
    return {"name": call.graph, "millis": round(1000 * (time.monotonic() - began))} | counts


def _check(call: Call) -> Any:
    return _outcome(call, time.monotonic(), catalog.entry_named(call.connection, call.graph).ready())


def creation(call: Call) -> Work:
    """The work of creating the index that a call asks for. It gives the warnings."""
    options = defining.create_options(call.field("options", dict))
    overwrite = options.pop("overwrite", False)
    definition = Definition.checked(call.graph, **options)
    return partial(
        building.create,
        call.connection,
        definition,
        overwrite=overwrite,
        budget=call.service.budget,
        heir=call.served.adopt,
    )


def alteration(call: Call) -> Work:
    """Like `creation`, for the changes that a call asks for. An option that is null is taken away."""
    changes = defining.given_options(call.field("options", dict), "truss.index.alter")
    overwrite = changes.pop("overwrite", False)
    more = {"overwrite": overwrite, "budget": call.service.budget, "heir": call.served.adopt}
    return partial(altering.alter, call.connection, call.graph, changes, **more)


def verification(call: Call, seconds: float, *, admin: bool) -> Work:
    """Verifying computes the whole index. Past the budget it needs an administrator, and runs one at a time."""

    def work(progress: Progress) -> list[str]:
        entry, budget = catalog.entry_named(call.connection, call.graph), call.service.budget
        fits = budget.holds(entry.nodes, entry.edges)
        if not (fits or admin):
            raise UnavailableError(
                f"{call.graph!r} does not fit the worker's memory budget. Only an administrator may verify it."
            )
        with nullcontext() if fits else budget.overdraft:
            return verifying.verify(call.connection, call.graph, seconds, progress, may_write=False)

    return work


def _define(call: Call, kind: str, work: Work) -> Any:
    began = time.monotonic()
    warnings = call.job(kind, work)
    entry = catalog.entry_named(call.connection, call.graph)
    chosen = {"definition": entry.definition.options(), "key": entry.definition.key, "warnings": warnings}
    return _outcome(call, began, entry) | chosen


def _drop(call: Call) -> Any:
    began, entry = time.monotonic(), catalog.find(call.connection, call.graph)
    options = check_options(defining.DROP, call.fields.get("options") or {}, "truss.index.drop", camel=True)

    def work(progress: Progress) -> None:
        with nullcontext() if options["fail_if_missing"] else suppress(UnknownGraphError):
            dropping.drop(call.connection, call.graph, progress)

    call.job("drop", work)
    return _outcome(call, began, entry) if entry else {"name": call.graph}


def _rebuild(call: Call) -> Any:
    began = time.monotonic()
    call.job("rebuild", partial(building.rebuild, call.connection, call.graph, heir=call.served.adopt))
    return _outcome(call, began)


def _time_limit(call: Call, procedure: str) -> float:
    return float(check_options(_WAIT, call.field("options", dict), procedure, camel=True)["time_limit"])


def _sync(call: Call) -> Any:
    began, seconds = time.monotonic(), _time_limit(call, "truss.index.sync")
    with call.deadline(seconds) as deadline:
        call.served.sync(call.graph, deadline)
    return _outcome(call, began)


def _verify(call: Call) -> Any:
    began, seconds = time.monotonic(), _time_limit(call, "truss.index.verify")
    found = call.job("verify", verification(call, seconds, admin=call.fields.get("admin") is True))
    return _outcome(call, began) | {"ok": not found, "differences": found}


ACTIONS: dict[str, Callable[[Call], Any]] = {
    "stream": _stream,
    "stats": _stats,
    "measures": _measures,
    "each": _each,
    "write": _write,
    "writeIds": _write_ids,
    "writeMeasure": _write_measure,
    "changes": partial(_changes, read=feed.changes),
    "partitionChanges": partial(_changes, read=feed.partition_changes),
    "client": _client,
    "edges": _edges,
    "suggest": lambda call: wire.lines(suggest(call.connection)),
    "check": _check,
    "largeGroups": _large_groups,
    "create": lambda call: _define(call, "create", creation(call)),
    "alter": lambda call: _define(call, "alter", alteration(call)),
    "drop": _drop,
    "rebuild": _rebuild,
    "sync": _sync,
    "verify": _verify,
    "status": lambda call: call.service.status(),
}
