"""Creating, rebuilding and loading on Spark: the driver's side.

The graph is read with no snapshot, and the index is that of whatever was read. Every change that is committed
meanwhile is in the journal and stays there, so the next writer looks at it again.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from trusswork._base.errors import IndexStateError
from trusswork._base.keys import Keys
from trusswork._base.progress import Progress
from trusswork._spark import from_neo4j, from_parquet, storing
from trusswork._spark.access import Access
from trusswork._spark.computing import Computed, compute
from trusswork._spark.distributed import Distributed
from trusswork._spark.session import session
from trusswork._spark.shares import Share
from trusswork._store.admin import lifecycle, loading
from trusswork._store.catalog import catalog, journal, schema
from trusswork._store.catalog.catalog import CatalogEntry, Definition
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role
from trusswork._store.login import Login
from trusswork._store.writing import labels
from trusswork._store.writing.pending import PendingWrites
from trusswork._store.writing.update import Snapshot, Update
from trusswork_loaders import LoadedGraph

_Value = TypeVar("_Value")
_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Builder:
    connection: Connection
    login: Login
    master: str | None
    progress: Progress

    def create(self, definition: Definition) -> None:
        """Like `lifecycle.create`, except that an unfinished build of the same graph is taken up."""
        lifecycle.check_new(self.connection, definition)
        with session(self.master) as spark:
            old = catalog.find(self.connection, definition.name)
            resumed = (
                old
                and old.state == catalog.BUILDING
                and replace(old.definition, id=definition.id) == definition
            )
            if resumed:
                lease, entry = lifecycle.take_over(self.connection, definition.name)
            else:
                lease, entry = lifecycle.register(self.connection, definition, self.progress)
            with lease:
                # Unlike the local engine, this needs an index on the key to check it, and so the entry first.
                schema.ensure_key(self.connection, definition)
                problems = from_neo4j.key_problems(lease.stored, from_neo4j.key_ranges(lease.stored))
                if problems and not resumed:
                    lease.write("catalog/delete", Role.CATALOG)
                    schema.remove_own_nodes(self.connection, definition.id)
                    schema.remove_unused(self.connection, last=True)
                lifecycle.refuse_keys(problems)
                self._build(spark.sparkContext, lease, entry)

    def rebuild(self, name: str) -> None:
        catalog.entry_named(self.connection, name)  # before Spark takes its time to start
        with session(self.master) as spark:
            lease, entry = lifecycle.take_over(self.connection, name)
            with lease:
                self._build(spark.sparkContext, lease, entry)

    def load(
        self, definition: Definition, source: Any, reading: dict[str, Any], overwrite: bool
    ) -> LoadedGraph:
        """Returns the account of what was dropped, with no nodes or edges."""
        path = from_parquet.checked_path(source, reading)
        with session(self.master) as spark:
            chunks, account = from_parquet.read(spark, path, reading.get("columns"))
            index = compute(chunks, spark.sparkContext.defaultParallelism, self.progress)
            loading.check_room(self.connection, definition, overwrite)
            with loading.staged(self.connection, definition, self.progress) as lease:
                schema.ensure_key(self.connection, lease.stored.definition)
                self._run("Storing nodes", lease, index.shares, _load_nodes)
                self._run("Storing relationships and TCP forests", lease, index.shares, _load_edges)
                _publish(lease, index, 1, [], {"settled": 1})
            index.shares.release()
        schema.remove_unused(self.connection)  # the index on the staging label
        return replace(account, self_loops=index.self_loops, repeats=index.repeats)

    def _build(self, context: Any, lease: Lease, entry: CatalogEntry) -> None:
        stored, version = lease.stored, entry.version + 1
        covered = journal.read(stored, ()).entries  # their commits will have ended before the graph is read
        lifecycle.prepare(stored)
        access, ranges = Access.of(self.login, lease), from_neo4j.key_ranges(stored)
        chunks = from_neo4j.read_ranges(context, access, ranges, from_neo4j.read_chunk)
        index = compute(chunks, context.defaultParallelism, self.progress)

        lease.update(writing=True)
        self._delete_strays(context, lease, index.shares)

        def write_nodes(lease: Lease, share: Share) -> None:
            storing.update(lease, share, version).write_nodes()

        def write_edges(lease: Lease, share: Share) -> PendingWrites:
            storing.update(lease, share, version).write_forests()
            return storing.write_trussness(lease, share, version)

        self._run("Storing nodes", lease, index.shares, write_nodes)
        pending = PendingWrites()
        for owed in self._run("Storing TCP forests and trussness", lease, index.shares, write_edges):
            pending.add(owed)
        index.shares.release()
        pending.pay(lease)

        # Nodes that have left the graph, and live labels, are for the next writer: it does both together.
        pending.owe_departed((PendingWrites.parse(entry.owed, version) or PendingWrites()).departed, version)
        pending.owe_departed(journal.JournalEntry.union(covered.values()).departed, version)
        pending.owe_departed(stored.row("graph/departed")["ids"] if entry.version else [], version)
        storing.pay_down(pending, lease)
        settled = entry.settled if pending or labels.live_definitions(stored) else version
        _publish(lease, index, version, list(covered), {"owed": pending.listed(), "settled": settled})
        lease.update(Role.CATALOG, state=catalog.READY)

    def _delete_strays(self, context: Any, lease: Lease, shares: Distributed[Share]) -> None:
        storing.delete_keyless(lease)
        stored, parts = lease.stored, shares.parts
        if ranges := from_neo4j.key_ranges(stored, label=stored.definition.names["own"], key="key"):
            listed = from_neo4j.read_ranges(
                context, Access.of(self.login, lease), ranges, storing.list_records
            )
            both = shares.map(
                lambda _, *held: held, listed.send(lambda some: storing.by_part(some, parts), parts)
            )
            self._run(
                "Deleting stray records", lease, both, lambda own, held: storing.delete_strays(own, *held)
            )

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


def _publish(lease: Lease, index: Computed, version: int, entries: list[int], fields: dict[str, Any]) -> None:
    # A task that Spark has given up for lost may still be writing, beside its second attempt.
    if tuple(lease.stored.row("spark/count_records")) != (index.nodes, index.forest_edges):
        raise IndexStateError("Neo4j does not hold the records that Spark's tasks were to write. Try again.")
    counts = {"nodes": index.nodes, "edges": index.edges, "topTrussness": index.top_trussness}
    Update(lease, Snapshot(Keys(), [], [], counts, whole=False), version).publish(entries, fields)
