"""What the overview shows."""

import math
import time
from typing import Any

from trusswork._dashboard.spelling import chosen_options, spell, spell_options
from trusswork._partitions.description import PARTITION
from trusswork._searches import SEARCHES
from trusswork._searches.description import Option
from trusswork._worker import inventory
from trusswork._worker.actions import Call


def _searches(_: Call) -> Any:
    """All that the form is built from."""
    return [
        {
            "name": search.name,
            "summary": search.summary,
            "takesNodes": search.takes_nodes,
            "options": list(map(_described, search.options)),
        }
        for search in (*SEARCHES.values(), PARTITION)
    ]


def _described(option: Option) -> dict[str, Any]:
    least = option.least if math.isfinite(option.least) else None
    return vars(option) | {"kind": option.kind.__name__, "least": least}


def _worker(call: Call) -> Any:
    """Needs no Neo4j, so that the page can say what is wrong with it."""
    service = call.service
    slow, errors = service.activity.recent()
    return service.status() | {
        "now": time.time(),
        "problem": service.problem,
        "databases": sorted(service.databases),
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
    # Jobs first: the indexes then show the effect of each job that is listed as ended.
    jobs = call.service.jobs.listed(call.field("database", str))
    indexes = inventory.indexes(call.served)
    for live in (live for index in indexes for live in index["liveLabels"]):
        live["nodes"] = list(map(spell, live["nodes"]))
    return {"jobs": jobs, "indexes": indexes}


ACTIONS = {"searches": _searches, "worker": _worker, "indexes": _indexes}
