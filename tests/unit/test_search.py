import doctest
import functools
import itertools
import random

import networkx as nx
import numpy as np
import pytest

from tests.data import DATA, needs_data
from tests.graphs import random_graph
from tests.naive import search as naive
from tests.partial import Shuffled, pulled, summary
from tests.queries import hub_graph, slow_graph, weigh, with_weights
from trusswork import Graph, InvalidArgumentError, TimeLimitError
from trusswork._algorithms import region as regions
from trusswork._algorithms import sweep
from trusswork._api import searches
from trusswork._base.deadline import Deadline
from trusswork._dashboard.spelling import read_request
from trusswork._evaluation import evaluate
from trusswork._results.result import result_of
from trusswork._searches import SEARCHES
from trusswork._searches.request import Request
from trusswork._searches.score import CONSTANTS, Scores
from trusswork._searches.search import search

GO_ON = np.zeros(1, np.uint8)


def indexed(source, seed=None):
    """With a seed, the edges get random weights. `source` gets the weights that the naive twins read."""
    tags = "tags" if nx.get_node_attributes(source, "tags") else None
    graph = Graph.from_networkx(source, tags) if seed is None else weigh(source, seed, tags)
    for pair, k in graph.trussness().items():
        edge = source.edges[pair]
        edge["plain"] = edge.get("amount", 1)
        edge["weight"] = edge["plain"] * (k - 1)
    return graph


def random_region(seed):
    """A random graph, every other one weighted, and a region that a walk from one to three nodes can reach."""
    rng, source = random.Random(seed), random_graph(seed, 30)
    graph = indexed(source, seed if seed % 4 > 1 else None)
    keys = rng.sample([node for node in source if source[node]], rng.randint(1, 3))
    sources = len(keys)
    for _ in range(rng.randint(2, 25)):
        if boundary := sorted(nx.node_boundary(source, keys)):
            keys.append(rng.choice(boundary))
    heaviest = max(weight for *_, weight in source.edges(keys, data="plain"))
    for *_, edge in source.edges(data=True):
        edge.update(plain=edge["plain"] / heaviest, weight=edge["weight"] / heaviest)
    with graph._backend.whole_index() as index, index.scratch() as scratch:
        nodes = np.array([index.node(key) for key in keys], np.int32)
        region, frontier, residual = regions.cut_out(
            index.graph, index.weights, nodes, sources, np.ones(len(keys)), scratch.node_mark, GO_ON
        )
        assert not scratch.node_mark.any()
        return source, keys, sources, region, dict(zip(index.keys.of(frontier), residual, strict=True))


@pytest.mark.parametrize("seed", range(25))
def test_the_walk_approaches_pagerank_from_below_and_leaves_residuals_on_the_frontier(seed):
    source, keys, sources, region, residual = random_region(seed)
    exact = naive.proximity(source, keys, keys[:sources])
    assert (region.proximity <= exact * (1 + 1e-9)).all()
    # Ten passes count at least every walk of nine steps, and longer ones hold at most 0.9 ** 10 of the 10 visits.
    assert (exact - region.proximity) @ region.truss.strength <= 10 * 0.9**10 * sources + 1e-6
    near = dict(zip(keys, region.proximity, strict=True))
    expected = {
        node: sum(near.get(other, 0) * edge["weight"] for other, edge in source[node].items())
        for node in nx.node_boundary(source, keys)
    }
    assert residual == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(40))
def test_growth_separation_and_score_follow_their_definitions(seed):
    source, keys, sources, region, _ = random_region(seed)
    match = np.random.default_rng(seed).integers(0, 3, len(keys)) / 2 * (seed % 2)
    # Unequal preferences leave no tie for the last bit of a power to break.
    preference = np.random.default_rng(seed).uniform(0.25, 1, len(keys))
    first = np.arange(sources, dtype=np.int32)
    order = sweep.growth_order(region, first, preference, GO_ON)
    factor = dict(zip(keys, preference * region.proximity**0.5 / region.truss.strength**0.75, strict=True))
    expected = naive.growth_order(source, keys, keys[:sources], factor)
    assert [keys[node] for node in order] == expected

    found = sweep.sweep(region, order, match, source.number_of_edges())
    matches = dict(zip(keys, match.tolist(), strict=True))
    scores = Scores.of(found, 10, CONSTANTS)
    for size in range(2, len(keys) + 1):
        measures = naive.measures(source, expected, size, matches)
        assert {name: getattr(found, name)[size - 1] for name in measures} == pytest.approx(
            measures, abs=1e-6
        )
        assert scores.score[size - 1] == pytest.approx(naive.score(size, 10, **measures), rel=1e-5, abs=1e-6)
    assert scores.peaks(3) == naive.peaks(dict(enumerate(scores.score.tolist(), 1)), 3)


def test_a_higher_score_does_not_make_up_for_less_than_half_the_separation():
    scores = Scores(score=np.array([9.0, 1, 5, 2, 3]), separation=np.array([0.1, 0.9, 0.44, 0.45, 0.2]))
    assert [scores.best(*sizes) for sizes in ((1, None), (3, 5), (1, 1), (8, 9))] == [4, 3, 1, 5]


def test_gathering_breaks_ties_by_rank_and_skips_what_is_too_costly():
    merit, rank, cost = np.array([1.0, 3, 2, 2, 0]), np.int32([0, 1, 9, 2, 3]), np.int32([1, 50, 1, 1, 1])
    assert regions.best_within_budget(merit, rank, cost, 3, 100).tolist() == [1, 3, 2]
    assert regions.best_within_budget(merit, rank, cost, 5, 3).tolist() == [3, 2, 0]


def random_case(seed):
    rng = random.Random(seed)
    source = random_graph(seed, rng.choice((12, 40, 300)), keys=rng.choice((int, str)))
    nx.set_node_attributes(source, {node: rng.sample("abcd", rng.randint(1, 2)) for node in source}, "tags")
    graph = indexed(source, seed if seed % 2 else None)
    query, attributes = rng.sample(list(source), rng.choice((1, 1, 2, 4))), rng.choice((None, ["a", "c"]))
    return source, graph, query, attributes


def asked(graph, name, query, seed=0, **options):
    """The answer from memory, which must be the same when pulled."""
    result = getattr(graph, name)(query, **options)
    assert summary(pulled(graph, name, query, seed, **options)) == summary(result)
    return result


def check_community(source, query, community):
    inside = source.subgraph(community.nodes)
    assert set(query) <= set(inside)
    assert nx.is_connected(inside)
    assert community.edges == sorted(tuple(sorted(edge)) for edge in inside.edges)
    trussness = (round(edge["weight"] / edge["plain"]) + 1 for *_, edge in inside.edges(data=True))
    assert community.k == min(trussness, default=2)
    strength = source.degree(weight="weight")
    shares = {
        node: kept / strength[node] if strength[node] else 1 for node, kept in inside.degree(weight="weight")
    }
    assert community.membership == pytest.approx(shares)


@pytest.mark.parametrize("seed", range(60))
def test_the_levels_nest_and_one_of_them_is_the_answer_of_search(seed):
    source, graph, query, attributes = random_case(seed)
    result, levels = (asked(graph, name, query, seed, attributes=attributes) for name in ("search", "nested"))
    if not nx.node_connected_component(source, query[0]).issuperset(query):
        assert not result and not levels
        assert "No path" in result.reason
        assert all(graph.search(**suggestion) for suggestion in result.suggestions)
        return
    assert [level.nodes for level in levels if level.method.endswith("chosen by search")] == [result[0].nodes]
    assert len(result) == 1 <= len(levels) <= 6
    for outer, inner in itertools.pairwise(levels):
        assert set(inner.nodes) <= set(outer.nodes) and 2 * inner.size <= outer.size
    for level in levels:
        check_community(source, query, level)
        assert level.score == pytest.approx(
            naive.separation(source, level.nodes) if level.edges else 0, abs=1e-6
        )


@pytest.mark.parametrize("seed", range(60))
def test_a_size_is_met_where_the_graph_allows(seed):
    source, graph, query, attributes = random_case(seed)
    size, component = (
        random.Random(seed).choice((1, 3, 8, 30, 120)),
        nx.node_connected_component(source, query[0]),
    )
    hinted, ranged = (
        asked(graph, "search", query, seed, attributes=attributes, size=each)
        for each in (size, (size, size + 2))
    )
    if not component.issuperset(query):
        assert "No path" in hinted.reason and "No path" in ranged.reason
        return
    paths = graph.search(query, attributes, size=1)[0].size
    check_community(source, query, hinted[0])
    assert min(size / 2, len(component)) <= hinted[0].size <= max(2 * size, paths + len(query))
    if ranged:
        check_community(source, query, ranged[0])
        assert size <= ranged[0].size <= size + 2
    else:
        assert len(component) < size or (len(query) > 1 and "paths" in ranged.reason)
        assert graph.search(**ranged.suggestions[0])


def test_a_size_is_a_whole_number_or_a_range_of_them():
    graph = Graph.from_networkx(nx.karate_club_graph())
    assert summary(graph.search(0, size=8.0)) == summary(graph.search(0, size=[4.0, np.int64(16)]))
    assert graph.communities(0, k=4.0).to_dict()["options"] == {"k": 4}
    for size in (0, 2.5, True, "8", [8], (9, 8), (0, 8), (1, 2, 3), (None, 8), float("nan"), 10**400):
        with pytest.raises(InvalidArgumentError, match="size must be a whole number from 1"):
            graph.search(0, size=size)
    for texts, size in {("8",): 8, ("8.0",): 8, ("4", "16"): [4, 16], ("4-16",): [4, 16]}.items():
        assert read_request("search", ["0"], {"size": list(texts)}).options["size"] == size


def test_a_size_has_no_cap_on_nodes_or_hops():
    (community,) = slow_graph().search(100_000, size=(5000, 5000))
    assert community.nodes == list(range(community.nodes[0], community.nodes[0] + 5000))


@functools.cache
def towns():
    """Twenty towns of 600 nodes, each made of 30 circles of 20. Town t has the keys from 600 t on."""
    rng, source = random.Random(0), nx.empty_graph(12_000)
    for node in source:
        for span, count in ((20, 6), (600, 5), (12_000, node % 2)):
            source.add_edges_from((node, node // span * span + rng.randrange(span)) for _ in range(count))
    source.remove_edges_from(list(nx.selfloop_edges(source)))
    return source


def test_the_circle_and_the_town_are_both_found_and_the_town_stands_out():
    graph = Graph.from_networkx(towns())
    circle, town = set(range(620, 640)), set(range(600, 1200))
    levels = [set(level.nodes) for level in graph.nested(630)]
    assert min(len(level ^ circle) for level in levels) <= 4
    assert town in levels
    assert set(graph.search(630)[0].nodes) == set(graph.search(630, size=400)[0].nodes) == town
    assert len(set(graph.search(630, size=30)[0].nodes) ^ circle) <= 4


@pytest.mark.parametrize("options", [{}, {"size": 400}])
def test_a_large_answer_is_the_same_pulled_in_few_batches_from_part_of_the_graph(options):
    graph = weigh(towns().copy(), 0)
    with graph._backend.whole_index() as whole, Deadline(60) as deadline:
        around = Shuffled(whole, 0)
        result = result_of(Request.checked("search", [630], options), around, deadline)
    assert summary(result) == summary(graph.search(630, **options))
    assert result[0].size > 400
    assert around.round_trips <= 24
    assert result.stats.edges_read < towns().number_of_edges() / 2


def test_looking_further_says_where_it_stopped(monkeypatch):
    monkeypatch.setattr("trusswork._searches.levels._MOST_VOLUME", 0)
    monkeypatch.setattr("trusswork._searches.levels._FULL_REGION", 700)
    assert "stopped at" in Graph.from_networkx(towns()).search(630)[0].method


@pytest.mark.parametrize("unit", [1, 1e-300, 1e307])
def test_weights_find_groups_that_edges_alone_do_not_show_in_any_unit(unit):
    source = nx.complete_graph(40)
    nx.set_edge_attributes(
        source, {(u, v): unit * (10 if u % 4 == v % 4 else 0.1) for u, v in source.edges}, "w"
    )
    graph, group = with_weights(source, "w"), list(range(1, 40, 4))
    assert graph.search(1)[0].nodes == graph.search(1, size=14)[0].nodes == group
    assert group in [level.nodes for level in graph.nested(1)]


def test_equal_weights_change_nothing_and_extreme_ones_break_nothing():
    source = random_graph(3, 300)
    query = max(source, key=source.degree)
    nx.set_edge_attributes(source, 0.7, "w")
    assert summary(with_weights(source, "w").nested(query)) == summary(
        Graph.from_networkx(source).nested(query)
    )
    nx.set_edge_attributes(source, dict(zip(source.edges, itertools.cycle((5e-324, 1, 1.7e308)))), "w")
    for level in asked(with_weights(source, "w"), "nested", [query]):
        assert np.isfinite([level.score, *level.membership.values()]).all()
        assert nx.is_connected(source.subgraph(level.nodes))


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
        assert summary(asked(graph, "nested", query)) == summary(grown.nested(query))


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


def test_a_hub_gets_its_leaves_only_if_they_are_far_better_separated_than_its_clique():
    source = nx.ring_of_cliques(40, 12)
    source.add_edges_from((-1, node) for node in (*range(12), *range(1000, 1050)))
    assert set(Graph.from_networkx(source).search(-1)[0].nodes) >= {-1, *range(12)}
    source = nx.gnp_random_graph(300, 0.2, seed=1)
    source.add_edges_from((-1, node) for node in (*range(12), *range(1000, 1050)))
    assert Graph.from_networkx(source).search(-1)[0].nodes == [-1, *range(1000, 1050)]


@functools.cache
def nested_blocks():
    """Four groups of 120 nodes, each made of six circles of 20, so that both scales are about as good."""
    source = nx.random_partition_graph([120] * 4, 0.03, 0.004, seed=1)
    source.add_edges_from(nx.random_partition_graph([20] * 24, 0.45, 0, seed=2).edges)
    return nx.Graph(source.edges)


def test_a_close_level_is_named_and_the_suggested_size_yields_it():
    graph, close = Graph.from_networkx(nested_blocks()), 0
    for node in range(0, 480, 12):
        result = graph.search(node)
        assert bool(result.suggestions) == ("close to" in result[0].method)
        for suggestion in result.suggestions:
            (chosen,), (other,) = result, graph.search(**suggestion)
            assert chosen.method.endswith(f"close to a level of {other.size} nodes")
            assert not chosen.size / 2 < other.size < 2 * chosen.size
            assert pulled(graph, "search", [node]).suggestions == [suggestion]
            close += 1
    assert close >= 5
    assert not Graph.from_networkx(nx.ring_of_cliques(12, 8)).search(2).suggestions


@pytest.mark.parametrize("seed", range(6))
def test_no_level_is_twice_as_well_separated_as_the_answer(seed):
    source = nx.powerlaw_cluster_graph(400, 2, 0.7, seed=seed) if seed % 2 else random_graph(seed, 300)
    graph = indexed(source, seed if seed > 2 else None)
    for node in random.Random(seed).sample(list(source), 20):
        levels = graph.nested(node)
        (chosen,) = (level for level in levels if level.method.endswith("chosen by search"))
        assert max(level.score for level in levels) <= max(chosen.score, 2 * chosen.score)


def test_a_class_is_chosen_over_a_tight_group_inside_it_at_any_size():
    for size in (60, 160, 260):
        source = nx.random_partition_graph([size] * 5, 14 / size, 1 / size, seed=1)
        source.add_edges_from(itertools.combinations(range(10), 2))
        found = Graph.from_networkx(nx.Graph(source.edges)).search(0)[0].nodes
        assert len(set(found) ^ set(range(size))) < size / 5


def test_a_random_graph_has_no_large_community_and_little_of_it_is_read():
    result = pulled(Graph.from_networkx(nx.random_regular_graph(8, 20_000, seed=1)), "search", [0])
    assert result[0].size <= 400
    assert result.stats.edges_read < 8 * 3000


def test_attributes_choose_between_the_communities_of_a_node():
    groups = {"chess": [0, *range(1, 7)], "choir": [0, *range(7, 13)]}
    source = nx.ring_of_cliques(10, 4)
    source = nx.relabel_nodes(source, lambda node: node + 100)
    source.add_edges_from([(1, 100), (7, 120)])
    for name, group in groups.items():
        source.add_edges_from(itertools.combinations(group, 2))
        for node in group:
            source.nodes[node].setdefault("tags", []).append(name)
    graph = indexed(source)
    for name, group in groups.items():
        (community,) = graph.search(0, [name])
        assert (community.nodes, "attributes" in community.method) == (group, True)
    assert summary(graph.search(0, ["golf"])) == summary(graph.search(0, [])) == summary(graph.search(0))


def test_attributes_choose_between_scales():
    source = towns().copy()
    for node in source:
        source.nodes[node]["tags"] = [f"circle {node // 20}", f"town {node // 600}"]
    graph = Graph.from_networkx(source, "tags")
    assert graph.search(630, ["circle 31"])[0].nodes == list(range(620, 640))
    assert graph.search(630, ["town 1"])[0].nodes == list(range(600, 1200))


def test_several_query_nodes_show_the_scale():
    graph = Graph.from_networkx(towns())
    assert graph.search([630, 631, 632])[0].nodes == list(range(620, 640))
    assert graph.search([630, 731, 932])[0].nodes == list(range(600, 1200))


def test_the_examples_of_the_search_methods_run():
    failed, attempted = doctest.testmod(searches)
    assert failed == 0 < attempted
    assert all("Examples" in getattr(Graph, name).__doc__ for name in SEARCHES)


def test_far_apart_nodes_are_joined_by_a_shortest_path():
    (community,) = Graph.from_networkx(nx.cycle_graph(1000)).search([100, 400])
    assert set(range(100, 401)) <= set(community.nodes) <= set(range(50, 451))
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


def test_a_small_answer_costs_little_beside_a_hub_and_in_a_long_thin_graph():
    assert pulled(hub_graph(), "search", [4000]).stats.edges_read < 10
    assert pulled(Graph.from_networkx(nx.ladder_graph(2000)), "search", [1000]).stats.edges_read < 1000


def test_a_search_stops_at_its_deadline():
    graph, deadline = Graph.from_networkx(nx.karate_club_graph()), Deadline(60)
    deadline.cancel()
    with graph._backend.whole_index() as whole, pytest.raises(TimeLimitError):
        around = Shuffled(whole, 0)
        search(around, around.find([0]), deadline, None, None)


@needs_data
@pytest.mark.parametrize(("name", "least"), [("karate", 0.75), ("dolphins", 0.75)])
def test_known_communities_are_found(name, least):
    graph = Graph.from_file(DATA / "small" / f"{name}.edges")
    assert (
        evaluate(graph, DATA / "small" / f"{name}.clusters", methods="search").summary["search"]["f1"] > least
    )


def test_a_tree_is_not_given_up_for_most_of_the_graph():
    """The only sets with cycles reach from the query's branch, along a path, into a clique that is the rest."""
    source = nx.lollipop_graph(14, 3)
    source.add_edges_from((16, leaf) for leaf in range(17, 27))
    assert Graph.from_networkx(source).search(20)[0].size <= len(source) // 2
