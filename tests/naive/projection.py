"""The graph that a definition means, from the words of the definition."""

import itertools
import math
from collections import defaultdict

import networkx as nx


def usable(value):
    """A relationship's weight; None if it is left out."""
    if value is None:
        return 1.0
    number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(value) if number and 0 < value < math.inf else None


def project(
    keys,
    groups,
    relationships,
    *,
    weight=False,
    max_group=100,
    min_weight=None,
    weighted=True,
    group_weights=None,
):
    """`keys` has each member's key, `groups` are nodes, and a relationship is two nodes and its weight's value.

    Each edge has its `weight`, and the groups that it is tied `via`. `group_weights` has each group's value.
    """
    terms, via, held = defaultdict(list), defaultdict(set), defaultdict(lambda: defaultdict(list))
    for a, b, value in relationships:
        if (own := usable(value) if weight else 1.0) is None or a == b:
            continue
        if a in keys and b in keys:
            terms[frozenset((keys[a], keys[b]))].append(own)
        for member, group in ((a, b), (b, a)):
            if member in keys and group in groups:
                held[group][keys[member]].append(own)
    for group, members in held.items():
        for u, v in itertools.combinations(members, 2) if len(members) <= max_group else ():
            term = min(math.fsum(members[u]), math.fsum(members[v])) if weight else 1.0
            if (term := term if group_weights is None else usable(group_weights[group])) is not None:
                terms[frozenset((u, v))].append(term)
                via[frozenset((u, v))].add(group)
    graph = nx.Graph()
    graph.add_nodes_from(keys.values())
    for pair, own in terms.items():
        if len(pair) == 2 and math.fsum(own) >= (min_weight or 0):
            graph.add_edge(*pair, weight=math.fsum(own) if weighted else 1.0, via=via[pair])
    return graph


def combine(alone, factors, holds, *, min_weight=None, weighted=True):
    """From the projection of each tie `alone`. `holds(u, v, values)` is the edge filter.

    Each edge also has the values of its `ties`.
    """
    graph = nx.compose_all(alone.values())
    for u, v in list(graph.edges):
        own = {name: each.get_edge_data(u, v, {"weight": 0.0, "via": set()}) for name, each in alone.items()}
        values = {name: edge["weight"] for name, edge in own.items()}
        weight = math.fsum(value * factors[name] for name, value in values.items())
        via = set().union(*(edge["via"] for edge in own.values()))
        graph.edges[u, v].update(weight=weight if weighted else 1.0, via=via, ties=values)
        if weight < (min_weight or 0) or not (holds(u, v, values) or holds(v, u, values)):
            graph.remove_edge(u, v)
    return graph
