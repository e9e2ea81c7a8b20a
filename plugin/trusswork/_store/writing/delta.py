"""The writes that turn stored records into the wanted ones, and no more."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Hashes, Ints, Longs, slices
from trusswork._base.keys import Key, Keys
from trusswork._index.records import Records
from trusswork._store.reading import checksums
from trusswork._store.writing import batching


class Forests(NamedTuple):
    """Stored forest edges, as columns. Anyone may have written anything into them."""

    owners: Longs  # places among the keys that were asked for
    children: list[Any]
    parents: list[Any]
    weights: list[Any]
    numbers: Longs  # Neo4j's


class Held(Protocol):
    """What is stored for some nodes, with tuples for the records' lists."""

    records: dict[Key, dict[str, Any]]
    whole: bool  # else a record has only its `ids`, `version` and `checksums`, which stand for the rest

    def forests(self, keys: list[Key]) -> Forests: ...


@dataclass
class Delta:
    created: dict[str, list[Any]] = field(default_factory=dict)  # by property
    updated: list[dict[str, Any]] = field(default_factory=list)
    # Rows of owner, child, parent and weight. This is an array, to save memory: a large update keeps all the rows
    # until its nodes are stored.
    joined: Ints = field(default_factory=lambda: np.empty((0, 4), np.int32))
    # Rows of owner, child and Neo4j's number for the edge; and then the new weight.
    cut: Longs = field(default_factory=lambda: np.empty((0, 3), np.int64))
    reweighed: Longs = field(default_factory=lambda: np.empty((0, 4), np.int64))
    deleted: list[Key] = field(default_factory=list)

    @property
    def forest_writes(self) -> int:
        return len(self.joined) + len(self.reweighed) + len(self.cut)

    def of_nodes(self) -> "Delta":
        return Delta(self.created, self.updated)

    def of_forests(self) -> "Delta":
        return Delta(joined=self.joined, cut=self.cut, reweighed=self.reweighed)

    def forest_batches(self) -> list["Delta"]:
        """The forest writes, in parts that fit a transaction.

        An edge comes with two ends, or with its neighbours.
        """
        most = batching.EDGE_BATCH
        if self.forest_writes <= most // 3:
            return [self.of_forests()] if self.forest_writes else []
        return [
            *(Delta(cut=some) for some in slices(self.cut, most // 4)),
            *(Delta(reweighed=some) for some in slices(self.reweighed, most // 3)),
            *(Delta(joined=self.joined[some]) for some in batching.edge_batches(self.joined[:, :2])),
        ]

    def parameters(self, keys: Keys) -> dict[str, Any]:
        """For the statements that write records. The `touched` ones are locked first."""
        nodes, places = np.unique(self.joined[:, :2], return_inverse=True)
        owners, children = places.reshape(-1, 2).T.tolist()
        ends = keys.of(nodes)
        altered = keys.of(np.union1d(self.cut[:, :2], self.reweighed[:, :2]).astype(np.int32))
        touched = {*ends, *altered, *self.deleted, *(node["key"] for node in self.updated)}
        return {
            "touched": list(touched),
            "created": self.created,
            "updated": self.updated,
            "reweighed": self.reweighed[:, 2].tolist(),
            "newWeights": self.reweighed[:, 3].tolist(),
            "cut": self.cut[:, 2].tolist(),
            "ends": ends,
            "owners": owners,
            "children": children,
            "parents": keys.of(self.joined[:, 2]),
            "weights": self.joined[:, 3].tolist(),
            "deleted": self.deleted,
        }


def delta(records: Records, keys: Keys, stored: Held, version: int, *, intact: bool) -> Delta:
    """A record that differs in anything gets the new `version`.

    If what is stored is known to be `intact`, a forest whose checksum is right is not read.
    """
    owners, held = keys.of(records.nodes), stored.records
    hashes = checksums.contents(records, keys)
    versions = [held[key].get("version") if key in held else 0 for key in owners]
    versions = [old if type(old) is int and old <= version else 0 for old in versions]
    as_held = _sealed(hashes, np.array(versions, np.int64))
    unchecked = [
        place
        for place, key in enumerate(owners)
        if key in held and not (intact and _forest_checksum(held[key]) == as_held[place][2:])
    ]
    new = [key not in held for key in owners]
    change, reshaped = _forest_changes(
        records, keys, stored, np.array(new, bool), np.array(unchecked, np.int32)
    )

    columns = columns_of(records, keys, version, hashes)
    if any(new):
        change.created = {name: list(compress(values, new)) for name, values in columns.items()}
    for i, key in enumerate(owners):
        if new[i]:
            continue
        old, node = held[key], {name: values[i] for name, values in columns.items()}
        if node["ids"] is None:  # not known here, so what is stored stays
            del node["ids"]
        compared = node.keys() - {"version", "checksums"} if stored.whole else node.keys() & {"ids"}
        same = all(old.get(name) == node[name] for name in compared)
        if not same or i in reshaped or old.get("checksums") != as_held[i]:
            change.updated.append(node)
    return change


def forest_rounds(changes: Sequence[Delta]) -> Iterator[tuple[list[Delta], list[Delta]]]:
    """All their forest writes, in rounds of two lists of transactions that share no record."""
    kinds = [
        np.concatenate(rows)
        for rows in zip(*((it.joined, it.cut, it.reweighed) for it in changes), strict=True)
    ]
    ends, starts = np.concatenate([rows[:, :2] for rows in kinds]), np.cumsum([0, *map(len, kinds)])

    def batches(places: Longs) -> list[Delta]:
        parts = np.split(places, places.searchsorted(starts[1:-1]))
        joined, cut, reweighed = (
            rows[some - start] for rows, some, start in zip(kinds, parts, starts, strict=False)
        )
        return Delta(joined=joined, cut=cut, reweighed=reweighed).forest_batches()

    for one, other in batching.disjoint_rounds(ends, np.unique(ends)):
        yield batches(one), batches(other)


def _sealed(hashes: Hashes, versions: Longs) -> list[tuple[int, ...]]:
    return list(zip(*checksums.sealed(hashes, versions).T.tolist(), strict=True))


def _forest_checksum(record: Mapping[str, Any]) -> tuple[Any, ...] | None:
    return sums[2:] if isinstance(sums := record.get("checksums"), tuple) else None


def columns_of(records: Records, keys: Keys, version: int, hashes: Hashes) -> dict[str, list[Any]]:
    """By property, each node's value, or None. Neighbours stand in key order, so equal records are stored alike.

    Lists are tuples here: Python's garbage collector stops visiting those, and a build makes millions.
    """
    owner = np.repeat(np.arange(len(records.nodes)), records.degrees)
    order = np.lexsort((keys.ranks(records.neighbours), owner))
    neighbours, trussness = keys.of(records.neighbours[order]), records.trussness[order].tolist()
    is_integer = np.fromiter((type(key) is int for key in neighbours), bool, len(neighbours))
    ends = np.cumsum(records.degrees, dtype=np.int64)
    starts = ends - records.degrees
    middles = starts + np.bincount(owner[is_integer], minlength=len(ends))

    def cut(values: list[Any], lows: Longs, highs: Longs) -> list[Any]:
        whole = tuple(values)
        return [whole[low:high] or None for low, high in zip(lows.tolist(), highs.tolist(), strict=True)]

    levels = cut(trussness, starts, ends)
    weights = (
        {} if records.weights is None else {"edgeWeights": cut(records.weights[order].tolist(), starts, ends)}
    )
    return weights | {
        "key": keys.of(records.nodes),
        "ids": [tuple(ids) or None for ids in records.ids()],
        "core": records.cores.tolist(),
        "degree": records.degrees.tolist(),
        "trussness": [max(own) if own else 0 for own in levels],
        "attributes": [own or None for own in records.attributes],
        "integerNeighbours": cut(neighbours, starts, middles),
        "stringNeighbours": cut(neighbours, middles, ends),
        "edgeTrussness": levels,
        "version": [version] * len(levels),
        "checksums": _sealed(hashes, np.full(len(levels), version)),
    }


def _forest_changes(
    records: Records, keys: Keys, stored: Held, new: NDArray[np.bool_], unchecked: Ints
) -> tuple[Delta, set[int]]:
    """The writes that create the `new` records' forests and correct the `unchecked` ones, and the records affected.

    Records go by their places. An edge may be stored either way round, and a second copy of it is cut.
    """
    place = np.repeat(np.arange(len(new)), records.forest_sizes)
    rows = records.forest_rows()
    if not len(unchecked):
        return Delta(joined=rows[new[place]]), set()
    held = stored.forests(keys.of(records.nodes[unchecked]))
    held_place = unchecked[held.owners]
    held_ends = np.column_stack((keys.known(held.children), keys.known(held.parents)))
    ends = np.concatenate((rows[:, 1:3], held_ends)).astype(np.int64)
    pairs = np.unique(ends.min(axis=1) << 32 | ends.max(axis=1), return_inverse=True)[1]
    edges = pairs * len(new) + np.concatenate((place, held_place))
    _, found, kept = np.intersect1d(edges[: len(rows)], edges[len(rows) :], return_indices=True)

    missing = new[place] | np.isin(place, unchecked)
    missing[found] = False
    cut = np.delete(np.arange(len(held_place)), kept)
    weights = np.array([weight if type(weight) is int else NONE for weight in held.weights], np.int64)
    right = weights.copy()
    right[kept] = rows[found, 3]
    reweighed = np.flatnonzero(right != weights)
    owners = records.nodes[held_place]
    children = np.where(held_ends[:, 0] == NONE, owners, held_ends[:, 0])
    held_rows = np.column_stack((owners, children, held.numbers, right)).astype(np.int64)
    change = Delta(joined=rows[missing], cut=held_rows[cut, :3], reweighed=held_rows[reweighed])
    return change, set(np.concatenate((place[missing], held_place[cut], held_place[reweighed])).tolist())
