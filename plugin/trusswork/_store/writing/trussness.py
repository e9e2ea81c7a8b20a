"""The one way to write trussness: read relationships, compare them with the index, and set those that differ.

Building, following, repairing, dropping and Spark all go this way, and `verify` goes as far as the comparison.
"""

from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np

from trusswork._algorithms.adjacency import NONE, find_halves
from trusswork._base.arrays import Ints, Longs
from trusswork._base.keys import Key
from trusswork._base.progress import Progress, silent
from trusswork._index.index import Index
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import batches
from trusswork._store.graph import relationships
from trusswork._store.graph.relationships import Relationships
from trusswork._store.scanning import BATCH as NODE_BATCH
from trusswork._store.writing.bulk import Bulk

# Gives the trussness of the edges between these starts and ends, with 0 for a pair that is no edge.
Wanted = Callable[[Sequence[Key], Sequence[Key]], Ints]

# The user's writers wait for at most one batch, so it is short.
BATCH = 2000


def between(index: Index, starts: Sequence[Key], ends: Sequence[Key]) -> Ints:
    """The index's trussness for each pair, or 0 for a pair that is no edge."""
    pairs = np.column_stack((index.keys.known(starts), index.keys.known(ends)))
    known = np.flatnonzero(((pairs != NONE) & (pairs < len(index.graph.degree))).all(axis=1))
    halves, found = find_halves(index.graph, pairs[known]), np.zeros(len(pairs), np.int32)
    found[known[halves != NONE]] = index.graph.trussness[halves[halves != NONE] >> 1]
    return found


def nothing(starts: Sequence[Key], ends: Sequence[Key]) -> Ints:
    """What is wanted once an index has gone."""
    return np.zeros(len(starts), np.int32)


def compared(
    stored: StoredIndex, numbers: Sequence[int], wanted: Wanted
) -> Iterator[tuple[Relationships, Ints]]:
    """The relationships that leave the members among these nodes, with the value that each should hold."""
    for read in relationships.leaving(stored, numbers):
        yield read, np.where(read.counted, wanted(read.starts, read.ends), 0)


def write(lease: Lease, numbers: Sequence[int], wanted: Wanted, progress: Progress = silent) -> set[int]:
    """Correct the trussness of the relationships that leave these nodes.

    Returns the numbers of the nodes where a lock was in the way.
    """
    locked, done = set[int](), 0
    for some in batches(numbers, NODE_BATCH):
        for read, right in compared(lease.stored, some, wanted):
            wrong = right != read.trussness
            locked.update(_set(lease, read.numbers[wrong], right[wrong])[:, 0].tolist())
            progress("Writing trussness", done, len(numbers))
        done += len(some)
        progress("Writing trussness", done, len(numbers))
    return locked


def clear_departed(lease: Lease, departed: Collection[str]) -> set[str]:
    """Remove the trussness from the relationships of departed nodes.

    Returns the nodes where a lock was in the way.
    """
    found = list(relationships.left_behind(lease.stored, departed))
    numbers = np.unique(np.concatenate([np.empty((0, 3), np.int64), *(own for _, own in found)]), axis=0)
    skipped = set(_set(lease, numbers, np.zeros(len(numbers), np.int32))[:, 2].tolist())
    return {node for node, own in found if not skipped.isdisjoint(own[:, 2].tolist())}


def _set(lease: Lease, numbers: Longs, values: Ints) -> Longs:
    """Returns the rows of `numbers` that were skipped."""
    skipped = [
        start + place
        for start in range(0, len(numbers), BATCH)
        for place in Bulk(lease).set_trussness(numbers[start : start + BATCH], values[start : start + BATCH])
    ]
    return numbers[skipped]
