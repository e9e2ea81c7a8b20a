"""Running a search or opening a community, to draw its answer or to export what is drawn."""

import time
from functools import partial
from typing import Any

from starlette.responses import Response

from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._base.keys import Key
from trusswork._dashboard import snippets
from trusswork._dashboard.captions import captions, captions_of
from trusswork._dashboard.communities import Communities
from trusswork._dashboard.finding import OFFERED
from trusswork._dashboard.picture import digest, pictures, place_around
from trusswork._dashboard.selection import edges_among
from trusswork._dashboard.sources import Source
from trusswork._dashboard.spelling import read_key, read_number, read_request, spell, spell_options
from trusswork._results.exports import FORMATS
from trusswork._results.result import Result
from trusswork._searches import NESTED
from trusswork._worker.actions import Call


class Answers:
    """A call with `community` opens a community of the Communities view. Any other call names a search."""

    def __init__(self, communities: Communities) -> None:
        self._communities = communities

    def search(self, call: Call) -> Any:
        """For nested communities, `picture` shows the largest and `inner` the others.

        With a key in `around`, it shows only the first community that holds that node.
        """
        began, result = time.perf_counter(), self._whole(call)
        millis, stored = 1000 * (time.perf_counter() - began), call.served.stored(call.graph)
        is_nested = result._request.search is NESTED

        def weigh(keys: list[Key]) -> dict[frozenset[Key], float]:
            return {frozenset((u, v)): weight for u, v, weight, _ in edges_among(call, keys)}

        with call.deadline(result._request.time_limit) as deadline:
            drawn = pictures(result, _around(call), weigh if stored.definition.weighted else None, deadline)
        named = {member["key"] for each in drawn for member in each["members"]}
        named.update(
            *(bubble["hubs"] for each in drawn if each["summary"] for bubble in each["summary"]["bubbles"])
        )
        suggested = [key for each in result.suggestions for key in each["nodes"][:OFFERED]]
        return _code(call, result) | {
            "millis": millis,
            "edgesRead": result.stats.edges_read,
            "reason": result.reason,
            "modularity": result.modularity,
            "suggestions": [_suggestion(dict(each)) for each in result.suggestions],
            "picture": drawn[0] if drawn else None,
            "inner": drawn[1:] if is_nested else None,
            "digest": digest(result) if is_nested else None,
            "captions": captions(call, {*map(read_key, named), *suggested, *result._request.keys}),
        }

    def export(self, call: Call) -> Response:
        if (name := call.field("format", str)) not in FORMATS:
            raise InvalidArgumentError(f"There is no format {name!r:.80}.{did_you_mean(name, FORMATS)}")
        result = self.shown(call)
        result._captions = partial(captions_of, call)
        return Response(result._exported(name), media_type="application/octet-stream")

    def shown(self, call: Call) -> Result:
        """Just what the page draws: the community `around` a node, one nested `level`, or else the whole answer."""
        result, around = self._whole(call), _around(call)
        if result and around is not None:
            return result._only(place_around(result, around))
        if (
            result
            and result._request.search is NESTED
            and (level := read_number(call.fields, "level")) is not None
        ):
            return result._only(min(level, len(result) - 1))
        return result

    def _whole(self, call: Call) -> Result:
        if call.fields.get("community"):
            return self._communities.opened(call, Source.of(call))
        return call.run(
            read_request(call.field("search", str), call.field("nodes", list), call.field("options", dict))
        )


def _around(call: Call) -> Key | None:
    return None if call.fields.get("around") is None else read_key(call.fields["around"])


def _code(call: Call, result: Result) -> dict[str, str | None]:
    if call.fields.get("community") and (source := Source.of(call)).live:
        community = result[0].id if result else read_number(call.fields, "id")
        return {"cypher": snippets.live_community(source.stored, source.live, community or 0), "python": None}
    return {
        "cypher": snippets.cypher(call.graph, result._request),
        "python": snippets.python(call.field("database", str), call.graph, result._request),
    }


def _suggestion(fields: dict[str, Any]) -> dict[str, Any]:
    return {"nodes": list(map(spell, fields.pop("nodes"))), "options": spell_options(fields)}
