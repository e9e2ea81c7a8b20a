"""Each index as the catalog describes it, with what this worker holds of it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from trusswork._index.index import Index
from trusswork._store.admin import listing
from trusswork._store.catalog import catalog
from trusswork._worker.served import ServedDatabase


def indexes(served: ServedDatabase) -> list[dict[str, Any]]:
    """The rows of `truss.index.list`, with `memoryBytes`, and a `revision` that changes as the index does."""
    rows = []
    for node in catalog.raw_entries(served.connection):
        with suppress(catalog.ReplacedError):
            row = listing.describe(served.connection, node)
            with in_memory(served, row["name"]) as index:
                row["memoryBytes"] = None if index is None else index.array_bytes
            rows.append(row | {"revision": f"{node.get('id')}.{node.get('version')}"})
    return rows


@contextmanager
def in_memory(served: ServedDatabase, name: str) -> Iterator[Index | None]:
    """The worker's copy of an index. None where searches are pulled from Neo4j."""
    writer = served.writers.get(name)
    if writer is None or (replica := writer.replica) is None or (shared := replica.shared) is None:
        yield None
        return
    with shared.reading() as index:
        yield index
