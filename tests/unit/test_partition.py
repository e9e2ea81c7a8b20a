"""Fresh and live partitions against their definitions."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

from tests.data import ENRON, FACEBOOK, needs_data
from tests.graphs import random_graph
from tests.naive import partition as naive
from trusswork import InvalidArgumentError, TimeLimitError
from trusswork._base.deadline import Deadline
from trusswork._index.index import Batch, Index
from trusswork._partitions.faults import faults_of
from trusswork._partitions.fresh import Settings, partition
from trusswork._partitions.ids import NO_ID
from trusswork._partitions.live_partition import LivePartition
from trusswork._partitions.measures import modularity
from trusswork._partitions.overview import community_graph
from trusswork_loaders import read

PLAIN = Settings()


def index_of(graph):
    keys = list(graph)
    position = {key: at for at, key in enumerate(keys)}
    edges = np.array([(position[u], position[v]) for u, v in graph.edges], np.int32).reshape(-1, 2)
    weights = np.array([w for *_, w in graph.edges(data="weight")]) if graph.graph.get("weighted") else None
    return Index.build(keys, edges, weights=weights)


def by_key(index, ids):
    return dict(zip(index.keys.of(index.nodes()), ids[index.nodes()].tolist(), strict=True))


def by_node(index, ids):
    array = np.full(len(index.graph.degree), NO_ID)
    array[[index.node(key) for key in ids]] = list(ids.values())
    return array


def case(seed, nodes=40):
    """A graph with settings. Half are weighted, with weights whose sums depend on their order."""
    rng = random.Random(seed)
    graph = random_graph(seed, nodes, keys=str if seed % 3 == 0 else int)
    if seed % 2:
        graph.graph["weighted"] = True
        nx.set_edge_attributes(
            graph, {edge: rng.choice([0.1, 0.2, 0.3, 0.7]) for edge in graph.edges}, "weight"
        )
    return rng, graph, Settings(rng.choice([0, 0.5, 1, 1, 1, 3]), rng.choice([None, None, None, 1, 3, 8]))


def random_ids(rng, graph):
    return {node: rng.randrange(10, 16) for node in graph if rng.random() < 0.8}


def cliques(*groups):
    return [pair for group in groups for pair in itertools.combinations(group, 2)]


def live_on(graph, ids=None, settings=PLAIN):
    index, live = index_of(graph), LivePartition(settings)
    live.start(index, by_node(index, ids or {}))
    return index, live


def ids_of(index, live):
    return live.paths(np.arange(len(index.graph.degree)))[:, 0]


def random_batch(rng, graph, names):
    """Change the graph, and say how."""
    unlinked = rng.sample(list(graph.edges), min(graph.number_of_edges(), rng.choice([0, 1, 1, 3, 20])))
    linked = cliques(*(rng.sample(names, rng.choice([2, 2, 5])) for _ in range(rng.choice([0, 1, 1, 4]))))
    linked = list({frozenset(pair): pair for pair in linked + list(graph.edges)[:1]}.values())
    weights = [rng.uniform(0.1, 3) for _ in linked] if graph.graph.get("weighted") else []
    present, absent = rng.sample(names, rng.choice([0, 0, 1])), rng.sample(names, rng.choice([0, 0, 1, 3]))
    graph.remove_edges_from(unlinked)
    graph.add_edges_from(linked)
    nx.set_edge_attributes(graph, dict(zip(linked, weights, strict=False)), "weight")
    graph.add_nodes_from(present)
    graph.remove_nodes_from(absent)
    return Batch(dict.fromkeys(present), absent, linked, unlinked, weights)


@pytest.mark.parametrize("seed", range(40))
def test_a_fresh_partition_is_valid_and_follows_its_seeds(seed):
    rng, graph, settings = case(seed)
    index, seeds = index_of(graph), random_ids(rng, graph) if seed % 4 > 1 else {}
    found = partition(index, settings, by_node(index, seeds), next_id=12)
    ids = by_key(index, found.ids)
    assert naive.is_valid(graph, ids, settings.max_size)
    assert found.modularity == pytest.approx(naive.modularity(graph, ids, settings.resolution))
    assert found.modularity == pytest.approx(modularity(index, found.ids, settings.resolution))
    assert naive.larger_parts_keep_ids(seeds, ids)
    new = set(ids.values()) - set(seeds.values())
    assert new == set(range(max(11, *seeds.values(), 0) + 1, found.next_id))
    assert partition(index, settings, found.ids).modularity >= found.modularity - 1e-12


@pytest.mark.parametrize("seed", range(20))
def test_the_order_of_loading_does_not_matter(seed):
    rng, graph, settings = case(seed, nodes=120)
    seeds = random_ids(rng, graph) if seed % 4 > 1 else {}
    built, grown = index_of(graph), Index.empty(weighted=bool(seed % 2))
    for u, v, weight in rng.sample(list(graph.edges(data="weight")), graph.number_of_edges()):
        grown.apply(Batch(linked=[(v, u)], weights=[weight] if weight else []))
    grown.apply(Batch(dict.fromkeys(graph)))
    one, other = (partition(index, settings, by_node(index, seeds)) for index in (built, grown))
    assert by_key(built, one.ids) == by_key(grown, other.ids)
    assert one.modularity == other.modularity


def test_small_graphs_come_near_the_best_partition():
    graphs = [nx.gnm_random_graph(7, 9, seed) for seed in range(6)]
    gaps = [naive.best_modularity(graph) - partition(index_of(graph), PLAIN).modularity for graph in graphs]
    assert np.mean(gaps) < 0.01
    assert partition(index_of(nx.karate_club_graph()), PLAIN).modularity > 0.415  # the best is 0.4198


@needs_data
@pytest.mark.parametrize(("path", "of_igraph"), [(FACEBOOK, 0.8356), (ENRON, 0.624)])
def test_real_graphs(path, of_igraph):
    loaded = read(path)
    index = Index.build(loaded.keys, loaded.edges)
    found = partition(index, PLAIN)
    assert found.modularity > 0.995 * of_igraph
    live = LivePartition(PLAIN)
    assert not live.start(index, found.ids).keys
    gone = [(loaded.keys[u], loaded.keys[v]) for u, v in loaded.edges[::1000].tolist()]
    assert len(live.update(index, index.apply(Batch(unlinked=gone))).nodes) <= 0.005 * index.node_count
    assert not faults_of(index, PLAIN, ids_of(index, live))


@pytest.mark.parametrize("factor", [2.0**-1060, 2.0**1020])
def test_the_unit_of_weight_does_not_matter(factor):
    graph = nx.karate_club_graph()
    graph.graph["weighted"] = True
    expected = partition(index_of(graph), PLAIN)
    nx.set_edge_attributes(graph, {(u, v): w * factor for u, v, w in graph.edges(data="weight")}, "weight")
    assert partition(index_of(graph), PLAIN).ids.tolist() == expected.ids.tolist()


def test_graphs_with_no_edge():
    assert partition(Index.empty(), PLAIN)[1:] == (0, 0)
    assert partition(index_of(nx.empty_graph(3)), PLAIN).ids.tolist() == [0, 1, 2]
    index, live = live_on(nx.Graph())
    assert (
        not faults_of(index, PLAIN, ids_of(index, live))
        and community_graph(index, ids_of(index, live)).total == 0
    )
    assert live.update(index, index.apply(Batch(linked=[(1, 2)]))).communities.sizes.tolist() == [2]
    assert live.update(index, index.apply(Batch(absent=[1, 2]))).communities.sizes.tolist() == [0]


def test_bad_settings_and_limits():
    for resolution in (-1, float("nan"), float("inf"), "1", True):
        with pytest.raises(InvalidArgumentError, match="resolution"):
            Settings(resolution)
    for size in (0, 1.5, True):
        with pytest.raises(InvalidArgumentError, match="max_size"):
            Settings(max_size=size)
    index = index_of(nx.path_graph(3))
    with pytest.raises(InvalidArgumentError, match="no room"):
        partition(index, PLAIN, np.array([2**63 - 1]))
    deadline = Deadline(60)
    deadline.cancel()
    with pytest.raises(TimeLimitError):
        partition(index, PLAIN, deadline=deadline)


def test_communities_merge_split_appear_and_vanish():
    small, large, rest = range(6), range(6, 14), [range(at, at + 10) for at in range(20, 120, 10)]
    graph = nx.Graph(cliques(small, large, *rest))
    index, live = live_on(graph, {node: min(group) for group in (small, large, *rest) for node in group})

    def after(**changes):
        update = live.update(index, index.apply(Batch(**changes)))
        return dict(zip(update.communities.ids.tolist(), update.communities.sizes.tolist(), strict=True))

    across = list(itertools.product(small, large))[::3]
    assert after(linked=across) == {0: 0, 6: 14}
    assert after(unlinked=across[1:]) == {6: 8, 111: 6}
    assert after(linked=cliques("abcde", ("a", 20))) == {112: 5}
    assert after(absent=list("abcde")) == {112: 0}


def test_a_weight_that_dwarfs_the_rest_leaves_no_trace():
    graph = nx.Graph(weighted=True)
    graph.add_edges_from(cliques(range(5), range(5, 10), (4, 5), (20, 21)), weight=0.1)
    index, live = live_on(graph)
    for weight in (1e308, 1e17, 0.1):
        live.update(index, index.apply(Batch(linked=[(20, 21)], weights=[weight])))
    live.update(index, index.apply(Batch(linked=[(0, 1), (8, 9)], weights=[0.3, 0.3])))
    assert sorted(map(len, naive.groups(by_key(index, ids_of(index, live))).values())) == [2, 5, 5]


def test_a_growing_graph_keeps_near_a_fresh_partition():
    edges = list(nx.relaxed_caveman_graph(60, 10, 0.3, seed=1).edges)
    random.Random(0).shuffle(edges)
    edges = [(u, v) for u, v in edges if u != v]
    index, live = live_on(nx.Graph(edges[: len(edges) // 2]))
    for at in range(len(edges) // 2, len(edges), 5):
        live.update(index, index.apply(Batch(linked=edges[at : at + 5])))
    assert modularity(index, ids_of(index, live)) > 0.98 * partition(index, PLAIN).modularity


@pytest.mark.parametrize("seed", range(8))
def test_the_graph_of_communities(seed):
    rng, graph, _ = case(seed)
    index, ids = index_of(graph), random_ids(rng, graph)
    found = community_graph(index, by_node(index, ids), most=4 if seed < 4 else None, hubs=2)
    groups, names = naive.groups(ids), found.ids.tolist()
    assert found.total == len(groups)
    assert names == sorted(groups, key=lambda each: (-len(groups[each]), each))[: 4 if seed < 4 else None]
    assert found.sizes.tolist() == [len(groups[each]) for each in names]

    shown = graph.subgraph(key for key in ids if ids[key] in names)
    weights = {
        frozenset(found.ids[pair].tolist()): w for pair, w in zip(found.edges, found.weights, strict=True)
    }
    weights |= {frozenset([each]): w for each, w in zip(names, found.inside, strict=True) if w}
    assert weights == pytest.approx(naive.community_graph(shown, ids))
    for each, hubs in zip(names, found.hubs, strict=True):
        degree = dict(graph.subgraph(groups[each]).degree(weight="weight"))
        assert [degree[key] for key in index.keys.of(hubs)] == pytest.approx(
            sorted(degree.values())[::-1][:2]
        )


def test_a_start_mends_only_what_is_wrong():
    groups = [range(first, first + 5) for first in range(0, 40, 5)]
    graph = nx.Graph(cliques(*groups, (4, 5)))
    ids = {node: 100 + min(group) for group in groups for node in group}
    wrong = ids | dict.fromkeys(range(10, 14), 115) | {14: NO_ID, 20: 7}
    index, live = live_on(graph, wrong)
    assert by_key(index, ids_of(index, live)) == ids | dict.fromkeys(groups[2], 136)


@pytest.mark.parametrize("live", [False, True])
def test_a_size_limit_strands_no_node_that_a_neighbour_has_room_for(live):
    core, leaves = nx.complete_graph(6), [(node % 6, node) for node in range(6, 18)]
    settings, graph = Settings(max_size=6), nx.Graph([*core.edges, *cliques(range(50, 56))])
    index, kept = live_on(graph, settings=settings)
    for pair in leaves:
        kept.update(index, index.apply(Batch(linked=[pair])))
    ids = ids_of(index, kept) if live else partition(index, settings).ids
    assert min(map(len, naive.groups(by_key(index, ids)).values())) > 1


def test_a_size_limit_strands_only_the_leaves_that_a_hub_has_no_room_for():
    index = index_of(nx.star_graph(30))
    assert sorted(np.bincount(partition(index, Settings(max_size=10)).ids)) == [1] * 21 + [10]
