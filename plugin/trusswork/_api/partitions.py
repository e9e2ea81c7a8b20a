"""The partitions of `Graph`."""

from trusswork._api.backend import Backend
from trusswork._partitions.description import partition_request
from trusswork._results.changes import Change
from trusswork._results.result import Result


class Partitions:
    _backend: Backend

    def partition(
        self,
        resolution: float = 1.0,
        max_size: int | None = None,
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
            No community has more members.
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
            If the index does not fit the worker's memory budget. A graph that pulls reads all of it itself.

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
        options = {"resolution": resolution, "max_size": max_size, "seed_property": seed_property}
        return self._backend.partition(partition_request(options | {"time_limit": time_limit}))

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
