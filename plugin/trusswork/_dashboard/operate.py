"""Looking after indexes. Long work is started here, and the page follows it in the list of jobs."""

import logging
from functools import partial
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._store.admin import building, dropping
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import ANY, Definition
from trusswork._store.catalog.journal import DEFINITIONS, JournalEntry
from trusswork._store.connection import Role
from trusswork._store.graph import advice, suggestions
from trusswork._store.writing import labels
from trusswork._worker.actions import Call, alteration, creation, verification
from trusswork._worker.jobs import Work

_SAMPLE = 1000
_MOST_OFFERED = 200

_log = logging.getLogger(__name__)


def _names(call: Call) -> Any:
    return advice.names(call.connection)


def _suggestions(call: Call) -> Any:
    return suggestions.suggest(call.connection)


def _sample(call: Call) -> Any:
    """What some nodes of these labels hold, and how they are linked, from which the form proposes an index."""
    stored = StoredIndex(call.connection, Definition.checked("sample", call.fields.get("label"), ANY))
    return stored.row("dashboard/sample", sample=_SAMPLE, most=_MOST_OFFERED).data()


def _start(call: Call, kind: str, work: Work) -> Any:
    return {"job": call.service.jobs.start(kind, call.field("database", str), call.graph, work)}


def _create(call: Call) -> Any:
    return _start(call, "create", creation(call))


def _alter(call: Call) -> Any:
    return _start(call, "alter", alteration(call))


def _verify(call: Call) -> Any:
    return _start(call, "verify", verification(call, 300.0, admin=True))


def _rebuild(call: Call) -> Any:
    return _start(
        call, "rebuild", partial(building.rebuild, call.connection, call.graph, heir=call.served.adopt)
    )


def _drop(call: Call) -> Any:
    return _start(call, "drop", partial(dropping.drop, call.connection, call.graph))


def _stop_live(call: Call) -> Any:
    """Stop a live output. The nodes keep their label or property."""
    stored = call.served.stored(call.graph)
    kind, name = call.field("kind", str), call.field("name", str)
    if not any((live["kind"], live["name"]) == (kind, name) for live in labels.live_definitions(stored)):
        raise InvalidArgumentError(f"The graph {call.graph!r} has no live {kind:.20} {name!r:.200}.")
    entry = JournalEntry(marked={DEFINITIONS})
    stored.rows("labels/define", Role.USER, kind=kind, name=name, request=None, **entry.parameters())
    fields = {"database": call.connection.database, "graph": call.graph, kind: name}
    _log.info("The %s %r is no longer live.", kind, name, extra={"event": "live_stopped", "fields": fields})
    return {}


ACTIONS = {
    "names": _names,
    "suggestions": _suggestions,
    "sample": _sample,
    "create": _create,
    "alter": _alter,
    "verify": _verify,
    "rebuild": _rebuild,
    "drop": _drop,
    "stop-live": _stop_live,
}
