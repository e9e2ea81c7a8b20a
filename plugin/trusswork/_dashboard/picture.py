"""An answer as the page shows it. However large the answer, what is sent has a bounded size."""

from typing import Any

import numpy as np

from trusswork._base.arrays import Ints
from trusswork._dashboard.histograms import counted
from trusswork._dashboard.spelling import spell
from trusswork._results.result import Result

# Past these a drawing is slow to lay out, and shows nothing.
MOST_DRAWN_NODES = 300
MOST_DRAWN_EDGES = 3000
MOST_MEMBERS = 500
MOST_COMMUNITIES = 50

_SHOWN = ("k", "size", "density", "query_distance", "score", "method")


def picture(result: Result) -> dict[str, Any]:
    """`edges` is None for an answer too large to draw. An edge names its ends by their places in `members`."""
    found = result._answer.communities
    held = np.concatenate([each.nodes for each in found])
    numbers = np.arange(len(found), dtype=np.int32)
    holder = np.repeat(numbers, [len(each.nodes) for each in found])
    nodes = np.unique(held)
    # Communities may share nodes, but no edge.
    ends = np.searchsorted(nodes, np.concatenate([each.edges for each in found]))
    trussness = np.concatenate([each.trussness for each in found])
    degree = np.bincount(ends.ravel(), minlength=len(nodes))
    top = np.zeros(len(nodes), trussness.dtype)
    np.maximum.at(top, ends.ravel(), np.repeat(trussness, 2))
    asked = np.isin(nodes, result._query)

    shown = np.lexsort((result._keys.ranks(nodes), -degree, ~asked))[:MOST_MEMBERS]
    communities = _communities_of(nodes[shown], held, holder)
    membership = {
        node: share
        for each in found
        if each.membership is not None
        for node, share in zip(each.nodes.tolist(), each.membership.tolist(), strict=True)
    }
    members = [
        {
            "key": spell(result._keys[node]),
            "query": bool(asked[at]),
            "communities": communities[node],
            "degree": int(degree[at]),
            "trussness": int(top[at]),
            "membership": membership.get(node),
        }
        for at, node in zip(shown.tolist(), nodes[shown].tolist(), strict=True)
    ]
    edges = None
    if len(nodes) <= MOST_DRAWN_NODES and len(ends) <= MOST_DRAWN_EDGES:
        owner = np.repeat(numbers, [len(each.edges) for each in found])
        edges = np.column_stack((np.argsort(shown)[ends], trussness, owner)).tolist()
    return {
        "counts": {"communities": len(found), "members": len(nodes), "edges": len(ends)},
        "limits": {"members": MOST_DRAWN_NODES, "edges": MOST_DRAWN_EDGES},
        "communities": [
            {name: getattr(each, name) for name in _SHOWN} | {"edges": len(each._found.edges)}
            for each in result[:MOST_COMMUNITIES]
        ],
        "members": members,
        "edges": edges,
        "bars": counted(trussness),
    }


def _communities_of(nodes: Ints, held: Ints, holder: Ints) -> dict[int, list[int]]:
    numbers: dict[int, list[int]] = {node: [] for node in nodes.tolist()}
    wanted = np.isin(held, nodes)
    for node, number in zip(held[wanted].tolist(), holder[wanted].tolist(), strict=True):
        numbers[node].append(number)
    return numbers
