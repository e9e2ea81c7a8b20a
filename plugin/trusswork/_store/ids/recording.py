"""Writing a live property of ids and its log together, so that the two never differ."""

from collections.abc import Collection, Mapping
from typing import Any

from trusswork._base.arrays import Longs
from trusswork._base.errors import UnavailableError
from trusswork._base.keys import Key, key_in
from trusswork._partitions.description import HIERARCHY
from trusswork._partitions.ids import LARGEST_GIVEN_ID
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Unlogged, batches
from trusswork._store.ids import seeds
from trusswork._store.ids.definitions import LiveIds
from trusswork._store.ids.held import LIST_OF_IDS, ONE_ID, HeldIds
from trusswork._store.ids.log import Log
from trusswork._store.ids.rows import NO_ID, Entry, Path, as_paths
from trusswork._store.locking import LockedError
from trusswork._store.writing import labels

# A batch holds its locks until it commits, so it is short.
BATCH = 2000


def kind_of(live: LiveIds) -> int:
    """What kind of value the property holds."""
    return LIST_OF_IDS if live.request.search is HIERARCHY else ONE_ID


class Recorder:
    """After an exception, make a new recorder, because the failed write may have been committed."""

    def __init__(
        self, lease: Lease, definition: labels.Definition, live: LiveIds, held: HeldIds, *, renamed: bool
    ) -> None:
        """Open the log.

        The ids that the property `held` are added to the log in three cases: the property has just been written, it
        has no log, or the members have been `renamed`. They are renamed in a copy of a graph whose keys are element
        ids.
        """
        stored, self._lease, self._live = lease.stored, lease, live
        self._which = {"liveNode": definition["node"], "live": definition["id"], "target": live.property}
        now = stored.row("labels/named", kind=labels.PROPERTY, name=live.property)["live"] or {}
        self._shown: int | None = now.get("version")  # the version that readers are shown
        keys, paths = held.only(kind_of(live)).distinct()
        paths[(paths > LARGEST_GIVEN_ID).any(axis=1)] = NO_ID
        log = Log.read(stored, live.property, held.keys)
        is_new = log is None or log.ledger.version < (self._shown or 0)
        self.log = Log.begin(stored, live.property, keys, paths) if log is None or is_new else log
        self.ledger = self.log.ledger
        adopts = renamed or self._shown is None
        above_held = int(paths.max(initial=NO_ID)) + 1 if is_new or adopts else 0
        self.log.next_id = max(seeds.next_id(stored, live.property), above_held)
        self.log.snapshot_if_due(lease)
        if adopts and not is_new:
            self._adopt(keys, paths)
        if self._shown != self.ledger.version:
            self._commit(None, [], self.ledger.version)

    def write(
        self, wanted: Mapping[Key, Path], located: Mapping[Key, list[int]], edited: Collection[int] = ()
    ) -> tuple[Entry | None, set[Key]]:
        """In one transaction, give these keys these ids. Returns its entry, and the keys that were locked.

        `located` has Neo4j's numbers for the keys. The `edited` communities are logged as changed in any case.
        """
        locked: set[Key] = set()
        while True:
            free = {key: path for key, path in wanted.items() if key not in locked}
            entry = self.ledger.entry(free, edited)
            marks = [(key, node, self._value(free[key])) for key in free for node in located.get(key, ())]
            skipped = (entry or marks) and self._commit(entry, marks, (entry or self.ledger).version)
            if not skipped:
                return entry, locked
            locked |= skipped

    def _adopt(self, keys: list[Key], paths: Longs) -> None:
        """Log that these keys, and no others, have these ids. Readers see none of it until the end."""
        wanted = dict(zip(keys, as_paths(paths), strict=True))
        for some in batches(list(self.ledger.differing(keys, paths)), BATCH):
            self._commit(self.ledger.entry({key: wanted.get(key, ()) for key in some}), [], None)

    def _commit(self, entry: Entry | None, marks: list[Any], shown: int | None) -> set[Any]:
        """If someone has locked one of the nodes, this writes nothing and returns their keys."""
        rows = Unlogged(marks=marks, entries=[self.log.node_for(entry)] if entry else [])
        text = self._lease.stored.shared_text("ids/write")
        done = self._lease.write_text(text, rows=rows, previous=self._shown, version=shown, **self._which)
        if not done["defined"]:
            raise LockedError(f"the definition of the live property {self._live.property!r}")
        if not done["expected"]:
            raise UnavailableError(f"The log of {self._live.property!r} has changed, and will be read again.")
        if not done["skipped"]:
            self._shown = shown
            if entry:
                self.log.apply(entry)
        return set(map(key_in, done["skipped"]))

    def _value(self, path: Path) -> int | list[int] | None:
        return None if not path else list(path) if kind_of(self._live) == LIST_OF_IDS else path[0]
