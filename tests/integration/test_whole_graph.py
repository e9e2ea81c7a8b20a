"""Components, hierarchies and measures give the same answer however they are asked for."""

import json

import networkx as nx
import pytest
from neo4j.exceptions import ClientError

import trusswork
from tests import cypher
from trusswork._cli import main


@pytest.fixture
def source():
    graph = nx.Graph(nx.karate_club_graph().edges)
    graph.add_edges_from([(40, 41), (41, 42), (50, 51)])
    graph.add_node(60)
    return graph


def rows(db, procedure, config, columns):
    call = f"CALL truss.{procedure}('social', $config) YIELD {columns} RETURN collect([{columns}])"
    return cypher.value(db, call, config=config)


@pytest.mark.parametrize(
    ("kind", "options", "config"),
    [
        ("components", {"min_size": 3}, {"minSize": 3}),
        ("partition", {"min_size": 4}, {"minSize": 4}),
        ("hierarchy", {"leaf_size": 5, "min_size": 2}, {"leafSize": 5, "minSize": 2}),
    ],
)
def test_the_same_communities_by_every_door(db, capsys, source, kind, options, config):
    graph, right = cypher.indexed(db, source), getattr(trusswork.Graph.from_networkx(source), kind)(**options)
    assert min(each.size for each in right) >= options["min_size"]
    for each in right:
        inside = source.subgraph(each.nodes)
        assert each.top == sorted(inside, key=lambda node: (-inside.degree[node], node))[:5]
        assert len(each.edges) == inside.number_of_edges()
        assert each.level == 0 or any(other.id == each.parent and set(each) < set(other) for other in right)

    flags = [word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", str(value))]
    assert main([kind, "social", *flags, "--json"]) == 0
    answers = [getattr(each, kind)(**options).to_dict() for each in (graph, db.graph("social", pull=True))]
    for answer in (*answers, json.loads(capsys.readouterr().out)):
        assert answer["communities"] == right.to_dict()["communities"]
    assert main([kind, "social", *flags]) == 0
    assert ("parent" in capsys.readouterr().out) == (kind == "hierarchy")

    more = ["level", "parent"] * (kind == "hierarchy")
    places = {each.id: [getattr(each, name) for name in more] for each in right}
    assert rows(db, f"{kind}.stream", config, ", ".join(["community", "key", *more])) == [
        [each.id, key, *places[each.id]] for each in right for key in each.nodes
    ]
    assert rows(
        db, f"{kind}.stats", config, ", ".join(["community", "size", "top", "modularity", *more])
    ) == [[each.id, each.size, each.top, right.modularity, *places[each.id]] for each in right]
    assert rows(db, f"{kind}.stream", {"minSize": 99}, "key") == []
    assert rows(db, f"{kind}.stats", {"minSize": 99}, "community, size") == [[None, 0]]
    with pytest.raises(ClientError, match="Did you mean 'minSize'"):
        rows(db, f"{kind}.stream", {"minsize": 2}, "key")


def test_the_same_measures_by_every_door(db, capsys, source):
    graph, right = cypher.indexed(db, source), trusswork.Graph.from_networkx(source).measures()
    assert {row.key: row["triangles"] for row in right} == nx.triangles(source)
    assert graph.measures() == right
    columns = "key, degree, strength, triangles, core, trussness"
    assert rows(db, "measures.stream", {}, columns) == list(map(list, right))
    assert cypher.value(db, "CALL truss.measures.stream('social') YIELD node RETURN count(node)") == len(
        source
    )
    assert main(["measures", "social", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == [row._asdict() for row in right]
    assert main(["measures", "social"]) == 0
    assert capsys.readouterr().out.splitlines()[2].split()[:2] == ["33", "17"]
