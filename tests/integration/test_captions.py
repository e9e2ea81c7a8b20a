"""The names by which members are shown and found."""

import pytest

from tests import cypher
from trusswork._cli import main
from trusswork._store.graph.captions import choose

PEOPLE = """
CREATE (a:Person {id: 1, name: 'Todd', surname: 'Hamilton', town: 'Bury', label: 'suspect'}),
       (b:Person {id: 2, name: 'Todd', surname: 'Lee', label: 'suspect'}),
       (c:Person {id: 3, name: 'Ann', surname: 'Hamilton', town: 'Leigh', label: 'suspect'}),
       (a)-[:KNOWS]->(b)-[:KNOWS]->(c)-[:KNOWS]->(a)
"""


@pytest.mark.parametrize(
    ("values", "caption"),
    [
        ({"name": "Todd", "surname": "Hamilton", "nhs_no": "1"}, ("name", "surname")),
        ({"name": "Todd Hamilton", "lastName": "Hamilton"}, ("name",)),
        ({"last_name": "Lee", "first_name": "Ann"}, ("first_name", "last_name")),
        ({"name": "Ann", "surname": "Lee", "fullName": "Dr Ann Lee"}, ("fullName",)),
        ({"title": "Up", "year": "2009"}, ("title",)),
        ({}, ()),
    ],
)
def test_the_caption_that_is_chosen(values, caption):
    assert choose(values) == caption


def test_a_caption_is_a_list_of_properties_or_else_chosen(db, capsys):
    cypher.run(db, PEOPLE)
    chosen = db.index("chosen", "Person", "KNOWS")._backend
    assert chosen.captions([1, 2, 4]) == {1: "Todd Hamilton", 2: "Todd Lee"}
    assert main(["search", "chosen", "Todd Lee"]) == 0
    assert "Todd Hamilton, Todd Lee, Ann Hamilton" in capsys.readouterr().out

    create = """
        CALL truss.index.create('given', {label: 'Person', relationship: 'KNOWS', property: 'k',
                                          caption: ['surname', 'town', 'twon']})
    """
    (row,) = cypher.run(db, create)
    assert row["definition"]["caption"] == ["surname", "town", "twon"]
    assert row["warnings"] == ["No member in a sample has the caption 'twon'."]
    given = db.graph("given")._backend
    assert given.captions([1, 2]) == {1: "Hamilton Bury", 2: "Lee"}
    assert (given.captioned("Hamilton Leigh", 5), given.captioned("Hamilton", 5)) == ([3], [])

    cypher.run(db, "MATCH (n:Person) REMOVE n.name, n.surname")
    assert chosen.captions([1, 2, 3]) == {}
