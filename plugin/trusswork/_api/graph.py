"""`Graph`: the searches and changes that every graph offers, wherever it lives."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from trusswork._api.backend import Backend, is_many
from trusswork._api.searches import Searches
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key
from trusswork._results.result import Result

if TYPE_CHECKING:
    pass


class Graph(Searches):
    """A simple undirected graph with its truss index.

    `from_networkx` and `from_file` make one in memory; `Database.load`, `index` and `graph` give one that is
    stored in Neo4j. A query node is a key, or a node from the Neo4j driver or py2neo. Every search takes a
    `time_limit` in seconds, and raises `TimeLimitError` past it.

    >>> import networkx, trusswork
    >>> graph = trusswork.Graph.from_networkx(networkx.karate_club_graph())
    >>> graph.communities(0)[0].nodes
    [0, 1, 2, 3, 7, 13]
    """

    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    @staticmethod
    def from_networkx(graph: Any, attributes: str | Iterable[str] | None = None) -> "Graph":
        """Index a networkx graph in memory. `attributes` names the node properties that are attributes."""
        from trusswork._api.memory import MemoryBackend

        return Graph(MemoryBackend.read(graph, attributes=attributes))

    @staticmethod
    def from_file(
        path: Any,
        nodes: Any = None,
        attributes: str | Iterable[str] | None = None,
        *,
        format: str | None = None,
        encoding: str | None = None,
        columns: Any = None,
    ) -> "Graph":
        """Index a graph file in memory. `nodes` is an optional table of nodes and their properties."""
        from trusswork._api.memory import MemoryBackend

        return Graph(
            MemoryBackend.read(
                path, nodes=nodes, attributes=attributes, format=format, encoding=encoding, columns=columns
            )
        )

    # The index

    def trussness(self) -> dict[tuple[Key, Key], int]:
        """The trussness of every edge, under its two keys, the smaller first."""
        from trusswork._algorithms import adjacency

        with self._backend.whole_index() as index:
            edges = adjacency.live_edges(index.graph)
            ends = adjacency.edge_ends(index.graph, edges)
            rank = index.keys.ranks(ends)
            swap = rank[:, 0] > rank[:, 1]
            ends[swap] = ends[swap, ::-1]
            pairs = zip(index.keys.of(ends[:, 0]), index.keys.of(ends[:, 1]), strict=True)
            return dict(zip(pairs, index.graph.trussness[edges].tolist(), strict=True))

    def core_numbers(self) -> dict[Key, int]:
        """The core number of every node."""
        with self._backend.whole_index() as index:
            nodes = index.nodes()
            return dict(zip(index.keys.of(nodes), index.graph.core[nodes].tolist(), strict=True))

    def forest(self, node: Any) -> list[tuple[Key, Key, int]]:
        """A node's TCP forest, as ``(y, z, weight)``, heaviest first. Equally good forests may differ."""
        return sorted(self._backend.forest(self._backend.key_of(node)), key=lambda edge: -edge[2])

    # Changes

    def add_edges(self, pairs: Iterable[Any]) -> None:
        """Add edges, and any nodes that they name. Self-loops and edges already there are skipped."""
        self._backend.add_edges(self._pairs_of(pairs))

    def remove_edges(self, pairs: Iterable[Any]) -> None:
        """Remove edges, with all their parallel relationships. Edges that are not there are skipped."""
        self._backend.remove_edges(self._pairs_of(pairs))

    def remove_nodes(self, keys: Iterable[Any]) -> None:
        """Remove nodes with their edges. Nodes that are not there are skipped."""
        self._backend.remove_nodes(self._backend.keys_of(keys))

    def set_attributes(self, key: Any, values: Iterable[str]) -> None:
        """Replace the attributes of a node."""
        items = list(values) if is_many(values) else [values]
        if not all(isinstance(item, str) for item in items):
            raise InvalidArgumentError(f"Attributes are a list of strings, not {values!r:.80}.")
        self._backend.set_attributes(self._backend.key_of(key), tuple(sorted(set(map(str, items)))))

    def write(
        self, result: Result, property: str | None = None, label: str | None = None, live: bool = False
    ) -> int:
        """Mark a result's members in Neo4j, and return how many there are.

        `property` gets the list of the numbers of a node's communities; `label` goes on every member. Either
        is taken off all other nodes of the graph. With `live`, the search is run again as the graph changes.
        """
        return self._backend.write(result, property, label, live)

    def sync(self, *, time_limit: float = 300.0) -> None:
        """Return once the stored index is current."""
        self._backend.sync(time_limit)

    def verify(self, *, time_limit: float = 300.0) -> list[str]:
        """`sync`, within the time limit. Then compute the index afresh, and describe each difference."""
        return self._backend.verify(time_limit)

    def rebuild(self, *, engine: str = "local", master: str | None = None) -> None:
        """Compute the index afresh, and use that. `engine` and `master` are as for `Database.index`."""
        self._backend.rebuild(engine, master)

    def __repr__(self) -> str:
        return repr(self._backend)

    def _pairs_of(self, pairs: Iterable[Any]) -> list[tuple[Key, Key]]:
        checked = []
        for pair in pairs if is_many(pairs) else [pairs]:
            keys = self._backend.keys_of(pair) if is_many(pair) else []
            if len(keys) != 2:
                raise InvalidArgumentError(f"Edges are a list of pairs of keys, and {pair!r:.80} is no pair.")
            if keys[0] != keys[1]:
                checked.append((keys[0], keys[1]))
        return checked
