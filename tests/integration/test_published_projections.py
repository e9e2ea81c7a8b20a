"""Figures of public graphs, measured by other programs."""

import csv
import gzip
import itertools
from collections import Counter

import networkx as nx
import pytest

import trusswork
from tests import cypher
from tests.data import DATA, needs_data

pytestmark = needs_data
EXAMPLES = DATA / "neo4j-examples"


def rows(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return list(csv.reader(file))[1:]


def figures(graph):
    trussness = graph.trussness().values()
    return len(trussness), sum(graph.weights().values()), max(trussness), sum(trussness)


def summary(graph):
    """Nodes, edges, the sum of trussness, and components, with lone nodes among them."""
    with graph._backend.whole_index() as index:
        edges, found = index.edge_rows(index.edges()), nx.empty_graph(index.keys.of(index.nodes()))
    found.add_edges_from(edge[:2] for edge in edges)
    return (
        len(found),
        len(edges),
        sum(edge[3] for edge in edges),
        nx.number_connected_components(found),
    ), found


def make(db, label, nodes):
    """Returns Neo4j's numbers for these nodes, by their `id`."""
    text = f"UNWIND $nodes AS node CREATE (n:{label}) SET n = node RETURN collect([n.id, id(n)])"
    return dict(cypher.value(db, text, nodes=nodes))


def link(db, kind, links):
    """Each has Neo4j's numbers for two nodes, and its properties."""
    text = "UNWIND $links AS link MATCH (a) WHERE id(a) = link[0] MATCH (b) WHERE id(b) = link[1] "
    cypher.run(db, text + f"CREATE (a)-[r:{kind}]->(b) SET r = link[2]", links=links)


def test_fincen_with_a_node_for_each_filing(db):
    filings = rows(EXAMPLES / "fincen" / "transactions.csv.gz")
    names = {row[place]: row[place + 1] for row in filings for place in (6, 10)}
    banks = make(db, "Entity", [{"id": key, "name": name} for key, name in names.items()])
    numbers = make(db, "Filing", [{"id": i, "amount": float(row[15])} for i, row in enumerate(filings)])
    for kind, place in (("ORIGINATOR", 6), ("BENEFITS", 10)):
        link(db, kind, [(numbers[i], banks[row[place]], {}) for i, row in enumerate(filings)])
    best = db.suggest()[0]["config"]
    assert (best["label"], best["through"], best["group_weight"]) == ("Entity", "Filing", "amount")
    assert summary(db.index("g", **best, min_weight=1e6, store="none"))[0] == (2277, 1333, 2672, 1135)


def test_bitcoin_in_two_periods(db):
    with gzip.open(DATA / "timed" / "bitcoin-otc.edges.gz", "rt") as file:
        ratings = [list(map(int, line.split())) for line in file]
    users = make(db, "User", [{"id": key} for key in {key for row in ratings for key in row[:2]}])
    link(
        db,
        "RATED",
        [(users[u], users[v], {"time": time, "rating": rating}) for u, v, time, rating in ratings],
    )
    graph = db.index(
        "g", "User", "RATED", relationship_filter="r.rating >= 2 AND r.time < 1356998400", store="none"
    )
    assert summary(graph)[0] == (5881, 4106, 11_770, 4018)
    graph.alter(relationship_filter="r.rating >= 2 AND r.time < 1388534400")
    assert summary(graph)[0] == (5881, 6812, 20_347, 2964)


def test_airports(db):
    listed = rows(EXAMPLES / "airports" / "airports.csv.gz")
    nodes = [
        {"id": row[1], "runways": int(row[6]), "country": row[9], "continent": row[10]} for row in listed
    ]
    numbers, routes = make(db, "Airport", nodes), rows(EXAMPLES / "airports" / "routes.csv.gz")
    link(
        db,
        "ROUTE",
        [(numbers[u], numbers[v], {"dist": int(d)}) for u, v, d in routes if {u, v} <= numbers.keys()],
    )
    domestic = db.index("a", "Airport", "ROUTE", edge_filter="a.country = b.country", store="none")
    assert summary(domestic)[0] == (3503, 10_224, 98_108, 575)
    large = "n.runways >= 2 AND n.continent IN ['EU', 'AF']"
    short = db.index(
        "b", "Airport", "ROUTE", node_filter=large, relationship_filter="r.dist < 1000", store="none"
    )
    assert summary(short)[0] == (282, 1678, 19_312, 28)


def test_febrl(db):
    def lines(name):
        with gzip.open(DATA / "records" / f"febrl3.{name}.gz", "rt") as file:
            return [line.split() for line in file]

    held, people, kinds = lines("identifiers"), dict(lines("labels")), ("ssn", "name", "address", "dob")
    records = make(db, "Record", [{"id": key} for key in people])
    for kind in kinds:
        own = [(record, value) for record, value in held if value.startswith(kind)]
        values = make(db, kind, [{"id": value} for value in {value for _, value in own}])
        link(db, "HAS", [(records[record], values[value], {}) for record, value in own])
    ties = {kind: {"relationship": "HAS", "through": kind} for kind in kinds}
    rule = "ssn > 0 OR name + address + dob >= 2"
    figures, found = summary(db.index("g", "Record", ties=ties, edge_filter=rule, store="none"))
    assert figures == (5000, 6089, 27_678, 2075)
    same = [
        people[u] == people[v]
        for part in nx.connected_components(found)
        for u, v in itertools.combinations(part, 2)
    ]
    true_pairs = sum(size * (size - 1) // 2 for size in Counter(people.values()).values())
    assert (round(sum(same) / len(same), 2), round(sum(same) / true_pairs, 2)) == (1.0, 0.96)


def test_pole_offers_people_and_the_phones_that_call_each_other(db):
    numbers = {}
    for path in (EXAMPLES / "pole").glob("nodes.*"):
        with gzip.open(path, "rt", encoding="utf-8") as file:
            nodes = [
                {name.replace(":ID", "id"): value for name, value in row.items()}
                for row in csv.DictReader(file)
            ]
        numbers |= make(db, path.name.split(".")[1], nodes)
    for path in (EXAMPLES / "pole").glob("relationships.*"):
        link(db, path.name.split(".")[1], [(numbers[row[0]], numbers[row[1]], {}) for row in rows(path)])
    offered = [(row["config"]["label"], row["config"].get("through")) for row in db.suggest()]
    assert offered[0][0] == "Person" and ("Phone", "PhoneCall") in offered, offered
    assert "PhoneCall" not in [label for label, _ in offered[: offered.index(("Phone", "PhoneCall"))]]


def test_movies(db):
    credits = rows(EXAMPLES / "movies" / "credits.csv")
    for kind in {row[1] for row in credits}:
        text = "UNWIND $rows AS r MERGE (p:Person {name: r[0]}) MERGE (m:Movie {title: r[2]}) "
        text += f"CREATE (p)-[:{kind}]->(m)"
        cypher.run(db, text, rows=[row for row in credits if row[1] == kind])
    cast = {"label": "Person", "relationship": "ACTED_IN", "through": "Movie"}
    assert any(cast.items() <= row["config"].items() for row in db.suggest()[:3])
    assert figures(db.index("a", **cast)) == (362, 384, 12, 2532)
    assert figures(db.index("b", **cast, min_weight=2)) == (15, 37, 4, 42)
    assert figures(db.index("c", **cast, max_group=5)) == (139, 152, 5, 584)


def test_pole(db):
    folder, types = EXAMPLES / "pole", ["KNOWS", "CURRENT_ADDRESS", "HAS_PHONE"]
    links = {kind: rows(folder / f"relationships.{kind}.csv.gz") for kind in types}
    used, numbers = {end for some in links.values() for row in some for end in row[:2]}, {}
    for label in ("Person", "Location", "Phone"):
        ids = [row[0] for row in rows(folder / f"nodes.{label}.csv.gz") if row[0] in used]
        numbers |= cypher.value(
            db, f"UNWIND $ids AS id CREATE (n:{label}) RETURN collect([id, id(n)])", ids=ids
        )
    for kind, some in links.items():
        text = (
            f"UNWIND $ends AS e MATCH (a), (b) WHERE id(a) = e[0] AND id(b) = e[1] CREATE (a)-[:{kind}]->(b)"
        )
        cypher.run(db, text, ends=[(numbers[row[0]], numbers[row[1]]) for row in some])
    assert figures(db.index("ring", "Person", types, through=["Location", "Phone"])) == (586, 679, 5, 1415)


@pytest.mark.parametrize("stored", [False, True])
def test_fincen(db, stored):
    path = EXAMPLES / "fincen" / "transactions.csv.gz"
    options = {
        "columns": ("originator_bank_id", "beneficiary_bank_id"),
        "weight": "amount_transactions",
        "min_weight": 1e6,
    }
    graph = db.load("g", path, **options) if stored else trusswork.Graph.from_file(path, **options)
    edges, _, top, total = figures(graph)
    assert (edges, top, total, graph.verify()) == (1333, 3, 2672, [])


@pytest.mark.parametrize("stored", [False, True])
def test_acm(db, stored):
    path = DATA / "two-mode" / "acm.pa.gz"
    graph = db.load("g", path, two_mode=True) if stored else trusswork.Graph.from_file(path, two_mode=True)
    assert (figures(graph), graph.verify()) == ((26_917, 30_847, 63, 623_498), [])
