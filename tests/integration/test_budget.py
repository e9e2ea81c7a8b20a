"""A worker whose budget holds nothing pulls, for searches and for updates."""

import random

import networkx as nx
import pytest

import trusswork
from tests import changes, cypher, definitions, servers


@pytest.fixture
def frugal(instance, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TRUSSWORK_MEMORY_BUDGET", "0")
        instance.worker.stop()
        instance.up()
    yield instance
    servers.kill(instance.worker)
    instance.up()


def test_the_same_answers_and_the_same_index(frugal, db):
    rng = random.Random(3)
    graph = cypher.indexed(db, nx.gnp_random_graph(changes.KEYS, 0.4, 3), attributes="topics")
    graph.write(graph.detect(4), label="Circle", live=True)
    cypher.held(db)
    kinds = rng.sample(list(changes.KINDS), len(changes.KINDS))
    for group in (kinds[0::3], kinds[1::3], kinds[2::3], ["link many", "unlink many"] * 20):
        for kind in group:
            with db.driver.session() as session:
                changes.apply(session, kind, rng)
        cypher.assert_current(db)
        members = {key for community in graph.detect(4) for key in community.nodes}
        assert set(cypher.value(db, "MATCH (n:Circle) RETURN collect(n.name)")) == members
        (row,) = cypher.run(db, "CALL truss.index.list() YIELD topTrussness RETURN *")
        assert row["topTrussness"] == max(graph.trussness().values())
    assert graph.detect(3).stats.edges_read > 0
    assert "damaged" not in frugal.worker.output.read_text()

    cypher.run(db, "MATCH ()-[f:_TRUSS_FOREST]->() WITH f LIMIT 5 DELETE f")
    cypher.assert_current(db)
    servers.eventually(lambda: graph.detect(3).stats.edges_read > 0)


def test_groups_and_weights_through_a_long_journal(frugal, db):
    """The worker is down while the changes come, so it takes them a few at a time."""
    rng, kinds = random.Random(5), {name: definitions.DEFINITIONS[name] for name in ("groups", "all of it")}
    definitions.populate(db, rng)
    for name, options in kinds.items():
        db.index(name, **options)
    for _ in range(2):
        frugal.worker.stop()
        for kind in rng.choices(list(definitions.CHANGES), k=45):
            with db.driver.session() as session:
                definitions.change(session, kind, rng)
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TRUSSWORK_MEMORY_BUDGET", "0")
            frugal.up()
        for name, options in kinds.items():
            definitions.assert_current(db, name, options)
    assert "damaged" not in frugal.worker.output.read_text()


def test_a_search_past_the_budget_is_refused_and_a_small_one_is_not(frugal, db):
    source = nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(160))
    graph = cypher.indexed(db, source)
    with pytest.raises(trusswork.InvalidArgumentError, match=r"--memory-budget 4m .* pull=True"):
        graph.detect(3)
    assert [community.size for community in graph.communities(0)] == [4]


def test_a_live_label_whose_search_outgrows_the_budget_says_so(frugal, db):
    graph = cypher.indexed(db, nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(160)))
    graph.write(graph.communities(0, 3), label="Circle", live=True)
    graph.add_edges([(0, 4), (0, 5)])
    servers.eventually(lambda: "--memory-budget 4m" in frugal.worker.output.read_text())
    assert cypher.value(db, "MATCH (n:Circle) RETURN count(n)") == 4
