"""Going through all the nodes with some labels, in pieces that bound what a transaction holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from trusswork._base.arrays import Longs
from trusswork._store.connection import Connection, batches
from trusswork_queries import statement

BATCH = 10_000
# A statement collects about this many relationships.
MOST_RELATIONSHIPS = 40_000
# Sending a node's number as a row costs about as much as trying this many numbers.
_ROW_COST = 16


@dataclass(frozen=True)
class Scan:
    """Neo4j's numbers for the nodes that had one of the labels.

    Other numbers may be included, so a statement must check each node.
    """

    nodes: int
    ids: Sequence[int]

    @classmethod
    def of(cls, connection: Connection, labels: tuple[str, ...]) -> "Scan":
        """With no `labels`, all nodes."""
        nodes, first, last = connection.rows(statement("scan/span", scanned=labels))[0]
        if not nodes or last - first < _ROW_COST * nodes:
            return cls(nodes, range(first, last + 1) if nodes else ())
        return cls(nodes, connection.column(statement("scan/ids", scanned=labels)))

    def batches(self, size: int = BATCH) -> list[Sequence[int]]:
        return list(batches(self.ids, size))


def count(connection: Connection, label: str) -> int:
    """Neo4j keeps this count, so it reads no node."""
    return int(connection.rows(statement("scan/count", label=label))[0]["nodes"])


def by_degree(degrees: Longs) -> Iterator[tuple[Longs, int, int]]:
    """Places in `degrees` whose relationships one statement can collect, with `part` and `parts`.

    A hub comes alone, once for each part of its relationships. Nodes with none are left out.
    """
    usual = np.flatnonzero((degrees > 0) & (degrees <= MOST_RELATIONSHIPS))
    ends = np.flatnonzero(np.diff(np.cumsum(degrees[usual]) // MOST_RELATIONSHIPS)) + 1
    yield from ((places, 0, 1) for places in np.split(usual, ends) if len(places))
    for hub in np.flatnonzero(degrees > MOST_RELATIONSHIPS):
        parts = -(-int(degrees[hub]) // MOST_RELATIONSHIPS)
        yield from ((np.array([hub]), part, parts) for part in range(parts))
