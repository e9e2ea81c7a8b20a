"""The small files of each kind that lie beside the public data sets give the values that their README states."""

import pytest

from tests.data import DATA
from tests.unit.loaders.graphs import attributes, values
from trusswork_loaders import LoadError, read

CASES = DATA.parent / "cases" / "files"

pytestmark = pytest.mark.skipif(not CASES.is_dir(), reason=f"{CASES} is missing")

HEADERS = ["header-*", "browser-n-m.csv", "browser-p1-p2.csv"]
COUNTS = {
    (3, 3): [
        *HEADERS,
        *("*.sif", "triples*", "browser-?-r-?.csv", "id-first*", "date-first.csv", "biogrid*", "start-end*"),
        *("zero-ties.csv", "dimacs*", "sizes-in-comment.mtx", "ragged-extra.tsv"),
    ],
    (4, 4): ["matrix-header-only.csv", "matrix-r.txt", "matrix-weighted*", "matrix.dl", "metis.graph"],
    (4, 5): ["count-line.txt"],
    (5, 4): ["matrix-two-mode.csv"],
    (5, 6): ["adjacency-list.adjlist", "excel-windows.csv"],
    (2, 1): ["apoc.csv", "escaped-quote.gml", "ascii-locale.csv"],
}


@pytest.mark.parametrize(
    ("pattern", "counts"), [(each, counts) for counts in COUNTS for each in COUNTS[counts]]
)
def test_counts(pattern, counts):
    graphs = [read(path) for path in CASES.glob(pattern)]
    assert {(len(graph.keys), len(graph.edges)) for graph in graphs} == {counts}
    assert pattern not in HEADERS or all("as the header" in graph.notes[-1] for graph in graphs)


def test_notes_and_refusals():
    assert "cp1252" in read(CASES / "excel-windows.csv").notes[-1]
    assert any("weight='tie'" in note for note in read(CASES / "zero-ties.csv").notes)
    assert len(read(CASES / "zero-ties.csv", weight="tie").edges) == 2
    with pytest.raises(LoadError, match="Graphviz DOT"):
        read(CASES / "comment-first.dot")


def test_node_tables():
    def graph(name, column):
        return read(CASES / "triangle.csv", nodes=CASES / f"nodes-{name}.csv", attributes=column)

    assert values(graph("na", "age"), "age") == {"Ann": 31, "Bo": None, "Cy": None}
    assert values(graph("decimal-comma", "score"), "score") == {"Ann": 1.5, "Bo": 2, "Cy": 3.5}
    assert attributes(graph("one-semicolon", "city"))["Ann"] == ("city=Oslo",)
    assert attributes(graph("comma-list", "topics"))["Ann"] == ("db", "graphs")


@pytest.mark.skipif(not (CASES.parent / "more-files").is_dir(), reason="more-files is missing")
def test_more_files():
    def graph(name, **options):
        return read(CASES.parent / "more-files" / name, **options)

    for name, counts in {
        "bipartite-section.net": (5, 4),
        "hash-comment-inside.net": (3, 2),
        "vertices-without-count.net": (3, 2),
        "nodexl-two-header-rows.xlsx": (4, 4),
        "rows-without-ends.xlsx": (4, 4),
        "../public/myciel3.col": (11, 20),
    }.items():
        assert (len(graph(name).keys), len(graph(name).edges)) == counts
    assert graph("bipartite-section.net", two_mode=True).groups == ["plant X", "plant Y"]
    for name, expected in {
        "weight-on-some-rows.txt": [0.5] + [1] * 6,
        "weight-thousands-points.csv": [2.5, 1250.75, 12000],
        "weight-thousands-spaces.csv": [2.5, 1250.75, 12000],
        "weight-currency.csv": [12, 900, 1250.5],
        "weight-na.csv": [0.02, 0.03, 1],
    }.items():
        assert sorted(graph(name, weight="weight").weights) == expected
