"""The queries of an evaluation, each with the communities that would be a right answer."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, key_order
from trusswork._evaluation.truth import Group


class Query(NamedTuple):
    nodes: list[Key]
    source: Group | None  # the community that it was drawn from


def drawn(
    communities: Sequence[Group], count: int, sizes: tuple[int, int], min_size: int, rng: random.Random
) -> list[Query]:
    """Draw queries, each from a community chosen uniformly, so that large communities are not favoured."""
    least = max(min_size, sizes[0])
    eligible = [community for community in communities if len(community) >= least]
    if not eligible:
        raise InvalidArgumentError(
            f"No true community has {least} members in the graph; the largest has "
            f"{max(map(len, communities))}. Lower min_size or query_size."
        )
    queries = []
    for _ in range(count):
        source = rng.choice(eligible)
        nodes = rng.sample(sorted(source, key=key_order), rng.randint(sizes[0], min(sizes[1], len(source))))
        queries.append(Query(sorted(nodes, key=key_order), source))
    return queries


def targets(query: Query, communities: Sequence[Group], *, only_source: bool) -> Sequence[Group]:
    """The true communities that hold the query. If none does, as for an ego and its circles, all communities."""
    if only_source and query.source:
        return [query.source]
    return [community for community in communities if community.issuperset(query.nodes)] or communities
