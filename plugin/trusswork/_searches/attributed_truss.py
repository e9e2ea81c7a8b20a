"""Attributed truss community (Huang and Lakshmanan, PVLDB 2017): LocATC, automatic settings and bad queries."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from trusswork._algorithms import attributed_truss as greedy
from trusswork._algorithms import distances, kd_truss, steiner
from trusswork._algorithms.adjacency import NONE
from trusswork._algorithms.attributed_truss import Coverage
from trusswork._algorithms.balls import ANY_DISTANCE
from trusswork._algorithms.kd_truss import KDTruss
from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Detail, Neighbourhood
from trusswork._searches.answer import Answer
from trusswork._searches.connectivity import APART, MAX_SUGGESTIONS, TrussConnectivity
from trusswork._searches.maximal_truss import maximal_truss, nearest_truss
from trusswork._searches.subgraph import Subgraph
from trusswork._searches.traversal import Traversal, radii

# To split a query of more nodes than this, one long walk is cheaper than a short one for each node.
_FEW_NODES = 16


def attributed_truss(
    neighbourhood: Neighbourhood,
    query: Ints,
    deadline: Deadline,
    attributes: list[str] | None,
    k: int | None,
    d: int | None,
    method: str,
    epsilon: float,
    eta: int,
    gamma: float,
) -> Answer:
    """A (k, d)-truss that holds the query nodes, with a high attribute score."""
    problem = _Problem(
        Traversal(neighbourhood, deadline), query, attributes, k, d, method == "local", eta, gamma
    )
    start = problem.start()
    if isinstance(start, str):
        return Answer(reason=start, suggestions=_suggestions(problem))
    if method == "basic":
        best = greedy.basic(start.truss, start.coverage, start.d)
    else:
        best = greedy.bulk(start.truss, start.coverage, start.d, epsilon)
    return Answer([start.subgraph.found_truss(best, float(start.coverage.score(best.members)))])


class _Start(NamedTuple):
    """The (k, d)-truss that a greedy search shrinks."""

    subgraph: Subgraph
    truss: KDTruss
    d: int
    coverage: Coverage


@dataclass(frozen=True)
class _Problem:
    traversal: Traversal
    query: Ints
    attributes: list[str] | None
    k: int | None
    d: int | None
    local: bool
    eta: int
    gamma: float

    @property
    def wanted(self) -> list[str]:
        """The query attributes: those given, or else all that the query nodes have."""
        known = self.traversal.neighbourhood.index.attributes
        own = (name for node in self.query.tolist() for name in known.get(node, ()))
        return sorted(set(self.attributes or own))

    def start(self) -> _Start | str:
        """Where the search begins, or why the query is bad."""
        connectivity = TrussConnectivity(self.traversal)
        largest = connectivity.largest_k(self.query, at_most=self.k)
        if largest == APART:
            return connectivity.why_apart(self.query)
        if self.k is not None and largest < self.k:
            return connectivity.why_weak(self.k, largest)

        if self.local or self.k is None or self.d is None:
            found = self._local_truss(largest)
        else:
            found = maximal_truss(self.traversal, self.query, self.k, self.d)
        if found is None:
            truss = "truss" if self.k is None else f"{self.k}-truss"
            return (
                f"No connected {truss} holds the query nodes with every member within d = {self.d} of them."
            )
        d = found[1].query_distance if self.d is None else self.d
        if not self.local and None in (self.k, self.d):
            found = maximal_truss(self.traversal, self.query, found[1].k, d) or found

        coverage = self._coverage(found[0].nodes)
        if self.attributes and not coverage.counts(found[1].members).any():
            names = ", ".join(map(repr, self.wanted))
            return f"No node of the {found[1].k}-truss round the query nodes has a query attribute: {names:.200}."
        return _Start(*found, d, coverage)

    def _local_truss(self, largest: int) -> tuple[Subgraph, KDTruss] | None:
        """Algorithm 3, lines 1 to 4: the densest truss among `eta` nodes round a Steiner tree."""
        traversal, least = self.traversal, self.k or 2
        d = ANY_DISTANCE if self.d is None else self.d

        def densest_among(nodes: Ints) -> tuple[Subgraph, KDTruss] | None:
            subgraph = Subgraph.induced(traversal.neighbourhood, nodes, self.query, least)
            truss = kd_truss.densest(subgraph.graph, subgraph.query, least, largest, d, traversal.deadline)
            return (subgraph, truss) if truss else None

        gathered = traversal.gather(self._steiner_tree(least), least, self.eta, self._best_first)
        if found := densest_among(gathered):
            return found
        # These nodes are too few for the given k or d. Only the whole graph can say that there is no such truss.
        if nearest := nearest_truss(traversal, self.query, least, d):
            return densest_among(np.union1d(gathered, nearest.nodes))
        return None

    def _steiner_tree(self, k: int) -> Ints:
        """The nodes of a Steiner tree by attribute truss distance, in the least ball that connects the query."""
        if len(self.query) == 1:
            return self.query
        traversal = self.traversal
        for radius in radii():
            nodes, distance = traversal.ball(self.query, radius, k)
            subgraph = Subgraph.induced(traversal.neighbourhood, nodes, self.query, k)
            if distance[-1] < radius or NONE not in distances.hops_from(
                subgraph.graph, int(subgraph.query[0])
            ):
                break
        weight = greedy.attribute_distances(
            subgraph.graph, self._coverage(subgraph.nodes), self.gamma, traversal.deadline
        )
        paths = steiner.steiner_paths(subgraph.graph, subgraph.query, weight, traversal.deadline)
        return subgraph.nodes.take(
            np.unique(np.concatenate([subgraph.query, *(path.nodes for path in paths)]))
        )

    def _best_first(self, gathered: Ints, candidates: Ints) -> Ints:
        """Sort the candidates by what each would contribute to the score of the nodes gathered so far (Lemma 1)."""
        self.traversal.neighbourhood.pull(candidates, Detail.HEAD)
        contribution = self._coverage(candidates).contributions(self._coverage(gathered).counts() + 1)
        return candidates[np.argsort(-contribution, kind="stable")]

    def _coverage(self, nodes: Ints) -> Coverage:
        known = self.traversal.neighbourhood.index.attributes
        return Coverage.of((known.get(node, ()) for node in nodes.tolist()), self.wanted)


def _suggestions(bad: _Problem) -> list[dict[str, Any]]:
    """Split the query nodes into groups that have an answer (end of section 7.2).

    A group keeps the attributes, k and d that were given, and drops them in that order only if it must.
    """
    suggestions: list[dict[str, Any]] = []
    rest = bad.query[TrussConnectivity(bad.traversal).node_k(bad.query) > 0]
    while len(rest) and len(suggestions) < MAX_SUGGESTIONS:
        problem = replace(bad, query=_group(bad, rest))
        rest = rest[~np.isin(rest, problem.query)]
        changes: list[dict[str, Any]] = [{}, {"attributes": None}, {"d": None}, {"k": None}]
        changes.append({"attributes": None, "d": None, "k": None})
        for good in (replace(problem, **change) for change in changes):
            if isinstance(good.start(), _Start):
                nodes = good.traversal.neighbourhood.index.keys.of(good.query)
                suggestions.append({"nodes": nodes, "attributes": good.attributes, "k": good.k, "d": good.d})
                break
    return suggestions


def _group(bad: _Problem, nodes: Ints) -> Ints:
    """The first of these nodes, and each later one that a (k, d)-truss can hold with those before it."""
    traversal, connectivity, k = bad.traversal, TrussConnectivity(bad.traversal), bad.k or 2

    def together(group: Ints) -> bool:
        if bad.d is not None and len(traversal.near_all(group, bad.d, k, inside=True)[0]) == 0:
            return False
        if connectivity.largest_k(group, at_most=k) < k:
            return False
        return bad.d is None or nearest_truss(traversal, group, k, bad.d) is not None

    def extended(group: Ints, more: Ints) -> Ints:
        """A truss that holds a group holds every subset of it, so many nodes can be tried at once, by halving."""
        if len(more) == 0 or together(np.append(group, more)):
            return np.append(group, more)
        if len(more) == 1:
            return group
        return extended(extended(group, more[: len(more) // 2]), more[len(more) // 2 :])

    first, others = nodes[:1], nodes[1:]
    strong = connectivity.node_k(nodes) >= k
    if not strong[0]:  # no k-truss holds it, so it goes with the others of that kind
        return _group(replace(bad, k=None), nodes[~strong])
    others = others[strong[1:]]
    if len(others) > _FEW_NODES:
        others = others[
            np.isin(others, traversal.ball(first, ANY_DISTANCE if bad.d is None else bad.d, k)[0])
        ]
    return extended(first, others)
