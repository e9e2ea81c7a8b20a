"""Community ids: which community inherits which, and where new ones come from."""

import numpy as np

from trusswork._algorithms.partition_updates import match
from trusswork._base.arrays import Ints, Longs
from trusswork._base.errors import InvalidArgumentError
from trusswork._index.index import Index

NO_ID = -1

# Ids are 64-bit integers. This leaves room for 2^40 new ones.
LARGEST_GIVEN_ID = 2**63 - 2**40


def given_ids(ids: Longs, nodes: Ints) -> Longs:
    """The ids of these nodes. One that is negative, or past the end of `ids`, is NO_ID."""
    given = np.full(len(nodes), NO_ID, np.int64)
    known = nodes < len(ids)
    given[known] = np.maximum(ids[nodes[known]], NO_ID)
    return given


def by_node(index: Index, nodes: Ints, ids: Longs) -> Longs:
    """The ids of these nodes, as an array by node id."""
    spread = np.full(len(index.graph.degree), NO_ID, np.int64)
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


def inherit(old: Longs, new: Longs, shared: Longs | None, communities: int) -> Longs:
    """The old id that each new community keeps, or NO_ID.

    Row i says that `shared[i]` nodes (or one) had the id `old[i]` and are in community `new[i]`; rows may repeat.
    The largest overlap is served first, so after a merge or a split the larger part keeps the id. In a tie the
    lower id goes first, and then the lower community.
    """
    had = old != NO_ID
    ids, rank = np.unique(old[had], return_inverse=True)
    pairs, pair = np.unique(rank * communities + new[had], return_inverse=True)
    overlap = np.bincount(pair, None if shared is None else shared[had])
    ranks, heirs = np.divmod(pairs[np.argsort(-overlap, kind="stable")], communities)
    return np.append(ids, NO_ID)[match(ranks, heirs, len(ids), communities)]  # -1 takes the last


def name_the_rest(ids: Longs, sizes: Longs | Ints, next_id: int) -> int:
    """Give new ids, in place, to communities with members and no id, largest first. Returns the counter."""
    nameless = np.flatnonzero((ids == NO_ID) & (sizes > 0))
    ids[nameless[np.argsort(-sizes[nameless], kind="stable")]] = next_id + np.arange(len(nameless))
    return next_id + len(nameless)
