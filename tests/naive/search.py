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


def measures(graph, order, size, match):
    """Those of the first `size` nodes, by the names that `Sweep` gives them."""
    members = order[:size]
    inner, rest = graph.subgraph(members), 1 - expected(graph, members)
    mean_degree = nx.volume(graph, members) / size
    plain = [weight for *_, weight in inner.edges(data="plain")]
    agreement = 0
    if size < len(order) and len({match[node] for node in order}) > 1:
        agreement = statistics.correlation(
            [match[node] for node in order], [node in members for node in order]
        )
    cut = nx.cut_size(graph, members, weight="plain") / nx.volume(graph, members, weight="plain")
    leakage = cut / rest if rest else 1
    return {
        "separation": separation(graph, members),
        "leakage": leakage,
        "over_chance": (1 - leakage) * math.sqrt(mean_degree),
        "density": sum(map(math.sqrt, plain)) ** 2 / sum(plain) / math.comb(size, 2) if plain else 0,
        "cohesion": min(1, inner.size(weight="weight") / sum(plain) / mean_degree) if plain else 0,
        "agreement": agreement,
        "components": nx.number_connected_components(inner),
    }


def score(size, population, separation, leakage, over_chance, density, cohesion, agreement, **_):
    evidence = math.exp(3 * agreement * abs(agreement)) * min(1, population / size)
    size_cost = size ** (0.15 * (cohesion if over_chance > 1.25 else 1))
    return evidence * separation / (leakage + 0.15) * math.exp(density) / size_cost


def peaks(scores, least):
    """`scores` is by size."""
    sizes = [size for size in scores if size >= least and scores[size] > 0]
    found = [a for a in sizes if all(scores[a] >= scores[b] for b in sizes if a / 2 < b < 2 * a)]
    return sorted(found, key=lambda size: -scores[size])
