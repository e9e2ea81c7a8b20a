"""A retriever of communities for the neo4j-graphrag package. It needs the extra ``trusswork[graphrag]``."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Optional

import neo4j

from trusswork._api.database import connect
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, as_key
from trusswork._results.community import Community
from trusswork._searches.description import Option
from trusswork._store.catalog import catalog
from trusswork._store.catalog.definition import checked_name
from trusswork._store.graph import members
from trusswork_queries import statement

try:
    from neo4j_graphrag.embeddings.base import Embedder
    from neo4j_graphrag.retrievers.base import Retriever
    from neo4j_graphrag.types import RawSearchResult, RetrieverResultItem
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "trusswork.graphrag needs neo4j-graphrag: pip install 'trusswork[graphrag]'", name=error.name
    ) from error

__all__ = ["CommunityRetriever"]

_MOST_MEMBERS = 50  # of a community, unless a size is asked for
_MOST_MENTIONED = 50  # of one entry node: each may cost a search
_MOST_RELATIONSHIPS = 500
_LONGEST_VALUE = 300
_LONGEST_QUERY = 1000  # in characters, since Lucene refuses a query of very many terms

_TOP_K = Option("top_k", int, 5, "", least=1, most=100)
_MAX_CHUNKS = Option("max_chunks", int, 5, "", least=0)
_MAX_CHARACTERS = Option("max_characters", int, 12_000, "", least=100)


class CommunityRetriever(Retriever):
    """Retrieves the communities of a knowledge graph that a question is about.

    A vector or full-text index finds the entry nodes. One that is a member of the graph stands for itself, and
    any other, such as a chunk of text, for the members that it mentions. Of the communities that `Graph.search`
    finds round those, the one that holds most of them is the entry's. Each becomes an item: its members, their
    relationships, and the text that mentions them.

    Parameters
    ----------
    driver : neo4j.Driver
    graph : str
        The name of an index over the entities. See `Database.index`.
    vector_index_name : str, optional
    embedder : neo4j_graphrag.embeddings.Embedder, optional
        Turns `query_text` into a vector for that index.
    fulltext_index_name : str, optional
        With both indexes, an entry's score is the better of its two, each as a share of that index's best.
    max_chunks : int, default 5
        The most texts in an item: its entry nodes', and then those that mention the most members.
    max_characters : int, default 12000
        The most characters in an item's content. Members take up to a quarter, and with their relationships
        up to half. The item's ``metadata["truncated"]`` says whether something did not fit.
    mention_relationship, text_property : str
        What links an entity to a chunk, and where a chunk has its text. The defaults are the package's.
    result_formatter : callable, optional
        Makes an item of a record with `members`, `relationships`, `texts`, `entries` and `score`, in place of
        the usual one. `max_characters` then bounds only each text.
    neo4j_database : str, optional

    Raises
    ------
    InvalidArgumentError
        If neither index is named, or a bound is out of range.
    UnknownGraphError
        If there is no such graph.

    Examples
    --------
    >>> import trusswork
    >>> from trusswork.graphrag import CommunityRetriever
    >>> with trusswork.connect() as db:
    ...     for text in (
    ...         "CREATE (a:Person {name: 'Ann'})-[:FOUNDED]->(:Company {name: 'Acme'}),"
    ...         "       (a)-[:FROM_CHUNK]->(:Chunk {text: 'Ann makes anvils.'})",
    ...         "CREATE FULLTEXT INDEX texts FOR (c:Chunk) ON EACH [c.text]",
    ...         "CALL db.awaitIndexes()",
    ...     ):
    ...         _ = db.driver.execute_query(text)
    ...     _ = db.index("entities", ["Person", "Company"], "*")
    ...     retriever = CommunityRetriever(db.driver, "entities", fulltext_index_name="texts")
    ...     print(retriever.search(query_text="Who makes anvils?").items[0].content)
    Members:
    Ann (Person)
    Acme (Company)
    Relationships:
    Ann -FOUNDED-> Acme
    Text:
    Ann makes anvils.
    """

    def __init__(
        self,
        driver: neo4j.Driver,
        graph: str,
        vector_index_name: str | None = None,
        embedder: Embedder | None = None,
        fulltext_index_name: str | None = None,
        *,
        max_chunks: int = 5,
        max_characters: int = 12_000,
        mention_relationship: str = "FROM_CHUNK",
        text_property: str = "text",
        result_formatter: Callable[[neo4j.Record], RetrieverResultItem] | None = None,
        neo4j_database: str | None = None,
    ) -> None:
        if not (vector_index_name or fulltext_index_name):
            raise InvalidArgumentError("Give vector_index_name, fulltext_index_name or both.")
        self._vector_index, self._fulltext_index = vector_index_name, fulltext_index_name
        self._embedder = embedder
        self._max_chunks = _MAX_CHUNKS.check(max_chunks, "max_chunks")
        self._max_characters = _MAX_CHARACTERS.check(max_characters, "max_characters")
        self._mention = checked_name(mention_relationship, "mention_relationship")
        self._text_property = checked_name(text_property, "text_property")
        database = connect(driver, database=neo4j_database)
        self._name, self._graph, self._connection = graph, database.graph(graph), database._connection
        self.result_formatter = result_formatter
        super().__init__(driver, neo4j_database)

    # The package makes a tool's parameters from these annotations, and does not understand `X | None`.
    def get_search_results(
        self,
        query_text: Optional[str] = None,  # noqa: UP045
        query_vector: Optional[list[float]] = None,  # noqa: UP045
        top_k: int = 5,
        size: Optional[int] = None,  # noqa: UP045
    ) -> RawSearchResult:
        """Find the communities of the entry nodes that match best.

        Parameters
        ----------
        query_text : str, optional
            Plain words, never Lucene syntax. The full-text index gets its first 1,000 characters.
        query_vector : list of float, optional
            For the vector index, in place of the text's embedding.
        top_k : int, default 5
            How many entry nodes, up to 100. Those of one community share an item.
        size : int, optional
            As for `Graph.search`. If it is not given, the community that stands out most, of up to 50 members.

        Returns
        -------
        RawSearchResult
            Or from `search` a RetrieverResult. Best entry first. ``metadata["without_members"]`` has the element
            ids of the entry nodes that lead to no community.

        Raises
        ------
        InvalidArgumentError
            If none of the indexes can be asked with what is given, or an option is out of range.
        """
        entries = self._entries(query_text, query_vector, _TOP_K.check(top_k, "top_k"))
        definition = catalog.entry_named(self._connection, self._name).ready().definition
        stored = catalog.StoredIndex(self._connection, definition)
        mentioned = stored.text("graphrag/mentioned", mention=self._mention)
        searched: list[_Hit] = []
        without_members = []
        for entry, score in entries:
            keys = [
                as_key(key) for (key,) in self._connection.rows(mentioned, entry=entry, most=_MOST_MENTIONED)
            ]
            for key in keys:
                if not any(key in hit.keys for hit in searched):
                    searched += [_Hit(set(found.nodes)) for found in self._search(key, size)]
            if near := [hit for hit in searched if not hit.keys.isdisjoint(keys)]:
                best = max(near, key=lambda hit: (len(hit.keys.intersection(keys)), len(hit.keys)))
                best.entries[entry] = score
                best.mentioned.update(keys)
            else:
                without_members.append(entry)
        records = [self._record(stored, hit) for hit in searched if hit.entries]
        records.sort(key=lambda record: -record["score"])
        return RawSearchResult(records=records, metadata={"without_members": without_members})

    def default_record_formatter(self, record: neo4j.Record) -> RetrieverResultItem:
        """The item for one community: text for a prompt, and its keys, entry nodes and score as metadata."""
        names = {member["key"]: member["name"] for member in record["members"]}
        nodes = [
            member["name"] + _details([*member["labels"], *_pairs(member["properties"])])
            for member in record["members"]
        ]
        ties = [
            f"{names[each['source']]} -{each['type']}-> {names[each['target']]}"
            + _details(_pairs(each["properties"]))
            for each in record["relationships"]
        ]
        content, truncated, most = "", len(ties) > _MOST_RELATIONSHIPS, self._max_characters
        for heading, lines, room in (
            ("Members:", nodes, most // 4),
            ("\nRelationships:", ties, most // 2),
            ("\nText:", record["texts"], most),
        ):
            content += "\n".join([heading, *lines]) if lines else ""
            if len(content) > room:
                content, truncated = content[: room - 1] + "…", True
        metadata = {"members": list(names), "entries": record["entries"], "score": record["score"]}
        return RetrieverResultItem(content=content, metadata=metadata | {"truncated": truncated})

    def _entries(self, text: str | None, vector: list[float] | None, most: int) -> list[tuple[str, float]]:
        """The element ids of the best entry nodes, with their scores."""
        if vector is None and text is not None and self._vector_index and self._embedder:
            vector = self._embedder.embed_query(text)
        asked: list[tuple[str, str, Any]] = []
        if self._vector_index and vector is not None:
            asked.append(("graphrag/vector", self._vector_index, vector))
        if self._fulltext_index and text is not None:
            asked.append(("graphrag/fulltext", self._fulltext_index, _plain_words(text)))
        if not asked:
            raise InvalidArgumentError(
                "A full-text index needs query_text. "
                "A vector index needs query_vector, or query_text and an embedder."
            )
        scores: dict[str, float] = {}
        for path, index, query in asked:
            rows = self._connection.rows(statement(path), index=index, query=query, most=most)
            for entry, score in rows:
                scores[entry] = max(scores.get(entry, 0.0), score / (rows[0]["score"] or 1.0))
        return sorted(scores.items(), key=lambda pair: -pair[1])[:most]

    def _search(self, key: Key, size: int | None) -> Iterable[Community]:
        found = self._graph.search(key, size=size)
        if size is None and found and found[0].size > _MOST_MEMBERS:
            return self._graph.search(key, size=(1, _MOST_MEMBERS))
        return found

    def _record(self, stored: catalog.StoredIndex, hit: "_Hit") -> neo4j.Record:
        (row,) = self._connection.rows(
            stored.text("graphrag/context", mention=self._mention),
            nodes=members.each_number(members.locate(stored, hit.keys)),
            entries=list(hit.entries),
            text=self._text_property,
            chunks=self._max_chunks,
            characters=self._max_characters,
            relationships=_MOST_RELATIONSHIPS + 1,
            value=_LONGEST_VALUE,
        )
        caption, trussness = stored.definition.caption or ("name",), stored.definition.property
        nodes = [
            {
                "key": key,
                "name": " ".join(str(dict(pairs)[name]) for name in caption if name in dict(pairs))
                or str(key),
                "labels": [label for label in sorted(labels) if not label.startswith("_")],
                "properties": _shown([pair for pair in pairs if pair[0] not in caption[1:]], but=caption[0]),
            }
            for key, labels, pairs in row["members"]
        ]
        ties = [
            {"source": source, "type": kind, "target": target, "properties": _shown(pairs, but=trussness)}
            for source, kind, pairs, target in row["relationships"]
        ]
        # What the entry nodes mention comes first, so that it is the last to be cut.
        nodes.sort(key=lambda node: (node["key"] not in hit.mentioned, node["name"]))
        ties.sort(key=lambda tie: -len(hit.mentioned & {tie["source"], tie["target"]}))
        fields = {
            "members": nodes,
            "relationships": ties,
            "texts": row["texts"],
            "entries": list(hit.entries),
            "score": max(hit.entries.values()),
        }
        return neo4j.Record(fields)  # type: ignore[no-untyped-call]


@dataclass
class _Hit:
    """A community, the scores of the entry nodes that led to it, and the members that they stand for."""

    keys: set[Key]
    entries: dict[str, float] = field(default_factory=dict)
    mentioned: set[Key] = field(default_factory=set)


def _plain_words(text: str) -> str:
    """The Lucene query for any of the words of a text: each sign and operator is escaped."""
    words = " ".join(text[:_LONGEST_QUERY].split())
    return re.sub(r"[!-/:-@\[-`{-~]|\b(?:AND|OR|NOT)\b", r"\\\g<0>", words) or '""'


def _shown(pairs: list[list[str]], but: str) -> dict[str, str]:
    """An underscore marks the bookkeeping of the package, such as ``__Entity__``."""
    return {name: value for name, value in sorted(pairs) if name != but and not name.startswith("_")}


def _pairs(properties: dict[str, str]) -> list[str]:
    return [f"{name}: {value}" for name, value in properties.items()]


def _details(parts: list[str]) -> str:
    return f" ({', '.join(parts)})" if parts else ""
