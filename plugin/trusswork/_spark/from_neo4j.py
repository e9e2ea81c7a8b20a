"""Reading a graph from Neo4j, by batches of Neo4j's numbers for its nodes. The driver sees only the numbers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from trusswork._base.keys import Key, key_in
from trusswork._index.index import Attributes
from trusswork._spark.access import Access
from trusswork._spark.distributed import Distributed
from trusswork._spark.parts import Chunk
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import batches
from trusswork._store.graph import members
from trusswork._store.graph.look import Look
from trusswork._store.scanning import Scan

_Value = TypeVar("_Value")

_BATCH = 20_000
_LOOK_BATCH = 2000  # a look holds each pair as Python objects, and a member of large groups has many


class _NoIndex:
    """What a look is compared with when there is no index yet."""

    def neighbours(self, key: Key) -> list[Key]:
        return []

    def ids_of(self, keys: Sequence[Key]) -> list[list[int]]:
        return [[] for _ in keys]


def read_scan(
    context: Any, access: Access, scan: Scan, read: Callable[[StoredIndex, list[int]], _Value]
) -> Distributed[_Value]:
    def read_some(some: Iterable[Sequence[int]]) -> Iterator[_Value]:
        with access.lease() as lease:
            for ids in some:
                yield read(lease.stored, list(ids))

    parts = scan.batches(_BATCH)
    return Distributed.of(context.parallelize(parts, max(len(parts), 1)), read_some)


def read_chunk(stored: StoredIndex, ids: list[int]) -> Chunk:
    """The members among these nodes, and the relationships that leave them.

    A relationship may end at a node that was missing from its own batch, because it was created or deleted
    meanwhile. That end counts as a node, and the change is in the journal.
    """
    if stored.definition.weighted or stored.definition.filters:
        return _projected(stored, ids)
    nodes: dict[Key, Attributes] = {}
    sources, targets = list[Key](), list[Key]()
    for value, values, others in stored.rows("spark/chunk", ids=ids, attributes=stored.definition.attributes):
        if (key := key_in(value)) is not None:
            nodes[key] = members.attributes_of(stored, values, nodes.get(key, ()))
            targets += [other for other in map(key_in, others) if other is not None]
            sources += [key] * (len(targets) - len(sources))
    return Chunk.of(sources, targets, nodes)


def _projected(stored: StoredIndex, ids: list[int]) -> Chunk:
    """The members among these nodes, and their edges to later keys, as the follower finds them after a commit."""
    nodes: dict[Key, Attributes] = {}
    sources, targets, weights = list[Key](), list[Key](), list[float]()
    for batch in batches(ids, _LOOK_BATCH):
        (some,) = members.read(stored, whole=False, among=Scan(len(batch), batch))
        look = Look(stored, _NoIndex())
        look.at_members(
            (key, number) for key, number in zip(some.keys, some.ids, strict=True) if key is not None
        )
        found = look.batch()
        nodes |= {key: attributes or () for key, attributes in found.present.items()}
        for (u, v), weight in zip(found.linked, found.weights or [1.0] * len(found.linked), strict=True):
            if u in found.present:
                sources.append(u)
                targets.append(v)
                weights.append(weight)
    return Chunk.of(sources, targets, nodes, weights if stored.definition.weighted else None)
