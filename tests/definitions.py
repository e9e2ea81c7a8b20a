"""Indexes of every kind over one random database, random changes to it, and what they should then hold.

Every node has a number `n` for the tests to find it by. People and companies also have a `name`.
"""

import math

from tests import cypher
from tests.graphs import edge_sets
from tests.naive import projection
from tests.naive import truss as naive

NODES = 24
WEIGHTS = [0.1, 0.2, 0.3, 0.7, 1, 2, 3.5, None, None, 0, -1, "heavy", math.inf, math.nan]

DEFINITIONS = {
    "groups": {"label": "Person", "relationship": "USES", "through": "Card", "max_group": 4, "key": "name"},
    "all of it": {
        "label": ["Person", "Company"],
        "relationship": ["KNOWS", "USES"],
        "through": ["Card", "Company"],
        "max_group": 5,
        "weight": "w",
        "min_weight": 0.6,
        "key": "name",
    },
    "weights": {"label": "Person", "relationship": "KNOWS", "weight": "w", "min_weight": 1, "key": "name"},
    "anything": {"label": "*", "relationship": "*"},
}
FILTERED = {
    "filters": {
        "label": "Person",
        "node_filter": "NOT n:Closed AND (n.rank IS NULL OR n.rank > 0)",
        "relationship": "KNOWS",
        "relationship_filter": "r.w IS NULL OR r.w < 3",
        "edge_filter": "a.team = b.team OR a:Card",
    },
    "amounts": {
        "label": "Person",
        "node_filter": "n.rank IS NULL OR n.rank > 0",
        "relationship": "USES",
        "through": ["Card", "Company"],
        "max_group": 4,
        "group_weight": "rank",
        "group_filter": "NOT g:Closed",
        "key": "name",
    },
    "ties": {
        "label": ["Person", "Company"],
        "ties": {
            "knows": {"relationship": "KNOWS", "weight": "w", "factor": 0.3},
            "rare": {
                "relationship": "USES",
                "through": "Card",
                "max_group": 3,
                "group_filter": "g.team <> 2",
            },
            "shared": {
                "relationship": "*",
                "through": ["Card", "Company"],
                "max_group": 6,
                "relationship_filter": "r:USES OR r.w >= 1",
            },
        },
        "edge_filter": "knows > 0 AND rare = 0 OR rare + shared >= 2 OR a.team < b.team",
        "min_weight": 0.2,
        "key": "name",
    },
}

_A = "MATCH (a {n: $a}) "
CHANGES = {
    "join": _A + "MATCH (g:Card) WITH a, g ORDER BY (g.n + $b) % 7 LIMIT 1 CREATE (a)-[:USES {w: $w}]->(g)",
    "many join": "MATCH (g:Card|Company) WITH g ORDER BY (g.n + $b) % 7 LIMIT 1 MATCH (a) WHERE a.n IN $some "
    "CREATE (g)-[:USES]->(a)",
    "know": _A + "MATCH (b) WHERE b.n IN $some CREATE (a)-[:KNOWS {w: $w}]->(b)",
    "leave": _A + "MATCH (a)-[r]-() WITH r LIMIT 1 DELETE r",
    "many leave": "MATCH (a)-[r:USES]-() WHERE a.n IN $some DELETE r",
    "reweigh": _A + "MATCH (a)-[r]-() SET r.w = $w",
    "overwrite": _A + "MATCH (a)-[r]-() SET r = {w: 2}",
    "delete": _A + "DETACH DELETE a",
    "delete a group": "MATCH (g:Card) WITH g ORDER BY (g.n + $b) % 7 LIMIT 1 DETACH DELETE g",
    "new person": "UNWIND range(0, 99) AS n WITH n WHERE NOT EXISTS { ({n: n}) } WITH n LIMIT 1 "
    "CREATE (a:Person {n: n, name: n}) WITH a MATCH (b) WHERE b.n IN $some CREATE (a)-[:USES]->(b)",
    "new group": "UNWIND range(0, 99) AS n WITH n WHERE NOT EXISTS { ({n: n}) } WITH n LIMIT 1 "
    "CREATE (g:Card {n: n}) WITH g MATCH (b) WHERE b.n IN $some CREATE (b)-[:USES {w: $w}]->(g)",
    "no group": "MATCH (g:Card) WITH g ORDER BY (g.n + $b) % 7 LIMIT 1 REMOVE g:Card",
    "a group": _A + "SET a:Card",
    "no member": _A + "REMOVE a:Person",
    "a member": _A + "SET a:Person, a.name = a.n",
    "no key": _A + "REMOVE a.name",
    "a float key": _A + "WHERE a.name IS NOT NULL SET a.name = toFloat(a.n)",
    "another key": _A + "WHERE a.name IS NOT NULL SET a.name = 'was ' + a.n",
    "rank": "MATCH (a) WHERE a.n IN $some SET a.rank = $w",
    "rank a group": "MATCH (g:Card) WITH g ORDER BY (g.n + $b) % 7 LIMIT 1 SET g.rank = $w",
    "team": "MATCH (a) WHERE a.n IN $some SET a.team = $b % 3",
    "close": "MATCH (a) WHERE a.n IN $some SET a:Closed",
    "reopen": "MATCH (a:Closed) WITH a LIMIT 2 REMOVE a:Closed",
}


def populate(db, rng):
    for label, numbers in (("Person", range(15)), ("Company", range(15, 18)), ("Card", range(18, NODES))):
        name = "null" if label == "Card" else "n"
        cypher.run(
            db,
            f"UNWIND $numbers AS n CREATE (:{label} {{n: n, name: {name}, team: n % 2}})",
            numbers=list(numbers),
        )
    for kind, count, targets in (("KNOWS", 45, range(18)), ("USES", 36, range(15, NODES))):
        rows = [(rng.randrange(18), rng.choice(targets), rng.choice(WEIGHTS)) for _ in range(count)]
        text = (
            f"UNWIND $rows AS r MATCH (a {{n: r[0]}}), (b {{n: r[1]}}) CREATE (a)-[:{kind} {{w: r[2]}}]->(b)"
        )
        cypher.run(db, text, rows=rows)


def change(transaction, kind, rng):
    numbers = {"a": rng.randrange(NODES), "b": rng.randrange(7), "some": rng.sample(range(NODES), 3)}
    transaction.run(CHANGES[kind], w=rng.choice(WEIGHTS), **numbers).consume()


def expected(db, options, property):
    """The graph, and what each relationship's property holds and should hold.

    Neo4j evaluates each filter as it is written.
    """

    def listed(value):
        return [value] if isinstance(value, str) else value

    def passing(options, name, pattern, value):
        text = f"MATCH {pattern} WHERE {options.get(name, 'true')} RETURN collect({value})"
        return cypher.value(db, text)

    ours = "any(label IN labels(n) WHERE label STARTS WITH '_Truss')"
    nodes = cypher.value(db, f"MATCH (n) WHERE NOT {ours} RETURN collect([elementId(n), labels(n), n.name])")
    rows = cypher.value(
        db,
        f"MATCH (n)-[r]->(m) WHERE NOT {ours} "
        "RETURN collect([elementId(n), elementId(m), r.w, type(r), r[$p], elementId(r)])",
        p=property,
    )
    admitted = set(passing(options, "node_filter", "(n)", "elementId(n)"))
    keys = {
        node: node if "key" not in options else int(name) if isinstance(name, float) else name
        for node, labels, name in nodes
        if (options["label"] == "*" or set(labels) & set(listed(options["label"])))
        and (name is not None or "key" not in options)
        and node in admitted
    }
    ties, alone, listed_rows, counted = options.get("ties", {None: options}), {}, set(), set()
    for name, tie in ties.items():
        values = dict(passing(tie, "group_filter", "(g)", "[elementId(g), g.rank]"))
        groups = {node for node, labels, _ in nodes if set(labels) & set(listed(tie.get("through", [])))}
        own = [row for row in rows if tie["relationship"] == "*" or row[3] in listed(tie["relationship"])]
        listed_rows |= {row[5] for row in own}
        kept = set(passing(tie, "relationship_filter", "()-[r]->()", "elementId(r)"))
        own = [row for row in own if row[5] in kept]
        counted |= {row[5] for row in own if "weight" not in tie or projection.usable(row[2])}
        alone[name] = projection.project(
            keys,
            groups & values.keys(),
            [row[:3] for row in own],
            weight="weight" in tie,
            max_group=tie.get("max_group", 100),
            group_weights=values if "group_weight" in tie else None,
        )
    graph = projection.combine(
        alone,
        {name: tie.get("factor", 1) for name, tie in ties.items()},
        _edge_filter(db, options, keys, alone),
        min_weight=options.get("min_weight"),
        weighted=bool({"weight", "min_weight", "through", "ties", "factor"} & options.keys()),
    )
    trussness = naive.trussness(graph)

    def due(a, b, *_, number):
        return (
            trussness.get(naive.pair(keys[a], keys[b]))
            if a in keys and b in keys and number in counted
            else None
        )

    rows = [row for row in rows if row[5] in listed_rows]
    return graph, [row[4] for row in rows], [due(*row, number=row[5]) for row in rows]


def _edge_filter(db, options, keys, alone):
    if "edge_filter" not in options:
        return lambda *_: True
    pairs = [
        [
            a,
            b,
            {
                name: each.get_edge_data(u, v, {"weight": 0.0})["weight"]
                for name, each in alone.items()
                if name
            },
        ]
        for a, u in keys.items()
        for b, v in keys.items()
        if any(each.has_edge(u, v) for each in alone.values())
    ]
    names = "".join(f", pair[2].{name} AS {name}" for name in alone if name)
    text = (
        "UNWIND $pairs AS pair MATCH (a) WHERE elementId(a) = pair[0] MATCH (b) WHERE elementId(b) = pair[1] "
        f"WITH pair, a, b{names} WHERE {options['edge_filter']} RETURN collect(pair[..2])"
    )
    passing = {(keys[a], keys[b]) for a, b in cypher.value(db, text, pairs=pairs)}
    return lambda u, v, _: (u, v) in passing


def assert_current(db, name, options, *, verify=True):
    graph = db.graph(name)
    property = graph._backend._stored.definition.property
    if db._connection.bridge:
        assert edge_sets(graph.detect(3)) == naive.detect(expected(db, options, property)[0], 3)
    graph.sync()
    right, written, due = expected(db, options, property)
    assert graph.weights() == {naive.pair(u, v): weight for u, v, weight in right.edges(data="weight")}
    assert written == due or not graph._backend._stored.definition.has_trussness
    if verify:
        assert graph.core_numbers().keys() == set(right)
        assert [line for line in graph.verify() if "have no 'name'" not in line] == []
        hub = max(right, key=right.degree)
        edges = {
            (edge.source, edge.target): {node.element_id for node in edge.via} for edge in graph.edges(hub)
        }
        assert edges == {naive.pair(u, v): via for u, v, via in right.edges(hub, data="via")}
        for edge in graph.edges(hub) if "ties" in options else ():
            assert edge.ties == right.edges[edge.source, edge.target]["ties"]
    return right
