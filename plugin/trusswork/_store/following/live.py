"""What every live label or property has: a definition, nodes still to be written, and perhaps a problem."""

import logging
from collections.abc import Sequence
from typing import Any

from trusswork._base.keys import Key, key_in
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import batches
from trusswork._store.writing.labels import LABEL, Definition, target_of

# The user's writers wait for at most one batch, so it is short.
_BATCH = 2000

_log = logging.getLogger(__name__)


class Live:
    def __init__(self, lease: Lease, definition: Definition) -> None:
        self.lease = lease
        self.definition = definition
        self.target = target_of(definition)
        self.owed: set[Key] = set()  # may not hold what they should
        self.departed: set[str] = set()  # have left the graph, and have the mark
        self.problem: str | None = None  # why it is not being kept
        self._noted = False

    def fail(self, problem: str) -> None:
        if self.problem != problem:
            _log.warning("The live %s %r is stale: %s", self.target.kind, self.target.name, problem)
        self.problem = problem

    def note(self, **fields: Any) -> bool:
        """Set properties of the definition. False if someone has locked it."""
        if self.lease.write("labels/note", fields=fields, **self._which)["skipped"]:
            return False
        self.definition |= fields
        return True

    def write(self) -> bool:
        """Write whatever no one holds a lock on, and say whether that was all. With a problem, members are left."""
        for ids in batches(list(self.departed), _BATCH):
            self.departed -= set(ids) - self._refresh(departed=ids)
        for keys in batches([] if self.problem else list(self.owed), _BATCH):
            self.owed -= set(keys) - self._refresh(**self._marks(keys))
        return self._tell_problem() and not self.departed and bool(self.problem or not self.owed)

    def _tell_problem(self) -> bool:
        """One that an earlier writer told is told again, since its release may not have labelled the definition."""
        told = self.definition.get("problem") == self.problem and (self._noted or not self.problem)
        self._noted = bool(told or self.definition.get("orphaned") or self.note(problem=self.problem))
        return self._noted

    def _marks(self, keys: Sequence[Key]) -> dict[str, Any]:
        """What these should hold, as `labels/refresh` takes it."""
        raise NotImplementedError

    def _refresh(self, **rows: Any) -> set[Any]:
        parameters = {"marks": [], "located": [], "departed": [], "label": self.target.kind == LABEL} | rows
        row = self.lease.write("labels/refresh", target=self.target.name, **self._which, **parameters)
        return set(map(key_in, row["skipped"]))

    @property
    def _which(self) -> dict[str, Any]:
        return {"liveNode": self.definition["node"], "live": self.definition["id"]}
