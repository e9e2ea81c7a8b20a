"""Cutting new relationships into transactions."""

import numpy as np
import pytest

from trusswork._store.writing import batching


@pytest.fixture(params=range(20))
def drawn(request, monkeypatch):
    rng = np.random.default_rng(request.param)
    monkeypatch.setattr(batching, "EDGE_BATCH", int(rng.integers(4, 60)))
    nodes = rng.permutation(80)[: rng.integers(1, 60)].astype(np.int32)
    return nodes, rng.choice(nodes, (request.param * 15, 2))


def test_batches_cover_the_edges_in_order_and_are_full_but_not_overfull(drawn):
    _, ends = drawn

    def items(rows):
        return len(rows) + len(set(rows.ravel()))

    batches = list(batching.edge_batches(ends))
    assert [row for some in batches for row in range(len(ends))[some]] == list(range(len(ends)))
    assert all(items(ends[some]) < batching.EDGE_BATCH for some in batches)
    assert all(items(ends[some.start : some.stop + 1]) >= batching.EDGE_BATCH for some in batches[:-1])


def test_the_two_sides_of_a_round_share_no_node(drawn):
    nodes, ends = drawn
    rounds = list(batching.disjoint_rounds(ends, nodes))
    assert sorted(row for sides in rounds for side in sides for row in side) == list(range(len(ends)))
    assert all(set(ends[one].ravel()).isdisjoint(ends[other].ravel()) for one, other in rounds)


def test_the_sides_of_a_large_graph_are_about_equal():
    nodes = np.arange(50_000, dtype=np.int32)
    ends = np.random.default_rng(0).choice(nodes, (400_000, 2))
    assert all(0.8 < len(one) / len(other) < 1.25 for one, other in batching.disjoint_rounds(ends, nodes))
