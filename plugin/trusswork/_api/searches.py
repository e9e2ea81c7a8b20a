"""The searches of `Graph`: each method names its options, and a backend carries it out."""

from collections.abc import Iterable
from typing import Any

from trusswork._api.backend import Backend
from trusswork._results.result import Result
from trusswork._searches.request import Request


class Searches:
    _backend: Backend

    def search(
        self,
        nodes: Any,
        attributes: Iterable[str] | None = None,
        size: int | tuple[int, int] | list[int] | None = None,
        *,
        time_limit: float = 30.0,
    ) -> Result:
        """The connected community of the query nodes that stands out most, or the best one of a given size.

        Sets grow from the query along a random walk. The answer is the one that best keeps its members' edges
        inside, with a preference for dense sets. Edge weights count. The graph alone does not tell which scale is
        meant: if a set of another scale is nearly as good, the result's `suggestions` give the `size` for it.

        Parameters
        ----------
        nodes : key or list of keys
            The query nodes. The community holds them all.
        attributes : list of str, optional
            Attributes that the members should share: a preference, not a filter.
        size : int or (int, int), optional
            About how many nodes: from half to twice as many, where the component has them. A pair is the least
            and the most, and is never overstepped.
        time_limit : float
            Seconds after which the search gives up.

        Returns
        -------
        Result
            One community, with its `method`, `score` and `membership`. Empty if no path connects the query nodes,
            or if a range of sizes cannot be met.

        Raises
        ------
        UnknownNodeError, InvalidArgumentError, TimeLimitError
            If a query node is not in the graph, an option is out of range, or the time is up.

        References
        ----------
        Andersen, Chung and Lang. Local graph partitioning using PageRank vectors. FOCS 2006.

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.ring_of_cliques(12, 5))
        >>> graph.search(2)[0].nodes
        [0, 1, 2, 3, 4]
        >>> graph.search(2, size=(12, 18))[0].size
        15
        """
        return self._ask("search", nodes, attributes=attributes, size=size, time_limit=time_limit)

    def nested(
        self, nodes: Any, attributes: Iterable[str] | None = None, *, time_limit: float = 30.0
    ) -> Result:
        """Up to six connected communities round the query, each inside the one before and at most half its size.

        The `score` of a level is its separation, at most 1: the share of its members' edge weight that stays
        inside, less the share that would if edges fell at random. One level is the answer of `search`, and its
        `method` ends with "chosen by search".

        Parameters
        ----------
        nodes : key or list of keys
            The query nodes. Every level holds them all.
        attributes : list of str, optional
            Attributes that the members should share: a preference, not a filter.
        time_limit : float
            Seconds after which the search gives up.

        Returns
        -------
        Result
            The levels, largest first. Empty if no path connects the query nodes.

        Raises
        ------
        UnknownNodeError, InvalidArgumentError, TimeLimitError
            If a query node is not in the graph, an option is out of range, or the time is up.

        References
        ----------
        Andersen, Chung and Lang. Local graph partitioning using PageRank vectors. FOCS 2006.
        Newman and Girvan. Finding and evaluating community structure in networks. Physical Review E, 2004.

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.karate_club_graph())
        >>> [(level.size, round(level.score, 2)) for level in graph.nested(5)]
        [(15, 0.43), (5, 0.65)]
        """
        return self._ask("nested", nodes, attributes=attributes, time_limit=time_limit)

    def communities(self, node: Any, k: int | str | None = None, *, time_limit: float = 30.0) -> Result:
        """All k-truss communities that hold a node, or every node of a list. They may overlap.

        In such a community each edge is in at least k - 2 triangles, and any two edges are linked by a chain
        of triangles.

        Parameters
        ----------
        node : key or list of keys
            The query nodes.
        k : int or "diverse", optional
            By default, the largest k that has an answer. ``"diverse"`` is the k whose community sizes have the
            greatest entropy.
        time_limit : float
            Seconds after which the search gives up.

        Returns
        -------
        Result
            The communities, largest first. Empty if no k-truss community holds the query.

        Raises
        ------
        UnknownNodeError, InvalidArgumentError, TimeLimitError
            If a query node is not in the graph, an option is out of range, or the time is up.

        References
        ----------
        Huang, Cheng, Qin, Tian and Yu. Querying k-truss community in large and dynamic graphs. SIGMOD 2014.

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.windmill_graph(2, 4))
        >>> [community.nodes for community in graph.communities(0, k=4)]
        [[0, 1, 2, 3], [0, 4, 5, 6]]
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

        Parameters
        ----------
        nodes : key or list of keys
            The query nodes.
        k : int, optional
            A fixed k. By default, the largest k that connects the query.
        method : {"nearest", "basic", "bulk", "local", "maximal"}
            ``nearest`` has the least query distance. The others are Algorithms 1, 4, 5 and 2 of the paper.
        eta : int
            With ``local``: how many nodes to gather round the query.
        gamma : float
            With ``local``: how many hops of detour one more unit of trussness is worth.
        time_limit : float
            Seconds after which the search gives up.

        Returns
        -------
        Result
            One community. Empty if no connected k-truss holds the query.

        Raises
        ------
        UnknownNodeError, InvalidArgumentError, TimeLimitError
            If a query node is not in the graph, an option is out of range, or the time is up.

        References
        ----------
        Huang, Lakshmanan, Yu and Cheng. Approximate closest community search in networks. PVLDB 2015.

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.karate_club_graph())
        >>> graph.closest_truss([0, 2])[0]
        <Community k=5 size=6 edges=14: 0, 1, 2, 3, 7, 13>
        """
        return self._ask(
            "closest_truss", nodes, k=k, method=method, eta=eta, gamma=gamma, time_limit=time_limit
        )

    def closest_core(
        self, nodes: Any, method: str = "ccs", ties: str = "keep", *, time_limit: float = 30.0
    ) -> Result:
        """A connected k-core that holds the query nodes, with the largest k and then the least query distance.

        Parameters
        ----------
        nodes : key or list of keys
            The query nodes.
        method : {"ccs", "indexed"}
            ``ccs`` grows outward from the query. ``indexed`` shrinks the whole core, to the same answer.
        ties : {"keep", "break"}
            ``keep`` takes the last hop whole. ``break`` goes on peeling inside it.
        time_limit : float
            Seconds after which the search gives up.

        Returns
        -------
        Result
            One community. Empty if no path connects the query nodes, or one has no edge.

        Raises
        ------
        UnknownNodeError, InvalidArgumentError, TimeLimitError
            If a query node is not in the graph, an option is out of range, or the time is up.

        References
        ----------
        Cai and Chang. Efficient closest community search over large graphs.

        Examples
        --------
        >>> import networkx, trusswork
        >>> grid = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(3, 3))
        >>> graph = trusswork.Graph.from_networkx(grid)
        >>> graph.closest_core([0, 4])[0]
        <Community k=2 size=4 edges=4: 0, 1, 3, 4>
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

        Parameters
        ----------
        nodes : key or list of keys
            The query nodes.
        attributes : list of str, optional
            By default, all the attributes of the query nodes.
        k, d : int, optional
            The truss's k, and the most hops from a query node. By default, they are chosen for the query.
        method : {"local", "bulk", "basic"}
            ``local`` searches `eta` nodes round the query, and ``bulk`` searches all nodes within `d` hops.
            ``basic`` is like ``bulk``, but removes one node at a time.
        epsilon : float
            With ``local`` and ``bulk``: a round drops epsilon / (1 + epsilon) of the members.
        eta : int
            How many nodes to gather round the query.
        gamma : float
            How strongly the paths between query nodes prefer dense edges whose ends have the attributes.
        time_limit : float
            Seconds after which the search gives up.

        Returns
        -------
        Result
            One community, with its attribute `score`. Empty if there is no such truss; its `suggestions` are then
            parts of the query that have one.

        Raises
        ------
        UnknownNodeError, InvalidArgumentError, TimeLimitError
            If a query node is not in the graph, an option is out of range, or the time is up.

        References
        ----------
        Huang and Lakshmanan. Attribute-driven community search. PVLDB 2017.

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.karate_club_graph(), attributes="club")
        >>> graph.attributed_truss(8, ["club=Officer"], k=4)[0].nodes
        [8, 23, 29, 30, 32, 33]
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

        Parameters
        ----------
        node : key
            The query node.
        k : int
            Every edge, real or added, is in k - 2 triangles.
        hops : int
            The radius of the ball.
        restart : float
            The chance that the random walk, which ranks the ball's nodes, goes back to the query at each step.
        levels : int
            Into how many levels the ball is graded. 1 adds no edge.
        time_limit : float
            Seconds after which the search gives up.

        Returns
        -------
        Result
            One community. Empty if the node is in no k-truss even with the added edges.

        Raises
        ------
        UnknownNodeError, InvalidArgumentError, TimeLimitError
            If the node is not in the graph, an option is out of range, or the time is up.

        References
        ----------
        BETCS, the edge-enhanced k-truss community search, as docs/methods.md describes it.

        Examples
        --------
        Node 9 is in no triangle.

        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.karate_club_graph())
        >>> len(graph.communities(9)), len(graph.enhanced_truss(9, k=3))
        (0, 1)
        """
        options = {"k": k, "hops": hops, "restart": restart, "levels": levels}
        return self._ask("enhanced_truss", node, time_limit=time_limit, **options)

    def detect(self, k: int, *, time_limit: float = 30.0) -> Result:
        """Every k-truss community of the graph.

        Parameters
        ----------
        k : int
            Every edge is in k - 2 triangles.
        time_limit : float
            Seconds after which the search gives up.

        Returns
        -------
        Result
            The communities, largest first. Empty if the graph has no k-truss.

        Raises
        ------
        InvalidArgumentError, TimeLimitError
            If k is below 2, or the time is up.

        References
        ----------
        Huang, Cheng, Qin, Tian and Yu. Querying k-truss community in large and dynamic graphs. SIGMOD 2014.

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.karate_club_graph())
        >>> [community.nodes for community in graph.detect(4)]
        [[0, 1, 2, 3, 7, 13], [8, 23, 29, 30, 32, 33]]
        """
        return self._ask("detect", [], k=k, time_limit=time_limit)

    def _ask(self, search: str, nodes: Any, **options: Any) -> Result:
        backend = self._backend
        return backend.with_keys_of(nodes, lambda keys: backend.run(Request.checked(search, keys, options)))
