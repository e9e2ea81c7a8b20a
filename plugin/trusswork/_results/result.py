"""What a search returns."""

import json
import os
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._base.errors import UnavailableError
from trusswork._base.keys import Keys
from trusswork._index.neo4j_ids import Neo4jIds
from trusswork._results import drawing, exports
from trusswork._results.community import Community
from trusswork._searches.answer import Answer
from trusswork._searches.request import Request

if TYPE_CHECKING:
    import pandas

    from trusswork._index.neighbourhood import Neighbourhood


@dataclass(frozen=True)
class Stats:
    """What a search cost. ``stats.millis`` and ``stats["millis"]`` are the same."""

    millis: float
    edges_read: int  # distinct edges pulled from Neo4j; 0 for a search from memory

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]


class Partitioned(NamedTuple):
    """What a partition has beside its communities."""

    ids: list[int]
    modularity: float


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
        ids = partitioned.ids if partitioned else range(len(answer.communities))
        self._communities = [
            Community(found, keys, query, number)
            for found, number in zip(answer.communities, ids, strict=True)
        ]
        self._stats = Stats(millis, edges_read)

    @property
    def stats(self) -> Stats:
        """What the search cost: `millis`, and `edges_read`."""
        return self._stats

    @property
    def modularity(self) -> float | None:
        """Of a partition, at the resolution that was asked for. None for a search."""
        return self._partitioned.modularity if self._partitioned else None

    @property
    def reason(self) -> str | None:
        """Why there is no community."""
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
        rows = [(each.id, each.k, key) for each in self for key in each.nodes]
        return pandas.DataFrame(rows, columns=["community", "k", "key"])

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
        shown = ["id"] if self._partitioned else []
        shown += ["k", "size", "density", "query_distance", "score", "method", "nodes"]
        communities = [
            {name: getattr(each, name) for name in shown}
            | {
                "membership": each.membership and list(each.membership.values()),
                "edges": list(map(list, each.edges)),
            }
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
        """Write a .csv (a row for each member), .json (as `to_dict`) or .graphml file.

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
        if format == "json":
            text = json.dumps(self.to_dict()) + "\n"
        else:
            text = exports.as_csv(self) if format == "csv" else exports.as_graphml(self, self._request.keys)
        return text.encode(errors="backslashreplace")

    def _repr_html_(self) -> str:
        return drawing.as_html(self, self._request.keys, self.reason)

    def __repr__(self) -> str:
        if not self:
            return f"<Result: no community. {self.reason}>"
        shown = ", ".join(map(repr, self[:3])) + (f", and {len(self) - 3} more" if len(self) > 3 else "")
        return f"<Result: {shown}>"


def result_of(request: Request, around: "Neighbourhood", deadline: Deadline) -> Result:
    """Carry out a request, inside a deadline that has been entered."""
    began = time.perf_counter()
    query, answer = request.run(around, deadline)
    millis = 1000 * (time.perf_counter() - began)
    return Result(
        answer, around.index.keys, query, request, millis, around.edges_read, around.index.neo4j_ids
    )
