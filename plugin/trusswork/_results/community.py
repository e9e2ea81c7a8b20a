"""One community of a result. It holds arrays, and makes Python objects only when asked."""

from collections.abc import Collection, Hashable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._base.keys import Key, Keys
from trusswork._searches.answer import Found

if TYPE_CHECKING:
    import networkx

_TOP = 5


class Community(Collection[Key]):
    """A connected set of nodes with the edges that hold it together. Nodes and edges come in key order.

    It is a collection of its members' keys, so ``len``, ``in`` and networkx's functions take it.
    """

    def __init__(
        self,
        found: Found,
        keys: Keys,
        query: Ints,
        number: int = 0,
        level: int = 0,
        parent: int | None = None,
        ranked: bool = False,
    ) -> None:
        """With `ranked`, ``found.nodes`` is already sorted by each member's weight inside the community."""
        self._id = number
        self._level = level
        self._parent = parent
        self._comes_ranked = ranked
        self._found = found
        self._keys = keys
        self._query = query
        self._weights: Floats | None = None  # by row of the edges, if the graph has weights

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Key]:
        return iter(self.nodes)

    def __contains__(self, key: object) -> bool:
        return isinstance(key, Hashable) and key in self._members

    @cached_property
    def _members(self) -> frozenset[Key]:
        return frozenset(self.nodes)

    @property
    def id(self) -> int:
        """Its place in the result; or in a partition that began with ids, the one that it kept or was given."""
        return self._id

    @property
    def level(self) -> int:
        """In a hierarchy, how many communities lie above it. Else 0."""
        return self._level

    @property
    def parent(self) -> int | None:
        """In a hierarchy, the id of the community that it is a part of. None at level 0."""
        return self._parent

    @property
    def top(self) -> list[Key]:
        """The five members with the most weight inside the community, most first. Ties go by key."""
        return self._best_connected(_TOP)

    @cached_property
    def nodes(self) -> list[Key]:
        """The members' keys."""
        return self._keys.of(self._keys.sort(self._found.nodes))

    @cached_property
    def edges(self) -> list[tuple[Key, Key]]:
        """Pairs of keys, the smaller first."""
        ends, _ = self._sorted_edges()
        return list(zip(self._keys.of(ends[:, 0]), self._keys.of(ends[:, 1]), strict=True))

    @property
    def k(self) -> int:
        """How tight it is: the k of its k-truss, or of its k-core."""
        return self._found.k

    @property
    def size(self) -> int:
        """The number of members."""
        return len(self._found.nodes)

    @property
    def density(self) -> float:
        """The share of all pairs of members that are edges."""
        return 2 * len(self._found.edges) / (self.size * (self.size - 1)) if self.size > 1 else 0.0

    @cached_property
    def query_distance(self) -> int | None:
        """The most hops from a query node to a member; for a closest core, in the whole graph.

        None for what has no query, such as `detect` and `partition`.
        """
        if self._found.query_distance is not None or len(self._query) == 0:
            return self._found.query_distance
        from trusswork._algorithms import adjacency, distances

        nodes = np.sort(self._found.nodes)
        local = np.searchsorted(nodes, self._found.edges).astype(np.int32)
        query = np.searchsorted(nodes, self._query).astype(np.int32)
        return distances.query_distance(adjacency.from_edges(len(nodes), local), query)

    @property
    def score(self) -> float | None:
        """What the search maximised, where it has a score."""
        return self._found.score

    @property
    def method(self) -> str | None:
        """How the community was found, where the search chooses a way."""
        return self._found.method

    @cached_property
    def membership(self) -> dict[Key, float] | None:
        """How well each member belongs, from 0 to 1, where the search says."""
        if self._found.membership is None:
            return None
        values = self._found.membership[self._keys.order(self._found.nodes)]
        return dict(zip(self.nodes, values.tolist(), strict=True))

    def to_networkx(self) -> "networkx.Graph":
        """The community as a graph. Each edge has its `trussness` in the whole graph, and any `weight`.

        Returns
        -------
        networkx.Graph

        Examples
        --------
        >>> import trusswork
        >>> result = trusswork.Graph.from_networkx([(1, 2), (2, 3), (3, 1)]).communities(1)
        >>> result[0].to_networkx().edges[1, 2]
        {'trussness': 3}
        """
        import networkx

        graph = networkx.Graph(k=self.k)
        graph.add_nodes_from(self.nodes)
        _, order = self._sorted_edges()
        fields: list[dict[str, float]] = [{"trussness": k} for k in self._found.trussness[order].tolist()]
        for own, weight in zip(fields, self._edge_weights() or (), strict=False):
            own["weight"] = weight
        graph.add_edges_from((u, v, own) for (u, v), own in zip(self.edges, fields, strict=True))
        return graph

    def _edge_weights(self) -> list[float] | None:
        """In the order of `edges`."""
        return None if self._weights is None else list(self._weights[self._sorted_edges()[1]].tolist())

    def _weight_inside(self) -> Floats:
        """For each of `nodes`, the summed weight of its edges in the community. Without weights, their number."""
        ends, order = self._sorted_edges()
        nodes = self._keys.sort(self._found.nodes)
        by_id = nodes.argsort()
        places = by_id[nodes.searchsorted(ends.ravel(), sorter=by_id)]
        weights = np.ones(len(ends)) if self._weights is None else self._weights[order]
        return np.bincount(places, weights.repeat(2), len(nodes)).astype(np.float64)

    def _ranked(self) -> Ints:
        """The members, the best connected first."""
        if self._comes_ranked:
            return self._found.nodes
        return self._keys.sort(self._found.nodes)[np.argsort(-self._weight_inside(), kind="stable")]

    def _best_connected(self, count: int) -> list[Key]:
        return self._keys.of(self._ranked()[:count])

    def _sorted_edges(self) -> tuple[Ints, Longs]:
        """The edges in key order, and the row that each had."""
        rank = self._keys.ranks(self._found.edges)
        ends = np.where(rank[:, :1] < rank[:, 1:], self._found.edges, self._found.edges[:, ::-1])
        order = np.lexsort((rank.max(axis=1), rank.min(axis=1)))
        return ends[order], order

    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self.nodes[:8])) + (", ..." if self.size > 8 else "")
        return f"<Community k={self.k} size={self.size} edges={len(self._found.edges)}: {shown}>"
