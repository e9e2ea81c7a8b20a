"""Checksums of a node's record, so that a reader notices damage, and a commit that it has seen half of.

They are part of the stored format. Each is a sum, and so depends neither on order nor on which end of a forest
edge is the child.
"""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from trusswork._base.arrays import Hashes, Ints, Longs
from trusswork._base.keys import Keys
from trusswork._index.neighbourhood import Detail
from trusswork._index.partial import DamageError
from trusswork._index.records import Records


@contextmanager
def parsing() -> Iterator[None]:
    """Anyone may have written anything into a record."""
    try:
        yield
    except (TypeError, ValueError, IndexError, OverflowError, AttributeError) as error:
        raise DamageError("a stored record is malformed") from error


def contents(records: Records, keys: Keys, detail: Detail = Detail.FOREST) -> Hashes:
    """A row for each node: the hash of its head, its edges and its forest, as far as `detail` goes."""
    key = keys.hashes()
    attributes = [zlib.crc32("\0".join(each).encode(errors="surrogatepass")) for each in records.attributes]
    columns = [
        _mix(_mix(_mix(np.array(attributes, np.uint64)) + _wide(records.cores)) + _wide(records.degrees))
    ]
    if detail >= Detail.EDGES:
        edges = _mix(_mix(key[records.neighbours]) + _wide(records.trussness))
        if records.weights is not None:
            edges = _mix(edges + records.weights.view(np.uint64))
        columns.append(_sums(edges, records.degrees))
    if detail >= Detail.FOREST:
        columns.append(_forest_sums(records.forest_sizes, records.forest_edges, key))
    return _mix(np.column_stack(columns) + _mix(key[records.nodes])[:, None])


def of_forests(owners: Ints, sizes: Ints, edges: Ints, keys: Keys, versions: Longs) -> Longs:
    """The last checksum alone, as it is stored."""
    key = keys.hashes()
    return sealed(_mix(_forest_sums(sizes, edges, key) + _mix(key[owners]))[:, None], versions)[:, 0]


def sealed(hashes: Hashes, versions: Longs) -> Longs:
    """What is stored: 31 bits of each hash, tied to the record's version."""
    return (_mix(hashes + _wide(versions)[:, None]) >> np.uint64(33)).astype(np.int64)


def _forest_sums(sizes: Ints, edges: Ints, key: Hashes) -> Hashes:
    child, parent, weight = edges.T
    return _sums(_mix(_mix(key[child]) + _mix(key[parent]) + _wide(weight)), sizes)


def _wide(values: Ints | Longs) -> Hashes:
    return values.astype(np.uint64)


def _mix(values: Hashes) -> Hashes:
    """One step of SplitMix64."""
    values = values + np.uint64(0x9E3779B97F4A7C15)
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return values ^ (values >> np.uint64(31))


def _sums(values: Hashes, sizes: Ints) -> Hashes:
    running = np.concatenate((np.zeros(1, np.uint64), np.cumsum(values)))
    ends = np.cumsum(sizes)
    sums: Hashes = running[ends] - running[ends - sizes]
    return sums
