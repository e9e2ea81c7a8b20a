"""The writes that turn stored records into the wanted ones, and no more."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trusswork._arrays import Ints
from trusswork._keys import Key, Keys, is_key
from trusswork._records import Records
from trusswork._store import checksums

# A stored node's properties, and its forest edges with their ids.
Held = tuple[dict[str, Any], list[list[Any]]]


@dataclass
class Delta:
    created: list[dict[str, Any]] = field(default_factory=list)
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

    change, missing = Delta(), list[int]()
    for i, (key, node) in enumerate(zip(owners, _properties(records, keys), strict=True)):
        rows = range(bounds[i], bounds[i + 1])
        if key not in held:
            change.created.append({name: value for name, value in node.items() if value is not None})
            change.created[-1] |= {"version": version, "checksums": fresh[i]}
            missing += rows
            continue
        old, old_forest = held[key]
        new_rows, same_forest = _replant(change, forest, rows, old_forest)
        missing += new_rows
        same = all(old.get(name) == value for name, value in node.items())
        if not (same and same_forest and old.get("checksums") == as_held[i]):
            change.updated.append(node | {"version": version, "checksums": fresh[i]})
            change.touched.add(key)
        if not same:
            before = set(_edges(old))
            change.trussness |= {(key, other): k for other, k in _edges(node) if (other, k) not in before}
    owner = np.repeat(records.nodes, records.forest_sizes)
    change.joined = np.column_stack((owner, records.forest_edges))[missing]
    return change


def _properties(records: Records, keys: Keys) -> Iterator[dict[str, Any]]:
    """Those of each node. Neighbours stand in key order, so equal records are stored alike."""
    owner = np.repeat(np.arange(len(records.nodes)), records.degrees)
    order = np.lexsort((keys.ranks(records.neighbours), owner))
    neighbours, trussness = keys.of(records.neighbours[order]), records.trussness[order].tolist()
    columns = (keys.of(records.nodes), records.cores.tolist(), records.degrees.tolist(), records.attributes)
    at = 0
    for key, core, degree, attributes in zip(*columns, strict=True):
        others, levels = neighbours[at : at + degree], trussness[at : at + degree]
        integers = (
            degree if others and type(others[-1]) is int else sum(type(other) is int for other in others)
        )
        yield {
            "key": key,
            "core": core,
            "degree": degree,
            "trussness": max(levels, default=0),
            "attributes": list(attributes) or None,
            "integerNeighbours": others[:integers] or None,
            "stringNeighbours": others[integers:] or None,
            "edgeTrussness": levels or None,
        }
        at += degree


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
