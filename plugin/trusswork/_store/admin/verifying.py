"""Computing an index from the graph, and describing how the stored one differs. Repairs nothing."""

from contextlib import nullcontext

from trusswork._base.errors import IndexStateError, TimeLimitError
from trusswork._base.keys import key_order
from trusswork._base.progress import Progress, silent
from trusswork._index.differences import differences, listed
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.partial import DamageError
from trusswork._partitions.description import PARTITION
from trusswork._partitions.ids import NO_ID
from trusswork._partitions.measures import faults
from trusswork._store.catalog import catalog, journal
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.connection import Connection
from trusswork._store.following import live_search, marks
from trusswork._store.following.live_partition import settings_of
from trusswork._store.following.seeds import HeldIds
from trusswork._store.following.syncing import Syncer
from trusswork._store.graph import members, whole
from trusswork._store.reading.records import read_index
from trusswork._store.writing import labels


def verify(
    connection: Connection, name: str, time_limit: float = 300.0, progress: Progress = silent
) -> list[str]:
    stored = StoredIndex(connection, catalog.entry_named(connection, name).ready().definition)
    for _ in range(3):
        Syncer(stored).settle(time_limit)
        entry = stored.entry()
        found = _compare(stored, entry, progress)
        after, pending = journal.standing(stored)
        if not found or not (pending or after.writing or after.version != entry.settled):
            return found
    raise IndexStateError(f"{name!r} keeps changing while it is compared. Verify it when writes pause.")


def _compare(stored: StoredIndex, entry: CatalogEntry, progress: Progress) -> list[str]:
    graph = whole.read(stored, progress)
    found = members.check_keys(stored).problems
    try:
        held = read_index(stored, entry, progress)
        found += differences(held, graph.index) + (_misplaced(held, graph.index) if entry.format > 1 else [])
    except DamageError as error:
        found.append(f"the index is damaged: {error}")
    ends, written, wanted = graph.misprinted()
    lines = [
        f"a relationship {tuple(graph.index.keys.of(pair))!r} has {stored.definition.property} "
        f"{'of another kind' if old < 0 else old or None}, not {new or None}"
        for pair, old, new in zip(ends[:100], written.tolist(), wanted.tolist(), strict=False)
    ]
    return found + _clashes(stored) + listed(lines, len(ends)) + _wrong_marks(stored, graph.index)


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
        if stored.row("graph/clash", other=[other.labels, other.types, other.key])["found"]
    ]


def _wrong_marks(stored: StoredIndex, right: Index) -> list[str]:
    definitions, found = labels.live_definitions(stored), []
    searches = {
        labels.target_of(each): each for each in definitions if labels.search_of(each) != PARTITION.name
    }
    held = marks.of_all(stored, searches)
    for definition in definitions:
        target = labels.target_of(definition)
        what = f"the live {target.kind} {target.name!r}"
        if target not in searches:
            found += [f"{what} is no partition. {fault}" for fault in _faults(stored, definition, right)]
            continue
        try:
            answer = live_search.answer_to(definition, lambda _: nullcontext(Neighbourhood(right)))
        except TimeLimitError as error:
            found.append(f"{what} is stale: {error}")
            continue
        wanted = live_search.marks_for(definition, answer)
        wrong = [
            key for key in wanted.keys() | held[target].keys() if wanted.get(key) != held[target].get(key)
        ]
        found += listed([f"{what} is wrong on node {key!r}" for key in sorted(wrong, key=key_order)])
    return found


def _faults(stored: StoredIndex, definition: labels.Definition, right: Index) -> list[str]:
    held = HeldIds.read(stored, definition["name"])
    ids = held.by_node(right)
    ids[held.differing(right, ids)] = NO_ID  # a key whose nodes differ has no one id
    return faults(right, ids, settings_of(definition).max_size)
