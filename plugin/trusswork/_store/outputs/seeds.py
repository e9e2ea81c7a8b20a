"""Where a partition of a stored graph starts from: the ids that a property of the members holds."""

from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, key_in
from trusswork._index.index import Index
from trusswork._partitions.ids import NO_ID
from trusswork._results.partitioning import partition_result
from trusswork._results.result import Result
from trusswork._searches.request import Request
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import checked_name
from trusswork._store.connection import ahead
from trusswork._store.graph import members
from trusswork._store.outputs import partition_log

_NO_INTEGER = -2


class HeldIds(NamedTuple):
    """A row for each of the user's nodes, so a key may repeat. A value that is no id is negative."""

    keys: list[Key]
    ids: Longs

    @classmethod
    def read(cls, stored: StoredIndex, name: str) -> "HeldIds":
        keys, ids = [], []
        parts = members.scan(stored).batches()
        for row in ahead(lambda part: stored.row("labels/numbers", ids=list(part), target=name), parts):
            keys += [key_in(value) or value for value in row["keys"]]
            ids += row["numbers"]
        return cls(keys, np.array(ids, np.int64))

    def by_node(self, index: Index) -> Longs:
        """Of nodes that share a key, the highest id counts."""
        nodes, ids = self._in(index)
        spread = np.full(len(index.graph.degree), NO_ID, np.int64)
        np.maximum.at(spread, nodes, ids)
        return spread

    def differing(self, index: Index, wanted: Longs) -> Ints:
        """The nodes that do not hold their id in `wanted`."""
        nodes, ids = self._in(index)
        return np.unique(nodes[ids != wanted[nodes]])

    def _in(self, index: Index) -> tuple[Ints, Longs]:
        nodes = np.fromiter(map(index.node, self.keys), np.int32, len(self.keys))
        return nodes[nodes != NONE], self.ids[nodes != NONE]


class Seeds(NamedTuple):
    """They are read first, so that the index is not held while Neo4j is waited for."""

    held: HeldIds | None
    next_id: int

    @classmethod
    def read(cls, stored: StoredIndex, request: Request, target: str | None) -> "Seeds":
        """From the request's seed property, or else from the `target` that the partition is to be written to."""
        seed = request.options["seed_property"]
        names = [
            checked_name(name, "seedProperty (seed_property)") for name in (seed, target) if name is not None
        ]
        if not names:
            return cls(None, 0)
        held = HeldIds.read(stored, names[0])
        if seed is not None and len(wrong := np.flatnonzero(held.ids == _NO_INTEGER)):
            raise InvalidArgumentError(
                f"A seed is an integer from 0 up, and {len(wrong):,} nodes hold something else as {seed!r}, "
                f"such as node {held.keys[wrong[0]]!r:.80}."
            )
        return cls(held, max(partition_log.next_id(stored, name) for name in set(names)))

    def partition(self, request: Request, index: Index, deadline: Deadline) -> Result:
        seeds = None if self.held is None else self.held.by_node(index)
        return partition_result(request, index, deadline, seeds, self.next_id)
