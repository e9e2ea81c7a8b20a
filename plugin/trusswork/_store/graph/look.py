"""The edges of some nodes and pairs as they stand now: what the journal asks to be looked at again."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Protocol

import numpy as np

from trusswork._base.arrays import Longs
from trusswork._base.keys import Key, Pair, in_key_order, key_in
from trusswork._index.index import Attributes, Batch
from trusswork._index.projection import exact_sum
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import MOST_ITEMS, Commits, JournalEntry
from trusswork._store.connection import Unlogged, batches
from trusswork._store.graph import edges, guessed_key, members
from trusswork._store.graph.groups import Groups, of_each_tie
from trusswork._store.scanning import BATCH, MOST_RELATIONSHIPS

# For each pair, the terms that add up to its ties' values. Each is a tie's position and a weight.
_Terms = dict[Pair, list[tuple[int, float]]]
_Hints = dict[Key, set[int]]  # Neo4j's numbers at which to look for each key


class Known(Protocol):
    """The index that a look is compared with."""

    def neighbours(self, key: Key) -> list[Key]: ...
    def ids_of(self, keys: Sequence[Key]) -> list[list[int]]: ...


class TooMuchChanged(Exception):
    """Only reading the whole graph will do."""


class Look:
    """What has been seen in one or more rounds of `at`. A later round overrides an earlier."""

    def __init__(self, stored: StoredIndex, known: Known) -> None:
        self._stored = stored
        self._known = known
        self._nodes: dict[Key, tuple[Attributes, list[int]] | None] = {}
        self._weights: dict[Pair, float] = {}  # 0 for a pair that is no edge
        self.related: set[Pair] = set()  # pairs with a relationship, which may be new even if the edge is not
        # What the last round read.
        self._read_nodes: set[Key] = set()
        self._read_pairs: Collection[Pair] = ()
        self._groups: dict[int, Groups] = {}

    def at(self, entry: JournalEntry, pending: JournalEntry) -> Commits | None:
        """Look at what `entry` names. `pending` is `entry` and all other entries that are not applied yet.

        Returns the bridge's commits after the look, if its last statement brought them along.
        """
        self._groups = of_each_tie(self._stored)
        hints: _Hints = defaultdict(set)
        for key, number in pending.ids:
            hints[key].add(number)
        named = entry.nodes.union(*entry.pairs)
        if self._stored.definition.guessed and guessed_key.names_old_keys(
            self._stored, named.union(key for key, _ in entry.ids), self._is_known, pending.nodes
        ):
            raise TooMuchChanged
        self._add_hints(hints, named, entry.unlocated)
        nodes = entry.nodes
        if self._groups:
            nodes = nodes.union(
                *(_regrouped(groups, entry, pending, hints) for groups in self._groups.values())
            )
            if len(nodes) > MOST_ITEMS:
                raise TooMuchChanged
            self._add_hints(hints, nodes - named, set())

        pairs = {in_key_order(u, v) for u, v in entry.pairs if u not in nodes and v not in nodes}
        commits = self._read(nodes, pairs, hints)
        if self._stored.definition.guessed and self._has_fused(entry.nodes, hints):
            raise TooMuchChanged
        return None if self._groups or self._stored.definition.edge_filter else commits

    def at_members(self, located: Iterable[tuple[Key, int]]) -> None:
        """Look at just these members, each given by its key and Neo4j's number, and at all their edges."""
        self._groups, hints = of_each_tie(self._stored), defaultdict[Key, set[int]](set)
        for key, number in located:
            hints[key].add(number)
        self._read(set(hints), set(), hints)

    def overlaps(self, later: JournalEntry) -> bool:
        """Whether the last round may have seen a part of these commits."""
        nodes, pairs = self._read_nodes, self._read_pairs
        return bool(
            later.everything
            or any(u in nodes or v in nodes or in_key_order(u, v) in pairs for u, v in later.pairs)
            or (later.nodes and not later.nodes.isdisjoint(itertools.chain(nodes, *pairs)))
            or (later.links and not {key for key, _ in later.ids}.isdisjoint(itertools.chain(nodes, *pairs)))
            or any(groups.overlaps(later) for groups in self._groups.values())
        )

    def batch(self) -> Batch:
        present = {key: node for key, node in self._nodes.items() if node is not None}
        linked = {pair: weight for pair, weight in self._weights.items() if weight}
        return Batch(
            present={key: attributes for key, (attributes, _) in present.items()},
            absent=[key for key in self._nodes if key not in present],
            linked=list(linked),
            unlinked=[(u, v) for (u, v), weight in self._weights.items() if not weight and u != v],
            weights=list(linked.values()) if self._stored.definition.weighted else [],
            neo4j_ids={key: sorted(ids) for key, (_, ids) in present.items()},
        )

    def _read(self, nodes: set[Key], pairs: set[Pair], hints: _Hints) -> Commits | None:
        terms = self._at_nodes(nodes, hints)
        commits = self._at_pairs(list(pairs), hints, terms)
        for tie, groups in self._groups.items():
            self._add_groups(tie, groups, nodes, pairs, hints, terms)
        self._weigh(terms, hints)
        self._read_nodes, self._read_pairs = nodes, terms
        return commits

    def _is_known(self, key: Key) -> bool:
        return bool(self._known.ids_of([key])[0])

    def _has_fused(self, keys: set[Key], hints: _Hints) -> bool:
        """Whether one of these keys names a member and another node."""
        numbers = {key: node[1] for key in keys if (node := self._nodes[key])}
        if self._stored.definition.node_filter:  # the index does not know the nodes that fail it
            known = zip(numbers, self._known.ids_of(list(numbers)), strict=True)
            numbers |= members.find(self._stored, [key for key, own in known if hints[key] != set(own)])
        return any(len(own) > 1 for own in numbers.values())

    def _add_hints(self, hints: _Hints, keys: set[Key], unlocated: set[Key]) -> None:
        listed = list(keys)
        for key, numbers in zip(listed, self._known.ids_of(listed), strict=True):
            hints[key].update(numbers)
        for key, numbers in members.find(
            self._stored, unlocated | {key for key in keys if not hints[key]}
        ).items():
            hints[key].update(numbers)

    def _at_nodes(self, keys: set[Key], hints: _Hints) -> _Terms:
        """Each edge that these nodes have or had, with the weights of its relationships."""
        terms: _Terms = {}
        if not keys:
            return terms
        terms |= {pair: [] for pair in self._weights if not keys.isdisjoint(pair)}
        terms |= {in_key_order(key, other): [] for key in keys for other in self._known.neighbours(key)}
        self._nodes |= dict.fromkeys(keys)
        counted_by: dict[Pair, Key] = {}  # a relationship between two of these nodes is seen from both
        for key, number, values, relationships in self._node_rows([(k, n) for k in keys for n in hints[k]]):
            attributes, numbers = self._nodes[key] or ((), [])
            self._nodes[key] = members.attributes_of(self._stored, values, attributes), [*{*numbers, number}]
            for value, other_number, weights in relationships:
                if (other := key_in(value)) is not None:
                    hints[other].add(other_number)
                    self.related.add(pair := in_key_order(key, other))
                    if counted_by.setdefault(pair, key) == key:
                        terms.setdefault(pair, []).extend(enumerate(weights))
        return terms

    def _node_rows(self, nodes: list[tuple[Key, int]]) -> Iterator[tuple[Key, int, list[Any], list[Any]]]:
        def rows(some: Sequence[tuple[Key, int]], part: int = 0, parts: int = 1) -> Any:
            asked = {"attributes": self._stored.definition.attributes, "most": MOST_RELATIONSHIPS}
            return self._stored.rows("graph/look_at_nodes", nodes=some, part=part, parts=parts, **asked)

        for batch in batches(nodes, BATCH):
            for key, number, values, degree, relationships in rows(batch):
                if relationships is None:
                    parts = degree // MOST_RELATIONSHIPS + 1
                    hub = (row for part in range(parts) for row in rows([(key, number)], part, parts))
                    relationships = [each for row in hub for each in row["relationships"]]
                yield key, number, values, relationships

    def _at_pairs(self, pairs: list[Pair], hints: _Hints, terms: _Terms) -> Commits | None:
        terms |= {pair: [] for pair in pairs}
        commits = None
        for batch in batches([(u, a, v, b) for u, v in pairs for a in hints[u] for b in hints[v]], BATCH):
            row = self._stored.row("graph/look_at_pairs", asked=Unlogged(pairs=batch))
            for place, relationships in row["found"]:
                if relationships:
                    u, _, v, _ = batch[place]
                    terms[u, v] += (term for weights in relationships for term in enumerate(weights))
                    self.related.add((u, v))
            commits = Commits.of(row)
        return commits

    def _add_groups(
        self, tie: int, groups: Groups, nodes: set[Key], pairs: set[Pair], hints: _Hints, terms: _Terms
    ) -> None:
        located = {key: node[1] for key in nodes if (node := self._nodes[key])}
        of = groups.of_members({key: hints[key] for pair in pairs for key in pair} | located)
        for weights in groups.tying(set().union(*(of[key] for key in located))).values():
            others = dict(weights)
            for key in weights.keys() & nodes:
                own = others.pop(key)
                for other, weight in others.items():
                    terms.setdefault(in_key_order(key, other), []).append((tie, min(own, weight)))
        for pair, shared in groups.shared(pairs, of).items():
            terms[pair] += ((tie, term) for term in shared.values())

    def _weigh(self, terms: _Terms, hints: _Hints) -> None:
        self._weights |= dict.fromkeys(terms, 0.0)
        ties = range(len(self._stored.definition.ties))
        tied = {
            (u, v): [exact_sum(term for place, term in own if place == tie and term > 0) for tie in ties]
            for (u, v), own in terms.items()
            if u != v and any(term > 0 for _, term in own)
        }
        if tied:
            ends = partial(self._ends, list(tied), hints)
            weights = edges.weights_of(self._stored, np.array(list(tied.values())), ends)
            self._weights.update(zip(tied, weights.tolist(), strict=True))

    def _ends(self, pairs: list[Pair], hints: _Hints, places: Longs) -> Longs:
        """As `edges.Ends`. A hint may be out of date, so each is checked first."""
        keys = list({key for place in places.tolist() for key in pairs[place]})
        for groups in self._groups.values():
            for key, number in (each for group in groups.read.values() if group for each in group.ids):
                hints[key].add(number)
        for key, numbers in zip(keys, self._known.ids_of(keys), strict=True):
            hints[key].update(numbers)
        found = defaultdict[Key, list[int]](list)
        for batch in batches([(key, number) for key in keys for number in hints[key]], BATCH):
            for key, number in self._stored.row("graph/passing_nodes", asked=Unlogged(nodes=batch))["found"]:
                found[key].append(number)
        rows = [
            (at, a, b) for at in places.tolist() for a in found[pairs[at][0]] for b in found[pairs[at][1]]
        ]
        return np.array(rows, np.int64).reshape(-1, 3)


def _regrouped(groups: Groups, entry: JournalEntry, pending: JournalEntry, hints: _Hints) -> set[Key]:
    """The members whose ties through the groups of one tie may have changed.

    The journal does not say how large a group was. But the former size differs from the present one by at most the
    group's *slack*: the number of members that pending entries have touched. If the group is within `max_group`
    across that whole range, only the touched members' ties have changed. If it is too large across the whole range,
    no ties have changed. Otherwise every member's ties may have changed.
    """
    touched = defaultdict[int, set[int]](set)
    for a, b in pending.links:
        touched[a].add(b)
        touched[b].add(a)
    candidates = entry.groups.union(*entry.links)
    for node, own in groups.of_nodes({number for key in entry.nodes for number in hints[key]}).items():
        candidates |= own
        for group in own:
            touched[group].add(node)

    most, elsewhere = groups.tie.max_group, len(pending.nodes - entry.nodes)
    slack = groups.slack = {
        group: len(touched[group]) + (len(pending.nodes) if group in pending.groups else elsewhere)
        for group in candidates
    }
    for bits in {margin.bit_length() for margin in slack.values()}:  # a statement has one limit
        groups.fetch(
            [group for group in candidates if slack[group].bit_length() == bits], 2**bits, pending.groups
        )

    numbers, keys = set[int](), set[Key]()
    for number in candidates:
        seen, changed = groups.read[number], number in pending.groups
        if changed:
            numbers |= touched[number]
        if seen and seen.size - slack[number] <= most:
            numbers |= touched[number]
            for key, member in seen.ids if changed or seen.size + slack[number] > most else ():
                keys.add(key)
                hints[key].add(member)
    return keys | {key for key, number in pending.ids if number in numbers}
