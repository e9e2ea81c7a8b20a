"""Creating, rebuilding and loading on Spark: the driver's side.

The graph is read with no snapshot, and the index is that of whatever was read. Every change that is committed
meanwhile is in the journal and stays there, so the next writer looks at it again.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from trusswork._base.errors import IndexStateError, InvalidArgumentError
from trusswork._base.keys import Keys
from trusswork._base.progress import Progress
from trusswork._spark import from_neo4j, from_parquet, storing
from trusswork._spark.access import Access
from trusswork._spark.computing import Computed, compute
from trusswork._spark.distributed import Distributed
from trusswork._spark.session import session
from trusswork._spark.shares import Share
from trusswork._store.admin import building, checks, loading
from trusswork._store.catalog import catalog, journal, schema
from trusswork._store.catalog.catalog import CatalogEntry
from trusswork._store.catalog.checkpoint import TRUSSNESS, Checkpoint, Lag
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role
from trusswork._store.graph import advice, guessed_key, members, whole
from trusswork._store.graph.left_out import Counts, LeftOut
from trusswork._store.keeping import migration
from trusswork._store.locking import patiently
from trusswork._store.login import Login
from trusswork._store.scanning import Scan
from trusswork._store.writing import labels
from trusswork._store.writing.update import Snapshot, Update
from trusswork_loaders import LoadedGraph

_Value = TypeVar("_Value")
_Answer = TypeVar("_Answer")

_BUILT_LOCALLY = (
    "An index without records must fit in a worker's memory, so it is built here and not on Spark."
)

_log = logging.getLogger("trusswork")


@dataclass(frozen=True)
class Builder:
    connection: Connection
    login: Login
    master: str | None
    progress: Progress

    def create(self, asked: Definition, *, overwrite: bool) -> list[str]:
        """Like `building.create`, except that an unfinished build of the same graph is taken up."""
        if not asked.has_records:
            return [
                *building.create(self.connection, asked, self.progress, overwrite=overwrite),
                _BUILT_LOCALLY,
            ]
        definition, warnings = checks.completed(self.connection, asked, None, self.progress)
        with session(self.master) as spark:
            old = catalog.find(self.connection, definition.name)
            if (
                old
                and old.state in catalog.UNBUILT
                and replace(old.definition, id=definition.id) == definition
            ):
                lease, entry = building.take_over(self.connection, definition.name)
            else:
                lease, entry = building.register(
                    self.connection, definition, self.progress, overwrite=overwrite
                )
            with lease:
                counts = self._build(spark.sparkContext, lease, entry)
        return warnings + advice.on_relationships(lease.stored) + advice.on_left_out(definition, counts)

    def rebuild(self, name: str) -> None:
        definition = catalog.entry_named(self.connection, name).definition
        if not definition.has_records:
            _log.warning(_BUILT_LOCALLY)
            building.rebuild(self.connection, name, self.progress)
            return
        # A task sums the weights of its own nodes, and nodes that share a key may be in different tasks.
        stored = catalog.StoredIndex(self.connection, definition)
        needs_unique = (definition.weighted or definition.filters) and not definition.guessed
        if needs_unique and (repeated := members.check_keys(stored).repeated):
            raise InvalidArgumentError(f"Spark needs a key that tells all nodes apart, but {repeated[0]}.")
        with session(self.master) as spark:
            lease, entry = building.take_over(self.connection, name)
            with lease:
                try:
                    guessed_key.check(lease.stored)
                except guessed_key.RekeyError as error:
                    guessed_key.record(lease, error)
                self._build(spark.sparkContext, lease, entry)

    def load(
        self, definition: Definition, source: Any, reading: dict[str, Any], overwrite: bool
    ) -> LoadedGraph:
        """Returns the account of what was dropped, with no nodes or edges."""
        if definition.weighted:
            raise InvalidArgumentError(
                "The engine 'spark' loads no groups or weights from a file. Import them with neo4j-admin, and then "
                "index them on Spark."
            )
        path = from_parquet.checked_path(source, reading)
        with session(self.master) as spark:
            chunks, account = from_parquet.read(spark, path, reading.get("columns"))
            index = compute(chunks, spark.sparkContext.defaultParallelism, self.progress)
            loading.check_room(self.connection, definition, overwrite)
            with loading.staged(self.connection, definition, self.progress) as lease:
                schema.ensure_key(
                    self.connection, lease.stored.definition.labels[0], str(definition.key), unique=False
                )
                self._run("Storing nodes", lease, index.shares, _load_nodes)
                migration.locate_records(lease, self.progress)
                self._run("Storing relationships and TCP forests", lease, index.shares, _load_edges)
                _publish(lease, index, 1, {"checkpoint": Checkpoint(1, 1, final=True).text()})
            index.shares.release()
        schema.remove_unused(self.connection)  # the index on the staging label
        return replace(account, self_loops=index.self_loops, repeats=index.repeats)

    def _build(self, context: Any, lease: Lease, entry: CatalogEntry) -> Counts:
        stored, version = lease.stored, entry.version + 1
        # The commits of these entries end before the graph is read, so the build covers them. An entry about
        # something that the graph cannot show, such as a deleted node, stays in the journal for the writer.
        entries = journal.read(stored, ()).entries
        covered = [number for number, it in entries.items() if not (it.deleted or it.departed or it.copied)]
        building.prepare(stored)
        entry = migration.migrate(lease, entry, self.progress, read_afresh=True)
        departed = whole.departed(stored) if entry.version else []
        chunks = from_neo4j.read_scan(
            context, Access.of(self.login, lease), members.scan(stored), from_neo4j.read_chunk
        )
        index = compute(chunks, context.defaultParallelism, self.progress)

        lease.update(writing=True)
        self._delete_strays(context, lease, index.shares)

        def write_nodes(lease: Lease, share: Share) -> None:
            patiently(storing.update(lease, share, version).write_nodes)

        def write_edges(lease: Lease, share: Share) -> bool:
            patiently(storing.update(lease, share, version).write_forests)
            return storing.write_trussness(lease, share)

        self._run("Storing nodes", lease, index.shares, write_nodes)
        migration.locate_records(lease, self.progress)
        written = all(self._run("Storing TCP forests and trussness", lease, index.shares, write_edges))
        index.shares.release()

        # The next writer deals with nodes that have left the graph, live outputs and locked relationships.
        if departed or labels.live_definitions(stored):
            left = journal.JournalEntry(marked={journal.DEFINITIONS}, departed=set(departed))
            stored.rows("journal/add", Role.WRITER, **left.parameters())
        # It also clears old trussness from the relationships of nodes that fail the filter, which are in no share.
        unsure = not written or stored.definition.node_filter is not None
        lags = (Lag(TRUSSNESS, TRUSSNESS, stored.definition.property, -1),) * unsure
        counts = LeftOut(stored).look_everywhere(self.progress).counts
        fields = {
            "largeGroups": counts.large_groups,
            "unusableWeights": counts.unusable_weights,
            "partial": None,
        }
        _publish(lease, index, version, fields | {"withoutKey": members.count_without_key(stored)})
        journal.checkpoint(
            lease, Checkpoint(entry.checkpoint.version + 1, entry.term, True, None, lags), covered
        )
        lease.update(Role.CATALOG, state=catalog.READY)
        return counts

    def _delete_strays(self, context: Any, lease: Lease, shares: Distributed[Share]) -> None:
        stored, parts = lease.stored, shares.parts
        if (records := Scan.of(self.connection, (stored.definition.own_label,))).nodes:
            listed = from_neo4j.read_scan(
                context, Access.of(self.login, lease), records, storing.list_records
            )
            both = shares.map(
                lambda _, *held: held, listed.send(lambda some: storing.by_part(some, parts), parts)
            )

            def delete(own: Lease, held: Any) -> None:
                patiently(lambda: storing.delete_strays(own, *held))

            self._run("Deleting stray records", lease, both, delete)

    def _run(
        self, stage: str, lease: Lease, values: Distributed[_Value], write: Callable[[Lease, _Value], _Answer]
    ) -> list[_Answer]:
        access = Access.of(self.login, lease)

        def task(value: _Value) -> _Answer:
            with access.lease() as own:
                return write(own, value)

        self.progress(stage, 0, 1)
        answers = values.collect(task)
        self.progress(stage, 1, 1)
        return answers


def _load_nodes(lease: Lease, share: Share) -> None:
    storing.create_nodes(lease, share)
    storing.update(lease, share, 1).write_nodes()


def _load_edges(lease: Lease, share: Share) -> None:
    storing.create_edges(lease, share)
    storing.update(lease, share, 1).write_forests()


def _publish(lease: Lease, index: Computed, version: int, fields: dict[str, Any]) -> None:
    # A task that Spark has given up for lost may still be writing, beside its second attempt.
    if tuple(lease.stored.row("spark/count_records")) != (index.nodes, index.forest_edges):
        raise IndexStateError("Neo4j does not hold the records that Spark's tasks were to write. Try again.")
    counts = {"nodes": index.nodes, "edges": index.edges, "topTrussness": index.top_trussness}
    Update(lease, Snapshot(Keys(), [], [], counts, whole=False), version).publish(fields)
