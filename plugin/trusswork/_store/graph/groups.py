"""The groups of some members, and the members of some groups, as they stand now."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from trusswork._base.keys import Key, Pair, key_in
from trusswork._index.projection import exact_sum
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import batches
from trusswork._store.scanning import BATCH


class Group(NamedTuple):
    labelled: bool  # else it has lost the label, and ties no one
    weights: dict[Key, float] | None  # by member; None if there are more than were asked for
    ids: list[tuple[Key, int]]


class Groups:
    """Reads each group once, so it serves one look. Groups go by Neo4j's numbers."""

    def __init__(self, stored: StoredIndex) -> None:
        self._stored = stored
        self.read: dict[int, Group | None] = {}  # None for a node that is gone, or is no group

    def of_nodes(self, ids: Collection[int]) -> dict[int, set[int]]:
        found = defaultdict[int, set[int]](set)
        for batch in batches(list(ids), BATCH):
            for node, group in self._stored.rows("graph/groups_of", ids=batch):
                found[node].add(group)
        return found

    def of_members(self, located: Mapping[Key, Collection[int]]) -> dict[Key, set[int]]:
        found = self.of_nodes({number for numbers in located.values() for number in numbers})
        return {key: set().union(*(found[number] for number in numbers)) for key, numbers in located.items()}

    def fetch(self, ids: Iterable[int], most: int, former: Collection[int] = ()) -> None:
        """Read the members of those of these groups that have at most `most`."""
        for batch in batches([group for group in ids if group not in self.read], BATCH):
            self.read |= dict.fromkeys(batch)
            asked = {"ids": batch, "most": most, "former": [group for group in batch if group in former]}
            for group, labelled, rows in self._stored.rows("graph/members_of", **asked):
                self.read[group] = self._parse(labelled, rows)

    def tying(self, ids: Collection[int]) -> dict[int, dict[Key, float]]:
        """Of these groups, those that tie their members, with each member's weight there."""
        most = self._stored.definition.max_group
        self.fetch(ids, most)
        found = ((number, self.read[number]) for number in ids)
        return {
            number: group.weights
            for number, group in found
            if group and group.labelled and group.weights and len(group.weights) <= most
        }

    def shared(self, pairs: Collection[Pair], of: Mapping[Key, set[int]]) -> dict[Pair, dict[int, float]]:
        """For each pair, the groups that tie it and what each adds to its weight. `of` has each end's groups."""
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

    def _parse(self, labelled: bool, rows: list[tuple[object, int, float]] | None) -> Group:
        if rows is None:
            return Group(labelled, None, [])
        terms, ids = defaultdict[Key, list[float]](list), []
        for value, number, weight in rows:
            if (key := key_in(value)) is not None:
                terms[key].append(weight)
                ids.append((key, number))
        summed = self._stored.definition.weight is not None
        return Group(labelled, {key: exact_sum(own) if summed else 1.0 for key, own in terms.items()}, ids)
