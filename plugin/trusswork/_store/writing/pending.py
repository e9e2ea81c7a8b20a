"""Trussness that a stored version has yet to write to the user's relationships, or to take off them.

The index's own nodes can always be written, but a relationship may be locked by someone's open transaction.
The writer never waits for that. It lists such writes with the version, makes those that it can, and comes back.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints, Longs
from trusswork._base.keys import Keys, Pair, in_key_order
from trusswork._base.progress import Progress, silent
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import batches
from trusswork._store.graph.whole import Relationships, relationships_among
from trusswork._store.writing.bulk import Bulk

# The user's writers wait for at most one batch, so it is short.
_BATCH = 2000
# The catalog entry lists up to this many. Past it, a new writer must compare every relationship.
_MOST_LISTED = 10_000
_UNLISTED = "everything"
# Looking for the relationships of one pair costs about as much as reading this many of a node's in a row.
_READS_PER_PAIR = 8


class Misprints(NamedTuple):
    """The relationships whose trussness was wrong when they were read: in a new index, all."""

    keys: Keys
    ends: Ints
    numbers: Longs  # see `Relationships`
    trussness: Ints  # the right one; 0 for none
    of_pairs: Ints  # differs from that for a relationship whose weight leaves it out

    @classmethod
    def of(cls, read: Relationships, of_pairs: Ints) -> "Misprints":
        """`of_pairs` has the trussness of each one's pair: 0 for none, and NONE where it is not in question."""
        right = read.counted(of_pairs)
        wrong = (right != read.trussness) & (of_pairs != NONE)
        return cls(read.keys, read.ends[wrong], read.numbers[wrong], right[wrong], of_pairs[wrong])

    @property
    def many(self) -> bool:
        return len(self.ends) > _BATCH

    def by_pair(self, some: slice | NDArray[np.bool_] = slice(None)) -> dict[Pair, int | None]:
        pairs = _pairs(self.keys, self.ends[some])
        return {pair: k or None for pair, k in zip(pairs, self.of_pairs[some].tolist(), strict=True)}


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

    def add_departed(self, nodes: Iterable[str], version: int) -> None:
        self.departed = dict.fromkeys(nodes, version) | self.departed

    def write(self, lease: Lease, progress: Progress = silent) -> None:
        """Write whatever no one holds a lock on."""
        self.write_trussness(lease, progress)
        self._clear_departed(lease)

    def write_trussness(self, lease: Lease, progress: Progress) -> None:
        if len(self._trussness) > _BATCH:
            self._write_in_bulk(lease, progress)
        pairs, done, text = self.pairs(), 0, lease.stored.shared_text("graph/set_trussness")
        for batch in batches(pairs, _BATCH):
            sources, targets = zip(*batch, strict=True)
            values = [self._trussness[pair][0] for pair in batch]
            row = lease.write_text(text, sources=sources, targets=targets, trussness=values)
            for done_at in set(range(len(batch))) - set(row["skipped"]):
                del self._trussness[batch[done_at]]
            done += len(batch)
            progress("Writing trussness", done, len(pairs))

    def correct(self, lease: Lease, misprints: Misprints, version: int, progress: Progress) -> None:
        """What cannot be written now is added to these."""
        unwritten = np.ones(len(misprints.ends), bool)
        _write_by_number(lease, misprints, unwritten, progress)
        for pair, k in misprints.by_pair(unwritten).items():
            self._trussness.setdefault(pair, (k, version))

    def _write_in_bulk(self, lease: Lease, progress: Progress) -> None:
        """Read all the relationships of the pairs' ends, unless hubs make that the slower way."""
        owed = self._trussness
        read = relationships_among(lease.stored, set().union(*owed), _READS_PER_PAIR * len(owed))
        if read is None:
            return
        values = (owed[pair][0] or 0 if pair in owed else NONE for pair in _pairs(read.keys, read.ends))
        misprints = Misprints.of(read, np.fromiter(values, np.int32, len(read.ends)))
        unwritten = np.ones(len(misprints.ends), bool)
        try:
            _write_by_number(lease, misprints, unwritten, progress)
        finally:
            self._trussness = {pair: owed[pair] for pair in misprints.by_pair(unwritten)}

    def _clear_departed(self, lease: Lease) -> None:
        for nodes in batches(list(self.departed), _BATCH // 10):
            skipped, found = lease.write("graph/clear_departed", departed=nodes, batch=_BATCH)
            while found == _BATCH and not skipped:
                skipped, found = lease.write("graph/clear_departed", departed=nodes, batch=_BATCH)
            for node in set(nodes) - set(skipped) if found < _BATCH else ():
                del self.departed[node]


def _pairs(keys: Keys, ends: Ints) -> Iterator[Pair]:
    return map(in_key_order, *map(keys.of, ends.T))


def _write_by_number(
    lease: Lease, misprints: Misprints, unwritten: NDArray[np.bool_], progress: Progress
) -> None:
    """Going by Neo4j's numbers spares looking for each pair. A batch that is written is cleared in `unwritten`.

    A number may have gone to another relationship between the same nodes. The journal then has that pair.
    """
    bulk, total = Bulk(lease), len(misprints.ends)
    for start in range(0, total, _BATCH):
        some = slice(start, start + _BATCH)
        unwritten[some] = not bulk.set_trussness(misprints.numbers[some], misprints.trussness[some])
        progress("Writing trussness", min(some.stop, total), total)
