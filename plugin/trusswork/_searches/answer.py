"""What a search hands back, still in node ids."""

from dataclasses import dataclass, field
from typing import Any

from trusswork._base.arrays import Floats, Ints


@dataclass(frozen=True, slots=True)
class Found:
    """One community. Its arrays are its own: they do not change with the graph."""

    nodes: Ints
    edges: Ints  # a row of two nodes for each edge
    trussness: Ints  # of each edge, in the whole graph
    k: int
    query_distance: int | None = None  # None: measured inside the community, when someone asks
    score: float | None = None
    membership: Floats | None = None  # how well each of `nodes` belongs, from 0 to 1
    method: str | None = None  # how it was found, where the search chooses


@dataclass(frozen=True)
class Answer:
    """Communities in their final order, or none and the reason. Either may come with other queries to try.

    A suggestion is the arguments of another call of the same search: ``{"nodes": [...keys], "k": 3}``.
    """

    communities: list[Found] = field(default_factory=list)
    reason: str | None = None
    suggestions: list[dict[str, Any]] = field(default_factory=list)
