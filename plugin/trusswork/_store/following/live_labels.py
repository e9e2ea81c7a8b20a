"""Keeping live labels current: search again, and write the difference."""

import json
import logging
import time
from collections.abc import Callable, Collection
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

from trusswork._base.deadline import Deadline
from trusswork._base.errors import TimeLimitError, TrussworkError, UnavailableError, UnknownNodeError
from trusswork._base.keys import Key
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._results.result import result_of
from trusswork._searches.request import Request
from trusswork._store.catalog import journal
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import batches
from trusswork._store.following import marks
from trusswork._store.following.copies import Copy
from trusswork._store.writing import labels
from trusswork._store.writing.labels import Target

Definition = dict[str, Any]  # the properties of a `_TrussLive` node
Searched = Callable[[Callable[[], None]], AbstractContextManager[Neighbourhood]]

_BATCH = 2000
# A search that failed rests this many times as long as it took, so that it cannot hold up the index.
_REST_FACTOR, _LEAST_REST_SECONDS = 10, 1.0
_ORPHANED = "Its query node has been deleted, or the database copied, and the graph has no key to know it by."

_log = logging.getLogger(__name__)


@dataclass
class _Live:
    held: dict[Key, Any]  # what each node has, as far as the writer knows
    wanted: dict[Key, Any]
    in_flight: set[
        int
    ]  # commits that may not have known of the label, and had not ended when `held` was read
    departed: set[str] = field(default_factory=set)
    searched: int | None = None  # the version for which it was last searched
    problem: str | None = None  # why that search failed
    rests_until: float = 0.0
    behind_since: int | None = None


class LiveLabels:
    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._live: dict[str, _Live] = {}  # by the definition's id
        self._doubted: set[Key] = set()

    def oldest(self) -> int | None:
        """The first version that some label does not show yet, for want of a lock."""
        return min((live.behind_since for live in self._live.values() if live.behind_since), default=None)

    @property
    def due(self) -> bool:
        """Whether there is work that no new version will bring."""
        now = time.monotonic()
        return any(
            live.in_flight or (live.problem and live.rests_until < now) for live in self._live.values()
        )

    def doubt(self, keys: Collection[Key], *, everything: bool) -> None:
        """These keys may name other nodes than they did, or someone has changed their marks."""
        if everything:
            self._live = {}
        self._doubted.update(keys if self._live else ())

    def orphan(self, deleted: Collection[Key], *, unseen: bool) -> None:
        """End the labels whose query is the element id of a deleted node, since a stranger may get that id.

        If deletions may have gone `unseen`, or a definition may be younger than the deletion, the query node is
        known by its having the mark.
        """
        stored = self._lease.stored
        for definition in labels.live_definitions(stored):
            query = json.loads(definition["request"])["keys"]
            suspects = {key for key in query if isinstance(key, str) and (unseen or key in deleted)}
            if definition.get("orphaned") or not suspects:
                continue
            if definition["id"] not in self._live or suspects.isdisjoint(deleted):
                suspects -= {node for node, _ in marks.of_elements(stored, [target_of(definition)], suspects)}
            if suspects and not self._note(definition, orphaned=True, problem=_ORPHANED):
                raise TimeLimitError(f"An open transaction has locked the live label {definition['name']!r}.")

    def refresh(self, copy: Copy, version: int, departed: Collection[str]) -> None:
        """Bring every label up to `version` or later, except on nodes that someone has locked."""
        definitions = labels.live_definitions(self._lease.stored)
        self._read_marks({target_of(each): each["id"] for each in definitions}, departed)
        answers: dict[tuple[str, str], dict[Key, Any]] = {}
        for definition in definitions:
            live = self._live[definition["id"]]
            if live.rests_until < time.monotonic() and (live.searched != version or live.problem):
                self._search(definition, live, copy, answers)
                live.searched = version
            told = definition.get("orphaned") or definition.get("problem") == live.problem
            done = self._write(definition, live) and (told or self._note(definition, problem=live.problem))
            live.behind_since = None if done else live.behind_since or version

    def _read_marks(self, ids: dict[Target, str], departed: Collection[str]) -> None:
        stored = self._lease.stored
        old = {target: self._live[number] for target, number in ids.items() if number in self._live}
        unsure = len(old) < len(ids) or any(live.in_flight for live in old.values())
        in_flight = journal.commits(stored.connection).in_flight if unsure else set()
        ended = [target for target, live in old.items() if live.in_flight and not live.in_flight & in_flight]
        for target, held in marks.of_all(stored, ended).items():
            old[target].held, old[target].in_flight = held, set()
        if old and self._doubted:
            for target, held in marks.of_keys(stored, old, self._doubted).items():
                for key in self._doubted & old[target].held.keys():
                    del old[target].held[key]
                old[target].held |= held
        new = marks.of_all(stored, ids.keys() - old.keys())
        lives = old | {target: _Live(held, dict(held), in_flight) for target, held in new.items()}
        for node, target in marks.of_elements(stored, lives, departed if lives else ()):
            lives[target].departed.add(node)
        self._live, self._doubted = {ids[target]: live for target, live in lives.items()}, set()

    def _search(
        self, definition: Definition, live: _Live, copy: Copy, answers: dict[tuple[str, str], dict[Key, Any]]
    ) -> None:
        """A search that fails leaves the label as it is, and says so on its definition."""
        began, asked = time.monotonic(), (definition["request"], str(definition.get("orphaned")))
        try:
            if asked not in answers:
                answers[asked] = answer_to(definition, copy.searched)
            live.wanted, live.problem = marks_for(definition, answers[asked]), None
        except UnavailableError:
            raise
        except (TrussworkError, ValueError, KeyError, TypeError) as error:
            if live.problem != str(error):
                _log.warning("The live %s %r is stale: %s", definition["kind"], definition["name"], error)
            now = time.monotonic()
            live.problem, live.rests_until = (
                str(error),
                now + max(_REST_FACTOR * (now - began), _LEAST_REST_SECONDS),
            )

    def _note(self, definition: Definition, **fields: Any) -> bool:
        which = {"liveNode": definition["node"], "live": definition["id"]}
        return not self._lease.write("labels/note", fields=fields, **which)["skipped"]

    def _write(self, definition: Definition, live: _Live) -> bool:
        if live.held == live.wanted and not live.departed:
            return True
        text = self._lease.stored.text(f"labels/refresh_{definition['kind']}", target=definition["name"])
        which = {"liveNode": definition["node"], "live": definition["id"]}
        if live.problem:  # nothing is known of what they should hold
            live.wanted = dict(live.held)
        stale = [
            key for key in live.held.keys() | live.wanted.keys() if live.held.get(key) != live.wanted.get(key)
        ]
        complete = True
        for keys in batches(stale, _BATCH):
            values = [(key, live.wanted.get(key)) for key in keys]
            live.held |= dict.fromkeys(keys, marks.UNKNOWN)
            if self._lease.write_text(text, marks=values, departed=[], **which)["skipped"]:
                complete = False
                continue
            for key, value in values:
                if value is None:
                    del live.held[key]
                else:
                    live.held[key] = value
        for ids in batches(list(live.departed), _BATCH):
            if not self._lease.write_text(text, marks=[], departed=ids, **which)["skipped"]:
                live.departed.difference_update(ids)
        return complete and not live.departed


def target_of(definition: Definition) -> Target:
    return Target(definition["kind"], definition["name"])


def answer_to(definition: Definition, searched: Searched) -> dict[Key, list[int]]:
    """Each member's communities. There are no members while a query node is gone."""
    if definition.get("orphaned"):
        return {}
    request = Request.from_json(json.loads(definition["request"]))
    try:
        with Deadline(request.time_limit) as deadline, searched(deadline.check) as around:
            return labels.memberships(result_of(request, around, deadline))
    except UnknownNodeError:
        return {}


def marks_for(definition: Definition, answer: dict[Key, list[int]]) -> dict[Key, Any]:
    return dict.fromkeys(answer, True) if definition["kind"] == labels.LABEL else dict(answer)
