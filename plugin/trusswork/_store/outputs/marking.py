"""What all outputs share that keep a label or a property on the user's nodes."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, key_in
from trusswork._store.catalog.journal import DEFINITIONS
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Unlogged, batches
from trusswork._store.following.change import Change
from trusswork._store.locking import LockedError
from trusswork._store.outputs.marks import Marks, Suspects
from trusswork._store.outputs.output import Output, Source
from trusswork._store.writing.labels import LABEL, Definition, conflict, target_of

# The user's writers wait for at most one batch, so it is short.
_BATCH = 2000


class MarkingOutput(Output):
    """Notices the marks that others have edited.

    A *mark* is the label or the property on one node. A subclass adds the nodes whose wanted value has changed.
    """

    def __init__(self, lease: Lease, definition: Definition, marks: Marks) -> None:
        self.definition = definition
        self.target = target_of(definition)
        self.id, self.kind, self.name = str(definition.get("id")), self.target.kind, self.target.name
        self._lease = lease
        self._marks = marks
        self._everywhere = True  # any node may hold the wrong value
        self._unwritten: dict[Key, set[int]] = {}  # keys to check, each with its known node numbers
        self._departed: set[str] = set()  # have left the graph, and have the mark
        self._new = True  # commits that did not know of the definition may still be in flight
        self._owns = False  # no older output of another index has been seen to have its name

    @property
    def place(self) -> Hashable:
        return self.target

    def notice(self, change: Change) -> bool:
        """A subclass extends this."""
        entry = change.entry
        suspects = self._marks.suspects(change).get(self.target, Suspects())
        self._look_at(*zip(*suspects.members, strict=True))
        self._departed.update(suspects.departed)
        self._everywhere |= change.everything or (self._new and DEFINITIONS in entry.marked)
        self._new &= DEFINITIONS in change.repeated.marked
        return bool(self._everywhere or self._unwritten or self._departed)

    def check_owner(self) -> None:
        """Two indexes may claim one name: older releases allowed that, and concurrent writes miss each other."""
        if not self._owns and (problem := conflict(self._lease.stored, self.definition)):
            raise InvalidArgumentError(problem)
        self._owns = True

    def needs(self, change: Change) -> bool:
        return not self._departed.isdisjoint(change.entry.departed)

    def _look_at(self, keys: Iterable[Key] = (), numbers: Iterable[int] | None = None) -> None:
        """`numbers` find the nodes that the index does not have, such as those that a filter leaves out."""
        if numbers is None:
            self._unwritten = {key: set() for key in keys} | self._unwritten
        else:
            for key, number in zip(keys, numbers, strict=True):
                self._unwritten.setdefault(key, set()).add(number)

    def _clear_departed(self) -> None:
        for ids in batches(list(self._departed), _BATCH):
            self._departed -= set(ids) - self._refresh(departed=ids)

    def _write_marks(self, source: Source, wanted: Mapping[Key, Any]) -> None:
        """Give each unwritten key its wanted value, or none. Raises a `LockedError` if a node was locked."""
        # Old marks are removed before new ones are set, since a constraint of the user's may not allow both.
        for keys in batches(sorted(self._unwritten, key=wanted.__contains__), _BATCH):
            located = source.copy.locate(keys)
            rows = [
                (key, wanted.get(key), number)
                for key in keys
                for number in self._unwritten[key].union(located.get(key, ()))
            ]
            for key in set(keys) - (self._refresh(marks=rows) if rows else set()):
                del self._unwritten[key]
        if left := self._departed.union(self._unwritten):
            raise LockedError(len(left), left)

    def _note(self, **fields: Any) -> None:
        """Set properties of the definition."""
        if self._lease.write("labels/note", fields=fields, **self._which)["skipped"]:
            raise LockedError("its definition")
        self.definition |= fields

    def _refresh(self, **rows: Any) -> set[Any]:
        """Returns the keys, or the element ids, that someone has locked."""
        asked, text = (
            Unlogged({"marks": [], "departed": []} | rows),
            self._lease.stored.shared_text("labels/refresh"),
        )
        row = self._lease.write_text(
            text, asked=asked, target=self.name, label=self.target.kind == LABEL, **self._which
        )
        return set(map(key_in, row["skipped"]))

    @property
    def _which(self) -> dict[str, Any]:
        return {"liveNode": self.definition["node"], "live": self.definition["id"]}
