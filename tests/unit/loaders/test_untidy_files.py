"""Files as spreadsheets, other tools and hands leave them: the right graph, or a refusal that names a way on."""

import openpyxl
import pandas as pd
import pytest

import trusswork
from tests.unit.loaders.graphs import edge_set, memberships, pairs, values, weights
from trusswork_loaders import LoadError, read

TRIANGLE = [("ann", "bo"), ("bo", "cy"), ("cy", "ann")]
ROWS = "".join(f"{u},{v}\n" for u, v in TRIANGLE)


def weighed(write, cells, delimiter=";"):
    rows = [("from", "to", "w"), *((0, node, f'"{cell}"') for node, cell in enumerate(cells, 1))]
    return read(write("e.csv", "".join(delimiter.join(map(str, row)) + "\n" for row in rows)), weight="w")


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("delimiter", ";,\t")
@pytest.mark.parametrize(
    "cells",
    [
        ["2,5", "1.250,75", "12.000"],
        ["2,5", "1 250,75", "12\u00a0000"],
        ["2,50 €", "1\u202f250,75\u00a0€", "12.000 €"],
        ["EUR 2,50", "EUR 1.250,75", "EUR 12.000,-"],
        ["2,5 kr", "1250,75 kr", "1,2E+04 kr"],
        ["$2.50", "$1,250.75", "$12,000"],
        [" R$ 2,50 ", "R$1.250,75", "R$ 12.000"],
        ["2.5", "1'250.75", "12\u2019000"],
        ["\uff12\uff0e\uff15", "1250.75", "12000"],
        ["+2.5", "1 250.75", "1.200e4"],
        ["250%", "125,075%", "12,00,000.0 %"],
    ],
)
def test_weights_in_any_spelling(write, cells, delimiter):
    graph = weighed(write, cells, delimiter)
    assert (graph.weights.tolist(), graph.notes) == ([2.5, 1250.75, 12000], ())
    frame = pd.DataFrame({"from": 0, "to": [1, 2, 3], "w": cells})
    assert read(frame, weight="w").weights.tolist() == [2.5, 1250.75, 12000]


def test_the_last_weight_of_a_long_file_can_settle_the_decimal_mark(write):
    assert weighed(write, ["12.000"] * 6000 + ["2,5"], "\t").weights[0] == 12000


@pytest.mark.parametrize(
    ("cells", "delimiter", "first"),
    [(["12.000", "300"], ";", 12000), (["12.000", "300"], ",", 12), (["1.234", "2.345"], ";", 1.234)],
)
def test_a_weight_that_stays_in_doubt_is_noted(write, cells, delimiter, first):
    graph = weighed(write, cells, delimiter)
    assert graph.weights[0] == first
    assert f"Read the weight {cells[0]!r} as {first}" in graph.notes[0]


def test_another_column_can_show_the_decimal_mark(write):
    assert read(write("e", "from\tto\tw\tfee\na\tb\t12.000\t2,5\n"), weight="w").weights[0] == 12000


@pytest.mark.parametrize(
    ("cells", "message"),
    [(["2.5", "2,5", "12.000"], "'12.000' .* two ways"), (["$5", "5 €"], "different units")],
)
def test_weights_that_contradict_each_other_are_refused(write, cells, message):
    with pytest.raises(LoadError, match=message):
        weighed(write, cells)


@pytest.mark.parametrize(
    "cell", ["($5.00)", "-$5", "$-5", "\u22125", "5-", "1,2,3", "12 34", "1.2.2024", "$"]
)
def test_what_is_no_positive_amount_is_left_out(write, cell):
    assert weights(weighed(write, ["7", cell])) == {(0, 1): 7}


def test_a_number_in_a_sheet_keeps_its_value_beside_text(tmp_path):
    rows = [("from", "to", "w"), (0, 1, 1.234), (0, 2, "2,5"), (0, 3, "12.000")]
    assert read(workbook(tmp_path / "e.xlsx", rows), weight="w").weights.tolist() == [1.234, 2.5, 12000]


def test_thousands_in_a_matrix_and_in_a_node_table(write):
    matrix = write("m.csv", ";a;b;c\na;0;2,5;12.000\nb;2,5;0;1.250,75\nc;12.000;1.250,75;0\n")
    nodes = write("n.csv", "id;pay\na;2,5\nb;1 250,75\nc;12.000\n")
    graph = read(matrix, nodes=nodes, weight="weight")
    assert weights(graph) == {("a", "b"): 2.5, ("a", "c"): 12000, ("b", "c"): 1250.75}
    assert values(graph, "pay") == {"a": 2.5, "b": 1250.75, "c": 12000}


def test_a_missing_weight_is_noted_whatever_the_source(write):
    gml = "graph [ edge [ source 0 target 1 w 2 ] edge [ source 0 target 2 ] ]"
    frame = pd.DataFrame({"from": 0, "to": [1, 2], "w": [2, None]})
    for graph in (
        weighed(write, ["2", "NA"]),
        read(write("g.gml", gml), weight="w"),
        read(frame, weight="w"),
    ):
        assert graph.weights.tolist() == [2, 1]
        assert graph.notes == ("Edges that weigh 1 because their weight is missing: 1, such as 0 to 2.",)


@pytest.mark.parametrize("delimiter", " ,\t")
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# source target weight\n1 2\n1 3\n2 3\n3 4 0.5\n", [1, 1, 1, 0.5]),
        ("1 2 3\n1 3\n2 3\n3 4\n", [3, 1, 1, 1]),
        ("1 2 2\n1 3 2\n2 3\n3 4 2\n", [2, 2, 1, 2]),
        ("a b\na c\nb c 7\nc d\n", [1, 1, 7, 1]),
        ("1 2\n" * 6000 + "2 3 0.5\n", [6000, 0.5]),
    ],
    ids=range(5),
)
def test_a_weight_on_some_rows(write, text, expected, delimiter):
    assert read(write("e", text.replace(" ", delimiter)), weight="weight").weights.tolist() == expected


@pytest.mark.parametrize("rows", [3, 6000])
def test_a_weight_on_no_row_is_refused(write, rows):
    with pytest.raises(LoadError, match=r"no edge .* 'weight'"):
        read(write("e", "1 2\n" * rows), weight="weight")


def test_rows_without_ends(tmp_path, write):
    def sources(*more):
        rows = [("Source", "Target", "Width"), *((u, v, 2) for u, v in TRIANGLE), *more]
        frame = pd.DataFrame(rows[1:], columns=rows[0])
        return workbook(tmp_path / "e.xlsx", rows), write("e.csv", frame.to_csv(index=False)), frame

    for source in sources((None, None, 6)):
        graph = read(source, weight="Width")
        assert (edge_set(graph), graph.weights.tolist()) == (pairs(*TRIANGLE), [2, 2, 2])
        assert "lack one end or both: 1, such as" in graph.notes[-1]
    for source in sources(("Total", None, 6), (None, "di", 1)):
        with pytest.raises(LoadError, match="skip_incomplete=True"):
            read(source)
        graph = read(source, skip_incomplete=True)
        assert (edge_set(graph), len(graph.keys)) == (pairs(*TRIANGLE), 3)
        assert "lack one end or both: 2, such as" in graph.notes[-1]


@pytest.mark.parametrize(
    "top",
    [
        ",,Visual Properties,Labels\nVertex 1,Vertex 2,Color,Label\n",
        "Edge,,Other,More\nPerson A,Person B,Note,Kind\n",
        "Ends,Ends,Other\nbuyer,seller,note\n",
        "Nodes,Nodes\nSource,Target\n",
        "Source,Target\nstring,string\n",
        "Source,Target\nFrom,To\n",
    ],
)
def test_two_rows_of_header(write, top):
    graph = read(write("e.csv", top + ROWS))
    assert (edge_set(graph), len(graph.keys)) == (pairs(*TRIANGLE), 3)
    assert graph.notes[0].startswith("Skipped line")


@pytest.mark.parametrize("second", ["Sender,Receiver,EUR", "id,id,number", ",,kg"])
def test_a_row_of_units_under_the_header(write, second):
    graph = read(write("e.csv", f"Source,Target,Weight\n{second}\n" + ROWS.replace("\n", ",2\n")))
    assert (edge_set(graph), len(graph.keys)) == (pairs(*TRIANGLE), 3)


@pytest.mark.parametrize("first", ["a,b,1", "n1,n2,1", "Di,Ed,unknown", "buyer,ann,1", "user,friend,NA"])
def test_the_first_edge_is_not_taken_for_a_second_header(write, first):
    text = f"Source,Target,Weight\n{first}\n" + ROWS.replace("\n", ",2\n")
    assert len(read(write("e.csv", text + "friend,bo,1\n")).edges) == 5


VERTICES = '1 "Ann"\n2 "Bo"\n3 "Cy"\n'


@pytest.mark.parametrize(
    "text",
    [
        f"# made up\n*Vertices 3\n# id name\n{VERTICES}*Edges\n# source target\n1 2 1\n2 3 1 # last\n",
        f"*Vertices\n{VERTICES}*Edges\n1 2\n2 3\n",
        f"*Vertices 3\n{VERTICES}*Links 2\n1 2\n2 3\n",
        f'/* made up */\n*Vertices 3\n{VERTICES}*Arcs:1 "likes"\n1 2\n*Edgelist\n2 3 % last\n',
        f"* Vertices 3\n{VERTICES}*Edge\n1 2\n2 3\n",
        f"*Vertices\n{VERTICES}*Matrix\n0 1 0\n1 0 1\n0 1 0\n",
        '*Vertices 3\n0 "Ann"\n1 "Bo"\n2 "Cy"\n*Edges\n0 1\n1 2\n',
        '*Vertices\n10 "Ann"\n20 "Bo"\n30 "Cy"\n*Edges\n10 20\n20 30\n',
    ],
)
def test_dialects_of_pajek(write, text):
    assert edge_set(read(write("g.txt", text))) == pairs(("Ann", "Bo"), ("Bo", "Cy"))


def test_a_bipartite_section_of_pajek(write):
    path = write("g.net", f"*Vertices 3\n{VERTICES}*Bipartite 3\n1 3 2\n3 2 5\n")
    assert len(read(path).edges) == 2
    assert memberships(read(path, two_mode=True, weight="weight")) == {("Ann", "Cy"): 2, ("Bo", "Cy"): 5}
    bare = write("bare.net", "# no vertices\n*Bipartite 3\n1 3 2\n3 2 5\n")
    assert memberships(read(bare, two_mode=True, weight="weight")) == {(1, 3): 2, (2, 3): 5}


def test_no_section_of_pajek_is_skipped_in_silence(write):
    network = "*Vertices 3\n*Edges\n1 2\n"
    for more, note in {
        "*Description\nA small one\n": "Skipped the section '*description', which begins on line 4",
        "*Permutation p\n*Vertices 3\n3\n2\n1\n": "Skipped the section '*permutation'",
        "*Vertices 3\n*Edges\n2 3\n": "a second begins on line 4",
    }.items():
        graph = read(write("g.net", network + more))
        assert edge_set(graph) == pairs((1, 2))
        assert note in graph.notes[0]
    for more in ("*Multilayer\n1 2 1 3\n", "*Events\nTI 1\nAE 2 3\n"):
        with pytest.raises(LoadError, match=r"line 4: the section .* seems to hold edges"):
            read(write("g.net", network + more))


@pytest.mark.parametrize(
    ("top", "mark", "nodes"),
    [
        ("4 \n5 4\n", "e ", 5),
        ("c no problem line\nn 1 7\n", "e ", 4),
        ("c arcs\n", "a ", 4),
        ("p 5 4\n", "E ", 5),
        ("", "e ", 4),
        ("", "E\t", 4),
        ("", "edge ", 4),
        ("", "+ ", 4),
        ("", "a ", 4),
        ("", "friends ", 4),
    ],
)
def test_a_mark_before_each_edge_is_no_hub(write, top, mark, nodes):
    edges = [(1, 2), (1, 3), (2, 3), (3, 4)]
    graph = read(write("g.txt", top + "".join(f"{mark}{u}{mark[-1]}{v}\n" for u, v in edges)))
    assert (edge_set(graph), len(graph.keys)) == (pairs(*edges), nodes)


def test_a_hub_stays_one_and_a_doubt_is_put_to_the_user(write):
    assert edge_set(read(write("g", "x 1 0.5\nx 2 0.5\nx 3 2\n"))) == pairs(*(("x", n) for n in "123"))
    with pytest.raises(LoadError, match=r"columns=\(0, 1\).*columns=\(1, 2\)"):
        read(write("g", "x 1 2\nx 2 3\nx 3 1\n"))


@pytest.mark.parametrize(
    ("text", "weight", "reason"),
    [
        ("source,target\n", None, "it lists none"),
        ("*Vertices 3\n", None, "in the format 'pajek', only nodes"),
        ('{"nodes": [{"id": 1}], "links": []}', None, "only nodes"),
        ("source,target\na,a\nb,b\n", None, "joins a node to itself"),
        ("source,target,w\na,b,high\n", "w", "no weight is a number"),
        ("source,target,w\na,b,-1\n", "w", "has a positive weight"),
    ],
)
def test_a_file_that_gives_no_edge_says_why(write, text, weight, reason):
    note = read(write("g", text), weight=weight).notes[-1]
    assert note.startswith("g gives no edge, because")
    assert reason in note


def test_limits_that_leave_no_edge_say_so(write, caplog):
    path = write("e.csv", "from,to,w\nAnn,1,2\nBo,2,3\nCy,,1\n")
    trusswork.Graph.from_file(path, weight="w", min_weight=4, skip_incomplete=True)
    assert "no edge, because the heaviest pair weighs 3" in caplog.text
    trusswork.Graph.from_file(path, two_mode=True, skip_incomplete=True)
    assert "no two members share a group" in caplog.text
