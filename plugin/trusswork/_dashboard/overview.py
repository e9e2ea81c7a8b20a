"""What the overview shows."""

import math
import time
from collections.abc import Iterable
from typing import Any

from trusswork._dashboard.spelling import chosen_options, spell, spell_options
from trusswork._partitions.description import KINDS, MEASURE_NAMES, PARTITION
from trusswork._searches import SEARCHES
from trusswork._searches.description import Option, Search, camel_case
from trusswork._worker import inventory
from trusswork._worker.actions import Call
from trusswork._worker.defining import CREATE, TIE


def _forms(_: Call) -> Any:
    """All that the forms are built from."""
    return {
        "searches": list(map(_search, (*SEARCHES.values(), PARTITION))),
        "kinds": list(map(_search, KINDS.values())),
        "measures": MEASURE_NAMES,
        "definitionOptions": {"index": _in_cypher(CREATE), "tie": _in_cypher(TIE)},
    }


def _search(search: Search) -> dict[str, Any]:
    return {
        "name": search.name,
        "summary": search.summary,
        "takesNodes": search.takes_nodes,
        "options": list(map(_described, search.options)),
    }


def _in_cypher(options: Iterable[Option]) -> list[dict[str, Any]]:
    return [_described(option) | {"name": camel_case(option.name)} for option in options]


def _described(option: Option) -> dict[str, Any]:
    least = option.least if math.isfinite(option.least) else None
    return vars(option) | {"kind": option.kind.__name__, "least": least}


def _worker(call: Call) -> Any:
    """Needs no Neo4j, so that the page can say what is wrong with Neo4j."""
    service = call.service
    slow, errors = service.activity.recent()
    return service.status() | {
        "now": time.time(),
        "problem": service.problem,
        "databases": sorted(service.databases),
        "jobs": [job for name in service.databases for job in service.jobs.listed(name)],
        "traffic": service.activity.traffic.report(),
        "slowMillis": 1000 * service.activity.slow_seconds,
        "slowSearches": list(map(_slow_search, slow)),
        "recentErrors": errors,
    }


def _slow_search(noted: dict[str, Any]) -> dict[str, Any]:
    fields = dict(noted)
    request = fields.pop("request")
    return fields | {
        "nodes": list(map(spell, request.keys)),
        "options": spell_options(chosen_options(request)),
    }


def _indexes(call: Call) -> Any:
    indexes = call.service.unless_silent(lambda: inventory.indexes(call.served))
    for live in (live for index in indexes for live in index["liveLabels"]):
        live["nodes"] = list(map(spell, live["nodes"]))
    return {"indexes": indexes}


ACTIONS = {"forms": _forms, "worker": _worker, "indexes": _indexes}
