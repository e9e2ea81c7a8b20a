"""Storing a new graph together with its index.

All of it is first written under names of its own. Only when that has worked does it take the place of an old
graph, so a failed load leaves the database as it was.
"""

import contextlib
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from trusswork._algorithms import summary
from trusswork._base.errors import IndexStateError, InvalidArgumentError
from trusswork._base.progress import Progress
from trusswork._index.index import Index
from trusswork._store.admin import lifecycle
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import Definition, StoredIndex
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role
from trusswork._store.writing.update import Snapshot, Update
from trusswork_loaders import LoadedGraph

_NODE_BATCH = 20_000
_EDGE_BATCH = 50_000


def check_room(connection: Connection, definition: Definition, overwrite: bool) -> None:
    """Refuse a load that would destroy something unasked."""
    name, label = definition.name, definition.label
    old = catalog.find(connection, name)
    for other in catalog.raw_entries(connection):
        if other.get("label") == label and other.get("name") != name:
            raise InvalidArgumentError(f"The label {label!r} belongs to the graph {other.get('name')!r}.")
    if overwrite or (old and old.state == catalog.LOADING and old.definition.label == label):
        return
    if old:
        raise InvalidArgumentError(f"There is already a graph called {name!r}. To replace it, use overwrite.")
    if count := StoredIndex(connection, definition).row("graph/count")["nodes"]:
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
    index = Index.build(loaded.keys, loaded.edges, loaded.attributes)
    progress("Computing the index", 1, 1)
    failed = threading.Event()

    def report(stage: str, done: int, total: int) -> None:
        if failed.is_set():
            raise CancelledError
        progress(stage, done, total)

    with staged(connection, definition, progress) as lease, ThreadPoolExecutor(1) as beside:
        update = Update(lease, Snapshot.of(index), 1, report)
        for _ in update.prepare_nodes():
            pass
        try:
            # The graph takes about as long as the forests and shares no node with them. A transaction uses one
            # core, so the two are written side by side.
            graph = beside.submit(_write_graph, lease, loaded, index, report)
            graph.add_done_callback(lambda _: failed.set() if graph.exception() else None)
            with contextlib.suppress(CancelledError):  # the other's error is the one to raise
                update.prepare_forests()
            graph.result()
        finally:
            failed.set()
        update.publish([], {"settled": 1})


@contextlib.contextmanager
def staged(connection: Connection, definition: Definition, progress: Progress) -> Iterator[Lease]:
    """A lease under which to write a graph and its index. They get their real names if the block succeeds."""
    staging = replace(
        definition, name=f"{definition.name} (loading)", label=lifecycle.staging_label(definition.id)
    )
    if (left := catalog.find(connection, staging.name)) and left.state != catalog.READY:
        lifecycle.drop(connection, staging.name, progress)
    schema.remove_unused(connection, progress)
    schema.ensure_catalog(connection)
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
                    lifecycle.drop(connection, staging.name, progress)
            raise
        _take_place(lease, definition, progress)


def _write_graph(lease: Lease, loaded: LoadedGraph, index: Index, progress: Progress) -> None:
    key, ids = lease.stored.definition.key, []
    for start in range(0, len(loaded.keys), _NODE_BATCH):
        nodes: list[dict[str, Any]] = [{key: each} for each in loaded.keys[start : start + _NODE_BATCH]]
        for name, values in loaded.properties.items():
            for node, value in zip(nodes, values[start : start + _NODE_BATCH], strict=True):
                if value is not None:
                    node.setdefault(name, value)
        ids += lease.write("load/create_nodes", nodes=nodes)["ids"]
        progress("Creating nodes", len(ids), len(loaded.keys))

    # `Index.build` numbers the edges as it was given them. Community by community, a batch has few distinct ends.
    in_a_row = summary.summarise(index.forests, np.zeros(1, np.uint8)).edge
    for start in range(0, len(loaded.edges), _EDGE_BATCH):
        batch = in_a_row[start : start + _EDGE_BATCH]
        ends, places = np.unique(loaded.edges[batch], return_inverse=True)
        sources, targets = places.reshape(-1, 2).T.tolist()
        edges = {"sources": sources, "targets": targets, "trussness": index.graph.trussness[batch].tolist()}
        if not lease.write("load/create_edges", ends=[ids[end] for end in ends.tolist()], **edges)["whole"]:
            raise IndexStateError("Someone deleted nodes of the graph while it was being loaded.")
        progress("Creating relationships", start + len(sources), len(loaded.edges))


def _take_place(lease: Lease, definition: Definition, progress: Progress) -> None:
    connection, staging = lease.stored.connection, lease.stored.definition
    node_count = lease.stored.row("graph/count")["nodes"]
    if catalog.find(connection, definition.name):
        lifecycle.drop(connection, definition.name, progress)
    lease.update(Role.CATALOG, name=definition.name, label=definition.label)
    lifecycle.await_commits(connection)
    # Other indexes may cover these nodes under other labels, so this is journalled like anyone's change.
    if StoredIndex(connection, definition).row("graph/count")["nodes"]:
        schema.delete_labelled(connection, definition.label, Role.USER, progress)
        schema.delete_labelled(connection, definition.names["journal"], Role.WRITER)
    text, done = StoredIndex(connection, definition).text("load/relabel", staging=staging.label), 0
    while moved := lease.write_text(text, batch=_EDGE_BATCH)["moved"]:
        done += moved
        progress("Labelling nodes", done, node_count)
    schema.ensure_key(connection, definition, unique=True)
    lease.update(Role.CATALOG, state=catalog.READY)
