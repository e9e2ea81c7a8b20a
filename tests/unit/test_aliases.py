"""Which databases `serve --database` chooses. Only Enterprise can make an alias."""

from trusswork._worker.service import chosen


def test_a_database_is_chosen_by_its_name_or_an_alias():
    online = [["neo4j"], ["people-2026", "People", "current"], ["films", "archive"]]
    assert chosen(online, set()) == {"neo4j", "people-2026", "films"}
    assert chosen(online, {"people", "neo4j"}) == {"people-2026", "neo4j"}
    assert chosen(online, {"absent"}) == set()
