"""Computing an index from the graph, and describing how the stored one differs. Repairs nothing."""

from contextlib import nullcontext
from functools import partial

import numpy as np

from trusswork._base.deadline import Deadline
from trusswork._base.errors import IndexStateError, TimeLimitError
from trusswork._base.keys import Key, key_order
from trusswork._base.progress import Progress, silent
from trusswork._index.differences import differences, listed
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.partial import DamageError
from trusswork._partitions.description import KINDS, MEASURES
from trusswork._store.catalog import catalog, journal
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.connection import Connection
from trusswork._store.graph import guessed_key, members, whole
from trusswork._store.ids import verifying as ids
from trusswork._store.ids.definitions import LiveIds, measure_of
from trusswork._store.keeping.syncing import Syncer, described
from trusswork._store.outputs import marks, measures
from trusswork._store.outputs.search import query_of, wanted_by
from trusswork._store.reading.index import read_index
from trusswork._store.writing import labels, trussness


def verify(
    connection: Connection,
    name: str,
    time_limit: float = 300.0,
    progress: Progress = silent,
    *,
    may_write: bool = True,
) -> list[str]:
    stored = StoredIndex(connection, catalog.entry_named(connection, name).ready().definition)
    for _ in range(3):
        failed = Syncer(stored, may_write=may_write).wait(Deadline(time_limit))
        entry = stored.entry()
        stored = StoredIndex(connection, entry.definition)
        found = [f"the {described(lag)} is stale: {lag.problem}" for lag in failed]
        try:
            found += _compare(stored, entry, {lag.id for lag in failed}, progress)
        except guessed_key.RekeyError:
            found.append(
                f"other values of {stored.definition.key!r} are repeated than the index has on record"
            )
        after = journal.standing(stored)
        still = (after.entry.checkpoint.version, after.entry.version) == (
            entry.checkpoint.version,
            entry.version,
        )
        waiting = after.pending or any(lag.failed is None for lag in entry.checkpoint.behind)
        if not found or (still and not waiting):
            return found
    raise IndexStateError(f"{name!r} keeps changing while it is compared. Verify it when writes pause.")


def _compare(stored: StoredIndex, entry: CatalogEntry, failed: set[str], progress: Progress) -> list[str]:
    right, found = whole.read(stored, progress), members.check_keys(stored).problems
    if stored.definition.has_records:
        try:
            held = read_index(stored, entry, progress)
            found += differences(held, right) + _misplaced(held, right)
        except DamageError as error:
            found.append(f"the index is damaged: {error}")
    elif (entry.nodes, entry.edges) != (right.node_count, right.edge_count):
        found.append(
            f"the index has {entry.nodes:,} nodes and {entry.edges:,} edges, "
            f"not {right.node_count:,} and {right.edge_count:,}"
        )
    if stored.definition.has_trussness:
        found += _clashes(stored) + _wrong_trussness(stored, right)
    live = [each for each in labels.live_definitions(stored) if each.get("id") not in failed]
    return found + _wrong_marks(stored, live, right)


def _wrong_trussness(stored: StoredIndex, right: Index) -> list[str]:
    lines, count = list[str](), 0
    for read, wanted in trussness.compared(
        stored, members.scan(stored).ids, partial(trussness.between, right)
    ):
        wrong = np.flatnonzero(wanted != read.trussness)
        count += len(wrong)
        lines += [
            f"a relationship {(read.starts[at], read.ends[at])!r} has {stored.definition.property} "
            f"{'of another kind' if read.trussness[at] < 0 else read.trussness[at] or None}, "
            f"not {wanted[at] or None}"
            for at in wrong[: max(100 - len(lines), 0)].tolist()
        ]
    return listed(lines, count)


def _misplaced(held: Index, right: Index) -> list[str]:
    if held.node_count != right.node_count:
        return []
    nodes = right.nodes()  # both are numbered in key order
    wrong = nodes[held.neo4j_ids.first(nodes) != right.neo4j_ids.first(nodes)]
    return listed([f"the record of node {key!r} does not lead to it" for key in right.keys.of(wrong)])


def _clashes(stored: StoredIndex) -> list[str]:
    return [
        f"the graph {other.name!r} writes {other.property!r} on some of the same relationships: "
        "create one of the two again with another property"
        for other in catalog.rivals(stored.connection, stored.definition)
        if stored.row("graph/clash", other=[other.labels, other.types, other.required_key])["found"]
    ]


def _wrong_marks(stored: StoredIndex, definitions: list[labels.Definition], right: Index) -> list[str]:
    found = []
    held = marks.of_all(
        stored, [labels.target_of(each) for each in definitions if labels.search_of(each) not in KINDS]
    )
    for definition in definitions:
        target = labels.target_of(definition)
        if target not in held:
            found += ids.differences(stored, LiveIds.parse(definition), right)
            continue
        what = f"the live {target.kind} {target.name!r}"
        try:
            wrong = sorted(_wrong_keys(stored, definition, held[target], right), key=key_order)
            found += listed([f"{what} is wrong on node {key!r}" for key in wrong])
        except TimeLimitError as error:
            found.append(f"{what} is stale: {error}")
    return found


def _wrong_keys(
    stored: StoredIndex, definition: labels.Definition, held: list[marks.Mark], right: Index
) -> set[Key]:
    """For a live measure, or a live search."""
    if labels.search_of(definition) == MEASURES.name:
        return {key for key, _ in measures.differing(right, measure_of(definition), held)}
    wanted = wanted_by(query_of(stored, definition), definition, lambda _: nullcontext(Neighbourhood(right)))
    wrong = {mark.key for mark in held if mark.value != wanted.get(mark.key)}
    return wrong | (wanted.keys() - {mark.key for mark in held})
