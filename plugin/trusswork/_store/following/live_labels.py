"""Keeping live labels current: search again, and write the difference."""

import json
import logging
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from trusswork._base.deadline import Deadline
from trusswork._base.errors import TrussworkError, UnavailableError, UnknownNodeError
from trusswork._base.keys import Key, is_key
from trusswork._results.result import result_of
from trusswork._searches.request import Request
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import batches
from trusswork._store.following.copies import Copy
from trusswork._store.writing import labels

_BATCH = 2000
_UNKNOWN = object()

_log = logging.getLogger(__name__)


@dataclass
class _Live:
    held: dict[Key, Any]  # what each node has, as far as the writer knows
    wanted: dict[Key, Any] = field(default_factory=dict)
    departed: set[str] = field(default_factory=set)
    behind_since: int | None = None


class LiveLabels:
    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._live: dict[str, _Live] = {}
        self._searched: int | None = None

    def oldest(self) -> int | None:
        """The first version that some label does not show yet."""
        return min((live.behind_since for live in self._live.values() if live.behind_since), default=None)

    def doubt(self, keys: Collection[Key], departed: Collection[str], *, everything: bool) -> None:
        """These keys may name other nodes than they did, so what those hold is not known."""
        if everything:
            self._live = {}
        for live in self._live.values():
            live.held |= dict.fromkeys(keys, _UNKNOWN)
            live.departed.update(departed)

    def refresh(self, copy: Copy, version: int, departed: Collection[str]) -> None:
        """Bring every label up to `version` or later, except on nodes that someone has locked."""
        definitions = labels.live_definitions(self._lease.stored)
        self._live = {node["id"]: self._live[node["id"]] for node in definitions if node["id"] in self._live}
        answers: dict[str, dict[Key, list[int]] | None] = {}
        for node in definitions:
            new = node["id"] not in self._live
            if new:
                held = self._held(node)
                self._live[node["id"]] = _Live(held, dict(held), set(departed))
            live = self._live[node["id"]]
            if new or self._searched != version:
                if node["request"] not in answers:
                    answers[node["request"]] = _search(copy, node)
                if (numbers := answers[node["request"]]) is not None:
                    live.wanted = (
                        dict.fromkeys(numbers, True) if node["kind"] == labels.LABEL else dict(numbers)
                    )
            live.behind_since = None if self._write(node, live) else live.behind_since or version
        self._searched = version

    def _held(self, node: dict[str, Any]) -> dict[Key, Any]:
        stored = self._lease.stored
        text = stored.text(f"labels/held_{node['kind']}", target=node["name"])
        return {key: value for key, value in stored.connection.rows(text)[0]["held"] if is_key(key)}

    def _write(self, node: dict[str, Any], live: _Live) -> bool:
        text = self._lease.stored.text(f"labels/refresh_{node['kind']}", target=node["name"])
        stale = [
            key for key in live.held.keys() | live.wanted.keys() if live.held.get(key) != live.wanted.get(key)
        ]
        complete = True
        for keys in batches(stale, _BATCH):
            marks = [(key, live.wanted.get(key)) for key in keys]
            live.held |= dict.fromkeys(keys, _UNKNOWN)
            if self._lease.write_text(text, live=node["id"], marks=marks, departed=[])["skipped"]:
                complete = False
                continue
            for key, value in marks:
                if value is None:
                    del live.held[key]
                else:
                    live.held[key] = value
        for ids in batches(list(live.departed), _BATCH):
            if not self._lease.write_text(text, live=node["id"], marks=[], departed=ids)["skipped"]:
                live.departed.difference_update(ids)
        return complete and not live.departed


def _search(copy: Copy, node: dict[str, Any]) -> dict[Key, list[int]] | None:
    """No members while a query node is gone. None if the search fails, which leaves the label as it is."""
    try:
        request = Request.from_json(json.loads(node["request"]))
        with Deadline(request.time_limit) as deadline, copy.searched(deadline.check) as around:
            return labels.memberships(result_of(request, around, deadline))
    except UnknownNodeError:
        return {}
    except UnavailableError:
        raise
    except (TrussworkError, ValueError, KeyError, TypeError) as error:
        _log.warning("The live %s %r could not be brought up to date: %s", node["kind"], node["name"], error)
        return None
