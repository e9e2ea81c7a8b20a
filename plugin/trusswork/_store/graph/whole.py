"""All the edges of a graph. Neo4j has no snapshots: what changes during the read is in the journal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._base.budget import check_room_to_compute
from trusswork._base.keys import Key
from trusswork._base.progress import Progress, silent
from trusswork._index.index import Attributes, Index
from trusswork._index.neo4j_ids import Neo4jIds
from trusswork._index.projection import Memberships, project, side_by_side
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import ahead
from trusswork._store.graph import edges, guessed_key, members
from trusswork._store.overlapping import THREADS
from trusswork._store.packing import unpacked
from trusswork._store.scanning import Scan, by_degree


@dataclass
class _Nodes:
    """Each key once, and each of Neo4j's nodes, by ascending number."""

    keys: list[Key] = field(default_factory=list)
    attributes: list[Attributes] = field(default_factory=list)
    ids: Longs = field(default_factory=lambda: np.empty(0, np.int64))
    positions: Ints = field(default_factory=lambda: np.empty(0, np.int32))  # of each node's key in `keys`
    degrees: Longs = field(default_factory=lambda: np.empty(0, np.int64))

    def positions_of(self, ids: Sequence[int] | Longs) -> Ints:
        """NONE for a node that is no member."""
        wanted = np.array(ids, np.int64)
        places = np.searchsorted(self.ids, wanted)
        found = self.ids.take(places, mode="clip") == wanted
        return np.where(found, self.positions.take(places, mode="clip"), NONE).astype(np.int32)

    def ends(self, pairs: Ints, places: Longs) -> Longs:
        """As `edges.Ends`, for pairs of positions."""
        order = np.argsort(self.positions, kind="stable")
        counts = np.bincount(self.positions, minlength=len(self.keys))
        starts, (u, v) = np.cumsum(counts) - counts, pairs[places].T
        repeats = counts[u] * counts[v]  # 1, unless nodes share a key
        row = np.repeat(np.arange(len(places)), repeats)
        first, second = np.divmod(np.arange(len(row)) - (np.cumsum(repeats) - repeats)[row], counts[v[row]])
        numbers = self.ids[order]
        return np.column_stack(
            (places[row], numbers[starts[u[row]] + first], numbers[starts[v[row]] + second])
        )

    def neo4j_ids(self) -> Neo4jIds:
        """By position."""
        firsts = np.unique(self.positions, return_index=True)[1]
        found = Neo4jIds(self.ids[firsts])
        for twin in np.setdiff1d(np.arange(len(self.ids)), firsts).tolist():
            position = int(self.positions[twin])
            found.twins[position] = (*found.twins.get(position, ()), int(self.ids[twin]))
        return found


def read(stored: StoredIndex, progress: Progress = silent) -> Index:
    """Read the graph, and index it."""
    definition = stored.definition
    nodes = _read_nodes(stored, progress)
    # The read does not show the key property of nodes that go by their element ids, or of nodes that fail the
    # filter.
    if (fused := len(nodes.keys) < len(nodes.ids)) or definition.repeated or definition.node_filter:
        guessed_key.check(stored, fused=fused)
    check_room_to_compute(definition.name, len(nodes.keys), int(nodes.degrees.sum()))
    ends, weights = _read_relationships(stored, nodes, progress)
    projections: list[tuple[Ints, Floats]] = []
    for alone, own in zip(definition.each_tie, weights.T, strict=True):
        memberships = None
        if alone.through and nodes.keys:
            memberships = _read_memberships(StoredIndex(stored.connection, alone), nodes, progress)
            sizes = memberships.sizes()
            pairs = int((sizes * (sizes - 1) // 2).sum()) + sum(len(tied) for tied, _ in projections)
            check_room_to_compute(definition.name, len(nodes.keys), pairs)
        tied, values = project(
            ends[own > 0], own[own > 0] if definition.weighted else None, memberships, None
        )
        projections.append((tied, np.ones(len(tied)) if values is None else values))

    progress("Computing the index", 0, 1)
    tied, values = side_by_side(projections)
    del projections
    sums = edges.weights_of(stored, values, partial(nodes.ends, tied))
    index = Index.build(
        nodes.keys, tied[sums > 0], nodes.attributes, sums[sums > 0] if definition.weighted else None
    )
    index.repeated = definition.repeated
    node_at = index.keys.add(nodes.keys)
    index.neo4j_ids.take(node_at, nodes.neo4j_ids())
    progress("Computing the index", 1, 1)
    return index


def group_sizes(stored: StoredIndex, *, exactly: bool) -> Longs:
    """In an index of one tie: for each group that ties its members, at most how many it has.

    Relationships that the filters leave out count too, unless the sizes are wanted `exactly`.
    """
    degrees = _read_groups(stored, exactly=exactly)[1]
    return np.minimum(degrees[degrees > 0], stored.definition.max_group)


def _read_groups(stored: StoredIndex, *, exactly: bool = False) -> tuple[Longs, Longs, Floats]:
    """Of one tie: Neo4j's numbers for the groups in order, their degrees and their terms. See graph/groups."""

    def fetch(ids: Sequence[int]) -> Any:
        return stored.row("graph/groups", ids=list(ids), most=stored.definition.max_group, exactly=exactly)

    rows = list(ahead(fetch, Scan.of(stored.connection, stored.definition.through).batches(), THREADS))
    ids, degrees, terms = (
        np.concatenate([np.empty(0, kind), *(np.array(row[name], kind) for row in rows)])
        for name, kind in (("ids", np.int64), ("degrees", np.int64), ("terms", np.float64))
    )
    order = np.argsort(ids)
    return ids[order], degrees[order], terms[order]


def _read_nodes(stored: StoredIndex, progress: Progress) -> _Nodes:
    position: dict[Key, int] = {}
    attributes: dict[int, Attributes] = {}
    parts = [np.empty((3, 0), np.int64)]
    for some in members.read(stored, progress, whole=True):
        places = [NONE if key is None else position.setdefault(key, len(position)) for key in some.keys]
        parts.append(np.array((some.ids, places, some.degrees), np.int64))
        for place, values in zip(places, some.values, strict=False):
            attributes[place] = members.attributes_of(stored, values, attributes.get(place, ()))
    columns = np.hstack(parts)
    columns = columns[:, columns[1] != NONE]
    ids, positions, degrees = columns[:, np.argsort(columns[0])]
    held = [attributes[place] for place in range(len(position))] if attributes else []
    return _Nodes(list(position), held, ids, positions.astype(np.int32), degrees)


def _read_relationships(stored: StoredIndex, nodes: _Nodes, progress: Progress) -> tuple[Ints, Floats]:
    """The relationships between members. Each has a row of its two ends, and a row of its weights in the ties."""
    ties = len(stored.definition.ties)
    ends, weights = [np.empty((0, 2), np.int32)], [np.empty((0, ties))]
    for row in _expand(
        stored, "graph/relationships", nodes.ids, nodes.degrees, progress, "Reading the graph"
    ):
        pairs = nodes.positions_of(np.array([unpacked(row["sources"]), unpacked(row["targets"])], np.int64).T)
        kept = (pairs != NONE).all(axis=1)
        ends.append(pairs[kept])
        weights.append(
            (np.array(row["weights"]).T if row["weights"][0] else np.ones((len(kept), ties)))[kept]
        )
    return np.concatenate(ends), np.concatenate(weights)


def _read_memberships(stored: StoredIndex, nodes: _Nodes, progress: Progress) -> Memberships:
    """The memberships that count, in an index of one tie."""
    (tie,), (ids, degrees, terms) = stored.definition.ties, _read_groups(stored)
    groups, positions, weights = [np.empty(0, np.int64)], [np.empty(0, np.int32)], [np.empty(0)]
    for row in _expand(stored, "graph/memberships", ids, degrees, progress, "Reading the groups"):
        groups.append(np.searchsorted(ids, np.array(unpacked(row["groups"]), np.int64)))
        positions.append(nodes.positions_of(unpacked(row["members"])))
        weights.append(np.array(row["weights"], np.float64) if row["weights"] else np.ones(len(groups[-1])))
    group, member, weight = np.concatenate(groups), np.concatenate(positions), np.concatenate(weights)
    kept = (member != NONE) & (weight > 0)
    memberships = Memberships.of(group[kept], member[kept], weight[kept] if tie.weight else None)
    if tie.group_weight:
        memberships = memberships._replace(weights=terms[memberships.groups])
    return memberships.within(tie.max_group)


def _expand(
    stored: StoredIndex, path: str, ids: Longs, degrees: Longs, progress: Progress, stage: str
) -> Iterator[Any]:
    def fetch(piece: tuple[Longs, int, int]) -> Any:
        places, part, parts = piece
        return stored.row(path, ids=ids[places].tolist(), part=part, parts=parts, **asked)

    first, *others = stored.definition.ties
    weighed = bool(others or first.weight or first.relationship_filter)  # else each relationship weighs 1
    asked = {"weighed": weighed, "grouped": bool(stored.definition.through)}
    pieces = list(by_degree(degrees))
    for done, row in enumerate(ahead(fetch, pieces, THREADS), 1):
        yield row
        progress(stage, done, len(pieces))


def departed(stored: StoredIndex) -> list[str]:
    """Element ids of nodes that the stored index still has, and that are no members any more."""
    records = Scan.of(stored.connection, (stored.definition.own_label,))
    return [node for ids in records.batches() for node in stored.row("graph/departed", ids=list(ids))["ids"]]
