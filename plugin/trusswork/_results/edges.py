"""The edges among some nodes, with their weights and the groups that tie them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from trusswork._base.keys import Key


class Edge(NamedTuple):
    """``edge.weight``, ``edge["weight"]`` and ``edge[2]`` are the same."""

    source: Key
    target: Key
    weight: float
    trussness: int
    via: Sequence[Any] = ()

    def __getitem__(self, place: Any) -> Any:
        return getattr(self, place) if isinstance(place, str) else tuple.__getitem__(self, place)
