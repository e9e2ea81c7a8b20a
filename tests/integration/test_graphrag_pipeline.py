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
from trusswork.graphrag import CommunityRetriever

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


def test_the_index_follows_the_pipeline_and_its_resolver(db):
    ingest(db, *NEWS[:2])
    graph = db.index("entities", "__Entity__", "*")
    graph.write(graph.partition(), "community", live=True)
    ingest(db, *NEWS[2:])
    assert graph.verify() == []
    assert cypher.value(db, "MATCH (n:__Entity__) RETURN [count(*), count(n.community)]") == [21, 21]

    cypher.run(db, "CREATE FULLTEXT INDEX texts FOR (c:Chunk) ON EACH [c.text]")
    cypher.run(db, "CALL db.awaitIndexes()")
    (item,) = CommunityRetriever(db.driver, "entities", None, None, "texts").search(query_text="copper").items
    assert {"Kit (Person)", "Kit -FOUNDED-> Deep Ore", NEWS[4]} <= set(item.content.splitlines())


def test_the_schema_of_an_indexed_graph_can_be_extracted(db):
    ingest(db, NEWS[0])
    graph = db.index("entities", "__Entity__", "*")
    graph.write(graph.partition(), "community", live=True)
    graph.sync()
    schema = asyncio.run(SchemaFromExistingGraphExtractor(db.driver).run())
    assert {"Person", "Company", "_TrussIndex"} <= {each.label for each in schema.node_types}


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
