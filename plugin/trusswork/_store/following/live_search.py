"""Keeping the answer of a search current in a label or a property: search again, and write the difference."""

import json
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from trusswork._algorithms.adjacency import NONE
from trusswork._base.deadline import Deadline
from trusswork._base.errors import TrussworkError, UnavailableError, UnknownNodeError
from trusswork._base.keys import Key
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._results.result import result_of
from trusswork._searches.request import Request
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.copies import Copy, WholeCopy
from trusswork._store.following.live import Live
from trusswork._store.following.reads import Reads, RecordingNeighbourhood
from trusswork._store.writing import labels
from trusswork._store.writing.labels import Definition

Searched = Callable[[Callable[[], None]], AbstractContextManager[Neighbourhood]]
Memberships = dict[Key, list[int]]

# A search that failed rests this many times as long as it took, so that it cannot hold up the index.
_REST_FACTOR, _LEAST_REST_SECONDS = 10, 1.0


class Outcome(NamedTuple):
    """An answer, which stands while nothing that it `reads` is disturbed, and the graph has this rounded `size`."""

    memberships: Memberships
    reads: Reads | None = None  # None: all
    size: tuple[int, int] | None = None  # None: any


class LiveSearch(Live):
    def __init__(self, lease: Lease, definition: Definition) -> None:
        super().__init__(lease, definition)
        self.wanted: dict[Key, Any] = {}
        self.outcome = Outcome({})
        self.rests_until = 0.0

    def compare(self, held: dict[Key, Any]) -> None:
        """Owe a write to each node for which `held` is not what is wanted."""
        if held != self.wanted:
            keys = held.keys() | self.wanted.keys()
            self.owed.update(key for key in keys if held.get(key) != self.wanted.get(key))

    def search(self, copy: Copy, known: dict[tuple[str, bool], Outcome]) -> None:
        """A search that fails leaves the label as it is."""
        began, asked = time.monotonic(), (self.definition["request"], bool(self.definition.get("orphaned")))
        try:
            if asked not in known:
                known[asked] = _outcome(self.definition, copy)
        except UnavailableError:
            raise
        except (TrussworkError, ValueError, KeyError, TypeError) as error:
            now = time.monotonic()
            self.fail(str(error))
            self.rests_until = now + max(_REST_FACTOR * (now - began), _LEAST_REST_SECONDS)
            return
        before, self.outcome, self.problem = self.wanted, known[asked], None
        self.wanted = marks_for(self.definition, self.outcome.memberships)
        self.compare(before)

    def _marks(self, keys: Sequence[Key]) -> dict[str, Any]:
        return {"marks": [(key, self.wanted.get(key)) for key in keys]}


def answer_to(definition: Definition, searched: Searched) -> Memberships:
    """Each member's communities. There are no members while a query node is gone."""
    if definition.get("orphaned"):
        return {}
    request = Request.from_json(json.loads(definition["request"]))
    try:
        with Deadline(request.time_limit) as deadline, searched(deadline.check) as around:
            return labels.memberships(result_of(request, around, deadline))
    except UnknownNodeError:
        return {}


def marks_for(definition: Definition, answer: Memberships) -> dict[Key, Any]:
    return dict.fromkeys(answer, True) if definition["kind"] == labels.LABEL else answer


def _outcome(definition: Definition, copy: Copy) -> Outcome:
    if definition.get("orphaned") or not isinstance(copy, WholeCopy):
        return Outcome(answer_to(definition, copy.searched))
    request = Request.from_json(json.loads(definition["request"]))
    with copy.shared.reading() as index:
        if NONE in map(index.node, request.keys):
            return Outcome({})
        around = RecordingNeighbourhood(index)
        with Deadline(request.time_limit) as deadline:
            memberships = labels.memberships(result_of(request, around, deadline))
        return Outcome(memberships, around.reads(), around.size_read)
