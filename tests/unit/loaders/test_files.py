import bz2
import gzip
import lzma
import shutil
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

from tests.unit.loaders.graphs import edge_set, pairs, values
from trusswork_loaders import LoadError, _files, _limits, read


@pytest.fixture
def low_floor(monkeypatch):
    """Let a megabyte be a bomb."""
    monkeypatch.setattr(_limits, "ALWAYS_ALLOWED_BYTES", 2**16)


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_compression_is_recognised_by_content(write, library):
    packed = library.compress(b"1 2\n2 3\n")
    assert edge_set(read(write("edges", packed))) == pairs((1, 2), (2, 3))
    with pytest.raises(LoadError, match="damaged or cut short"):
        read(write("edges", packed[:-9]))


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar"])
def test_an_archive_is_read_as_a_folder(write, tmp_path, kind):
    (tmp_path / "data").mkdir()
    write("data/edges.csv", "1,2\n")
    write("data/nodes.csv.gz", gzip.compress(b"id,age\n1,5\n2,6\n"))
    write("data/README", "About")
    archive = shutil.make_archive(tmp_path / "packed", kind, tmp_path, "data")
    assert values(read(archive), "age") == {1: 5, 2: 6}


def test_a_member_cannot_leave_the_folder_that_it_is_unpacked_in(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../" * 20 + str(tmp_path / "edges.txt"), "1 2\n")
    assert read(tmp_path / "a.zip").keys == [1, 2]
    assert not (tmp_path / "edges.txt").exists()


def test_a_missing_file_and_a_folder_of_several_graphs(write, tmp_path):
    with pytest.raises(LoadError, match=r"absent\.csv: No such file"):
        read(tmp_path / "absent.csv")
    write("a.gml", ""), write("b.gml", "")
    with pytest.raises(LoadError, match=r"It has: a\.gml, b\.gml"):
        read(tmp_path)


def test_progress_rises_to_the_size_of_all_the_files(write, monkeypatch):
    monkeypatch.setattr(_files, "CHUNK_BYTES", 256)
    paths = write("e.txt", "1 2\n" * 1000), write("n.txt", "1\n2\n")
    calls = []
    read(paths[0], nodes=paths[1], progress=lambda *call: calls.append(call))
    assert calls == sorted(set(calls))
    assert len(calls) > 10
    assert calls[-1] == (4004, 4004)


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_a_decompression_bomb_is_refused(write, low_floor, library):
    with pytest.raises(LoadError, match="decompression bomb"):
        read(write("bomb", library.compress(b"1 2\n" * 2**18)))


@pytest.mark.parametrize("name", ["edges.txt", "xl/workbook.xml"])
def test_a_zip_bomb_is_refused(tmp_path, low_floor, name):
    with zipfile.ZipFile(tmp_path / "bomb", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, b"1 2\n" * 2**18)
    with pytest.raises(LoadError, match="decompression bomb"):
        read(tmp_path / "bomb")


def test_a_parquet_bomb_is_refused(tmp_path, low_floor):
    pd.DataFrame({"a": 1, "b": 2}, index=range(2**18)).to_parquet(tmp_path / "bomb")
    with pytest.raises(LoadError, match="decompression bomb"):
        read(tmp_path / "bomb")


@pytest.mark.parametrize("root", ["graphml", "gexf"])
@pytest.mark.parametrize("entity", ['"ha"', 'SYSTEM "secret.txt"'])
def test_xml_entities_are_refused(write, root, entity):
    text = f'<!DOCTYPE {root} [\n<!ENTITY e {entity}>]><{root}><node id="a">&e;</node></{root}>'
    with pytest.raises(LoadError, match="line 2: XML entities"):
        read(write("graph", text))


def test_xml_entities_in_a_workbook_are_refused(tmp_path):
    openpyxl.Workbook().save(tmp_path / "sound.xlsx")
    with zipfile.ZipFile(tmp_path / "sound.xlsx") as sound, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as book:
        for name in sound.namelist():
            prologue = b'<!DOCTYPE worksheet [<!ENTITY e "ha">]>' if "worksheets/" in name else b""
            book.writestr(name, prologue + sound.read(name))
    with pytest.raises(LoadError, match="XML entities"):
        read(tmp_path / "b.xlsx")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 900000000\n", "declares 900,000,000 nodes"),
        ("%%MatrixMarket matrix coordinate pattern general\n900000000 900000000 0\n", "declares 900,000,000"),
        ("graph [ " * 200, "nested over 100 deep"),
        ("<gexf>" * 200, "nested over 100 deep"),
        ("graph [ node [ id 1 " + " ".join(f"p{n} 1" for n in range(5000)) + " ] ]", "over 4,096 different"),
        ("1 2\n" + "3" * (2**24 + 1), "line 2: the line is over"),
    ],
    ids=["pajek nodes", "matrix rows", "gml depth", "xml depth", "properties", "line"],
)
def test_the_other_limits(write, text, message):
    with pytest.raises(LoadError, match=message):
        read(write("graph", text))


@pytest.mark.parametrize(("library", "extra"), [("openpyxl", "excel"), ("pyarrow", "parquet")])
def test_a_missing_library_names_its_extra(write, monkeypatch, library, extra):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(LoadError, match=rf"needs {library}: pip install 'trusswork\[{extra}\]'"):
        read(write("table", "x"), format=extra)


def test_reading_text_imports_no_heavy_library(write):
    script = "import sys, trusswork_loaders; trusswork_loaders.read(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, write("e.csv", "a,b\n")], text=True)
    heavy = {"numba", "pandas", "pyarrow", "openpyxl", "scipy", "networkx", "py2neo", "trusswork"}
    assert not heavy & set(loaded.split())


@pytest.mark.parametrize("library", [gzip, lzma])
def test_a_bomb_is_refused_before_it_is_parsed(write, low_floor, library):
    with pytest.raises(LoadError, match="decompression bomb"):
        read(write("bomb", library.compress(b"<graphml></damaged>" + b"<a/>" * 2**18)))


def test_too_many_lines_or_cells_for_the_size_of_a_compressed_file(write):
    with pytest.raises(LoadError, match="lines or elements for each of its bytes"):
        read(write("bomb", gzip.compress(b"a b\n" * 3_000_000)))
    with pytest.raises(LoadError, match="cells for each of its bytes"):
        read([(1, 2)], nodes=write("bomb", gzip.compress((b"1" + b",0" * 999 + b"\n") * 8000)))


def test_properties_that_hardly_any_node_has(write):
    nodes = {node: {f"p{node % 4000}": 1} for node in range(30_000)}
    with pytest.raises(LoadError, match="30,000 nodes have 4,000 different properties"):
        read([(1, 2)], nodes=nodes)
    with pytest.raises(LoadError, match="different properties"):
        read([(n, n + 1) for n in range(30_000)], nodes={0: dict.fromkeys(range(4000), 1)})


def test_a_row_of_too_many_cells(write):
    path = write("wide.csv", "a1," * 100_001)
    for source, nodes in ((path, None), ([("a1", "b")], path)):
        with pytest.raises(LoadError, match="line 1: the row has 100,001 cells"):
            read(source, nodes=nodes)


@pytest.mark.parametrize("name", ["licenses.csv", "licensee_ties.txt", "license_plates.csv"])
def test_a_table_is_not_taken_for_a_licence(tmp_path, name):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr(name, "1,2\n")
        archive.writestr("LICENSE-MIT.txt", "Terms")
    assert read(tmp_path / "a.zip").keys == [1, 2]
