import itertools
import random
import threading

import networkx as nx
import numpy as np
import pytest

import trusswork
from tests.graphs import assert_indexes, random_graph
from trusswork import Graph
from trusswork._algorithms import adjacency, forests, order
from trusswork._algorithms.adjacency import NONE
from trusswork._index.differences import differences, rebuilt
from trusswork._index.index import Batch, Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.records import Records


@pytest.mark.parametrize("seed", range(12))
def test_each_change_leaves_the_index_of_the_new_graph(seed):
    source, rng = random_graph(seed, nodes=14), random.Random(seed)
    graph = Graph.from_networkx(source)
    names = [*source, "new", "newer"]
    for _ in range(20):
        roll = rng.random()
        if roll < 0.55:
            pairs = [rng.sample(names, 2) for _ in range(rng.choice([1, 1, 6]))]
            graph.add_edges(pairs)
            source.add_edges_from(pairs)
        elif roll < 0.9:
            pairs = [*rng.sample(list(source.edges), min(2, len(source.edges))), rng.sample(names, 2)]
            graph.remove_edges(pairs)
            source.remove_edges_from(pairs)
        else:
            gone = rng.sample(names, 1)
            graph.remove_nodes(gone)
            source.remove_nodes_from(gone)
        assert_indexes(graph, source)


def snapshot(index):
    around, graph = Neighbourhood(index), index.graph
    state = {}
    for node in index.nodes().tolist():
        run = slice(graph.start[node], graph.start[node] + graph.degree[node])
        edges = graph.neighbour[run].tolist(), graph.trussness[graph.half[run] >> 1].tolist()
        forest = {(frozenset((y, z)), weight) for y, z, weight in around.forest(index.keys[node])}
        state[node] = graph.core[node], edges, forest
    return state


@pytest.mark.parametrize("budget", [0, 30, 300, 10**9])
@pytest.mark.parametrize("seed", range(8))
def test_batches_equal_a_rebuild_and_report_every_node_that_changed(seed, budget):
    rng = random.Random(seed)
    source = nx.gnp_random_graph(40, rng.uniform(0.1, 0.6), seed)
    pairs = list(itertools.combinations(range(42), 2))
    with Graph.from_networkx(source)._backend.whole_index() as index:
        after = snapshot(index)
        for _ in range(25):
            changes = Batch(linked=rng.sample(pairs, rng.randint(0, 6)), unlinked=rng.sample(pairs, 8))
            reported = set(index.apply(changes, budget).tolist())
            assert differences(index, rebuilt(index)) == []
            before, after = after, snapshot(index)
            assert {node for node, state in after.items() if before.get(node) != state} <= reported


def assert_linked_rightly(index):
    """The lists of children, which `differences` does not read, say what the parents say."""
    parent, weight, first_child, next_sibling = (array.tolist() for array in index.forests)
    listed = [NONE] * len(parent)
    for half, child in enumerate(first_child):
        while child != NONE:
            assert listed[child] == NONE
            assert next_sibling[child] == NONE or weight[next_sibling[child]] <= weight[child]
            listed[child], child = half, next_sibling[child]
    assert listed == parent


SHAPES = [
    lambda seed: nx.gnp_random_graph(30, 0.5, seed),
    lambda seed: nx.powerlaw_cluster_graph(120, 4, 0.8, seed),
    lambda seed: nx.watts_strogatz_graph(60, 8, 0.05, seed),
    lambda seed: nx.complete_graph(12),
    lambda seed: nx.compose(nx.wheel_graph(150), nx.star_graph([150, *range(1, 150)])),
]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(2))
def test_a_long_life_with_no_recomputation(seed, shape):
    source, rng = shape(seed), random.Random(seed)
    pairs = list(source.edges)
    with Graph.from_networkx(source)._backend.whole_index() as index:
        for turn in range(240):
            # Half of the edges go, and most come back.
            count = 1 + len(pairs) // 60
            going, coming = (count, 0) if turn < 40 else (rng.randint(0, 1), count)
            changes = Batch(unlinked=rng.sample(pairs, going), linked=rng.sample(pairs, coming))
            index.apply(changes, 10**9)
            if turn % 4 == 0:
                assert differences(index, rebuilt(index)) == []
                assert_linked_rightly(index)


def restored(index):
    """With nothing but what is stored."""
    records = Records.of(index, index.nodes())
    twin = Index(index.keys, adjacency.Adjacency._make(array.copy() for array in index.graph), {})
    assert forests.restore(
        twin.graph, twin.forests, records.nodes, records.forest_sizes, records.forest_edges
    )
    return twin


@pytest.mark.parametrize("damaged", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_a_restored_index_can_be_updated(seed, damaged):
    source, rng = random_graph(seed), random.Random(seed)
    with Graph.from_networkx(source)._backend.whole_index() as built:
        index = restored(built)
    index.graph.trussness[0] += damaged
    for _ in range(20):
        before = snapshot(index)
        changes = Batch(linked=[rng.sample(list(source), 2)], unlinked=rng.sample(list(source.edges), 1))
        reported = set(index.apply(changes).tolist())
        assert differences(index, rebuilt(index)) == []
        assert {node for node, state in snapshot(index).items() if before.get(node) != state} <= reported


def test_a_clone_goes_its_own_way():
    source = nx.gnp_random_graph(25, 0.5, 0)
    with Graph.from_networkx(source)._backend.whole_index() as index:
        twin = index.clone()
        for each, pairs in ((twin, list(source.edges)[:30]), (index, list(source.edges)[-30:])):
            each.apply(Batch(unlinked=pairs), 10**9)
            each.apply(Batch(linked=pairs[::2]), 10**9)
            assert differences(each, rebuilt(each)) == []


@pytest.mark.parametrize("spot", [0, 20, -1])
def test_an_order_makes_room_where_items_crowd(spot):
    expected = list(range(40))
    items = order.from_sequence(np.array(expected, np.int32), np.zeros(40, np.int32), 1)
    for _ in range(1000):
        item = expected.pop(10 if spot == -1 else -1)
        order.take_out(items, item)
        order.put_after(items, expected[spot], item)
        expected.insert(expected.index(expected[spot]) + 1, item)
        assert (np.diff(items.label[expected]) > 0).all()


def test_a_forest_edge_that_is_still_valid_stays():
    graph = Graph.from_networkx(nx.complete_graph(8))
    before = {(frozenset((y, z)), weight) for y, z, weight in graph.forest(0)}
    graph.add_edges([(0, "x"), (5, "x")])
    after = {(frozenset((y, z)), weight) for y, z, weight in graph.forest(0)}
    assert after == before | {(frozenset((5, "x")), 3)}


def test_verify_finds_damage_and_rebuild_mends_it():
    graph = Graph.from_networkx(nx.complete_graph(5))
    assert graph.verify() == []
    with graph._backend.whole_index() as index:
        index.graph.trussness[0] = 3
        index.graph.core[4] = 1
    found = "\n".join(graph.verify())
    assert "edge (0, 1) has trussness 3, not 5" in found
    assert "node 4 has core number 1, not 4" in found
    assert "wrong TCP forest" in found
    graph.rebuild()
    assert graph.verify() == []


def test_a_result_does_not_change_with_the_graph():
    graph = Graph.from_networkx(nx.complete_graph(3))
    result = graph.communities(0)
    graph.remove_nodes([1])
    graph.add_edges([(7, 8), (8, 9)])
    assert result[0].edges == [(0, 1), (0, 2), (1, 2)]


def test_a_slow_reader_keeps_its_state_and_holds_up_no_writer():
    graph = Graph.from_networkx(nx.complete_graph(4))
    with graph._backend.whole_index() as seen:
        writer = threading.Thread(target=graph.remove_edges, args=([(0, 1)],))
        writer.start()
        writer.join()
        assert (seen.edge_count, len(graph.trussness())) == (6, 5)


def test_a_bad_change_changes_nothing():
    graph = Graph.from_networkx(nx.complete_graph(3))
    for pairs in ([(0, 5), (1, 2.5)], [(0, 5), (1, 2, 3)], (0, 5), ["ab"]):
        with pytest.raises(trusswork.InvalidArgumentError):
            graph.add_edges(pairs)
    with pytest.raises(trusswork.UnknownNodeError):
        graph.set_attributes(9, ["a"])
    assert graph.core_numbers() == {0: 2, 1: 2, 2: 2}
