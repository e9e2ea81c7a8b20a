"""Running a search to draw, write or export its answer."""

import logging
import time
from typing import Any

from starlette.responses import Response

from trusswork._api.stored import StoredBackend
from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._base.keys import Key
from trusswork._dashboard import snippets
from trusswork._dashboard.captions import captions
from trusswork._dashboard.finding import OFFERED
from trusswork._dashboard.picture import pictures
from trusswork._dashboard.selection import edges_among
from trusswork._dashboard.spelling import read_key, read_request, spell, spell_options
from trusswork._partitions.description import PARTITION
from trusswork._results.exports import FORMATS
from trusswork._searches import NESTED
from trusswork._searches.request import Request
from trusswork._store.writing import labels
from trusswork._worker.actions import Call

_log = logging.getLogger(__name__)


def _request(call: Call) -> Request:
    return read_request(call.field("search", str), call.field("nodes", list), call.field("options", dict))


def _search(call: Call) -> Any:
    """Of nested communities, `picture` shows the largest and `inner` the others.

    With a key in `around`, it shows only the first community that holds that node.
    """
    began = time.perf_counter()
    result = call.run(_request(call))
    around = None if call.fields.get("around") is None else read_key(call.fields["around"])
    millis, stored = 1000 * (time.perf_counter() - began), call.served.stored(call.graph)

    def weigh(keys: list[Key]) -> dict[frozenset[Key], float]:
        return {frozenset((u, v)): weight for u, v, weight, _ in edges_among(call, keys)}

    with call.deadline(result._request.time_limit) as deadline:
        drawn = pictures(result, around, weigh if stored.definition.weighted else None, deadline)
    named = {member["key"] for each in drawn for member in each["members"]}
    named.update(
        *(bubble["hubs"] for each in drawn if each["summary"] for bubble in each["summary"]["bubbles"])
    )
    suggested = [key for each in result.suggestions for key in each["nodes"][:OFFERED]]
    return {
        "millis": millis,
        "edgesRead": result.stats.edges_read,
        "reason": result.reason,
        "modularity": result.modularity,
        "suggestions": [_suggestion(dict(each)) for each in result.suggestions],
        "cypher": snippets.cypher(call.graph, result._request),
        "python": snippets.python(call.field("database", str), call.graph, result._request),
        "picture": drawn[0] if drawn else None,
        "inner": drawn[1:] if result._request.search is NESTED else None,
        "captions": captions(call, {*map(read_key, named), *suggested, *result._request.keys}),
    }


def _suggestion(fields: dict[str, Any]) -> dict[str, Any]:
    return {"nodes": list(map(spell, fields.pop("nodes"))), "options": spell_options(fields)}


def _write(call: Call) -> Any:
    target = {kind: call.fields.get(kind) for kind in (labels.PROPERTY, labels.LABEL)}
    live = call.field("live", bool)
    request = _request(call)
    if request.search is PARTITION and (target[labels.LABEL] or not target[labels.PROPERTY]):
        raise InvalidArgumentError("A partition is written to a property, and no label.")
    targets = labels.targets(call.served.stored(call.graph), target[labels.PROPERTY], target[labels.LABEL])
    result = call.run(request, target[labels.PROPERTY])
    written = StoredBackend(call.connection, call.graph, pull=False).write_to(result, targets, live)
    fields = target | {
        "database": call.connection.database,
        "graph": call.graph,
        "live": live,
        "nodes": written,
    }
    _log.info("Wrote to %d nodes of %r.", written, call.graph, extra={"event": "wrote", "fields": fields})
    return {"written": written}


def _export(call: Call) -> Response:
    if (name := call.field("format", str)) not in FORMATS:
        raise InvalidArgumentError(f"There is no format {name!r:.80}.{did_you_mean(name, FORMATS)}")
    return Response(call.run(_request(call))._exported(name), media_type="application/octet-stream")


ACTIONS = {
    "search": _search,
    "write": _write,
    "export": _export,
}
