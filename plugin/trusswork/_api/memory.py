"""A graph that lives in this process alone."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from trusswork import _spark
from trusswork._api.backend import Backend
from trusswork._api.reading import Reading
from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, Pair, key_order
from trusswork._base.progress import bars
from trusswork._base.sources import log_remarks
from trusswork._index.differences import differences, rebuilt
from trusswork._index.index import Batch, Index
from trusswork._index.loaded import index_of, memberships_of
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.restoring import compacted, is_sparse
from trusswork._index.shared import SharedIndex
from trusswork._results import each
from trusswork._results.changes import Change, CommunityChange
from trusswork._results.edges import LargeGroup
from trusswork._results.measures import Measures
from trusswork._results.partitioning import partition_result
from trusswork._results.result import Result, result_of
from trusswork._results.written import Written
from trusswork._searches.request import Request
from trusswork_loaders import LoadedGraph

_Answer = TypeVar("_Answer")


def read(source: Any, reading: Reading) -> Backend:
    with bars() as progress:
        loaded = reading.read(source, progress)
    log_remarks(loaded)
    if reading.two_mode:
        return TwoModeBackend(loaded, reading)
    return MemoryBackend(index_of(loaded, reading.largest_group, reading.min_weight), reading.min_weight)


class MemoryBackend(Backend):
    def __init__(self, index: Index, min_weight: float | None = None) -> None:
        self._shared = SharedIndex(index)
        self._min_weight = min_weight or 0.0

    def write(
        self,
        result: Result | Measures,
        property: str | None,
        label: str | None,
        live: bool,
        overwrite: bool | None,
        options: Mapping[str, Any],
    ) -> Written:
        raise _in_memory("no database to write to")

    def write_partition(
        self, request: Request, property: str, live: bool, overwrite: bool, options: Mapping[str, Any]
    ) -> tuple[Result, Written]:
        raise _in_memory("no database to write to")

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

    def run_first(self, requests: list[Request]) -> list[Result]:
        def run(request: Request) -> Result:
            with Deadline(request.time_limit) as deadline, self._shared.reading() as index:
                return each.result_if_known(request, Neighbourhood(index), deadline)

        return each.first_results(run, requests)

    def partition(self, request: Request) -> Result:
        if request.options["seed_property"] is not None:
            raise _in_memory("no property to take seeds from")
        with Deadline(request.time_limit) as deadline, self._shared.reading() as index:
            return partition_result(request, index, deadline)

    def changes(self, property: str, since: int) -> list[CommunityChange]:
        raise _in_memory("no live property")

    def partition_changes(self, property: str, since: int) -> list[Change]:
        raise _in_memory("no live partition")

    def whole_index(self) -> AbstractContextManager[Index]:
        return self._shared.reading()

    def locally(self, work: Callable[[Neighbourhood], _Answer]) -> _Answer:
        with self._shared.reading() as index:
            return work(Neighbourhood(index))

    def add_edges(self, edges: dict[Pair, float | None]) -> None:
        with self._shared.reading() as index:
            there = index.trussness_of(list(edges)) if index.weighted else None
        if there is None:
            if any(weight is not None for weight in edges.values()):
                raise InvalidArgumentError(
                    "This graph has no weights. Read it with the option weight, or give pairs."
                )
            self._shared.apply(Batch(linked=list(edges)))
            return
        weights = {pair: weight or 1.0 for pair, weight in edges.items() if weight or pair not in there}
        heavy = {pair: weight for pair, weight in weights.items() if weight >= self._min_weight}
        light = [pair for pair in weights if pair not in heavy]
        present = dict.fromkeys(key for pair in light for key in pair)
        self._shared.apply(Batch(present, linked=list(heavy), unlinked=light, weights=list(heavy.values())))

    def remove_edges(self, pairs: list[Pair]) -> None:
        self._shared.apply(Batch(unlinked=pairs))

    def remove_nodes(self, keys: list[Key]) -> None:
        self._shared.apply(Batch(absent=keys))
        if self.locally(lambda around: is_sparse(around.index)):
            self._shared.replace(compacted)

    def set_attributes(self, key: Key, values: tuple[str, ...]) -> None:
        self.locally(lambda around: around.find([key]))
        self._shared.apply(Batch(present={key: values}))

    def __repr__(self) -> str:
        with self._shared.reading() as index:
            return f"<Graph in memory: {index.node_count:,} nodes, {index.edge_count:,} edges>"


class TwoModeBackend(MemoryBackend):
    """Its edges are ties through groups, so it keeps the memberships that they come from."""

    def __init__(self, loaded: LoadedGraph, reading: Reading) -> None:
        super().__init__(index_of(loaded, reading.largest_group, reading.min_weight))
        self._loaded = loaded
        self._reading = reading

    def large_groups(self) -> list[LargeGroup]:
        sizes, most = memberships_of(self._loaded).sizes().tolist(), self._reading.largest_group
        named = zip(self._loaded.groups or [], sizes, strict=False)
        found = [LargeGroup(group, None, size, most) for group, size in named if size > most]
        return sorted(found, key=lambda each: -each.members)

    def reasons(self, pairs: list[Pair]) -> list[tuple[list[Any], dict[str, float]]]:
        loaded, wanted = self._loaded, {key: set[Key]() for pair in pairs for key in pair}
        tying = memberships_of(loaded).within(self._reading.largest_group)
        tying = tying.where(np.array([key in wanted for key in loaded.keys], bool)[tying.members])
        for group, member in zip(tying.groups.tolist(), tying.members.tolist(), strict=True):
            wanted[loaded.keys[member]].add((loaded.groups or [])[group])
        return [(sorted(wanted[u] & wanted[v], key=key_order), {}) for u, v in pairs]

    def add_edges(self, edges: dict[Pair, float | None]) -> None:
        raise _not_by_edges("add_edges")

    def remove_edges(self, pairs: list[Pair]) -> None:
        raise _not_by_edges("remove_edges")

    def remove_nodes(self, keys: list[Key]) -> None:
        """A group that loses a member may become small enough to tie the rest, so the graph is projected again."""
        gone = set(keys)

        def without(index: Index) -> Index:
            old = self._loaded
            stays = np.array([key not in gone for key in old.keys], bool)
            rows = stays[old.edges[:, 0]]
            edges = np.column_stack(((np.cumsum(stays) - 1)[old.edges[rows, 0]], old.edges[rows, 1])).astype(
                np.int32
            )
            kept = [key for key in old.keys if key not in gone]
            attributes = [index.attributes.get(index.node(key), ()) for key in kept]
            weights = None if old.weights is None else old.weights[rows]
            self._loaded = replace(
                old, keys=kept, edges=edges, weights=weights, attributes=attributes, properties={}
            )
            return index_of(self._loaded, self._reading.largest_group, self._reading.min_weight)

        self._shared.replace(without)


def _in_memory(lack: str) -> InvalidArgumentError:
    return InvalidArgumentError(f"This graph is in memory, so there is {lack}. Store it with Database.load.")


def _not_by_edges(method: str) -> InvalidArgumentError:
    return InvalidArgumentError(
        f"{method} cannot know which memberships are meant, since this graph has two modes."
    )
