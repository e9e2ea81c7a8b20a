import math
import random
from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from tests.unit.loaders.graphs import memberships, values, weights
from trusswork_loaders import LoadError, read

ROWS = [(0, 1, 2.0), (1, 0, 0.5), (1, 2, 3.0), (2, 3, 1.0)]
SUMS = {(0, 1): 2.5, (1, 2): 3.0, (2, 3): 1.0}
MULTIGRAPH = nx.MultiDiGraph([(u, v, {"weight": weight}) for u, v, weight in ROWS])
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "weight"])
LINES = "".join(f"{u} {v} {weight}\n" for u, v, weight in ROWS)
MATRIX = nx.to_numpy_array(MULTIGRAPH)
SYMMETRIC = MATRIX + MATRIX.T

OBJECTS = {
    "triples": ROWS,
    "edges with data": MULTIGRAPH.edges(keys=True, data=True),
    "directed multigraph": MULTIGRAPH,
    "multigraph": nx.MultiGraph([(u, v, {"weight": weight}) for u, v, weight in ROWS]),
    "frame": FRAME,
    "frame without names": pd.DataFrame(ROWS),
    "array": np.array(ROWS),
    "matrix": MATRIX,
    "symmetric matrix": SYMMETRIC,
    "sparse": scipy.sparse.coo_array(MATRIX),
    "symmetric sparse": scipy.sparse.lil_matrix(SYMMETRIC),
    "adjacency frame": pd.DataFrame(SYMMETRIC),
}
WRITERS = {
    "g.csv": lambda path: FRAME.to_csv(path),
    "decimal commas.csv": lambda path: FRAME.to_csv(path, sep=";", decimal=",", index=False),
    "g.txt": lambda path: path.write_text(LINES),
    "out.g": lambda path: path.write_text("% asym posweighted\n" + LINES),
    "rels.csv": lambda path: FRAME.to_csv(path, header=[":START_ID", ":END_ID", "weight:float"], index=False),
    "g.xlsx": lambda path: FRAME.to_excel(path, index=False),
    "g.parquet": FRAME.to_parquet,
    "g.gml": lambda path: nx.write_gml(MULTIGRAPH, path),
    "g.graphml": lambda path: nx.write_graphml(MULTIGRAPH, path),
    "g.gexf": lambda path: nx.write_gexf(MULTIGRAPH, path),
    "g.net": lambda path: nx.write_pajek(MULTIGRAPH, path),
}


@pytest.mark.parametrize("source", OBJECTS.values(), ids=OBJECTS)
def test_weights_of_objects(source):
    assert weights(read(source, weight="weight")) == SUMS
    assert read(source).weights is None
    with pytest.raises(LoadError, match=r"no edge .* 'wieght'. Did you mean 'weight'"):
        read(source, weight="wieght")


@pytest.mark.parametrize("name", WRITERS)
def test_weights_of_files(tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert weights(read(tmp_path / name, weight="weight")) == SUMS
    assert read(tmp_path / name).weights is None
    with pytest.raises(LoadError, match=r"no edge .* 'wieght'. Did you mean 'weight'"):
        read(tmp_path / name, weight="wieght")


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array])
def test_a_symmetric_matrix_market_file_counts_a_pair_once(tmp_path, kind, symmetry):
    scipy.io.mmwrite(tmp_path / "m.mtx", kind(SYMMETRIC), symmetry=symmetry)
    expected = {(u + 1, v + 1): weight for (u, v), weight in SUMS.items()}
    assert weights(read(tmp_path / "m.mtx", weight="weight")) == expected
    assert set(read(tmp_path / "m.mtx", count_repeats=True).weights) == {1}
    assert len(read(tmp_path / "m.mtx", two_mode=True).edges) == 6


@pytest.mark.parametrize("writer", [nx.write_gml, nx.write_graphml, nx.write_gexf])
def test_any_edge_property_can_be_the_weight(tmp_path, writer):
    writer(nx.Graph([("a", "b", {"calls": 4, "weight": 9}), ("b", "c")]), tmp_path / "g")
    assert weights(read(tmp_path / "g", weight="calls")) == {("a", "b"): 4, ("b", "c"): 1}


def test_a_missing_weight_is_one_and_an_unusable_one_leaves_its_row_out(write):
    cells = ["", "NA", "0", "-2", "inf", "nan", "heavy"]
    text = "from,to,tie\n" + "".join(f"0,{n},{cell}\n" for n, cell in enumerate(cells, 1))
    graph = read(write("e.csv", text), weight="Tie")
    assert (weights(graph), len(graph.keys), graph.repeats) == ({(0, 1): 1, (0, 2): 1}, 8, 0)
    assert "no number: 5, such as 0 to 3" in graph.notes[-1]
    frame = pd.DataFrame({"from": [1, 2], "to": [2, 3], "tie": [None, -1.0]})
    assert weights(read(frame, weight="tie")) == {(1, 2): 1}


@pytest.mark.parametrize("two_mode", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_sums_are_those_of_fsum(seed, two_mode):
    rng = random.Random(seed)
    sizes = [1, 3, 0.1, 1e-9, 2.0**53, rng.random()]
    rows = [(rng.randrange(9), rng.randrange(9), rng.choice(sizes)) for _ in range(200)]
    terms = defaultdict(list)
    for u, v, weight in rows:
        if two_mode or u != v:
            terms[(u, v) if two_mode else (min(u, v), max(u, v))].append(weight)
    found = memberships if two_mode else weights
    assert found(read(rows, weight="weight", two_mode=two_mode)) == {
        p: math.fsum(t) for p, t in terms.items()
    }
    assert found(read(rows, count_repeats=True, two_mode=two_mode)) == {p: len(t) for p, t in terms.items()}


@pytest.mark.parametrize(
    ("delimiter", "other", "expected"),
    [(",", "7", 1500), (";", "7", 1.5), ("\t", "0,5", 1.5), ("\t", "1,000.5", 1500)],
)
def test_a_comma_in_a_weight(write, delimiter, other, expected):
    path = write("e", f'from|to|w\n1|2|"1,500"\n2|3|"{other}"\n'.replace("|", delimiter))
    graph = read(path, weight="w")
    assert graph.weights[0] == expected
    assert bool(graph.notes) == (other == "7")


def test_a_sum_past_the_largest_float_is_refused():
    with pytest.raises(LoadError, match="more than a float holds"):
        read([(1, 2, 1e308)] * 3, weight="weight")


def test_members_and_groups_have_keys_of_their_own(write):
    people = write("people.csv", "id,age\n9,50\n2,40\n1,30\n")
    graph = read(write("e.csv", "1,1\n2,1\n2,x\n2,1\n"), nodes=people, two_mode=True, count_repeats=True)
    assert memberships(graph) == {(1, "1"): 1, (2, "1"): 2, (2, "x"): 1}
    assert (values(graph, "age"), graph.self_loops, graph.repeats) == ({9: 50, 2: 40, 1: 30}, 0, 1)


CLUBS = [("Ann", "chess"), ("Bo", "chess"), ("Bo", "choir"), ("Cy", "golf")]


def test_the_sides_of_a_networkx_graph(tmp_path):
    marked = nx.Graph()
    marked.add_nodes_from([group for _, group in CLUBS], bipartite=1)
    marked.add_nodes_from([member for member, _ in CLUBS], bipartite=0)
    marked.add_edges_from(CLUBS)
    nx.write_graphml(marked, tmp_path / "g")
    for source in (marked, tmp_path / "g", nx.Graph(CLUBS), nx.DiGraph(CLUBS)):
        assert set(memberships(read(source, two_mode=True, count_repeats=True))) == set(CLUBS)
    marked.add_edge("Ann", "Bo")
    for source in (marked, nx.Graph(marked.edges)):
        with pytest.raises(LoadError, match="not two-mode"):
            read(source, two_mode=True)


def test_the_rows_of_a_two_mode_matrix_are_the_members(write, tmp_path):
    table = pd.crosstab(*map(list, zip(*CLUBS, strict=True))).rename_axis(None)
    assert memberships(read(table, two_mode=True, weight="weight")) == dict.fromkeys(CLUBS, 1)
    matrix = np.array([[2, 0, 0, 1], [0, 0, 0, 3], [0, 0, 0, 0]])
    for source in (matrix, scipy.sparse.csr_array(matrix)):
        graph = read(source, two_mode=True, weight="weight", nodes=list("abc"))
        assert memberships(graph) == {("a", 0): 2, ("a", 3): 1, ("b", 3): 3}
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix)
    assert memberships(read(tmp_path / "m.mtx", two_mode=True, weight="weight")) == {
        (1, 1): 2,
        (1, 4): 1,
        (2, 4): 3,
    }
    pajek = write("g.net", "*Vertices 3 2\n*Edges\n3 1 5\n2 3\n")
    assert memberships(read(pajek, two_mode=True, weight="weight")) == {(1, 3): 5, (2, 3): 1}


def test_an_ambiguous_weight_has_its_note_outside_tables_too(tmp_path):
    graph = nx.Graph([("a", "b", {"weight": "1,500"})])
    nx.write_graphml(graph, tmp_path / "g.graphml")
    for source in (graph, [("a", "b", "1,500")], tmp_path / "g.graphml"):
        assert any("If it means" in note for note in read(source, weight="weight").notes), source
