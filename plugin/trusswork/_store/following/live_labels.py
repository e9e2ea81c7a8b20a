"""All the live labels and properties of one index. A round goes through only those that its changes concern."""

import json
import time
from collections.abc import Collection
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints
from trusswork._base.errors import TimeLimitError
from trusswork._base.keys import Key, Keys
from trusswork._base.progress import silent
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._partitions.description import PARTITION
from trusswork._store.catalog import journal
from trusswork._store.catalog.lease import Lease
from trusswork._store.following import marks, partition_log
from trusswork._store.following.copies import Copy, WholeCopy
from trusswork._store.following.live import Live
from trusswork._store.following.live_partition import PAST_BUDGET, PartitionProperty
from trusswork._store.following.live_search import LiveSearch, Outcome
from trusswork._store.following.reads import Readers, grades
from trusswork._store.overlapping import THREADS, each
from trusswork._store.writing import labels
from trusswork._store.writing.labels import Definition, Target

_ORPHANED = "Its query node has been deleted, or the database copied, and the graph has no key to know it by."


class LiveLabels:
    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._searches: dict[Target, LiveSearch] = {}
        self._partitions: dict[Target, PartitionProperty] = {}
        self._by_query: dict[Key, list[LiveSearch]] = {}

        # What the journal has said since the last round.
        self._redefined = self._everything = True
        self._doubted: set[Key] = set()
        self._deleted: set[Key] = set()

        # What the searches' answers rest on.
        self._keys: Keys | None = None
        self._version: int | None = None
        self._readers = Readers[LiveSearch]()
        self._sizes: set[tuple[int, int] | None] = set()  # of the graph, rounded

        # What is to be done.
        self._unsearched: set[LiveSearch] = set()
        self._unread: set[LiveSearch] = set()  # any node may have its mark
        self._unwritten: dict[Live, int | None] = {}  # with the first version that a lock has kept from it
        self._in_flight: dict[Live, set[int]] = {}  # commits, not yet ended, that may not have known of it

    def oldest(self) -> int | None:
        """The first version that some label does not show yet, for want of a lock."""
        return min(filter(None, self._unwritten.values()), default=None)

    @property
    def due(self) -> bool:
        """Whether there is work that no new version will bring."""
        now = time.monotonic()
        return bool(self._in_flight) or any(live.rests_until < now for live in self._unsearched)

    def resume(self, copy: WholeCopy) -> None:
        """Be shown the index as it was stored, before it catches up."""
        self._read_definitions()
        with copy.shared.reading() as index:
            for partition in self._partitions.values():
                partition.resume(index)

    def doubt(self, keys: Collection[Key], *, everything: bool) -> None:
        """These keys may name other nodes than they did, or someone has changed their marks."""
        self._redefined |= everything or labels.DEFINITIONS in keys
        self._everything |= everything
        self._doubted.update(key for key in keys if key != labels.DEFINITIONS)

    def orphan(self, deleted: Collection[Key], *, unseen: bool) -> None:
        """End the labels whose query is the element id of a deleted node, since a stranger may get that id.

        If deletions may have gone `unseen`, or a definition may be younger than the deletion, the query node is
        known by its having the mark.
        """
        self._deleted.update(deleted)
        if self._redefined:
            self._read_definitions()
            self._redefined = True  # the commit that said so may still be landing
        for key in self._by_query if unseen else deleted:
            for live in self._by_query.get(key, ()) if isinstance(key, str) else ():
                sure = key in deleted and live not in self._unread
                if live.definition.get("orphaned") or (
                    not sure and (str(key), live.target) in marks.of_elements(self._lease.stored, [str(key)])
                ):
                    continue
                if not live.note(orphaned=True, problem=_ORPHANED):
                    raise TimeLimitError(
                        f"An open transaction has locked the live label {live.target.name!r}."
                    )
                self._unsearched.add(live)

    def refresh(self, copy: Copy, version: int, departed: Collection[str]) -> None:
        """Bring every label up to `version` or later, except on nodes that someone has locked."""
        if self._redefined:
            self._read_definitions()
        self._reread(departed)
        if isinstance(copy, WholeCopy):
            self._follow(copy, version)
        else:
            self._follow_pulled(version)
        self._everything, self._doubted, self._deleted = False, set(), set()
        self._search(copy)
        for live, since in list(self._unwritten.items()):
            self._unwritten[live] = since or version
            if live.write():
                del self._unwritten[live]

    def _read_definitions(self) -> None:
        stored, had = self._lease.stored, set(self._partitions)
        definitions = {labels.target_of(one): one for one in labels.live_definitions(stored)}
        in_flight = journal.commits(stored.connection).in_flight if definitions else set()
        for live in [*self._searches.values(), *self._partitions.values()]:
            now = definitions.get(live.target, {})
            if any(now.get(name) != live.definition.get(name) for name in ("id", "request")):
                self._end(live)
        for target in definitions.keys() - self._searches.keys() - self._partitions.keys():
            live = self._begin(definitions[target])
            self._in_flight |= {live: in_flight} if in_flight else {}
        self._by_query = {}
        for search in self._searches.values() if stored.definition.key is None else ():
            for key in json.loads(search.definition["request"])["keys"]:
                self._by_query.setdefault(key, []).append(search)
        if self._everything or had - self._partitions.keys():
            partition_log.prune_others(self._lease, [target.name for target in self._partitions])
        self._redefined = False

    def _begin(self, definition: Definition) -> Live:
        with suppress(
            ValueError, KeyError, TypeError
        ):  # as a search, it fails and says what is wrong with it
            if labels.search_of(definition) == PARTITION.name:
                partition = PartitionProperty(self._lease, definition)
                self._partitions[partition.target] = partition
                return partition
        search = LiveSearch(self._lease, definition)
        self._searches[search.target] = search
        self._unsearched.add(search)
        self._unread.add(search)
        return search

    def _end(self, live: Live) -> None:
        self._unwritten.pop(live, None)
        self._in_flight.pop(live, None)
        self._partitions.pop(live.target, None)
        if search := self._searches.pop(live.target, None):
            self._unsearched.discard(search)
            self._unread.discard(search)
            self._readers.remove(search)

    def _reread(self, departed: Collection[str]) -> None:
        """Find the nodes that have a mark and perhaps should not, and the labels of which that may be any node."""
        stored = self._lease.stored
        in_flight = journal.commits(stored.connection).in_flight if self._in_flight else set()
        ended = [live for live, commits in self._in_flight.items() if not commits & in_flight]
        for live in [*self._searches.values(), *self._partitions.values()] if self._everything else ended:
            if isinstance(live, PartitionProperty):
                live.unread = True
            elif isinstance(live, LiveSearch):
                self._unread.add(live)
        for live in ended:
            del self._in_flight[live]

        for key, target in marks.of_keys(stored, self._doubted if self._searches else ()):
            if search := self._searches.get(target):
                search.owed.add(key)
                self._unwritten.setdefault(search, None)
        for node, target in marks.of_elements(stored, departed if self._searches or self._partitions else ()):
            if marked := self._searches.get(target) or self._partitions.get(target):
                marked.departed.add(node)
                self._unwritten.setdefault(marked, None)

    def _follow(self, copy: WholeCopy, version: int) -> None:
        partitions = self._partitions.values()
        try:
            for partition in partitions:
                partition.read(check_log=self._everything)
            with copy.changes() as (index, touched, relinked):
                self._find_disturbed(index, touched, relinked)
                for partition in partitions:
                    partition.owed |= self._doubted
                    partition.follow(index, touched, self._deleted)
            for partition in partitions:
                partition.store(version)
                self._unwritten.setdefault(partition, None)
        except BaseException:
            self._keys = None
            for partition in partitions:
                partition.forget()
            raise
        self._version = version

    def _find_disturbed(self, index: Index, touched: Ints, relinked: NDArray[np.bool_]) -> None:
        if index.keys is not self._keys:
            self._keys = index.keys
            self._disturb_all()
        if not self._searches:
            return
        if not self._sizes <= (sizes := {Neighbourhood(index).rounded_size(), None}):
            self._unsearched.update(
                live for live in self._searches.values() if live.outcome.size not in sizes
            )
            self._sizes = sizes
        self._unsearched |= self._readers.of(touched, grades(index, touched, relinked))
        doubted = np.fromiter(map(index.node, self._doubted), np.int32, len(self._doubted))
        doubted = doubted[doubted != NONE]
        self._owe_doubted(self._readers.of(doubted, np.zeros_like(doubted)))

    def _follow_pulled(self, version: int) -> None:
        """Nothing is known here of what a change has touched."""
        if version != self._version:
            self._disturb_all()
        self._keys, self._version = None, version
        for partition in self._partitions.values():
            partition.forget()
            partition.fail(PAST_BUDGET)
            self._unwritten.setdefault(partition, None)

    def _disturb_all(self) -> None:
        self._unsearched = set(self._searches.values())
        self._owe_doubted(self._searches.values())

    def _owe_doubted(self, searches: Collection[LiveSearch]) -> None:
        for live in searches:
            if members := live.wanted.keys() & self._doubted:
                live.owed |= members
                self._unwritten.setdefault(live, None)

    def _search(self, copy: Copy) -> None:
        known: dict[tuple[str, bool], Outcome] = {}
        due = [live for live in self._unsearched if live.rests_until < time.monotonic()]
        for live in due:
            self._unwritten.setdefault(live, None)
        threads = THREADS if isinstance(copy, WholeCopy) else 1
        each(lambda live: live.search(copy, known), due, silent, "Searching", threads)
        for live in due:
            if not live.problem:
                self._unsearched.remove(live)
                self._readers.put(live, live.outcome.reads)
                self._sizes.add(live.outcome.size)
        answered = {live.target: live for live in self._unread if not live.problem}
        for target, held in marks.of_all(self._lease.stored, answered).items():
            live = answered[target]
            live.compare(held)
            self._unread.remove(live)
            self._unwritten.setdefault(live, None)
