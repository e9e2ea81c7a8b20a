"""From the fixed point to what each part stores: core numbers, trussness and TCP forests of its own nodes.

A row of an edge is a join, in the sense of `_algorithms.forests`, between its two mates. If a maximum spanning
forest of some of the joins omits a join, the forest of all the joins does not need it either. So each part runs
Kruskal's algorithm on its own rows. From each part a hub then gets fewer joins than its degree, however many
triangles it is in.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from trusswork._algorithms.compiled import step
from trusswork._algorithms.union_find import union
from trusswork._base.arrays import Flags, Ints, Longs
from trusswork._base.keys import Key
from trusswork._index.records import Records
from trusswork._spark import names
from trusswork._spark.distributed import Distributed, Place, grouped, stacked
from trusswork._spark.h_index import Round, Rows
from trusswork._spark.parts import Halves, Part
from trusswork._store.writing.update import batch_starts


@dataclass
class Share:
    """One part of the index."""

    keys: list[Key]  # in key order
    records: list[Records]
    edges: Ints  # rows of source, target and trussness, for the edges whose source is an own node


def share_out(
    graph: Distributed[Part], halves: Distributed[Halves], rows: Distributed[Rows], last: Distributed[Round]
) -> Distributed[Share]:
    results = rows.map(lambda _, rows, last: (rows, last.values), last).send(lambda held: _report(*held))
    return graph.map(_share, halves, results)


def _report(rows: Rows, values: Ints) -> Iterator[tuple[int, Longs]]:
    """Rows of two half-edges and the weight of their join; or of one name, twice, and its value."""
    sizes = np.diff(rows.start)
    own = np.flatnonzero(sizes)
    is_edge = rows.mates[rows.start[own], 0] != rows.mates[rows.start[own], 1]
    told = np.concatenate((rows.items[own], rows.items[own[is_edge]] | 1))
    facts = np.column_stack((told, told, values[np.concatenate((own, own[is_edge]))]))

    in_triangle = rows.mates[:, 0] != rows.mates[:, 1]
    ends = rows.mates[in_triangle]
    weights = np.minimum(np.repeat(values, sizes)[in_triangle], values[ends >> 1].min(axis=1)) + 2
    kept = _spanning(ends, weights, 2 * len(values))
    joins = np.column_stack((rows.items[ends[kept] >> 1] | ends[kept] & 1, weights[kept]))

    both = np.concatenate((facts, joins))
    return grouped(names.part_of(both[:, 0]), both)


def _share(_: Place, part: Part, halves: Halves, messages: list[Longs]) -> Share:
    nodes = np.flatnonzero(part.home == part.number).astype(np.int32)
    slots, known = len(part.owner), np.concatenate((halves.half, part.node_names(nodes)))
    rows = stacked(messages, 3)
    ends, numbers = names.positions(known, rows[:, :2]).astype(np.int32), rows[:, 2].astype(np.int32)
    is_join = ends[:, 0] != ends[:, 1]

    values = np.zeros(len(known), np.int32)  # an item with no row is at 0
    values[ends[~is_join, 0]] = numbers[~is_join]
    trussness, cores = values[:slots] + 2, values[slots:]

    ends, weights = ends[is_join], numbers[is_join]
    kept = _spanning(ends, weights, slots)
    kept = kept[np.argsort(ends[kept, 0], kind="stable")]
    forest = np.column_stack((part.neighbour[ends[kept]], weights[kept]))

    bounds = np.append(nodes, len(part.keys))
    slot_at, forest_at = (np.searchsorted(owner, bounds) for owner in (part.owner, part.owner[ends[kept, 0]]))
    degrees, forest_sizes = np.diff(slot_at).astype(np.int32), np.diff(forest_at).astype(np.int32)
    firsts = batch_starts(degrees)
    records = [
        Records(
            nodes[first:end],
            cores[first:end],
            degrees[first:end],
            [part.attributes.get(part.keys[node], ()) for node in nodes[first:end].tolist()],
            part.neighbour[slot_at[first] : slot_at[end]],
            trussness[slot_at[first] : slot_at[end]],
            forest_sizes[first:end],
            forest[forest_at[first] : forest_at[end]],
            None if part.weights is None else part.weights[slot_at[first] : slot_at[end]],
        )
        for first, end in zip(firsts, [*firsts[1:], len(nodes)], strict=False)
    ]
    return Share(part.keys, records, np.column_stack((part.owner, part.neighbour, trussness))[part.outward])


def _spanning(ends: Ints, weights: Ints, vertices: int) -> Longs:
    """The positions of the joins that make a maximum spanning forest."""
    order, chosen = np.argsort(-weights, kind="stable"), np.zeros(len(weights), np.uint8)
    _kruskal(ends, order, np.arange(vertices, dtype=np.int32), chosen)
    return np.flatnonzero(chosen)


@step
def _kruskal(ends: Ints, order: Longs, leader: Ints, chosen: Flags) -> None:
    for join in order:
        chosen[join] = union(leader, ends[join, 0], ends[join, 1])
