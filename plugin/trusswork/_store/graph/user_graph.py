"""Reading the user's graph. Nodes that share a key count as one; a node with no valid key is left out."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from trusswork._algorithms.adjacency import NONE, find_halves
from trusswork._base.arrays import Ints, Longs
from trusswork._base.keys import Key, is_key
from trusswork._base.progress import Progress, silent
from trusswork._index.index import Attributes, Batch, Index, Pair
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import Commits
from trusswork._store.connection import batches
from trusswork_loaders import node_attributes

_BATCH = 20_000


class Neighbours(Protocol):
    def neighbours(self, key: Key) -> list[Key]: ...


@dataclass(frozen=True)
class UserGraph:
    keys: list[Key]
    attributes: list[Attributes]
    relationships: Ints  # a row of two positions in `keys` for each that is no self-loop
    trussness: Longs  # what each relationship's property holds; 0 for nothing, or no integer

    def indexed(self) -> Index:
        u, v = np.sort(self.relationships, axis=1).astype(np.int64).T
        packed = np.unique(u << 32 | v)
        edges = np.column_stack((packed >> 32, packed & 0xFFFFFFFF)).astype(np.int32)
        return Index.build(self.keys, edges, self.attributes)

    def misprinted(self, index: Index) -> tuple[Ints, Longs, Ints]:
        """The relationships whose property is not the trussness in `index`: their ends, it, and the right one."""
        ends = np.array([index.node(key) for key in self.keys], np.int32)[self.relationships]
        halves = np.full(len(ends), NONE, np.int32)  # `index` may be of a later state, without some of them
        there = (ends != NONE).all(axis=1)
        halves[there] = find_halves(index.graph, ends[there])
        right = self.trussness.astype(np.int32)
        right[halves != NONE] = index.graph.trussness[halves[halves != NONE] >> 1]
        wrong = (halves != NONE) & (right != self.trussness)
        return ends[wrong], self.trussness[wrong], right[wrong]


def read(stored: StoredIndex, progress: Progress = silent) -> UserGraph:
    """The whole graph. It is no snapshot: what changes meanwhile is in the journal."""
    rows = stored.row("graph/nodes", attributes=stored.definition.attributes)["nodes"]
    held = attributes_by_key(stored, ((row[0], row[1:]) for row in rows))
    del rows  # they are larger than the arrays that follow
    keys = list(held)
    position = dict(zip(keys, range(len(keys)), strict=True))
    ends, values, done = [np.empty((0, 2), np.int32)], [np.empty(0, np.int64)], 0
    for batch in batches(keys, _BATCH):
        sources, targets, trussness = stored.row("graph/edges", keys=batch)
        pairs = np.array(
            [[position.get(key, NONE) for key in side] for side in (sources, targets)], np.int32
        ).T
        kept = (pairs[:, 0] != pairs[:, 1]) & (pairs != NONE).all(axis=1)
        ends.append(pairs[kept])
        values.append(np.array(trussness, np.int64)[kept])
        done += len(batch)
        progress("Reading the graph", done, len(keys))
    return UserGraph(keys, list(held.values()), np.concatenate(ends), np.concatenate(values))


def key_values(stored: StoredIndex) -> list[Any]:
    """What each node holds as its key, valid or not."""
    return [row[0] for row in stored.row("graph/nodes", attributes=[])["nodes"]]


def key_problems(stored: StoredIndex) -> list[str]:
    """Why the key does not tell the nodes apart, with examples."""
    values = key_values(stored)
    counts = Counter(filter(is_key, values))
    repeated = [(value, count) for value, count in counts.items() if count > 1]
    missing = missing_keys(stored) if len(values) > counts.total() else []
    return missing + repeated_keys(stored, len(repeated), repeated)


def missing_keys(stored: StoredIndex) -> list[str]:
    """A sentence on the nodes that have no valid key, if there are any."""
    count, examples = stored.row("graph/without_key")
    if not count:
        return []
    label, key = stored.definition.label, stored.definition.key
    some = ", ".join(f"{properties!r:.120}" for properties in examples)
    return [f"{count:,} of the :{label} nodes have no {key!r} that is an integer or a string, such as {some}"]


def repeated_keys(stored: StoredIndex, count: int, examples: Sequence[tuple[Key, int]]) -> list[str]:
    """A sentence on the `count` values that several nodes share, if there are any."""
    if not count:
        return []
    label, key = stored.definition.label, stored.definition.key
    some = ", ".join(f"{value!r:.80} ({nodes} nodes)" for value, nodes in examples[:3])
    return [f"{count:,} values of {key!r} are repeated among :{label} nodes, such as {some}"]


def look_at_nodes(stored: StoredIndex, index: Neighbours, keys: Collection[Key]) -> Batch:
    """How these nodes stand now, with all their edges, compared with `index`."""
    changes = Batch()
    for some in batches(list(keys), _BATCH):
        rows = stored.row("graph/neighbours", keys=some, attributes=stored.definition.attributes)["nodes"]
        changes.present |= attributes_by_key(stored, (row[:2] for row in rows))
        neighbours: dict[Key, set[Key]] = {}
        for key, _, others in rows:
            if is_key(key):
                neighbours.setdefault(key, set()).update(filter(is_key, others))
        changes.absent += [key for key in some if key not in neighbours]
        for key, now in neighbours.items():
            changes.linked += [(key, other) for other in now if other != key]
            changes.unlinked += [(key, other) for other in index.neighbours(key) if other not in now]
    return changes


def look_at_pairs(stored: StoredIndex, pairs: Collection[Pair], changes: Batch) -> Commits | None:
    """Add to `changes` how these pairs stand now. Returns the bridge's commits after that, if there were pairs."""
    after = None
    for batch in batches(list(pairs), _BATCH):
        found, stamp, in_flight = stored.row("graph/linked", pairs=batch)
        linked = {(u, v) for u, v in found if is_key(u) and is_key(v)}
        changes.linked += linked
        changes.unlinked += [pair for pair in batch if pair not in linked]
        after = stamp, set(in_flight)
    return after


def keys_near(stored: StoredIndex, key: Key) -> list[Key]:
    """The key itself if a node has it, and others among which to look for the one that was meant."""
    exactly = [key, str(key)]
    if isinstance(key, str) and key.isascii() and key.isdigit() and len(key) < 19:
        exactly.append(int(key))
    return list(filter(is_key, stored.row("graph/keys_near", key=key, exactly=exactly)["keys"]))


def attributes_by_key(stored: StoredIndex, nodes: Iterable[Sequence[Any]]) -> dict[Key, Attributes]:
    names = stored.definition.attributes
    held: dict[Key, Attributes] = {}
    for key, values in nodes:
        if is_key(key):
            own = (
                node_attributes(dict(zip(names, values, strict=True)))
                if any(v is not None for v in values)
                else ()
            )
            held[key] = tuple(sorted({*held[key], *own})) if key in held else own
    return held
