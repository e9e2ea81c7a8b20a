"""Loaded graphs in forms that compare whatever the order of their nodes and edges."""


def edge_set(graph):
    return {frozenset((graph.keys[u], graph.keys[v])) for u, v in graph.edges}


def pairs(*edges):
    return {frozenset(edge) for edge in edges}


def values(graph, name):
    return dict(zip(graph.keys, graph.properties[name], strict=True))


def attributes(graph):
    return dict(zip(graph.keys, graph.attributes, strict=True))


def weights(graph):
    ends = (tuple(sorted((graph.keys[u], graph.keys[v]))) for u, v in graph.edges)
    return dict(zip(ends, graph.weights.tolist(), strict=True))


def memberships(graph):
    ends = ((graph.keys[member], graph.groups[group]) for member, group in graph.edges)
    return dict(zip(ends, graph.weights.tolist(), strict=True))
