import random

import numpy as np
import pytest

from tests.unit.loaders.graphs import edge_set, pairs
from trusswork_loaders import LoadError, _files, read
from trusswork_loaders._formats import edge_list
from trusswork_loaders._tables import names, regular_blocks

CLEAN = "source,target\nZoë,Ann Lee\nAnn Lee,007\n007,NA\nNA,Zoë\n"
BODY = CLEAN.partition("\n")[2]
NAMES = pairs(("Zoë", "Ann Lee"), ("Ann Lee", "007"), ("007", "NA"), ("NA", "Zoë"))

SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.strip(),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Who wrote to whom\n" + CLEAN,
    "title with a comma": "Letters, 2024\n\n" + CLEAN,
    "title above another header": "Letters, 2024\n\nuser,friend\n" + BODY,
    "title from and to": "Letters from May to June\n" + CLEAN,
    "padded title": "Letters,\n,\n" + CLEAN,
    "title and no header": "Letters\n\n" + BODY,
    "empty rows": CLEAN.replace("\n", "\n\n,\n  \n"),
    "upper-case header": "SOURCE,Target\n" + BODY,
    "numbered header": "Person 1,Person 2\n" + BODY,
    "header of nouns": "user,friend\n" + BODY,
    "header of letters": "u,v\n" + BODY,
    "no header": BODY,
    "no-break spaces": CLEAN.replace(" ", "\u00a0", 1),
    "padding": CLEAN.replace(",", " , "),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "empty first column": "".join(f",{line}\n" for line in BODY.splitlines()),
    "joined files": CLEAN + "\ufeff" + CLEAN,
    "comments": "# who, whom\n" + CLEAN + "% end\n",
    "extra columns": "n,to,note,from\n" + "".join(f'1,{u},"a,\nb",{v}\n' for u, v in NAMES),
    "quoted": "".join(f'"{u}","{v}"\n' for u, v in NAMES),
    "quoted between spaces": "".join(f'"{u}" "{v}"\n' for u, v in NAMES),
    "row numbers": ",p,q\n" + "".join(f"{n},{u},{v}\n" for n, (u, v) in enumerate(NAMES)),
    "decimal commas": "".join(f"{u};{v};0,5\n" for u, v in NAMES),
    "unknown header over weights": "wer,wen,wie\n" + BODY.replace("\n", ",1\n"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_gives_the_clean_graph(write, content):
    graph = read(write("edges.csv", content))
    assert edge_set(graph) == NAMES
    assert len(graph.keys) == 4


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 10\n",
        "# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t10\n",
        "  1   2\n2\t3 \n\n3 10 # last\n",
        "My small graph\n1 2\n2 3\n3 10\n",
        "left-hand right-hand\n1 2\n2 3\n3 10\n",
        "3\n1 2\n2 3\n3 10\n",
        "1 2 {'a': 1, 'b': 2}\n2 3 {'a': 1, 'b': 2}\n3 10 {}\n",
        "1,2,x;y\n2,3,x;y\n3,10,x;y\n",
        '"a","b"\n"1",1,2\n"2",2,3\n"3",3,10\n',
    ],
)
def test_integer_keys(write, text):
    graph = read(write("edges", text))
    assert graph.keys == [1, 2, 3, 10]
    assert edge_set(graph) == pairs((1, 2), (2, 3), (3, 10))


@pytest.mark.parametrize("odd", ["007", "+7", "-0", "7.0", "1e3", "1_0", "\u0667", str(2**63)])
def test_one_key_that_is_not_canonical_makes_all_strings(write, odd):
    assert set(read(write("e.txt", f"7 1\n1 {odd}\n")).keys) == {"7", "1", odd}


def test_keys_span_64_bits(write):
    assert read(write("e.txt", f"{-(2**63)} {2**63 - 1}\n")).keys == [-(2**63), 2**63 - 1]


@pytest.mark.parametrize(
    "text", ["a,b\nc,d\n", "n1,n2\nn3,n4\n", "#ml,#db\n#db,#ai\n", "Ann,Bo\nstart,end\n"]
)
def test_a_first_edge_is_not_taken_for_a_header(write, text):
    assert edge_set(read(write("e.csv", text))) == pairs(*(line.split(",") for line in text.split()))


def test_what_was_skipped_or_is_in_doubt_is_noted(write):
    assert "'Letters'" in read(write("e.csv", "Letters\n" + CLEAN)).notes[0]
    doubtful = write("e.csv", "wer,wen\n" + BODY)
    assert "columns=('wer', 'wen')" in read(doubtful).notes[0]
    assert edge_set(read(doubtful, columns=("wer", "wen"))) == NAMES


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1,2\n2,n/a\n", "strings, because 'n/a'"),
        ("1,2\n2,1.23457E+15\n", "may have rounded"),
        ("Zo\u00eb,Bo\nBo,Zoe\u0308\n", "look alike"),
        ("Ann,Bo\nBO,Ann\n", "'Bo' and 'BO' differ only in case"),
    ],
)
def test_suspect_keys_are_noted(write, text, note):
    assert note in read(write("e.csv", text)).notes[0]


def test_loops_and_repeats_are_counted_and_direction_is_kept(write):
    graph = read(write("e.txt", "2 1\n2 1\n3 3\n2 4\n4 2\n"))
    assert (graph.keys, graph.self_loops, graph.repeats) == ([1, 2, 3, 4], 1, 2)
    assert graph.edges.tolist() == [[1, 0], [1, 3]]
    assert graph.edges.dtype == "int32"


def test_columns_by_position_and_by_name_in_any_case(write):
    path = write("e.csv", "when,Buyer,Seller\n5,1,2\n6,2,3\n")
    for columns in ((1, 2), ["buyer", "seller"]):
        assert edge_set(read(path, columns=columns)) == pairs((1, 2), (2, 3))


@pytest.mark.parametrize(
    "name",
    [
        "Zoë",
        "Müller",
        "Straße",
        "François",
        "Muñoz",
        "Conceição",
        "Søren",
        "Åsa",
        "O\u2019Neil",
        "Niccolò",
        "cœur",
    ],
)
def test_western_windows_text_loads_with_a_note(write, monkeypatch, name):
    monkeypatch.setattr(_files, "CHUNK_BYTES", 16)
    graph = read(write("e.csv", CLEAN.replace("Zoë", name).replace("\n", "\r\n").encode("cp1252")))
    assert graph.keys == [name, "Ann Lee", "007", "NA"]
    assert graph.notes == ("e.csv is not UTF-8, and was read as Western Windows text (cp1252).",)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Москва", "cp1251"),
        ("Αθήνα", "cp1253"),
        ("Wałęsa", "cp1250"),
        ("Dvořák", "cp1250"),
        ("Petrović", "cp1250"),
        ("Erdős", "cp1250"),
        ("Şahin", "cp1254"),
        ("東京", "shift_jis"),
        ("北京", "gbk"),
        ("서울", "euc_kr"),
        ("José", "mac_roman"),
        ("Zoë", "mac_roman"),
        ("Müller", "cp850"),
    ],
)
def test_another_code_page_is_asked_for(write, name, encoding):
    path = write("e.csv", CLEAN.replace("Zoë", name).encode(encoding))
    with pytest.raises(LoadError, match=r"line 2: the byte 0x.*encoding='cp1252'"):
        read(path)
    assert read(path, encoding=encoding).keys[0] == name


@pytest.mark.parametrize("order", [("utf-8", "cp1252"), ("cp1252", "utf-8")])
@pytest.mark.parametrize("chunk", [16, 1000])
def test_two_encodings_in_one_file_are_refused(write, monkeypatch, order, chunk):
    monkeypatch.setattr(_files, "CHUNK_BYTES", chunk)
    with pytest.raises(LoadError, match="UTF-8"):
        read(write("e.csv", b"".join(CLEAN.encode(encoding) for encoding in order)))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "is empty"),
        (",2\n2,3\n3,4\n", {}, "line 1: an edge needs two ends"),
        ("source,weight\na,1\n", {}, "ends of the edges in e.csv are unclear"),
        ('from,to,note\na,b,"x\nb,c,y\nc,d,"z"\n', {}, "line 2: a quote opens here"),
        ("# nothing\n", {}, "is empty"),
        ("source,target\na,b\nc,\n", {}, "line 3: an edge needs two ends"),
        ("1 2\n2 3\n4\n5 6\n", {}, "line 3: an edge needs two ends"),
        ("source,target\na,b\nLee, Ann,b\n", {}, "line 3: .* 3 cells where the table has 2"),
        ("a b\nb c\nAnn Lee c\n", {}, "line 3: .* 3 cells where the table has 2"),
        ('source,target\na,"b\nc,d\n', {}, "line 2: a quote opens here"),
        ('source,target\na,"b\nc,d"\n', {}, "line 2: a name runs over several lines"),
        ("1 2\n" * 20 + "3 \0\n", {}, "line 21: a zero byte"),
        ('{"name": "x"}', {}, "is JSON"),
        ("<!DOCTYPE html>\n<html><body>Not found</body></html>", {}, "<html> document"),
        (CLEAN, {"columns": ("sorce", "target")}, "line 1: .*Did you mean 'source'"),
        (CLEAN, {"columns": (0, 2)}, "no column 2"),
        (CLEAN, {"columns": (0, "source")}, "same column twice"),
        (CLEAN, {"columns": "source"}, "two names or positions"),
        (CLEAN, {"format": "grapml"}, "Did you mean 'graphml'"),
        (CLEAN, {"encoding": "klingon"}, "unknown encoding"),
        (CLEAN, {"attributes": "topics"}, "no property 'topics'"),
    ],
)
def test_bad_input_names_its_cause(write, text, options, message):
    with pytest.raises(LoadError, match=message):
        read(write("e.csv", text), **options)


@pytest.mark.parametrize("seed", range(60))
def test_any_cut_into_blocks_gives_what_a_naive_reader_does(write, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(_files, "CHUNK_BYTES", rng.randrange(16, 200))
    keys = [str(rng.randrange(10 ** rng.choice([1, 2, 18, 19]))) for _ in range(12)]
    rows = [rng.choices(keys, k=2) for _ in range(80)]
    rows[rng.randrange(5, 80)][1] = rng.choice(["5", "5", "-5", "05", "é"])
    delimiter, newline = rng.choice(" \t,;"), rng.choice(["\n", "\r\n", "\r"])
    extra = rng.choice([[], ["0.5"]])
    graph = read(write("e.txt", "# a comment\n" + newline.join(delimiter.join(row + extra) for row in rows)))

    cells = {cell for row in rows for cell in row}
    integers = all(cell != "é" and str(int(cell)) == cell and int(cell) < 2**63 for cell in cells)
    kind = int if integers else str
    expected = pairs(*((kind(u), kind(v)) for u, v in rows if u != v))
    assert sorted(graph.keys) == sorted(map(kind, cells))
    assert edge_set(graph) == expected
    assert graph.self_loops == sum(u == v for u, v in rows)
    assert graph.repeats == len(rows) - graph.self_loops - len(expected)


@pytest.mark.parametrize("seed", range(200))
def test_regular_blocks_give_what_the_general_reader_does(write, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(_files, "CHUNK_BYTES", rng.randrange(16, 100))
    monkeypatch.setattr(edge_list, "_BATCH_BLOCKS", rng.choice([1, 3, 99]))
    monkeypatch.setattr(names, "_MERGE_CHARACTERS", rng.choice([1, 500]))
    if seed % 4 == 0:  # Every hash collides.
        monkeypatch.setattr(names, "_GOLDEN_RATIO", np.uint64(0))
    delimiter = rng.choice(" \t,")
    columns = rng.choice([("from", "to"), ("to", "from")])
    odd = [
        " a",
        "a ",
        '"a"',
        '"a b"',
        '"a,b"',
        '" a"',
        '"a""b"',
        'a"b',
        '"a" ',
        "a\u00a0",
        "é",
        "#a",
        "%",
        "from",
        '"\n"',
    ]
    cells = ["a", "b", "c", "7", "2.5", "x" * 8, "x" * 9, "y" * 130, "y" * 130 + "z"] * 5 + rng.sample(odd, 2)
    rows = [["from", "to", "w"], *(rng.choices(cells, k=3) for _ in range(20)), ["from", "to", "w"]]
    path = write("e", "".join(delimiter.join(row) + "\n" for row in rows))

    def outcome():
        try:
            graph = read(path, weight="w", columns=columns)
        except LoadError as error:
            return str(error)
        return graph.keys, graph.edges.tolist(), graph.weights.tolist()

    fast = outcome()
    monkeypatch.setattr(edge_list, "regular_cells", lambda *_: None)
    assert fast == outcome()


def test_the_fast_path_declines_or_agrees_with_int():
    rng = random.Random(0)
    cells = ["0", "7", "42", "9" * 18] * 12 + ["", "07", "9" * 19, "1.5", "x", "1,2", "1\n2", " 3"]
    accepted = 0
    for _ in range(1000):
        block = "".join(",".join(rng.choices(cells, k=3)) + "\n" for _ in range(3))
        parsed = regular_blocks.integer_pairs(block, ",", 3, (2, 0))
        if parsed is not None:
            accepted += 1
            rows = [line.split(",") for line in block.splitlines()]
            assert parsed.astype(str).tolist() == [[row[2], row[0]] for row in rows]
    assert 200 < accepted < 800


@pytest.mark.parametrize("bad", [b"7", b"7 \xff"])
def test_an_error_far_into_a_file_has_its_line(write, monkeypatch, bad):
    monkeypatch.setattr(_files, "CHUNK_BYTES", 64)
    with pytest.raises(LoadError, match="line 501:"):
        read(write("e.txt", b"10 2\r\n" * 500 + bad + b"\r\n1 2\r\n"))
