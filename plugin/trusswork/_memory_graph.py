"""A graph that lives in this process alone."""

from contextlib import AbstractContextManager
from typing import Any

from trusswork import _spark
from trusswork._deadline import Deadline
from trusswork._differences import differences, rebuilt
from trusswork._errors import InvalidArgumentError
from trusswork._graph import Graph
from trusswork._index import Changes, Index
from trusswork._keys import Key
from trusswork._neighbourhood import Neighbourhood
from trusswork._progress import bars
from trusswork._resident import Resident
from trusswork._result import Result
from trusswork._searches.request import Request
from trusswork._sources import log_remarks, read_source


class MemoryGraph(Graph):
    def __init__(self, index: Index) -> None:
        self._resident = Resident(index)

    @classmethod
    def read(cls, source: Any, **options: Any) -> "MemoryGraph":
        with bars() as progress:
            loaded = read_source(source, progress, **options)
        log_remarks(loaded)
        return cls(Index.build(loaded.keys, loaded.edges, loaded.attributes))

    def write(
        self, result: Result, property: str | None = None, label: str | None = None, live: bool = False
    ) -> int:
        raise InvalidArgumentError(
            "This graph is in memory, so there is no database to write to. Store it with Database.load."
        )

    def sync(self, *, time_limit: float = 300.0) -> None:
        """An index in memory is always current."""

    def verify(self, *, time_limit: float = 300.0) -> list[str]:
        with self._resident.reading() as index:
            return differences(index, rebuilt(index))

    def rebuild(self, *, engine: str = "local", master: str | None = None) -> None:
        if _spark.is_chosen(engine, master):
            raise InvalidArgumentError(
                "The engine 'spark' is for graphs in Neo4j, and this one is in memory."
            )
        self._resident.replace(rebuilt)

    def _run(self, request: Request) -> Result:
        with Deadline(request.time_limit) as deadline, self._resident.reading() as index:
            return request.run(Neighbourhood(index), deadline)

    def _whole_index(self) -> AbstractContextManager[Index]:
        return self._resident.reading()

    def _forest(self, key: Key) -> list[tuple[Key, Key, int]]:
        with self._resident.reading() as index:
            return Neighbourhood(index).forest(key)

    def _add_edges(self, pairs: list[tuple[Key, Key]]) -> None:
        self._resident.apply(Changes(linked=pairs))

    def _remove_edges(self, pairs: list[tuple[Key, Key]]) -> None:
        self._resident.apply(Changes(unlinked=pairs))

    def _remove_nodes(self, keys: list[Key]) -> None:
        self._resident.apply(Changes(absent=keys))

    def _set_attributes(self, key: Key, values: tuple[str, ...]) -> None:
        with self._resident.reading() as index:
            Neighbourhood(index).find([key])
        self._resident.apply(Changes(present={key: values}))

    def __repr__(self) -> str:
        with self._resident.reading() as index:
            return f"<Graph in memory: {index.node_count:,} nodes, {index.edge_count:,} edges>"
