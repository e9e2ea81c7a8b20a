"""Reading the index's own nodes: a batch for a pulled search, or all of them."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from trusswork._base.keys import INTEGER_TEXT, Key, Keys, is_key
from trusswork._index.neighbourhood import Detail
from trusswork._index.neo4j_ids import Neo4jIds
from trusswork._index.partial import DamageError
from trusswork._index.records import Records
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import ahead, batches
from trusswork._store.reading import checksums
from trusswork._store.scanning import BATCH, MOST_RELATIONSHIPS, Scan

_BATCH = 2000


def read_records(
    stored: StoredIndex, wanted: Sequence[Key], detail: Detail, keys: Keys, version: int
) -> Iterator[Records]:
    """The records of the wanted keys that have one, all as of `version`; else a `DamageError`.

    A record that is no newer than that version has not been written since, so it is that version's.
    """

    def fetch(batch: Sequence[Key], most: int = MOST_RELATIONSHIPS) -> Any:
        rows, sizes = stored.row("records/read", keys=batch, detail=int(detail), most=most)
        if rows is None:
            ends = (
                np.flatnonzero(np.diff(np.cumsum([size or 0 for _, size in sizes]) // MOST_RELATIONSHIPS)) + 1
            )
            parts = itertools.pairwise([0, *ends.tolist(), len(sizes)])
            rows = [row for low, high in parts for row in fetch([key for key, _ in sizes[low:high]], 2**62)]
        return rows

    for rows in ahead(fetch, list(batches(wanted, _BATCH))):
        if not rows:
            continue
        with checksums.parsing():
            records = _parse(rows, detail, keys, weighted=stored.definition.weighted)
            versions = np.array([row[1] for row in rows], np.int64)
            held = np.array([row[2] for row in rows], np.int64)[:, :detail]
            wrong = (checksums.sealed(checksums.contents(records, keys, detail), versions) != held).any(
                axis=1
            )
        wrong |= versions > version
        if wrong.any():
            raise DamageError(f"the stored record of node {rows[wrong.argmax()][0]!r} fails its checksum")
        if len({row[0] for row in rows}) < len(rows):
            raise DamageError("a node has two stored records")
        yield records


def _parse(rows: list[list[Any]], detail: Detail, keys: Keys, *, weighted: bool) -> Records:
    owners, _, _, cores, degrees, attributes, ids, edges, forest = zip(*rows, strict=True)
    records = Records(
        keys.add(owners),
        np.array(cores, np.int32),
        np.array(degrees, np.int32),
        [tuple(values or ()) for values in attributes],
        neo4j_ids=Neo4jIds.listed(ids),
    )
    flat = itertools.chain.from_iterable
    if detail >= Detail.EDGES:
        records.neighbours = keys.add(list(flat(part for row in edges for part in row[:2] if part)))
        records.trussness = np.array(list(flat(row[2] or () for row in edges)), np.int32)
        records.weights = (
            np.array(list(flat(row[3] or () for row in edges)), np.float64) if weighted else None
        )
    if detail >= Detail.FOREST:
        records.forest_sizes = np.array(list(map(len, forest)), np.int32)
        cells = list(flat(flat(forest)))
        columns = (keys.add(cells[0::3]), keys.add(cells[1::3]), np.array(cells[2::3], np.int32))
        records.forest_edges = np.column_stack(columns)
    return records


def keys_and_ids(stored: StoredIndex) -> Iterator[tuple[Any, int]]:
    """What each record holds as its key, and Neo4j's number for the record."""
    for ids in Scan.of(stored.connection, (stored.definition.own_label,)).batches(5 * BATCH):
        yield from zip(*stored.row("records/keys", ids=list(ids)), strict=True)


def keys_near(stored: StoredIndex, key: Key) -> list[Key]:
    """Keys among which to look for the one that was meant."""
    if not stored.definition.has_records:
        return []
    exactly = [
        str(key),
        *([int(key)] if isinstance(key, str) and INTEGER_TEXT.fullmatch(key) and len(key) < 19 else []),
    ]
    return [
        other
        for other in stored.row("records/keys_near", key=key, exactly=exactly)["keys"]
        if is_key(other) and other != key
    ]
