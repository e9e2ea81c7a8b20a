"""Cutting a graph into parts. A node belongs to the part that its key hashes to, and all its edges with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._base.keys import Key, Keys, key_order
from trusswork._index.index import Attributes
from trusswork._spark import names
from trusswork._spark.distributed import Distributed, Place, grouped, scattered, stacked


@dataclass
class Chunk:
    """Some of the graph as it was read. Edges may loop and repeat, and a node may be in several chunks."""

    keys: list[Key]
    edges: Ints  # rows of two positions in `keys`
    attributes: dict[Key, Attributes] = field(default_factory=dict)
    weights: Floats | None = None  # by edge, in a weighted graph

    @classmethod
    def of(
        cls,
        sources: Sequence[Key],
        targets: Sequence[Key],
        nodes: dict[Key, Attributes],
        weights: Sequence[float] | None = None,
    ) -> "Chunk":
        keys = Keys(nodes)
        edges = np.column_stack((keys.add(sources), keys.add(targets)))
        return cls(
            keys.of(np.arange(len(keys), dtype=np.int32)),
            edges,
            {key: held for key, held in nodes.items() if held},
            None if weights is None else np.array(weights, np.float64),
        )


@dataclass
class Part:
    """A part's own nodes have a slot for each neighbour. Slots are sorted by owner, then by neighbour."""

    number: int
    keys: list[Key]  # of its own nodes and their neighbours, in key order
    home: Ints  # by node: its part
    attributes: dict[Key, Attributes]
    owner: Ints  # by slot
    neighbour: Ints  # by slot
    outward: NDArray[np.bool_]  # by slot: whether the source gave the edge this direction
    weights: Floats | None  # by slot; None in a graph without weights

    def node_names(self, nodes: Ints) -> Longs:
        """The names of own nodes. Their serial numbers come after the slots, which number the edges."""
        return names.named(nodes + len(self.owner), self.number, self.number)


class Halves(NamedTuple):
    """The names that go with each slot of a part. The tail of an edge is its end of lower degree."""

    owner: Longs
    neighbour: Longs
    half: Longs


def homes(keys: Sequence[Key], parts: int) -> Ints:
    return scattered(Keys(keys).hashes()[: len(keys)], parts)


def cut(chunks: Distributed[Chunk], parts: int) -> Distributed[Part]:
    return chunks.send(lambda chunk: _divide(chunk, parts), parts).map(_assemble)


def name_halves(graph: Distributed[Part]) -> Distributed[Halves]:
    return graph.map(_name, graph.send(_introduce))


def _divide(chunk: Chunk, parts: int) -> Iterator[tuple[int, Chunk]]:
    """An edge goes to the parts of both its ends."""
    home = homes(chunk.keys, parts)
    rows = np.flatnonzero(chunk.edges[:, 0] != chunk.edges[:, 1])
    first, second = home[chunk.edges[rows]].T
    apart = first != second
    rows_of = dict(grouped(np.concatenate((first, second[apart])), np.concatenate((rows, rows[apart]))))
    for part, own in grouped(home, np.arange(len(home))):
        sent = rows_of.get(part, rows[:0])
        some, weights = chunk.edges[sent], None if chunk.weights is None else chunk.weights[sent]
        nodes = np.union1d(own, some)
        own_keys = (chunk.keys[node] for node in own.tolist())
        attributes = {key: chunk.attributes[key] for key in own_keys if key in chunk.attributes}
        keys = [chunk.keys[node] for node in nodes.tolist()]
        yield part, Chunk(keys, np.searchsorted(nodes, some).astype(np.int32), attributes, weights)


def _assemble(place: Place, chunks: list[Chunk]) -> Part:
    keys = sorted({key for chunk in chunks for key in chunk.keys}, key=key_order)
    table, home = Keys(keys), homes(keys, place.parts)
    source, target = stacked([table.add(chunk.keys)[chunk.edges] for chunk in chunks], 2).T
    # Owner, neighbour, and a last bit for an edge that runs from the later key to the earlier. Of an edge that
    # is given both ways, both ends then keep the same direction.
    backward = source > target
    packed = np.concatenate((source << 32 | target << 1 | backward, target << 32 | source << 1 | backward))
    slots, weights = np.flatnonzero(home[packed >> 32] == place.number), None
    if given := [chunk.weights for chunk in chunks if chunk.weights is not None]:
        # An edge that changed between two reads of it has two weights. Both of its ends keep the same one.
        weights = np.tile(np.concatenate(given), 2)
        slots = slots[np.argsort(weights[slots])]
    slots = slots[np.argsort(packed[slots], kind="stable")]
    slots = slots[np.diff(packed[slots] >> 1, prepend=-1) != 0]
    packed, weights = packed[slots], None if weights is None else weights[slots]
    owner, neighbour = (packed >> 32).astype(np.int32), (packed >> 1 & 2**31 - 1).astype(np.int32)
    attributes = {key: held for chunk in chunks for key, held in chunk.attributes.items()}
    outward = (owner > neighbour) == (packed & 1)
    return Part(place.number, keys, home, attributes, owner, neighbour, outward, weights)


def _introduce(part: Part) -> Iterator[tuple[int, Longs]]:
    """Each slot sends its owner's name and degree, and its own number, to its twin at the edge's other end."""
    degree = np.bincount(part.owner)[part.owner]
    rows = np.column_stack((part.node_names(part.owner), degree, np.arange(len(degree))))
    return grouped(part.home[part.neighbour], rows)


def _name(_: Place, part: Part, messages: list[Longs]) -> Halves:
    # Two parts hold the same edges between them, and agree on key order. So a row needs no address.
    there = part.home[part.neighbour]
    rows = np.empty((len(there), 3), np.int64)
    rows[np.lexsort((part.owner, part.neighbour, there))] = stacked(messages, 3)
    neighbour, their_degree, their_slot = rows.T
    at_tail = np.bincount(part.owner)[part.owner] < their_degree + (part.owner < part.neighbour)
    half = np.where(
        at_tail,
        names.named(np.arange(len(there)), part.number, there),
        names.named(their_slot, there, part.number) | 1,
    )
    return Halves(part.node_names(part.owner), neighbour.copy(), half)
