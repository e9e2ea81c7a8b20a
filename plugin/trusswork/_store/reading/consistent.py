"""Reading the user's graph so that each commit is seen whole or not at all.

Neo4j has no snapshots: a read can see part of a commit that lands meanwhile. But every commit journals what it
touched. So read, then ask the journal what came in between; if that touches what was read, read again, with it.
"""

import time
from collections.abc import Collection

from trusswork._index.index import Batch, Index
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.graph import user_graph

# A pair that changes faster than it can be read must not stop the index. It is journalled, and so read again.
_ROUNDS = 5
_ROUND_SECONDS = 0.25
# A commit that takes longer than this is very large, or is waiting for a lock and has written nothing yet.
_COMMIT_SECONDS = 0.2


class ConsistentReader:
    def __init__(self, stored: StoredIndex) -> None:
        self._stored = stored
        self._known: set[int] = set()
        self._stamp: int | None = None
        self._slow: set[int] = set()

    def begin(self, known: Collection[int], seen: journal.Reading | None = None) -> None:
        """Call this before reading, with the journal entries that are there, and their reading if there is one."""
        self._known, self._stamp = set(known), seen.stamp if seen else None
        if seen:
            self._slow &= seen.in_flight
            self._await(seen.in_flight & self._known)  # an entry can show before the rest of its commit

    def at(self, change: JournalEntry, index: user_graph.Neighbours) -> Batch:
        """How the pairs and nodes of `change` stand now, compared with `index`."""
        give_up = time.monotonic() + _ROUND_SECONDS
        for attempt in range(_ROUNDS):
            changes = user_graph.look_at_nodes(self._stored, index, change.nodes)
            commits = user_graph.look_at_pairs(self._stored, change.pairs, changes)
            if attempt and time.monotonic() > give_up:
                break
            later = self._since(commits)
            if not change.overlaps(later):
                break
            change = JournalEntry.union((change, later))
        return changes

    def mend(self, index: Index) -> None:
        """Bring an index of the whole graph up to the commits that landed while that was read."""
        later = self._since()
        if later.pairs or later.nodes:
            index.apply(self.at(later, index))

    def _since(self, commits: journal.Commits | None = None) -> JournalEntry:
        stamp, in_flight = commits or journal.commits(self._stored.connection)
        if stamp is not None and stamp == self._stamp and not in_flight:
            return JournalEntry()
        self._await(in_flight)
        reading = journal.read(self._stored, self._known)
        self._stamp = reading.stamp
        self._known |= reading.entries.keys()
        return JournalEntry.union(reading.entries.values())

    def _await(self, commits: set[int]) -> None:
        self._slow |= journal.await_commits(self._stored.connection, commits - self._slow, _COMMIT_SECONDS)
