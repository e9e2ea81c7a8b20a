"""Each index as the catalog describes it, with what this worker holds of it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from trusswork._base.errors import UnknownGraphError
from trusswork._index.index import Index
from trusswork._searches.description import camel_case
from trusswork._store.admin import listing
from trusswork._store.catalog import catalog
from trusswork._store.catalog.checkpoint import Checkpoint
from trusswork._worker.served import ServedDatabase


def indexes(served: ServedDatabase) -> list[dict[str, Any]]:
    """The rows of `truss.index.list`, with `outputs`, `memoryBytes`, and a `revision` that follows the index."""
    rows = []
    for node in catalog.raw_entries(served.connection):
        with suppress(UnknownGraphError):
            row = listing.describe(served.connection, node)
            with in_memory(served, row["name"]) as index:
                row["memoryBytes"] = None if index is None else index.array_bytes
            readable = row["state"] != "unreadable"
            states = listing.outputs(served.connection, row["name"]) if readable else []
            row["outputs"] = [
                {camel_case(name): value for name, value in it._asdict().items()} for it in states
            ]
            version = Checkpoint.parse(node.get("checkpoint")).version
            rows.append(row | {"revision": f"{node.get('id')}.{node.get('version')}.{version}"})
    return rows


@contextmanager
def in_memory(served: ServedDatabase, name: str) -> Iterator[Index | None]:
    """The worker's copy of an index. None where searches are pulled from Neo4j."""
    if (following := served.following(name)) is None or (shared := following.follower.shared) is None:
        yield None
        return
    with shared.reading() as index:
        yield index
