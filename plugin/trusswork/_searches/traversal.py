"""Breadth-first walks from the query, which pull no more of the graph than they need.

Each walk runs on what is at hand, pulls the nodes that it went through, and runs again until none was missing. In
memory, one run is enough. The last run is the one that the whole graph would have given, but for the order of
nodes.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from trusswork._algorithms import balls
from trusswork._algorithms.adjacency import NONE, slots_of
from trusswork._algorithms.balls import ANY_DISTANCE
from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Detail, Neighbourhood

_NO_NODES = np.empty(0, np.int32)

# How many walks share their pulls. More would save round trips, but each keeps a list that may be the whole graph.
_WALKS_AT_ONCE = 16


def radii(radius: int = 1) -> Iterator[int]:
    """Radii to try in turn.

    A ball can grow tenfold in a hop, so at first the radius rises by one. Later it rises by an eighth, so that a
    long thin graph is not walked once for every hop.
    """
    while True:
        yield radius
        radius += 1 + radius // 8


@dataclass(frozen=True)
class Traversal:
    """`k` is always the least trussness of the edges to walk, and `core` the least core number of the nodes."""

    neighbourhood: Neighbourhood
    deadline: Deadline

    def ball(self, sources: Ints, radius: int, k: int = 2, core: int = NONE) -> tuple[Ints, Ints]:
        """The nodes within `radius` of any source, nearest first, and their distances."""
        while True:
            nodes, distance = self._walk(sources, radius, k, core)
            if core != NONE:
                if self.neighbourhood.pull(nodes, Detail.HEAD) and radius > 1:
                    continue
                strong = self.neighbourhood.index.graph.core[nodes] >= core
                nodes, distance = nodes[strong], distance[strong]
            if not self.neighbourhood.pull(nodes[distance < radius]):
                return nodes, distance

    def near_all(self, query: Ints, radius: int, k: int = 2, *, inside: bool = False) -> tuple[Ints, Ints]:
        """The nodes within `radius` of every query node, and their query distances.

        With `inside`, the caller wants a subgraph that holds the query and has these distances within itself.
        Then each walk keeps to what the walks before it found, and there are no nodes if one misses the query.
        """
        if len(query) == 1:
            return self.ball(query, radius, k)
        sources = query[np.argsort(self.neighbourhood.degrees(query), kind="stable")]
        near: tuple[Ints, Ints] | None = None
        for first in range(0, len(sources), _WALKS_AT_ONCE):
            before, walked = near, None
            while walked is None or self.neighbourhood.pull(np.concatenate(walked)):
                near, walked = before, [_NO_NODES]
                for source in sources[first : first + _WALKS_AT_ONCE].reshape(-1, 1):
                    if near and len(near[0]) == 0:
                        break
                    nodes, distance = self._walk(
                        source, radius, k, among=near[0] if near and inside else _NO_NODES
                    )
                    walked.append(nodes[distance < radius])
                    if inside and self._distances_of(query, nodes, distance).min() == NONE:
                        near = _NO_NODES, _NO_NODES
                    elif near:
                        theirs = self._distances_of(near[0], nodes, distance)
                        near = near[0][theirs != NONE], np.maximum(near[1], theirs)[theirs != NONE]
                    else:
                        near = nodes, distance
        assert near is not None
        return near

    def query_distances(self, query: Ints, nodes: Ints) -> Ints:
        """The query distance in the whole graph of each of these nodes, which are in the query's component."""
        return self._distances_of(nodes, *self.near_all(query, ANY_DISTANCE))

    def gather(
        self, seeds: Ints, k: int, size: int, best_first: Callable[[Ints, Ints], Ints] | None = None
    ) -> Ints:
        """The seeds and the nodes nearest to them, `size` in all if there are as many.

        The last hop seldom fits whole. Its nodes are taken by the share of their edges that lead back, and then
        by key; ``best_first(nearer nodes, last hop)`` may reorder them. A hub at the rim thus comes last: it
        would add little, and is the dearest to pull.
        """
        if len(seeds) >= size:
            return seeds
        for radius in radii():
            nodes, distance = self.ball(seeds, radius, k)
            if len(nodes) > size:
                break
            if len(nodes) == size or distance[-1] < radius:
                return nodes
        nearer = nodes[distance < distance[size]]
        last = self.neighbourhood.index.keys.sort(nodes[distance == distance[size]])
        self.neighbourhood.pull(last, Detail.HEAD)
        last = last[np.argsort(-self._links(nearer, last) / self.neighbourhood.degrees(last), kind="stable")]
        return np.concatenate((nearer, best_first(nearer, last) if best_first else last))[:size]

    def _walk(
        self, sources: Ints, radius: int, k: int, core: int = NONE, among: Ints = _NO_NODES
    ) -> tuple[Ints, Ints]:
        index = self.neighbourhood.index
        with index.scratch() as scratch:
            reached = balls.ball(index.graph, sources, radius, k, core, among, scratch, self.deadline.stop)
        self.deadline.check()
        return reached

    def _links(self, pulled: Ints, others: Ints) -> Ints:
        """How many neighbours each of `others` has among `pulled`."""
        graph = self.neighbourhood.index.graph
        with self.neighbourhood.index.scratch() as scratch:
            scratch.node_list[others] = 0
            np.add.at(scratch.node_list, graph.neighbour[slots_of(graph, pulled)], np.int32(1))
            return scratch.node_list[others]

    def _distances_of(self, wanted: Ints, nodes: Ints, distance: Ints) -> Ints:
        """Look `wanted` up in the outcome of a walk. NONE for a node that it did not reach."""
        with self.neighbourhood.index.scratch() as scratch:
            scratch.node_list[wanted] = NONE
            scratch.node_list[nodes] = distance
            return scratch.node_list[wanted]
