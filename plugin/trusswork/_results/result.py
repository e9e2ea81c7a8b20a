"""What a search returns."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from trusswork._base.arrays import Floats, Ints
from trusswork._base.deadline import Deadline
from trusswork._base.errors import UnavailableError
from trusswork._base.keys import Key, Keys
from trusswork._index.neo4j_ids import Neo4jIds
from trusswork._partitions.description import HIERARCHY
from trusswork._results import drawing, exports
from trusswork._results.community import Community
from trusswork._results.shown import Shown, Ties
from trusswork._searches.answer import Answer
from trusswork._searches.request import Request

if TYPE_CHECKING:
    import pandas

    from trusswork._index.index import Index
    from trusswork._index.neighbourhood import Neighbourhood


@dataclass(frozen=True)
class Stats:
    """What a search cost. ``stats.millis`` and ``stats["millis"]`` are the same."""

    millis: float
    edges_read: int  # distinct edges pulled from Neo4j; 0 for a search from memory

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]


class Partitioned(NamedTuple):
    """What components, a partition or a hierarchy have beside their communities."""

    ids: list[int]
    modularity: float
    levels: list[int]
    parents: list[int | None]
    ties: Ties = ()  # among the communities that a picture shows


class Result(Sequence[Community]):
    """The communities found, largest first. An empty result has a `reason`, and may have `suggestions`."""

    def __init__(
        self,
        answer: Answer,
        keys: Keys,
        query: Ints,
        request: Request,
        millis: float,
        edges_read: int,
        neo4j_ids: Neo4jIds | None = None,
        partitioned: Partitioned | None = None,
    ) -> None:
        self._answer = answer
        self._keys = keys
        self._query = query
        self._neo4j_ids = neo4j_ids or Neo4jIds()
        self._request = request
        self._partitioned = partitioned
        places: Iterable[tuple[Any, ...]] = zip(range(len(answer.communities)))
        if partitioned:
            places = zip(partitioned.ids, partitioned.levels, partitioned.parents, repeat(True))
        self._communities = [
            Community(found, keys, query, *place)
            for found, place in zip(answer.communities, places, strict=True)
        ]
        self._stats = Stats(millis, edges_read)
        # The query nodes that have no edge, with Neo4j's numbers.
        self._alone: list[tuple[Key, list[int]]] = []
        # Maps keys to their captions, where they have one. It is called only for an export or a picture.
        self._captions: Callable[[list[Key]], dict[Key, str]] | None = None

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the captions themselves, since the connection that reads them cannot be pickled."""
        captions = self._shown().captions()
        return vars(self) | {"_captions": partial(_among, captions) if captions else None}

    @property
    def stats(self) -> Stats:
        """What the search cost: `millis`, and `edges_read`."""
        return self._stats

    @property
    def modularity(self) -> float | None:
        """Of components, a partition or a hierarchy's level 0, at the resolution asked for. None for a search."""
        return self._partitioned.modularity if self._partitioned else None

    @property
    def reason(self) -> str | None:
        """Why there is no community. In a stored graph, also why a query node has no edge, if that may surprise."""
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
        """A row for each member of each community: `community`, `k`, `key`.

        Where they apply, `level`, `parent`, `membership`, `caption` and `weight_inside` follow. The last is the
        summed weight of the member's edges in that community.

        Returns
        -------
        pandas.DataFrame

        Raises
        ------
        UnavailableError
            If pandas is not installed.

        Examples
        --------
        >>> import trusswork
        >>> result = trusswork.Graph.from_networkx([(1, 2), (2, 3), (3, 1)]).communities(1)
        >>> result.to_pandas().values.tolist()
        [[0, 3, 1], [0, 3, 2], [0, 3, 3]]
        """
        try:
            import pandas
        except ImportError:
            raise UnavailableError("to_pandas needs pandas: pip install pandas") from None
        table = exports.columns(self._shown())
        if "parent" in table:  # Among plain numbers, None would turn the ids into floats.
            table["parent"] = pandas.array(table["parent"], "Int64")
        return pandas.DataFrame(table)

    def to_dict(self) -> dict[str, Any]:
        """The query and all that was found, as plain lists and dictionaries.

        Returns
        -------
        dict

        Examples
        --------
        >>> import trusswork
        >>> result = trusswork.Graph.from_networkx([(1, 2), (2, 3), (3, 1)]).communities(1)
        >>> result.to_dict()["communities"][0]["edges"]
        [[1, 2], [1, 3], [2, 3]]
        """
        shown = ["id", "level", "parent", "top"] if self._partitioned else []
        shown += ["k", "size", "density", "query_distance", "score", "method", "nodes"]
        communities = [
            {name: getattr(each, name) for name in shown}
            | {
                "membership": each.membership and list(each.membership.values()),
                "edges": list(map(list, each.edges)),
            }
            | ({} if each._weights is None else {"weights": each._edge_weights()})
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
        } | ({"modularity": self.modularity} if self._partitioned else {})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv (as `to_pandas`), .json (as `to_dict`), .graphml or .svg file, with any captions.

        Parameters
        ----------
        path : str or path
            Its ending chooses the format. In CSV, a key that a spreadsheet would run gets a ``'`` before it.

        Raises
        ------
        InvalidArgumentError
            For another ending, or keys that GraphML cannot hold.

        Examples
        --------
        >>> import trusswork
        >>> result = trusswork.Graph.from_networkx([(1, 2), (2, 3), (3, 1)]).communities(1)
        >>> result.save("triangle.csv")
        """
        file = Path(path)
        file.write_bytes(self._exported(exports.format_of(file)))

    def _exported(self, format: str) -> bytes:
        return exports.WRITERS[format](self._shown()).encode(errors="backslashreplace")

    def _repr_html_(self) -> str:
        return drawing.as_html(self._shown())

    def _shown(self) -> Shown:
        ties = self._partitioned.ties if self._partitioned else None
        nests = self._request.search.name == HIERARCHY.name
        return Shown(
            self._communities, self._request.keys, self.reason, ties, nests, self.to_dict, self._captions
        )

    def _weighed(self, index: "Index") -> "Result":
        """Copy the weights of the result's edges from the index that it came from, and return the result."""
        if index.weighted and self:
            from trusswork._algorithms import adjacency

            edges = np.concatenate([each._found.edges for each in self], dtype=np.int32)
            self._take_weights(index.weights[adjacency.find_halves(index.graph, edges) >> 1])
        return self

    def _take_weights(self, weights: Floats) -> None:
        """Give each community its edge weights. `weights` lists them community by community."""
        ends = np.cumsum([len(each._found.edges) for each in self])
        for each, own in zip(self, np.split(weights, ends)[:-1], strict=True):
            each._weights = own

    def _only(self, place: int) -> "Result":
        """A copy of the result with only one of its communities, which keeps its id."""
        only, community = Result.__new__(Result), self[place]
        vars(only).update(vars(self), _communities=[community])
        only._answer = replace(self._answer, communities=[community._found])
        only._partitioned = self._partitioned and self._partitioned._replace(
            ids=[community.id], levels=[community.level], parents=[community.parent]
        )
        return only

    def __repr__(self) -> str:
        if not self:
            return f"<Result: no community. {self.reason}>"
        shown = ", ".join(map(repr, self[:3])) + (f", and {len(self) - 3} more" if len(self) > 3 else "")
        return f"<Result: {shown}>"


def _among(captions: dict[Key, str], keys: list[Key]) -> dict[Key, str]:
    return {key: captions[key] for key in keys if key in captions}


def result_of(request: Request, around: "Neighbourhood", deadline: Deadline) -> Result:
    """Carry out a request, inside a deadline that has been entered."""
    began = time.perf_counter()
    query, answer = request.run(around, deadline)
    millis = 1000 * (time.perf_counter() - began)
    index = around.index
    result = Result(answer, index.keys, query, request, millis, around.edges_read, index.neo4j_ids)
    if len(alone := query[around.degrees(query) == 0]):
        result._alone = list(zip(index.keys.of(alone), index.neo4j_ids.of(alone), strict=True))
    return result._weighed(index)
