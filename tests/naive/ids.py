"""Lasting ids from their definitions. An assignment is a dictionary from node to its ids, from level 0 down."""

from collections import defaultdict

import networkx as nx


def communities(paths):
    """For each id: its members, level and parent."""
    members, places = defaultdict(set), defaultdict(set)
    for node, path in paths.items():
        for level, community in enumerate(path):
            members[community].add(node)
            places[community].add((level, path[level - 1] if level else None))
    assert all(len(each) == 1 for each in places.values()), "the communities do not nest"
    return {each: (frozenset(members[each]), *min(places[each])) for each in members}


def changed_communities(before, after):
    """The size, level and parent of each community that is not as it was."""
    old, new = communities(before), communities(after)
    changed = [each for each in old | new if old.get(each) != new.get(each)]
    return {each: (len(new[each][0]), *new[each][1:]) if each in new else (0, 0, None) for each in changed}


def components(graph, min_size=1):
    return {frozenset(each) for each in nx.connected_components(graph) if len(each) >= min_size}


def assert_hierarchy(graph, paths, leaf_size=None, min_size=1):
    """With no `leaf_size`, there is one level."""
    found = communities(paths)
    for community, (members, _, _) in found.items():
        children = [each for each, _, parent in found.values() if parent == community]
        assert len(members) >= min_size and nx.is_connected(graph.subgraph(members))
        assert not children or (len(members) > (leaf_size or len(graph)) and members not in children)
        assert not children or min_size > 1 or frozenset().union(*children) == members
    assert min_size > 1 or all(paths[node] for node in graph)


def measures(graph, trussness):
    """`trussness` is by edge."""
    top = dict.fromkeys(graph, 0)
    for edge, k in trussness.items():
        top |= {node: max(top[node], k) for node in edge}
    return {
        "degree": dict(graph.degree),
        "strength": dict(graph.degree(weight="weight")),
        "triangles": nx.triangles(graph),
        "core": nx.core_number(graph),
        "trussness": top,
    }
