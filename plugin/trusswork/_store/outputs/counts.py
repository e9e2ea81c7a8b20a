"""The count of nodes that are left out for want of a key, which `list` shows."""

from trusswork._store.catalog.lease import Lease
from trusswork._store.following.change import Change
from trusswork._store.graph import members
from trusswork._store.outputs.output import Output, Source


class CountsOutput(Output):
    id = kind = "count"
    name = "withoutKey"

    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._outdated = True

    def notice(self, change: Change) -> bool:
        self._outdated |= change.entry.unkeyed or change.everything
        return self._outdated

    def write(self, source: Source) -> None:
        self._lease.update(withoutKey=members.count_without_key(self._lease.stored))
        self._outdated = False
