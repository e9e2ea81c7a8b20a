"""What the bridge can ask of the worker. Each action takes a `Call` and gives JSON, or pieces of bytes."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError, UnavailableError
from trusswork._results import wire
from trusswork._results.result import Result
from trusswork._searches import search_named
from trusswork._searches.description import TIME_LIMIT, Option, camel_case, check_options
from trusswork._searches.request import Request
from trusswork._store.admin import lifecycle
from trusswork._store.catalog import catalog
from trusswork._store.connection import Connection
from trusswork._store.following.syncing import Syncer
from trusswork._store.writing import labels
from trusswork._worker.jobs import Work
from trusswork._worker.served import ServedDatabase
from trusswork._worker.service import Service

_WRITE = (
    Option("write_property", str, None, "The list property that gets a member's community numbers."),
    Option("write_label", str, None, "The label that every member gets."),
    Option("live", bool, False, "Whether to keep it current as the graph changes."),
)
_CREATE = (
    Option("label", str, None, "The nodes' label."),
    Option("relationship", str, None, "The relationships' type."),
    Option("key", str, "id", "The property that tells the nodes apart."),
    Option("attributes", list, None, "The properties that are the nodes' attributes."),
    Option("property", str, "trussness", "The relationship property that gets the trussness."),
)
_WAIT = (Option("time_limit", float, 300.0, "Seconds to wait.", TIME_LIMIT.least, TIME_LIMIT.most),)


@dataclass
class Call:
    """One request. `cancel` may come from another thread, when the caller has hung up."""

    service: Service
    fields: dict[str, Any]
    cancelled: bool = False
    _deadline: Deadline | None = None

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
        if self._deadline:
            self._deadline.cancel()

    @contextmanager
    def deadline(self, seconds: float) -> Iterator[Deadline]:
        with Deadline(seconds) as self._deadline:
            if self.cancelled:
                self._deadline.cancel()
            yield self._deadline

    def run(self, request: Request) -> Result:
        with self.deadline(request.time_limit) as deadline:
            database, stamp = self.field("database", str), self.fields.get("stamp")
            return self.service.search(database, self.graph, request, deadline, stamp)

    def request(self, options: dict[str, Any] | None = None) -> Request:
        options = self.field("options", dict) if options is None else options
        return Request.checked(self.field("search", str), self.field("keys", list), options, camel=True)


def check_protocol(version: Any, who: str) -> None:
    if version != wire.PROTOCOL:
        raise UnavailableError(
            f"The {who} speaks protocol {version!r:.20} and the worker {wire.PROTOCOL}. Install the same "
            "release of Trusswork for both, and restart them."
        )


def _stream(call: Call) -> Any:
    return wire.members(call.run(call.request()))


def _stats(call: Call) -> Any:
    return wire.summaries(call.run(call.request()))


def _write(call: Call) -> Any:
    """The bridge writes, in the caller's transaction. It is told what, once the targets have been checked."""
    search, given = search_named(call.field("search", str)), call.field("options", dict)
    checked = check_options((*search.options, *_WRITE), given, f"{search.procedure}.write", camel=True)
    request = call.request({camel_case(option.name): checked[option.name] for option in search.options})
    stored = call.served.stored(call.graph)
    labels.targets(stored, checked["write_property"], checked["write_label"], ("writeProperty", "writeLabel"))
    return wire.members(call.run(request), json.dumps(request.to_json()) if checked["live"] else None)


def _client(call: Call) -> Any:
    """A search of the Python client, which the bridge passes on unread."""
    try:
        asked = dict(json.loads(call.field("request", str)))
    except (ValueError, TypeError, RecursionError):
        raise InvalidArgumentError("The request is no JSON object.") from None
    check_protocol(asked.get("client"), "Python client")
    # The database and the stamp are the bridge's word, which the client cannot replace.
    call.fields |= {name: asked.get(name) for name in ("graph", "search", "keys", "options")}
    request = Request.checked(
        call.field("search", str), call.field("keys", list), call.field("options", dict)
    )
    return wire.encode(call.run(request))


def _outcome(call: Call, began: float, entry: catalog.CatalogEntry | None = None) -> dict[str, Any]:
    entry = entry or catalog.entry_named(call.connection, call.graph)
    counts = {"nodes": entry.nodes, "edges": entry.edges, "topTrussness": entry.top_trussness}
    return {"name": call.graph, "millis": round(1000 * (time.monotonic() - began))} | counts


def _check(call: Call) -> Any:
    return _outcome(call, time.monotonic(), catalog.entry_named(call.connection, call.graph).ready())


def definition(call: Call) -> catalog.Definition:
    """Of the index that a call wants created."""
    options = check_options(_CREATE, call.field("options", dict), "truss.index.create", camel=True)
    if missing := [name for name in ("label", "relationship") if options[name] is None]:
        raise InvalidArgumentError(f"truss.index.create needs the option {missing[0]}.")
    return lifecycle.define(call.graph, **options)


def _create(call: Call) -> Any:
    began = time.monotonic()
    call.job("create", partial(lifecycle.create, call.connection, definition(call)))
    return _outcome(call, began)


def _drop(call: Call) -> Any:
    began, entry = time.monotonic(), catalog.find(call.connection, call.graph)
    call.job("drop", partial(lifecycle.drop, call.connection, call.graph))
    return _outcome(call, began, entry) if entry else {"name": call.graph}


def _rebuild(call: Call) -> Any:
    began = time.monotonic()
    call.job("rebuild", partial(lifecycle.rebuild, call.connection, call.graph))
    return _outcome(call, began)


def _time_limit(call: Call, procedure: str) -> float:
    return float(check_options(_WAIT, call.field("options", dict), procedure, camel=True)["time_limit"])


def _sync(call: Call) -> Any:
    began, seconds = time.monotonic(), _time_limit(call, "truss.index.sync")
    Syncer(call.served.stored(call.graph)).sync(seconds)
    return _outcome(call, began)


def _verify(call: Call) -> Any:
    began, seconds = time.monotonic(), _time_limit(call, "truss.index.verify")
    found = call.job("verify", partial(lifecycle.verify, call.connection, call.graph, seconds))
    return _outcome(call, began) | {"ok": not found, "differences": found}


ACTIONS: dict[str, Callable[[Call], Any]] = {
    "stream": _stream,
    "stats": _stats,
    "write": _write,
    "client": _client,
    "check": _check,
    "create": _create,
    "drop": _drop,
    "rebuild": _rebuild,
    "sync": _sync,
    "verify": _verify,
    "status": lambda call: call.service.status(),
}
