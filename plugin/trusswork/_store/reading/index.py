"""Reading all the records and forests, for `verify` and for a client that wants the whole index.

Records go by Neo4j's numbers, in the order in which they are stored.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trusswork._algorithms import forests
from trusswork._base.arrays import Ints, Longs
from trusswork._base.keys import Keys, is_key, sorted_positions
from trusswork._base.progress import Progress, silent
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Detail
from trusswork._index.neo4j_ids import Neo4jIds
from trusswork._index.partial import DamageError
from trusswork._index.records import Records
from trusswork._index.restoring import restored
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.connection import ahead
from trusswork._store.overlapping import THREADS
from trusswork._store.packing import unpacked, unpacked_lists
from trusswork._store.reading import checksums
from trusswork._store.scanning import BATCH, MOST_RELATIONSHIPS, Scan, by_degree


def read_index(stored: StoredIndex, entry: CatalogEntry, progress: Progress = silent) -> Index:
    """The stored index as it is at the entry's version; else a `DamageError`."""
    keys, numbers, degrees = _list_records(stored, entry)
    versions, sums = np.empty((2, len(keys)), np.int64)
    by_number = np.argsort(numbers).astype(np.int32)
    ends = np.flatnonzero(np.diff(np.cumsum(degrees[by_number] + 8) // (2 * MOST_RELATIONSHIPS))) + 1
    pieces, parts = np.split(by_number, ends) if len(keys) else [], []

    def fetch(nodes: Ints) -> Any:
        return stored.row("records/read_edges", ids=numbers[nodes].tolist())

    for nodes, row in zip(pieces, ahead(fetch, pieces, THREADS), strict=True):
        with checksums.parsing():
            records = _parse(row, nodes, degrees[nodes], keys, weighted=stored.definition.weighted)
            own = np.array(unpacked(row["versions"]), np.int64)
            held = np.array(unpacked_lists(row["checksums"])[1], np.int64).reshape(len(nodes), len(Detail))
            found = checksums.sealed(checksums.contents(records, keys, Detail.EDGES), own)
            wrong = nodes[(found != held[:, :2]).any(axis=1) | (own > entry.version)]
            versions[nodes], sums[nodes] = own, held[:, 2]
        if len(wrong):
            raise _failed_checksum(keys, wrong)
        parts.append(records)
        progress("Reading the index", len(parts), len(pieces))
    index = restored(keys, parts, weighted=stored.definition.weighted)
    if (index.node_count, index.edge_count) != (entry.nodes, entry.edges):
        raise DamageError("its records do not fit together")
    for owners, sizes, edges in _read_forests(stored, keys, numbers, degrees, progress):
        found = checksums.of_forests(owners, sizes, edges, keys, versions[owners])
        if len(wrong := owners[found != sums[owners]]):
            raise _failed_checksum(keys, wrong)
        if not forests.restore(index.graph, index.forests, owners, sizes, edges):
            raise DamageError("a TCP forest names a node that is no neighbour of its owner")
    return index


def _read_forests(
    stored: StoredIndex, keys: Keys, numbers: Longs, degrees: Longs, progress: Progress
) -> Iterator[tuple[Ints, Ints, Ints]]:
    """Some owners at a time, with the sizes of their forests, and rows of child, parent and weight."""
    owners = np.argsort(numbers).astype(np.int32)
    ascending = numbers[owners]

    def fetch(piece: tuple[Longs, int, int]) -> Any:
        places, part, parts = piece
        return stored.row("records/read_forest_edges", ids=ascending[places].tolist(), part=part, parts=parts)

    pieces, held = list(by_degree(degrees[owners] + 1)), []
    for done, ((places, part, parts), row) in enumerate(
        zip(pieces, ahead(fetch, pieces, THREADS), strict=True)
    ):
        with checksums.parsing():
            ends = np.array((unpacked(row["owners"]), unpacked(row["children"])), np.int64)
            found = np.searchsorted(ascending, ends)
            if (ascending.take(found, mode="clip") != ends).any():
                raise DamageError("a TCP forest leads to a node that is no record")
            parents, weights = (
                keys.ids(unpacked(row["parents"])),
                np.array(unpacked(row["weights"]), np.int32),
            )
            held.append(np.column_stack((*owners[found], parents, weights)))
        if part == parts - 1:
            rows, held, some = np.concatenate(held), [], np.sort(owners[places])
            rows = rows[np.argsort(rows[:, 0], kind="stable")]
            sizes = np.bincount(np.searchsorted(some, rows[:, 0]), minlength=len(some)).astype(np.int32)
            yield some, sizes, np.ascontiguousarray(rows[:, 1:])
        progress("Reading TCP forests", done + 1, len(pieces))


def _list_records(stored: StoredIndex, entry: CatalogEntry) -> tuple[Keys, Longs, Longs]:
    """The keys, and by node its record's number and its degree."""

    def fetch(ids: Any) -> Any:
        return stored.row("records/sizes", ids=list(ids))

    owners, columns = list[Any](), [np.empty((2, 0), np.int64)]
    scan = Scan.of(stored.connection, (stored.definition.own_label,))
    for keys, ids, degrees in ahead(fetch, scan.batches(3 * BATCH), THREADS):
        owners += unpacked(keys)
        columns.append(np.array((unpacked(ids), unpacked(degrees)), np.int64))
    if len(owners) != entry.nodes or not all(map(is_key, owners)) or len(set(owners)) != entry.nodes:
        raise DamageError(f"it has {len(owners):,} records, which are not those of its {entry.nodes:,} nodes")
    order = sorted_positions(owners)
    numbers, degrees = np.hstack(columns)[:, order]
    return Keys([owners[position] for position in order], in_order=True), numbers, degrees


def _parse(row: Any, nodes: Ints, degrees: Longs, keys: Keys, *, weighted: bool) -> Records:
    integer_sizes, integers = unpacked_lists(row["integers"])
    string_sizes, strings = unpacked_lists(row["strings"])
    if not np.array_equal(integer_sizes + string_sizes, degrees):
        raise ValueError
    places = np.arange(len(nodes))
    by_owner = np.argsort(np.append(places.repeat(integer_sizes), places.repeat(string_sizes)), kind="stable")
    return Records(
        nodes,
        np.array(unpacked(row["cores"]), np.int32),
        degrees.astype(np.int32),
        [tuple(values) if values else () for values in row["attributes"]],
        np.append(keys.ids(integers), keys.ids(strings))[by_owner],
        np.array(unpacked_lists(row["trussness"])[1], np.int32),
        weights=np.array(unpacked_lists(row["weights"])[1], np.float64) if weighted else None,
        neo4j_ids=Neo4jIds.in_a_row(*unpacked_lists(row["ids"])),
    )


def _failed_checksum(keys: Keys, nodes: Ints) -> DamageError:
    return DamageError(f"the stored record of node {keys[int(nodes[0])]!r} fails its checksum")
