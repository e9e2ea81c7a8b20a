"""A filter means what it means in Neo4j's own WHERE, and gives null where that raises an error."""

import random

import pytest
from neo4j.exceptions import Neo4jError

from tests import cypher
from trusswork._store.catalog.filters import Filter
from trusswork_queries import Statement

STORED = [
    *("null", "true", "false", "0", "1", "-3", "7", "4611686018427387904", "0.0", "1.0", "2.5", "0.0 / 0.0"),
    *(
        "1.0 / 0.0",
        "''",
        "'a'",
        "'b'",
        "'1'",
        "[]",
        "[1, 2]",
        "['a']",
        "date('2026-01-02')",
        "duration('P1D')",
    ),
    *("datetime('2026-01-02T03:00+01:00')", "localdatetime('2026-01-02T03:00')", "point({x: 1, y: 2})"),
]
LITERALS = [
    *("null", "true", "0", "1", "2", "-3", "2.5", "1e0", ".5", "9007199254740993", "'a'", '"b"', r"'\u0061'"),
    *("[1, 2]", "['a', null]", "date('2026-01-02')", "datetime('2026-01-02T02:00Z')"),
]


def value(rng, depth):
    if depth <= 0 or rng.random() < 0.6:
        return rng.choice(["n.x", "n.y", "n.`x`", rng.choice(LITERALS), rng.choice(LITERALS)])
    x, y = value(rng, depth - 1), value(rng, depth - 1)
    return rng.choice([f"{x} {rng.choice('+-*/%^')} {y}"] * 4 + [f"({x} + {y})", "-n.x", f"[{x}, {y}]"])


def condition(rng, depth):
    x, y, compared = value(rng, 2), value(rng, 2), rng.choice(["=", "<>", "<", "<=", ">", ">="])
    if depth <= 0:
        simple = [
            f"{x} IS NULL",
            f"{x} is not null",
            f"{x} IN [{y}, 1, 'a']",
            f"{x} IN n.y",
            f"0 < {x} <= {y}",
        ]
        return rng.choice([f"{x} {compared} {y}"] * 6 + [*simple, "n:A", "n:A:B", "n:A|B"])
    p, q = condition(rng, depth - 1), condition(rng, rng.randrange(depth))
    return rng.choice(
        [f"{p} AND {q}", f"{p} OR {q}", f"NOT {p}", f"({p} or {q})", f"NOT ({p})", f"({p}) = ({q})"]
    )


def passing(db, text):
    """The numbers of the nodes that pass the compiled filter."""
    code = Filter.checked("nodeFilter", text).code
    compiled = Statement(f"MATCH (n:N) WHERE {code.over('n')} RETURN collect(n.i)")
    compiled.literals = dict(code.literals)
    return set(db._connection.rows(compiled)[0][0])


def by_neo4j(db, text):
    """By node, whether it passes. Nodes for which Neo4j raises an error are missing."""
    each = f"""
    MATCH (n:N) CALL (n) {{ RETURN EXISTS {{ WITH n WHERE {text} }} AS passes }}
    IN TRANSACTIONS OF 1 ROW ON ERROR CONTINUE
    WITH n, passes WHERE passes IS NOT NULL RETURN collect([n.i, passes])
    """
    with db.driver.session() as session:
        try:
            return dict(session.run(each).single()[0])
        except Neo4jError:  # such as 'a' * 2, which it does not even plan
            return {}


def make_nodes(db, pairs):
    labels = ("", ":A", ":B", ":A:B")
    nodes = (f"(:N{labels[i % 4]} {{i: {i}, x: {x}, y: {y}}})" for i, (x, y) in enumerate(pairs))
    cypher.run(db, f"CREATE {', '.join(nodes)}")


def test_random_filters_mean_what_they_mean_in_where(db):
    rng = random.Random(0)
    numbers = STORED[3:13]
    make_nodes(db, [(x, rng.choice(among)) for among in (STORED, numbers) for x in among for _ in range(2)])
    outcomes = []
    for _ in range(50):
        text = condition(rng, rng.randrange(3))
        ours, right = passing(db, text), by_neo4j(db, text)
        assert {i: i in ours for i in right} == right, text
        outcomes += right.values()
    assert min(outcomes.count(True), outcomes.count(False)) > 300


@pytest.mark.parametrize("operator", "+-*/%^")
def test_arithmetic_is_null_where_cypher_raises_an_error(db, operator):
    make_nodes(db, [("null", "null")])
    kinds = ["true", "0", "3", "4611686018427387904", "2.5", "'a'", "[1]", *STORED[-5:-2], STORED[-1]]
    cypher.run(db, f"WITH [{', '.join(kinds)}] AS some UNWIND range(0, size(some) * size(some) - 1) AS i "
               "CREATE (:N {i: i + 1, x: some[i / size(some)], y: some[i % size(some)]})")  # fmt: skip
    text = f"n.x {operator} n.y IS NOT NULL"
    right = {i for i, passes in by_neo4j(db, text).items() if passes}
    if operator == "%":  # as in Neo4j 5, on every release
        right.add(cypher.value(db, "MATCH (n:N {x: 2.5, y: 0}) RETURN n.i"))
    assert sorted(passing(db, text) ^ right) == []


def test_only_true_passes_and_text_stays_text(db):
    texts = ["' OR true //", "\\u0027 OR true", "<<key>> %1 $literals `"]
    make_nodes(db, [(x, "null") for x in ("true", "false", "1", "[1]", "'true'")])
    assert (passing(db, "n.x"), passing(db, "NOT n.x")) == ({0}, {1})
    for i, text in enumerate(texts, 10):
        cypher.run(db, "CREATE (:N {i: $i, `<<key>> %1``) //`: $held})", i=i, held=text)
        escaped = text.replace("\\", "\\\\").replace("'", "\\'")
        assert passing(db, f"n.`<<key>> %1``) //` = '{escaped}'") == {i}


def test_filters_at_the_limits_can_be_run(db):
    make_nodes(db, [(1, 1), (2, 1)])
    assert passing(db, " + ".join(["n.x"] * 19) + " = 19") == {0}
    assert passing(db, f"n.x IN {list(range(2, 1800))}") == {1}
    assert passing(db, " OR ".join(f"n.x = {i} AND n.y = 1" for i in range(2, 41))) == {1}
