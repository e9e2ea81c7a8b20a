"""Answering many queries of one search: a batch at a time, so that memory is bounded and no caller waits long."""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError, UnknownNodeError
from trusswork._base.keys import Keys, repeated_key
from trusswork._results.result import Result, result_of
from trusswork._searches import search_named
from trusswork._searches.answer import Answer
from trusswork._searches.request import Request

if TYPE_CHECKING:
    from trusswork._index.neighbourhood import Neighbourhood

_Query = TypeVar("_Query")
_Answer = TypeVar("_Answer")

UNKNOWN_NODE = "The graph has no node with the key"

# A batch takes no more queries once it has run this long, or its answers have this many members and edges.
_BATCH_SECONDS, _BATCH_SIZE = 0.5, 200_000


def template(search: str, options: Mapping[str, Any], *, camel: bool = False) -> Request:
    """The checked options of all the queries."""
    if not search_named(search).takes_nodes:
        raise InvalidArgumentError(f"{search} takes no query nodes, so it has no each.")
    return replace(Request.checked(search, [0], options, camel=camel), keys=[])


def request_for(asked: Request, keys: Sequence[object]) -> Request:
    return replace(asked, keys=Request.checked(asked.search.name, keys, {}).keys)


def first_results(run: Callable[[_Query], Result], queries: Iterable[_Query]) -> list[Result]:
    """The results of the first queries, at least one, from several threads. The first error ends them all."""

    def answer(_: int, query: _Query) -> tuple[Result, int]:
        return (result := run(query)), _size(result)

    return _first(answer, queries)


def first_lines(
    run: Callable[[_Query], Result], queries: Iterable[_Query], lines_of: Callable[..., Iterator[bytes]]
) -> list[Iterable[bytes]]:
    """Like `first_results`, but as lines of text that carry the position of their query.

    One thread serialises an answer while another searches. A large answer is serialised only as it is sent.
    """

    def answer(place: int, query: _Query) -> tuple[Iterable[bytes], int]:
        lines = lines_of(result := run(query), query=place)
        if (size := _size(result)) > _BATCH_SIZE:
            return lines, size
        return list(lines), sum(community.size for community in result)

    return _first(answer, queries)


def _size(result: Result) -> int:
    return sum(len(found.nodes) + len(found.edges) for found in result._answer.communities)


def _first(answer: Callable[[int, _Query], tuple[_Answer, int]], queries: Iterable[_Query]) -> list[_Answer]:
    """`answer` also says how many members and edges its answer holds."""
    from trusswork._algorithms.threads import side_by_side, threads_for  # asking the worker needs no kernel

    waiting, answers, lock = enumerate(queries), dict[int, _Answer](), threading.Lock()
    room, until = _BATCH_SIZE, time.monotonic() + _BATCH_SECONDS

    def work() -> None:
        nonlocal room
        size = 0
        try:
            while True:
                with lock:
                    room -= size
                    full = room <= 0 or (answers and time.monotonic() > until)
                    if full or (taken := next(waiting, None)) is None:
                        return
                answers[taken[0]], size = answer(*taken)
        finally:
            with lock:
                room = 0

    side_by_side([work] * threads_for(sys.maxsize))
    return [answers[place] for place in range(len(answers))]


def result_if_known(request: Request, around: "Neighbourhood", deadline: Deadline) -> Result:
    """Like `result_of`, but a query with an unknown node has an empty result."""
    from trusswork._algorithms.adjacency import NONE
    from trusswork._index.partial import PartialNeighbourhood

    # In memory `find` would look for the nearest key, which takes longer than a search.
    unknown = [key for key in request.keys if around.index.node(key) == NONE]
    if not unknown or isinstance(around, PartialNeighbourhood):
        with suppress(UnknownNodeError):
            return result_of(request, around, deadline)
    missing = next(key for key in request.keys if around.index.node(key) == NONE)
    if missing in around.index.repeated:
        return empty(request, str(repeated_key(missing)))
    return empty(request, f"{UNKNOWN_NODE} {missing!r:.200}.")


def empty(request: Request, reason: str) -> Result:
    keys = Keys(request.keys, in_order=True)
    return Result(Answer(reason=reason), keys, np.arange(len(keys), dtype=np.int32), request, 0.0, 0)
