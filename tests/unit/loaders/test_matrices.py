import networkx as nx
import numpy as np
import pandas as pd
import pytest

from tests.unit.loaders.graphs import edge_set, memberships, pairs, weights
from trusswork_loaders import LoadError, read


def adjacency(size, kind):
    rng = np.random.default_rng(size)
    half = np.triu(rng.random((size, size)) < 0.4, 1) | np.eye(size, k=1, dtype=bool)
    values = half * {"binary": 1, "counts": rng.integers(1, 9, half.shape), "directed": 2.5}[kind]
    return values if kind == "directed" else values + values.T


WRITERS = {
    "both names": lambda frame, path: frame.to_csv(path),
    "a corner": lambda frame, path: frame.to_csv(path, index_label="Who", sep=";", decimal=","),
    "no corner": lambda frame, path: frame.to_csv(path, index_label=False, sep=" ", quoting=2),
    "column names": lambda frame, path: frame.to_csv(path, index=False),
    "row names": lambda frame, path: frame.to_csv(path, header=False, sep="\t"),
    "numbered rows": lambda frame, path: frame.reset_index(drop=True).to_csv(path),
    "blanks": lambda frame, path: frame.where(frame > 0).to_csv(path),
    "another order": lambda frame, path: frame.iloc[::-1].to_csv(path),
    "a title": lambda frame, path: path.write_text("Who likes whom\n\n" + frame.to_csv()),
    "printed": lambda frame, path: path.write_text(frame.to_string()),
    "a sheet": lambda frame, path: frame.to_excel(path),
    "a sheet with margins": lambda frame, path: frame.to_excel(path, startrow=2, startcol=1),
}


@pytest.mark.parametrize("kind", ["binary", "counts", "directed"])
@pytest.mark.parametrize("size", [3, 4, 12])
@pytest.mark.parametrize("writer", WRITERS)
def test_a_matrix_with_names(tmp_path, writer, size, kind):
    names = [f"n{letter}" for letter in "abcdefghijkl"[:size]]
    frame = pd.DataFrame(adjacency(size, kind), names, names)
    path = tmp_path / ("m.xlsx" if "sheet" in writer else "m")
    WRITERS[writer](frame, path)
    expected = {(u, v): weight for u, v, weight in nx.from_pandas_adjacency(frame).edges(data="weight")}
    assert weights(read(path, weight="weight")) == expected
    assert sorted(read(path).keys) == names


@pytest.mark.parametrize("kind", ["binary", "counts", "directed"])
@pytest.mark.parametrize("size", [3, 4, 12, 500])
def test_a_matrix_of_numbers_alone(tmp_path, size, kind):
    matrix = adjacency(size, kind)
    np.savetxt(tmp_path / "m", matrix, fmt="%g" if size > 4 else "%.18e")
    expected = pairs(*np.argwhere(matrix).tolist())
    assert edge_set(read(tmp_path / "m")) == expected
    if 3 < size < 500:
        pd.DataFrame(matrix).to_csv(tmp_path / "m")
        assert edge_set(read(tmp_path / "m")) == expected


def test_names_as_r_rewrites_them(write):
    graph = read(write("m", '"","X7","Ida.Li","Jon"\n"7",0,1,0\n"Ida Li",1,0,NA\n"Jon",1,0,0\n'))
    assert edge_set(graph) == pairs(("7", "Ida Li"), ("7", "Jon"))


@pytest.mark.parametrize(
    "text",
    [
        ",golf,choir,chess\nIda,1,0,1\nJon,0,1,1\nKim,0,0,0\n",
        "Member,golf,choir,chess\nIda,1,0,1\nJon,0,1,1\nKim,0,0,0\n",
        "Member;golf;choir;chess\nIda;x;;x\nJon;;x;x\nKim;;;\n",
        "golf choir chess\nIda 1 0 1\nJon 0 1 1\nKim 0 0 0\n",
    ],
)
def test_a_two_mode_matrix(write, text):
    ties = [("Ida", "golf"), ("Ida", "chess"), ("Jon", "choir"), ("Jon", "chess")]
    both = read(write("m", text))
    assert (len(both.keys), edge_set(both)) == (6, pairs(*ties))
    apart = read(write("m", text), two_mode=True, weight="weight")
    assert (apart.keys, memberships(apart)) == (["Ida", "Jon", "Kim"], dict.fromkeys(ties, 1))


def test_sizes_above_a_matrix_and_counts_in_a_two_mode_one(write):
    assert edge_set(read(write("m", "3 3\n0 1 1\n1 0 0\n1 0 0\n"))) == pairs((0, 1), (0, 2))
    assert edge_set(read(write("m", "1 2 3\n0 1 1\n1 0 0\n1 0 0\n"))) == pairs((1, 2), (1, 3))
    graph = read(write("m", "who,e1,e2,e3\nIda,2,1,3\nJon,1,4,2\n"), weight="weight")
    assert weights(graph)["Jon", "e2"] == 4


def test_a_bare_matrix_that_is_not_square_needs_two_modes(write):
    path = write("m", "1 0 0 1\n0 1 0 1\n0 0 1 0\n")
    with pytest.raises(LoadError, match=r"3 rows and 4 columns.*two_mode=True"):
        read(path)
    assert read(path, two_mode=True).edges.tolist() == [[0, 0], [0, 3], [1, 1], [1, 3], [2, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "0 1 2\n1 2 3\n2 0 1\n",
        "1 2 5 1999\n2 3 1 2001\n3 4 2 2003\n4 1 7 2004\n",
        ",0,1\n0,5,6\n1,6,7\n",
        ",p,q\n0,5,6\n1,6,7\n2,7,5\n",
        "p,q,r\n0,1,4\n1,2,1\n2,0,1\n",
        "p,q,f,g,h\n1,2,0,0,1\n2,3,0,1,0\n3,4,0,0,0\n",
    ],
)
def test_a_few_edges_are_no_matrix(write, text):
    assert read(write("e", text)).format != "matrix"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,0,1,1\nb,1,0,oh\nc,1,0,0\n", "line 3: a cell of a matrix is a number, not 'oh'"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nd,1,0,0\n", "nearly the same names"),
        ("a,b,c,,x\n0,1,1,a,ok\n1,0,0,b,ok\n1,0,0,c,ok\n", "an adjacency matrix with something more"),
        (",a,b,c\na,0,1,1\nb,1,0,0,1\nc,1,0,0\n", "line 3: a row of the matrix has 4 cells, not 3"),
    ],
)
def test_a_bad_matrix_names_its_cause(write, text, message):
    with pytest.raises(LoadError, match=message):
        read(write("m", text))
