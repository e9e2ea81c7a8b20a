"""Keeping the ids of components, a partition or a hierarchy current in a property, with their log and their nodes.

A round has three steps. The ids in memory follow the index. The members whose ids differ from the log's are
written, each batch in one transaction with its log entry. Then the community nodes follow the log. After a crash
the ids in memory start from the log, so they are stable.
"""

from collections.abc import Hashable
from functools import partial

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints, Longs
from trusswork._base.errors import IndexStateError
from trusswork._base.keys import Key, is_element_id
from trusswork._index.index import Index
from trusswork._partitions import kinds, lasting
from trusswork._store.catalog.journal import DEFINITIONS, MOST_ITEMS
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import batches
from trusswork._store.following.change import Change
from trusswork._store.following.copies import WholeCopy
from trusswork._store.ids.community_nodes import CommunityNodes
from trusswork._store.ids.content import Edits
from trusswork._store.ids.definitions import COMMUNITY_MARK, PAST_BUDGET, LiveIds
from trusswork._store.ids.held import NOTHING, HeldIds, by_node
from trusswork._store.ids.identity import identify
from trusswork._store.ids.recording import BATCH, Recorder, kind_of
from trusswork._store.ids.rows import NO_ID, Path, as_paths, as_rows
from trusswork._store.locking import LockedError
from trusswork._store.outputs.marking import MarkingOutput
from trusswork._store.outputs.marks import Marks
from trusswork._store.outputs.output import Source
from trusswork._store.writing.labels import Definition


class CommunitiesOutput(MarkingOutput):
    def __init__(self, lease: Lease, definition: Definition, marks: Marks) -> None:
        super().__init__(lease, definition, marks)
        self._live = LiveIds.parse(definition)
        self.kind = self._live.request.search.name

        # Each of these is None until it has been read or made, and again when it can no longer be trusted.
        self._recorder: Recorder | None = None
        self._ids: lasting.LiveIds | None = None
        self._nodes: CommunityNodes | None = None

        # What has been noticed, and not yet written.
        self._touched: list[Ints] = []
        self._edits = Edits()
        self._deleted: set[Key] = set()  # of members that went by their element ids
        self._unseen_deletions = self._renamed = False
        self._linked_departed: set[str] = set()  # have left the graph, and may be linked to a community node

    def notice(self, change: Change) -> bool:
        entry, stored = change.entry, self._lease.stored
        super().notice(change)
        self._look_at((entry.nodes | entry.marked) - {DEFINITIONS, COMMUNITY_MARK})
        self._touched += [change.nodes] * bool(len(change.nodes))
        self._deleted |= entry.deleted
        if stored.definition.has_element_ids:
            self._renamed |= entry.copied
            unlisted = len(entry.deleted) >= MOST_ITEMS or not stored.connection.bridge
            self._unseen_deletions |= entry.everything and unlisted
            self._everywhere |= entry.copied
        if self._live.track_content:
            self._edits.add(entry, change.relinked)
        if self._live.community_label:
            self._linked_departed |= entry.departed
            self._nodes = None if COMMUNITY_MARK in entry.marked else self._nodes
        due = (
            self._everywhere,
            self._unwritten,
            self._departed,
            self._touched,
            self._edits,
            self._linked_departed,
        )
        return any(due) or COMMUNITY_MARK in entry.marked

    def needs(self, change: Change) -> bool:
        return bool(
            super().needs(change)
            or self._edits
            or self._renamed
            or not self._deleted.isdisjoint(change.entry.deleted)
            or not self._linked_departed.isdisjoint(change.entry.departed)
        )

    def write(self, source: Source) -> None:
        if not isinstance(source.copy, WholeCopy):
            self._touched, self._ids = [], None
            raise IndexStateError(PAST_BUDGET)
        try:
            while not self._write_property(source):
                pass
        except BaseException:  # start from the log next time
            self._everywhere, self._recorder = True, None
            raise
        if left := self._write_nodes().union(self._unwritten, self._departed):
            raise LockedError(len(left), left)

    def _write_property(self, source: Source) -> bool:
        """Returns False if it must be called again."""
        held = self._read() if self._everywhere else None
        recorder = self._recorder
        assert recorder is not None
        with source.exact() as index:
            assert index is not None
            self._follow(index, recorder, held)
            keys = list(self._unwritten)
            wanted = dict(zip(keys, self._paths_of(index, keys), strict=True))
            located = {
                key: [*self._unwritten[key].union(own)]
                for key, own in zip(keys, index.ids_of(keys), strict=True)
            }
            edited = self._edits.communities(recorder.ledger, partial(self._paths_of, index))
        self._clear_departed()

        parts = list(batches(sorted(keys, key=wanted.__getitem__), BATCH)) or [[]]
        for done, some in enumerate(parts):
            source.progress("Writing community ids", done, len(parts))
            batch = {key: wanted[key] for key in some}
            # All the old members of a community may have left while its new members were locked. The log then has
            # the community as gone, and its id cannot be used again.
            if recorder.ledger.has_gone(list(batch.values())):
                self._ids = None
                return False
            entry, locked = recorder.write(batch, located, edited)
            written = {key: located[key] for key in some if key not in locked}
            self._edits, edited = Edits(), set()
            for key in written:
                del self._unwritten[key]
            if self._nodes:
                self._nodes.look_at([state.id for state in entry.states] if entry else [], written)
        self._deleted = set()
        recorder.log.snapshot_if_due(self._lease)
        return not self._everywhere

    def _read(self) -> HeldIds:
        """Read the property and the log afresh. The ids in memory are kept if the log is as they left it."""
        before, self._recorder, self._nodes = self._recorder, None, None
        held = HeldIds.read(self._lease.stored, self.name)
        self._recorder = recorder = Recorder(
            self._lease, self.definition, self._live, held, renamed=self._renamed
        )
        if before is None or before.ledger.version != recorder.ledger.version:
            recorder.log.next_id = max(recorder.log.next_id, self._ids.next_id if self._ids else 0)
            self._ids = None
        if self._unseen_deletions:
            bare = (held.keys[at] for at in np.flatnonzero(held.kinds == NOTHING).tolist())
            self._deleted.update(filter(is_element_id, bare))
        self._everywhere = self._unseen_deletions = self._renamed = False
        return held

    def _follow(self, index: Index, recorder: Recorder, held: HeldIds | None) -> None:
        """Bring the ids in memory up to the index, and note the members that may hold others."""
        ledger, heirs = recorder.ledger, dict[Key, Path]()
        if self._deleted:
            strangers, heirs = identify(
                self._lease.stored, self._live, ledger, self._deleted, self._unwritten
            )
            for some in batches(strangers, BATCH):
                recorder.write(dict.fromkeys(some, ()), {})
            if strangers or heirs:
                self._ids = self._nodes = None
        if self._ids is None:
            keys, paths = ledger.members()
            if heirs:
                inherited = dict(zip(keys, as_paths(paths), strict=True)) | heirs
                keys, paths = list(inherited), as_rows(list(inherited.values()))
            self._ids, _ = kinds.start(
                self._live.request, index, by_node(index, keys, paths), recorder.log.next_id
            )
            self._look_at(ledger.differing(index.keys.of(index.nodes()), self._ids.paths(index.nodes())))
        else:
            self._look_at(
                self._ids.update(index, np.concatenate([index.graph.degree[:0], *self._touched])).keys
            )
        self._touched, recorder.log.next_id = [], self._ids.next_id
        if held is not None:
            wrong = held.differing(self._rows_of(index, held.keys), kind_of(self._live))
            self._look_at(*zip(*wrong, strict=True))

    def _write_nodes(self) -> set[Hashable]:
        """Returns the nodes that were skipped because they are locked."""
        if self._live.community_label is None or self._recorder is None:
            return set()
        ledger = self._recorder.ledger
        nodes, self._nodes = self._nodes or CommunityNodes(self._lease, self._live, ledger), None
        locked = nodes.write(ledger, self._linked_departed)
        self._nodes = nodes
        return locked

    def _paths_of(self, index: Index, keys: list[Key]) -> list[Path]:
        return as_paths(self._rows_of(index, keys))

    def _rows_of(self, index: Index, keys: list[Key]) -> Longs:
        assert self._ids is not None
        nodes = index.keys.known(keys)
        rows = self._ids.paths(np.maximum(nodes, 0))
        rows[nodes == NONE] = NO_ID
        return rows
