import itertools
import random

import networkx as nx
import pytest

import trusswork
from tests.graphs import edge_sets, random_graph
from tests.naive import truss as naive
from tests.partial import pulled, summary
from trusswork import Graph
from trusswork._base.deadline import Deadline
from trusswork._index.index import Batch
from trusswork._searches import k_truss


def cliques(*groups):
    return nx.Graph(pair for group in groups for pair in itertools.combinations(group, 2))


@pytest.mark.parametrize("seed", range(20))
def test_communities_equal_the_definition(seed):
    source, rng = random_graph(seed, keys=str if seed % 2 else int), random.Random(seed)
    graph = Graph.from_networkx(source)
    for size in (1, 1, 1, 2, 3):
        query = rng.sample(list(source), size)
        for k in (2, 3, 4, 5, None, "diverse"):
            result = graph.communities(query, k)
            assert edge_sets(result) == naive.communities(source, query, k)
            assert bool(result.reason) != bool(result)
            for community in result:
                inside = community.to_networkx()
                assert community.nodes == sorted(inside)
                assert community.density == pytest.approx(nx.density(inside))
                assert community.query_distance == max(nx.eccentricity(inside, node) for node in query)


@pytest.mark.parametrize("seed", range(10))
def test_a_summary_takes_over_from_repeated_walks_until_the_next_change(seed, monkeypatch):
    monkeypatch.setattr(k_truss, "_MOST_GIANTS", 0)
    source = random_graph(seed, nodes=30)
    graph = Graph.from_networkx(source)
    for _ in range(2):
        for _ in range(50):
            graph.detect(3)
        with graph._backend.whole_index() as index:
            assert "summary" in index.derived
        for k in range(3, 8):
            expected = naive.detect(source, k)
            assert edge_sets(graph.detect(k)) == expected
            for node in source:
                holding = {edges for edges in expected if node in naive.nodes_of(edges)}
                assert edge_sets(graph.communities(node, k)) == holding
        gone = graph.detect(3)[0].edges[:1]
        graph.remove_edges(gone)
        source.remove_edges_from(gone)


@pytest.mark.parametrize("seed", range(16))
def test_a_giant_community_is_mended_as_it_splits_and_merges(seed):
    rng = random.Random(seed)
    source = cliques(*(rng.sample(range(24), rng.randint(3, 6)) for _ in range(12)))
    graph, mended = Graph.from_networkx(source), 0
    for _ in range(25):
        for _ in range(rng.choice((1, 1, 3))):
            gone = rng.sample(list(source.edges), rng.randint(0, 3))
            new = list(itertools.combinations(rng.sample(range(26), rng.choice((0, 2, 3))), 2))
            with graph._backend.whole_index() as index:
                index.apply(Batch(linked=new, unlinked=gone), rng.choice((None, None, 0, 2)))
            source.remove_edges_from(gone)
            source.add_edges_from(new)
        for k in rng.sample((3, 4, 5), 2):
            mended += k in index.giants
            expected = naive.detect(source, k)
            for node in rng.sample(list(source), 3):
                holding = {edges for edges in expected if node in naive.nodes_of(edges)}
                assert edge_sets(graph.communities(node, k)) == holding
            assert edge_sets(graph.detect(k)) == expected
    assert mended > 10


@pytest.mark.parametrize("seed", range(6))
def test_a_long_thin_giant_community_is_cut_and_joined_far_from_the_query(seed):
    rng = random.Random(seed)
    source = cliques(*([node % 300 for node in range(first, first + 4)] for first in range(300)))
    graph, gone = Graph.from_networkx(source), []
    for _ in range(40):
        if len(gone) > rng.randrange(6):
            graph.add_edges(back := gone.pop(rng.randrange(len(gone))))
            source.add_edges_from(back)
        else:
            gone.append(list(source.edges(rng.sample(range(300), 2)))[: rng.randint(1, 12)])
            graph.remove_edges(gone[-1])
            source.remove_edges_from(gone[-1])
        fresh = Graph.from_networkx(source)
        for k in (3, 4):
            assert summary(graph.detect(k)) == summary(fresh.detect(k))
    assert edge_sets(graph.detect(4)) == naive.detect(source, 4)


def test_a_search_that_is_short_of_time_makes_no_summary(monkeypatch):
    monkeypatch.setattr(k_truss, "_MOST_GIANTS", 0)
    graph = Graph.from_networkx(nx.complete_graph(5))
    for _ in range(10):
        left = itertools.count(100, -5)  # seconds, at each look at the clock
        monkeypatch.setattr(Deadline, "remaining", property(lambda _, left=left: next(left)))
        assert graph.communities(0, 3)
    with graph._backend.whole_index() as index:
        assert "summary" not in index.derived


def test_communities_overlap_in_a_node_but_never_in_an_edge():
    graph = Graph.from_networkx(cliques("qabcd", "qwxyz", "qmn"))
    assert [community.nodes for community in graph.communities("q")] == [list("abcdq"), list("qwxyz")]
    assert [community.size for community in graph.communities("q", "diverse")] == [5, 5, 3]


@pytest.mark.parametrize("seed", range(5))
def test_order_of_loading_does_not_matter(seed):
    edges = list(cliques((0, 1, 2), (0, "a", "b"), (0, 7, 8), (0, 3, 4, 5)).edges)
    random.Random(seed).shuffle(edges)
    graph = Graph.from_networkx(nx.Graph(edges[:4]))
    graph.add_edges(edges[4:])
    expected = [[0, 3, 4, 5], [0, 1, 2], [0, 7, 8], [0, "a", "b"]]
    assert [community.nodes for community in graph.communities(0, 3)] == expected


def test_an_empty_result_says_why_and_what_to_try():
    result = Graph.from_networkx(cliques("abcd")).communities("a", 9)
    assert not result
    assert "largest k that it reaches is 4" in result.reason
    assert result.suggestions == [{"nodes": ["a"], "k": 4}]


@pytest.mark.parametrize(
    ("node", "k", "error", "words"),
    [
        ("Anm", 3, trusswork.UnknownNodeError, "'Anm'. Did you mean 'Ann'"),
        (7, 3, trusswork.UnknownNodeError, "Did you mean '7'"),
        (1.5, 3, trusswork.InvalidArgumentError, "string or a 64-bit integer"),
        (True, 3, trusswork.InvalidArgumentError, "string or a 64-bit integer"),
        ([], 3, trusswork.InvalidArgumentError, "at least one"),
        (["Ann"] * 1001, 3, trusswork.InvalidArgumentError, "at most 1000"),
        ("Ann", 1, trusswork.InvalidArgumentError, "k must be a whole number from 2"),
        ("Ann", 3.5, trusswork.InvalidArgumentError, "k must be"),
        ("Ann", "divers", trusswork.InvalidArgumentError, "or 'diverse'"),
    ],
)
def test_bad_queries(node, k, error, words):
    with pytest.raises(error, match=words):
        Graph.from_networkx(cliques(["Ann", "Bo", "7"])).communities(node, k)


@pytest.mark.parametrize("seed", range(10))
def test_pulled_answers_are_those_from_memory(seed):
    source = random_graph(seed, nodes=40)
    graph = Graph.from_networkx(source)
    for node, k in zip(source, itertools.cycle((3, 4, None, "diverse"))):
        assert summary(pulled(graph, "communities", [node], seed, k=k)) == summary(graph.communities(node, k))
    assert summary(pulled(graph, "detect", [], seed, k=4)) == summary(graph.detect(4))
