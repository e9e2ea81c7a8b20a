"""Relationships whose trussness was wrong when they were read. They are corrected by Neo4j's numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints, Longs
from trusswork._base.keys import Key, Keys, Pair, in_key_order
from trusswork._base.progress import Progress
from trusswork._index.records import Records
from trusswork._store.catalog.lease import Lease
from trusswork._store.graph.whole import Relationships
from trusswork._store.writing.bulk import Bulk

# The user's writers wait for at most one batch of trussness, so it is short.
BATCH = 2000


class Misprints(NamedTuple):
    """In a new index, all relationships are."""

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
        return len(self.ends) > BATCH

    def by_pair(self, some: slice | NDArray[np.bool_] = slice(None)) -> dict[Pair, int | None]:
        pairs = map(in_key_order, *map(self.keys.of, self.ends[some].T))
        return {pair: k or None for pair, k in zip(pairs, self.of_pairs[some].tolist(), strict=True)}

    def correct(self, lease: Lease, progress: Progress) -> dict[Pair, int | None]:
        """Returns what cannot be written now.

        A number may have gone to another relationship between the same nodes. The journal then has that pair.
        """
        bulk, total = Bulk(lease), len(self.ends)
        unwritten = np.empty(total, bool)
        for start in range(0, total, BATCH):
            some = slice(start, start + BATCH)
            unwritten[some] = not bulk.set_trussness(self.numbers[some], self.trussness[some])
            progress("Writing trussness", min(some.stop, total), total)
        return self.by_pair(unwritten)


class TrussnessAmong:
    """That of any pair of the nodes of some records: 0 if it is no edge, and NONE if an end is not one of them."""

    def __init__(self, keys: Keys, batches: Sequence[Records]) -> None:
        self._keys = keys
        self._nodes = np.concatenate([records.nodes for records in batches])
        codes = np.concatenate([_codes(records.pairs()) for records in batches])
        order = np.argsort(codes)
        self._codes = np.append(codes[order], np.iinfo(np.int64).max)
        self._trussness = np.append(np.concatenate([records.trussness for records in batches])[order], 0)

    def of_relationships(self, read: Relationships) -> Ints:
        return self._at(self._keys.known(read.keys.of(np.arange(len(read.keys), dtype=np.int32)))[read.ends])

    def of_pairs(self, pairs: Sequence[Pair]) -> Ints:
        ends: list[Key] = [key for pair in pairs for key in pair]
        return self._at(self._keys.known(ends).reshape(-1, 2))

    def _at(self, ends: Ints) -> Ints:
        places = self._codes.searchsorted(codes := _codes(ends))
        found = np.where(self._codes[places] == codes, self._trussness[places], 0)
        return np.where(np.isin(ends, self._nodes).all(axis=1), found, NONE).astype(np.int32)


def _codes(ends: Ints) -> Longs:
    return ends[:, 0].astype(np.int64) << 32 | ends[:, 1]
