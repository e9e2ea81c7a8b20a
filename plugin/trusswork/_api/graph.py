"""`Graph`: what every graph offers, wherever it lives. The rest is in `searches`, `each` and `partitions`."""

import logging
import math
import numbers
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from trusswork._api.backend import Backend, is_many
from trusswork._api.each import Each
from trusswork._api.partitions import Partitions
from trusswork._api.reading import Reading
from trusswork._api.searches import Searches
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, Pair
from trusswork._results.edges import Edge, LargeGroup
from trusswork._results.measures import Measures
from trusswork._results.outputs import OutputState
from trusswork._results.result import Result
from trusswork._results.written import Written

if TYPE_CHECKING:
    from trusswork._index.neighbourhood import Neighbourhood

_Answer = TypeVar("_Answer")

_log = logging.getLogger("trusswork")


class Graph(Searches, Each, Partitions):
    """A simple undirected graph with its truss index.

    `from_networkx` and `from_file` make one in memory; `Database.load`, `index` and `graph` give one that is
    stored in Neo4j. A node is named by its key, or is a node from the Neo4j driver or py2neo. Every search takes
    a `time_limit` in seconds, and raises `TimeLimitError` past it. Threads may share a graph.

    Examples
    --------
    >>> import networkx, trusswork
    >>> graph = trusswork.Graph.from_networkx(networkx.karate_club_graph())
    >>> graph.communities(0)[0].nodes
    [0, 1, 2, 3, 7, 13]
    """

    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    @staticmethod
    def from_networkx(
        graph: Any,
        attributes: str | Iterable[str] | None = None,
        *,
        weight: str | None = None,
        min_weight: float | None = None,
        two_mode: bool = False,
        max_group: int | None = None,
    ) -> "Graph":
        """Index a networkx graph in memory.

        Parameters
        ----------
        graph : networkx.Graph
            Of any class. Direction is ignored, and self-loops are dropped. A list of pairs or a data frame will do.
        attributes : str or list of str, optional
            The node properties that are attributes.
        weight, min_weight, two_mode, max_group
            As for `from_file`.

        Returns
        -------
        Graph

        Raises
        ------
        InvalidArgumentError
            If a node is no integer or string, or no edge has the `weight`.

        Examples
        --------
        >>> import networkx, trusswork
        >>> trusswork.Graph.from_networkx(networkx.les_miserables_graph(), weight="weight", min_weight=5)
        <Graph in memory: 77 nodes, 51 edges>
        """
        return Graph.from_file(
            graph,
            None,
            attributes,
            weight=weight,
            min_weight=min_weight,
            two_mode=two_mode,
            max_group=max_group,
        )

    @staticmethod
    def from_file(
        path: Any,
        nodes: Any = None,
        attributes: str | Iterable[str] | None = None,
        *,
        format: str | None = None,
        encoding: str | None = None,
        columns: Any = None,
        weight: str | None = None,
        min_weight: float | None = None,
        two_mode: bool = False,
        max_group: int | None = None,
        skip_incomplete: bool = False,
    ) -> "Graph":
        """Index a graph file in memory. What was dropped or assumed is logged as warnings.

        Parameters
        ----------
        path : str or path
            A file, folder or archive.
        nodes : str, path or data frame, optional
            A table of the nodes and their properties.
        attributes : str or list of str, optional
            The node properties that are attributes.
        format, encoding : str, optional
            Needed only if they cannot be detected from the content.
        columns : pair of str or int, optional
            The two columns that hold the ends of an edge.
        weight : str, optional
            The column or edge property that holds the weights; ``"weight"`` where the format gives it no name.
            The weights of a pair's repeats add up.
        min_weight : float, optional
            Pairs that weigh less are no edge. Without `weight`, a pair's weight is its number of rows.
        two_mode : bool, default False
            Take the first end of each edge for a member and the second for a group, and tie the members that
            share a group.
        max_group : int, optional
            With `two_mode`: a group with more members ties no one. 100 if not given.
        skip_incomplete : bool, default False
            Leave out the rows of a table that have only one end, instead of refusing the table.

        Returns
        -------
        Graph

        Raises
        ------
        InvalidArgumentError
            If the file cannot be read, can be read in two ways, or its groups make more edges than fit in memory.

        Examples
        --------
        >>> import pathlib, trusswork
        >>> _ = pathlib.Path("cards.csv").write_text("person,card\\nAnn,1\\nBo,1\\nAnn,2\\nBo,2\\nCy,2\\n")
        >>> trusswork.Graph.from_file("cards.csv", two_mode=True).weights()
        {('Ann', 'Bo'): 2.0, ('Ann', 'Cy'): 1.0, ('Bo', 'Cy'): 1.0}
        """
        from trusswork._api import memory  # not at start-up: asking the worker needs no kernel

        reading = Reading(
            nodes=nodes,
            attributes=attributes,
            format=format,
            encoding=encoding,
            columns=columns,
            weight=weight,
            min_weight=min_weight,
            two_mode=two_mode,
            max_group=max_group,
            skip_incomplete=skip_incomplete,
        )
        return Graph(memory.read(path, reading))

    # The index

    def trussness(self) -> dict[Pair, int]:
        """The trussness of every edge: the largest k of a k-truss that holds it.

        In a k-truss each edge is in at least k - 2 triangles.

        Returns
        -------
        dict
            By an edge's two keys, the smaller first.

        References
        ----------
        Huang, Cheng, Qin, Tian and Yu, "Querying k-truss community in large and dynamic graphs", SIGMOD 2014.

        Examples
        --------
        >>> import trusswork
        >>> trusswork.Graph.from_networkx([(1, 2), (2, 3), (3, 1), (3, 4)]).trussness()
        {(1, 2): 3, (1, 3): 3, (2, 3): 3, (3, 4): 2}
        """
        with self._backend.whole_index() as index:
            return {(u, v): k for u, v, _, k in index.edge_rows(index.edges())}

    def weights(self) -> dict[Pair, float]:
        """The weight of every edge. In a graph without weights each is 1.

        Returns
        -------
        dict
            By an edge's two keys, the smaller first.

        Examples
        --------
        >>> import trusswork
        >>> trusswork.Graph.from_networkx([(1, 2, 0.5), (2, 1, 2), (2, 3, 1)], weight="weight").weights()
        {(1, 2): 2.5, (2, 3): 1.0}
        """
        with self._backend.whole_index() as index:
            return {(u, v): weight for u, v, weight, _ in index.edge_rows(index.edges())}

    def edges(self, nodes: Any) -> list[Edge]:
        """The edges among some nodes, or all the edges of one node, and why their ends are tied.

        Parameters
        ----------
        nodes : node or list of nodes

        Returns
        -------
        list of named tuples
            Of `source`, `target`, `weight`, `trussness` and `via`, in key order. `via` lists the groups that tie
            the two: Neo4j's nodes for a stored graph, and their keys in memory. Each has an attribute
            `ties`, which maps the names of the index's ties to their values for the pair.

        Raises
        ------
        UnknownNodeError
            If one of the nodes is not in the graph.

        Examples
        --------
        >>> import trusswork
        >>> graph = trusswork.Graph.from_networkx([("Ann", "card 7"), ("Bo", "card 7")], two_mode=True)
        >>> graph.edges("Ann")
        [Edge(source='Ann', target='Bo', weight=1.0, trussness=2, via=['card 7'])]
        """
        rows = self._locally(nodes, lambda around, keys: around.edges(list(dict.fromkeys(keys))))
        reasons = self._backend.reasons([row[:2] for row in rows])
        return [Edge(*row, via).with_ties(ties) for row, (via, ties) in zip(rows, reasons, strict=True)]

    def large_groups(self) -> list[LargeGroup]:
        """The groups that tie no one because they have more than `max_group` members.

        Returns
        -------
        list of named tuples
            Of `group`, `tie`, `members` and `max_group`, largest first. A group is one of Neo4j's nodes for a
            stored graph, and a key in memory. `tie` is None unless the index has named ties.

        Examples
        --------
        >>> import trusswork
        >>> graph = trusswork.Graph.from_networkx([(n, "kiosk") for n in range(3)], two_mode=True, max_group=2)
        >>> graph.large_groups()
        [LargeGroup(group='kiosk', tie=None, members=3, max_group=2)]
        """
        return self._backend.large_groups()

    def core_numbers(self) -> dict[Key, int]:
        """The core number of every node: the largest k of a subgraph that holds it and has no degree below k.

        Returns
        -------
        dict
            By key.

        Examples
        --------
        >>> import trusswork
        >>> trusswork.Graph.from_networkx([(1, 2), (2, 3), (3, 1), (3, 4)]).core_numbers()
        {1: 2, 2: 2, 3: 2, 4: 1}
        """
        with self._backend.whole_index() as index:
            nodes = index.nodes()
            return dict(zip(index.keys.of(nodes), index.graph.core[nodes].tolist(), strict=True))

    def forest(self, node: Any) -> list[tuple[Key, Key, int]]:
        """A node's TCP forest: a maximum spanning forest of the edges among its neighbours.

        A forest edge's weight is the least trussness in the triangle that it forms with the node. Equally good
        forests may differ.

        Parameters
        ----------
        node : node

        Returns
        -------
        list of (key, key, int)
            The two neighbours and the weight, heaviest first.

        Raises
        ------
        UnknownNodeError
            If the node is not in the graph.

        References
        ----------
        Huang, Cheng, Qin, Tian and Yu, "Querying k-truss community in large and dynamic graphs", SIGMOD 2014.

        Examples
        --------
        >>> import networkx, trusswork
        >>> [weight for _, _, weight in trusswork.Graph.from_networkx(networkx.complete_graph(4)).forest(0)]
        [4, 4]
        """
        forest = self._locally([node], lambda around, keys: around.forest(keys[0]))
        return sorted(forest, key=lambda edge: -edge[2])

    def _locally(self, nodes: Any, work: Callable[["Neighbourhood", list[Key]], _Answer]) -> _Answer:
        backend = self._backend
        return backend.with_keys_of(nodes, lambda keys: backend.locally(lambda around: work(around, keys)))

    # Changes

    def add_edges(self, pairs: Iterable[Any]) -> None:
        """Add edges, and any nodes that they name. Self-loops are skipped.

        Parameters
        ----------
        pairs : list of (node, node) or (node, node, weight)
            A pair that is an edge already stays as it is. A triple gives its edge that weight, new or not.

        Raises
        ------
        InvalidArgumentError
            If a weight is not a positive number, or the graph has none; or if it cannot be known which
            relationships are meant, as in a graph with groups or several types.
        UnknownNodeError
            If a node is new, and the graph has no one label and key property to make it with.

        Examples
        --------
        >>> import trusswork
        >>> graph = trusswork.Graph.from_networkx([(1, 2), (2, 3)])
        >>> graph.add_edges([(1, 3)])
        >>> graph.communities(1)[0].nodes
        [1, 2, 3]
        """
        self._backend.add_edges(self._edges_of(pairs, weighed=True))

    def remove_edges(self, pairs: Iterable[Any]) -> None:
        """Remove edges, with all their parallel relationships. Edges that are not there are skipped.

        Parameters
        ----------
        pairs : list of (node, node)

        Raises
        ------
        InvalidArgumentError
            If the graph ties its nodes through groups, so that it cannot be known which relationships are meant.

        Examples
        --------
        >>> import trusswork
        >>> graph = trusswork.Graph.from_networkx([(1, 2), (2, 3), (3, 1)])
        >>> graph.remove_edges([(3, 1)])
        >>> graph.trussness()
        {(1, 2): 2, (2, 3): 2}
        """
        self._backend.remove_edges(list(self._edges_of(pairs, weighed=False)))

    def remove_nodes(self, keys: Iterable[Any]) -> None:
        """Remove nodes with all their relationships. Nodes that are not there are skipped.

        Parameters
        ----------
        keys : list of nodes

        Examples
        --------
        >>> import trusswork
        >>> graph = trusswork.Graph.from_networkx([(1, 2), (2, 3), (3, 1)])
        >>> graph.remove_nodes([3])
        >>> graph
        <Graph in memory: 2 nodes, 1 edges>
        """
        self._backend.refresh_keys()
        self._backend.remove_nodes(self._backend.keys_of(keys))

    def set_attributes(self, key: Any, values: Iterable[str]) -> None:
        """Replace the attributes of a node.

        Parameters
        ----------
        key : node
        values : list of str

        Raises
        ------
        UnknownNodeError
            If the node is not in the graph.
        InvalidArgumentError
            If a stored graph has no property to hold the values.

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.complete_graph(5))
        >>> for node in (0, 1, 2):
        ...     graph.set_attributes(node, ["chess"])
        >>> graph.attributed_truss(0, ["chess"], k=3)[0].nodes
        [0, 1, 2]
        """
        items = list(values) if is_many(values) else [values]
        if not all(isinstance(item, str) for item in items):
            raise InvalidArgumentError(f"Attributes are a list of strings, not {values!r:.80}.")
        self._backend.refresh_keys()
        self._backend.set_attributes(self._backend.key_of(key), tuple(sorted(set(map(str, items)))))

    # In Neo4j

    def write(
        self,
        result: Result | Measures,
        property: str | None = None,
        label: str | None = None,
        live: bool = False,
        *,
        overwrite: bool | None = None,
        track_content: bool = False,
        community_label: str | None = None,
        community_relationship: str | None = None,
        measure: str | None = None,
    ) -> Written:
        """Mark a result's members in Neo4j, and take the same marks off all other nodes of the graph.

        Components, a partition or a hierarchy are computed again for this. They start from their seed property, or
        else from what `property` holds, so that ids last from one write to the next.

        Parameters
        ----------
        result : Result, or what `measures` returned
        property : str, optional
            Gets the list of the ids of a member's communities. For components or a partition it gets the one id.
        label : str, optional
            Goes on every member.
        live : bool, default False
            Whether to search again as the graph changes, and move the marks.
        overwrite : bool, optional
            Whether to change or remove values and labels that Trusswork did not write. By default, the write of a
            search or a partition overwrites them, and logs a warning with their number. The write of components, a
            hierarchy or a measure is refused by default.
        track_content : bool, default False
            For live components, partitions and hierarchies: whether a community also counts as changed when a
            relationship inside it is made or deleted, or a member's attributes change.
        community_label : str, optional
            For live components, partitions and hierarchies: keep a node with this label for each community.
        community_relationship : str, optional
            The type that links a member to its community's node. "IN_COMMUNITY" if not given.
        measure : str, optional
            For `measures`: "degree", "strength", "triangles", "core" or "trussness".

        Returns
        -------
        int
            The number of members. Its attribute `replaced` counts the values and labels that Trusswork had not
            written, and that this write changed or removed.

        Raises
        ------
        InvalidArgumentError
            If the graph is in memory, an index reads the label or property, another index keeps it live, or
            `overwrite` is False and something would be replaced. Nothing is written then.

        Examples
        --------
        >>> import networkx, trusswork
        >>> with trusswork.connect() as db:
        ...     graph = db.load("club", networkx.karate_club_graph())
        ...     graph.write(graph.communities(0), label="Inner", live=True)
        6
        """
        options = {
            "track_content": track_content or None,
            "community_label": community_label,
            "community_relationship": community_relationship,
            "measure": measure,
        }
        given = {name: value for name, value in options.items() if value is not None}
        return self._backend.write(result, property, label, live, overwrite, given)

    def sync(self, *, time_limit: float = 300.0) -> None:
        """Return once all of the `outputs` show every change that was committed before now.

        Searches need no `sync`, except for others' changes on a server with no plugin.

        Parameters
        ----------
        time_limit : float, default 300
            In seconds.

        Raises
        ------
        TimeLimitError
            If that takes longer, or an output has failed, as when the search of a live label runs out of time.

        Examples
        --------
        >>> import trusswork
        >>> with trusswork.connect() as db:
        ...     graph = db.load("path", [(1, 2), (2, 3)])
        ...     graph.add_edges([(1, 3)])
        ...     graph.sync()
        ...     db.driver.execute_query("MATCH ()-[r:LINK]->() RETURN min(r.trussness)").records[0][0]
        3
        """
        self._backend.sync(time_limit)

    def outputs(self) -> list[OutputState]:
        """What Neo4j holds for this graph and keeps current, and whether each is current now.

        Returns
        -------
        list of named tuples
            Each has a `kind`, a `name`, `current`, `behind_seconds` and a `problem`, which is None unless something
            keeps it from being written. A graph in memory has no outputs.

        Examples
        --------
        >>> import trusswork
        >>> with trusswork.connect() as db:
        ...     graph = db.load("path", [(1, 2), (2, 3)])
        ...     graph.sync()
        ...     [(output.kind, output.current) for output in graph.outputs()]
        [('records', True), ('trussness', True)]
        """
        return self._backend.outputs()

    def verify(self, *, time_limit: float = 300.0) -> list[str]:
        """Wait as `sync` does, compute the index afresh, and describe each difference. Nothing is repaired.

        Parameters
        ----------
        time_limit : float, default 300
            For the wait, in seconds.

        Returns
        -------
        list of str
            Empty if all is right.

        Raises
        ------
        IndexStateError
            If the graph keeps changing while it is compared.

        Examples
        --------
        >>> import trusswork
        >>> trusswork.Graph.from_networkx([(1, 2), (2, 3)]).verify()
        []
        """
        return self._backend.verify(time_limit)

    def alter(self, *, overwrite: bool = False, **options: Any) -> None:
        """Change some options of a stored index. Searches go on meanwhile, and live outputs keep their ids.

        Parameters
        ----------
        overwrite : bool, default False
            Whether to take over the trussness property on relationships that are new to the index and have it.
        **options
            The options of `Database.index` that define the index, except `key`. None removes an option.

        Raises
        ------
        InvalidArgumentError
            If the graph is in memory, or `Database.index` would refuse the options. The index then stays as it was.

        Examples
        --------
        >>> import trusswork
        >>> with trusswork.connect() as db:
        ...     graph = db.load("paid", [(1, 2, 5), (2, 3, 50)], weight="weight")
        ...     graph.alter(min_weight=10)
        ...     graph.weights()
        {(2, 3): 50.0}
        """
        for warning in self._backend.alter(options, overwrite):
            _log.warning("%s", warning)

    def rebuild(self, *, engine: str = "local", master: str | None = None) -> None:
        """Compute the index afresh, and use that. Searches go on meanwhile.

        Parameters
        ----------
        engine, master
            As for `Database.index`.

        Examples
        --------
        >>> import trusswork
        >>> graph = trusswork.Graph.from_networkx([(1, 2), (2, 3)])
        >>> graph.rebuild()
        >>> graph.verify()
        []
        """
        self._backend.rebuild(engine, master)

    def __repr__(self) -> str:
        return repr(self._backend)

    def _edges_of(self, rows: Iterable[Any], *, weighed: bool) -> dict[Pair, float | None]:
        """Each edge once, in the direction in which it first came, with the last weight that it was given."""
        self._backend.refresh_keys()
        edges: dict[Pair, float | None] = {}
        for row in rows if is_many(rows) else [rows]:
            items = list(row) if is_many(row) else []
            if not 2 <= len(items) <= 2 + weighed:
                raise InvalidArgumentError(f"Edges are a list of pairs of keys, and {row!r:.80} is no pair.")
            u, v = self._backend.keys_of(items[:2])
            pair = (v, u) if (v, u) in edges else (u, v)
            if u != v:
                edges[pair] = _checked_weight(items[2]) if len(items) == 3 else edges.get(pair)
        return edges


def _checked_weight(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
        raise InvalidArgumentError(f"A weight is a positive, finite number, not {value!r:.80}.")
    return float(value)
