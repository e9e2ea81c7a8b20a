"""Graphs and queries that the tests of several searches share."""

import functools
import itertools
import random

import networkx as nx
import numpy as np

from tests.graphs import random_graph
from trusswork._api.graph import Graph
from trusswork._api.memory import MemoryBackend
from trusswork._index.index import Index

HUB_DEGREE = 100_000


def cliques(*groups):
    """A group is a sequence of nodes, or their names in one string with spaces between."""
    groups = (group.split() if isinstance(group, str) else group for group in groups)
    return nx.Graph(pair for group in groups for pair in itertools.combinations(group, 2))


def varied_graph(seed):
    """In turn: overlapping cliques under integer keys and under strings, a ring with shortcuts, and caves."""
    if seed % 4 == 2:
        return nx.watts_strogatz_graph(36, 4 + seed % 8 // 3, 0.08, seed)
    if seed % 4 == 3:
        graph = nx.relaxed_caveman_graph(6, 6, 0.25, seed)
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        return graph
    return random_graph(seed, nodes=28, keys=str if seed % 2 else int)


def random_queries(graph, seed, sizes=(1, 2, 2, 3)):
    rng = random.Random(seed)
    return [sorted(rng.sample(list(graph), size)) for size in sizes]


def change_at_random(graph, source, seed):
    """Make the same changes to both graphs. New keys come before old ones, so ids leave key order."""
    rng = random.Random(seed)
    nodes = list(source)
    new = ["!a", "!b"] if isinstance(nodes[0], str) else [-2, -1]
    added = list(itertools.combinations(new + rng.sample(nodes, 3), 2))
    removed, leaving = rng.sample(list(source.edges), 3), rng.sample(nodes, 1)
    graph.add_edges(added)
    graph.remove_edges(removed)
    graph.remove_nodes(leaving)
    source.add_edges_from(added)
    source.remove_edges_from(removed)
    source.remove_nodes_from(leaving)


def weigh(source, seed, attributes=None):
    """Give the edges weights that differ in their last bits and over orders of magnitude, and index the graph."""
    rng = random.Random(seed)
    for _, _, edge in source.edges(data=True):
        edge["amount"] = rng.choice((0.1, 0.3, rng.lognormvariate(0, 2)))
    return with_weights(source, "amount", attributes)


def with_weights(source, weight, attributes=None):
    place = {node: at for at, node in enumerate(source)}
    edges = np.array([(place[u], place[v]) for u, v in source.edges], np.int32).reshape(-1, 2)
    held = [tuple(sorted(each)) for _, each in source.nodes(data=attributes)] if attributes else None
    weights = np.array([each for *_, each in source.edges(data=weight)], np.float64)
    return Graph(MemoryBackend(Index.build(list(source), edges, held, weights)))


def from_pairs(node_count, pairs, attributes=None):
    return Graph(MemoryBackend(Index.build(range(node_count), pairs.astype(np.int32), attributes)))


@functools.cache
def hub_graph():
    """Node 0 is joined to all others, which form triangles: 1 to 3, 4 to 6 and so on. The first 30 are "red"."""
    leaves = np.arange(1, HUB_DEGREE + 1)
    a, b, c = leaves[: HUB_DEGREE // 3 * 3].reshape(-1, 3).T
    pairs = np.concatenate([np.column_stack(ends) for ends in ((0 * leaves, leaves), (a, b), (b, c), (a, c))])
    return from_pairs(HUB_DEGREE + 1, pairs, [("red",)] * 31 + [("blue",)] * (HUB_DEGREE - 30))


@functools.cache
def slow_graph():
    """A ring of 200,000 nodes, each joined to the next three: large, with long distances."""
    nodes = np.arange(200_000)
    pairs = np.concatenate([np.column_stack((nodes, np.roll(nodes, -step))) for step in (1, 2, 3)])
    return from_pairs(len(nodes), pairs, [("red",), ("blue",)] * (len(nodes) // 2))
