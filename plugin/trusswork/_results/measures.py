"""The measures of each node."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._base.keys import Key
from trusswork._partitions.description import MEASURE_NAMES

if TYPE_CHECKING:
    from trusswork._index.index import Index


class Measured(NamedTuple):
    """``row.degree``, ``row["degree"]`` and ``row[1]`` are the same."""

    key: Key
    degree: int
    strength: float
    triangles: int
    core: int
    trussness: int

    def __getitem__(self, place: Any) -> Any:
        return getattr(self, place) if isinstance(place, str) else tuple.__getitem__(self, place)


class Measures(list[Measured]):
    """A row for each node, in key order. It is a class of its own so that `Graph.write` knows it."""

    @classmethod
    def of(cls, keys: list[Key], columns: Iterable[Longs | Floats]) -> "Measures":
        return cls(map(Measured, keys, *(column.tolist() for column in columns)))


def measure_all(index: "Index", deadline: Deadline) -> tuple[Ints, list[Longs | Floats]]:
    """All nodes in key order, and a column of values for each of `MEASURE_NAMES`."""
    from trusswork._partitions.node_measures import measure

    nodes = index.keys.sort(index.nodes())
    return nodes, [measure(index, name, nodes, deadline) for name in MEASURE_NAMES]
