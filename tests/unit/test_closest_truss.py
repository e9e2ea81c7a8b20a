import networkx as nx
import pytest

import trusswork
from tests.graphs import random_graph
from tests.naive import closest_truss as naive
from tests.naive.truss import trussness
from tests.partial import pulled, summary
from tests.queries import (
    HUB_DEGREE,
    change_at_random,
    cliques,
    hub_graph,
    random_queries,
    slow_graph,
    varied_graph,
)
from trusswork import Graph
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.closest_truss import _steiner_tree
from trusswork._searches.traversal import Traversal

METHODS = ("nearest", "basic", "bulk", "local", "maximal")
REFERENCES = {
    "nearest": naive.nearest,
    "basic": naive.basic,
    "bulk": naive.bulk,
    "maximal": naive.connected_truss,
}

# Rebuilt from what the text says of Figure 1.
FIGURE_1 = cliques("q1 q2 v1 v2", "q2 v1 v2 v5", "q2 v3 v4 v5", "q3 v3 v4 v5", "q3 p1 p2 p3", "q1 t", "t q3")
CLOSEST = ["q1", "q2", "q3", "v1", "v2", "v3", "v4", "v5"]


@pytest.mark.parametrize(
    ("method", "nodes", "query_distance"),
    [
        ("basic", CLOSEST, 3),  # Example 4
        ("bulk", ["p1", "p2", "p3", *CLOSEST], 4),  # Example 6
        ("maximal", ["p1", "p2", "p3", *CLOSEST], 4),
        ("nearest", CLOSEST, 3),
        ("local", CLOSEST, 3),
    ],
)
def test_figure_1(method, nodes, query_distance):
    (community,) = Graph.from_networkx(FIGURE_1).closest_truss(["q1", "q2", "q3"], method=method)
    assert (community.nodes, community.k, community.query_distance) == (nodes, 4, query_distance)


def test_a_given_k_trades_density_for_distance():
    (community,) = Graph.from_networkx(FIGURE_1).closest_truss(["q1", "q2", "q3"], k=2)  # Example 2
    assert (community.k, community.query_distance) == (2, 2)
    assert "t" in community.nodes


def test_two_trusses_joined_by_one_edge():
    source = cliques("q1 v1 v2 t1", "q2 v3 v4 t2", "t1 t2")  # Example 5
    (community,) = Graph.from_networkx(source).closest_truss(["q1", "q2"], method="maximal")
    assert (community.k, set(community.edges)) == (2, naive.edges_of(source))


def test_the_steiner_tree_goes_round_weak_edges_unless_gamma_is_small():
    graph = Graph.from_networkx(FIGURE_1)
    assert graph.closest_truss(["q1", "q3"], method="local")[0].k == 4
    assert graph.closest_truss(["q1", "q3"], method="local", gamma=0.1)[0].k == 2


def assert_equals_the_paper(graph, source, query, k=None):
    largest = naive.largest_k(source, query)
    results = {method: graph.closest_truss(query, k, method) for method in METHODS}
    if largest is None or largest < (k or 2):
        assert all(result.reason and not result for result in results.values())
        return
    for method, (community,) in results.items():
        assert naive.is_connected_truss(community, source, query)
        if method != "local":
            assert community.k == (k or largest)
            assert set(community.edges) == naive.edges_of(REFERENCES[method](source, query, community.k))
    (local,) = results["local"]
    assert local.k == k if k else local.k <= largest
    assert set(local.edges) == naive.edges_of(naive.careful(source, query, local.k))
    least = results["nearest"][0].query_distance
    assert results["basic"][0].query_distance == least
    assert results["bulk"][0].query_distance <= least + 1


@pytest.mark.parametrize("seed", range(16))
def test_methods_equal_the_paper(seed):
    source = varied_graph(seed)
    graph = Graph.from_networkx(source)
    for query, k in zip(random_queries(source, seed, (1, 2, 3, 1, 2)), (None, None, None, 2, 3), strict=True):
        assert_equals_the_paper(graph, source, query, k)


@pytest.mark.parametrize("seed", range(4))
def test_answers_follow_updates(seed):
    source = varied_graph(seed)
    graph = Graph.from_networkx(source)
    graph.closest_truss(list(source)[:2])
    change_at_random(graph, source, seed)
    for query in random_queries(source, seed):
        assert_equals_the_paper(graph, source, query)


@pytest.mark.parametrize("seed", range(10))
def test_the_diameter_is_at_most_twice_the_least(seed):
    source = random_graph(seed, nodes=9)
    source.remove_nodes_from(set(source) - max(nx.connected_components(source), key=len))
    graph = Graph.from_networkx(source)
    for query in random_queries(source, seed, (1, 2)):
        least = naive.least_diameter(source, query, naive.largest_k(source, query))
        for method, slack in (("basic", 0), ("nearest", 0), ("bulk", 2)):
            assert (
                nx.diameter(graph.closest_truss(query, method=method)[0].to_networkx()) <= 2 * least + slack
            )


@pytest.mark.parametrize("seed", range(12))
def test_the_steiner_path_has_the_least_truss_distance(seed):
    source = varied_graph(seed)
    with Graph.from_networkx(source)._backend.whole_index() as index:
        traversal = Traversal(Neighbourhood(index), Deadline(30))
        for query, gamma in zip(random_queries(source, seed, (2,) * 4), (0, 0.5, 1, 3), strict=True):
            if nx.has_path(source, *query):
                nodes, weakest = _steiner_tree(traversal, traversal.neighbourhood.find(query), 2, gamma)
                assert len(nodes) - 1 - gamma * weakest == naive.least_truss_distance(source, *query, gamma)


@pytest.mark.parametrize("seed", range(8))
def test_local_keeps_to_eta_but_honours_a_given_k(seed):
    source = varied_graph(seed)
    graph = Graph.from_networkx(source)
    for query in random_queries(source, seed):
        if largest := naive.largest_k(source, query):
            (free,) = graph.closest_truss(query, method="local", eta=8)
            (fixed,) = graph.closest_truss(query, largest, "local", eta=1)
            assert naive.is_connected_truss(free, source, query)
            assert naive.is_connected_truss(fixed, source, query)
            assert fixed.k == largest
            assert len(query) > 1 or free.size <= 8


@pytest.mark.parametrize("seed", range(8))
def test_pulled_answers_are_those_from_memory(seed):
    source = varied_graph(seed)
    graph = Graph.from_networkx(source)
    change_at_random(graph, source, seed)
    variants = [{"method": method} for method in METHODS] + [
        {"k": 3},
        {"method": "local", "eta": 9, "gamma": 1},
    ]
    for query in random_queries(source, seed, (1, 2, 3, 20)):
        for options in variants:
            expected = summary(graph.closest_truss(query, **options))
            assert summary(pulled(graph, "closest_truss", query, seed, **options)) == expected


def test_a_pulled_search_reads_only_what_is_near():
    result = pulled(slow_graph(), "closest_truss", [1000, 1004])
    assert result[0].nodes == list(range(998, 1007))
    assert result.stats.edges_read < 100


def test_edges_carry_their_trussness_in_the_whole_graph():
    (community,) = Graph.from_networkx(FIGURE_1).closest_truss(["q1", "q3"], k=2)
    values = trussness(FIGURE_1)
    assert all(
        k == values[min(u, v), max(u, v)] for u, v, k in community.to_networkx().edges(data="trussness")
    )


@pytest.mark.parametrize("method", METHODS)
def test_queries_with_no_answer_say_why(method):
    source = cliques("a b c d", "x y z")
    source.add_node("alone")
    graph = Graph.from_networkx(source)
    apart = graph.closest_truss(["a", "x", "b"], method=method)
    assert "different components" in apart.reason
    assert sorted(suggestion["nodes"] for suggestion in apart.suggestions) == [["a", "b"], ["x"]]
    assert "'alone' has no edge" in graph.closest_truss(["a", "alone"], method=method).reason
    assert graph.closest_truss("a", 99, method).suggestions == [{"nodes": ["a"], "k": 4}]
    assert summary(graph.closest_truss(["a", "a"], method=method)) == summary(
        graph.closest_truss("a", None, method)
    )
    with pytest.raises(trusswork.UnknownNodeError):
        graph.closest_truss(["a", "nobody"], method=method)


@pytest.mark.parametrize("method", METHODS)
def test_query_nodes_far_apart(method):
    (community,) = Graph.from_networkx(nx.path_graph(3000)).closest_truss([500, 2500], method=method)
    assert set(community.nodes) >= set(range(500, 2501))
    assert community.query_distance <= (2500 if method == "maximal" else 2001)


@pytest.mark.parametrize("method", METHODS)
def test_a_hub(method):
    sizes = {"basic": (4, 7), "local": (1000, 7)}.get(method, (HUB_DEGREE, HUB_DEGREE))
    for query, size in zip(([0], [1, 5]), sizes, strict=True):
        (community,) = hub_graph().closest_truss(query, method=method)
        assert (community.k, community.size) == (4, size)


@pytest.mark.parametrize("method", METHODS)
def test_the_time_limit(method):
    with pytest.raises(trusswork.TimeLimitError):
        slow_graph().closest_truss(range(0, 200_000, 200), method=method, time_limit=0.05)
