"""The relationships between members, which get the trussness, with what each holds now."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trusswork._base.arrays import Longs
from trusswork._base.keys import Key, key_in
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.connection import Unlogged, ahead, batches
from trusswork._store.packing import unpacked
from trusswork._store.scanning import BATCH, by_degree


class Relationships(NamedTuple):
    """Some relationships, as columns."""

    numbers: Longs  # a row of Neo4j's numbers for its start, its end and itself
    starts: list[Key]
    ends: list[Key]
    counted: NDArray[np.bool_]  # false if a filter or an unusable weight leaves it out
    trussness: Longs  # what its property holds; 0 for nothing, and -1 for anything but a positive integer


def leaving(stored: StoredIndex, numbers: Sequence[int]) -> Iterator[Relationships]:
    """The outgoing relationships of the members among these nodes, in pieces of a bounded size."""
    for some in batches(numbers, BATCH):
        ids, keys, degrees = stored.row("trussness/degrees", asked=Unlogged(ids=list(some)))
        key_at, ids = dict(zip(ids, _keys(keys), strict=True)), np.array(ids, np.int64)

        def fetch(piece: tuple[Longs, int, int], ids: Longs = ids) -> Any:
            places, part, parts = piece
            return stored.row(
                "trussness/read", asked=Unlogged(ids=ids[places].tolist()), part=part, parts=parts
            )

        for row in ahead(fetch, list(by_degree(np.array(degrees, np.int64)))):
            found = np.array([unpacked(row[name]) for name in ("sources", "targets", "ids")], np.int64).T
            yield Relationships(
                found,
                [key_at[number] for number in found[:, 0].tolist()],
                _keys(unpacked(row["keys"])),
                np.array(unpacked(row["counted"]), bool),
                np.array(unpacked(row["trussness"]), np.int64),
            )


def left_behind(stored: StoredIndex, departed: Collection[str]) -> Iterator[tuple[str, Longs]]:
    """For each node that has left the graph, the numbers of the relationships that still have its trussness.

    The index wrote only between members. So the value is the user's, unless the other end is a member or has left
    the graph too.
    """
    former: set[str] | None = None
    for some in batches(list(departed), BATCH // 50):
        for node, rows in stored.rows("trussness/left_behind", departed=some):
            if former is None and any(other is not None and other not in departed for _, other in rows):
                # Read the journal after the relationships, so that it names every node that had left by then.
                former = JournalEntry.union(journal.read(stored, ()).entries.values()).departed
            ours = [
                own for own, other in rows if other is None or other in departed or other in (former or ())
            ]
            yield node, np.array(ours, np.int64).reshape(-1, 3)
        former = None


def _keys(values: Sequence[Any]) -> list[Key]:
    """A node may lose its key while it is read. That is in the journal, and any key will do until then."""
    return ["" if key is None else key for key in map(key_in, values)]
