"""An answer as the page shows it. However large the answer, what is sent has a bounded size."""

import hashlib
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._base.arrays import Ints, Longs
from trusswork._base.deadline import Deadline
from trusswork._base.errors import UnknownNodeError
from trusswork._base.keys import Key, Keys
from trusswork._dashboard.bubbles import HUBS, MOST_BUBBLES, bubbles, finite, strongest
from trusswork._dashboard.histograms import counted
from trusswork._dashboard.spelling import spell
from trusswork._index.index import Index
from trusswork._partitions.fresh import Settings, partition
from trusswork._partitions.overview import community_graph
from trusswork._results.community import Community
from trusswork._results.result import Result
from trusswork._searches import NESTED

# Past these a drawing is slow to lay out, and shows nothing.
MOST_DRAWN_NODES = 300
MOST_DRAWN_EDGES = 3000
MOST_MEMBERS = 500
MOST_COMMUNITIES = 50

# A few huge bubbles would say little, so the resolution rises while one holds more than this share of the members.
_LARGEST_PART, _RESOLUTIONS = 0.25, (1.0, 1.5, 2.5)
_SHOWN = ("k", "size", "density", "query_distance", "score", "method")

Weigh = Callable[[list[Key]], dict[frozenset[Key], float]]


def pictures(
    result: Result, around: Key | None, weigh: Weigh | None, deadline: Deadline
) -> list[dict[str, Any]]:
    """One picture of the answer, or of the community `around` a node. Nested levels get one each, largest first.

    `weigh` gives the weights of the edges among some nodes, where the index has weights.
    """
    numbers = range(len(result))
    if result._request.search is NESTED:
        return [_Picture(result, numbers[level:], level).fields(weigh, deadline) for level in numbers]
    if result and around is not None:
        numbers = numbers[place_around(result, around) :][:1]
    return [_Picture(result, numbers, None).fields(weigh, deadline)] if result else []


def place_around(result: Result, key: Key) -> int:
    """The position of the first community that holds a node."""
    node = result._keys.find(key)
    holding = (at for at, each in enumerate(result._answer.communities) if node in each.nodes)
    if node is None or (place := next(holding, None)) is None:
        raise UnknownNodeError(f"No community of this answer holds the node {key!r:.80}.")
    return place


def digest(communities: Iterable[Community]) -> str:
    """Tells whether two answers have the same members."""
    return hashlib.sha256(repr([each.nodes for each in communities]).encode()).hexdigest()


class _Picture:
    """Some communities of a result, numbered by their positions in it. Members are numbered in key order."""

    def __init__(self, result: Result, communities: range, level: int | None) -> None:
        self._result, self._level = result, level
        self._own = communities if level is None else communities[:1]
        found, numbers = result._answer.communities, np.array(communities, np.int32)
        held = np.concatenate([found[number].nodes for number in numbers])
        self._nodes = result._keys.sort(np.unique(held))
        self._by_id = np.argsort(self._nodes).astype(np.int32)
        self._held = self._places(held)
        self._holder = np.repeat(numbers, [len(found[number].nodes) for number in numbers])

        # Communities may share nodes, but no edge. A nested level already has all the edges of its inner levels.
        own = [found[number] for number in self._own]
        self._ends = self._places(np.concatenate([each.edges for each in own]))
        self._trussness = np.concatenate([each.trussness for each in own])
        if level is None:
            self._owner = np.repeat(numbers, [len(each.edges) for each in own])
        else:
            innermost = np.zeros(len(self._nodes), np.int32)
            np.maximum.at(innermost, self._held, self._holder)
            self._held, self._holder = np.arange(len(innermost), dtype=np.int32), innermost
            self._owner = innermost[self._ends].min(axis=1)
        self._membership = np.full(len(self._nodes), np.nan)
        for each in own:
            if each.membership is not None:
                self._membership[self._places(each.nodes)] = each.membership
        self._asked = np.isin(self._nodes, result._query)

    def _places(self, nodes: Ints) -> Ints:
        return self._by_id[np.searchsorted(self._nodes, nodes, sorter=self._by_id)]

    def _keys(self, places: Ints) -> list[Key]:
        return self._result._keys.of(self._nodes[places])

    def fields(self, weigh: Weigh | None, deadline: Deadline) -> dict[str, Any]:
        """The picture has `edges` if it is drawn node by node, and otherwise a `summary`."""
        result, small = self._result, len(self._nodes) <= MOST_DRAWN_NODES
        degree = np.bincount(self._ends.ravel(), minlength=len(self._nodes))
        shown = np.lexsort((-degree, ~self._asked))[:MOST_MEMBERS].astype(np.int32)
        members, listed = self._members(shown, degree[shown].tolist()), self._own[:MOST_COMMUNITIES]
        named = {*listed, *(number for member in members for number in member["communities"])}
        return {
            "counts": {
                "communities": len(self._own),
                "inAnswer": len(result),
                "members": len(self._nodes),
                "edges": len(self._ends),
            },
            "communities": [
                {name: getattr(result[number], name) for name in _SHOWN}
                | {"number": number, "edges": len(result[number]._found.edges)}
                for number in listed
            ],
            "ids": {str(number): str(result[number].id) for number in named},
            "digest": digest(result[number] for number in self._own),
            "members": members,
            "edges": self._edges(shown, weigh) if small else None,
            "summary": None if small else self._summary(deadline),
            "bars": counted(self._trussness),
        }

    def _members(self, shown: Ints, degrees: list[int]) -> list[dict[str, Any]]:
        top = np.zeros(len(self._nodes), self._trussness.dtype)
        np.maximum.at(top, self._ends.ravel(), np.repeat(self._trussness, 2))
        communities = self._communities_of(shown)
        return [
            {
                "key": spell(key),
                "query": bool(self._asked[at]),
                "communities": communities[at],
                "degree": degree,
                "trussness": int(top[at]),
                "membership": None if np.isnan(self._membership[at]) else float(self._membership[at]),
            }
            for at, key, degree in zip(shown.tolist(), self._keys(shown), degrees, strict=True)
        ]

    def _communities_of(self, places: Ints) -> dict[int, list[int]]:
        """The communities of each of these members. With nested levels, only the innermost one is listed."""
        numbers: dict[int, list[int]] = {at: [] for at in places.tolist()}
        wanted = np.isin(self._held, places)
        for at, number in zip(self._held[wanted].tolist(), self._holder[wanted].tolist(), strict=True):
            numbers[at].append(number)
        return numbers

    def _edges(self, shown: Ints, weigh: Weigh | None) -> list[list[Any]]:
        """The strongest edges. Each has its ends' positions in `members`, its trussness, community and weight."""
        weights = None
        if weigh and len(self._ends):
            keys = self._result._keys.of(self._nodes)
            known = weigh(keys)  # an edge may have gone since the search
            weights = np.array([known.get(frozenset((keys[u], keys[v])), 0) for u, v in self._ends.tolist()])
        kept = strongest(self._ends, self._trussness if weights is None else weights, MOST_DRAWN_EDGES)
        rows = np.column_stack((np.argsort(shown)[self._ends], self._trussness, self._owner))[kept].tolist()
        last = [None] * len(kept) if weights is None else finite(weights[kept])
        return [[*row, weight or None] for row, weight in zip(rows, last, strict=True)]

    def _summary(self, deadline: Deadline) -> dict[str, Any]:
        """The members in closely tied parts: a partition's own, or Leiden's on the answer's edges, unweighted."""
        count = len(self._nodes)
        index = Index(Keys(range(count), in_order=True), adjacency.from_edges(count, self._ends), {})
        if self._result.modularity is not None and len(self._own) > 1:
            part = self._holder[np.argsort(self._held)].astype(np.int64)
        else:
            part = _parts(index, deadline)
        graph = community_graph(index, part, MOST_BUBBLES, HUBS)
        summary = bubbles(graph, self._keys, count)
        for bubble, number in zip(summary["bubbles"], graph.ids, strict=False):
            holders = np.bincount(self._holder[part[self._held] == number])
            bubble["query"] = bool(self._asked[part == number].any())
            if self._level is None:
                bubble["layers"] = [[int(holders.argmax()), bubble["size"]]]
            else:  # how many of its members each level holds
                within = np.cumsum(holders[::-1])[::-1].tolist()
                bubble["layers"] = [list(layer) for layer in enumerate(within)][self._level :]
        return summary


def _parts(index: Index, deadline: Deadline) -> Longs:
    for resolution in _RESOLUTIONS:
        part = partition(index, Settings(resolution), deadline=deadline).ids
        if np.bincount(part).max() <= _LARGEST_PART * index.node_count:
            break
    return part
