"""Large writes, as columns and by Neo4j's numbers. With the bridge they go through the kernel's API."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from trusswork._base.arrays import Ints, Longs
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Unlogged
from trusswork._store.packing import packed

Column = Sequence[Any] | Ints | Longs  # each entity's value of one property, or None
Columns = Mapping[str, Column]


@dataclass(frozen=True)
class Bulk:
    """Each call is one transaction, and several may run side by side. `staged` is for the graph of a load."""

    lease: Lease
    staged: bool = False

    def create_nodes(self, label: str, columns: Columns) -> Longs:
        """Returns their numbers."""
        text = self._text("bulk/create_nodes", label=label)
        return np.array(self.lease.write_text(text, batch=self._batch(columns, label=label))["ids"], np.int64)

    def create_relationships(self, type: str, labels: tuple[str, ...], ends: Longs, columns: Columns) -> bool:
        """One for each row of `ends`; or none, and False, if an end has none of the `labels` any more."""
        nodes, places = np.unique(ends, return_inverse=True)
        sources, targets = places.reshape(-1, 2).T
        batch = self._batch(columns, type=type, labels=labels, ends=nodes, sources=sources, targets=targets)
        text = self._text("bulk/create_relationships", type=type, labels=labels)
        return bool(self.lease.write_text(text, batch=batch)["done"])

    def set_trussness(self, numbers: Longs, trussness: Ints) -> list[int]:
        """Set the trussness of relationships. A row of `numbers` is start, end and relationship. A 0 removes it.

        Returns the positions of the rows that were skipped. A row is skipped if the relationship or an end is
        locked, or if the relationship is not where it was read.
        """
        definition = self.lease.stored.definition
        sources, targets, ids = numbers.T
        # The ends are sent as a list, not packed, because Cypher checks that they are members.
        ends = np.unique(numbers[trussness > 0, :2]).tolist()
        places = {"sources": sources, "targets": targets, "ids": ids, "ends": ends}
        names = {"types": definition.types, "property": str(definition.property)}
        batch = self._batch({}, **places, **names, trussness=none_for_zero(trussness))
        return list(self.lease.write_text(self._text("bulk/set_trussness"), batch=batch)["skipped"])

    def _text(self, path: str, **names: str | tuple[str, ...]) -> str:
        stored = self.lease.stored
        return stored.text(path, "staged", **names) if self.staged else stored.shared_text(path, **names)

    def _batch(self, columns: Columns, **more: Any) -> Unlogged:
        """A property that none of them has is left out, so that Neo4j does not learn its name."""
        used = {name: each for name, each in columns.items() if any(value is not None for value in each)}
        batch = Unlogged({name: self._sent(value) for name, value in more.items()})
        batch.update(names=list(used), columns=list(map(self._sent, used.values())))
        return batch

    def _sent(self, value: Any) -> Any:
        if not isinstance(value, np.ndarray):
            return value
        return packed(value) if self.lease.stored.connection.bridge else value.tolist()


def none_for_zero(values: Ints) -> Column:
    return values if values.all() else [value or None for value in values.tolist()]
