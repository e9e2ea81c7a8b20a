"""Results as files, in notebooks and on the terminal, and the commands that need no server."""

import csv
import json
import os
import subprocess
import sys

import networkx as nx
import pytest

import trusswork
from trusswork._cli import main, output

NAMES = ["<img src=x onerror=1>", "=1+1", 'a,"b"\nc', "\x1b[31m[bold]é"]


@pytest.fixture(scope="module")
def result():
    source = nx.complete_graph(NAMES[:3])
    source.add_edges_from(nx.complete_graph([NAMES[0], -1, 2]).edges)
    return trusswork.Graph.from_networkx(source).communities(NAMES[0], 3)


def test_csv_holds_no_formula(result, tmp_path):
    result.save(tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(newline="") as file:
        keys = {row["key"] for row in csv.DictReader(file)}
    assert keys == {NAMES[0], "'=1+1", NAMES[2], "-1", "2"}


def test_json_and_graphml_read_back(result, tmp_path):
    result.save(tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text()) == result.to_dict()
    result.save(tmp_path / "out.graphml")
    graph = nx.read_graphml(tmp_path / "out.graphml")
    assert graph.nodes[NAMES[0]] == {"query": True, "communities": "0 1"}
    assert [k for *_, k in graph.edges(data="trussness")] == [3] * 6
    with pytest.raises(trusswork.InvalidArgumentError, match=r"\.csv, \.json, \.graphml or \.svg"):
        result.save(tmp_path / "out.xlsx")


def test_graphml_refuses_what_it_cannot_hold(tmp_path):
    for keys in (NAMES, [1, "1", 2]):
        with pytest.raises(trusswork.InvalidArgumentError, match="Use JSON"):
            trusswork.Graph.from_networkx(nx.complete_graph(keys)).detect(3).save(tmp_path / "out.graphml")
    assert not list(tmp_path.iterdir())


def test_names_stay_text_in_a_notebook(result):
    drawn = result._repr_html_()
    assert drawn.count("<circle") == 5
    assert "&lt;img" in drawn and "<img" not in drawn


def test_names_stay_text_on_a_terminal(tmp_path, capsys):
    (tmp_path / "g.csv").write_text(f"from,to\na,b\nb,{NAMES[3]}\n{NAMES[3]},a\n")
    assert main(["search", "--file", str(tmp_path / "g.csv"), "a"]) == 0
    assert "\\x1b[31m[bold]é" in capsys.readouterr().out


def test_a_table_has_no_blank_or_padded_line(capsys):
    output.table(("#", "members"), [(0, "many words " * 30), (1000, "few")], "A title")
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) > 5 and all(line and line == line.rstrip() for line in lines)
    assert lines[0] == "A title" and lines[-1].split() == ["1,000", "few"]


PRINTS_KEYS = """
import sys
from trusswork._base.progress import bars
from trusswork._cli import main

file, key = sys.argv[1:]
with bars(True) as report:
    report("Reading \\u674e", 1, 2)
assert main(["inspect", file]) == 0
assert main(["search", "--file", file, key, "--k", "3"]) == 0
assert main(["search", "--file", file, key + key, "--k", "3"]) == 1
"""


@pytest.mark.parametrize(("encoding", "shown"), [("", "Zo\\xeb"), ("cp1252", "Zoë"), ("cp437", "Zoë")])
def test_keys_are_printed_and_found_in_any_locale(encoding, shown, tmp_path):
    (file := tmp_path / "g.csv").write_text("source,target\nZoë,李\n李,Bo\nBo,Zoë\n", "utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": encoding}
    done = subprocess.run(
        [sys.executable, "-c", PRINTS_KEYS, file, "Zoë".encode()],
        env=os.environ | locale,
        capture_output=True,
        encoding=encoding or "ascii",
    )
    assert done.returncode == 0, done.stderr
    assert f"Bo, {shown}, \\u674e" in done.stdout
    assert "Reading \\u674e" in done.stderr and shown * 2 in done.stderr


def test_inspect_counts_and_reports(tmp_path, capsys, caplog):
    (file := tmp_path / "g.txt").write_text("1 2\n2 1\n2 2\n2 3\n")
    assert main(["inspect", str(file), "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert [shown[name] for name in ("nodes", "edges", "self_loops", "repeats")] == [3, 2, 1, 1]
    trusswork.Graph.from_file(file)
    assert "Dropped 1 self-loop and 1 repeated edge." in caplog.text


def test_with_no_instance_commands_say_how_to_get_one(capsys):
    for command in ("list", "env"):
        assert main([command]) == 1
        assert "trusswork up" in capsys.readouterr().err
    assert main(["status", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["neo4j"]["pid"] is None


@pytest.mark.parametrize("word", ["--help", "status"])
def test_help_and_status_import_no_numba(word):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "trusswork", word], capture_output=True, text=True
    )
    assert done.returncode == 0 and "trusswork._cli" in done.stderr
    assert "numba" not in done.stderr and "numpy" not in done.stderr
