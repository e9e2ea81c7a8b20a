"""The retriever: from a question to entry nodes, and from those to communities."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Optional

import neo4j
from neo4j_graphrag.embeddings.base import Embedder
from neo4j_graphrag.retrievers.base import Retriever
from neo4j_graphrag.types import RawSearchResult, RetrieverResultItem

from trusswork._api.database import connect
from trusswork._base.errors import InvalidArgumentError, UnknownNodeError
from trusswork._base.keys import Key, as_key
from trusswork._results.community import Community
from trusswork._searches.description import Option
from trusswork._store.catalog import catalog
from trusswork._store.graph import members
from trusswork.graphrag import _lucene
from trusswork.graphrag._community_nodes import CommunityNodes, best_first
from trusswork.graphrag._context import Bounds, Reader, as_text
from trusswork.graphrag._entries import Entries
from trusswork.graphrag._filters import Filter

_MOST_MEMBERS = 50  # of a community, unless a size is asked for
_MOST_MENTIONED = 50  # of one entry node: each may cost a search
_MOST_ENTRIES = 100

_TOP_K = Option("top_k", int, 5, "", least=1, most=_MOST_ENTRIES)
_LEVEL = Option("level", int, None, "", least=0)

Mentions = dict[str, list[tuple[Key, int]]]  # for each entry node, the keys and numbers of its members
Answer = tuple[list[dict[str, Any]], dict[str, Any]]  # the fields of each record, and the metadata


class CommunityRetriever(Retriever):
    """Retrieves the communities of a knowledge graph that a question is about.

    A vector or full-text index finds the entry nodes. An entry node that is a member of the graph stands for
    itself. Any other, such as a chunk of text, stands for the members that it mentions. `Graph.search` finds
    communities round those members, and the entry node gets the community that holds most of them. Each such
    community becomes an item: its members, their relationships, and the text that mentions them. If the graph keeps
    community nodes with summaries (see `update_summaries`), an item begins with the summary of the smallest
    community that holds most of what its entry nodes mention.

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
        up to half, of what a summary leaves. The item's ``metadata["truncated"]`` says whether something did not
        fit.
    mention_relationship, text_property : str
        What links an entity to a chunk, and where a chunk has its text. The defaults are the package's.
    community_label : str, optional
        Needed only if the graph keeps community nodes under several labels.
    result_formatter : callable, optional
        Makes an item of a record with `members`, `relationships`, `texts`, `summary`, `entries` and `score`, in
        place of the usual one. `max_characters` then bounds only each text.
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
        community_label: str | None = None,
        result_formatter: Callable[[neo4j.Record], RetrieverResultItem] | None = None,
        neo4j_database: str | None = None,
    ) -> None:
        if not (vector_index_name or fulltext_index_name):
            raise InvalidArgumentError("Give vector_index_name, fulltext_index_name or both.")
        self._bounds = Bounds.checked(mention_relationship, text_property, max_chunks, max_characters)
        database = connect(driver, database=neo4j_database)
        self._name, self._graph, self._connection = graph, database.graph(graph), database._connection
        self._entries = Entries(self._connection, vector_index_name, embedder, fulltext_index_name)
        self._community_label = community_label
        self.result_formatter = result_formatter
        super().__init__(driver, neo4j_database)

    # The package makes a tool's parameters from these annotations, and does not understand `X | None`.
    def get_search_results(
        self,
        query_text: Optional[str] = None,  # noqa: UP045
        query_vector: Optional[list[float]] = None,  # noqa: UP045
        top_k: int = 5,
        size: Optional[int] = None,  # noqa: UP045
        filters: Optional[dict[str, Any]] = None,  # noqa: UP045
        level: Optional[int] = None,  # noqa: UP045
    ) -> RawSearchResult:
        """Find the communities of the entry nodes that match best, or the summaries of one level.

        Parameters
        ----------
        query_text : str, optional
            Plain words, never Lucene syntax. Of a text of over 20,000 characters, the full-text index gets the
            first and the last 10,000, and ``metadata["query_truncated"]`` is true.
        query_vector : list of float, optional
            For the vector index, in place of the text's embedding.
        top_k : int, default 5
            How many entry nodes, up to 100. Entry nodes that lead to one community share an item.
        size : int, optional
            As for `Graph.search`. If it is not given, the community that stands out most, of up to 50 members.
        filters : dict, optional
            A condition on properties, as the package's retrievers take it, such as ``{"tenant": "acme"}``. Entry
            nodes and texts must meet it. A member must meet it too, or if it lacks those properties, be mentioned
            by a chunk that does. A relationship is left out if it has those properties and fails. A summary
            is given only if it is current, and the filter leaves out nothing of its community.
        level : int, optional
            For a broad question: the items are the `top_k` summaries of this level of the hierarchy, 0 being the
            coarsest. A community that is not divided so far stands for itself. The communities that the question
            matches best come first, and then the largest.

        Returns
        -------
        RawSearchResult
            Or from `search` a RetrieverResult. Best entry first. ``metadata["without_members"]`` has the element
            ids of the entry nodes that lead to no community. With `level`, ``metadata["more"]`` says whether
            `top_k` left summaries out, and ``metadata["without_summary"]`` counts the communities that have none.

        Raises
        ------
        InvalidArgumentError
            If none of the indexes can be asked with what is given, an option is out of range, `filters` is
            not valid, or there is a `level` and the graph keeps no community nodes.
        """
        top_k, level, only = _TOP_K.check(top_k, "top_k"), _LEVEL.check(level, "level"), Filter(filters)
        if level is not None and size is not None:
            raise InvalidArgumentError("The communities of a level have their own sizes. Give size or level.")
        definition = catalog.entry_named(self._connection, self._name).ready().definition
        reader = Reader(catalog.StoredIndex(self._connection, definition), self._bounds, only)
        entries = self._entries.best(
            query_text, query_vector, top_k if level is None else _MOST_ENTRIES, only
        )
        mentions = _mentions(reader, entries)
        if level is None:
            records, metadata = self._around(reader, entries, mentions, size)
        else:
            records, metadata = self._of_level(reader, entries, mentions, level, top_k)
        return RawSearchResult(
            records=[neo4j.Record(record) for record in records],  # type: ignore[no-untyped-call]
            metadata=metadata | {"query_truncated": len(query_text or "") > _lucene.LONGEST_TEXT},
        )

    def default_record_formatter(self, record: neo4j.Record) -> RetrieverResultItem:
        """The item for one community: text for a prompt, and its keys, entry nodes and score as metadata."""
        summary, summaries = record["summary"], []
        if summary:
            summaries = [
                summary["text"] if summary["current"] else f"(May be out of date.) {summary['text']}"
            ]
        content, truncated = as_text(record, summaries, self._bounds.characters)
        metadata = {
            "members": list(dict.fromkeys(member["key"] for member in record["members"])),
            "summary": summary and {name: value for name, value in summary.items() if name != "text"},
            "entries": record["entries"],
            "score": record["score"],
            "truncated": truncated,
        }
        return RetrieverResultItem(content=content, metadata=metadata)

    def _around(
        self, reader: Reader, entries: dict[str, float], mentions: Mentions, size: int | None
    ) -> Answer:
        nodes, records, given = CommunityNodes.find(reader.stored, self._community_label), [], set[str]()
        hits = self._hits(entries, mentions, size)
        for hit in hits:
            located = members.each_number(members.locate(reader.stored, hit.keys))
            record = reader.facts(located, list(hit.entries), hit.mentioned)
            record |= {"summary": None, "entries": list(hit.entries), "score": max(hit.entries.values())}
            if nodes:
                holding = nodes.around(number for key, number in located if key in hit.mentioned)
                for node, summary in nodes.summaries(reader, best_first(holding), 1).items():
                    record["summary"] = None if node in given else summary  # a prompt needs it only once
                    given.add(node)
            records.append(record)
        lost = [entry for entry in entries if not any(entry in hit.entries for hit in hits)]
        return records, {"without_members": lost}

    def _of_level(
        self, reader: Reader, entries: dict[str, float], mentions: Mentions, level: int, most: int
    ) -> Answer:
        nodes = CommunityNodes.required(reader.stored, self._community_label)
        holding = nodes.around({number for each in mentions.values() for _, number in each})
        # An entry node shares its score among the members that it stands for.
        scores, led = defaultdict[str, float](float), defaultdict[str, list[str]](list)
        for entry, score in entries.items():
            held = [node for _, number in mentions.get(entry, ()) for node, _ in holding.get(number, ())]
            for node, count in Counter(held).items():
                scores[node] += score * count / len(mentions[entry])
                led[node].append(entry)
        ((largest_first, without_summary),) = nodes.rows("graphrag/level", level=level)
        found = nodes.summaries(reader, sorted(largest_first, key=lambda node: -scores[node]), most + 1)
        records = [
            {"members": [], "relationships": [], "texts": []}
            | {"summary": summary, "entries": led[node], "score": scores[node]}
            for node, summary in found.items()
        ]
        return records[:most], {"more": len(records) > most, "without_summary": without_summary}

    def _hits(self, entries: dict[str, float], mentions: Mentions, size: int | None) -> list["_Hit"]:
        """The community of each entry node, best first."""
        searched: list[_Hit] = []
        for entry, score in entries.items():
            keys = [key for key, _ in mentions.get(entry, ())]
            for key in keys:
                if not any(key in hit.keys for hit in searched):
                    searched += [_Hit(set(found.nodes)) for found in self._search(key, size)]
            if near := [hit for hit in searched if not hit.keys.isdisjoint(keys)]:
                best = max(near, key=lambda hit: (len(hit.keys.intersection(keys)), len(hit.keys)))
                best.entries[entry] = score
                best.mentioned.update(keys)
        return sorted((hit for hit in searched if hit.entries), key=lambda hit: -max(hit.entries.values()))

    def _search(self, key: Key, size: int | None) -> Iterable[Community]:
        try:
            found = self._graph.search(key, size=size)
            if size is None and found and found[0].size > _MOST_MEMBERS:
                return self._graph.search(key, size=(1, _MOST_MEMBERS))
        except UnknownNodeError:  # an entity resolver may have merged it away meanwhile
            return []
        return found


@dataclass
class _Hit:
    """A community, the scores of the entry nodes that led to it, and the members that they stand for."""

    keys: set[Key]
    entries: dict[str, float] = field(default_factory=dict)
    mentioned: set[Key] = field(default_factory=set)


def _mentions(reader: Reader, entries: Iterable[str]) -> Mentions:
    text = reader.stored.text("graphrag/mentioned", mention=reader.bounds.mention)
    rows = reader.only.rows(reader.stored.connection, text, entries=list(entries), most=_MOST_MENTIONED)
    return {entry: [(as_key(key), number) for key, number in nodes] for entry, nodes in rows}
