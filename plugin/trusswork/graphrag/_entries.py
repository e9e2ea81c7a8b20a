"""Finding entry nodes: the chunks or entities that match a question, by a vector index or a full-text index."""

from dataclasses import dataclass

import neo4j
from neo4j_graphrag.embeddings.base import Embedder
from neo4j_graphrag.utils.version_utils import supports_search_clause

from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._store.connection import Connection
from trusswork.graphrag import _lucene
from trusswork.graphrag._filters import Filter
from trusswork_queries import statement

_CANDIDATES = 1000  # of each part of a long text


@dataclass(frozen=True)
class Entries:
    connection: Connection
    vector_index: str | None
    embedder: Embedder | None
    fulltext_index: str | None

    def best(self, text: str | None, vector: list[float] | None, most: int, only: Filter) -> dict[str, float]:
        """The element ids of the best entry nodes, best first. A score is a share of its index's best score."""
        if vector is None and text is not None and self.vector_index and self.embedder:
            vector = self.embedder.embed_query(text)
        answers = []
        if self.vector_index and vector is not None:
            answers.append(self._by_vector(self.vector_index, vector, most, only))
        if self.fulltext_index and text is not None:
            answers.append(self._by_text(self.fulltext_index, text, most, only))
        if not answers:
            raise InvalidArgumentError(
                "A full-text index needs query_text. "
                "A vector index needs query_vector, or query_text and an embedder."
            )
        scores: dict[str, float] = {}
        for rows in answers:
            for entry, score in rows:
                scores[entry] = max(scores.get(entry, 0.0), score / (rows[0]["score"] or 1.0))
        return dict(sorted(scores.items(), key=lambda pair: -pair[1])[:most])

    def _by_vector(self, name: str, vector: list[float], most: int, only: Filter) -> list[neo4j.Record]:
        index = self._index(name, "VECTOR")
        if index["dimensions"] not in (None, len(vector)):
            raise InvalidArgumentError(
                f"The index {name!r} holds vectors of {index['dimensions']} numbers, and the query's vector "
                f"has {len(vector)}. Use the embedder that made the index's vectors."
            )
        if only.given:
            variants: tuple[str, ...] = ("exact",)
        else:
            variants = ("search",) * supports_search_clause(self.connection.driver, self.connection.database)
        text = statement("graphrag/vector", variants, labels=tuple(index["labels"]), index=name)
        return only.rows(
            self.connection,
            text,
            index=name,
            query=vector,
            most=most,
            property=index["properties"][0],
            similarity=index["similarity"],
        )

    def _by_text(self, name: str, text: str, most: int, only: Filter) -> list[neo4j.Record]:
        queries = _lucene.queries(text, len(self._index(name, "FULLTEXT")["properties"]))
        candidates = most if len(queries) == 1 else _CANDIDATES
        return only.rows(
            self.connection,
            statement("graphrag/fulltext"),
            index=name,
            queries=[list(query) for query in queries],
            options={} if only.given else {"limit": candidates},
            candidates=candidates,
            most=most,
        )

    def _index(self, name: str, kind: str) -> neo4j.Record:
        indexes = {row["name"]: row for row in self.connection.rows(statement("graphrag/indexes"), kind=kind)}
        if name not in indexes:
            raise InvalidArgumentError(
                f"Neo4j has no {kind} index on nodes that is called {name!r:.200}.{did_you_mean(name, indexes)}"
            )
        return indexes[name]
