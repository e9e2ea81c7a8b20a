"""Figures of public graphs, measured by other programs."""

import csv
import gzip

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
