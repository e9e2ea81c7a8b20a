"""The searches of `Graph`: each method names its options, and a backend carries it out."""

from collections.abc import Iterable
from typing import Any

from trusswork._api.backend import Backend
from trusswork._results.result import Result
from trusswork._searches.request import Request


class Searches:
    _backend: Backend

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

    def _ask(self, search: str, nodes: Any, **options: Any) -> Result:
        return self._backend.run(Request.checked(search, self._backend.keys_of(nodes), options))
