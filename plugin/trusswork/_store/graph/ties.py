"""Why two members are tied."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from trusswork._base.keys import Key, Pair
from trusswork._index.projection import exact_sum
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import Unlogged, batches
from trusswork._store.graph.groups import of_each_tie
from trusswork._store.scanning import BATCH


class Reason(NamedTuple):
    via: list[int]  # Neo4j's numbers for the groups that tie the pair
    ties: dict[str, float]  # the value of each named tie


def reasons(stored: StoredIndex, pairs: Sequence[Pair], located: Mapping[Key, list[int]]) -> list[Reason]:
    """For each pair, as the graph is now. `located` has Neo4j's numbers for the ends."""
    names = stored.definition.tie_names
    via, terms = defaultdict[Pair, set[int]](set), defaultdict[tuple[Pair, int], list[float]](list)
    for tie, groups in of_each_tie(stored).items():
        for pair, shared in groups.shared(pairs, groups.of_members(located)).items():
            via[pair].update(shared)
            terms[pair, tie] += shared.values()
    numbered = [(u, a, v, b) for u, v in pairs for a in located.get(u, ()) for b in located.get(v, ())]
    for batch in batches(numbered if names else [], BATCH):
        for place, relationships in stored.row("graph/look_at_pairs", asked=Unlogged(pairs=batch))["found"]:
            u, _, v, _ = batch[place]
            for tie, weight in (term for weights in relationships for term in enumerate(weights)):
                terms[(u, v), tie].append(max(weight, 0.0))
    return [
        Reason(sorted(via[pair]), {name: exact_sum(terms[pair, tie]) for tie, name in enumerate(names)})
        for pair in pairs
    ]
