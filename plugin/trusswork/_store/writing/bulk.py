"""Large writes, as columns and by Neo4j's numbers. With the bridge they go through the kernel's API."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from trusswork._base.arrays import Ints, Longs
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Unlogged

Columns = Mapping[str, Sequence[Any]]  # by property, each entity's value, or None


@dataclass(frozen=True)
class Bulk:
    """Each call is one transaction, and several may run side by side. `staged` is for the graph of a load."""

    lease: Lease
    staged: bool = False

    def create_nodes(self, label: str, columns: Columns) -> Longs:
        """Returns their numbers."""
        text = self._text("bulk/create_nodes", label=label)
        return np.array(self.lease.write_text(text, batch=_batch(columns, label=label))["ids"], np.int64)

    def create_relationships(self, type: str, labels: tuple[str, ...], ends: Longs, columns: Columns) -> bool:
        """One for each row of `ends`; or none, and False, if an end has none of the `labels` any more."""
        nodes, places = np.unique(ends, return_inverse=True)
        sources, targets = places.reshape(-1, 2).T.tolist()
        batch = _batch(
            columns, type=type, labels=labels, ends=nodes.tolist(), sources=sources, targets=targets
        )
        text = self._text("bulk/create_relationships", type=type, labels=labels)
        return bool(self.lease.write_text(text, batch=batch)["done"])

    def set_trussness(self, numbers: Longs, trussness: Ints) -> bool:
        """On the relationships with these numbers of start, end and themselves. A 0 takes it away.

        It writes none, and is False, if one is not where it was read, or someone holds it or one of its ends.
        """
        definition = self.lease.stored.definition
        batch = Unlogged(
            zip(("sources", "targets", "ids"), numbers.T.tolist(), strict=True),
            ends=np.unique(numbers[:, :2]).tolist(),
            types=definition.types,
            property=str(definition.property),
            trussness=[k or None for k in trussness.tolist()],
        )
        row = self.lease.attempt(self._text("bulk/set_trussness"), batch=batch)
        if row is None:
            self.lease.update()  # raises if it was the lease that was missing
        return bool(row and row["done"])

    def _text(self, path: str, **names: str | tuple[str, ...]) -> str:
        stored = self.lease.stored
        return stored.text(path, "staged", **names) if self.staged else stored.shared_text(path, **names)


def _batch(columns: Columns, **more: Any) -> Unlogged:
    """A property that none of them has is left out, so that Neo4j does not learn its name."""
    used = {name: values for name, values in columns.items() if any(value is not None for value in values)}
    return Unlogged(more, names=list(used), columns=list(used.values()))
