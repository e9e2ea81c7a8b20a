"""Components, partitions and hierarchies behind their one interface, against their definitions."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

from tests import replay
from tests.data import needs_data
from tests.naive import ids as naive
from tests.naive import partition as naive_partition
from tests.naive import truss as naive_truss
from tests.unit.test_partition import case, cliques, index_of, random_batch
from trusswork._index.index import Batch, Index
from trusswork._partitions import kinds
from trusswork._partitions.description import KINDS, MEASURE_NAMES, whole_graph_request
from trusswork._partitions.ids import NO_ID
from trusswork._partitions.measures import modularity
from trusswork._partitions.node_measures import affected, measure


def request_for(kind, **options):
    return whole_graph_request(kind, options)


def random_request(rng, kind):
    options = {"min_size": rng.choice([1, 1, 1, 2, 4])}
    if kind != "components":
        options["resolution"] = rng.choice([0, 0.5, 1, 1, 1, 2])
    if kind == "partition":
        options["max_size"] = rng.choice([None, None, 4, 8])
    if kind == "hierarchy":
        options["leaf_size"] = rng.choice([1, 3, 5])
    return request_for(kind, **options)


def tuples(paths):
    return [tuple(each for each in path if each != NO_ID) for path in paths.tolist()]


def by_key(index, paths):
    """From an array by node id, or from live ids."""
    nodes = index.nodes()
    rows = paths[nodes] if isinstance(paths, np.ndarray) else paths.paths(nodes)
    return dict(zip(index.keys.of(nodes), tuples(rows), strict=True))


def by_node(index, paths):
    array = np.full((len(index.graph.degree), max([1, *map(len, paths.values())])), NO_ID)
    for key, path in paths.items():
        array[index.node(key), : len(path)] = path
    return array


def table(communities):
    rows = np.column_stack(communities).tolist()
    return {each: (size, level, None if parent == NO_ID else parent) for each, size, level, parent in rows}


def assert_valid(request, graph, index, paths):
    options = request.options
    naive.assert_hierarchy(graph, paths, options.get("leaf_size"), options["min_size"])
    found = {members for members, _, _ in naive.communities(paths).values()}
    assert max(map(len, found), default=0) <= (options.get("max_size") or len(graph))
    if not options.get("resolution") and not options.get("max_size"):
        assert found == naive.components(graph, options["min_size"])
    assert kinds.faults(request, index, by_node(index, paths)) == []


def assert_reports(update, index, before, after):
    moved = {key: (before.get(key, ()), after.get(key, ())) for key in before | after}
    moved = {key: paths for key, paths in moved.items() if paths[0] != paths[1]}
    rows = list(zip(tuples(update.before), tuples(update.after), strict=True))
    assert dict(zip(update.keys, rows, strict=True)) == moved and len(rows) == len(moved)
    assert update.nodes.tolist() == [index.node(key) for key in update.keys]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", KINDS)
def test_fresh_ids_are_valid_whatever_the_order_of_loading(kind, seed):
    rng, graph, _ = case(seed, nodes=100)
    request, built, grown = random_request(rng, kind), index_of(graph), Index.empty(weighted=bool(seed % 2))
    for u, v, weight in rng.sample(list(graph.edges(data="weight")), graph.number_of_edges()):
        grown.apply(Batch(linked=[(v, u)], weights=[weight] if weight else []))
    grown.apply(Batch(dict.fromkeys(graph)))
    fresh = kinds.fresh(request, built, next_id=5)
    paths = by_key(built, fresh.paths)
    assert_valid(request, graph, built, paths)
    assert set(naive.communities(paths)) == set(range(5, fresh.next_id))
    assert by_key(grown, kinds.fresh(request, grown, next_id=5).paths) == paths
    assert by_key(grown, kinds.start(request, grown, None, 5)[0]) == paths
    assert kinds.start(request, built, fresh.paths)[1].keys == []


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", KINDS)
def test_any_given_paths_are_mended(kind, seed):
    rng, graph, _ = case(seed)
    request, index = random_request(rng, kind), index_of(graph)
    given = {key: tuple(rng.choices(range(9), k=rng.randrange(4))) for key in graph}
    live, update = kinds.start(request, index, by_node(index, given))
    assert_valid(request, graph, index, by_key(index, live))
    assert_reports(update, index, given, by_key(index, live))
    seeded = by_key(index, kinds.fresh(request, index, by_node(index, given)).paths)
    naive.assert_hierarchy(graph, seeded, request.options.get("leaf_size"), request.options["min_size"])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", KINDS)
def test_live_ids_follow_any_change(kind, seed):
    rng, graph, _ = case(seed)
    request, index, names = random_request(rng, kind), index_of(graph), [*graph, "new", -1, -2, -3]
    live, _ = kinds.start(request, index, None)
    before, retired = by_key(index, live), set()
    for _ in range(20):
        touched = [index.apply(random_batch(rng, graph, names)) for _ in range(rng.choice([1, 1, 2]))]
        if rng.random() < 0.2:
            index = index_of(graph) if rng.random() < 0.5 else index.clone()
        update = live.update(index, np.concatenate(touched))
        after = by_key(index, live)
        assert_valid(request, graph, index, after)
        assert_reports(update, index, before, after)
        assert table(update.communities) == naive.changed_communities(before, after)
        assert table(live.communities()) == naive.changed_communities({}, after)
        if kind != "hierarchy":
            flat = ({key: path[0] for key, path in each.items() if path} for each in (before, after))
            assert naive_partition.larger_parts_keep_ids(*flat)
        ids = set(naive.communities(after))
        assert not retired & ids and live.next_id > max(ids, default=-1)
        retired |= set(naive.communities(before)) - ids
        before = after
    rebuilt = index_of(graph)
    assert live.update(rebuilt, rebuilt.nodes()[:0]).keys == []


@pytest.mark.parametrize("graph", [nx.cycle_graph(60), nx.grid_2d_graph(8, 8), nx.balanced_tree(2, 5)])
def test_live_components_of_graphs_with_long_ways_round(graph):
    graph, rng = nx.convert_node_labels_to_integers(graph), random.Random(0)
    index, edges = index_of(graph), list(graph.edges)
    live, _ = kinds.start(request_for("components"), index, None)
    for _ in range(200):
        some = rng.sample(edges, rng.choice([1, 1, 4]))
        gone, back = ([edge for edge in some if graph.has_edge(*edge) == there] for there in (True, False))
        graph.remove_edges_from(gone)
        graph.add_edges_from(back)
        live.update(index, index.apply(Batch(linked=back, unlinked=gone)))
        found = naive.communities(by_key(index, live))
        assert {members for members, _, _ in found.values()} == naive.components(graph)


@pytest.mark.parametrize("kind", KINDS)
def test_graphs_with_no_node_or_no_edge(kind):
    request, index = request_for(kind), Index.empty()
    assert kinds.fresh(request, index).paths.shape == (0, 1)
    live, _ = kinds.start(request, index, np.empty(0, np.int64))
    assert kinds.faults(request, index, live.paths(index.nodes())) == []
    for batch, sizes in (Batch({1: None, 2: None}), [1, 1]), (Batch(linked=[(1, 2)]), [2, 0]):
        assert live.update(index, index.apply(batch)).communities.sizes.tolist() == sizes
    assert live.update(index, index.apply(Batch(absent=[1, 2]))).communities.sizes.tolist() == [0]


def test_a_community_that_grows_past_the_least_size_again_gets_a_new_id():
    index = index_of(nx.path_graph(3))
    live, _ = kinds.start(request_for("components", min_size=3), index, None)
    assert table(live.update(index, index.apply(Batch(unlinked=[(0, 1)]))).communities) == {0: (0, 0, None)}
    assert table(live.update(index, index.apply(Batch(linked=[(0, 2)]))).communities) == {1: (3, 0, None)}


def test_a_community_keeps_its_id_under_another_parent_and_at_another_level():
    a, b, c, d = (range(first, first + 5) for first in (0, 5, 10, 15))
    rest = [range(first, first + 5) for first in range(100, 400, 5)]
    index = index_of(nx.Graph(cliques(a, b, c, d, *rest, (0, 5), (10, 15))))
    live, _ = kinds.start(request_for("hierarchy", leaf_size=5), index, None)
    (left, own), (right, _) = by_key(index, live)[0], by_key(index, live)[10]
    sibling = by_key(index, live)[5][1]
    update = live.update(index, index.apply(Batch(unlinked=[(0, 5)], linked=[(0, 10), (1, 15)])))
    assert table(update.communities) == {
        left: (0, 0, None),
        right: (15, 0, None),
        own: (5, 1, right),
        sibling: (5, 0, None),
    }


def test_two_chains_among_many_pairs_merge_when_an_edge_ties_them():
    chains = [pair for first in (1000, 2000) for pair in itertools.pairwise(range(first, first + 11))]
    index = index_of(nx.Graph([*((node, node + 1) for node in range(0, 600, 2)), *chains]))
    live, _ = kinds.start(request_for("partition"), index, None)
    update = live.update(index, index.apply(Batch(linked=[(1010, 2000)])))
    assert sorted(update.communities.sizes.tolist()) == [0, 22]


@pytest.mark.parametrize("kind", ["partition", "hierarchy"])
def test_a_change_of_volume_elsewhere_reaches_every_community(kind):
    graph = nx.Graph(weighted=True)
    graph.add_edges_from([*nx.ring_of_cliques(8, 5).edges, (100, 101)], weight=1.0)
    request, index = request_for(kind), index_of(graph)
    live, _ = kinds.start(request, index, None)
    ties = [(u, v) for u, v in graph.edges if u // 5 != v // 5]
    for pairs, weight in ([(100, 101)], 1e6), (ties, 2.0), ([(100, 101)], 1.0):
        live.update(index, index.apply(Batch(linked=pairs, weights=[weight] * len(pairs))))
    assert len({path[0] for path in by_key(index, live).values()}) == 9

    index = index_of(nx.disjoint_union_all([nx.ring_of_cliques(3, 4)] * 10))
    live, _ = kinds.start(request, index, None)
    live.update(index, index.apply(Batch(absent=list(range(12, 120)))))
    assert len({path[0] for path in by_key(index, live).values()}) == 3


def test_a_large_graph_is_compared_once_enough_of_it_has_changed():
    graph = nx.Graph(weighted=True)
    graph.add_edges_from([*nx.ring_of_cliques(2000, 5).edges, (-1, -2)], weight=1.0)
    request, index = request_for("partition"), index_of(graph)
    live, _ = kinds.start(request, index, None)
    assert live.update(index, index.apply(Batch(linked=[(-1, -2)], weights=[2.0]))).keys == []
    stale = live.paths(index.nodes())
    stale[2:] = stale[2]
    index.apply(Batch(linked=[(-1, -2)], weights=[1e9]))
    live, update = kinds.start(request, index, stale)
    assert update.keys == []  # beside that weight, the ring is best as one community
    live.update(index, index.apply(Batch(linked=[(-1, -2)], weights=[1.0])))
    assert modularity(index, live.paths(index.nodes())) > 0.95


@needs_data
def test_a_growing_knowledge_graph_changes_few_communities():
    request = request_for("hierarchy", leaf_size=10)
    grown = replay.replay(request, replay.text_units(), at_once=21)
    assert (grown.index.node_count, grown.index.edge_count) == (511, 851)
    assert grown.changed <= 250 and modularity(grown.index, grown.paths) > 0.98 * 0.656
    assert kinds.faults(request, grown.index, grown.paths) == []


def test_faults_are_named():
    index = index_of(nx.Graph(cliques("abc", "def", "cd", "xy")))

    def faults(kind, *paths, **options):
        given = dict(zip("abcdefxy", ((each,) if type(each) is int else each for each in paths), strict=True))
        found = kinds.faults(request_for(kind, **options), index, by_node(index, given))
        return [fault.partition(":")[0].removeprefix("Communities ") for fault in found]

    assert faults("components", 1, 1, 1, 1, 1, 1, (), (), min_size=3) == []
    assert faults("components", 1, 1, 1, 1, 1, 1, (), (), min_size=2) == ["Nodes with no community id"]
    assert faults("components", 1, 1, 1, 1, 1, 1, 2, 2, min_size=3) == ["of fewer than 3 members"]
    assert faults("components", 1, 1, 1, 2, 2, 2, 3, 3) == ["that are only a part of a component"]
    assert faults("partition", 1, 1, 1, 2, 2, 2, 1, 1, max_size=4) == [
        "that are not connected",
        "of more than 4 members",
    ]
    assert faults("partition", 1, 1, 1, 1, 1, 1, 2, 2) == [
        "The modularity is 0.2188, which is not within 2% of a fresh partition's 0.4766."
    ]
    assert faults("hierarchy", (1, 4), (1, 4), (1, 5), (2, 5), (2, 7), 2, (3, 6), (3, 6), leaf_size=2) == [
        "with two parents, or at two levels",
        "that are split and should not be",
        "that are all of their parent",
        "whose children lack a member",
    ]


@pytest.mark.parametrize("seed", range(8))
def test_measures_follow_any_change(seed):
    rng, graph, _ = case(seed, nodes=25)
    index, names = index_of(graph), [*graph, "new"]
    held, touched = {name: {} for name in MEASURE_NAMES}, index.nodes()
    for _ in range(10):
        expected = naive.measures(graph, naive_truss.trussness(graph))
        for name in MEASURE_NAMES:
            nodes = affected(index, name, touched)
            held[name] |= zip(index.keys.of(nodes), measure(index, name, nodes).tolist(), strict=True)
            assert {key: held[name][key] for key in graph} == pytest.approx(expected[name])
        touched = index.apply(random_batch(rng, graph, names))
