"""A graph that lives in this process alone."""

from contextlib import AbstractContextManager
from typing import Any

from trusswork import _spark
from trusswork._api.backend import Backend
from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key
from trusswork._base.progress import bars
from trusswork._base.sources import log_remarks, read_source
from trusswork._index.differences import differences, rebuilt
from trusswork._index.index import Batch, Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.shared import SharedIndex
from trusswork._results.result import Result, result_of
from trusswork._searches.request import Request


class MemoryBackend(Backend):
    def __init__(self, index: Index) -> None:
        self._shared = SharedIndex(index)

    @classmethod
    def read(cls, source: Any, **options: Any) -> "MemoryBackend":
        with bars() as progress:
            loaded = read_source(source, progress, **options)
        log_remarks(loaded)
        return cls(Index.build(loaded.keys, loaded.edges, loaded.attributes))

    def write(self, result: Result, property: str | None, label: str | None, live: bool) -> int:
        raise InvalidArgumentError(
            "This graph is in memory, so there is no database to write to. Store it with Database.load."
        )

    def sync(self, time_limit: float) -> None:
        """An index in memory is always current."""

    def verify(self, time_limit: float) -> list[str]:
        with self._shared.reading() as index:
            return differences(index, rebuilt(index))

    def rebuild(self, engine: str, master: str | None) -> None:
        if _spark.is_chosen(engine, master):
            raise InvalidArgumentError(
                "The engine 'spark' is for graphs in Neo4j, and this one is in memory."
            )
        self._shared.replace(rebuilt)

    def run(self, request: Request) -> Result:
        with Deadline(request.time_limit) as deadline, self._shared.reading() as index:
            return result_of(request, Neighbourhood(index), deadline)

    def whole_index(self) -> AbstractContextManager[Index]:
        return self._shared.reading()

    def forest(self, key: Key) -> list[tuple[Key, Key, int]]:
        with self._shared.reading() as index:
            return Neighbourhood(index).forest(key)

    def add_edges(self, pairs: list[tuple[Key, Key]]) -> None:
        self._shared.apply(Batch(linked=pairs))

    def remove_edges(self, pairs: list[tuple[Key, Key]]) -> None:
        self._shared.apply(Batch(unlinked=pairs))

    def remove_nodes(self, keys: list[Key]) -> None:
        self._shared.apply(Batch(absent=keys))

    def set_attributes(self, key: Key, values: tuple[str, ...]) -> None:
        with self._shared.reading() as index:
            Neighbourhood(index).find([key])
        self._shared.apply(Batch(present={key: values}))

    def __repr__(self) -> str:
        with self._shared.reading() as index:
            return f"<Graph in memory: {index.node_count:,} nodes, {index.edge_count:,} edges>"
