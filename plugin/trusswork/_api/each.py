"""`Graph.each`: one search for many queries."""

from collections.abc import Iterable, Iterator
from typing import Any

from trusswork._api.backend import Backend, is_many
from trusswork._base.errors import InvalidArgumentError
from trusswork._results.each import request_for, template
from trusswork._results.result import Result
from trusswork._searches.request import Request

# A batch's keys, as text, stay well below what the worker takes in one request.
_MOST_QUERIES, _MOST_CHARACTERS = 1000, 50_000


class Each:
    _backend: Backend

    def each(self, search: str, queries: Iterable[Any], **options: Any) -> Iterator[Result]:
        """One answer for each query, in order. They are found as they are asked for, a batch at a time.

        A query with no answer, or with a node that is not in the graph, has an empty result with its `reason`.
        Each answer is of one state of the graph, and a later answer may be of a later state.

        Parameters
        ----------
        search : str
            The name of a search that takes query nodes, such as ``"search"`` or ``"closest_truss"``.
        queries : iterable
            Each is a node, or a list of nodes.
        **options
            Those of the search. `time_limit` is for each query.

        Returns
        -------
        iterator of Result

        Raises
        ------
        InvalidArgumentError, TimeLimitError
            If the search, an option or a query is not valid, or the time is up for a query.

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.barbell_graph(3, 0))
        >>> [[found.nodes for found in result] for result in graph.each("communities", [0, [4, 5], 99], k=3)]
        [[[0, 1, 2]], [[3, 4, 5]], []]
        """
        if not isinstance(search, str):
            raise InvalidArgumentError(f"each takes the name of a search, not {search!r:.80}.")
        if not is_many(queries):
            raise InvalidArgumentError(f"each takes a list of queries, not {queries!r:.80}.")
        asked = template(search, options)
        return self._results(request_for(asked, self._backend.keys_of(query)) for query in queries)

    def _results(self, requests: Iterator[Request]) -> Iterator[Result]:
        waiting: list[Request] = []
        while True:
            room = _MOST_CHARACTERS - sum(len(repr(request.keys)) for request in waiting)
            while room > 0 and len(waiting) < _MOST_QUERIES and (request := next(requests, None)):
                waiting.append(request)
                room -= len(repr(request.keys))
            if not waiting:
                return
            results = self._backend.run_first(waiting)
            del waiting[: len(results)]
            yield from results
