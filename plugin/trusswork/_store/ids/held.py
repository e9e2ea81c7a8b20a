"""Reading the community ids that the members hold in a property."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trusswork._base.arrays import Longs
from trusswork._base.keys import Key, as_key
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import ahead
from trusswork._store.graph import members
from trusswork._store.ids.rows import NO_ID, as_rows, unequal

if TYPE_CHECKING:
    from trusswork._index.index import Index

# What kind of value a node holds. `ids/held.cypher` gives the first two in place of a value.
NOTHING, SOMETHING_ELSE, ONE_ID, LIST_OF_IDS = -1, -2, 0, 1


class HeldIds(NamedTuple):
    """A row for each of the user's nodes, so a key may repeat."""

    keys: list[Key]
    numbers: list[int]  # Neo4j's
    paths: Longs  # padded with NO_ID
    kinds: Longs

    @classmethod
    def read(cls, stored: StoredIndex, name: str) -> "HeldIds":
        keys, numbers, values = list[Key](), [], []
        parts = members.scan(stored).batches()
        for row in ahead(lambda part: stored.row("ids/held", ids=list(part), target=name), parts):
            keys += map(as_key, row["keys"])
            numbers += row["numbers"]
            values += row["values"]
        if list not in set(map(type, values)):
            ids = np.array(values, np.int64)
            return cls(keys, numbers, np.maximum(ids, NO_ID)[:, None], np.minimum(ids, ONE_ID))
        paths = [value if isinstance(value, list) else [value] if value >= 0 else [] for value in values]
        kinds = [LIST_OF_IDS if isinstance(value, list) else min(value, ONE_ID) for value in values]
        return cls(keys, numbers, as_rows(paths), np.array(kinds, np.int64))

    def members(self, community: int) -> list[Key]:
        places = np.flatnonzero((self.paths == community).any(axis=1))
        return list(dict.fromkeys(self.keys[at] for at in places.tolist()))

    def only(self, kind: int) -> "HeldIds":
        """A copy in which a node with any other kind of value has no id."""
        return self._replace(paths=np.where(self.kinds[:, None] == kind, self.paths, NO_ID))

    def distinct(self) -> tuple[list[Key], Longs]:
        """The keys that hold an id, each once, and their paths."""
        places = {self.keys[at]: at for at in self._by_first_id().tolist()}
        return list(places), self.paths[list(places.values())]

    def by_node(self, index: "Index") -> Longs:
        return by_node(index, *self.distinct())

    def differing(self, wanted: Longs, kind: int) -> list[tuple[Key, int]]:
        """The keys and numbers of the nodes that do not hold their row of `wanted` as this kind of value."""
        wrong = self.kinds != np.where(wanted[:, 0] == NO_ID, NOTHING, kind)
        wrong[unequal(self.paths, wanted)] = True
        return [(self.keys[at], self.numbers[at]) for at in np.flatnonzero(wrong).tolist()]

    def _by_first_id(self) -> Longs:
        """The rows that have an id. Of nodes that share a key, the one with the highest id comes last."""
        order = np.argsort(self.paths[:, 0], kind="stable")
        rows: Longs = order[self.paths[order, 0] != NO_ID]
        return rows


def by_node(index: "Index", keys: list[Key], paths: Longs) -> Longs:
    """These keys' paths in an array with a row for each node of the index."""
    nodes = index.keys.known(keys)
    spread = np.full((len(index.graph.degree), paths.shape[1]), NO_ID, np.int64)
    known = (nodes >= 0) & (nodes < len(spread))
    spread[nodes[known]] = paths[known]
    return spread
