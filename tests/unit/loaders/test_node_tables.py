import pandas as pd
import pytest

from tests.unit.loaders.graphs import attributes, edge_set, pairs, values
from trusswork_loaders import LoadError, node_attributes, read

EDGES = [("Ann Lee", "Bo"), ("Bo", "NA")]
PEOPLE = "id,age,city\nBo,31,Oslo\nAnn Lee,,Rome\nNA,45,Oslo\nCy,20,\n"


@pytest.mark.parametrize(
    "content",
    [
        PEOPLE,
        PEOPLE.replace(",", ";").replace("\n", "\r").encode("utf-16"),
        "Staff, by city\n\n" + PEOPLE.replace("id", "ID"),
        "Staff\n" + PEOPLE.replace("id", "wer"),
        "city\tname\tage\nOslo\tBo\t31\nRome\tAnn Lee\nOslo\tNA\t45\n\tCy\t20\n",
        PEOPLE + "Bo,31,Oslo\n",
    ],
)
def test_a_node_table_gives_order_properties_and_nodes_without_edges(write, content):
    graph = read(EDGES, nodes=write("people.csv", content), attributes=["city", "Age"])
    assert graph.keys == ["Bo", "Ann Lee", "NA", "Cy"]
    assert edge_set(graph) == pairs(*EDGES)
    assert graph.properties == {"age": [31, None, 45, 20], "city": ["Oslo", "Rome", "Oslo", None]}
    assert "only the node table has: 1, such as 'Cy'" in graph.notes[-1]
    assert graph.attributes[:2] == [("age=31", "city=Oslo"), ("city=Rome",)]


def test_columns_get_the_type_that_all_their_cells_have(write):
    graph = read([(1, 2)], nodes=write("n.csv", "id,zip,score,ok\n1,0150,1,TRUE\n2,9000,2.5,false\n"))
    assert repr(graph.properties) == "{'zip': ['0150', '9000'], 'score': [1.0, 2.5], 'ok': [True, False]}"


@pytest.mark.parametrize(
    "cells",
    [("ml; db", "db"), ("ml|db", "db"), ("\"['ml', 'db']\"", "['db']"), ('"[""ml"",""db""]"', "[db]")],
)
def test_an_attribute_cell_may_hold_a_list(write, cells):
    path = write("n.csv", "id,topics\n1,{}\n2,{}\n3,\n".format(*cells))
    assert attributes(read([(1, 2)], nodes=path, attributes="topics")) == {1: ("db", "ml"), 2: ("db",), 3: ()}


def test_node_group_pairs_without_a_header_give_lists(write):
    graph = read([(1, 2), (2, 3)], nodes=write("groups.txt", "1 7\n2 7\n1 5\n"))
    assert values(graph, "column1") == {1: [5, 7], 2: [7], 3: None}
    assert "lacks: 1, such as 3" in graph.notes[-1]


@pytest.mark.parametrize("header", ["", "name\n"])
def test_a_single_column_of_names(write, header):
    assert read(EDGES, nodes=write("n.txt", header + "Cy Young\nAnn Lee\nBo\nNA\n")).keys[:2] == [
        "Cy Young",
        "Ann Lee",
    ]


def test_both_sides_agree_on_the_type_of_the_keys(write):
    edges = write("e.txt", "1 2\n")
    assert read(edges, nodes=write("n.csv", "id\n1\n2\n3\n")).keys == [1, 2, 3]
    assert read(edges, nodes=write("n.csv", "id\n1\n2\n007\n")).keys == ["1", "2", "007"]
    assert read(edges, nodes=["2", "1"]).keys == ["2", "1"]
    assert read([("1", "2")], nodes=write("n.csv", "id\n1\n2\n3\n")).keys == ["1", "2", "3"]


def test_the_keys_of_a_dataframe_are_in_a_column_or_its_index():
    frame = pd.DataFrame({"id": [2, 1], "tags": [["a"], None], "age": [3.5, float("nan")]})
    for nodes in (frame, frame.set_index("id"), frame.set_index("id").rename_axis(None)):
        graph = read([(1, 2)], nodes=nodes)
        assert (graph.keys, graph.properties) == ([2, 1], {"tags": [["a"], None], "age": [3.5, None]})


def test_nodes_as_a_mapping():
    assert values(read([(1, 2)], nodes={2: {"age": 3}, 5: {}}), "age") == {2: 3, 5: None, 1: None}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PEOPLE + "Bo,32,Oslo\n", "line 6: the node 'Bo' is listed again, with another 'age'"),
        (PEOPLE + ",32,Oslo\n", "line 6: the node has no key"),
        (PEOPLE + "Di,32,Oslo,Norway\n", "line 6: .* 4 cells under a header of 3"),
        ("id,age\nx,1\ny,2\n", "no column of n.csv holds the graph's keys"),
        ("", "is empty"),
    ],
)
def test_a_bad_node_table_names_its_cause(write, text, message):
    with pytest.raises(LoadError, match=message):
        read(EDGES, nodes=write("n.csv", text))


def test_the_rule_for_attributes():
    properties = {"topics": ["ml", "db", "ml", 3], "year": 0, "active": False, "city": None}
    assert node_attributes(properties) == ("3", "active=false", "db", "ml", "year=0")


def column(write, cells, name="place", delimiter="\t", **options):
    rows = "".join(f'{n}{delimiter}"{cell}"\n' for n, cell in enumerate(cells))
    return read([(0, 1)], nodes=write("n.csv", f"id{delimiter}{name}\n{rows}"), **options).properties[name]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["4", "NA", "#N/A", "-", "null"], [4, None, None, None, None]),
        (["0.5", "NaN", "\\N"], [0.5, None, None]),
        (["TRUE", "NA"], [True, None]),
        (["Ulm", "NA", "NULL", "None"], ["Ulm", None, None, "None"]),
        (["EU", "NA", "AS"], ["EU", "NA", "AS"]),
        (["NA", "NA"], [None, None]),
        (["0,25", "3", "1.200,5", "n/a"], [0.25, 3.0, 1200.5, None]),
        (["1,200", "2,000.5"], [1200.0, 2000.5]),
        (["1,200", "35,000"], ["1,200", "35,000"]),
    ],
)
def test_missing_values_and_decimal_commas(write, cells, expected):
    assert repr(column(write, cells)) == repr(expected)


@pytest.mark.parametrize(
    ("name", "cells", "first"),
    [
        ("place", ["Ulm; Germany", "Gap", "Gap", "Rom"], "Ulm; Germany"),
        ("place", ["Salem, OR", "Bend, OR", "Salem, MA"], "Salem, OR"),
        ("field", ["art, law", "law", "law,war"], ["art", "law"]),
        ("field", ["art|law", "law", "war", "NA"], ["art", "law"]),
        ("skills", ["art,law", "war", "tax"], ["art", "law"]),
        ("scores", ["1,5", "2", "2,5"], 1.5),
    ],
)
def test_a_column_is_one_of_lists_as_a_whole(write, name, cells, first):
    assert column(write, cells, name, attributes=name)[0] == first
