"""A delta turns whatever forests are stored into the right ones, and writes nothing that is right already."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from tests.naive import truss as naive
from trusswork._index.index import Index
from trusswork._index.records import Records
from trusswork._store.writing import batching
from trusswork._store.writing.delta import Delta, Forests, delta, forest_rounds
from trusswork._store.writing.trussness import between

JUNK = (False, True, 2.5, "no key", 10**6, [1])


class Held:
    whole = True

    def __init__(self, records, edges):
        self.records, self.edges = records, edges

    def forests(self, keys):
        numbers = [number for number, edge in self.edges.items() if edge[0] in keys]
        owners, *columns = ([self.edges[number][at] for number in numbers] for at in range(4))
        return Forests(
            np.array(list(map(keys.index, owners)), np.int64), *columns, np.array(numbers, np.int64)
        )


def spelled(edges):
    return Counter((owner, frozenset(map(repr, (y, z))), repr(weight)) for owner, y, z, weight in edges)


@pytest.mark.parametrize("seed", range(20))
def test_forests_are_mended_with_the_fewest_writes(seed):
    rng, keys = random.Random(seed), [f"n{node}" if seed % 2 and node % 3 else node for node in range(14)]
    index = Index.build(keys, np.array(nx.gnp_random_graph(14, 0.5, seed).edges, np.int32))
    records = Records.of(index, index.nodes())

    def rows(joined):
        return list(zip(*map(index.keys.of, joined[:, :3].T), joined[:, 3].tolist(), strict=True))

    whole = delta(records, index.keys, Held({}, {}), 1, intact=False)
    right = rows(whole.joined)
    stored = [dict(zip(whole.created, row, strict=True)) for row in zip(*whole.created.values(), strict=True)]
    edges = []
    for x, y, z, k in right:
        junk = rng.choice(JUNK)
        harmed = [], [(x, y, z, k)] * 2, [(x, y, z, k + 1)], [(x, y, z, junk)], [(x, y, junk, k)]
        edges += rng.choice(harmed) if rng.random() < 0.1 else [rng.choice(((x, y, z, k), (x, z, y, k)))]
    held = Held({record["key"]: record for record in stored}, dict(enumerate(edges, 100)))

    change = delta(records, index.keys, held, 2, intact=False)
    after = {number: edge for number, edge in held.edges.items() if number not in change.cut[:, 2]}
    after |= {number: (*after[number][:3], weight) for number, weight in change.reweighed[:, 2:].tolist()}
    assert spelled([*after.values(), *rows(change.joined)]) == spelled(right)
    assert sum(after.get(number) is edge for number, edge in held.edges.items()) == (
        (spelled(edges) & spelled(right)).total()
    )
    wrong = (spelled(edges) - spelled(right)) + (spelled(right) - spelled(edges))
    assert {record["key"] for record in change.updated} == {owner for owner, _, _ in wrong}


@pytest.mark.parametrize("seed", range(10))
def test_rounds_hold_every_forest_write_once_and_their_sides_share_no_record(seed, monkeypatch):
    monkeypatch.setattr(batching, "EDGE_BATCH", 24)
    rng, widths = np.random.default_rng(seed), {"joined": 4, "cut": 3, "reweighed": 4}
    changes = [
        Delta(**{kind: rng.integers(40, size=(rng.integers(3) * 9, width)) for kind, width in widths.items()})
        for _ in range(4)
    ]

    def writes(some):
        return sorted((kind, *row) for one in some for kind in widths for row in getattr(one, kind).tolist())

    rounds = [tuple(map(writes, sides)) for sides in forest_rounds(changes)]
    assert sorted(write for sides in rounds for side in sides for write in side) == writes(changes)
    for one, other in rounds:
        assert {end for write in one for end in write[1:3]}.isdisjoint(
            end for write in other for end in write[1:3]
        )


@pytest.mark.parametrize("seed", range(5))
def test_the_trussness_that_an_index_wants_between_any_keys(seed):
    keys = [f"n{node}" if seed % 2 and node % 3 else node for node in range(14)]
    graph = nx.gnp_random_graph(14, 0.5, seed)
    index = Index.build(keys, np.array(graph.edges, np.int32))
    right = naive.trussness(nx.relabel_nodes(graph, dict(enumerate(keys))))
    pairs = [(u, v) for u in [*keys, "stranger"] for v in keys]
    assert between(index, *zip(*pairs, strict=True)).tolist() == [
        right.get(naive.pair(*it), 0) for it in pairs
    ]
