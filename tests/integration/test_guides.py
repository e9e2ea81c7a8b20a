"""The guides in Cypher give the tables that they show, and what their prose says holds."""

import gzip
import math
import re
from collections import Counter

from tests import cypher, docs
from tests.data import DATA, needs_data
from trusswork._cli import main


def follow(db, page):
    """Run a page's statements, and compare each table with the result of the statement before it."""

    def shown(value):
        return (
            ", ".join(value) or "(none)"
            if isinstance(value, list)
            else "null"
            if value is None
            else str(value)
        )

    results, tables = [], []
    for language, code in docs.blocks(page):
        if language == "cypher":
            *_, rows = [cypher.run(db, text) for text in docs.statements(code)]
            if "SET c.seen" in code:
                assert cypher.run(db, code) == [], "An alert is raised once"
        elif language == "text":
            results.append([list(rows[0]), *([*map(shown, row.values())] for row in rows)])
            tables.append([re.split(" {2,}", line) for line in code.splitlines()])
    assert results == tables


def test_the_tutorial(instance, db, monkeypatch):
    monkeypatch.setenv("TRUSSWORK_HOME", str(instance.home.path))
    assert main(["demo", "--no-browser"]) == 0
    follow(db, "tutorial.md")

    _, middle, ring = db.graph("bank").nested("Vic")
    paid = "MATCH (a:Customer)-[:PAID]->(b) WHERE a.name IN $ring RETURN collect(b.name)"
    assert set(middle.nodes) - set(ring.nodes) == set(cypher.value(db, paid, ring=ring.nodes))
    assert ring.density == 1
    assert cypher.value(db, "MATCH (n:Card|Device) RETURN max(COUNT { (n)<-[:USES]-() })") == 3


def test_linking_records(db):
    follow(db, "linking-records.md")


@needs_data
def test_the_figures_for_linking_rules(db):
    def rows(name):
        return [line.split() for line in gzip.open(DATA / "records" / f"febrl3.{name}.gz", "rt")]

    def pairs(groups):
        return sum(math.comb(size, 2) for size in Counter(groups).values())

    person = dict(rows("labels"))
    cypher.run(db, "CREATE INDEX FOR (r:Record) ON r.id")
    cypher.run(db, "UNWIND $ids AS id CREATE (:Record {id: id})", ids=list(person))
    cypher.run(db, "CALL db.awaitIndexes()")
    cypher.run(
        db,
        "UNWIND $rows AS row MATCH (r:Record {id: row[0]}) WITH row[1] AS value, collect(r) AS records "
        "CREATE (v:$(CASE WHEN value STARTS WITH 'ssn' THEN 'SSN' ELSE 'Other' END)) "
        "FOREACH (r IN records | CREATE (r)-[:HAS]->(v))",
        rows=rows("identifiers"),
    )
    ties = {
        "ssn": {"relationship": "HAS", "through": "SSN"},
        "other": {"relationship": "HAS", "through": "Other"},
    }
    cypher.run(
        db,
        "CALL truss.index.create('people', {label: 'Record', key: 'id', store: 'none', ties: $ties})",
        ties=ties,
    )
    graph = db.graph("people")
    table = re.findall(r"\| `(ssn.*)` \| (.*) \| (.*) \|", docs.PAGES["linking-records.md"].read_text())
    assert len(table) == 3
    for rule, precision, recall in table:
        graph.alter(edge_filter=rule)
        found = {key: each.id for each in graph.components() for key in each.nodes}
        right = pairs((found[key], person[key]) for key in person)
        assert f"{right / pairs(found.values()):.3f}" == precision
        assert f"{right / pairs(person.values()):.3f}" == recall
