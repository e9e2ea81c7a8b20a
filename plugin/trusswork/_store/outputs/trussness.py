"""The trussness property of the user's relationships."""

from collections.abc import Sequence
from functools import partial

from trusswork._base.arrays import Ints
from trusswork._base.keys import Key
from trusswork._store.catalog.checkpoint import TRUSSNESS
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.change import Change
from trusswork._store.graph import members
from trusswork._store.locking import LockedError
from trusswork._store.outputs.output import Output, Source
from trusswork._store.writing import trussness


class TrussnessOutput(Output):
    """It looks at the relationships that leave a node. An edge whose trussness changes has both ends touched."""

    id = kind = TRUSSNESS

    def __init__(self, lease: Lease, *, everywhere: bool) -> None:
        self.name = lease.stored.definition.property
        self._lease = lease
        self._everywhere = everywhere
        self._keys: set[Key] = set()
        # Neo4j's numbers for nodes that the index may not have, such as those that a filter leaves out.
        self._numbers: set[int] = set()
        self._departed: set[str] = set()

    def notice(self, change: Change) -> bool:
        self._everywhere |= change.everything
        self._keys.update(change.touched, *change.related)
        self._numbers.update(number for key, number in change.entry.ids if key in change.entry.nodes)
        self._departed |= change.entry.departed
        return bool(self._everywhere or self._keys or self._numbers or self._departed)

    def needs(self, change: Change) -> bool:
        return not self._departed.isdisjoint(change.entry.departed)

    def write(self, source: Source) -> None:
        if self._everywhere:
            numbers = members.scan(self._lease.stored).ids
        else:
            numbers = sorted(self._numbers.union(*source.copy.locate(self._keys).values()))
        self._numbers = trussness.write(self._lease, numbers, partial(_wanted, source), source.progress)
        self._keys, self._everywhere = set(), False
        self._departed = trussness.clear_departed(self._lease, self._departed)
        if self._numbers or self._departed:
            raise LockedError("some of its relationships", self._numbers | self._departed)


def _wanted(source: Source, starts: Sequence[Key], ends: Sequence[Key]) -> Ints:
    with source.copy.with_edges_of(starts) as index:
        return trussness.between(index, starts, ends)
