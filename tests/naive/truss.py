"""Trussness, k-truss communities and TCP forests, written from their definitions on networkx graphs."""

import itertools
import math
from collections import defaultdict

import networkx as nx


def key_order(key):
    return isinstance(key, str), key


def pair(u, v):
    return (u, v) if key_order(u) <= key_order(v) else (v, u)


def simple(graph):
    """Direction, repeats and self-loops dropped."""
    plain = nx.Graph(graph.to_undirected())
    plain.remove_edges_from(list(nx.selfloop_edges(plain)))
    return plain


def truss_edges(edges, k):
    """The largest subset of the edges in which each is in k - 2 triangles."""
    edges = list(edges)
    while True:
        near = neighbours(edges)
        strong = [(u, v) for u, v in edges if len(near[u] & near[v]) >= k - 2]
        if len(strong) == len(edges):
            return edges
        edges = strong


def neighbours(edges):
    """As plain sets, which intersect many times faster than networkx's views do."""
    near = defaultdict(set)
    for u, v in edges:
        near[u].add(v)
        near[v].add(u)
    return near


def k_truss(graph, k):
    """The largest subgraph whose every edge is in k - 2 triangles."""
    return nx.Graph(truss_edges(graph.edges, k))


def trussness(graph):
    values, k, edges = {}, 2, [pair(u, v) for u, v in graph.edges]
    while edges := truss_edges(edges, k):
        values |= dict.fromkeys(edges, k)
        k += 1
    return values


def detect(graph, k):
    """The edge sets of all k-truss communities."""
    edges = truss_edges((pair(u, v) for u, v in graph.edges), max(k, 3))
    near, adjacent = neighbours(edges), nx.Graph()
    for u, v in edges:
        # Each triangle is met once, at the edge between its two first nodes.
        for w in (w for w in near[u] & near[v] if key_order(w) > key_order(v)):
            adjacent.add_edge((u, v), (u, w))
            adjacent.add_edge((u, v), (v, w))
    return {frozenset(edges) for edges in nx.connected_components(adjacent)}


def nodes_of(edges):
    return set(itertools.chain(*edges))


def communities(graph, query, k):
    """The edge sets of the communities that hold all of `query`; k may be None or "diverse"."""
    if isinstance(k, int):
        return {edges for edges in detect(graph, k) if set(query) <= nodes_of(edges)}
    levels = list(itertools.takewhile(bool, (communities(graph, query, k) for k in itertools.count(3))))
    if not levels:
        return set()
    return levels[-1] if k is None else max(reversed(levels), key=diversity)


def diversity(found):
    sizes = [len(nodes_of(edges)) for edges in found]
    return round(-sum(size / sum(sizes) * math.log(size / sum(sizes)) for size in sizes), 10)


def neighbour_graph(graph, values, node):
    """The weighted triangles at a node, of which its TCP forest is a maximum spanning forest."""
    return [
        (y, z, min(values[pair(node, y)], values[pair(node, z)], values[pair(y, z)]))
        for y, z in graph.subgraph(graph[node]).edges
    ]


def level_sets(weighted_edges):
    """For each k, the vertex sets that edges of weight k or more connect."""
    return {
        k: set(map(frozenset, nx.connected_components(nx.Graph(e[:2] for e in weighted_edges if e[2] >= k))))
        for k in range(3, max((weight for *_, weight in weighted_edges), default=0) + 1)
    }


def is_tcp_forest(forest, graph, values, node):
    joins = neighbour_graph(graph, values, node)
    weights = {pair(y, z): weight for y, z, weight in joins}
    return (
        all(weights.get(pair(y, z)) == weight for y, z, weight in forest)
        and (not forest or nx.is_forest(nx.MultiGraph(edge[:2] for edge in forest)))
        and level_sets(forest) == level_sets(joins)
    )
