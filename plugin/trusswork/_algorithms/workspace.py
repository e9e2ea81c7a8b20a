"""What an update searches with: a state and a support for each item, and a queue.

Items are edges in `truss_updates` and nodes in `core_updates`. A workspace must be as large as the graph, and
serves one update at a time. The two files share these words, given here for edges and their triangles:

- A *candidate* has too many triangles to be peeled at its place in the order, and may rise. It is *evicted* when
  so many of its triangles are peeled that it cannot rise.
- A *burden* is a triangle in which an edge has come to be first. Only an edge with a burden can become a
  candidate, so only those are queued, in a heap by their place in the order.
- The *surplus* of an edge is a lower bound on how many triangles it can lose before it falls. Its triangles are
  counted only when that is used up. 0 is always safe.
- A node is *flagged* when anything that is stored for it may have changed.
"""

from typing import Any, NamedTuple

import numpy as np

from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.compiled import inlined, wide
from trusswork._algorithms.order import Order
from trusswork._base.arrays import Flags, Ints, Longs

# States of an item.
UNSEEN = 0
QUEUED = 1
CANDIDATE = 2  # it may rise, and is out of the order meanwhile

# Places in `Workspace.counts`.
WAITING = 0  # items in the queue
CANDIDATES = 1
FLAGGED = 2
EFFORT = 3  # in steps along a forest. It counts up to 0, where recomputing becomes cheaper

# The effort of reading one neighbourhood.
VISIT = 64


class Workspace(NamedTuple):
    """Every item is UNSEEN between updates. Untouched pages cost no memory, so this takes little."""

    state: Flags
    support: Ints
    queue: Ints
    candidates: Ints  # in their former order, with those that were evicted since
    stack: Ints
    changed: Ints
    left: Ints  # the triangles of the edge at hand
    right: Ints
    own_left: Ints  # the triangles of an edge that is kept at hand for longer
    own_right: Ints
    half_to: Ints  # by node: see `triangles_by_marks`
    is_flagged: Flags  # by node: whether anything that is stored for it has changed
    flagged: Ints
    counts: Longs


def workspace_for(graph: Adjacency) -> Workspace:
    nodes = len(graph.degree)
    items = max(nodes, len(graph.trussness)) + 1
    by_item = {
        name: np.empty(items, np.int32) for name in ("support", "queue", "candidates", "stack", "changed")
    }
    by_node = {
        name: np.empty(nodes, np.int32) for name in ("left", "right", "own_left", "own_right", "flagged")
    }
    marks = {"state": np.zeros(items, np.uint8), "is_flagged": np.zeros(nodes, np.uint8)}
    arrays: dict[str, Any] = {**by_item, **by_node, **marks}
    return Workspace(**arrays, half_to=np.full(nodes, NONE, np.int32), counts=np.zeros(4, np.int64))


@inlined
def within_budget(work: Workspace) -> bool:
    return bool(work.counts[EFFORT] < 0)


@inlined
def flag(work: Workspace, node: int) -> None:
    if not work.is_flagged[node]:
        work.is_flagged[node] = 1
        work.flagged[work.counts[FLAGGED]] = node
        work.counts[FLAGGED] += 1


@inlined
def burden(work: Workspace, order: Order, item: int) -> None:
    """Give an item one more burden, and queue it by its place in the order."""
    if work.state[item] == QUEUED:
        work.support[item] += 1
        return
    work.state[item], work.support[item] = QUEUED, 1
    heap, at = work.queue, work.counts[WAITING]
    work.counts[WAITING] += 1
    while at and order.label[heap[(at - 1) >> 1]] > order.label[item]:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = item


@inlined
def take_first(work: Workspace, order: Order) -> int:
    """The queued item that comes first in the order."""
    work.counts[WAITING] -= 1
    heap, size, label = work.queue, work.counts[WAITING], order.label
    first: int = wide(heap[0])
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1 + (label[heap[2 * at + 2]] < label[heap[2 * at + 1]])
        if label[heap[size]] <= label[heap[child]]:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = heap[size]
    work.state[first] = UNSEEN
    return first


@inlined
def lose_support(work: Workspace, surplus: Flags, item: int) -> None:
    """Note that an item has lost a triangle or a neighbour. If its surplus is used up, queue it to be counted."""
    if surplus[item]:
        surplus[item] -= 1
    elif work.state[item] == UNSEEN:
        work.state[item] = QUEUED
        work.queue[work.counts[WAITING]] = item
        work.counts[WAITING] += 1


@inlined
def take_any(work: Workspace) -> int:
    work.counts[WAITING] -= 1
    item: int = wide(work.queue[work.counts[WAITING]])
    work.state[item] = UNSEEN
    return item
