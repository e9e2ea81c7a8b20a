"""The retriever, on a graph that the components of neo4j-graphrag build, with no language model."""

import asyncio
import itertools
import re
import subprocess
import sys

import pytest
from neo4j_graphrag.components.embedder import TextChunkEmbedder
from neo4j_graphrag.components.kg_writer import Neo4jWriter
from neo4j_graphrag.components.lexical_graph import LexicalGraphBuilder
from neo4j_graphrag.components.types import (
    DocumentInfo,
    Neo4jGraph,
    Neo4jNode,
    Neo4jRelationship,
    TextChunk,
    TextChunks,
)
from neo4j_graphrag.embeddings.base import Embedder
from neo4j_graphrag.generation import GraphRAG
from neo4j_graphrag.indexes import create_fulltext_index, create_vector_index
from neo4j_graphrag.llm import LLMInterface, LLMResponse
from neo4j_graphrag.retrievers.base import Retriever
from neo4j_graphrag.types import RetrieverResultItem

import trusswork
from tests import cypher
from trusswork.graphrag import CommunityRetriever, _retriever

BAKERS, SAILORS, MINERS = TEAMS = [
    {"Ann", "Bo", "Cy", "Di", "Ed"},
    {"Fay", "Gus", "Hal", "Ida", "Jo"},
    {"Kit", "Lu", "Mo", "Ned", "Oz"},
]
# A chunk mentions the words in it that begin with a capital.
TEXTS = [
    "Ann and Bo bake rye bread",
    "Cy, Di and Ed knead dough at dawn",
    "Fay and Gus sail a schooner, says Zelda",
    "Hal, Ida and Jo mend nets and/or ropes",
    "Kit, Lu and Mo dig for copper, unlike Ann",
    "Ned and Oz haul ore",
    "nobody forecasts weather",
]
WORDS = sorted(set(re.findall(r"\w+", " ".join(TEXTS))))


class WordCounts(Embedder):
    def embed_query(self, text):
        return [float(re.findall(r"\w+", text).count(word)) for word in WORDS]


class Writer(Neo4jWriter):
    """The package's own, but for its one use of APOC."""

    def _upsert_relationships(self, rels):
        self.driver.execute_query(
            "UNWIND $rows AS row "
            "MATCH (a {__tmp_internal_id: row.start_node_id}), (b {__tmp_internal_id: row.end_node_id}) "
            "CREATE (a)-[r:$(row.type)]->(b) SET r = row.properties",
            rows=self._relationships_to_rows(rels),
        )


async def build(driver):
    chunks = TextChunks(chunks=[TextChunk(text=text, index=place) for place, text in enumerate(TEXTS)])
    chunks, builder = await TextChunkEmbedder(WordCounts()).run(chunks), LexicalGraphBuilder()
    graph = (await builder.run(chunks, DocumentInfo(path="village.txt"))).graph
    people = {
        name: Neo4jNode(
            id=name, label="Person", properties={"name": name, "age": 30, "embedding": [0.25, 0.5]}
        )
        for name in sorted({"Zelda"}.union(*TEAMS))
    }
    graph.nodes += people.values()
    for chunk in chunks.chunks:
        found = Neo4jGraph(nodes=[people[name] for name in re.findall(r"[A-Z]\w+", chunk.text)])
        await builder.process_chunk_extracted_entities(found, chunk)
        graph.relationships += found.relationships
    ties = [(*pair, "WORKS_WITH", {}) for team in TEAMS for pair in itertools.combinations(sorted(team), 2)]
    ties += [("Ed", "Fay", "OWES", {}), ("Jo", "Kit", "OWES", {}), ("Ann", "Bo", "MARRIED", {"year": 1999})]
    graph.relationships += [
        Neo4jRelationship(start_node_id=a, end_node_id=b, type=kind, properties=properties)
        for a, b, kind, properties in ties
    ]
    assert (await Writer(driver).run(graph)).status == "SUCCESS"


@pytest.fixture
def retriever(db):
    """Makes retrievers of the village."""
    asyncio.run(build(db.driver))
    create_vector_index(db.driver, "vectors", "Chunk", "embedding", len(WORDS), "cosine")
    create_fulltext_index(db.driver, "texts", "Chunk", ["text"])
    create_fulltext_index(db.driver, "names", "__Entity__", ["name"])
    cypher.run(db, "CALL db.awaitIndexes()")
    db.index("entities", "__Entity__", "*")
    assert cypher.value(db, "CALL truss.index.list() YIELD definition RETURN definition.key") is None
    return lambda *arguments, **options: CommunityRetriever(db.driver, "entities", *arguments, **options)


def teams(db, result):
    names = "MATCH (n) WHERE elementId(n) IN $keys RETURN collect(n.name)"
    return [set(cypher.value(db, names, keys=item.metadata["members"])) for item in result.items]


def test_either_index_leads_to_the_community(db, retriever):
    by_vector, by_text = retriever("vectors", WordCounts()), retriever(fulltext_index_name="texts")
    assert isinstance(by_vector, Retriever)
    result = by_vector.search(query_text="who can knead dough?", top_k=1)
    assert teams(db, result) == [BAKERS]
    lines = result.items[0].content.splitlines()
    assert lines[1:6] == [f"{name} (Person, age: 30)" for name in ("Cy", "Di", "Ed", "Ann", "Bo")]
    assert {"Ann -MARRIED-> Bo (year: 1999)", "Di -WORKS_WITH-> Ed"} <= set(lines)
    assert lines[lines.index("Text:") + 1 :] == [TEXTS[1], TEXTS[0], TEXTS[4]]
    assert len(lines) == 3 + 5 + 11 + 3 and not result.items[0].metadata["truncated"]

    # These chunks also mention someone with no ties, and someone of another team.
    vector = WordCounts().embed_query("schooner")
    assert teams(db, retriever("vectors").search(query_vector=vector, top_k=1)) == [SAILORS]
    assert teams(db, by_text.search(query_text="copper")) == [MINERS]
    assert teams(db, retriever(fulltext_index_name="names").search(query_text="Where is Ida?")) == [SAILORS]

    result = retriever("vectors", WordCounts(), "texts").search(query_text="rye bread dough ore", top_k=3)
    assert teams(db, result) == [BAKERS, MINERS]
    assert [len(item.metadata["entries"]) for item in result.items] == [2, 1]
    result = by_text.search(query_text="weather")
    assert result.items == [] and len(result.metadata["without_members"]) == 1

    cypher.run(
        db,
        "CREATE (new:__Entity__ {name: 'Pam'}) WITH new "
        "MATCH (n) WHERE n.name IN $team CREATE (new)-[:JOINS]->(n)",
        team=list(MINERS),
    )
    assert teams(db, by_text.search(query_text="ore")) == [MINERS | {"Pam"}]


def test_it_needs_no_stored_records_and_follows_a_node_filter(db, retriever):
    db.drop("entities")
    db.index("entities", "__Entity__", "*", "name", store="none", node_filter="n.name <> 'Ned'")
    (item,) = retriever(fulltext_index_name="texts").search(query_text="ore").items
    assert item.content.splitlines()[1:6] == [
        *(f"{name} (Person, age: 30)" for name in ("Oz", "Kit", "Lu", "Mo")),
        "Relationships:",
    ]


def test_free_text_is_never_lucene_syntax(db, retriever):
    by_text = retriever(fulltext_index_name="texts")
    for text in (
        "-copper",
        "NOT copper",
        "copper AND",
        'x: copper ("',
        "copper^ [ { / ~ \\u12 \\",
        "😀 copper",
    ):
        assert MINERS in teams(db, by_text.search(query_text=text)), text
    for text in ("", " \u3000", "*", "cop*", "coper~", "/cop.*/", "*:*", "海" * 5000, "q " * 5000):
        assert by_text.search(query_text=text).items == [], text


def test_no_part_of_a_long_question_is_lost(db, retriever):
    cypher.run(db, "MATCH (c:Chunk {index: 5}) SET c.title = '矿'")
    create_fulltext_index(db.driver, "wide", "Chunk", ["text", "title", "subtitle"])
    cypher.run(db, "CALL db.awaitIndexes()")
    wide, chinese = retriever(fulltext_index_name="wide"), "".join(map(chr, range(0x4E00, 0x4E00 + 600)))
    filler = " ".join(f"word{number}" for number in range(700))
    for text in (chinese + "矿", chinese + "矿" + chinese[::-1], f"{filler} ore", f"ore {filler}"):
        result = wide.search(query_text=text)
        assert teams(db, result) == [MINERS] and not result.metadata["query_truncated"]
    result = wide.search(query_text=f"{filler} " * 20 + "ore")
    assert teams(db, result) == [MINERS] and result.metadata["query_truncated"]
    # The parts' scores add up: one word at each end beats one word alone.
    assert teams(db, wide.search(query_text=f"nets ore {filler} ropes", top_k=1)) == [SAILORS]


class Echo(LLMInterface):
    """Sums a chat up by repeating it."""

    def invoke(self, input, message_history=None, system_instruction=None):
        return LLMResponse(content=input)

    async def ainvoke(self, input, message_history=None, system_instruction=None):
        return self.invoke(input)


def test_the_question_outweighs_the_chat_before_it(db, retriever):
    def asked(question, said):
        chat = {"message_history": [{"role": "user", "content": said}], "retriever_config": {"top_k": 1}}
        return teams(db, rag.search(question, return_context=True, **chat).retriever_result)

    rag = GraphRAG(retriever(fulltext_index_name="texts"), Echo("echo"))
    assert asked("Who wants copper?", f"{TEXTS[0]}. " * 60) == [MINERS]
    assert asked("What else does she do?", TEXTS[0]) == [BAKERS]


def test_what_trusswork_wrote_stays_out_of_the_prompt(db, retriever):
    by_text, graph = retriever(fulltext_index_name="texts"), db.graph("entities")
    before = by_text.search(query_text="rye").items[0].content
    graph.write(graph.partition(), "community", live=True)
    graph.write(graph.detect(3), "trusses", "Inner")
    db.index("work", "Person", "WORKS_WITH", property="cohesion")
    graph.sync()
    assert by_text.search(query_text="rye").items[0].content == before
    assert "trussness" not in before and "age: 30" in before


def test_filters_keep_tenants_apart(db, retriever):
    # Only the chunks name their tenant. Both tenants mention Ann, and only the second mentions Cy, Di and Ed.
    cypher.run(db, "MATCH (c:Chunk) SET c.tenant = CASE WHEN c.index IN [0, 2] THEN 'a' ELSE 'b' END")
    both = retriever("vectors", WordCounts(), "texts")
    for each in (both, retriever("vectors", WordCounts()), retriever(fulltext_index_name="texts")):
        (item,) = each.search(query_text="knead dough at dawn rye", top_k=1, filters={"tenant": "a"}).items
        assert item.content.splitlines() == [
            "Members:",
            "Ann (Person, age: 30)",
            "Bo (Person, age: 30)",
            "Relationships:",
            *(line for line in item.content.splitlines() if line.startswith("Ann -") and "-> Bo" in line),
            "Text:",
            TEXTS[0],
        ]
        assert len(item.metadata["members"]) == 2
        assert each.search(query_text="rye", filters={"tenant": "c"}).items == []

    # What has the property is judged by it.
    cypher.run(db, "MATCH (:Person {name: 'Ann'})-[r:MARRIED]->() SET r.tenant = 'b'")
    only_a = {"$or": [{"tenant": {"$in": ["a"]}}, {"tenant": {"$like": "' OR true //"}}]}
    content = both.search(query_text="rye", top_k=1, filters=only_a).items[0].content
    assert "Ann -WORKS_WITH-> Bo" in content and "MARRIED" not in content
    cypher.run(db, "MATCH (n:Person {name: 'Bo'}) SET n.tenant = 'b'")
    assert teams(db, both.search(query_text="rye", top_k=1, filters=only_a)) == [{"Ann"}]

    assert both.search(query_text="rye", filters={"a` IS NULL OR tested.`b": 1}).items == []
    assert teams(db, both.search(query_text="rye", top_k=1, filters={})) == [BAKERS]


def test_a_filter_finds_what_the_best_matches_would_hide(db, retriever):
    cypher.run(
        db,
        "UNWIND range(1, 1200) AS i "
        "CREATE (:Chunk {text: 'ore', tenant: 'b', embedding: CASE WHEN i < 99 THEN $ore END})",
        ore=WordCounts().embed_query("ore"),
    )
    cypher.run(db, "MATCH (c:Chunk {index: 5}) SET c.tenant = 'a'")
    for each in (retriever("vectors", WordCounts()), retriever(fulltext_index_name="texts")):
        assert teams(db, each.search(query_text="ore", filters={"tenant": "a"})) == [{"Ned", "Oz"}]


def test_an_item_is_bounded(db, retriever, monkeypatch):
    cypher.run(db, "MATCH (c:Chunk {index: 0}) SET c.text = c.text + $more", more=" and so on" * 5000)
    for most in (100, 333, 12_000):
        (item,) = retriever(fulltext_index_name="texts", max_characters=most).search(query_text="rye").items
        assert len(item.content) == most and item.metadata["truncated"]
        assert "Relationships:" in item.content and TEXTS[0] in item.content

    def counts(record):
        return RetrieverResultItem(content=(len(record["members"]), len(record["texts"])))

    counting = retriever(fulltext_index_name="texts", max_chunks=1, result_formatter=counts)
    assert counting.search(query_text="ore").items[0].content == (5, 1)
    assert counting.search(query_text="ore", size=14).items[0].content[0] >= 7
    monkeypatch.setattr(_retriever, "_MOST_MEMBERS", 3)
    assert counting.search(query_text="ore").items[0].content[0] <= 3


def test_it_is_a_tool_and_refuses_what_it_cannot_do(db, retriever):
    tool = retriever(fulltext_index_name="texts").convert_to_tool("communities", "Finds communities")
    kinds = {name: each["type"] for name, each in tool.get_parameters()["properties"].items()}
    assert kinds == {
        "query_text": "string",
        "query_vector": "array",
        "top_k": "integer",
        "size": "integer",
        "filters": "object",
        "level": "integer",
    }
    assert teams(db, tool.execute(query_text="ropes")) == [SAILORS]
    for wrong, problem in (
        (retriever, "vector_index_name"),
        (lambda: retriever("vectors", max_characters=0), "max_characters"),
        (lambda: retriever("vectors").search(query_text="ore"), "embedder"),
        (lambda: retriever("vectors", WordCounts()).search(query_text="ore", top_k=0), "top_k"),
        (lambda: retriever("vectors", WordCounts()).search(query_text="ore", size=0), "size"),
        (lambda: retriever("vectors").search(query_vector=[1.0]), "vectors of .* numbers"),
        (lambda: retriever("vector", WordCounts()).search(query_text="ore"), "Did you mean 'vectors'"),
        (lambda: retriever(fulltext_index_name="vectors").search(query_text="ore"), "no FULLTEXT index"),
    ):
        with pytest.raises(trusswork.InvalidArgumentError, match=problem):
            wrong()
    with pytest.raises(trusswork.UnknownGraphError):
        CommunityRetriever(db.driver, "entity", "vectors")


def test_without_the_package_the_error_names_the_extra():
    program = "import sys; sys.modules['neo4j_graphrag'] = None; import trusswork.graphrag"
    failed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "pip install 'trusswork[graphrag]'" in failed.stderr.splitlines()[-1]
