"""The rows of a log of community ids: a member's move, and a community's state."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from trusswork._base.arrays import Longs
from trusswork._base.keys import Key

# The same value as in `_partitions`. That package loads the kernels, so a client that only reads the feed must not
# import it.
NO_ID = -1

# A member's community ids, from level 0 down. It is empty for a node that is in no community.
Path = tuple[int, ...]


class Move(NamedTuple):
    key: Key
    before: Path
    after: Path


class State(NamedTuple):
    """A community after a change."""

    id: int
    size: int  # 0 if it has gone
    version: int  # of that change
    level: int
    parent: int  # or NO_ID
    merged_into: int  # for one that has gone, where its last members went; or NO_ID


class Entry(NamedTuple):
    """What one transaction did to the property."""

    version: int
    moves: list[Move]
    states: list[State]  # of the communities that changed


def as_paths(rows: Longs) -> list[Path]:
    """From an array with a row for each member, which is padded with NO_ID."""
    lengths = (rows != NO_ID).sum(axis=1).tolist()
    return [tuple(row[:length]) for row, length in zip(rows.tolist(), lengths, strict=True)]


def as_rows(paths: Sequence[Sequence[int]]) -> Longs:
    """The reverse of `as_paths`. There is at least one column."""
    lengths = np.fromiter(map(len, paths), np.int64, len(paths))
    rows = np.full((len(paths), lengths.max(initial=1)), NO_ID, np.int64)
    rows[np.arange(rows.shape[1]) < lengths[:, None]] = [each for path in paths for each in path]
    return rows


def widened(rows: Longs, width: int) -> Longs:
    """With at least so many columns."""
    missing = width - rows.shape[1]
    return rows if missing <= 0 else np.pad(rows, ((0, 0), (0, missing)), constant_values=NO_ID)


def unequal(one: Longs, other: Longs) -> Longs:
    """The places at which two padded arrays have different rows."""
    return np.flatnonzero((widened(one, other.shape[1]) != widened(other, one.shape[1])).any(axis=1))


def commonest(places: Iterable[tuple[Path, int]]) -> int | None:
    """The id that most of these paths have at the given levels, or None if more of them are empty.

    A path that ends above its level counts for its last id. In a tie the lowest id wins.
    """
    counts = Counter(path[min(level, len(path) - 1)] if path else None for path, level in places)
    return min(counts, key=lambda each: (-counts[each], each is None, each), default=None)
