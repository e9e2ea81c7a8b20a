"""Why two members are tied."""

from collections.abc import Mapping, Sequence

from trusswork._base.keys import Key, Pair
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.graph.groups import Groups


def via(stored: StoredIndex, pairs: Sequence[Pair], located: Mapping[Key, list[int]]) -> list[list[int]]:
    """For each pair, Neo4j's numbers for the groups that tie it now. `located` has the numbers of the ends."""
    if not stored.definition.through:
        return [[] for _ in pairs]
    groups = Groups(stored)
    shared = groups.shared(pairs, groups.of_members(located))
    return [sorted(shared[pair]) for pair in pairs]
