"""`Graph`: the searches and changes that every graph offers, wherever it lives."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Set
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

from trusswork._errors import InvalidArgumentError
from trusswork._keys import Key, as_key
from trusswork._result import Result
from trusswork._searches.request import Request

if TYPE_CHECKING:
    from trusswork._index import Index


class Graph(ABC):
    """A simple undirected graph with its truss index.

    `from_networkx` and `from_file` make one in memory; `Database.load`, `index` and `graph` give one that is
    stored in Neo4j. A query node is a key, or a node from the Neo4j driver or py2neo. Every search takes a
    `time_limit` in seconds, and raises `TimeLimitError` past it.

    >>> import networkx, trusswork
    >>> graph = trusswork.Graph.from_networkx(networkx.karate_club_graph())
    >>> graph.communities(0)[0].nodes
    [0, 1, 2, 3, 7, 13]
    """

    _key_property = "id"

    @staticmethod
    def from_networkx(graph: Any, attributes: str | Iterable[str] | None = None) -> "Graph":
        """Index a networkx graph in memory. `attributes` names the node properties that are attributes."""
        from trusswork._memory_graph import MemoryGraph

        return MemoryGraph.read(graph, attributes=attributes)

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
        from trusswork._memory_graph import MemoryGraph

        return MemoryGraph.read(
            path, nodes=nodes, attributes=attributes, format=format, encoding=encoding, columns=columns
        )

    # Searches

    def search(
        self, nodes: Any, attributes: Iterable[str] | None = None, *, time_limit: float = 30.0
    ) -> Result:
        """The one connected community that best fits the query nodes, and the `attributes` if any are given.

        The community says how it was found (`method`) and how well each member belongs (`membership`).
        """
        return self._ask("search", nodes, attributes=attributes, time_limit=time_limit)

    def communities(self, node: Any, k: int | str | None = None, *, time_limit: float = 30.0) -> Result:
        """All k-truss communities that hold a node, or every node of a list. They may overlap.

        In such a community each edge is in at least k - 2 triangles, and any two edges are linked by a chain
        of triangles (Huang, Cheng, Qin, Tian and Yu, SIGMOD 2014). With no `k`, the largest that has an answer;
        with ``"diverse"``, the one whose community sizes have the greatest entropy.
        """
        return self._ask("communities", node, k=k, time_limit=time_limit)

    def closest_truss(
        self,
        nodes: Any,
        k: int | None = None,
        method: str = "nearest",
        *,
        eta: int = 1000,
        gamma: float = 3.0,
        time_limit: float = 30.0,
    ) -> Result:
        """A connected k-truss that holds the query nodes, with the largest k and then a small diameter.

        ``nearest`` has the least query distance. ``basic``, ``bulk``, ``local`` and ``maximal`` are Algorithms
        1, 4, 5 and 2 of Huang, Lakshmanan, Yu and Cheng (PVLDB 2015).
        """
        return self._ask(
            "closest_truss", nodes, k=k, method=method, eta=eta, gamma=gamma, time_limit=time_limit
        )

    def closest_core(
        self, nodes: Any, method: str = "ccs", ties: str = "keep", *, time_limit: float = 30.0
    ) -> Result:
        """A connected k-core that holds the query nodes, with the largest k and then the least query distance.

        ``ties="keep"`` keeps the last hop whole; ``"break"`` goes on peeling inside it.
        """
        return self._ask("closest_core", nodes, method=method, ties=ties, time_limit=time_limit)

    def attributed_truss(
        self,
        nodes: Any,
        attributes: Iterable[str] | None = None,
        k: int | None = None,
        d: int | None = None,
        method: str = "local",
        *,
        epsilon: float = 0.03,
        eta: int = 1000,
        gamma: float = 0.2,
        time_limit: float = 30.0,
    ) -> Result:
        """A connected k-truss within `d` hops of the query nodes, whose members share the `attributes`.

        Whatever is left out is chosen for the query (Huang and Lakshmanan, PVLDB 2017).
        """
        options = {"k": k, "d": d, "method": method, "epsilon": epsilon, "eta": eta, "gamma": gamma}
        return self._ask("attributed_truss", nodes, attributes=attributes, time_limit=time_limit, **options)

    def enhanced_truss(
        self,
        node: Any,
        k: int = 7,
        hops: int = 2,
        restart: float = 0.15,
        levels: int = 5,
        *,
        time_limit: float = 30.0,
    ) -> Result:
        """The node's k-truss communities, as one, after likely edges are added to the ball around it.

        For graphs with few triangles. Added edges are neither stored nor reported.
        """
        options = {"k": k, "hops": hops, "restart": restart, "levels": levels}
        return self._ask("enhanced_truss", node, time_limit=time_limit, **options)

    def detect(self, k: int, *, time_limit: float = 30.0) -> Result:
        """Every k-truss community of the graph."""
        return self._ask("detect", [], k=k, time_limit=time_limit)

    # The index

    def trussness(self) -> dict[tuple[Key, Key], int]:
        """The trussness of every edge, under its two keys, the smaller first."""
        from trusswork._algorithms import adjacency

        with self._whole_index() as index:
            edges = adjacency.live_edges(index.graph)
            ends = adjacency.edge_ends(index.graph, edges)
            rank = index.keys.ranks(ends)
            swap = rank[:, 0] > rank[:, 1]
            ends[swap] = ends[swap, ::-1]
            pairs = zip(index.keys.of(ends[:, 0]), index.keys.of(ends[:, 1]), strict=True)
            return dict(zip(pairs, index.graph.trussness[edges].tolist(), strict=True))

    def core_numbers(self) -> dict[Key, int]:
        """The core number of every node."""
        with self._whole_index() as index:
            nodes = index.nodes()
            return dict(zip(index.keys.of(nodes), index.graph.core[nodes].tolist(), strict=True))

    def forest(self, node: Any) -> list[tuple[Key, Key, int]]:
        """A node's TCP forest, as ``(y, z, weight)``, heaviest first. Equally good forests may differ."""
        return sorted(self._forest(self._key_of(node)), key=lambda edge: -edge[2])

    # Changes

    def add_edges(self, pairs: Iterable[Any]) -> None:
        """Add edges, and any nodes that they name. Self-loops and edges already there are skipped."""
        self._add_edges(self._pairs_of(pairs))

    def remove_edges(self, pairs: Iterable[Any]) -> None:
        """Remove edges, with all their parallel relationships. Edges that are not there are skipped."""
        self._remove_edges(self._pairs_of(pairs))

    def remove_nodes(self, keys: Iterable[Any]) -> None:
        """Remove nodes with their edges. Nodes that are not there are skipped."""
        self._remove_nodes(self._keys_of(keys))

    def set_attributes(self, key: Any, values: Iterable[str]) -> None:
        """Replace the attributes of a node."""
        items = list(values) if _is_many(values) else [values]
        if not all(isinstance(item, str) for item in items):
            raise InvalidArgumentError(f"Attributes are a list of strings, not {values!r:.80}.")
        self._set_attributes(self._key_of(key), tuple(sorted(set(map(str, items)))))

    @abstractmethod
    def write(
        self, result: Result, property: str | None = None, label: str | None = None, live: bool = False
    ) -> int:
        """Mark a result's members in Neo4j, and return how many there are.

        `property` gets the list of the numbers of a node's communities; `label` goes on every member. Either
        is taken off all other nodes of the graph. With `live`, the search is run again as the graph changes.
        """

    @abstractmethod
    def sync(self, *, time_limit: float = 300.0) -> None:
        """Return once the stored index is current."""

    @abstractmethod
    def verify(self, *, time_limit: float = 300.0) -> list[str]:
        """`sync`, within the time limit. Then compute the index afresh, and describe each difference."""

    @abstractmethod
    def rebuild(self, *, engine: str = "local", master: str | None = None) -> None:
        """Compute the index afresh, and use that. `engine` and `master` are as for `Database.index`."""

    # What each kind of graph provides

    @abstractmethod
    def _run(self, request: Request) -> Result: ...
    @abstractmethod
    def _whole_index(self) -> AbstractContextManager["Index"]: ...
    @abstractmethod
    def _forest(self, key: Key) -> list[tuple[Key, Key, int]]: ...
    @abstractmethod
    def _add_edges(self, pairs: list[tuple[Key, Key]]) -> None: ...
    @abstractmethod
    def _remove_edges(self, pairs: list[tuple[Key, Key]]) -> None: ...
    @abstractmethod
    def _remove_nodes(self, keys: list[Key]) -> None: ...
    @abstractmethod
    def _set_attributes(self, key: Key, values: tuple[str, ...]) -> None: ...

    def _ask(self, search: str, nodes: Any, **options: Any) -> Result:
        return self._run(Request.checked(search, self._keys_of(nodes), options))

    def _key_of(self, node: Any) -> Key:
        if not _is_database_node(node):
            return as_key(node)
        if node.get(self._key_property) is None:
            raise InvalidArgumentError(
                f"This node has no {self._key_property!r}, the graph's key: {node!r:.200}"
            )
        return as_key(node[self._key_property])

    def _keys_of(self, nodes: Any) -> list[Key]:
        return [self._key_of(node) for node in (nodes if _is_many(nodes) else [nodes])]

    def _pairs_of(self, pairs: Iterable[Any]) -> list[tuple[Key, Key]]:
        checked = []
        for pair in pairs if _is_many(pairs) else [pairs]:
            keys = self._keys_of(pair) if _is_many(pair) else []
            if len(keys) != 2:
                raise InvalidArgumentError(f"Edges are a list of pairs of keys, and {pair!r:.80} is no pair.")
            if keys[0] != keys[1]:
                checked.append((keys[0], keys[1]))
        return checked


def _is_database_node(value: Any) -> bool:
    return isinstance(value, Mapping) and hasattr(value, "labels")


def _is_many(value: Any) -> bool:
    # A networkx view of nodes or edges is a mapping too.
    return isinstance(value, Set) or (
        isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    )
