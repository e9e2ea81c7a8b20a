"""The answer of a search, kept current as a label or as a list property."""

import json
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from typing import Any

from trusswork._algorithms.adjacency import NONE
from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError, UnknownNodeError
from trusswork._base.keys import Key, is_element_id
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._results.result import result_of
from trusswork._searches.request import Request
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import MOST_ITEMS
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.change import Change
from trusswork._store.graph import guessed_key
from trusswork._store.outputs import marks
from trusswork._store.outputs.marking import MarkingOutput
from trusswork._store.outputs.marks import Marks
from trusswork._store.outputs.output import Source
from trusswork._store.outputs.reads import Reads, RecordingNeighbourhood
from trusswork._store.writing import labels
from trusswork._store.writing.labels import Definition

Searched = Callable[[Callable[[], None]], AbstractContextManager[Neighbourhood]]

_ORPHANED = "Its query node has been deleted, or the database copied, and the graph has no key to know it by."


class SearchOutput(MarkingOutput):
    """It searches again only when a change disturbs what the last search read."""

    def __init__(self, lease: Lease, definition: Definition, held: Marks) -> None:
        super().__init__(lease, definition, held)
        self._wanted: dict[Key, Any] = {}
        self._searched = False
        self._reads: Reads | None = None  # None: all of the graph
        self._query: set[str] = set()  # the element ids in the query
        # The query nodes that may have been deleted, each with whether the deletion is certain.
        self._deleted: dict[str, bool] = {}
        if lease.stored.definition.has_element_ids and not definition.get("orphaned"):
            with suppress(InvalidArgumentError):  # the search says what is wrong with it
                self._query = {str(key) for key in request_of(definition).keys if is_element_id(key)}

    def notice(self, change: Change) -> bool:
        entry = change.entry
        if self._query:
            unseen = entry.copied or len(entry.deleted) >= MOST_ITEMS
            unseen |= entry.everything and not self._lease.stored.connection.bridge
            for key in self._query if unseen else self._query & entry.deleted:
                # A definition that is new to this writer may be younger than the deletion.
                self._deleted[key] = self._deleted.get(key) or (key in entry.deleted and not self._everywhere)
        super().notice(change)
        if self._everywhere:
            self._marks.ask(self.target)
        if self._wanted and (entry.nodes or entry.marked):
            self._look_at(self._wanted.keys() & entry.nodes | self._wanted.keys() & entry.marked)
        if change.everything or (self._reads.are_disturbed_by(change) if self._reads else len(change.nodes)):
            self._searched = False
        return bool(
            self._everywhere or self._unwritten or self._departed or self._deleted or not self._searched
        )

    def needs(self, change: Change) -> bool:
        return super().needs(change) or bool(
            self._deleted and (change.entry.deleted or change.entry.everything or change.entry.copied)
        )

    def write(self, source: Source) -> None:
        """A search that fails leaves the members as they are."""
        self._clear_departed()
        self._end_if_orphaned()
        if not self._searched:
            self._search(source)
            self._end_if_orphaned()
        if self._everywhere:
            held = self._marks.take(self.target)
            self._look_at([mark.key for mark in held], [mark.number for mark in held])
            self._look_at(self._wanted)
            self._everywhere = False
        self._clear_departed()
        self._write_marks(source, self._wanted)

    def _search(self, source: Source) -> None:
        request = query_of(self._lease.stored, self.definition)
        with source.exact() as index:
            if index is None:
                wanted, reads = wanted_by(request, self.definition, source.copy.searched), None
            else:
                around = RecordingNeighbourhood(index)
                known = NONE not in map(index.node, request.keys)
                wanted = wanted_by(request, self.definition, lambda _: nullcontext(around)) if known else {}
                reads = around.reads() if known else None
        self._want(wanted)
        self._reads, self._searched = reads, True

    def _want(self, wanted: dict[Key, Any]) -> None:
        before, self._wanted = self._wanted, wanted
        if before != wanted:
            self._look_at(key for key in before.keys() | wanted.keys() if before.get(key) != wanted.get(key))

    def _end_if_orphaned(self) -> None:
        """End the output for good if a query node was deleted, since Neo4j may give its element id to another node.

        If the deletion is not certain, a node that still has the mark is taken to be the query node.
        """
        if self._deleted:
            marked = marks.of_elements(self._lease.stored, self._deleted)
            if any(sure or (key, self.target) not in marked for key, sure in self._deleted.items()):
                self._note(orphaned=True, problem=_ORPHANED)
                self._query = set()
                self._want({})
            self._deleted = {}


def request_of(definition: Definition) -> Request:
    try:
        return Request.from_json(json.loads(definition["request"]))
    except (ValueError, KeyError, TypeError) as error:
        raise InvalidArgumentError(f"Its definition is damaged ({error}). Write it again.") from None


def query_of(stored: StoredIndex, definition: Definition) -> Request:
    """Its request, with the keys that its nodes have now."""
    request = request_of(definition)
    return replace(request, keys=guessed_key.current(stored, request.keys))


def wanted_by(request: Request, definition: Definition, searched: Searched) -> dict[Key, Any]:
    """The value for each member: True for a label. There are no members while a query node is gone."""
    if definition.get("orphaned"):
        return {}
    try:
        with Deadline(request.time_limit) as deadline, searched(deadline.check) as around:
            answer = labels.memberships(result_of(request, around, deadline))
    except UnknownNodeError:
        return {}
    return dict.fromkeys(answer, True) if definition["kind"] == labels.LABEL else answer
