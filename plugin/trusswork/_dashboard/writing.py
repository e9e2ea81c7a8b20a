"""Writing onto the user's nodes. If that would replace values of the user's, the page is given their number."""

import json
import logging
from collections.abc import Mapping
from typing import Any

from trusswork._base.errors import IndexStateError, InvalidArgumentError
from trusswork._base.keys import Key
from trusswork._dashboard.picture import digest
from trusswork._dashboard.sources import Source
from trusswork._index.index import Index
from trusswork._partitions.description import KINDS, MEASURES, whole_graph_request
from trusswork._partitions.node_measures import measure
from trusswork._results.result import Result
from trusswork._searches import NESTED
from trusswork._searches.description import check_options
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.ids import checks
from trusswork._store.ids.definitions import ID_OPTIONS, MEASURE, measure_to_json
from trusswork._store.writing import labels
from trusswork._worker.actions import Call

_log = logging.getLogger(__name__)


def write_answer(call: Call, shown: Result) -> Any:
    """The call has the digest of the members that the page showed."""
    stored, request = call.served.stored(call.graph), shown._request
    targets = labels.targets(stored, call.fields.get("property"), call.fields.get("label"))
    if not call.field("keepLive", bool):
        if digest(shown) != call.field("shown", str):
            raise IndexStateError("The answer has changed since it was shown. Cancel, and look at it again.")
        return _write(call, stored, labels.memberships(shown), targets, None)
    is_level = request.search is NESTED and call.fields.get("level") is not None
    if is_level or request.search.name in KINDS or call.fields.get("around") is not None:
        raise InvalidArgumentError("One level or one community of an answer cannot be kept live.")
    return _write(call, stored, labels.memberships(shown), targets, json.dumps(request.to_json()))


def write_ids(call: Call) -> Any:
    source, name = Source.of(call), call.field("property", str)
    targets = labels.targets(source.stored, name, None)
    options = check_options(ID_OPTIONS, call.field("write", dict), "write", camel=True)
    live = checks.live_request(source.stored, source.request, name, call.field("keepLive", bool), options)
    return _write(call, source.stored, labels.values_of(call.run(source.request, name)), targets, live)


def write_measure(call: Call) -> Any:
    def values(index: Index) -> dict[Key, Any]:
        nodes = index.nodes()
        return dict(zip(index.keys.of(nodes), measure(index, name, nodes).tolist(), strict=True))

    stored, request = call.served.stored(call.graph), whole_graph_request(MEASURES.name, {})
    name = MEASURE.check(call.field("measure", str), "measure")
    targets = labels.targets(stored, call.field("property", str), None)
    with call.deadline(request.time_limit) as deadline:
        measured = call.served.on_whole(stored, deadline, None, values)
    live = measure_to_json(request, name) if call.field("keepLive", bool) else None
    return _write(call, stored, measured, targets, live)


def _write(
    call: Call, stored: StoredIndex, values: Mapping[Key, Any], targets: list[labels.Target], live: str | None
) -> Any:
    try:
        written = int(labels.write(stored, values, targets, live, call.field("overwrite", bool)))
    except labels.WouldReplaceError as refusal:
        return {"wouldReplace": refusal.replaced, "names": refusal.names}
    fields = {
        "database": call.connection.database,
        "graph": call.graph,
        "live": live is not None,
        "nodes": written,
    }
    named = {labels.PROPERTY: None, labels.LABEL: None} | {target.kind: target.name for target in targets}
    _log.info(
        "Wrote to %d nodes of %r.", written, call.graph, extra={"event": "wrote", "fields": fields | named}
    )
    return {"written": written}
