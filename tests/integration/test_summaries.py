"""Summaries on community nodes: `update_summaries`, and how the retriever uses them."""

import itertools

import networkx as nx
import pytest

import trusswork
from tests import cypher
from trusswork.graphrag import CommunityRetriever, update_summaries

# Four towns of two streets, each of five people who all know each other. Person 123 is in street 12 of town 1.
STREETS = [10 * town + street for town in (1, 2, 3, 4) for street in (1, 2)]
TRADES = dict(
    zip(STREETS, ["bread", "flour", "nets", "ropes", "copper", "bells", "wool", "dye"], strict=True)
)


def people(street):
    return list(range(10 * street, 10 * street + 5))


@pytest.fixture
def graph(db):
    county = nx.Graph(pair for street in STREETS for pair in itertools.combinations(people(street), 2))
    for street in STREETS[::2]:
        county.add_edges_from(zip(people(street), people(street + 1), strict=True))
        county.add_edges_from(zip(people(street)[1:], people(street + 1), strict=False))
    graph = cypher.indexed(db, county, attributes=["job"], store="none")
    cypher.run(
        db,
        "UNWIND $chunks AS chunk CREATE (c:Chunk {text: chunk[1], tenant: 'a'}) WITH c, chunk "
        "MATCH (n:Person) WHERE n.name / 10 = chunk[0] CREATE (n)-[:FROM_CHUNK]->(c)",
        chunks=list(TRADES.items()),
    )
    cypher.run(db, "CREATE FULLTEXT INDEX texts FOR (c:Chunk) ON EACH [c.text]")
    cypher.run(db, "CALL db.awaitIndexes()")
    graph.write(graph.hierarchy(5), "ids", live=True, track_content=True, community_label="Community")
    return graph


def name_of(community):
    """Of a town or a street, such as 'T1' or 'S12'."""
    key = min(member["key"] for member in community.members)
    return f"S{key // 10}" if community.level else f"T{key // 100}"


def summarised(graph, **options):
    """What the function was given, by name, in the order of the calls."""
    calls = {}

    def summarise(community):
        assert calls.setdefault(name_of(community), community) is community
        return name_of(community)

    ids = update_summaries(graph, summarise, **options)
    assert sorted(ids) == sorted(community.id for community in calls.values())
    return calls


def test_only_what_changed_is_summarised_from_the_bottom_up(db, graph):
    calls = summarised(graph, threads=3)
    assert [name[0] for name in calls] == ["S"] * 8 + ["T"] * 4
    street, town = calls["S11"], calls["T1"]
    assert (street.size, len(street.relationships), street.texts, street.summaries) == (5, 10, ["bread"], [])
    assert (town.size, len(town.members), sorted(town.summaries)) == (10, 10, ["S11", "S12"])
    assert [tie["source"] // 10 != tie["target"] // 10 for tie in town.relationships] == [True] * 9 + [
        False
    ] * 20
    assert town.text.startswith("Summaries:\nS1") and "ids" not in town.text and not town.truncated
    assert summarised(graph) == {}

    for change, expected in (
        ("MATCH (a:Person {name: 110}), (b:Person {name: 111}) CREATE (a)-[:KNOWS]->(b)", ["S11", "T1"]),
        ("MATCH (a:Person {name: 210}), (b:Person {name: 224}) CREATE (a)-[:KNOWS]->(b)", ["T2"]),
        ("MATCH (a:Person {name: 310}), (b:Person {name: 410}) CREATE (a)-[:KNOWS]->(b)", []),
        ("MATCH (n:Person {name: 420}) SET n.job = 'dyer'", ["S42", "T4"]),
        ("MATCH (n:Person {name: 324}) DETACH DELETE n", ["S32", "T3"]),
    ):
        cypher.run(db, change)
        assert list(summarised(graph)) == expected, change


def test_a_run_goes_on_where_the_last_one_failed(db, graph):
    done = []

    def three_at_a_time(community):
        if len(done) == most:
            raise KeyboardInterrupt
        done.append(name_of(community))
        return done[-1]

    for most in (3, 6, 9):  # noqa: B007
        with pytest.raises(KeyboardInterrupt):
            update_summaries(graph, three_at_a_time)
    done += summarised(graph)
    assert len(done) == len(set(done)) == 12
    assert sorted(cypher.value(db, "MATCH (c:Community) RETURN collect(c.summary)")) == sorted(done)


def test_a_change_during_a_call_is_not_missed(db, graph, caplog):
    def summarise(community):
        if name_of(community) == "S11":
            cypher.run(db, "MATCH (n:Person {name: 110}) SET n.job = 'baker'")
            graph.sync()
        return name_of(community)

    assert len(update_summaries(graph, summarise)) == 11 and "left for the next call" in caplog.text
    calls = summarised(graph)
    assert list(calls) == ["S11", "T1"] and "job: baker" in calls["S11"].text


def test_the_retriever_gives_summaries(db, graph):
    retriever = CommunityRetriever(db.driver, "social", fulltext_index_name="texts")

    def summaries(text, **options):
        items = retriever.search(query_text=text, **options).items
        return [item.content.splitlines()[1] for item in items if item.content.startswith("Summary:")]

    graph.sync()
    result = retriever.search(query_text="ropes", level=0)
    assert (result.items, result.metadata["without_summary"], summaries("ropes")) == ([], 4, [])
    summarised(graph)
    (item,) = retriever.search(query_text="ropes").items
    assert item.content.startswith("Summary:\nS22\nMembers:\n220 (Person)\n")
    assert item.metadata["summary"].items() >= {"level": 1, "size": 5, "current": True}.items()

    assert summaries("wool dye and ropes", level=0)[:2] == ["T4", "T2"]
    assert sorted(summaries("What is it all about?", level=0)) == ["T1", "T2", "T3", "T4"]
    assert len(summaries("", level=1, top_k=20)) == len(summaries("", level=7, top_k=20)) == 8
    result = retriever.search(query_text="bells", level=1, top_k=1)
    assert [item.content for item in result.items] == ["Summary:\nS32"] and result.metadata["more"]

    # A summary is withheld from a tenant if it may repeat another's text, or what the community once held.
    cypher.run(
        db, "MATCH (n:Person {name: 220}) CREATE (n)-[:FROM_CHUNK]->(:Chunk {text: 'secret', tenant: 'b'})"
    )
    cypher.run(db, "MATCH (n:Person {name: 420}) SET n.job = 'dyer'")
    graph.sync()
    only_a = {"filters": {"tenant": "a"}}
    assert sorted(summaries("", level=0, **only_a)) == ["T1", "T3"]
    assert [summaries(text, **only_a) for text in ("nets", "ropes", "dye")] == [["S21"], [], []]
    assert summaries("dye") == ["(May be out of date.) S42"]


def test_what_cannot_be_done_is_refused(db, graph, caplog):
    retriever = CommunityRetriever(db.driver, "social", fulltext_index_name="texts")
    plain = db.index("plain", "Person", "KNOWS", "name", store="none")
    for wrong, problem in (
        (lambda: update_summaries(trusswork.Graph.from_networkx(nx.path_graph(2)), str), "Database.graph"),
        (lambda: update_summaries(plain, str), "keeps no community nodes"),
        (lambda: update_summaries(graph, str, community_label="Comunity"), "Did you mean 'Community'"),
        (lambda: update_summaries(graph, "text"), "must be a function"),
        (lambda: update_summaries(graph, lambda community: None), "must return a string"),
        (lambda: retriever.search(query_text="dye", level=-1), "level"),
        (lambda: retriever.search(query_text="dye", level=0, size=5), "size or level"),
    ):
        with pytest.raises(trusswork.InvalidArgumentError, match=problem):
            wrong()

    graph.write(graph.components(), "component", live=True, community_label="Island")
    with pytest.raises(trusswork.InvalidArgumentError, match=r"Community, Island\. Choose"):
        update_summaries(graph, str)
    assert list(summarised(graph, community_label="Island")) == ["T1", "T2", "T3", "T4"]
    assert "without track_content" in caplog.text
