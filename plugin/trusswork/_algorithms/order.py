"""A peeling order that can be edited: of edges for trussness, of nodes for core numbers.

The updates must tell in one step which of two items comes first, and move items about. So the order is a linked
list whose labels grow along it (Dietz and Sleator, STOC 1987). An item that is put in takes a label between its
neighbours'. If no label is free there, the items around it are relabelled at even gaps, which changes no
comparison.

Levels must never fall along the order. The items of level k follow a sentinel, their *post*, `post(order, k)`. So
either end of a level is found in one step, and "has level k or more" is a comparison with the post's label.
"""

import math
from typing import NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._algorithms.compiled import inlined, inner, step
from trusswork._base.arrays import Ints, Longs

LAST = 1 << 62  # the label of the last post, and of every item that is out of the list


class Order(NamedTuple):
    label: Longs  # by item, and then by post
    before: Ints
    after: Ints


def from_sequence(items: Ints, level: Ints, most_edges: int) -> Order:
    """The order of these items, whose `level` must never fall.

    Level k takes about k^2 / 2 edges, so there are posts for any level that `most_edges` can reach.
    """
    posts = math.isqrt(2 * most_edges) + 4
    size = len(level) + posts
    order = Order(np.full(size, LAST), np.empty(size, np.int32), np.empty(size, np.int32))
    _chain(order, items, level, posts)
    return order


def sequence(order: Order, items: Ints) -> Ints:
    """These items in their order."""
    return items[np.argsort(order.label[items])]


@step
def _chain(order: Order, items: Ints, level: Ints, posts: int) -> None:
    gap, label, previous, taken = LAST // (len(items) + posts), 0, NONE, 0
    for k in range(posts):
        item = post(order, k)
        while True:
            order.label[item], order.before[item], order.after[previous] = label, previous, item
            label, previous = label + gap, item
            if taken == len(items) or level[items[taken]] > k:
                break
            item = items[taken]
            taken += 1
    order.label[previous], order.after[previous] = LAST, NONE


@inlined
def post(order: Order, k: int) -> int:
    return len(order.label) - 1 - k


@inlined
def take_out(order: Order, item: int) -> None:
    order.after[order.before[item]] = order.after[item]
    order.before[order.after[item]] = order.before[item]
    order.label[item] = LAST


@inner
def put_after(order: Order, anchor: int, item: int) -> None:
    """Put back an item that is out of the list. Other labels may change, but never how they compare."""
    label, before, after = order
    low, high = anchor, after[anchor]
    before[item], after[item], after[low], before[high] = low, high, item, item
    # Widen the stretch until it is sparse, then space it evenly. That takes O(log n) steps on average.
    gaps = 2
    while label[high] - label[low] < gaps * gaps:
        if after[high] != NONE:
            high, gaps = after[high], gaps + 1
        if before[low] != NONE:
            low, gaps = before[low], gaps + 1
    gap = (label[high] - label[low]) // gaps
    for _ in range(gaps - 1):
        label[after[low]] = label[low] + gap
        low = after[low]
