"""What executors write to Neo4j. Any of these tasks can be run again, and then writes only what is missing."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from trusswork._base.arrays import Ints
from trusswork._base.errors import IndexStateError
from trusswork._base.keys import Key, Keys, Pair, is_key
from trusswork._spark.distributed import grouped
from trusswork._spark.parts import homes
from trusswork._spark.shares import Share
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.lease import Lease
from trusswork._store.graph import members
from trusswork._store.writing import trussness
from trusswork._store.writing import update as writing
from trusswork._store.writing.update import Snapshot, Update

Listed = list[tuple[Key, int]]  # stored records, each by its key and Neo4j's number for it

_BATCH = 10_000


def update(lease: Lease, share: Share, version: int) -> Update:
    return Update(
        lease, Snapshot(Keys(share.keys, in_order=True), share.records, [], {}, whole=False), version
    )


def write_trussness(lease: Lease, share: Share) -> bool:
    """Write trussness on the relationships that leave the share's own nodes. Returns False if some were locked."""
    keys, locked = share.keys, set[int]()
    for records in share.records:
        pairs = ((keys[u], keys[v]) for u, v in records.pairs().tolist())
        wanted = partial(_looked_up, dict(zip(pairs, records.trussness.tolist(), strict=True)))
        located = members.locate(
            lease.stored, [keys[node] for node in records.nodes.tolist()], stored_only=True
        )
        locked |= trussness.write(lease, [number for _, number in members.each_number(located)], wanted)
    return not locked


def _looked_up(values: dict[Pair, int], starts: Sequence[Key], ends: Sequence[Key]) -> Ints:
    return np.array([values.get(pair, 0) for pair in zip(starts, ends, strict=True)], np.int32)


def create_nodes(lease: Lease, share: Share) -> None:
    for records in share.records:
        lease.write("spark/create_nodes", keys=[share.keys[node] for node in records.nodes.tolist()])


def create_edges(lease: Lease, share: Share) -> None:
    for first in range(0, len(share.edges), _BATCH):
        batch = share.edges[first : first + _BATCH]
        nodes, places = np.unique(batch[:, :2], return_inverse=True)
        sources, targets = places.reshape(-1, 2).T.tolist()
        ends = [share.keys[node] for node in nodes.tolist()]
        edges: dict[str, Any] = {"sources": sources, "targets": targets, "trussness": batch[:, 2].tolist()}
        if not lease.write("spark/create_edges", ends=ends, **edges)["whole"]:
            raise IndexStateError("Someone deleted nodes of the graph while it was being loaded.")


def list_records(stored: StoredIndex, ids: list[int]) -> Listed:
    """A record with no valid key is deleted as a stray, under a key that nothing else has."""
    keys, ids = stored.row("records/keys", ids=ids)
    return [
        (key if is_key(key) else f"{stored.definition.id} {node}", node)
        for key, node in zip(keys, ids, strict=True)
    ]


def by_part(listed: Listed, parts: int) -> Iterator[tuple[int, Listed]]:
    for part, some in grouped(homes([key for key, _ in listed], parts), np.arange(len(listed))):
        yield part, [listed[at] for at in some.tolist()]


def delete_strays(lease: Lease, share: Share, lists: list[Listed]) -> None:
    """Delete the records that belong to no node, and all records that share a key."""
    held = [record for listed in lists for record in listed]
    writing.delete_strays(lease, held, Keys(share.keys, in_order=True), share.records)
