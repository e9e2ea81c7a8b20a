"""In one tie, the groups of some members and the members of some groups, as they stand now."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from trusswork._base.keys import Key, Pair, key_in
from trusswork._index.projection import exact_sum
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.connection import batches
from trusswork._store.scanning import BATCH

# Members are counted this far past `max_group`, to know that a few more or fewer would leave a group too large.
_MARGIN = 32
_MOST_NEIGHBOURS = 1000


class Group(NamedTuple):
    counts: bool  # false if it lost the label, fails the filter or has an unusable weight
    weights: dict[Key, float] | None  # by member; None if there are more than were asked for
    ids: list[tuple[Key, int]]
    size: int  # the number of members; a lower bound if `weights` is None


def of_each_tie(stored: StoredIndex) -> dict[int, "Groups"]:
    """A `Groups` for each tie that has groups, by the tie's position."""
    alone = enumerate(stored.definition.each_tie)
    return {place: Groups(StoredIndex(stored.connection, each)) for place, each in alone if each.through}


class Groups:
    """Reads each group once, so it serves one look. Groups go by Neo4j's numbers."""

    def __init__(self, stored: StoredIndex) -> None:
        self._stored = stored
        (self.tie,) = stored.definition.ties
        self.read: dict[int, Group | None] = {}  # None for a node that is gone, or is no group
        self.slack: dict[int, int] = {}  # how far a group's size may be from the one that the index knows
        # The neighbours of the nodes that `of_nodes` was asked about; None if there were too many to list.
        self._beside: set[int] | None = set()

    def of_nodes(self, ids: Collection[int]) -> dict[int, set[int]]:
        found = defaultdict[int, set[int]](set)
        for batch in batches(list(ids), BATCH):
            for node, groups, others in self._stored.rows(
                "graph/groups_of", ids=batch, most=_MOST_NEIGHBOURS
            ):
                found[node].update(groups)
                if others is None:
                    self._beside = None
                elif self._beside is not None:
                    self._beside.update(groups, others)
        return found

    def of_members(self, located: Mapping[Key, Collection[int]]) -> dict[Key, set[int]]:
        found = self.of_nodes({number for numbers in located.values() for number in numbers})
        return {key: set().union(*(found[number] for number in numbers)) for key, numbers in located.items()}

    def fetch(self, ids: Iterable[int], slack: int = 0, former: Collection[int] = ()) -> None:
        """Read the members of these groups, unless a group exceeds `max_group` by more than `slack + _MARGIN`."""
        most = self.tie.max_group + slack + _MARGIN
        for batch in batches([group for group in ids if group not in self.read], BATCH):
            self.read |= dict.fromkeys(batch)
            asked = {"ids": batch, "most": most, "former": [group for group in batch if group in former]}
            for group, term, rows in self._stored.rows("graph/members_of", **asked):
                self.read[group] = (
                    Group(term > 0, None, [], most + 1) if rows is None else self._parse(term, rows)
                )

    def tying(self, ids: Collection[int]) -> dict[int, dict[Key, float]]:
        """Of these groups, those that tie their members, with each member's weight there."""
        self.fetch(ids)
        found = ((number, self.read[number]) for number in ids)
        return {
            number: group.weights
            for number, group in found
            if group and group.counts and group.weights and group.size <= self.tie.max_group
        }

    def shared(self, pairs: Collection[Pair], of: Mapping[Key, set[int]]) -> dict[Pair, dict[int, float]]:
        """For each pair, the groups that tie it and what each adds to its value. `of` has each end's groups."""
        common = {(u, v): of.get(u, set()) & of.get(v, set()) for u, v in pairs if u != v}
        tying = self.tying(set().union(*common.values()))
        return {
            (u, v): {
                group: min(tying[group][u], tying[group][v])
                for group in groups
                if u in tying.get(group, ()) and v in tying[group]
            }
            for (u, v), groups in common.items()
        }

    def overlaps(self, later: JournalEntry) -> bool:
        """Whether these commits may have changed which of the groups that were read tie their members.

        A member that came or went matters here only if that can take a group across `max_group`. Its own ties
        are pairs, which the look checks.
        """
        if later.groups and (
            self._beside is None or not later.groups.isdisjoint({*self._beside, *self.read})
        ):
            return True
        linked = defaultdict[int, int](int)
        for end in (end for link in later.links for end in link):
            linked[end] += 1
        for number, group in self.read.items():
            moves, most = len(later.nodes) + linked[number], self.tie.max_group
            reach = moves + self.slack.get(number, 0)
            if group and group.size - reach > most:
                continue
            if linked[number] or (moves and group and group.size + reach > most):
                return True
        return False

    def _parse(self, term: float, rows: list[tuple[object, int, float]]) -> Group:
        terms, ids = defaultdict[Key, list[float]](list), []
        for value, number, weight in rows:
            if (key := key_in(value)) is not None:
                terms[key].append(weight)
                ids.append((key, number))
        summed = self.tie.weight is not None and self.tie.group_weight is None
        return Group(
            term > 0, {key: exact_sum(own) if summed else term for key, own in terms.items()}, ids, len(terms)
        )
