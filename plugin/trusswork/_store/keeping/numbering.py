"""Noticing that Neo4j has renumbered its nodes, as a migration to the block format does.

The catalog entry's own number shows most such changes, but the first node of a store may keep its number. So the
writer also looks whether some members still are where the index has them.
"""

import logging

import numpy as np

from trusswork._base.keys import Key, is_element_id, key_in
from trusswork._index.neo4j_ids import UNKNOWN
from trusswork._index.shared import SharedIndex
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Role
from trusswork._store.graph import members

_SAMPLE = 16
_MOST_ENTRIES = 1000  # with a longer journal, the check is put off

_log = logging.getLogger(__name__)


class Numbering:
    """Its caller must be the thread that takes checkpoints, so that no journal entry goes during a check."""

    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._gone: set[Key] = set()  # deleted with no journal entry; `verify` reports them

    def check(self, shared: SharedIndex | None) -> None:
        """Have the graph read again if members have moved. With no index in memory, the records must be current."""
        stored = self._lease.stored
        sample = _sample_of(shared) if shared else stored.row("records/sample", most=_SAMPLE)["nodes"]
        found = stored.row("graph/misplaced", nodes=sample)["keys"]
        missing = {key for key in map(key_in, found) if key is not None} - self._gone
        if not missing or _may_be_journalled(stored, missing):
            return
        # An element id that names no member cannot be looked for elsewhere.
        if not any(map(is_element_id, missing)) and not members.find(stored, missing):
            self._gone |= missing
            return
        _log.warning("The nodes of %r have new ids, so its graph is read again.", stored.definition.name)
        entry = JournalEntry(everything=True, copied=True)
        self._lease.write("journal/add_own", Role.CATALOG, fields={}, **entry.parameters())


def _sample_of(shared: SharedIndex) -> list[tuple[Key, int]]:
    """The sample includes the member with the highest number, which compacting a store is most likely to move."""
    with shared.reading() as index:
        numbers = index.neo4j_ids.first(np.arange(len(index.keys), dtype=np.int32))
        if not len(known := np.flatnonzero(numbers != UNKNOWN)):
            return []
        nodes = np.append(known[:: len(known) // _SAMPLE + 1], numbers.argmax()).astype(np.int32)
        keys = index.keys.of(nodes)
        return members.each_number(dict(zip(keys, index.ids_of(keys), strict=True)))


def _may_be_journalled(stored: StoredIndex, keys: set[Key]) -> bool:
    """Whether a commit can explain that these members are not where they were."""
    if journal.commits(stored.connection).applying:
        return True
    reading = journal.read(stored, (), _MOST_ENTRIES)
    said = JournalEntry.union(reading.entries.values())
    return bool(reading.unread) or said.everything or keys <= said.nodes
