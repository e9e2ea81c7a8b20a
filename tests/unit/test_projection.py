"""Weights and groups in memory."""

import random

import networkx as nx
import numpy as np
import pytest

import trusswork
from tests.naive import projection as naive
from tests.naive.truss import pair, trussness
from trusswork._index import index as index_module
from trusswork._index import restoring
from trusswork._index.projection import Memberships, exact_sum, project

WEIGHTS = [0.1, 0.2, 0.3, 1.0, 3.0, 1e-9, 1e17]


def weights_of(graph):
    return {pair(u, v): weight for u, v, weight in graph.edges(data="weight")}


@pytest.mark.parametrize("seed", range(40))
def test_the_projection_is_the_naive_one_in_any_order(seed):
    rng = random.Random(seed)
    direct = [(rng.randrange(9), rng.randrange(9), rng.choice(WEIGHTS)) for _ in range(rng.randrange(30))]
    held = [(rng.randrange(9), rng.randrange(6), rng.choice(WEIGHTS)) for _ in range(rng.randrange(40))]
    options = {"max_group": rng.randint(2, 7), "min_weight": rng.choice((None, 0.6))}
    relationships = direct + [(member, f"g{group}", weight) for member, group, weight in held]
    keys, groups = {node: node for node in range(9)}, {f"g{group}" for group in range(6)}
    right = weights_of(naive.project(keys, groups, relationships, weight=True, **options))
    for _ in range(2):
        a, b = (np.array(rng.sample(rows, len(rows))).reshape(-1, 3) for rows in (direct, held))
        tying = Memberships.of(b[:, 1].astype(np.int64), b[:, 0].astype(np.int64), b[:, 2]).within(
            options["max_group"]
        )
        edges, weights = project(a[:, :2].astype(np.int32), a[:, 2], tying, options["min_weight"])
        assert dict(zip(map(tuple, edges.tolist()), weights.tolist(), strict=True)) == right


def test_a_sum_past_the_largest_float_stays_finite():
    _, weights = project(np.array([[0, 1], [1, 0]], np.int32), np.array([1e308, 1e308]), None, None)
    assert weights.tolist() == [exact_sum([1e308] * 2)] and np.isfinite(weights).all()


@pytest.mark.parametrize("seed", range(5))
def test_weights_follow_changes(seed):
    rng, right = random.Random(seed), nx.Graph([(0, 1, {"weight": 2.0})])
    graph = trusswork.Graph.from_networkx(right, weight="weight", min_weight=1)
    for _ in range(150):
        u, v = rng.sample(range(10), 2)
        weight = rng.choice((0.5, 1.5, 2.5, None, "remove"))
        if weight == "remove":
            graph.remove_edges([(u, v)])
        else:
            graph.add_edges([(u, v, weight) if weight else (u, v)])
        if weight in ("remove", 0.5):
            right.remove_edges_from([(u, v)])
        elif weight or not right.has_edge(u, v):
            right.add_edge(u, v, weight=weight or 1.0)
        assert graph.weights() == weights_of(right)
    assert (graph.trussness(), graph.verify()) == (trussness(right), [])


def test_two_modes_in_memory():
    rows = [("Ann", 1), ("Bo", 1), ("Cy", 1), ("Ann", 2), ("Bo", 2)]
    graph = trusswork.Graph.from_networkx(rows, two_mode=True, max_group=2)
    assert graph.edges("Ann") == [("Ann", "Bo", 1.0, 2, [2])]
    graph.remove_nodes(["Cy"])
    assert (graph.edges(["Ann", "Bo"])[0]["via"], graph.weights()) == ([1, 2], {("Ann", "Bo"): 2.0})
    with pytest.raises(trusswork.InvalidArgumentError, match="cannot know which memberships"):
        graph.add_edges([("Ann", "Cy")])


def test_bad_weights_are_refused_and_change_nothing():
    plain, weighted = (trusswork.Graph.from_networkx([(1, 2, 2)], weight=name) for name in (None, "weight"))
    for graph, weight, message in (
        (plain, 1, "has no weights"),
        *((weighted, w, "positive") for w in (0, np.nan, "1", True)),
    ):
        with pytest.raises(trusswork.InvalidArgumentError, match=message):
            graph.add_edges([(5, 6), (2, 3, weight)])
    assert (plain.weights(), weighted.weights()) == ({(1, 2): 1.0}, {(1, 2): 2.0})


def test_the_keys_of_deleted_nodes_are_let_go(monkeypatch):
    monkeypatch.setattr(restoring, "_LEAST_DEAD_KEYS", 50)
    source = nx.les_miserables_graph()
    graph = trusswork.Graph.from_networkx(source, weight="weight")
    before = graph.search("Valjean")
    for turn in range(20):
        visitors = [f"visitor {turn} {number}" for number in range(40)]
        graph.add_edges([(key, "Valjean") for key in visitors])
        graph.remove_nodes(visitors)
        with graph._backend.whole_index() as index:
            assert len(index.keys) < len(source) + 100
    assert (graph.weights(), graph.verify()) == (weights_of(source), [])
    assert before[0].nodes == graph.search("Valjean")[0].nodes


def test_too_many_edges_are_refused(monkeypatch):
    monkeypatch.setattr(index_module, "MOST_EDGES", 3)
    graph = trusswork.Graph.from_networkx(nx.path_graph(4))
    for attempt in (
        lambda: graph.add_edges([(0, 3)]),
        lambda: trusswork.Graph.from_networkx(nx.path_graph(5)),
    ):
        with pytest.raises(trusswork.InvalidArgumentError, match="at most 3 edges"):
            attempt()
    assert (len(graph.trussness()), graph.verify()) == (3, [])
