"""How close found communities are to true ones."""

import math
from collections.abc import Sequence, Set
from typing import NamedTuple

from trusswork._base.keys import Key


class Measures(NamedTuple):
    precision: float = 0.0
    recall: float = 0.0
    f1: float = 0.0
    nmi: float = 0.0


def compare(found: Set[Key], true: Set[Key], node_count: int) -> Measures:
    """NMI is that of two splits of the graph's nodes, into members and others, over the mean of their entropies.

    Sets that share no node get an NMI of 0. Otherwise the wrong half of a graph would be a perfect answer.
    """
    both = len(found & true)
    if both == 0:
        return Measures()
    apart = _entropy(len(found), node_count - len(found)) + _entropy(len(true), node_count - len(true))
    joint = _entropy(both, len(found) - both, len(true) - both, node_count - len(found) - len(true) + both)
    nmi = min(1.0, max(0.0, 2 * (apart - joint) / apart)) if apart else 1.0
    return Measures(both / len(found), both / len(true), 2 * both / (len(found) + len(true)), nmi)


def _entropy(*counts: int) -> float:
    total = sum(counts)
    return -math.fsum(count / total * math.log(count / total) for count in counts if count)


def assigned(found: Sequence[Set[Key]], true: Sequence[Set[Key]], node_count: int) -> Measures:
    """The means over the found communities, once each is paired with at most one true one for the most F1.

    This is equation 1 of Huang, Cheng, Qin, Tian and Yu (SIGMOD 2014). A community with no partner counts as 0.
    """
    measures = {
        (i, len(found) + j): compare(ours, theirs, node_count)
        for i, ours in enumerate(found)
        for j, theirs in enumerate(true)
        if not ours.isdisjoint(theirs)
    }
    if not measures:
        return Measures()
    if len(found) == 1 or len(true) == 1:
        paired = [max(measures.values(), key=lambda each: each.f1)]
    else:
        import networkx

        overlaps = networkx.Graph()
        overlaps.add_weighted_edges_from((*pair, each.f1) for pair, each in measures.items())
        paired = [measures[min(pair), max(pair)] for pair in networkx.max_weight_matching(overlaps)]
    return Measures._make(math.fsum(column) / len(found) for column in zip(*paired, strict=True))
