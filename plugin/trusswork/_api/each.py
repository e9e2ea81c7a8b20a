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
        Each answer reflects one state of the graph. A later answer may reflect a later state.

        Parameters
        ----------
        search : str
            The name of a search that takes query nodes, such as ``"search"`` or ``"closest_truss"``.
        queries : iterable
            Each is a node, or a list of nodes.
        **options
            The search's options. `time_limit` is for each query.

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
        listed = (list(query) if is_many(query) else [query] for query in queries)
        return self._results(template(search, options), listed)

    def _results(self, asked: Request, queries: Iterator[list[Any]]) -> Iterator[Result]:
        backend, waiting, requests = self._backend, list[list[Any]](), list[Request]()
        repeated = backend.repeated  # as they were when the keys in `requests` were taken
        while True:
            room = _MOST_CHARACTERS - sum(len(repr(request.keys)) for request in requests)
            while room > 0 and len(waiting) < _MOST_QUERIES and (query := next(queries, None)) is not None:
                waiting.append(query)
                requests.append(request_for(asked, backend.keys_of(query)))
                room -= len(repr(requests[-1].keys))
            if not waiting:
                return
            results = backend.run_first(requests)
            if not all(results):
                backend.refresh_keys()
            if backend.repeated != repeated:
                repeated = backend.repeated
                requests = [request_for(asked, backend.keys_of(query)) for query in waiting]
                continue
            del waiting[: len(results)], requests[: len(results)]
            yield from results
