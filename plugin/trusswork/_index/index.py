"""A graph in memory with its trussness, core numbers and TCP forests, kept right as it changes."""

import copy
import itertools
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trusswork._algorithms import adjacency, cores, forests, order, truss, updates, workspace
from trusswork._algorithms.adjacency import NONE, Adjacency
from trusswork._algorithms.forests import Forests
from trusswork._algorithms.giant_community import Giant
from trusswork._algorithms.scratch import Scratch, fits, scratch_for
from trusswork._algorithms.threads import threads_for
from trusswork._base.arrays import Floats, Ints
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, Keys, Pair, sorted_positions
from trusswork._index.neo4j_ids import Neo4jIds

Attributes = tuple[str, ...]

# Recomputing reads each edge's neighbourhood about once, and one update reads ten or more.
_VISITS_PER_UPDATE = 10
# Below this much work, neither way is slow.
_LEAST_BUDGET = 1000
# Changes touch hubs most often. Once more than one node in 200 is touched, repairing a giant community is no
# quicker than finding it again.
_NODES_PER_TOUCHED, _LEAST_TOUCHED = 200, 100
# Half-edges are numbered in 31 bits, and the arrays need room to grow.
MOST_EDGES = 2**30 - 2**25


@dataclass
class Batch:
    """A batch of updates: how things now stand, not what happened, so that applying it twice does no harm."""

    present: dict[Key, Attributes | None] = field(default_factory=dict)  # None keeps a node's attributes
    absent: list[Key] = field(default_factory=list)
    linked: list[Pair] = field(default_factory=list)
    unlinked: list[Pair] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)  # of `linked`, for a weighted index
    neo4j_ids: dict[Key, list[int]] = field(default_factory=dict)  # of `present`, for a stored index


class Index:
    """The arrays of one graph, with room to grow. Not safe to change while it is read: see `SharedIndex`."""

    def __init__(
        self,
        keys: Keys,
        graph: Adjacency,
        attributes: Mapping[int, Attributes],
        weights: Floats | None = None,
    ) -> None:
        """Take a graph whose trussness and core numbers are filled in. The forests begin with no edges."""
        self.keys = keys
        self.graph = graph
        self.forests = forests.bare(len(graph.ends))
        self.weighted = weights is not None
        self.weights: Floats = np.empty(0) if weights is None else weights  # by edge
        self.neo4j_ids = Neo4jIds()
        self.repeated: Collection[Key] = ()  # values of a guessed key that several of Neo4j's nodes have
        self.attributes = dict(attributes)  # by node, where it has any
        self.derived: dict[Hashable, Any] = {}  # what searches work out and may reuse; any change empties it
        self.giants: dict[int, Giant] = {}  # by k. Searches find and mend them, and they outlast `apply`
        self.node_count = int((graph.core != NONE).sum())
        self._scratches: list[Scratch] = []
        self._work: workspace.Workspace | None = None
        self._peeling: updates.Peeling | None = None

    @classmethod
    def empty(cls, *, weighted: bool = False) -> "Index":
        graph = adjacency.from_edges(0, np.empty((0, 2), np.int32))
        return cls(Keys(), graph, {}, np.empty(0) if weighted else None)

    @classmethod
    def build(
        cls,
        keys: Sequence[Key],
        edges: Ints,
        attributes: Sequence[Attributes] | None = None,
        weights: Floats | None = None,
    ) -> "Index":
        """Index a simple graph whose edges are positions in `keys`. An edge's row number becomes its id."""
        check_edge_count(len(edges))
        positions = sorted_positions(keys)
        node_at = np.empty(len(keys), np.int32)
        node_at[positions] = np.arange(len(keys))
        index = cls(
            Keys([keys[position] for position in positions], in_order=True),
            adjacency.from_edges(len(keys), node_at.take(edges)),
            {node: attributes[at] for node, at in enumerate(positions) if attributes[at]}
            if attributes
            else {},
            None if weights is None else np.array(weights, np.float64),
        )
        index._recompute()
        return index

    @property
    def edge_count(self) -> int:
        return int(self.graph.counts[adjacency.EDGES])

    @property
    def array_bytes(self) -> int:
        parts: list[Any] = [self.graph, self.forests, [self.weights], *(self._peeling or ())[:2]]
        return sum(array.nbytes for part in parts for array in part)

    def nodes(self) -> Ints:
        return np.flatnonzero(self.graph.core != NONE).astype(np.int32)

    def edges(self) -> Ints:
        return adjacency.live_edges(self.graph)

    def node(self, key: Key) -> int:
        """The node with this key, or NONE."""
        node, core = self.keys.find(key), self.graph.core
        return node if node is not None and node < len(core) and core[node] != NONE else NONE

    def neighbours(self, key: Key) -> list[Key]:
        """The neighbours of a key; none if it is no node."""
        node, graph = self.node(key), self.graph
        if node == NONE:
            return []
        return self.keys.of(graph.neighbour[graph.start[node] : graph.start[node] + graph.degree[node]])

    def ids_of(self, keys: Sequence[Key]) -> list[list[int]]:
        """Neo4j's numbers for each of these keys; none for one that is no node."""
        nodes = np.array([self.node(key) for key in keys], np.int32)
        return [
            ids if node != NONE else []
            for node, ids in zip(nodes.tolist(), self.neo4j_ids.of(nodes), strict=True)
        ]

    def trussness_of(self, pairs: Sequence[Pair]) -> dict[Pair, int]:
        """The trussness of each of these pairs that is an edge."""
        ends = np.array([self.node(key) for pair in pairs for key in pair], np.int32).reshape(-1, 2)
        known = np.flatnonzero((ends != NONE).all(axis=1))
        halves = adjacency.find_halves(self.graph, ends[known])
        values = self.graph.trussness[halves[halves != NONE] >> 1].tolist()
        return {pairs[at]: k for at, k in zip(known[halves != NONE].tolist(), values, strict=True)}

    def edge_rows(self, edges: Ints) -> list[tuple[Key, Key, float, int]]:
        """For each of these edges its two keys, the smaller first, its weight and its trussness. In key order."""
        ends = adjacency.edge_ends(self.graph, edges)
        rank = self.keys.ranks(ends)
        order = np.lexsort((rank.max(axis=1), rank.min(axis=1)))
        ends, edges = np.where(rank[:, :1] < rank[:, 1:], ends, ends[:, ::-1])[order], edges[order]
        weights = self.weights[edges] if self.weighted else np.ones(len(edges))
        columns = (
            self.keys.of(ends[:, 0]),
            self.keys.of(ends[:, 1]),
            weights.tolist(),
            self.graph.trussness[edges].tolist(),
        )
        return list(zip(*columns, strict=True))

    def forest_edges(self, owners: Ints) -> tuple[Ints, Ints]:
        """How many edges each owner's forest has, and all of them as rows of child, parent and weight."""
        graph, parent = self.graph, self.forests.parent
        halves = graph.half[adjacency.slots_of(graph, owners)]
        joined = parent[halves] != NONE
        owner = np.repeat(np.arange(len(owners)), graph.degree[owners])[joined]
        halves = halves[joined]
        rows = (graph.ends[halves ^ 1], graph.ends[parent[halves] ^ 1], self.forests.weight[halves])
        return np.bincount(owner, minlength=len(owners)).astype(np.int32), np.column_stack(rows)

    @contextmanager
    def scratch(self) -> Iterator[Scratch]:
        """Working arrays for one thread. After an error they are thrown away, as marks may be left."""
        try:
            scratch = self._scratches.pop()
        except IndexError:
            scratch = scratch_for(self.graph)
        if not fits(scratch, self.graph):
            scratch = scratch_for(self.graph)
        yield scratch
        self._scratches.append(scratch)

    def clone(self) -> "Index":
        twin = copy.copy(self)
        twin.graph = Adjacency._make(array.copy() for array in self.graph)
        twin.forests = Forests._make(array.copy() for array in self.forests)
        twin.attributes = dict(self.attributes)
        twin.weights, twin.neo4j_ids = self.weights.copy(), copy.deepcopy(self.neo4j_ids)
        twin.derived, twin.giants = {}, dict(self.giants)
        twin._peeling, twin._work = copy.deepcopy(self._peeling), None
        return twin

    def make_room(self, pairs: Ints) -> None:
        """Lengthen the arrays for every key in the table, and for these edges. New nodes begin absent."""
        self.derived, self.giants = {}, {}
        old = graph = self.graph
        if len(self.keys) > len(graph.degree):
            size = _roomy(len(self.keys))
            graph = graph._replace(
                start=_padded(graph.start, size, 0),
                degree=_padded(graph.degree, size, 0),
                capacity=_padded(graph.capacity, size, 0),
                core=_padded(graph.core, size, NONE),
            )
        if self.edge_count + len(pairs) > len(graph.trussness):
            check_edge_count(self.edge_count + len(pairs))
            size = _roomy(self.edge_count + len(pairs))
            if self.weighted:
                self.weights = _padded(self.weights, size, 0)
            graph = graph._replace(
                ends=_padded(graph.ends, 2 * size, NONE), trussness=_padded(graph.trussness, size, 0)
            )
            blanks = zip(self.forests, (NONE, 0, NONE, NONE), strict=True)
            self.forests = Forests._make(_padded(array, 2 * size, blank) for array, blank in blanks)
        if graph is not old:
            self.graph, self._work = graph, None
            if self._peeling:
                edges = order.sequence(self._peeling.edges, adjacency.live_edges(graph))
                self._peeling = updates.peeling_of(
                    graph, edges, order.sequence(self._peeling.nodes, self.nodes())
                )
        if len(pairs):
            with self.scratch() as scratch:
                slots = adjacency.slots_needed(graph, pairs.ravel(), scratch.node_mark)
            if slots > len(graph.half):
                size = _roomy(slots)
                self.graph = graph._replace(
                    neighbour=_padded(graph.neighbour, size, 0), half=_padded(graph.half, size, 0)
                )

    def prepare_updates(self) -> bool:
        """Find the peeling order that updates need, if the index was restored and so has none.

        It takes one decomposition, and only reads the index. Returns False if the decomposition contradicts the
        index's trussness or core numbers.
        """
        if self._peeling is None:
            graph = self.graph
            trial = graph._replace(trussness=graph.trussness.copy(), core=graph.core.copy())
            edges, nodes = truss.decompose(trial), cores.decompose(trial)
            if np.array_equal(trial.trussness, graph.trussness) and np.array_equal(trial.core, graph.core):
                self._peeling = updates.peeling_of(graph, edges, nodes)
        return self._peeling is not None

    def apply(self, changes: Batch, budget: int | None = None) -> Ints:
        """Apply a batch, and return the nodes for which anything stored may have changed.

        The ends of a linked pair become nodes. `budget` is the work after which recomputing takes over.
        """
        named = self.keys.add([*itertools.chain.from_iterable(changes.linked), *changes.present])
        added, present = named[: 2 * len(changes.linked)].reshape(-1, 2), named[2 * len(changes.linked) :]
        giants = self.giants
        self.make_room(added)
        graph = self.graph

        touched = set(named[graph.core.take(named) == NONE].tolist())
        if touched:
            graph.core[list(touched)] = 0
            self.node_count += len(touched)
        for node, values in zip(present.tolist(), changes.present.values(), strict=True):
            if values is not None and values != self.attributes.get(node, ()):
                self.attributes[node] = values
                touched.add(node)

        touched.update(self.locate(changes.neo4j_ids))

        linked = added
        pairs = [(self.node(u), self.node(v)) for u, v in changes.unlinked]
        removed = np.array([pair for pair in pairs if NONE not in pair], np.int32).reshape(-1, 2)
        leaving = sorted({self.node(key) for key in changes.absent} - {NONE})
        if leaving:
            slots = adjacency.slots_of(graph, np.array(leaving, np.int32))
            removed = np.concatenate((removed, adjacency.edge_ends(graph, graph.half[slots] >> 1)))
            added = added[~np.isin(added, leaving).any(axis=1)]

        if len(removed) or len(added):
            touched.update(self._update_edges(removed, added, budget).tolist())
        if changes.weights:
            touched.update(self.weigh(linked, np.array(changes.weights)).ravel().tolist())
        self.node_count -= len(leaving)
        for node in leaving:
            graph.core[node] = NONE
            self.attributes.pop(node, None)
            touched.add(node)
        nodes = np.fromiter(touched, np.int32, len(touched))
        self.giants = {
            k: Giant(members, np.concatenate((before, nodes)))
            for k, (members, before) in giants.items()
            if len(before) + len(nodes) <= max(self.node_count // _NODES_PER_TOUCHED, _LEAST_TOUCHED)
        }
        return nodes

    def weigh(self, pairs: Ints, weights: Floats) -> Ints:
        """Set the weights of those pairs that are edges, and return the pairs whose weight changed."""
        edges = adjacency.find_halves(self.graph, pairs) >> 1
        changed = np.flatnonzero(edges != NONE)
        changed = changed[self.weights[edges[changed]] != weights[changed]]
        self.weights[edges[changed]] = weights[changed]
        reweighed: Ints = pairs[changed]
        return reweighed

    def locate(self, ids: Mapping[Key, list[int]]) -> list[int]:
        """Record Neo4j's numbers for these nodes, and return the nodes whose numbers changed."""
        if not ids:
            return []
        nodes = self.keys.add(list(ids))
        before = self.neo4j_ids.of(nodes)
        self.neo4j_ids.take(nodes, Neo4jIds.listed(list(ids.values())))
        return [
            node for node, old, new in zip(nodes.tolist(), before, ids.values(), strict=True) if old != new
        ]

    def _update_edges(self, removed: Ints, added: Ints, budget: int | None) -> Ints:
        graph = self.graph
        if budget is None:
            budget = max(self.edge_count, _LEAST_BUDGET)
            if (len(removed) + len(added)) * _VISITS_PER_UPDATE > budget:
                budget = 0
        if budget and not self.prepare_updates():
            budget = 0
        work = self._work = self._work or workspace.workspace_for(graph)
        peeling = self._peeling or updates.NO_PEELING
        exact = updates.apply(graph, self.forests, peeling, removed, added, budget, work)
        flagged = work.flagged[: work.counts[workspace.FLAGGED]]
        if exact:
            return flagged
        trussness, core = graph.trussness.copy(), graph.core.copy()
        reshaped = self._recompute()
        moved = graph.ends.reshape(-1, 2)[trussness != graph.trussness].reshape(-1)
        return np.concatenate((flagged, reshaped, moved, np.flatnonzero(core != graph.core)), dtype=np.int32)

    def _recompute(self) -> Ints:
        """Compute everything from the edges, and return the nodes whose forests changed."""
        self._peeling = None
        threads, owners = threads_for(self.edge_count), self.nodes()
        edges, nodes = truss.decompose(self.graph, threads=threads), cores.decompose(self.graph)
        changed = forests.grow(self.graph, self.forests, owners, threads)
        self._peeling = updates.peeling_of(self.graph, edges, nodes)
        return owners.compress(changed)


def check_edge_count(count: int) -> None:
    if count > MOST_EDGES:
        raise InvalidArgumentError(f"An index in memory holds at most {MOST_EDGES:,} edges, not {count:,}.")


def _roomy(size: int) -> int:
    return size + size // 32 + 16


def _padded(array: Any, size: int, blank: int) -> Any:
    longer = np.zeros(size, array.dtype)  # these take no memory until they are used
    longer[: len(array)] = array
    if blank:
        longer[len(array) :] = blank
    return longer
