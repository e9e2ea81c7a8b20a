"""The writes that turn stored records into the wanted ones, and no more."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, compress
from typing import Any, Protocol

import numpy as np

from trusswork._base.arrays import Ints, Longs
from trusswork._base.keys import Key, Keys, is_key
from trusswork._index.records import Records
from trusswork._store.connection import batches
from trusswork._store.reading import checksums

Forest = list[list[Any]]  # as stored: rows of child, parent, weight and Neo4j's number


class Held(Protocol):
    """What is stored for some nodes."""

    records: dict[Key, dict[str, Any]]

    def forests(self, keys: list[Key]) -> dict[Key, Forest]: ...


@dataclass
class Delta:
    created: dict[str, list[Any]] = field(default_factory=dict)  # by property: a build has many
    updated: list[dict[str, Any]] = field(default_factory=list)
    # Rows of owner, child, parent and weight. A build keeps them all until its nodes are stored, so no objects.
    joined: Ints = field(default_factory=lambda: np.empty((0, 4), np.int32))
    reweighed: list[tuple[int, int, Key, Key]] = field(default_factory=list)  # number, weight, owner, child
    cut: list[tuple[int, Key, Any]] = field(default_factory=list)  # number, owner, child
    deleted: list[Key] = field(default_factory=list)
    trussness: dict[tuple[Key, Key], int] = field(default_factory=dict)  # edges whose trussness is new

    @property
    def forest_writes(self) -> int:
        return len(self.joined) + len(self.reweighed) + len(self.cut)

    def of_nodes(self) -> "Delta":
        return Delta(self.created, self.updated)

    def of_forests(self, most: int) -> list["Delta"]:
        """In parts that fit a transaction of `most` items. An edge comes with two ends, or with its neighbours."""
        if self.forest_writes <= most // 3:
            together = Delta(joined=self.joined, reweighed=self.reweighed, cut=self.cut)
            return [together] if self.forest_writes else []
        return [
            *(Delta(cut=list(some)) for some in batches(self.cut, most // 4)),
            *(Delta(reweighed=list(some)) for some in batches(self.reweighed, most // 3)),
            *(Delta(joined=self.joined[some]) for some in edge_batches(self.joined[:, :2], most)),
        ]

    def parameters(self, keys: Keys, *, new: bool) -> dict[str, Any]:
        """For the statements that write records. The `touched` ones are locked first, unless all are `new`."""
        nodes, places = np.unique(self.joined[:, :2], return_inverse=True)
        owners, children = places.reshape(-1, 2).T.tolist()
        ends = keys.of(nodes)
        touched = {*ends, *self.deleted, *(node["key"] for node in self.updated)}
        touched.update(key for edge in chain(self.reweighed, self.cut) for key in edge[-2:] if is_key(key))
        return {
            "touched": [] if new else list(touched),
            "created": self.created,
            "updated": self.updated,
            "reweighed": [edge[:2] for edge in self.reweighed],
            "cut": [edge[0] for edge in self.cut],
            "ends": ends,
            "owners": owners,
            "children": children,
            "parents": keys.of(self.joined[:, 2]),
            "weights": self.joined[:, 3].tolist(),
            "deleted": self.deleted,
        }


def edge_batches(ends: Ints | Longs, most: int) -> Iterator[slice]:
    """Runs of rows with at most `most` edges and distinct ends together: both take Neo4j's memory alike."""
    start = 0
    while start < len(ends):
        window = ends[start : start + most].ravel()
        firsts = np.unique(window, return_index=True)[1] // 2
        size = max(
            int(np.searchsorted(np.cumsum(np.bincount(firsts, minlength=len(window) // 2) + 1), most)), 1
        )
        yield slice(start, start + size)
        start += size


def delta(records: Records, keys: Keys, stored: Held, version: int, *, intact: bool) -> Delta:
    """A record that differs in anything gets the new `version`.

    If what is stored is known to be `intact`, a forest whose checksum is right is not read.
    """
    owners, held = keys.of(records.nodes), stored.records
    hashes = checksums.contents(records, keys)
    fresh = checksums.sealed(hashes, np.full(len(owners), version)).tolist()
    versions = [held[key].get("version") if key in held else 0 for key in owners]
    versions = [old if type(old) is int and old <= version else 0 for old in versions]
    as_held = checksums.sealed(hashes, np.array(versions, np.int64)).tolist()
    forests = stored.forests(
        [
            key
            for key, sums in zip(owners, as_held, strict=True)
            if key in held and not (intact and _forest_checksum(held[key]) == sums[2:])
        ]
    )
    child, parent, weight = records.forest_edges.T
    forest = list(zip(keys.of(child), keys.of(parent), weight.tolist(), strict=True)) if forests else []
    bounds = [0, *np.cumsum(records.forest_sizes).tolist()]

    columns = _columns(records, keys) | {"version": [version] * len(owners), "checksums": fresh}
    new = [key not in held for key in owners]
    change = Delta(
        {name: list(compress(values, new)) for name, values in columns.items()} if any(new) else {}
    )
    missing = np.repeat(np.array(new, bool), records.forest_sizes)
    for i, key in enumerate(owners):
        if new[i]:
            continue
        node = {name: values[i] for name, values in columns.items()}
        if node["ids"] is None:  # not known here, so what is stored stays
            del node["ids"]
        old, same_forest = held[key], True
        if key in forests:
            new_rows, same_forest = _replant(
                change, key, forest, range(bounds[i], bounds[i + 1]), forests[key]
            )
            missing[new_rows] = True
        same = all(old.get(name) == node[name] for name in node.keys() - {"version", "checksums"})
        if not (same and same_forest and old.get("checksums") == as_held[i]):
            change.updated.append(node)
        if not same:
            before = set(_edges(old))
            change.trussness |= {(key, other): k for other, k in _edges(node) if (other, k) not in before}
    owner = np.repeat(records.nodes, records.forest_sizes)
    change.joined = np.column_stack((owner, records.forest_edges))[missing]
    return change


def _forest_checksum(record: Mapping[str, Any]) -> list[Any] | None:
    return sums[2:] if isinstance(sums := record.get("checksums"), list) else None


def _columns(records: Records, keys: Keys) -> dict[str, list[Any]]:
    """By property, each node's value, or None. Neighbours stand in key order, so equal records are stored alike."""
    owner = np.repeat(np.arange(len(records.nodes)), records.degrees)
    order = np.lexsort((keys.ranks(records.neighbours), owner))
    neighbours, trussness = keys.of(records.neighbours[order]), records.trussness[order].tolist()
    is_integer = np.fromiter((type(key) is int for key in neighbours), bool, len(neighbours))
    ends = np.cumsum(records.degrees, dtype=np.int64)
    starts = ends - records.degrees
    middles = starts + np.bincount(owner[is_integer], minlength=len(ends))

    def cut(values: list[Any], lows: Longs, highs: Longs) -> list[Any]:
        return [values[low:high] or None for low, high in zip(lows.tolist(), highs.tolist(), strict=True)]

    levels = cut(trussness, starts, ends)
    weights = (
        {} if records.weights is None else {"edgeWeights": cut(records.weights[order].tolist(), starts, ends)}
    )
    return weights | {
        "key": keys.of(records.nodes),
        "ids": [ids or None for ids in records.ids()],
        "core": records.cores.tolist(),
        "degree": records.degrees.tolist(),
        "trussness": [max(own) if own else 0 for own in levels],
        "attributes": [list(own) if own else None for own in records.attributes],
        "integerNeighbours": cut(neighbours, starts, middles),
        "stringNeighbours": cut(neighbours, middles, ends),
        "edgeTrussness": levels,
    }


def _edges(node: Mapping[str, Any]) -> Iterator[tuple[Key, int]]:
    integers, strings, levels = (
        value if isinstance(value := node.get(name), list) else []
        for name in ("integerNeighbours", "stringNeighbours", "edgeTrussness")
    )
    return zip(integers + strings, levels, strict=False)


def _replant(
    change: Delta, owner: Key, forest: list[tuple[Key, Key, int]], rows: range, held: Forest
) -> tuple[list[int], bool]:
    """Cut and reweigh what is held of one forest. Returns its rows that are missing, and whether all was right.

    An edge may be stored either way round.
    """
    wanted = {forest[row][:2]: row for row in rows}
    same = True
    for child, parent, weight, edge_id in held:
        ways = [(child, parent), (parent, child)] if is_key(child) and is_key(parent) else []
        right = next((forest[wanted.pop(way)][2] for way in ways if way in wanted), 0)
        if not right:
            change.cut.append((edge_id, owner, child))
        elif right != weight:
            change.reweighed.append((edge_id, right, owner, child))
        same = same and bool(right) and right == weight
    return list(wanted.values()), same and not wanted
