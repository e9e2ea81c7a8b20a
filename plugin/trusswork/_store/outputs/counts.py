"""The counts of what an index leaves out: nodes without a key, large groups and unusable weights."""

from trusswork._store.catalog.journal import MOST_ITEMS, JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.change import Change
from trusswork._store.graph import members
from trusswork._store.graph.left_out import LeftOut
from trusswork._store.outputs.output import Output, Source


class CountsOutput(Output):
    id = kind = "count"
    name = "leftOut"

    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._left_out = LeftOut(lease.stored)
        self._noticed = JournalEntry(everything=True)
        self._written: dict[str, int] = {}

    def notice(self, change: Change) -> bool:
        noticed = self._noticed
        if LeftOut.is_possible(self._lease.stored.definition):
            noticed.add(change.entry)
        noticed.unkeyed |= change.entry.unkeyed
        if change.everything or noticed.everything or noticed.size > MOST_ITEMS:
            noticed = self._noticed = JournalEntry(everything=True)
        return bool(noticed.everything or noticed.unkeyed or noticed.size)

    def write(self, source: Source) -> None:
        noticed, counts = self._noticed, dict(self._written)
        if noticed.everything:
            self._left_out.look_everywhere(source.progress)
        else:
            self._left_out.look_at(noticed)
        counts["largeGroups"], counts["unusableWeights"] = self._left_out.counts
        if noticed.everything or noticed.unkeyed:
            counts["withoutKey"] = members.count_without_key(self._lease.stored)
        if counts != self._written:
            self._written = {}  # the reply may be lost
            self._lease.update(**counts)
        self._noticed, self._written = JournalEntry(), counts
