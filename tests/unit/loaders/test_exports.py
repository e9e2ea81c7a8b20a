"""What graph programs and Neo4j's tools save, each a triangle with a tail."""

import json
import random

import networkx as nx
import pytest

from tests.unit.loaders.graphs import edge_set, memberships, pairs, values, weights
from trusswork_loaders import LoadError, read

WEIGHTS = {(1, 2): 5, (1, 3): 2, (2, 3): 1, (3, 4): 7}
GRAPH = nx.Graph([(*edge, {"weight": weight}) for edge, weight in WEIGHTS.items()])
NODES = [{"type": "node", "id": str(n), "labels": ["P"], "properties": {"age": 20 + n}} for n in GRAPH]
RELATIONSHIPS = [
    {"type": "relationship", "id": str(n), "start": NODES[u - 1], "end": NODES[v - 1], "properties": data}
    for n, (u, v, data) in enumerate(GRAPH.edges(data=True))
]
LINKS = [{"source": u, "target": v, **data} for u, v, data in GRAPH.edges(data=True)]


def lines(pattern):
    return "".join(pattern.format(*edge, weight) + "\n" for edge, weight in WEIGHTS.items())


def browser_row(link):
    start, end = ({"identity": link[end], "labels": ["P"], "properties": {}} for end in ("source", "target"))
    tie = {"identity": link["weight"], "start": link["source"], "end": link["target"], "properties": link}
    return {
        "p": {"start": start, "end": end, "segments": [{"start": start, "relationship": tie, "end": end}]}
    }


WEIGHTED = {
    "metis": "% a comment\n4 4 001\n2 5 3 2\n1 5 3 1\n1 2 2 1 4 7\n3 7\n",
    "metis with node weights": "4 4 11 2\n9 9 2 5 3 2\n9 9 1 5 3 1\n9 9 1 2 2 1 4 7\n9 9 3 7\n",
    "dimacs": "c roads\nc\np sp 4 4\n" + lines("a {} {} {}"),
    "dl matrix": "dl n=4 format=fullmatrix\ndata:\n0 5 2 0 5 0 1 0\n2 1 0 7\n0 0 7 0\n",
    "dl half": "DL N = 4\nFORMAT = LOWERHALF DIAGONAL ABSENT\nDATA:\n5\n2 1\n0 0 7\n",
    "dl embedded": "dl n 4\nlabels embedded\ndata:\n4 3 2 1\n4 0 7 0 0\n3 7 0 1 2\n2 0 1 0 5\n1 0 2 5 0\n",
    "dl edges": "DL n=4\nformat = edgelist1\nlabels embedded:\ndata:\n" + lines("{} {} {}"),
    "networkx edge list": lines("{} {} {{'weight': {}, 'a': 'b c'}}"),
    "apoc csv": '"_id","_labels","age","_start","_end","_type","weight"\n'
    + "".join(f'"{n}",":P:Q","2{n}",,,,\n' for n in GRAPH)
    + lines(',,,"{}","{}","R","{}"'),
    "apoc json lines": "\n".join(map(json.dumps, NODES + RELATIONSHIPS)),
    "apoc json": json.dumps({"nodes": NODES, "rels": RELATIONSHIPS}),
    "apoc query": "\n".join(json.dumps({"r": relationship}) for relationship in RELATIONSHIPS),
    "browser json": json.dumps(list(map(browser_row, LINKS))),
    "browser csv": "a,r,b\n"
    + lines('"(:P {{id: {0},note: x, y}})",[:R {{weight: {2}}}],"(:P {{id: {1},note: x, y}})"'),
    "browser paths": "p\n" + lines("(:P {{id: {0}}})<-[:R {{weight: {2}}}]-(:P {{id: {1}}})"),
    "cypher-shell": "a, r, b\n"
    + lines('(:P {{a: 1, id: "{0}"}}), [:R {{weight: {2}}}], (:P {{a: 1, id: "{1}"}})'),
    "node-link": json.dumps({"graph": {}, "nodes": [{"id": n} for n in GRAPH], "links": LINKS}, indent=1),
    "adjacency data": json.dumps(nx.adjacency_data(GRAPH)),
    "cytoscape": json.dumps(nx.cytoscape_data(GRAPH)),
    "cytoscape list": json.dumps([{"data": data} for data in [*({"id": n} for n in GRAPH), *LINKS]]),
    "d3 places": json.dumps(
        {
            "nodes": [{"name": n} for n in GRAPH],
            "links": [link | {"source": link["source"] - 1, "target": link["target"] - 1} for link in LINKS],
        }
    ),
    "vis": json.dumps({"edges": LINKS}).replace("source", "from").replace("target", "to"),
    "json graph": json.dumps({"graph": {"nodes": {n: {"label": "x"} for n in GRAPH}, "edges": LINKS}}),
    "records": json.dumps(LINKS),
    "triples": json.dumps(list(GRAPH.edges(data="weight"))),
    "mapping": json.dumps(nx.to_dict_of_dicts(GRAPH)),
    "mtx": "%MatrixMarket matrix coordinate real symmetric\n% 4 4 4\n" + lines("{1} {0} {2}"),
}
PLAIN = {
    "g.graph": "4 4\n2 3\n1 3\n1 2 4\n3\n",
    "g.col": "p col 4 8\n" + lines("e {} {}"),
    "g.gr": "p tw 4 4\n" + lines("{} {}"),
    "g.dl": "dl n=4 format=nodelist1 data:\n1 2 3\n3 2 4\n",
    "g.sif": "1 pp 2 3\n2 pd 3\n3 pp 4\n4\n",
    "sif.txt": "1\tpp\t2\t3\n2\tpp\t3\n3\tpp\t4\n4\n",
    "g.adjlist": "1 2 3\n3 2 4\n",
    "networkx.txt": "#write.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n1 2 3\n2 3\n3 4\n4\n",
    "ragged.txt": "1 2 3\n2 1 3\n3 1 2 4\n4 3\n",
    "colons.txt": "1: 2, 3\n2: [3]\n3: 4\n4:\n",
    "cells.tsv": "1\t2,3\n2\t1,3\n3\t4\n4\n",
    "cells.csv": 'node,friends\n1,"[2, 3]"\n2,[3]\n3,"[1, 4]"\n4,[]\n',
    "survey.csv": "id,pal1,pal2,pal3\n1,2,3,NA\n2,1,NA,NA\n3,1,2,4\n4,,,\n",
    "lists.json": json.dumps(nx.to_dict_of_lists(GRAPH)),
}


@pytest.mark.parametrize("text", WEIGHTED.values(), ids=WEIGHTED)
def test_a_weighted_export_is_known_by_its_content(write, text):
    path = write("export", text)
    assert sorted(read(path).keys) == [1, 2, 3, 4]
    assert edge_set(read(path)) == pairs(*WEIGHTS)
    assert weights(read(path, weight="weight")) == WEIGHTS


@pytest.mark.parametrize("name", PLAIN)
def test_an_export_without_weights(write, name):
    path = write(name, PLAIN[name])
    assert (sorted(read(path).keys), edge_set(read(path))) == ([1, 2, 3, 4], pairs(*WEIGHTS))
    with pytest.raises(LoadError, match="no edge"):
        read(path, weight="weight")


@pytest.mark.parametrize("name", ["apoc csv", "apoc json lines", "apoc query"])
def test_apoc_keeps_properties_and_labels(write, name):
    graph = read(write("export", WEIGHTED[name]))
    assert values(graph, "age") == {1: 21, 2: 22, 3: 23, 4: 24}
    assert values(graph, "labels")[1][0] == "P"


def test_browser_nodes_of_two_kinds_and_without_a_match(write):
    text = 'n,r,m\n"(:Person {born: 1970,name: Ida Li})",[:WROTE],"(:Book {title: Up, Up (2)})"\n'
    graph = read(write("export.csv", text + "(:Person {name: Jon}),null,null\n"))
    assert values(graph, "born") == {"Ida Li": 1970, "Up, Up (2)": None, "Jon": None}
    assert edge_set(graph) == pairs(("Ida Li", "Up, Up (2)"))


def test_names_with_spaces_in_sif_and_a_blank_line_in_metis(write):
    assert read(write("g.sif", "Ida Li\tworks with\tJon\nKim O\n")).keys == ["Ida Li", "Jon", "Kim O"]
    graph = read(write("g", "3 1\n3\n\n1\n"))
    assert (graph.keys, edge_set(graph)) == ([1, 2, 3], pairs((1, 3)))


def test_dl_with_labels_and_two_modes(write):
    text = 'DL NR=2, NC=3\nROW LABELS:\n"Ida Li"\nJon\nCOLUMN LABELS:\nx,y,z\nDATA:\n1 0 2\n0 1 0\n'
    graph = read(write("g", text), two_mode=True, weight="weight")
    assert memberships(graph) == {("Ida Li", "x"): 1, ("Ida Li", "z"): 2, ("Jon", "y"): 1}
    assert len(read(write("g", text)).keys) == 5


def test_quotes_and_backslashes_in_gml(write):
    text = 'graph [ node [ id 1 a "say \\"hi\\" twice" ] node [ id 2 a "C:\\" b "x" ] ]'
    assert read(write("g", text)).properties["a"] == ['say "hi" twice', "C:\\"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g", '/* drawn */\n# by hand\nstrict graph "a, b" {a -- b}', "is Graphviz DOT"),
        ("g", "LEDA.GRAPH\nstring\nint\n", "is a LEDA graph"),
        ("g", "nodedef>name VARCHAR,label VARCHAR\na,b\n", "GDF"),
        ("g", "@prefix x: <urn:x> .\nx:a x:b x:c .\n", "Turtle"),
        ("g", "CREATE (a:P {n: 1})\nCREATE (a)-[:R]->(a)\n", "a Cypher script"),
        ("g", "t # 0\nv 0 1\nv 1 1\ne 0 1 2\n", "gSpan"),
        ("g.tgf", "1 Ida\n2 Jon\n#\n1 2\n", "Trivial Graph Format"),
        ("g.adjlist", "1 2\n2 {}\n3 {}\n", "multiline adjacency list"),
        ("g", "1 2 3\n4 5\n6 7 8 9\n1 10 11 12 13\n", "perhaps communities"),
        ("g.graph", "3 2\n2\n1 3\n9\n", "line 4: METIS lists neighbours from 1 to 3"),
        ("g.graph", "3 3\n2\n1 3\n2\n", "METIS declares 3 edges"),
        ("g", "p edge 2 1\ne 1 3\n", "line 2: a DIMACS edge"),
        ("g", "p cnf 2 1\n1 2 0\n", "a DIMACS graph begins"),
        ("g", "dl n=3\ndata:\n0 1 0\n", "ends before its 3 by 3 matrix"),
        ("g", '{"nodes": [\n{"id": 1},', "line 2: the JSON is damaged"),
        ("g", "[" * 100_000, "nested too deep"),
        ("g", '{"links": [{"a1": 1, "w": 2}]}', "an edge without a source and a target"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_not_read_is_named(write, name, text, message):
    with pytest.raises(LoadError, match=message):
        read(write(name, text))


@pytest.mark.parametrize("text", [*WEIGHTED.values(), *PLAIN.values()], ids=[*WEIGHTED, *PLAIN])
def test_random_damage_gives_a_simple_graph_or_a_load_error(write, text):
    rng = random.Random(0)
    for _ in range(40):
        at = rng.randrange(len(text))
        damaged = text[:at] + rng.choice(["", *'\n ,:"[]{}-09x']) + text[at + rng.choice([0, 1, 5, 999]) :]
        try:
            graph = read(write("graph", damaged), weight=rng.choice([None, "weight"]))
        except LoadError:
            continue
        assert len(set(graph.keys)) == len(graph.keys)
        assert len(edge_set(graph)) == len(graph.edges)
