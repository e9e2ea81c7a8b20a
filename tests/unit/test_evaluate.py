import argparse
import json
import random
import sys
from collections import Counter

import networkx as nx
import pytest

from tests.naive import measures as naive
from trusswork import Graph, InvalidArgumentError, TimeLimitError, UnavailableError, UnknownNodeError
from trusswork._cli.commands import evaluate as command
from trusswork._evaluation import attributes, evaluate, measures

CLIQUES = [list(range(first, first + 6)) for first in range(0, 30, 6)]


@pytest.fixture(scope="module")
def ring():
    return Graph.from_networkx(nx.ring_of_cliques(5, 6))


def but_time(evaluation):
    return [trial | {"millis": 0} for trial in evaluation.trials]


def echo(graph, nodes, wanted):
    return nodes


@pytest.mark.parametrize("seed", range(30))
def test_measures_equal_their_naive_twins(seed):
    rng, nodes = random.Random(seed), range(14)
    found, true = (
        [set(rng.sample(nodes, rng.randint(1, 8))) for _ in range(rng.randint(1, 3))] for _ in "ab"
    )
    assert measures.assigned(found, true, 14).f1 == pytest.approx(naive.assigned_f1(found, true))
    ours, theirs = found[0], true[0]
    both = len(ours & theirs)
    nmi = naive.nmi(ours, theirs, nodes) if both else 0
    expected = (both / len(ours), both / len(theirs), naive.f1(ours, theirs), nmi)
    assert measures.compare(ours, theirs, 14) == pytest.approx(expected, abs=1e-12)


def test_the_whole_graph_and_the_wrong_half():
    assert measures.compare({0, 1}, {0, 1}, 2) == (1, 1, 1, 1)
    assert measures.compare({0, 1}, {2, 3}, 4) == (0, 0, 0, 0)


def test_each_method_gets_its_means_and_its_empty_answers_counted(ring):
    def slow(graph, nodes, wanted):
        raise TimeLimitError("too slow")

    evaluation = evaluate(ring, CLIQUES, methods=["search", "communities:k=9", echo, slow], queries=10)
    summary = {
        method: [each[name] for name in ("precision", "recall", "size", "empty", "timed_out")]
        for method, each in evaluation.summary.items()
    }
    assert summary == {
        "search": [1, 1, 6, 0, 0],
        "communities:k=9": [0, 0, 0, 10, 0],
        "echo": [1, pytest.approx(1 / 6), 1, 0, 0],
        "slow": [0, 0, 0, 10, 10],
    }
    assert json.loads(json.dumps(evaluation.to_dict())) == evaluation.to_dict()
    assert repr(evaluation).splitlines()[2].split()[:6] == [
        "search",
        "1.000",
        "1.000",
        "1.000",
        "1.000",
        "6.0",
    ]


def test_default_methods_suit_the_queries(ring):
    plain = evaluate(ring, CLIQUES, queries=2).summary
    rich = evaluate(ring, CLIQUES, queries=2, query_size=2, query_attributes="synthetic").summary
    assert (set(plain) - set(rich), set(rich) - set(plain)) == ({"enhanced_truss"}, {"attributed_truss"})


def test_queries_depend_on_the_seed_and_not_on_the_form_of_the_truth(ring, tmp_path):
    (tmp_path / "truth.txt").write_text("\n".join(" ".join(map(str, group)) for group in CLIQUES))
    forms = [
        [[*group[::-1], 99] for group in CLIQUES[::-1]] + CLIQUES[:1],
        {node: f"group {node // 6}" for node in range(30)},
        {node: [node // 6, None] for node in range(30)},
        tmp_path / "truth.txt",
    ]
    options = {"methods": echo, "queries": 30, "query_size": (2, 16)}
    expected = but_time(evaluate(ring, CLIQUES, **options))
    assert all(but_time(evaluate(ring, truth, **options)) == expected for truth in forms)
    assert but_time(evaluate(ring, CLIQUES, seed=1, **options)) != expected
    assert {len(trial["nodes"]) for trial in expected} == {2, 3, 4, 5, 6}
    assert all(trial["precision"] == 1 for trial in expected)


def test_assignment_scores_every_community_of_an_ego():
    graph = Graph.from_networkx(nx.windmill_graph(3, 5))
    circles = [[1, 2, 3, 4], [5, 6, 7, 8]]
    options = {"methods": "communities:k=4", "queries": [0]}
    assert evaluate(graph, circles, **options).trials[0]["f1"] == pytest.approx(8 / 9)
    assert evaluate(graph, circles, match="assignment", **options).trials[0]["f1"] == pytest.approx(
        2 / 3 * 8 / 9
    )


def test_representative_attributes_are_common_inside_and_rare_outside():
    source = nx.ring_of_cliques(5, 6)
    for node in source:
        source.nodes[node]["tags"] = ["everyone", f"all {node // 6}", f"{node % 6 < 4} {node // 6}"]
    graph = Graph.from_networkx(source, attributes="tags")
    for trial in evaluate(graph, CLIQUES, methods=echo, queries=10, query_attributes="representative").trials:
        group = trial["nodes"][0] // 6
        assert trial["attributes"] == [f"all {group}", f"True {group}"]


def test_synthetic_attributes_follow_the_paper():
    held = attributes.synthetic(range(20_000), [frozenset(range(200))], random.Random(0))
    assert len({name for names in held.values() for name in names}) == 100
    assert {len(held[node]) for node in range(200, 20_000)} == {1, 2, 3, 4, 5}
    counts = [
        count for _, count in Counter(name for node in range(200) for name in held[node]).most_common(4)
    ]
    assert 160 <= counts[2] <= counts[0] < 170
    assert counts[3] < 20


def test_synthetic_attributes_reach_the_search_and_leave_the_graph_alone(ring):
    methods = []

    def spy(graph, nodes, wanted):
        methods.extend(each.search(nodes, wanted)[0].method for each in (graph, ring))
        return nodes

    evaluate(ring, CLIQUES, methods=spy, queries=1, query_attributes="synthetic")
    assert ["attributes" in method for method in methods[:2]] == [True, False]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"methods": "serch"}, "Did you mean 'search'"),
        ({"methods": "communities:kk=3"}, "Did you mean 'k'"),
        ({"methods": "communities:4"}, "not option=value"),
        ({"methods": "detect:k=3"}, "takes no query nodes"),
        ({"methods": []}, "methods is empty"),
        ({"methods": [3]}, "or a function"),
        ({"methods": lambda *_: None}, "returns a Result"),
        ({"queries": 0}, "queries must be"),
        ({"queries": []}, "at least one query"),
        ({"query_size": (3, 2)}, "from the least to the most"),
        ({"query_size": 7}, "the largest has 6"),
        ({"match": "asignment"}, "Did you mean 'assignment'"),
        ({"query_attributes": "representative"}, "has no attributes"),
        ({"truth": [["0", "1"]]}, "no node of the graph"),
        ({"truth": [1, 2]}, "1 is no community"),
        ({"truth": None}, "truth is a file"),
        ({"truth": "no-such-file.txt"}, "no-such-file"),
        ({"graph": nx.Graph()}, "needs a trusswork.Graph"),
    ],
)
def test_bad_input_is_named(ring, options, message):
    with pytest.raises(InvalidArgumentError, match=message):
        evaluate(**{"graph": ring, "truth": CLIQUES} | options)


def test_an_unknown_query_node_is_named(ring):
    with pytest.raises(UnknownNodeError, match="31"):
        evaluate(ring, CLIQUES, methods=echo, queries=[[0, 31]])


def test_the_plot_shows_the_summary(ring, tmp_path, monkeypatch):
    evaluation = evaluate(ring, CLIQUES, methods={"$\\bad{$": echo}, queries=3)
    quality, _ = evaluation.plot(tmp_path / "plot.svg").axes
    assert [bar.get_width() for bar in quality.patches][:3] == pytest.approx([1, 1 / 6, 2 / 7])
    assert "<svg" in (tmp_path / "plot.svg").read_text()
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(UnavailableError, match="pip install"):
        evaluation.plot()


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    source = nx.ring_of_cliques(5, 6)
    nx.set_node_attributes(source, {node: node // 6 for node in source}, "club")
    nx.write_graphml(source, tmp_path / "ring.graphml")
    nx.write_edgelist(source, tmp_path / "ring.txt", data=False)
    (tmp_path / "truth.txt").write_text("".join(f"{node} {node // 6}\n" for node in source))
    monkeypatch.chdir(tmp_path)
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true")

    def run(line):
        assert command.run(parser.parse_args(line.split())) == 0
        return capsys.readouterr().out

    return run


def test_the_command_prints_a_table_or_json_and_saves_a_plot(run, tmp_path):
    table = run("ring.txt --truth truth.txt --methods search --queries 5 --query-size 1-3 --plot plot.png")
    assert "search 1.000 1.000 1.000 1.000 6.0" in " ".join(table.split())
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    printed = json.loads(
        run("ring.graphml --truth-property club --methods search --query 0 1 --query 7 --json")
    )
    assert [(len(trial["nodes"]), trial["f1"]) for trial in printed["trials"]] == [(2, 1), (1, 1)]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ring.graphml --truth-property clob", "Did you mean 'club'"),
        ("ring.txt --truth truth.txt --plot plot.doc", "ends in .png"),
        ("ring.txt --truth truth.txt --plot nowhere/plot.png", "no folder"),
    ],
)
def test_the_command_names_bad_input(run, line, message):
    with pytest.raises(InvalidArgumentError, match=message):
        run(line)


def test_functions_of_one_name_are_all_measured(ring):
    methods = [lambda *asked: echo(*asked), lambda *asked: echo(*asked)]
    assert len(evaluate(ring, CLIQUES, methods=methods, queries=2).summary) == 2
