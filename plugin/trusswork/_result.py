"""What a search returns. It holds arrays, and makes Python objects only when asked."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from trusswork._arrays import Ints
from trusswork._errors import UnavailableError
from trusswork._keys import Key, Keys
from trusswork._searches.answer import Answer, Found

if TYPE_CHECKING:
    import networkx
    import pandas

    from trusswork._searches.request import Request


class Community:
    """A connected set of nodes with the edges that hold it together. Nodes and edges come in key order."""

    def __init__(self, found: Found, keys: Keys, query: Ints) -> None:
        self._found = found
        self._keys = keys
        self._query = query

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

        None for `detect`, which has no query.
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
        """The community as a graph. Each edge has its `trussness` in the whole graph."""
        import networkx

        graph = networkx.Graph(k=self.k)
        graph.add_nodes_from(self.nodes)
        _, trussness = self._sorted_edges()
        graph.add_edges_from(
            (u, v, {"trussness": k}) for (u, v), k in zip(self.edges, trussness.tolist(), strict=True)
        )
        return graph

    def _sorted_edges(self) -> tuple[Ints, Ints]:
        """The edges in key order, and their trussness."""
        rank = self._keys.ranks(self._found.edges)
        ends = np.where(rank[:, :1] < rank[:, 1:], self._found.edges, self._found.edges[:, ::-1])
        order = np.lexsort((rank.max(axis=1), rank.min(axis=1)))
        return ends[order], self._found.trussness[order]

    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self.nodes[:8])) + (", ..." if self.size > 8 else "")
        return f"<Community k={self.k} size={self.size} edges={len(self._found.edges)}: {shown}>"


@dataclass(frozen=True)
class Stats:
    """What a search cost. ``stats.millis`` and ``stats["millis"]`` are the same."""

    millis: float
    edges_read: int  # distinct edges pulled from Neo4j; 0 for a search from memory

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]


class Result(Sequence[Community]):
    """The communities found, largest first. An empty result has a `reason`, and may have `suggestions`."""

    def __init__(
        self, answer: Answer, keys: Keys, query: Ints, request: "Request", millis: float, edges_read: int
    ) -> None:
        self._answer = answer
        self._keys = keys
        self._query = query
        self._request = request
        self._communities = [Community(found, keys, query) for found in answer.communities]
        self._stats = Stats(millis, edges_read)

    @property
    def stats(self) -> Stats:
        """What the search cost: `millis`, and `edges_read`."""
        return self._stats

    @property
    def reason(self) -> str | None:
        """Why there is no community."""
        return self._answer.reason

    @property
    def suggestions(self) -> list[dict[str, Any]]:
        """Queries to try instead: each has the query `nodes`, and the options to change."""
        return self._answer.suggestions

    def __len__(self) -> int:
        return len(self._communities)

    @overload
    def __getitem__(self, position: int) -> Community: ...
    @overload
    def __getitem__(self, position: slice) -> list[Community]: ...
    def __getitem__(self, position: int | slice) -> Community | list[Community]:
        return self._communities[position]

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each member of each community: `community`, `k`, `key`."""
        try:
            import pandas
        except ImportError:
            raise UnavailableError("to_pandas needs pandas: pip install pandas") from None
        rows = [(number, each.k, key) for number, each in enumerate(self) for key in each.nodes]
        return pandas.DataFrame(rows, columns=["community", "k", "key"])

    def to_dict(self) -> dict[str, Any]:
        """The query and all that was found, as plain lists and dictionaries."""
        shown = ("k", "size", "density", "query_distance", "score", "method", "nodes")
        communities = [
            {name: getattr(each, name) for name in shown}
            | {
                "membership": each.membership and list(each.membership.values()),
                "edges": list(map(list, each.edges)),
            }
            for each in self
        ]
        return {
            "search": self._request.search.name,
            "nodes": list(self._request.keys),
            "options": dict(self._request.options),
            "communities": communities,
            "reason": self.reason,
            "suggestions": self.suggestions,
            "stats": asdict(self.stats),
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv (a row for each member), .json (as `to_dict`) or .graphml file."""
        from trusswork._exports import FORMATS, format_of

        file = Path(path)
        file.write_bytes(FORMATS[format_of(file)](self).encode(errors="backslashreplace"))

    def _repr_html_(self) -> str:
        from trusswork._drawing import result_html

        return result_html(self)

    def __repr__(self) -> str:
        if not self:
            return f"<Result: no community. {self.reason}>"
        shown = ", ".join(map(repr, self[:3])) + (f", and {len(self) - 3} more" if len(self) > 3 else "")
        return f"<Result: {shown}>"
