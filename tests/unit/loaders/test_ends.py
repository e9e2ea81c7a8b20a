"""Which columns are the ends, and whether the first row is an edge."""

import io
import random

import networkx as nx
import pandas as pd
import pytest

from tests.unit.loaders.graphs import edge_set, pairs, weights
from trusswork_loaders import LoadError, read

KITE = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)]
PEOPLE = ["Ida", "Jon", "Kim", "Lea", "Max"]
LARGE = list(nx.gnm_random_graph(60, 300, seed=1).edges)


def table(header, row, edges):
    """Rows from a pattern: `u` and `v` are names, `i` and `j` ids, and `n` counts the rows."""
    lines = [header] if header else []
    for n, (u, v) in enumerate(edges, 1):
        names = [PEOPLE[end % 5] + "abcdefghijklm"[end // 5] * (end > 4) for end in (u, v)]
        fields = {
            "n": n,
            "i": u + 101,
            "j": v + 101,
            "day": n % 28 + 1,
            "few": n % 3,
            "t": 5000 + 20 * (n // 2),
        }
        lines.append(row.format(u=names[0], v=names[1], cu="NSEW"[u % 4], cv="NSEW"[v % 4], **fields))
    return "\n".join(lines) + "\n"


def expected(row, edges):
    ends = "{i},{j}" if "{i}" in row else "{u},{v}"
    return pairs(*(line.split(",") for line in table("", ends, edges).split()))


def found(graph):
    return {frozenset(map(str, edge)) for edge in edge_set(graph)}


TABLES = [
    ("", "{u}\tbinds\t{v}"),
    ("", "{u},WORKS_WITH,{v},0.{n}"),
    ("", "{i} likes {j}"),
    ("", "KNOWS,{u},{v}"),
    ("", "{n},{i},{j}"),
    ("", "{n};{u};{v}"),
    ("", "2021-03-{day:02} 10:00,{u},{v}"),
    ("", "0.{n}1 {i} {j}"),
    ("", "{i} {j} {few} {t}"),
    ("", "{t}\t{i}\t{j}\t{cu}\t{cv}"),
    ("Inviter,Invitee", "{u},{v}"),
    ("", "{u},{v},{cu},{cv}"),
    ("head\trelation\ttail", "{v}\tr{few}\t{u}"),
    ("user,friend,how", "{u},{v},friend"),
    ("s,p,o", "{u},p{few},{v}"),
    ("id,member_id,pal_id", "{n},{i},{j}"),
    ("call_id,caller,callee,seconds", "c{n},{i},{j},{few}"),
    ("Nr;Datum;Wer;Wen", "{n};{day}.03.2021;{u};{v}"),
    ("season,played,host,guest,goals", '2020,"Mar {day}, 2021",{u},{v},{few}'),
    ("year,winner,loser", "20{day:02},{u},{v}"),
    ("start,end,actor_a,actor_b", "{n},{t},{u},{v}"),
    ("from,to,lender,borrower", "2020-01-{day:02},2021-01-01,{u},{v}"),
    ("start,end,minutes", "{i},{j},{few}"),
    ("trip,from_region,from_station_id,to_region,to_station_id", "{n},{cu},{i},{cv},{j}"),
    ("step,type,amount,nameOrig,balance,nameDest", "1,PAY,{n}.5,{u},0.0,{v}"),
    ("#Pair ID\tGene Interactor A\tGene Interactor B\tTest System", "{n}\t{i}\t{j}\tTwo hybrid test"),
    ("# time src dst", "{t} {i} {j}"),
    ("a.name,type(r),b.name", '"""{u}""","""KNOWS""","""{v}"""'),
    ("x.login,y.login", "{u},{v}"),
    ("Mentor Student", "{u} {v}"),
    ("Regulator\tGene", "{u}\t{v}"),
    ("Sample|Match", "{i}|{j}"),
    ("erster;zweiter", "{u};{v}"),
]


@pytest.mark.parametrize("edges", [KITE, LARGE], ids=["small", "large"])
@pytest.mark.parametrize(("header", "row"), TABLES)
def test_the_ends_are_found(write, header, row, edges):
    assert found(read(write("t", table(header, row, edges)))) == expected(row, edges)


def test_a_frame_is_judged_as_a_file_is(tmp_path):
    frame = pd.read_csv(io.StringIO(table("id,when,foo,bar", "{n},2021-01-{day:02},{i},{j}", LARGE)))
    frame.to_parquet(tmp_path / "t")
    assert found(read(frame)) == found(read(tmp_path / "t")) == expected("{i}", LARGE)


def test_a_row_for_each_node_with_its_superior(write):
    graph = read(write("t", "id,name,reports_to\n1,Ida,1\n2,Jon,1\n3,Kim,2\n"))
    assert edge_set(graph) == pairs((1, 2), (2, 3))


def test_a_relation_between_members_and_groups(write):
    rows = "".join(f"p{n % 5},{['WROTE', 'EDITED'][n % 2]},book{n % 4}\n" for n in range(12))
    assert edge_set(read(write("t", rows))) == pairs(*((f"p{n % 5}", f"book{n % 4}") for n in range(12)))


@pytest.mark.parametrize("seed", range(30))
def test_numbers_after_the_ends_never_displace_them(write, seed):
    rng = random.Random(seed)
    nodes = rng.choice([6, 30, 200])
    graph = rng.choice(
        [nx.path_graph(nodes), nx.star_graph(nodes), nx.gnm_random_graph(nodes, 3 * nodes, seed)]
    )
    ranges = rng.choices([2, 5, nodes, 10**9], k=rng.randrange(1, 3))
    rows = [(*edge, *(rng.randrange(1, top) for top in ranges)) for edge in graph.edges]
    assert edge_set(read(write("t", "".join(" ".join(map(str, row)) + "\n" for row in rows)))) == pairs(
        *graph.edges
    )


@pytest.mark.parametrize(
    ("text", "offers"),
    [
        (
            "judge,plaintiff,defendant\nIda,Jon,Kim\nJon,Kim,Ida\nKim,Ida,Jon\n",
            [("judge", "plaintiff"), ("plaintiff", "defendant")],
        ),
        ("drug,target,source\nd1,t1,DB\nd2,t1,DB\nd2,t2,Lit\n", [("source", "target"), ("drug", "target")]),
        ("id,hair,town\n1,red,Ulm\n2,red,Rom\n3,grey,Ulm\n4,fair,Gap\n", [("hair", "town"), ("id", "hair")]),
        (
            "".join(f"{n // 150 + 1} {u} {v}\n" for n, (u, v) in enumerate(LARGE)),
            [(0, 1), (1, 2)],
        ),
        ("Id,Label\n1,Ida\n2,Jon\n", [("Id", "Label")]),
    ],
    ids=["three of a kind", "provenance", "nodes", "layers", "labels"],
)
def test_two_readings_are_put_to_the_user(write, text, offers):
    path = write("t.csv", text)
    with pytest.raises(LoadError, match="unclear") as error:
        read(path)
    for columns in offers:
        assert f"columns={columns}" in str(error.value)
        assert len(read(path, columns=columns).edges)


@pytest.mark.parametrize("delimiter", " \t,")
def test_a_note_says_what_the_first_row_was_taken_for(write, delimiter):
    def notes(top):
        return " ".join(read(write("t", table(top, "{u},{v}", KITE).replace(",", delimiter))).notes)

    assert "line 1 of t as the header" in notes("Donor,Patient")
    assert "line 1 of t as an edge" in notes("Ned,Oda")
    assert not notes("Ida,Max")


@pytest.mark.parametrize(
    ("top", "row"), [("5 6", "{} {}"), ("5 6", "{} {} 0.5"), ("5 5 6", "{} {}"), ("5,6", "{},{}")]
)
@pytest.mark.parametrize("first", [0, 1])
def test_a_line_of_counts(write, top, row, first):
    edges = [(u + first, v + first) for u, v in KITE]
    graph = read(write("t", "\n".join([top, *(row.format(*edge) for edge in edges)])))
    assert edge_set(graph) == pairs(*edges)
    assert "as the numbers of nodes and edges" in graph.notes[-1]


@pytest.mark.parametrize("text", ["4 2\n1 2\n2 3\n", "3 2\n1 2\n1 3\n", "9 4\n1 2\n2 3\n3 1\n"])
def test_an_edge_is_not_taken_for_counts(write, text):
    assert len(read(write("t", text)).edges) == text.count("\n")


def test_ties_of_zero_are_pointed_out(write):
    path = write("t", "ego,alter,advice\n1,2,0\n1,3,1\n2,3,1\n3,4,0\n")
    assert len(read(path).edges) == 4
    assert any("pass weight='advice'" in note for note in read(path).notes)
    assert weights(read(path, weight="advice")) == {(1, 3): 1, (2, 3): 1}


def test_remarks_of_any_number_after_the_ends(write):
    assert len(read(write("t", "1\t2\told\n2\t3\told\tweak\n3\t4\n4\t1\told\n")).edges) == 4


def test_null_in_a_cypher_result_is_no_node(write):
    graph = read(write("t", "a.name,b.name\nIda,Jon\nKim,null\nJon,Lea\n"))
    assert (graph.keys, edge_set(graph)) == (["Ida", "Jon", "Kim", "Lea"], pairs(PEOPLE[:2], ("Jon", "Lea")))
