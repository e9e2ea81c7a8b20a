"""Core numbers and trussness, as one fixed point of h-indices (Sariyüce, Seshadhri and Pinar, PVLDB 12(1)).

An item is a node or an edge. An edge has a row for each of its triangles, with the two other edges as its mates. A
node has a row for each neighbour, and that neighbour is both of the row's mates. A row is worth the lesser value of
its mates. Lower each item's value to the h-index of its rows, in any order, until none moves: a node is then at its
core number, and an edge at its trussness less two.

Items are scattered over the parts by name, so the triangles at a hub are spread over all of them. In a round each
part goes to its own fixed point, and then tells the others what has changed. Rows never move again.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trusswork._algorithms.compiled import step
from trusswork._base.arrays import Flags, Ints, Longs
from trusswork._base.progress import Progress
from trusswork._spark import names, triangles
from trusswork._spark.distributed import Distributed, Place, grouped, scattered, stacked
from trusswork._spark.parts import Halves

_UNKNOWN = np.iinfo(np.int32).max


class Rows(NamedTuple):
    """A part's own items and their mates. An own item i has the rows ``start[i]`` to ``start[i + 1]``."""

    items: Longs  # names, sorted
    start: Longs
    mates: Ints  # by row, two of: twice the item, plus the side of its half
    readers: Ints  # rows of an own item and another part that has it as a mate


class Round(NamedTuple):
    values: Ints  # by item
    news: list[tuple[int, Longs]]  # for other parts: rows of a name and its new value


def list_rows(halves: Distributed[Halves]) -> Distributed[Rows]:
    parts = halves.parts

    def post(held: tuple[Halves, list[Longs]]) -> Iterator[tuple[int, Longs]]:
        of_nodes = np.column_stack((held[0].owner, held[0].neighbour, held[0].neighbour))
        for rows in itertools.chain([of_nodes], triangles.corners(*held)):
            yield from grouped(scattered(rows[:, 0], parts), rows)

    return halves.map(lambda _, *held: held, halves.send(triangles.share_arcs)).send(post).map(_file)


def converge(rows: Distributed[Rows], progress: Progress) -> Distributed[Round]:
    """The last round, as a checkpoint."""
    last, now = None, rows.map(_begin)
    for number in itertools.count(1):
        moved = any(now.checkpoint(lambda each: bool(each.news)))
        progress("Rounds of h-indices", number, number + moved)
        if last:
            last.release()
        if not moved:
            break
        last, now = now, rows.map(_go_on, now, now.send(lambda each: each.news))
    return now


def _file(place: Place, messages: list[Longs]) -> Rows:
    rows = stacked(messages, 3)
    messages.clear()
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    items = np.unique(np.concatenate([np.unique(names.edge_of(column)) for column in rows.T]))
    item = np.searchsorted(items, rows[:, 0])
    start = np.searchsorted(item, np.arange(len(items) + 1))
    mates = (2 * np.searchsorted(items, names.edge_of(rows[:, 1:])) + (rows[:, 1:] & 1)).astype(np.int32)
    # Being mates is mutual, so the parts of an item's mates are those that need its value.
    there = scattered(items, place.parts)[mates >> 1]
    pairs = np.unique((item[:, None] * place.parts + there)[there != place.number])
    return Rows(items, start, mates, np.column_stack(np.divmod(pairs, place.parts)).astype(np.int32))


def _begin(place: Place, rows: Rows) -> Round:
    return _go_on(place, rows, Round(np.full(len(rows.items), _UNKNOWN, np.int32), []), [])


def _go_on(_: Place, rows: Rows, last: Round, messages: list[Longs]) -> Round:
    values, news = last.values.copy(), stacked(messages, 2)
    values[np.searchsorted(rows.items, news[:, 0])] = news[:, 1]
    sizes = np.diff(rows.start)
    tally = np.zeros(sizes.max(initial=0) + 1, np.int32)
    _lower(rows.start, rows.mates, values, (sizes > 0).astype(np.uint8), tally)
    item, part = rows.readers[(values != last.values)[rows.readers[:, 0]]].T
    return Round(values, list(grouped(part, np.column_stack((rows.items[item], values[item])))))


@step
def _lower(start: Longs, mates: Ints, values: Ints, due: Flags, tally: Ints) -> None:
    """Lower the items that are `due`, and the own items that this affects, until none moves."""
    moved = True
    while moved:
        moved = False
        for item in range(len(values)):
            if not due[item]:
                continue
            due[item] = 0
            h = min(values[item], start[item + 1] - start[item])
            tally[: h + 1] = 0
            for row in range(start[item], start[item + 1]):
                tally[min(h, values[mates[row, 0] >> 1], values[mates[row, 1] >> 1])] += 1
            while tally[h] < h:
                tally[h - 1] += tally[h]
                h -= 1
            if h < values[item]:
                values[item], moved = h, True
                for row in range(start[item], start[item + 1]):
                    for side in range(2):
                        mate = mates[row, side] >> 1
                        if values[mate] > h and start[mate] < start[mate + 1]:
                            due[mate] = 1
