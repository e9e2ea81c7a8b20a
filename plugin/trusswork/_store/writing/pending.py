"""Trussness that a stored version has yet to write to the user's relationships, or to take off them.

The index's own nodes can always be written, but a relationship may be locked by someone's open transaction.
The writer never waits for that. It lists such writes with the version, makes those that it can, and comes back.
"""

import json
from collections.abc import Iterable, Mapping

from trusswork._algorithms.adjacency import NONE
from trusswork._base.keys import Pair, in_key_order
from trusswork._base.progress import Progress, silent
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import batches
from trusswork._store.writing.misprints import BATCH, TrussnessAmong

# The catalog entry lists up to this many. Past it, a new writer must compare every relationship.
_MOST_LISTED = 10_000
_UNLISTED = "everything"


class PendingWrites:
    """Each carries the first version that needed it. A trussness of None is to be taken away."""

    def __init__(self) -> None:
        self._trussness: dict[Pair, tuple[int | None, int]] = {}
        self.departed: dict[str, int] = {}

    @classmethod
    def parse(cls, text: str | None, version: int) -> "PendingWrites | None":
        """What the catalog entry lists; None if that is not all."""
        pending = cls()
        try:
            fields = json.loads(text or "{}")
            pending.add_trussness({(u, v): k for u, v, k in fields.get("trussness", ())}, version)
            pending.add_departed(fields.get("departed", ()), version)
        except (TypeError, ValueError, AttributeError):
            return None
        return pending

    @property
    def listable(self) -> bool:
        return len(self._trussness) + len(self.departed) <= _MOST_LISTED

    def listed(self) -> str | None:
        if not self.listable:
            return _UNLISTED
        trussness = [(u, v, k) for (u, v), (k, _) in self._trussness.items()]
        return json.dumps({"trussness": trussness, "departed": list(self.departed)}) if self else None

    def __bool__(self) -> bool:
        return bool(self._trussness or self.departed)

    def pairs(self) -> list[Pair]:
        return list(self._trussness)

    def oldest(self) -> int | None:
        return min((*(since for _, since in self._trussness.values()), *self.departed.values()), default=None)

    def add(self, other: "PendingWrites") -> None:
        self._trussness |= other._trussness
        self.departed |= other.departed

    def add_trussness(self, trussness: Mapping[Pair, int | None], version: int) -> None:
        for (u, v), k in trussness.items():
            pair = in_key_order(u, v)
            self._trussness[pair] = k, self._trussness.get(pair, (k, version))[1]

    def supersede(self, among: TrussnessAmong, version: int) -> None:
        """The misprints of `version` cover the pairs among these nodes. What an earlier one needed stays owed."""
        now = among.of_pairs(self.pairs()).tolist()
        self._trussness = {
            pair: (before if k == NONE else k or None, since)
            for (pair, (before, since)), k in zip(self._trussness.items(), now, strict=True)
            if k == NONE or since < version
        }

    def add_departed(self, nodes: Iterable[str], version: int) -> None:
        self.departed = dict.fromkeys(nodes, version) | self.departed

    def write(self, lease: Lease, progress: Progress = silent) -> None:
        """Write whatever no one holds a lock on."""
        self._write_trussness(lease, progress)
        self._clear_departed(lease)

    def _write_trussness(self, lease: Lease, progress: Progress) -> None:
        pairs, done, text = self.pairs(), 0, lease.stored.shared_text("graph/set_trussness")
        for batch in batches(pairs, BATCH):
            sources, targets = zip(*batch, strict=True)
            values = [self._trussness[pair][0] for pair in batch]
            row = lease.write_text(text, sources=sources, targets=targets, trussness=values)
            for done_at in set(range(len(batch))) - set(row["skipped"]):
                del self._trussness[batch[done_at]]
            done += len(batch)
            progress("Writing trussness", done, len(pairs))

    def _clear_departed(self, lease: Lease) -> None:
        for nodes in batches(list(self.departed), BATCH // 10):
            skipped, found = lease.write("graph/clear_departed", departed=nodes, batch=BATCH)
            while found == BATCH and not skipped:
                skipped, found = lease.write("graph/clear_departed", departed=nodes, batch=BATCH)
            for node in set(nodes) - set(skipped) if found < BATCH else ():
                del self.departed[node]
