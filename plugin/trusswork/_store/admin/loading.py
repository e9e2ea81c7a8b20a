"""Storing a new graph together with its index.

The graph and the index are first written under staging names. They replace an old graph only once they are
complete, so a load that fails before then leaves the database as it was.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from trusswork._algorithms import adjacency, summary
from trusswork._base.arrays import Longs
from trusswork._base.errors import IndexStateError, InvalidArgumentError
from trusswork._base.keys import Key
from trusswork._base.progress import Progress
from trusswork._index.index import Index
from trusswork._index.loaded import index_of
from trusswork._index.neo4j_ids import Neo4jIds
from trusswork._store import scanning
from trusswork._store.admin import checks, replacing
from trusswork._store.admin.dropping import drop
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.checkpoint import Checkpoint
from trusswork._store.catalog.definition import Definition, staging_labels
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection
from trusswork._store.overlapping import THREADS, beside, each
from trusswork._store.writing.batching import edge_batches
from trusswork._store.writing.bulk import Bulk, none_for_zero
from trusswork._store.writing.update import Snapshot, Update
from trusswork_loaders import LoadedGraph

_NODE_BATCH = 8000  # fits a transaction that may hold 32 MB


def check_room(connection: Connection, definition: Definition, overwrite: bool) -> None:
    """Refuse a load that would destroy something unasked."""
    name, labels = definition.name, definition.labels + definition.through
    old = catalog.find(connection, name)
    for other in catalog.definitions(connection):
        if other.name != name and (taken := set(labels) & {*other.labels, *other.through}):
            raise InvalidArgumentError(f"The label {min(taken)!r} belongs to the graph {other.name!r}.")
    checks.refuse_live_inputs(connection, definition)
    if overwrite or (old and old.state == catalog.LOADING and old.definition.labels == definition.labels):
        return
    if old:
        raise InvalidArgumentError(f"There is already a graph called {name!r}. To replace it, use overwrite.")
    for label in labels:
        if count := scanning.count(connection, label):
            raise InvalidArgumentError(
                f"The database already has {count:,} :{label} nodes. Index them, choose another label, or "
                "replace them with overwrite."
            )


def with_room_for_key(loaded: LoadedGraph, key: str) -> LoadedGraph:
    """A property that has the key's name and other values is kept under another name."""
    if loaded.properties.get(key, loaded.keys) == loaded.keys:
        return loaded
    spare = f"source_{key}"
    if spare in loaded.properties or key in loaded.attribute_names:
        raise InvalidArgumentError(
            f"The nodes have a property {key!r} that is not their key. Store the key under another name with "
            "the option key."
        )
    properties = {spare if name == key else name: values for name, values in loaded.properties.items()}
    note = f"The property {key!r} is not the nodes' key, so it is stored as {spare!r}."
    return replace(loaded, properties=properties, notes=(*loaded.notes, note))


def load(connection: Connection, definition: Definition, loaded: LoadedGraph, progress: Progress) -> None:
    progress("Computing the index", 0, 1)
    index = index_of(loaded, definition.max_group, definition.min_weight)
    progress("Computing the index", 1, 1)
    connection.across_elections(partial(_store, connection, definition, loaded, index, progress))


def _store(
    connection: Connection, definition: Definition, loaded: LoadedGraph, index: Index, progress: Progress
) -> None:
    with staged(connection, definition, progress) as lease:
        ids = _create_nodes(lease, staging_labels(definition.id)[0], loaded.keys, loaded.properties, progress)
        index.neo4j_ids.take(index.keys.add(loaded.keys), Neo4jIds(ids))
        # The relationships share no node with the index, so the two are written side by side.
        with beside(partial(_create_relationships, lease, loaded, index, ids), progress) as report:
            update = Update(lease, Snapshot.of(index), 1)
            update.prepare(report)
        update.publish({"checkpoint": Checkpoint(1, 1, final=True).text()})


@contextlib.contextmanager
def staged(connection: Connection, definition: Definition, progress: Progress) -> Iterator[Lease]:
    """A lease under which to write a graph and its index. They get their real names if the block succeeds."""
    staging = definition.staged()
    if (left := catalog.find(connection, staging.name)) and left.state != catalog.READY:
        drop(connection, staging.name, progress)
    schema.remove_unused(connection, progress)
    schema.ensure_catalog(connection)
    schema.create_names(connection, definition)
    lease = Lease(StoredIndex(connection, staging))
    lease.create(catalog.LOADING)
    with lease:
        try:
            schema.ensure_own(connection, staging)
            yield lease
        except BaseException:
            # If this fails too, the entry stays in the catalog as loading, and the next load clears it.
            with contextlib.suppress(Exception):
                if (mine := catalog.find(connection, staging.name)) and mine.definition.id == staging.id:
                    drop(connection, staging.name, progress)
            raise
        if catalog.find(connection, definition.name):
            drop(connection, definition.name, progress)
        replacing.take_place(lease, definition, progress)


def _create_nodes(
    lease: Lease, label: str, keys: list[Key], properties: dict[str, list[Any]], progress: Progress
) -> Longs:
    """Returns Neo4j's numbers for the new nodes."""
    bulk, columns = Bulk(lease, staged=True), properties | {str(lease.stored.definition.key): keys}
    size = max(_NODE_BATCH // (1 + len(properties) // 4), 1)

    def create(start: int) -> Longs:
        return bulk.create_nodes(
            label, {name: values[start : start + size] for name, values in columns.items()}
        )

    ids = each(create, range(0, len(keys), size), progress, "Creating nodes", THREADS)
    return np.concatenate([np.empty(0, np.int64), *ids])


def _create_relationships(
    lease: Lease, loaded: LoadedGraph, index: Index, ids: Longs, progress: Progress
) -> None:
    staging = staging_labels(lease.stored.definition.id)
    trussness, order = np.zeros(len(loaded.edges), np.int32), np.arange(len(loaded.edges))
    if loaded.groups is None:
        ends = ids[loaded.edges]
        edges = adjacency.find_halves(index.graph, index.keys.add(loaded.keys)[loaded.edges]) >> 1
        kept = np.flatnonzero(edges != adjacency.NONE)  # the others are lighter than `min_weight`
        trussness[kept] = index.graph.trussness[edges[kept]]
        # The edges are ordered by community, so that a batch has few distinct ends.
        row_of = kept[np.argsort(edges[kept])]
        in_a_row = summary.summarise(index.forests, np.zeros(1, np.uint8)).edge
        order = np.concatenate((row_of[in_a_row], np.flatnonzero(edges == adjacency.NONE)))
    else:
        groups = _create_nodes(lease, staging[1], loaded.groups, {}, progress)
        ends = np.column_stack((ids[loaded.edges[:, 0]], groups[loaded.edges[:, 1]]))
    bulk, definition = Bulk(lease, staged=True), lease.stored.definition
    for some in edge_batches(ends[order]):
        batch = order[some]
        columns = {definition.property: none_for_zero(trussness[batch])}
        if definition.weight and loaded.weights is not None:
            columns[definition.weight] = loaded.weights[batch].tolist()
        if not bulk.create_relationships(definition.types[0], staging, ends[batch], columns):
            raise IndexStateError("Someone deleted nodes of the graph while it was being loaded.")
        progress("Creating relationships", some.stop, len(order))
