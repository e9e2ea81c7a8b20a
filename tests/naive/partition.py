"""Partitions from their definitions. One is a dictionary from node to community id."""

from collections import Counter, defaultdict
from fractions import Fraction

import networkx as nx


def groups(ids):
    members = defaultdict(set)
    for node, community in ids.items():
        members[community].add(node)
    return dict(members)


def modularity(graph, ids, resolution=1):
    """Over all pairs in one community: their weight, less what chance would give them. Exact."""
    weight = {
        (u, v): Fraction(w) for a, b, w in graph.edges(data="weight", default=1) for u, v in [(a, b), (b, a)]
    }
    degree = {u: sum(weight[u, v] for v in graph[u]) for u in graph}
    total = sum(degree.values())
    if not total:
        return 0.0
    chance = sum(sum(degree[u] for u in members) ** 2 for members in groups(ids).values()) / total
    inside = sum(w for (u, v), w in weight.items() if ids[u] == ids[v])
    return float((inside - Fraction(resolution) * chance) / total)


def is_valid(graph, ids, max_size=None):
    return set(ids) == set(graph) and all(
        community >= 0
        and len(members) <= (max_size or len(graph))
        and nx.is_connected(graph.subgraph(members))
        for community, members in groups(ids).items()
    )


def best_modularity(graph, resolution=1):
    """By trying every partition."""

    def partitions(nodes):
        if not nodes:
            yield {}
            return
        for rest in partitions(nodes[1:]):
            for community in range(len(set(rest.values())) + 1):
                yield rest | {nodes[0]: community}

    return max(modularity(graph, ids, resolution) for ids in partitions(list(graph)))


def larger_parts_keep_ids(before, after):
    """Whether each overlap of an old and a new community either kept the id, or lost to one that is no smaller."""
    overlap = Counter((before[node], after[node]) for node in after if node in before)
    return all(max(overlap[old, old], overlap[new, new]) >= size for (old, new), size in overlap.items())


def changed_communities(before, after):
    """The new size of each community whose members are not the same."""
    old, new = groups(before), groups(after)
    return {each: len(new.get(each, ())) for each in old | new if old.get(each) != new.get(each)}


def community_graph(graph, ids):
    """The summed weight between each two communities, and within each."""
    between = Counter()
    for u, v, weight in graph.edges(data="weight", default=1):
        between[frozenset((ids[u], ids[v]))] += weight
    return between
