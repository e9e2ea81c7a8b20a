"""Reading the user's graph so that each commit is seen whole or not at all.

Neo4j has no snapshots: a read can see part of a commit that is applied meanwhile. But every commit journals what it
touched. So read, then ask the journal what came in between; if that touches what was read, read that too, until a
round has had no such commit. Where commits keep overlapping, the bridge holds them back for a moment.
"""

import itertools
import time
from collections.abc import Callable, Collection
from contextlib import suppress

from neo4j.exceptions import Forbidden

from trusswork._base.errors import TimeLimitError
from trusswork._index.index import Index
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import Commits, JournalEntry
from trusswork._store.graph.look import Known, Look, TooMuchChanged

_ROUNDS_BEFORE_PAUSE = 3
_PAUSE_MILLIS = 250
# For a commit to be applied, or for the graph to hold still. Past this the read fails, and can be tried again.
_MOST_SECONDS = 120.0


class ConsistentReader:
    """For one read. `known` are the journal's entries before it, and `check` may raise to end it."""

    def __init__(
        self,
        stored: StoredIndex,
        known: Collection[int],
        commits: Commits,
        check: Callable[[], None] = lambda: None,
    ) -> None:
        self._stored = stored
        self._known = set(known)
        self._commits = commits
        self._check = check
        self._await(commits.applying & self._known)  # an entry can show before the rest of its commit

    def at(self, entry: JournalEntry, index: Known, deferred: JournalEntry | None = None) -> Look:
        """How the things that `entry` names stand now. `deferred` is the rest of the journal, if there is more."""
        look, pending = Look(self._stored, index), JournalEntry.union((entry, deferred or JournalEntry()))
        began, paused = time.monotonic(), False
        try:
            for rounds in itertools.count(1):
                entry = self._since(look.at(entry, pending))
                if not look.overlaps(entry):
                    break
                if entry.everything:
                    raise TooMuchChanged
                pending.add(entry)
                self._check_time(began, "It keeps changing while it is read")
                paused |= rounds >= _ROUNDS_BEFORE_PAUSE and self._pause()
                self._await(self._commits.applying & self._known)
        finally:
            if paused:
                self._stored.rows("catalog/resume")
        return look

    def catch_up(self, index: Index) -> None:
        """Bring an index of the whole graph up to the commits that came while that was read."""
        later = self._since()
        if later.everything:
            raise TooMuchChanged
        if later.size:
            self._await(self._commits.applying & self._known)
            index.apply(self.at(later, index).batch())

    def _since(self, commits: Commits | None = None) -> JournalEntry:
        """The entries, as one, of all commits that are not known yet and that a read may have seen."""
        commits = commits or journal.commits(self._stored.connection)
        if commits.stamp is not None and commits.stamp == self._commits.stamp and not commits.applying:
            return JournalEntry()
        self._await(commits.applying)
        reading = journal.read(self._stored, self._known)
        self._commits = reading.commits
        self._known |= reading.entries.keys()
        return JournalEntry.union(reading.entries.values())

    def _await(self, applying: set[int]) -> None:
        began = time.monotonic()
        while applying:
            self._check_time(began, "A commit to it is still being written")
            time.sleep(min((time.monotonic() - began) / 4, 0.1))
            applying = applying & journal.commits(self._stored.connection).applying

    def _pause(self) -> bool:
        with suppress(Forbidden):  # only an administrator may
            return (
                self._stored.connection.bridge
                and self._stored.row("catalog/pause", millis=_PAUSE_MILLIS)["paused"]
            )
        return False

    def _check_time(self, began: float, cause: str) -> None:
        self._check()
        if time.monotonic() - began > _MOST_SECONDS:
            name = self._stored.definition.name
            raise TimeLimitError(f"No one state of {name!r} could be read in {_MOST_SECONDS:g} s. {cause}.")
