"""The steps of `search`, straight from their definitions in docs/search-quality.md, on networkx graphs.

Every edge of `graph` has a `plain` weight, and a `weight`: that times its trussness less one.
"""

import math
import statistics

import networkx as nx
import numpy as np


def proximity(graph, region, query):
    """Personalised PageRank for each unit of strength, solved exactly. A walk that leaves the region is lost."""
    strength = np.diag([graph.degree(node, weight="weight") for node in region])
    inside = nx.to_numpy_array(graph, nodelist=region)
    return np.linalg.solve(strength - 0.9 * inside, [float(node in query) for node in region])


def tie(graph, node, others):
    return sum(edge["weight"] for other, edge in graph[node].items() if other in others)


def growth_order(graph, region, query, factor):
    order = list(query)
    while rest := [node for node in region if node not in order]:
        order.append(max(rest, key=lambda node: tie(graph, node, order) * factor[node]))
    return order


def expected(graph, members):
    """The members' share of all edge ends, with the count of edges cut to its first nine bits."""
    bits = f"{graph.number_of_edges():b}"
    return min(1, nx.volume(graph, members) / (2 * int(bits[:9].ljust(len(bits), "0"), 2)))


def separation(graph, members):
    kept = 1 - nx.cut_size(graph, members, weight="plain") / nx.volume(graph, members, weight="plain")
    return kept - expected(graph, members)


def score(graph, order, size, sources, match):
    members = order[:size]
    inner = graph.subgraph(members)
    rest = 1 - expected(graph, members)

    def leakage(weight):
        volume = nx.volume(graph, members, weight=weight)
        cut = nx.cut_size(graph, members, weight=weight) / volume if volume else 1
        return min(1, cut / rest) if rest > 0.1 else 1

    outsider = max((tie(graph, node, order) for node in graph if node not in order), default=0)
    following = [
        tie(graph, order[i], order[:i]) if i < len(order) else outsider for i in range(size, size + 3)
    ]
    held = statistics.fmean(tie(graph, node, members) for node in members)
    mean_weight = inner.size(weight="weight") / inner.size(weight="plain") if inner.size() else 0
    half_edge = inner.size(weight="plain") / inner.size() / 2 if inner.size() else 0.5
    plain = [weight for *_, weight in inner.edges(data="plain")]
    effective_edges = sum(map(math.sqrt, plain)) ** 2 / sum(plain) if plain else 0
    agreement = 0
    if size < len(order) and len({match[node] for node in order}) > 1:
        agreement = statistics.correlation(
            [match[node] for node in order], [node in members for node in order]
        )
    return (
        1
        - leakage("plain")
        - 0.4 * math.log(leakage("weight") + 0.03)
        + 2 * (effective_edges / math.comb(size, 2) - 2.25 / size)
        + 0.125 * math.log((held + half_edge) / (statistics.fmean(following) + half_edge))
        + 2 * agreement * abs(agreement)
        - 0.6 * math.log(mean_weight + 0.5)
        - (0.08 + 0.04 * math.log(sources)) * math.log(min(mean_weight, 30) + 0.5) * math.log(size)
        - 0.3 * (not nx.is_connected(inner))
    )
