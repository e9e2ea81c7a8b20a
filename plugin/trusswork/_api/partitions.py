"""What `Graph` computes for all its nodes: components, partitions, hierarchies and measures."""

from trusswork._api.backend import Backend
from trusswork._base.deadline import Deadline
from trusswork._partitions.description import partition_request, whole_graph_request
from trusswork._results.changes import Change, CommunityChange
from trusswork._results.measures import Measures, measure_all
from trusswork._results.result import Result


class Partitions:
    _backend: Backend

    def components(
        self, min_size: int = 1, *, seed_property: str | None = None, time_limit: float = 300.0
    ) -> Result:
        """The connected components.

        Parameters
        ----------
        min_size : int, default 1
            A component with fewer members is left out.
        seed_property : str, optional
            For a stored graph: an integer property of the nodes. Its ids go to the components that overlap them
            most. A node may lack it.
        time_limit : float, default 300
            In seconds.

        Returns
        -------
        Result
            The components, largest first, each with its `id` and its `top` members.

        Raises
        ------
        InvalidArgumentError, TimeLimitError, UnavailableError
            As for `partition`.

        Examples
        --------
        >>> import trusswork
        >>> graph = trusswork.Graph.from_networkx([(1, 2), (2, 3), (4, 5)])
        >>> {community.id: community.nodes for community in graph.components()}
        {0: [1, 2, 3], 1: [4, 5]}
        >>> [community.top for community in graph.components(min_size=3)]
        [[2, 1, 3]]
        """
        options = {"min_size": min_size, "seed_property": seed_property, "time_limit": time_limit}
        return self._backend.partition(whole_graph_request("components", options))

    def partition(
        self,
        resolution: float = 1.0,
        max_size: int | None = None,
        min_size: int = 1,
        *,
        seed_property: str | None = None,
        time_limit: float = 300.0,
    ) -> Result:
        """Every node in exactly one community, each connected, by Leiden's method. Edge weights count.

        The same graph and seeds give the same answer, whatever the order in which it was loaded.

        Parameters
        ----------
        resolution : float, default 1
            A higher one gives smaller communities.
        max_size : int, optional
            No community has more members. That can leave some neighbours of a large hub alone. `hierarchy` avoids
            that, because its `leaf_size` is a soft limit.
        min_size : int, default 1
            A community with fewer members is left out.
        seed_property : str, optional
            For a stored graph: an integer property of the nodes, with the communities to start from. Their ids go
            to the communities of the answer that overlap them most. A node may lack it.
        time_limit : float, default 300
            In seconds.

        Returns
        -------
        Result
            The communities, largest first, each with its `id`; and their `modularity`.

        Raises
        ------
        InvalidArgumentError, TimeLimitError
            If an option is out of range, a seed is no integer from 0 up, or the time is up.
        UnavailableError
            If the index does not fit the worker's memory budget. A graph opened with ``pull=True`` reads the whole
            index into this process instead.

        References
        ----------
        Traag, Waltman and van Eck. From Louvain to Leiden: guaranteeing well-connected communities. Scientific
        Reports, 2019.

        Examples
        --------
        >>> import networkx, trusswork
        >>> result = trusswork.Graph.from_networkx(networkx.barbell_graph(3, 0)).partition()
        >>> {community.id: community.nodes for community in result}, round(result.modularity, 3)
        ({0: [0, 1, 2], 1: [3, 4, 5]}, 0.357)
        """
        options = {"resolution": resolution, "max_size": max_size, "min_size": min_size}
        options |= {"time_limit": time_limit}
        return self._backend.partition(partition_request({**options, "seed_property": seed_property}))

    def hierarchy(
        self,
        leaf_size: int = 10,
        resolution: float = 1.0,
        min_size: int = 1,
        *,
        seed_property: str | None = None,
        time_limit: float = 300.0,
    ) -> Result:
        """A partition, whose large communities are partitioned in turn. Communities nest, and each is connected.

        The same graph and seeds give the same answer, whatever the order in which it was loaded.

        Parameters
        ----------
        leaf_size : int, default 10
            A community with more members is partitioned as a graph of its own. One that no split improves, such
            as a clique or a star, stays whole.
        resolution : float, default 1
            A higher one gives smaller communities, at every level.
        min_size : int, default 1
            A community with fewer members is left out.
        seed_property : str, optional
            For a stored graph: a property with each node's list of ids, from level 0 down, to start from.
        time_limit : float, default 300
            In seconds.

        Returns
        -------
        Result
            The communities of all levels, by `level` and then largest first. Each has an `id` that no other has,
            and below level 0 the id of its `parent`. The `modularity` is that of level 0.

        Raises
        ------
        InvalidArgumentError, TimeLimitError, UnavailableError
            As for `partition`.

        Examples
        --------
        >>> import networkx, trusswork
        >>> result = trusswork.Graph.from_networkx(networkx.karate_club_graph().edges).hierarchy(leaf_size=11)
        >>> [(community.id, community.size) for community in result if community.level == 0]
        [(0, 12), (1, 11), (3, 6), (4, 5)]
        >>> [(community.id, community.size) for community in result if community.parent == 0]
        [(2, 8), (5, 2), (6, 2)]
        """
        options = {"leaf_size": leaf_size, "resolution": resolution, "min_size": min_size}
        options |= {"time_limit": time_limit}
        request = whole_graph_request("hierarchy", {**options, "seed_property": seed_property})
        return self._backend.partition(request)

    def measures(self, *, time_limit: float = 300.0) -> Measures:
        """Each node's degree, strength, triangles, core number and trussness.

        For a stored graph, this reads the whole index into this process.

        Parameters
        ----------
        time_limit : float, default 300
            In seconds.

        Returns
        -------
        list of named tuples
            In key order: `key`; `degree`, the number of neighbours; `strength`, the summed weight of the node's
            edges; `triangles`; `core`; and `trussness`, the highest among its edges, or 0 if it has none.

        Raises
        ------
        TimeLimitError
            If the time is up.

        Examples
        --------
        >>> import trusswork
        >>> trusswork.Graph.from_networkx([(1, 2), (2, 3), (3, 1), (3, 4)]).measures()[2]
        Measured(key=3, degree=3, strength=3.0, triangles=1, core=2, trussness=3)
        """
        seconds = whole_graph_request("measures", {"time_limit": time_limit}).time_limit
        with Deadline(seconds) as deadline, self._backend.whole_index() as index:
            nodes, columns = measure_all(index, deadline)
            return Measures.of(index.keys.of(nodes), columns)

    def changes(self, property: str, since: int = 0) -> list[CommunityChange]:
        """Who joined and left each live community after a version, and which communities merged or split.

        Give the highest version that was returned as the next `since`, and no change is missed. Applying `joined`
        and `left` to a copy gives exactly what the property holds.

        Parameters
        ----------
        property : str
            The property that components, a partition or a hierarchy were written to, with ``live=True``.
        since : int, default 0
            0 lists every community, with None for `joined` and `left`.

        Returns
        -------
        list of named tuples
            Oldest first. Each has `community`, `size` (0 if it has gone), `version` (of its last change), `joined`
            and `left` (keys), `merged_into`, `split_from`, `level` and `parent`.

        Raises
        ------
        InvalidArgumentError
            If the property has no live ids, or `since` is too old. The last 10,000 versions are kept, or the last
            1,000,000 moves of a member if that is reached first. Start again with 0.
        IndexStateError
            If no writer can keep the property current.

        Examples
        --------
        >>> import trusswork
        >>> with trusswork.connect() as db:
        ...     graph = db.load("rings", [(1, 2), (2, 3), (4, 5)])
        ...     _ = graph.write(graph.components(), "ring", live=True)
        ...     seen = max(change.version for change in graph.changes("ring"))
        ...     graph.add_edges([(3, 4)])
        ...     graph.sync()
        ...     [(each.community, each.joined, each.merged_into) for each in graph.changes("ring", seen)]
        [(0, [4, 5], None), (1, [], 0)]
        """
        return self._backend.changes(property, since)

    def partition_changes(self, property: str, since: int = 0) -> list[Change]:
        """The communities of a live partition whose members have changed after a version.

        Give the highest version that was returned as the next `since`, and no change is missed. A change is
        listed once the property shows it.

        Parameters
        ----------
        property : str
            The property that the partition was written to, with ``live=True``.
        since : int, default 0
            0 asks for every community there is.

        Returns
        -------
        list of named tuples
            Of `community`, `size` (0 if it has gone) and `version` (of its last change), oldest first.

        Raises
        ------
        InvalidArgumentError
            If there is no such live partition, or the changes after `since` are not known: only the last 100,000
            communities that have gone are remembered. Start again with 0.
        IndexStateError
            If no writer is keeping the partition.

        Examples
        --------
        >>> import networkx, trusswork
        >>> with trusswork.connect() as db:
        ...     graph = db.load("barbell", networkx.barbell_graph(3, 0))
        ...     _ = graph.write(graph.partition(), "community", live=True)
        ...     seen = max(change.version for change in graph.partition_changes("community"))
        ...     graph.add_edges([(5, 6)])
        ...     graph.sync()
        ...     [(change.community, change.size) for change in graph.partition_changes("community", seen)]
        [(1, 4)]
        """
        return self._backend.partition_changes(property, since)
