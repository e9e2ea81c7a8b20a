"""The edges among some nodes, with their weights and the groups that tie them."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from trusswork._base.keys import Key


class _Fields(NamedTuple):
    source: Key
    target: Key
    weight: float
    trussness: int
    via: Sequence[Any] = ()


class Edge(_Fields):
    """``edge.weight``, ``edge["weight"]`` and ``edge[2]`` are the same.

    `ties` has the value of each named tie. It is no item of the tuple, so an edge unpacks into five names.
    """

    ties: Mapping[str, float] = MappingProxyType({})

    def with_ties(self, ties: Mapping[str, float]) -> "Edge":
        edge = Edge(*self)
        edge.ties = ties
        return edge

    def __getitem__(self, place: Any) -> Any:
        return getattr(self, place) if isinstance(place, str) else tuple.__getitem__(self, place)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, ties={self.ties!r})" if self.ties else super().__repr__()


class LargeGroup(NamedTuple):
    """A group that ties no one, since it has more than `max_group` members."""

    group: Any
    tie: str | None  # None in an index without named ties
    members: int
    max_group: int
