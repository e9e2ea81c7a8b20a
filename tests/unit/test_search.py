import itertools
import random

import networkx as nx
import numpy as np
import pytest

from tests.data import DATA, needs_data
from tests.graphs import random_graph
from tests.naive import search as naive
from tests.partial import Shuffled, pulled, summary
from trusswork import Graph, TimeLimitError
from trusswork._algorithms import region as regions
from trusswork._algorithms import sweep
from trusswork._base.deadline import Deadline
from trusswork._evaluation import evaluate
from trusswork._results.result import result_of
from trusswork._searches import best
from trusswork._searches.request import Request

GO_ON = np.zeros(1, np.uint8)


def weighted(source):
    graph = Graph.from_networkx(source, attributes="tags" if nx.get_node_attributes(source, "tags") else None)
    nx.set_edge_attributes(source, {edge: k - 1 for edge, k in graph.trussness().items()}, "weight")
    return graph


def surveyed(seed):
    """A random graph, and the region of some nodes that a walk from one to three of them can reach."""
    rng, source = random.Random(seed), random_graph(seed, 30)
    graph = weighted(source)
    keys = rng.sample([node for node in source if source[node]], rng.randint(1, 3))
    sources = len(keys)
    for _ in range(rng.randint(2, 25)):
        if boundary := sorted(nx.node_boundary(source, keys)):
            keys.append(rng.choice(boundary))
    with graph._backend.whole_index() as index, index.scratch() as scratch:
        nodes = np.array([index.node(key) for key in keys], np.int32)
        region, frontier, spill = regions.survey(
            index.graph, nodes, sources, np.ones(len(keys)), scratch.node_mark
        )
        assert not scratch.node_mark.any()
        return source, keys, region, dict(zip(index.keys.of(frontier), spill, strict=True))


@pytest.mark.parametrize("seed", range(25))
def test_the_walk_approaches_pagerank_from_below_and_spills_over_the_boundary(seed):
    source, keys, region, spill = surveyed(seed)
    exact = naive.proximity(source, keys, keys[: region.sources])
    assert (region.proximity <= exact + 1e-12).all()
    # Ten passes count at least every walk of nine steps, and longer ones hold at most 0.9 ** 10 of the 10 visits.
    assert (exact - region.proximity) @ region.strength <= 10 * 0.9**10 * region.sources + 1e-9
    near = dict(zip(keys, region.proximity, strict=True))
    expected = {
        node: sum(near.get(other, 0) * edge["weight"] for other, edge in source[node].items())
        for node in nx.node_boundary(source, keys)
    }
    assert spill == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(40))
def test_growth_and_score_follow_their_definitions(seed):
    source, keys, region, _ = surveyed(seed)
    match = np.random.default_rng(seed).integers(0, 3, len(keys)) / 2 * (seed % 2)
    # Unequal appeals leave no tie for the last bit of a power to break.
    appeal = np.random.default_rng(seed).uniform(0.25, 1, len(keys))
    order = sweep.growth_order(region, appeal, 0.75, 0.5, GO_ON)
    factor = dict(zip(keys, appeal * region.proximity**0.5 / region.strength**0.75, strict=True))
    expected = naive.growth_order(source, keys, keys[: region.sources], factor)
    assert [keys[node] for node in order] == expected

    found = sweep.best_prefix(region, order, match, source.number_of_edges())
    matches = dict(zip(keys, match.tolist(), strict=True))
    sizes = range(min(3, len(keys)), len(keys) + 1)
    scores = {size: naive.score(source, expected, size, region.sources, matches) for size in sizes}
    assert found.score == pytest.approx(max(scores.values())) == scores[len(found.members)]
    assert found.connected == nx.is_connected(source.subgraph(expected[: len(found.members)]))


def test_foremost_breaks_ties_by_rank_and_skips_what_is_too_costly():
    merit, rank, cost = np.array([1.0, 3, 2, 2, 0]), np.int32([0, 1, 9, 2, 3]), np.int32([1, 50, 1, 1, 1])
    assert regions.foremost(merit, rank, cost, 3, 100).tolist() == [1, 3, 2]
    assert regions.foremost(merit, rank, cost, 5, 3).tolist() == [3, 2, 0]


@pytest.mark.parametrize("seed", range(60))
def test_the_answer_is_connected_holds_the_query_and_is_the_same_when_pulled(seed):
    rng = random.Random(seed)
    source = random_graph(seed, rng.choice((12, 40, 300)), keys=rng.choice((int, str)))
    nx.set_node_attributes(source, {node: rng.sample("abcd", rng.randint(1, 2)) for node in source}, "tags")
    graph = weighted(source)
    query, attributes = rng.sample(list(source), rng.choice((1, 1, 2, 4))), rng.choice((None, ["a", "c"]))
    result = graph.search(query, attributes)
    assert summary(pulled(graph, "search", query, seed, attributes=attributes)) == summary(result)

    if not nx.node_connected_component(source, query[0]).issuperset(query):
        assert not result
        assert "No path" in result.reason
        assert all(graph.search(**suggestion) for suggestion in result.suggestions)
        return
    (community,) = result
    inside = source.subgraph(community.nodes)
    assert set(query) <= set(inside)
    assert nx.is_connected(inside)
    assert community.edges == sorted(tuple(sorted(edge)) for edge in inside.edges)
    assert community.k == min((weight + 1 for *_, weight in inside.edges(data="weight")), default=2)
    strength = source.degree(weight="weight")
    assert community.membership == {
        node: kept / strength[node] if strength[node] else 1 for node, kept in inside.degree(weight="weight")
    }


@pytest.mark.parametrize(
    "source",
    [nx.grid_2d_graph(25, 25), nx.random_regular_graph(6, 1500, seed=1), nx.star_graph(3000)],
    ids=["grid", "regular", "star"],
)
def test_ties_are_broken_by_key_wherever_the_graph_came_from(source):
    source = nx.convert_node_labels_to_integers(source)
    graph, grown = Graph.from_networkx(source), Graph.from_networkx(nx.path_graph(2))
    grown.remove_edges([(0, 1)])
    grown.add_edges(random.Random(0).sample(list(source.edges), source.number_of_edges()))
    for query in ([0], [7, 600], [3, 310, 311, 624]):
        expected = summary(graph.search(query))
        assert summary(pulled(graph, "search", query)) == summary(grown.search(query)) == expected


@pytest.mark.parametrize("size", [1, 2, 3, 6, 30, 150])
def test_a_clique_is_found_whole(size):
    assert Graph.from_networkx(nx.complete_graph(size)).search(0)[0].size == size
    if size > 3:
        assert Graph.from_networkx(nx.ring_of_cliques(6, size)).search(1)[0].nodes == list(range(size))


def test_communities_of_very_different_sizes_are_found_in_one_graph():
    source = nx.random_partition_graph([300, 300, 300], 0.04, 0.001, seed=1)
    source.add_edges_from([*itertools.combinations(range(900, 906), 2), (900, 0), (901, 400)])
    graph = Graph.from_networkx(nx.Graph(source.edges))
    assert graph.search(903)[0].nodes == list(range(900, 906))
    assert len(set(graph.search(5)[0].nodes) ^ set(range(300))) < 30


def test_attributes_choose_between_the_communities_of_a_node():
    groups = {"chess": [0, *range(1, 7)], "choir": [0, *range(7, 13)]}
    source = nx.ring_of_cliques(10, 4)
    source = nx.relabel_nodes(source, lambda node: node + 100)
    source.add_edges_from([(1, 100), (7, 120)])
    for name, group in groups.items():
        source.add_edges_from(itertools.combinations(group, 2))
        for node in group:
            source.nodes[node].setdefault("tags", []).append(name)
    graph = weighted(source)
    for name, group in groups.items():
        (community,) = graph.search(0, [name])
        assert (community.nodes, "attributes" in community.method) == (group, True)
    assert summary(graph.search(0, ["golf"])) == summary(graph.search(0, [])) == summary(graph.search(0))


def test_far_apart_nodes_are_joined_by_a_shortest_path():
    (community,) = Graph.from_networkx(nx.cycle_graph(1000)).search([100, 400])
    assert set(range(100, 401)) <= set(community.nodes) <= set(range(90, 411))
    assert community.method.endswith("joined by shortest paths")


def test_nodes_in_different_components_get_a_query_for_each():
    result = Graph.from_networkx(nx.disjoint_union(nx.path_graph(200), nx.complete_graph(4))).search(
        [0, 199, 201]
    )
    assert not result
    assert sorted(each["nodes"] for each in result.suggestions) == [[0, 199], [201]]


def test_a_pulled_search_reads_little_in_few_batches_and_passes_a_hub_by():
    source = nx.ring_of_cliques(500, 8)
    source.add_edges_from((-1, node) for node in range(-20_000, 4000, 1) if node < -1 or node % 8 == 4)
    graph = Graph.from_networkx(source)
    with graph._backend.whole_index() as whole, Deadline(60) as deadline:
        around = Shuffled(whole, 0)
        result = result_of(Request.checked("search", [83], {}), around, deadline)
    assert result[0].nodes == list(range(80, 88))
    assert around.round_trips <= 13
    assert result.stats.edges_read < 500


def test_a_search_stops_at_its_deadline():
    graph, deadline = Graph.from_networkx(nx.karate_club_graph()), Deadline(60)
    deadline.cancel()
    with graph._backend.whole_index() as whole, pytest.raises(TimeLimitError):
        around = Shuffled(whole, 0)
        best.search(around, around.find([0]), deadline, None)


@needs_data
@pytest.mark.parametrize(("name", "least"), [("karate", 0.85), ("dolphins", 0.9)])
def test_known_communities_are_found(name, least):
    graph = Graph.from_file(DATA / "small" / f"{name}.edges")
    assert (
        evaluate(graph, DATA / "small" / f"{name}.clusters", methods="search").summary["search"]["f1"] > least
    )
