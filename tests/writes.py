"""What a write must do to the user's values. The same steps run from Cypher, from Python, and with no bridge."""

import networkx as nx
import pytest

from tests import cypher

CLIQUES = nx.ring_of_cliques(4, 4)


def values(db, name):
    text = "MATCH (n:Person) WHERE n[$name] IS NOT NULL RETURN collect([n.name, n[$name]])"
    return dict(cypher.value(db, text, name=name))


def labelled(db, label):
    return sorted(
        cypher.value(db, "MATCH (n:Person) WHERE $label IN labels(n) RETURN collect(n.name)", label=label)
    )


def from_python(graph):
    def write(node, property=None, label=None, live=False, **options):
        result = graph.partition() if node is None else graph.communities(node)
        return graph.write(result, property, label, live, **options).replaced

    return write


def from_cypher(db):
    def write(node, property=None, label=None, **options):
        if node is None:
            text = "CALL truss.partition.write('social', $config)"
        else:
            text, options = (
                "CALL truss.communities.write('social', $node, $config)",
                options | {"writeLabel": label},
            )
        return cypher.run(db, text, node=node, config=options | {"writeProperty": property})[0][
            "valuesReplaced"
        ]

    return write


def assert_the_users_values_are_counted(db, write):
    """The database holds `CLIQUES` as 'social'. `write` takes a query node, or None for a partition."""

    def refused(count, *arguments, **options):
        before = cypher.run(db, state := "MATCH (n:Person|_TrussLive) RETURN labels(n), properties(n)")
        with pytest.raises(Exception, match=f"would replace {count} values? that Trusswork did not write"):
            write(*arguments, overwrite=False, **options)
        assert cypher.run(db, state) == before

    cypher.run(db, "MATCH (n:Person) WHERE n.name IN [0, 1, 15] SET n.nick = 'mine'")
    refused(3, 0, "nick")
    refused(3, 0, "nick", live=True)
    assert write(0, "nick") == 3
    assert write(5, "nick", overwrite=False) == 0
    assert values(db, "nick") == {node: [0] for node in range(4, 8)}
    # One of ours that was edited, one of another type, and one that looks like ours.
    cypher.run(
        db,
        "UNWIND $rows AS row MATCH (n:Person {name: row[0]}) SET n.nick = row[1]",
        rows=[[4, [7]], [5, [0.0]], [15, [0]]],
    )
    refused(3, 5, "nick")
    assert write(5, "nick", overwrite=True) == 3

    # A label that the user set stays theirs while a write leaves it where it is.
    cypher.run(db, "MATCH (n:Person) WHERE n.name IN [0, 15] SET n:Vip")
    refused(1, 0, label="Vip")
    assert write(0, label="Vip") == 1
    assert write(0, label="Vip", overwrite=False) == 0
    refused(1, 5, "nick", "Vip")
    assert (write(5, "nick", "Vip"), labelled(db, "Vip")) == (1, [4, 5, 6, 7])

    assert write(9, "nick", "Vip", live=True, overwrite=False) == 0
    assert write(0, "nick", "Vip", overwrite=False) == 0
    assert write(5, "nick", "Vip", overwrite=False) == 0

    cypher.run(db, "MATCH (n:Person {name: 3}) SET n.team = 'blue'")
    refused(1, None, "team")
    assert write(None, "team") == 1
    assert write(None, "team", overwrite=False) == 0
    assert len(set(values(db, "team").values())) == 4
