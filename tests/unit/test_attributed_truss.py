import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import trusswork
from tests.naive import attributed_truss as naive
from tests.naive.closest_truss import edges_of, is_connected_truss, kd_truss, largest_k
from tests.partial import pulled, summary
from tests.queries import change_at_random, cliques, hub_graph, random_queries, slow_graph, varied_graph
from trusswork import Graph
from trusswork._algorithms.attributed_truss import Coverage, attribute_distances
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.subgraph import Subgraph

METHODS = ("local", "bulk", "basic")

# Rebuilt from what the text says of Figures 1 and 2.
FIGURE_1 = cliques(
    "q1 v1 v2 v3", "q2 v1 v2 v3", "q1 v4 v5 v6", "q2 v4 v5 v6", "v7 v4 v5 v6", "q1 v8 v9", "q1 v9 v10"
)
TOPICS = {"DB": "q1 q2 v4 v5 v6", "DM": "q1 q2 v1 v2 v3 v9", "IR": "v7", "ML": "q1 v8 v10"}
for node in FIGURE_1:
    FIGURE_1.nodes[node]["tags"] = [topic for topic, nodes in TOPICS.items() if node in nodes.split()]
H1 = ["q1", "q2", "v4", "v5", "v6"]
H2 = ["q1", "q2", "v1", "v2", "v3", "v4", "v5", "v6"]
H3 = ["q1", "q2", "v1", "v2", "v3"]
H4 = ["q1", "v10", "v8", "v9"]


def tagged_graph(seed):
    source, rng = varied_graph(seed), random.Random(seed)
    for node in source:
        source.nodes[node]["tags"] = rng.sample("abcd", rng.choice((0, 1, 1, 2, 3)))
    return Graph.from_networkx(source, "tags"), source


@pytest.mark.parametrize(
    ("nodes", "attributes", "score"),
    [(H1, ["DB", "DM"], "5.8"), (H3, ["DB", "DM"], "5.8"), (H2, ["DB", "DM"], "6.25"), (H4, ["ML"], "9/4")],
)
def test_the_scores_of_section_4_2(nodes, attributes, score):
    coverage = Coverage.of([tags for _, tags in FIGURE_1.nodes(data="tags")], attributes)
    assert coverage.score(np.isin(list(FIGURE_1), nodes)) == Fraction(score)


@pytest.mark.parametrize("method", METHODS)
def test_figure_2(method):
    graph = Graph.from_networkx(FIGURE_1, "tags")
    for query, attributes, nodes, score in (
        (["q1", "q2"], ["DB", "DM"], H2, 6.25),  # Example 1
        (["q1"], ["DB", "DM"], H2, 6.25),  # Example 2
        (["q1", "q2"], ["DB"], H1, 5),
        (["q1", "q2"], ["DM"], H3, 5),
    ):
        (community,) = graph.attributed_truss(query, attributes, 4, 2, method)
        assert (community.nodes, community.score) == (nodes, score)
    (community,) = graph.attributed_truss(["q1", "q2"], method=method)  # section 7.2
    assert (community.nodes, community.k) == (H2, 4)


def test_marginal_gain_keeps_the_bridge_that_contribution_drops():
    graph = Graph.from_networkx(FIGURE_1, "tags")
    for method in ("bulk", "local"):
        assert [(c.nodes, c.score) for c in graph.attributed_truss("q1", ["ML"], 3, 2, method)] == [
            (H4, 9 / 4)
        ]
    assert graph.attributed_truss("q1", ["ML"], 3, 2, "basic")[0].score < 9 / 4


@pytest.mark.parametrize(("attribute", "through"), [("DB", "v4"), ("DM", "v1")])
def test_the_steiner_tree_follows_the_attribute(attribute, through):
    (community,) = Graph.from_networkx(FIGURE_1, "tags").attributed_truss(["q1", "q2"], [attribute], eta=1)
    assert community.nodes == ["q1", "q2", through]


@pytest.mark.parametrize("seed", range(4))
def test_attribute_truss_distances_equal_the_definition(seed):
    graph, source = tagged_graph(seed)
    with graph._backend.whole_index() as index:
        piece = Subgraph.induced(Neighbourhood(index), index.nodes(), index.nodes()[:1])
        keys = index.keys.of(piece.nodes)
    coverage = Coverage.of([naive.tags(source, key) for key in keys], "abz")
    weights = attribute_distances(piece.graph, coverage, 0.2, Deadline(30))
    found = {(keys[u], keys[v]): weight for (u, v), weight in zip(piece.ends, weights, strict=True)}
    assert found == pytest.approx(naive.attribute_distances(source, "abz", 0.2))


def assert_equals_the_paper(graph, source, query, attributes, k, d):
    start = kd_truss(source, query, k, d)
    good = start and naive.score(source, start, attributes) > 0
    for method, epsilon in (("basic", 0), ("bulk", 0.03), ("bulk", 0.3), ("local", 0.3)):
        result = graph.attributed_truss(query, attributes, k, d, method, epsilon=epsilon)
        if not good:
            assert result.reason and not result
            continue
        if method == "basic":
            expected = naive.basic(source, query, attributes, k, d)
        else:  # with the whole graph in reach, LocATC is BULK
            expected = naive.bulk(source, query, attributes, k, d, epsilon)
        assert set(result[0].edges) == edges_of(expected)
        assert result[0].score == float(naive.score(source, expected, attributes))


@pytest.mark.parametrize("seed", range(12))
def test_methods_equal_the_paper(seed):
    graph, source = tagged_graph(seed)
    settings = ((["a"], 3, 2), (["a", "b"], 2, 3), (["b", "c", "d"], 3, 4), (["c"], 4, 3))
    for query, (attributes, k, d) in zip(random_queries(source, seed, (1, 2, 2, 1)), settings, strict=True):
        assert_equals_the_paper(graph, source, query, attributes, k, d)


@pytest.mark.parametrize("seed", range(4))
def test_answers_follow_changes_of_edges_and_attributes(seed):
    graph, source = tagged_graph(seed)
    graph.attributed_truss(list(source)[:2], ["a"])
    change_at_random(graph, source, seed)
    for node in list(source)[::3]:
        source.nodes[node]["tags"] = ["a"]
        graph.set_attributes(node, ["a"])
    for query in random_queries(source, seed, (1, 2)):
        assert_equals_the_paper(graph, source, query, ["a"], 3, 3)


@pytest.mark.parametrize("seed", range(12))
def test_every_answer_is_a_kd_truss_and_every_suggestion_has_one(seed):
    (graph, source), rng = tagged_graph(seed), random.Random(seed)
    for query in random_queries(source, seed, (1, 1, 2, 2, 3, 5)):
        for method in METHODS:
            k, d, eta = rng.choice((None, 3, 4)), rng.choice((None, 1, 2, 3)), rng.choice((3, 12, 1000))
            result = graph.attributed_truss(query, None, k, d, method, eta=eta)
            assert bool(result) == bool(kd_truss(source, query, k or 2, d or len(source)))
            for community in result:
                own = {tag for node in query for tag in naive.tags(source, node)}
                assert is_connected_truss(community, source, query)
                assert community.score == float(naive.score(source, community.nodes, own))
                assert community.query_distance <= (d or len(source))
                if k or (eta == 1000 and not d):
                    assert community.k == (k or largest_k(source, query))
            if not result:
                suggested = [node for suggestion in result.suggestions for node in suggestion["nodes"]]
                assert sorted(suggested) == [node for node in query if source[node]]
                assert all(
                    graph.attributed_truss(**each, method=method, eta=eta) for each in result.suggestions
                )


@pytest.mark.parametrize("seed", range(8))
def test_pulled_answers_are_those_from_memory(seed):
    graph, source = tagged_graph(seed)
    change_at_random(graph, source, seed)
    variants = [{"method": method} for method in METHODS]
    variants += [{"attributes": ["a", "b"], "eta": 10}, {"k": 3, "d": 2, "eta": 4}, {"attributes": ["z"]}]
    for query in random_queries(source, seed, (1, 2, 3)):
        for options in variants:
            expected = summary(graph.attributed_truss(query, **options))
            assert summary(pulled(graph, "attributed_truss", query, seed, **options)) == expected


@pytest.mark.parametrize("method", METHODS)
def test_bad_queries_are_explained_and_split(method):
    source = cliques("a b c d", "w x y z", "d m", "m w", "p q")
    source.add_node("alone")
    nx.set_node_attributes(source, dict.fromkeys("abcd", "red") | dict.fromkeys("wxyz", "blue"), "colour")
    graph = Graph.from_networkx(source, ["colour"])

    def ask(*arguments):
        result = graph.attributed_truss(*arguments, method=method)
        assert not result
        return result.reason, [tuple(suggestion.values()) for suggestion in result.suggestions]

    red = ["colour=red"]
    assert ask(["a", "b", "z"], red, 4, 2) == (
        "No connected 4-truss holds the query nodes: the largest k that does is 2.",
        [(["a", "b"], red, 4, 2), (["z"], None, 4, 2)],
    )
    assert ask(["a", "z"], None, None, 3) == (
        "No connected truss holds the query nodes with every member within d = 3 of them.",
        [(["a"], None, None, 3), (["z"], None, None, 3)],
    )
    assert ask("a", ["green"]) == (
        "No node of the 4-truss round the query nodes has a query attribute: 'green'.",
        [(["a"], None, None, None)],
    )
    assert ask(["a", "b"], red, 99)[1] == [(["a", "b"], red, None, None)]
    assert ask("a", red, 3, 0)[1] == [(["a"], red, 3, None)]
    assert "different components" in ask(["a", "p"])[0]
    assert ask("alone") == ("Node 'alone' has no edge, so it is in no community.", [])
    with pytest.raises(trusswork.UnknownNodeError):
        graph.attributed_truss(["a", "nobody"], method=method)


@pytest.mark.parametrize("d", [None, 1])
def test_a_long_query_is_split_into_its_trusses(d):
    result = Graph.from_networkx(nx.ring_of_cliques(4, 8)).attributed_truss(range(32), k=4, d=d)
    assert [each["nodes"] for each in result.suggestions] == [list(range(i, i + 8)) for i in range(0, 32, 8)]


def test_with_no_attribute_at_all_the_truss_stays_whole():
    (community,) = Graph.from_networkx(cliques("a b c", "b c d")).attributed_truss(["a", "a"])
    assert (community.nodes, community.score) == (list("abcd"), 0)


@pytest.mark.parametrize("method", METHODS)
def test_query_nodes_far_apart(method):
    source = nx.path_graph(600)
    nx.set_node_attributes(source, {node: ["red"] for node in range(100, 501)}, "tags")
    (community,) = Graph.from_networkx(source, "tags").attributed_truss([100, 500], method=method)
    assert community.nodes == list(range(100, 501))


@pytest.mark.parametrize("method", METHODS)
def test_a_hub(method):
    (community,) = hub_graph().attributed_truss([0, 1], ["red"], method=method, epsilon=0.5)
    assert community.k == 4
    assert community.score > 20
    assert community.size < 50


@pytest.mark.parametrize("method", METHODS)
def test_the_time_limit(method):
    with pytest.raises(trusswork.TimeLimitError):
        slow_graph().attributed_truss(range(0, 200_000, 200), ["red"], 3, 10**6, method, time_limit=0.05)
