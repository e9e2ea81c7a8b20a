"""The pipeline and the entity resolver of neo4j-graphrag, on a Neo4j that `trusswork up --apoc` starts.

Only the language model and the embedder are stand-ins: those that come with the guide.
"""

import asyncio
import runpy

import neo4j
import pytest
from neo4j_graphrag.components.resolver import SinglePropertyExactMatchResolver
from neo4j_graphrag.components.schema import SchemaFromExistingGraphExtractor
from neo4j_graphrag.experimental.pipeline.kg_builder import SimpleKGPipeline

from tests import cypher, docs, servers
from trusswork._base.home import Home
from trusswork._cli import main
from trusswork._local.instance import Instance
from trusswork.graphrag import update_summaries

EXAMPLES = docs.ROOT / "docs" / "examples"
STAND_INS = runpy.run_path(str(EXAMPLES / "stand_ins.py"))
NEWS = (EXAMPLES / "news.txt").read_text().split("\n\n")


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    """In place of the server that all other tests share, which has no APOC."""
    instance = Instance(Home(tmp_path_factory.mktemp("apoc")))
    instance.home.create()
    instance.home.remember({"neo4j": servers.free_port(), "worker": servers.free_port()})
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TRUSSWORK_HOME", str(instance.home.path))
            patch.setenv(*servers.BRIEF_JVM)
            assert main(["up", "--apoc"]) == 0
            started = instance.neo4j.pid
            assert main(["up", "--apoc"]) == 0 and instance.neo4j.pid == started
        yield instance.home.environment()
    finally:
        servers.kill(instance.worker)
        servers.kill(instance.neo4j)


def ingest(db, *texts, **options):
    llm, embedder = STAND_INS["RuleLLM"](), STAND_INS["WordEmbedder"]()
    pipeline = SimpleKGPipeline(
        llm, db.driver, embedder, schema="FREE", from_file=False, on_error="RAISE", **options
    )
    for text in texts:
        asyncio.run(pipeline.run_async(text=text))


def resolve(db):
    asyncio.run(SinglePropertyExactMatchResolver(db.driver).run())


def test_the_guide_gives_the_results_that_it_shows(db, monkeypatch, capsys):
    monkeypatch.chdir(EXAMPLES)
    monkeypatch.syspath_prepend(EXAMPLES)
    names, printed, shown = {}, [], []
    for language, code in docs.blocks("graphrag.md"):
        if language == "python":
            capsys.readouterr()
            exec(code, names)
        elif language == "text":
            # The order of some lines follows Neo4j's ids.
            printed.append(sorted(capsys.readouterr().out.splitlines()))
            shown.append(sorted(code.splitlines()))
    with names["db"]:
        assert printed == shown
        assert names["graph"].verify() == []

    # The resolver has merged entities that had links of their own to communities.
    links = "MATCH (n:__Entity__) RETURN collect(DISTINCT [(n)-[:IN_COMMUNITY]->(c) | c.id] = n.communities[-1..])"
    assert cypher.value(db, links) == [True]


def test_the_schema_of_an_indexed_graph_can_be_extracted(db):
    ingest(db, NEWS[0])
    graph = db.index("entities", "__Entity__", "*")
    graph.write(graph.hierarchy(), "communities", live=True, community_label="Community")
    graph.sync()
    schema = asyncio.run(SchemaFromExistingGraphExtractor(db.driver).run())
    assert {"Person", "Company", "Community", "_TrussIndex"} <= {each.label for each in schema.node_types}


def test_a_merge_keeps_a_communitys_id_and_summary(db):
    """With no key, the entity that the resolver keeps may be either of the two."""
    state = "MATCH (c:Community) RETURN collect([c.id, c.size, c.summary])"
    ingest(db, "Ann founded Ryeworks.")
    graph = db.index("entities", "__Entity__", "*")
    graph.write(graph.hierarchy(), "communities", live=True, track_content=True, community_label="Community")
    update_summaries(graph, lambda community: "The bakery")
    before = cypher.value(db, state)
    for _ in range(3):
        ingest(db, "Ann founded Ryeworks.", perform_entity_resolution=False)
        graph.sync()
        resolve(db)
        assert graph.verify() == [] and cypher.value(db, state) == before


def test_the_resolver_takes_a_written_label_for_a_kind_of_entity(db):
    """The guide warns of this, and recommends a property."""
    fords = "MATCH (n:__Entity__ {name: 'Ford'}) RETURN count(*)"
    ingest(db, "Ford founded Ford. Ann works at Ford. Ann knows Ford.")
    graph = db.index("entities", "__Entity__", "*")
    graph.write(graph.detect(3), "trusses")
    resolve(db)
    assert cypher.value(db, fords) == 2

    graph.write(graph.detect(3), label="Inner")
    try:  # Which of the two happens depends on the order in which it meets the nodes.
        resolve(db)
    except neo4j.exceptions.ClientError as error:
        assert "apoc.refactor.mergeNodes" in error.message
    else:
        assert cypher.value(db, fords) == 1
