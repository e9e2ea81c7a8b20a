"""Updating trussness or core numbers by looking only near the change, for a graph that is not held whole.

The `Structure` must show the graph after the change, with the levels from before it. Deletions and insertions are
handled separately: `fall` needs levels that are not too low, and `rise` levels that are not too high.

Trussness and core numbers are levels of the same kind. An element (an edge, or a node) has *supports* (its
triangles, or its edges), each of which *leans on* other elements (the triangle's other two edges, or the
neighbour). A support is as strong as the lowest level that it leans on. An element's level is the h-index of
those strengths: the largest h such that h supports have strength h or more. Of all the ways to satisfy that
everywhere, the true levels are the highest. Trussness is the level plus 2.

`fall` and `rise` are the deletion and insertion of section 4.2 of the TCP paper, for any number of edges at once.
One edge changes a level by at most 1 (Rule 3), and a rise spreads only among elements of one level (Lemma 3).
They go wave by wave, so that each wave can be fetched in one batch.
"""

from typing import Protocol

import numpy as np

from trusswork._base.arrays import Ints, Longs


class Structure(Protocol):
    def supports(self, elements: Ints) -> tuple[Ints, Ints]:
        """A row for each support of these elements: its element, and the elements that it leans on."""

    def level(self, elements: Ints) -> Ints: ...

    def set_level(self, elements: Ints, levels: Ints) -> None: ...


def fall(structure: Structure, weakened: Ints) -> Ints:
    """Lower the levels after `weakened` have lost supports, and return the elements that fell.

    The old levels are upper bounds, from which repeated h-indices come down to the true ones.
    """
    fallen = [weakened[:0]]
    while len(wave := np.unique(weakened)):
        owners, others = structure.supports(wave)
        before, earned = structure.level(wave), _h_index(wave, owners, structure.level(others).min(axis=1))
        structure.set_level(wave, np.minimum(before, earned))
        fallen.append(wave[earned < before])
        at, levels = np.searchsorted(wave, owners)[:, None], structure.level(others)
        weakened = others[(earned[at] < levels) & (levels <= before[at])]
    return np.unique(np.concatenate(fallen))


def rise(structure: Structure, strengthened: Ints, new_edges: int) -> Ints:
    """Raise the levels after edges have come, and return `strengthened` and all elements that rose.

    `strengthened` holds a weakest element of each new support. The old levels are lower bounds, and too low by at
    most one for each new edge. Each round reduces that error by one. First each changed element takes its h-index,
    and then sets of elements rise together. Such a set holds a changed element, or an element that a changed one
    has just overtaken. Otherwise the set would have risen earlier.
    """
    risen = [strengthened]
    for _ in range(new_edges):
        if not len(wave := np.unique(strengthened)):
            break
        owners, others = structure.supports(wave)
        before, earned = structure.level(wave), _h_index(wave, owners, structure.level(others).min(axis=1))
        structure.set_level(wave, np.maximum(before, earned))
        at, levels = np.searchsorted(wave, owners)[:, None], structure.level(others)
        weakest = levels == levels.min(axis=1, keepdims=True)
        passed = others[weakest & (before[at] <= levels) & (levels < earned[at])]
        strengthened = _promotable(structure, np.union1d(wave, passed))
        structure.set_level(strengthened, structure.level(strengthened) + 1)
        risen.append(strengthened)
    return np.unique(np.concatenate(risen))


def _promotable(structure: Structure, seeds: Ints) -> Ints:
    """The largest set, connected to `seeds`, whose elements can all go up by one together.

    An element that has not been examined is assumed to rise. An element that lacks support even under that
    assumption is evicted at once, which keeps the search from spreading through it. A level is given up when its
    last seed is evicted.
    """
    seen, evicted, wave = seeds[:0], seeds[:0], seeds
    # The supports that are still of use, and those of their elements that must go up too.
    owners, peers = seeds[:0], None
    while len(wave):
        seen = np.union1d(seen, wave)
        new_owners, others = structure.supports(wave)
        gap = structure.level(others) - structure.level(new_owners)[:, None]
        useful = (gap >= 0).all(axis=1)
        new_peers = np.where(gap == 0, others, new_owners[:, None])[useful]
        owners = np.concatenate((owners, new_owners[useful]))
        peers = new_peers if peers is None else np.concatenate((peers, new_peers))
        while True:
            kept = ~(np.isin(owners, evicted) | np.isin(peers, evicted).any(axis=1))
            owners, peers, alive = owners[kept], peers[kept], np.setdiff1d(seen, evicted)
            levels, hopeful = structure.level(alive), structure.level(np.setdiff1d(seeds, evicted))
            failing = alive[(_counts(alive, owners) <= levels) | ~np.isin(levels, hopeful)]
            if not len(failing):
                break
            evicted = np.concatenate((evicted, failing))
        wave = np.setdiff1d(peers, seen)
    return np.setdiff1d(seen, evicted)


def _counts(elements: Ints, owners: Ints) -> Longs:
    return np.bincount(np.searchsorted(elements, owners), minlength=len(elements))


def _h_index(elements: Ints, owners: Ints, strength: Ints) -> Ints:
    order = np.lexsort((-strength, owners))
    owners, strength = owners[order], strength[order]
    rank = np.arange(len(owners)) - np.searchsorted(owners, owners)
    return _counts(elements, owners[strength > rank]).astype(np.int32)
