"""Reading a graph from Neo4j, by ranges of keys. The driver learns only where the ranges begin and end."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from trusswork._base.keys import Key
from trusswork._spark.access import Access
from trusswork._spark.distributed import Distributed
from trusswork._spark.parts import Chunk
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.graph import user_graph

Range = tuple[Key, Key]  # both ends belong to it
_Value = TypeVar("_Value")

_BATCH = 20_000


def key_ranges(stored: StoredIndex, **names: str) -> list[Range]:
    """Ranges that hold every key which is there throughout the call. `names` may give another label and key."""
    text, ranges = stored.text("spark/key_range", **names), []
    for least in (-math.inf, ""):
        after = {"from": least, "inclusive": True}
        while (row := stored.connection.rows(text, batch=_BATCH, **after)[0])["low"] is not None:
            ranges.append((row["low"], row["high"]))
            after = {"from": row["high"], "inclusive": False}
    return ranges


def key_problems(stored: StoredIndex, ranges: list[Range]) -> list[str]:
    """Like `user_graph.key_problems`, but Neo4j does the counting, a range at a time."""
    repeated, examples = 0, list[tuple[Key, int]]()
    for low, high in ranges:
        row = stored.row("spark/repeated_keys", low=low, high=high)
        repeated, examples = repeated + row["repeated"], [*examples, *row["examples"]][:3]
    return user_graph.missing_keys(stored) + user_graph.repeated_keys(stored, repeated, examples)


def read_ranges(
    context: Any, access: Access, ranges: list[Range], read: Callable[[StoredIndex, Range], _Value]
) -> Distributed[_Value]:
    def read_some(some: Iterable[Range]) -> Iterator[_Value]:
        with access.lease() as lease:
            for each in some:
                yield read(lease.stored, each)

    return Distributed.of(context.parallelize(ranges, max(len(ranges), 1)), read_some)


def read_chunk(stored: StoredIndex, keys: Range) -> Chunk:
    """The nodes of a range and the relationships that leave them.

    An end that its own range did not show has come or gone meanwhile. It counts as a node, and is in the journal.
    """
    rows = stored.row("spark/nodes", low=keys[0], high=keys[1], attributes=stored.definition.attributes)
    nodes = user_graph.attributes_by_key(stored, rows["nodes"])
    sources, targets, _ = stored.row("graph/edges", keys=list(nodes))
    return Chunk.of(sources, targets, nodes)
