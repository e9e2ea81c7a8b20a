"""Community ids: which community inherits which, and where new ones come from.

A member's *path* is its ids from level 0 down. Components and partitions have one level.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms.partition_updates import match
from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._base.errors import InvalidArgumentError
from trusswork._index.index import Index

NO_ID = -1

# Ids are 64-bit integers. This leaves room for 2^40 new ones.
LARGEST_GIVEN_ID = 2**63 - 2**40

# A row for each member and a column for each level, of which there is at least one. NO_ID fills up a short path.
Paths = Longs

_Integer = TypeVar("_Integer", np.int32, np.int64)


def distinct(*arrays: NDArray[_Integer]) -> NDArray[_Integer]:
    """The distinct values of these arrays, sorted. For a few values, `np.unique` takes three times as long."""
    values = np.concatenate(arrays)
    values.sort()
    first = np.empty(len(values), np.bool_)
    first[:1], first[1:] = True, values[1:] != values[:-1]
    return values[first]


def given_paths(paths: Paths | None, nodes: Ints) -> Paths:
    """The paths of these nodes, from an array by node id that may be short, or have one dimension.

    A path ends at its first negative id.
    """
    if paths is None or not paths.size:
        return np.full((len(nodes), 1), NO_ID, np.int64)
    paths = paths.reshape(len(paths), -1)
    given = np.full((len(nodes), paths.shape[1]), NO_ID, np.int64)
    known = nodes < len(paths)
    given[known] = paths[nodes[known]]
    given[np.logical_or.accumulate(given < 0, axis=1)] = NO_ID
    return given


def given_ids(ids: Longs | None, nodes: Ints) -> Longs:
    """Level 0 of `given_paths`."""
    return np.ascontiguousarray(given_paths(ids, nodes)[:, 0])


def widened(paths: Paths, levels: int) -> Paths:
    """These paths, with at least so many columns."""
    missing = levels - paths.shape[1]
    return np.pad(paths, ((0, 0), (0, missing)), constant_values=NO_ID) if missing > 0 else paths


def by_node(index: Index, nodes: Ints, ids: Longs) -> Longs:
    """The ids or paths of these nodes, as an array by node id."""
    spread = np.full((len(index.graph.degree), *ids.shape[1:]), NO_ID, np.int64)
    spread[nodes] = ids
    return spread


def first_unused(ids: Longs, next_id: int) -> int:
    """Where the counter of new ids starts: at `next_id`, or above all of `ids` if that is higher."""
    largest = max(int(ids.max(initial=NO_ID)), next_id - 1)
    if largest > LARGEST_GIVEN_ID:
        raise InvalidArgumentError(
            f"The community id {largest} leaves no room for new ones. The largest is {LARGEST_GIVEN_ID}."
        )
    return largest + 1


def inherit(
    old: Longs, new: Longs, shared: Longs | None, communities: int, sizes: tuple[Longs, Longs] | None = None
) -> Longs:
    """The old id that each new community keeps, or NO_ID.

    Row i says that `shared[i]` nodes (or one) had the id `old[i]` and are in community `new[i]`; rows may repeat.
    The largest overlap is served first, so after a merge or a split the larger part keeps the id. In a tie the
    lower id goes first, and then the lower community.

    Where communities nest, a parent overlaps whatever its child does. Then give `sizes`: for each row, the sizes of
    the old and the new community. An overlap then counts as a share of their union, which is Jaccard's index.
    """
    had = old != NO_ID
    ids = distinct(old := old[had])
    pairs = distinct(codes := ids.searchsorted(old) * communities + new[had])
    pair = pairs.searchsorted(codes)
    overlap: Floats = np.bincount(pair, None if shared is None else shared[had]).astype(np.float64)
    if sizes is not None:
        together = np.empty(len(pairs))
        together[pair] = (sizes[0] + sizes[1])[had]
        overlap = overlap / np.maximum(together - overlap, 1)
    ranks, heirs = np.divmod(pairs[(-overlap).argsort(kind="stable")], communities)
    return np.concatenate((ids, [NO_ID]))[match(ranks, heirs, len(ids), communities)]  # -1 takes the last


def name_the_rest(ids: Longs, sizes: Longs | Ints, next_id: int, min_size: int) -> int:
    """Give new ids, in place, to communities that are large enough and have none, largest first.

    Returns the counter.
    """
    (nameless,) = ((ids == NO_ID) & (sizes >= min_size)).nonzero()
    if len(nameless):
        ids[nameless[(-sizes[nameless]).argsort(kind="stable")]] = next_id + np.arange(len(nameless))
    return next_id + len(nameless)


def hand_on(old: Paths, new: Paths, next_id: int, min_size: int) -> tuple[Paths, int]:
    """Put ids in the place of the community numbers in `new`. Returns those paths, and the counter of new ids.

    Both arrays have a row for each member of the communities in them. The numbers count from 0 across all levels.
    A community of fewer than `min_size` members gets no id.
    """
    sizes = np.bincount(new[new != NO_ID])
    new = np.where(np.append(sizes, 0)[new] >= min_size, new, NO_ID)
    ids = np.full(len(sizes), NO_ID, np.int64)
    if len(had := np.flatnonzero(old[:, 0] != NO_ID)):
        # A member's smallest community determines its whole path. So members with the same smallest old and new
        # community count as one row.
        names, old_sizes = np.unique(old[old != NO_ID], return_counts=True)
        both = names.searchsorted(smallest(old[had])) * (len(sizes) + 1) + smallest(new[had])
        _, first, shared = np.unique(both, return_index=True, return_counts=True)
        rows = np.broadcast_arrays(old[had[first], :, None], new[had[first], None, :], shared[:, None, None])
        before, after, shared = (each[(rows[0] != NO_ID) & (rows[1] != NO_ID)] for each in rows)
        nested = max(old.shape[1], new.shape[1]) > 1
        pair_sizes = (old_sizes[names.searchsorted(before)], sizes[after]) if nested else None
        ids = inherit(before, after, shared, len(sizes), pair_sizes)
    next_id = name_the_rest(ids, sizes, next_id, min_size)
    return np.append(ids, NO_ID)[new], next_id


def smallest(paths: Paths) -> Longs:
    """The last id of each path, or NO_ID."""
    last: Longs = paths[np.arange(len(paths)), (paths != NO_ID).sum(axis=1) - 1]
    return last
