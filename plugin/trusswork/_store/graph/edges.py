"""Which of the pairs that have some tie are edges, and what they weigh."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trusswork._base.arrays import Floats, Longs
from trusswork._index.projection import weigh
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import Unlogged, ahead
from trusswork._store.overlapping import THREADS
from trusswork._store.packing import unpacked
from trusswork._store.scanning import BATCH

# Takes the positions of some pairs. Returns rows of a position and Neo4j's numbers for the two ends of that pair.
# A pair has several rows if nodes share a key.
Ends = Callable[[Longs], Longs]


def weights_of(stored: StoredIndex, values: Floats, ends: Ends) -> Floats:
    """For each row of the ties' values, the weight of that pair, or 0 if it is no edge."""
    definition = stored.definition
    weights = weigh(values, [tie.factor or 1.0 for tie in definition.ties])
    weights[weights < (definition.min_weight or 0.0)] = 0.0
    if (condition := definition.edge_filter) and len(places := np.flatnonzero(weights)):
        passing = np.zeros(len(weights), bool)
        if condition.properties or condition.labels:
            asked = ends(places)
            passing[asked[_passing_pairs(stored, asked[:, 1:], values[asked[:, 0]]), 0]] = True
        else:
            passing[places] = _passing_values(stored, values[places])
        weights[~passing] = 0.0
    return weights


def _passing_pairs(stored: StoredIndex, numbers: Longs, values: Floats) -> NDArray[np.bool_]:
    def asked(some: slice) -> dict[str, Any]:
        different, rows = _distinct_rows(values[some])
        sources, targets = numbers[some].T.tolist()
        return {"sources": sources, "targets": targets, "rows": rows.tolist(), "values": different.tolist()}

    return _passing(stored, "graph/passing_pairs", len(numbers), asked)


def _passing_values(stored: StoredIndex, values: Floats) -> NDArray[np.bool_]:
    """Most pairs have the same few values, and each such row is evaluated once."""
    different, rows = _distinct_rows(values)
    path = "graph/passing_values"
    return _passing(stored, path, len(different), lambda some: {"values": different[some].tolist()})[rows]


def _passing(
    stored: StoredIndex, path: str, count: int, asked: Callable[[slice], dict[str, Any]]
) -> NDArray[np.bool_]:
    def fetch(start: int) -> Longs:
        row = stored.row(path, asked=Unlogged(asked(slice(start, start + BATCH))))
        return start + np.array(unpacked(row["places"]), np.int64)

    passing = np.zeros(count, bool)
    for places in ahead(fetch, range(0, count, BATCH), THREADS):
        passing[places] = True
    return passing


def _distinct_rows(values: Floats) -> tuple[Floats, Longs]:
    """The different rows, and the place of each row among them. `np.unique` by rows is many times slower."""
    order = np.lexsort(values.T)
    first = np.ones(len(values), bool)
    first[1:] = (values[order[1:]] != values[order[:-1]]).any(axis=1)
    rows = np.empty(len(values), np.int64)
    rows[order] = np.cumsum(first) - 1
    return values[order[first]], rows
