"""Query attributes, as Huang and Lakshmanan choose and make them (PVLDB 2017, sections 8.1 and 8.2)."""

import itertools
import random
from collections import Counter
from collections.abc import Mapping, Sequence

from trusswork._base.keys import Key, key_order
from trusswork._evaluation.truth import Group
from trusswork._index.index import Attributes

_IN_A_QUERY = 2
_POOL_SHARE = 0.005
# The paper's graphs are large. With a smaller pool, noise alone would give each node much of the pool.
_LEAST_POOL = 20
_FOR_A_COMMUNITY = 3
_COVERAGE = 0.8
_MOST_NOISE = 5


class Representatives:
    """The attributes that are most frequent in a community and rarest outside it."""

    def __init__(self, held: Mapping[Key, Attributes], node_count: int) -> None:
        self._held = held
        self._node_count = node_count
        self._everywhere = Counter(itertools.chain.from_iterable(held.values()))

    def of(self, community: Group) -> list[str]:
        """The best attributes, by their frequency among members minus that among other nodes, then by name."""
        inside = Counter(name for key in community for name in self._held.get(key, ()))
        others = max(self._node_count - len(community), 1)

        def lead(name: str) -> int:
            return inside[name] * others - (self._everywhere[name] - inside[name]) * len(community)

        return sorted(inside, key=lambda name: (-lead(name), name))[:_IN_A_QUERY]


def synthetic(keys: Sequence[Key], communities: Sequence[Group], rng: random.Random) -> dict[Key, Attributes]:
    """Each community has 3 attributes, each on 80% of its members; and each node has 1 to 5 more as noise."""
    pool = [f"a{number}" for number in range(max(round(_POOL_SHARE * len(keys)), _LEAST_POOL))]
    held = {key: set(rng.sample(pool, rng.randint(1, _MOST_NOISE))) for key in keys}
    for community in communities:
        members = sorted(community, key=key_order)
        for name in rng.sample(pool, _FOR_A_COMMUNITY):
            for key in rng.sample(members, round(_COVERAGE * len(members))):
                held[key].add(name)
    return {key: tuple(sorted(names)) for key, names in held.items()}
