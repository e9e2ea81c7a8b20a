"""Keeping a summary on each community node. All state is on the nodes, so any run continues an interrupted one."""

import itertools
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import neo4j

from trusswork._api.graph import Graph
from trusswork._api.stored import StoredBackend
from trusswork._base.errors import InvalidArgumentError
from trusswork._searches.description import Option
from trusswork._store.connection import Role
from trusswork.graphrag._community_nodes import CommunityNodes
from trusswork.graphrag._context import Bounds, Reader, as_text
from trusswork.graphrag._filters import Filter

_log = logging.getLogger("trusswork")

_MOST_MEMBERS = 200
_THREADS = Option("threads", int, 1, "", least=1, most=64)


@dataclass(frozen=True)
class CommunityContent:
    """What `update_summaries` gives to your function about one community.

    Attributes
    ----------
    id, level, size : int
        As on the community's node.
    text : str
        All of the following as text for a prompt, within `max_characters`.
    summaries : list of str
        The summaries of the communities directly inside it, largest community first.
    members : list of dict
        The `key`, `name`, `labels` and `properties` of each. At most 200: those with the most relationships.
    relationships : list of dict
        The `source`, `type`, `target` and `properties` of up to about 500 between those members. Relationships that
        join two of the communities inside come first.
    texts : list of str
        The chunks that mention the most members.
    truncated : bool
        Whether `text` leaves out members or relationships, or has been cut to fit.
    """

    id: int
    level: int
    size: int
    text: str
    summaries: list[str]
    members: list[dict[str, Any]]
    relationships: list[dict[str, Any]]
    texts: list[str]
    truncated: bool


def update_summaries(
    graph: Graph,
    summarise: Callable[[CommunityContent], str],
    *,
    community_label: str | None = None,
    threads: int = 1,
    max_chunks: int = 5,
    max_characters: int = 12_000,
    mention_relationship: str = "FROM_CHUNK",
    text_property: str = "text",
) -> list[int]:
    """Summarise the communities that have changed since their last summary, from the smallest up.

    Each result is stored at once on the community's node as `summary`, with the `version` that it describes as
    `summaryVersion`. So after a crash, or an error in `summarise`, the next call does only what is left.

    Parameters
    ----------
    graph : Graph
        A graph in Neo4j that has a live write with `community_label`. See `Graph.write`.
    summarise : callable
        Takes a `CommunityContent`, and returns its summary as a string.
    community_label : str, optional
        Needed only if the graph keeps community nodes under several labels.
    threads : int, default 1
        How many calls of `summarise` may run at once.
    max_chunks, max_characters, mention_relationship, text_property
        As for `CommunityRetriever`.

    Returns
    -------
    list of int
        The ids of the communities that were summarised. One that changes during the call is left for the next.

    Raises
    ------
    InvalidArgumentError
        If the graph keeps no community nodes, an option is out of range, or `summarise` returns no string.
    TimeLimitError
        As `Graph.sync` does, which this calls first.

    Examples
    --------
    >>> import networkx, trusswork
    >>> from trusswork.graphrag import update_summaries
    >>> def summarise(community):
    ...     return f"{community.size} members, {len(community.relationships)} relationships"
    >>> with trusswork.connect() as db:
    ...     graph = db.load("barbell", networkx.barbell_graph(4, 0))
    ...     _ = graph.write(graph.hierarchy(), "in", live=True, track_content=True, community_label="Community")
    ...     len(update_summaries(graph, summarise)), len(update_summaries(graph, summarise))
    ...     graph.remove_edges([(0, 1)])
    ...     len(update_summaries(graph, summarise))
    (2, 0)
    1
    """
    if not (isinstance(graph, Graph) and isinstance(graph._backend, StoredBackend)):
        raise InvalidArgumentError("Summaries are stored in Neo4j, so give a graph from Database.graph.")
    if not callable(summarise):
        raise InvalidArgumentError(f"summarise must be a function, not {summarise!r:.80}.")
    threads = _THREADS.check(threads, "threads")
    bounds = Bounds.checked(mention_relationship, text_property, max_chunks, max_characters)
    stored = graph._backend._open()
    nodes = CommunityNodes.required(stored, community_label)
    if not nodes.tracks_content:
        _log.warning(
            "The :%s nodes are kept without track_content, so a new fact that moves no member leaves their "
            "summaries as they are.",
            nodes.label,
        )
    graph.sync()
    stale = nodes.rows("graphrag/stale")
    graph.sync()  # The graph may have changed in between. Now the links of every listed version are written.

    work = partial(_summarise, nodes, Reader(stored, bounds, Filter()), summarise)
    done: list[int] = []
    with ThreadPoolExecutor(threads, "trusswork-summaries") as pool:
        for _, rows in itertools.groupby(stale, key=lambda row: row["level"]):
            level = list(rows)
            outcomes = pool.map(work, level) if threads > 1 else map(work, level)
            done += [row["id"] for row, stored_now in zip(level, outcomes, strict=True) if stored_now]
    if len(done) < len(stale):
        _log.warning(
            "%d communities changed meanwhile, and are left for the next call.", len(stale) - len(done)
        )
    return done


def _summarise(
    nodes: CommunityNodes, reader: Reader, summarise: Callable[[CommunityContent], str], stale: neo4j.Record
) -> bool:
    """False if the community, or one inside it, has changed since it was listed."""
    which = {name: stale[name] for name in ("node", "id", "version")}
    found = nodes.rows("graphrag/community", **which, most=_MOST_MEMBERS)
    if not found or found[0]["linked"] != stale["size"]:
        return False
    members, summaries = found[0]["members"], found[0]["summaries"]
    facts = reader.facts(
        [(key, number) for key, number, _, _ in members], parts={node: part for _, _, node, part in members}
    )
    text, truncated = as_text(facts, summaries, reader.bounds.characters)
    truncated |= stale["size"] > len(members)
    summary = summarise(
        CommunityContent(
            stale["id"], stale["level"], stale["size"], text, summaries, **facts, truncated=truncated
        )
    )
    if not isinstance(summary, str):
        raise InvalidArgumentError(f"summarise must return a string, not {summary!r:.80}.")
    store = nodes.text("graphrag/store_summary")
    return bool(nodes.stored.connection.rows(store, Role.USER, **which, summary=summary))
