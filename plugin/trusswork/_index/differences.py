"""How an index differs from the one that a rebuild gives."""

import numpy as np

from trusswork._algorithms import adjacency, forests
from trusswork._algorithms.adjacency import NONE
from trusswork._base.arrays import Ints
from trusswork._index.index import Index

_MOST_OF_A_KIND = 100


def rebuilt(index: Index) -> Index:
    """A new index of the same nodes, edges, weights and attributes."""
    nodes = index.nodes()
    live = adjacency.live_edges(index.graph)
    edges = np.searchsorted(nodes, adjacency.edge_ends(index.graph, live)).astype(np.int32)
    attributes = [index.attributes.get(node, ()) for node in nodes.tolist()]
    return Index.build(
        index.keys.of(nodes), edges, attributes, index.weights[live] if index.weighted else None
    )


def listed(lines: list[str], total: int | None = None) -> list[str]:
    """The first of many differences of one kind, and a count of the rest."""
    rest = (len(lines) if total is None else total) - _MOST_OF_A_KIND
    return lines[:_MOST_OF_A_KIND] + ([f"... and {rest:,} more like these"] if rest > 0 else [])


def differences(held: Index, right: Index) -> list[str]:
    """A sentence for each way in which `held` is not `right`. Any maximum spanning forest is right."""
    nodes = held.nodes()
    twin = np.full(len(held.graph.core), NONE, np.int32)
    twin[nodes] = [right.node(key) for key in held.keys.of(nodes)]
    common = nodes[twin[nodes] != NONE]
    extra, missing = nodes[twin[nodes] == NONE], np.setdiff1d(right.nodes(), twin)
    found = listed([f"node {key!r} is in the index but not in the graph" for key in held.keys.of(extra)])
    found += listed([f"node {key!r} is missing from the index" for key in right.keys.of(missing)])
    found += _edge_differences(held, right, twin)

    core, right_core = held.graph.core, right.graph.core
    found += listed(
        [
            f"node {held.keys[node]!r} has core number {core[node]}, not {right_core[twin[node]]}"
            for node in common[core[common] != right_core[twin[common]]].tolist()
        ]
    )
    found += listed(
        [
            f"node {held.keys[node]!r} has outdated attributes"
            for node, other in zip(common.tolist(), twin[common].tolist(), strict=True)
            if held.attributes.get(node, ()) != right.attributes.get(other, ())
        ]
    )
    # A maximum spanning forest is one that Kruskal's algorithm, favouring its edges, leaves as it is.
    trial = held.clone()
    wrong = nodes[forests.grow(trial.graph, trial.forests, nodes) != 0]
    return found + listed([f"node {key!r} has a wrong TCP forest" for key in held.keys.of(wrong)])


def _edge_differences(held: Index, right: Index, twin: Ints) -> list[str]:
    edges = adjacency.live_edges(held.graph)
    ends = twin[adjacency.edge_ends(held.graph, edges)]
    known = (ends != NONE).all(axis=1)
    other = np.full(len(edges), NONE, np.int32)
    other[known] = adjacency.find_halves(right.graph, ends[known]) >> 1
    extra, edges, other = edges[other == NONE], edges[other != NONE], other[other != NONE]
    missing = np.setdiff1d(adjacency.live_edges(right.graph), other)
    wrong = np.flatnonzero(held.graph.trussness[edges] != right.graph.trussness[other])

    def name(index: Index, edge: int) -> str:
        return f"edge {tuple(index.keys.of(index.graph.ends[2 * edge : 2 * edge + 2]))!r}"

    def values(at: int) -> str:
        return f"{held.graph.trussness[edges[at]]}, not {right.graph.trussness[other[at]]}"

    def weights(at: int) -> str:
        return f"{held.weights[edges[at]]}, not {right.weights[other[at]]}"

    most = _MOST_OF_A_KIND
    misweighed = np.flatnonzero(held.weights[edges] != right.weights[other] if held.weighted else [])
    return (
        listed(
            [f"{name(held, edge)} is in the index but not in the graph" for edge in extra[:most]], len(extra)
        )
        + listed([f"{name(right, edge)} is missing from the index" for edge in missing[:most]], len(missing))
        + listed([f"{name(held, edges[at])} has trussness {values(at)}" for at in wrong[:most]], len(wrong))
        + listed(
            [f"{name(held, edges[at])} weighs {weights(at)}" for at in misweighed[:most]], len(misweighed)
        )
    )
