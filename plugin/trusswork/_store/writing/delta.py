"""The writes that turn stored records into the wanted ones, and no more."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from trusswork._base.arrays import Ints, Longs
from trusswork._base.keys import Key, Keys, is_key
from trusswork._index.records import Records
from trusswork._store.reading import checksums

# A stored node's properties, and its forest edges with their ids.
Held = tuple[dict[str, Any], list[list[Any]]]


@dataclass
class Delta:
    created: dict[str, list[Any]] = field(default_factory=dict)  # by property: a build has many
    updated: list[dict[str, Any]] = field(default_factory=list)
    # Rows of owner, child, parent and weight. A build keeps them all until its nodes are stored, so no objects.
    joined: Ints = field(default_factory=lambda: np.empty((0, 4), np.int32))
    reweighed: list[tuple[str, int]] = field(default_factory=list)
    cut: list[str] = field(default_factory=list)
    deleted: list[Key] = field(default_factory=list)
    touched: set[Key] = field(default_factory=set)  # stored nodes that these writes lock
    trussness: dict[tuple[Key, Key], int] = field(default_factory=dict)  # edges whose trussness is new

    def parameters(self, keys: Keys) -> dict[str, Any]:
        """For ``records/write.cypher``."""
        ends, places = np.unique(self.joined[:, :2], return_inverse=True)
        owners, children = places.reshape(-1, 2).T.tolist()
        return {
            "touched": list(self.touched),
            "created": self.created,
            "updated": self.updated,
            "reweighed": self.reweighed,
            "cut": self.cut,
            "ends": keys.of(ends),
            "owners": owners,
            "children": children,
            "parents": keys.of(self.joined[:, 2]),
            "weights": self.joined[:, 3].tolist(),
            "deleted": self.deleted,
        }


def delta(records: Records, keys: Keys, held: Mapping[Key, Held], version: int) -> Delta:
    """A record that differs in anything gets the new `version`."""
    owners = keys.of(records.nodes)
    hashes = checksums.contents(records, keys)
    fresh = checksums.sealed(hashes, np.full(len(owners), version)).tolist()
    versions = [held[key][0].get("version") if key in held else 0 for key in owners]
    versions = [old if type(old) is int and old <= version else 0 for old in versions]
    as_held = checksums.sealed(hashes, np.array(versions, np.int64)).tolist()
    child, parent, weight = records.forest_edges.T
    forest = list(zip(keys.of(child), keys.of(parent), weight.tolist(), strict=True)) if held else []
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
        old, old_forest = held[key]
        new_rows, same_forest = _replant(change, forest, range(bounds[i], bounds[i + 1]), old_forest)
        missing[new_rows] = True
        same = all(old.get(name) == node[name] for name in node.keys() - {"version", "checksums"})
        if not (same and same_forest and old.get("checksums") == as_held[i]):
            change.updated.append(node)
            change.touched.add(key)
        if not same:
            before = set(_edges(old))
            change.trussness |= {(key, other): k for other, k in _edges(node) if (other, k) not in before}
    owner = np.repeat(records.nodes, records.forest_sizes)
    change.joined = np.column_stack((owner, records.forest_edges))[missing]
    return change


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
    change: Delta, forest: list[tuple[Key, Key, int]], rows: range, held: list[list[Any]]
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
            change.cut.append(edge_id)
            change.touched.update([child] if ways else [])
        elif right != weight:
            change.reweighed.append((edge_id, right))
            change.touched.add(child)
        same = same and bool(right) and right == weight
    change.touched.update(child for child, _ in wanted)
    return list(wanted.values()), same and not wanted
