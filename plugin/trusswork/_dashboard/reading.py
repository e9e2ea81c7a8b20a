"""Reading an index for the page."""

from collections.abc import Callable, Collection
from typing import TypeVar

from trusswork._base.keys import Key
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.description import TIME_LIMIT
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.graph import members
from trusswork._worker.actions import Call

_Answer = TypeVar("_Answer")


def read_index(call: Call, work: Callable[[Neighbourhood], _Answer]) -> _Answer:
    """Do `work` on the graph as it is now. It is given the whole index if that has no records."""
    with call.deadline(TIME_LIMIT.default) as deadline:
        return call.served.search(call.graph, deadline, work)


def located(call: Call, stored: StoredIndex, keys: Collection[Key]) -> dict[Key, list[int]]:
    """Neo4j's numbers for those of these keys that are members."""
    if stored.definition.has_records:
        return members.locate(stored, keys)
    numbers = read_index(call, lambda around: around.index.ids_of(list(keys)))
    return {key: own for key, own in zip(keys, numbers, strict=True) if own}
