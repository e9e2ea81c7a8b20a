"""Where the communities of a stored graph start from: the ids that a property of the members holds."""

from typing import NamedTuple

import numpy as np

from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError
from trusswork._index.index import Index
from trusswork._partitions.description import HIERARCHY
from trusswork._partitions.ids import LARGEST_GIVEN_ID
from trusswork._results.partitioning import partition_result
from trusswork._results.result import Result
from trusswork._searches.request import Request
from trusswork._store import scanning
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import checked_name
from trusswork._store.ids import log
from trusswork._store.ids.definitions import marker
from trusswork._store.ids.held import LIST_OF_IDS, NOTHING, ONE_ID, HeldIds


class Seeds(NamedTuple):
    """The seeds are read first, so that the index is not locked during a wait for Neo4j."""

    held: HeldIds | None
    next_id: int

    @classmethod
    def read(cls, stored: StoredIndex, request: Request, target: str | None) -> "Seeds":
        """From the request's seed property, or else from the `target` that the ids are to be written to."""
        seed = request.options.get("seed_property")
        names = [
            checked_name(name, "seedProperty (seed_property)") for name in (seed, target) if name is not None
        ]
        if not names:
            return cls(None, 0)
        first_new = max(next_id(stored, name) for name in set(names))
        if not stored.row("ids/any_held", target=names[0])["found"]:  # the usual first write
            return cls(None, first_new)
        held, nested = HeldIds.read(stored, names[0]), request.search is HIERARCHY
        accepted = (NOTHING, ONE_ID, LIST_OF_IDS) if nested else (NOTHING, ONE_ID)
        if seed is not None and len(wrong := np.flatnonzero(~np.isin(held.kinds, accepted))):
            raise InvalidArgumentError(
                f"A seed is an integer from 0 up{', or a list of them' * nested}, and {len(wrong):,} nodes hold "
                f"something else as {seed!r}, such as node {held.keys[wrong[0]]!r:.80}."
            )
        return cls(held if nested else held.only(ONE_ID), first_new)

    def partition(self, request: Request, index: Index, deadline: Deadline) -> Result:
        seeds = None if self.held is None else self.held.by_node(index)
        return partition_result(request, index, deadline, seeds, self.next_id)


def next_id(stored: StoredIndex, name: str) -> int:
    """An id above all those in a property's log and on its community nodes. The nodes may be older than the log."""
    own, highest = marker(stored, name), -1
    if scanning.count(stored.connection, own):
        text = stored.text("communities/highest", marker=own)
        highest = stored.connection.rows(text, bound=LARGEST_GIVEN_ID)[0]["highest"]
    return max(log.next_id(stored, name), highest + 1)
