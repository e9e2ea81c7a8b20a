"""`evaluate`: put the same queries to each method, and measure the answers."""

import contextlib
import random
import time
from collections.abc import Iterable, Sequence
from typing import Any

from trusswork._api.graph import Graph
from trusswork._api.memory import MemoryBackend
from trusswork._base.errors import InvalidArgumentError, TimeLimitError
from trusswork._base.keys import Key, as_key, key_order
from trusswork._evaluation.attributes import Representatives, synthetic
from trusswork._evaluation.measures import assigned
from trusswork._evaluation.methods import Method, default_methods, labelled_methods
from trusswork._evaluation.queries import Query, drawn, targets
from trusswork._evaluation.report import Evaluation
from trusswork._evaluation.truth import Group, true_communities
from trusswork._index.index import Attributes
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._results.result import Result
from trusswork._searches.description import MAX_QUERY_NODES, TIME_LIMIT, Option, check_options

_QUERIES = Option("queries", int, 100, "", least=1, most=1_000_000)
_QUERY_SIZE = Option("query_size", int, 1, "", least=1, most=MAX_QUERY_NODES)
_OPTIONS = (
    Option("query_attributes", str, None, "", words=("representative", "synthetic")),
    Option("match", str, "largest", "", words=("largest", "assignment")),
    Option("min_size", int, 4, "", least=1),
    Option("seed", int, 0, "", least=0, most=2**63),
    TIME_LIMIT,
)


def evaluate(
    graph: Graph,
    truth: Any,
    *,
    methods: Any = None,
    queries: int | Iterable[Any] = 100,
    query_size: int | tuple[int, int] = 1,
    query_attributes: str | None = None,
    match: str = "largest",
    min_size: int = 4,
    seed: int = 0,
    time_limit: float = 30.0,
) -> Evaluation:
    """Measure searches against ground truth, on the same seeded queries. The graph is not changed.

    Parameters
    ----------
    graph : Graph
        In memory or stored.
    truth : path, list or mapping
        A file of communities, a list of them, or a mapping of each node to its community or communities.
        Members that are not in the graph are ignored.
    methods : list or mapping, optional
        Methods, or labels mapped to them. A method is a search, as ``"search"`` or
        ``"closest_truss:method=local,k=4"``, or a function ``(graph, nodes, attributes)`` that returns a
        `Result` or the keys of one community. By default, the searches that suit the queries.
    queries : int or list
        How many to draw, each from a true community taken at random; or the queries themselves.
    query_size : int or (int, int)
        The nodes in a drawn query, or the least and the most.
    query_attributes : {"representative", "synthetic"}, optional
        ``representative`` asks for the two attributes that best mark the true community. ``synthetic`` does so
        on a copy of the graph in memory, with attributes made from the truth.
    match : {"largest", "assignment"}
        ``largest`` compares the largest community found with the true one. ``assignment`` pairs all that are
        found with the true ones that hold the query, and takes the mean over those found.
    min_size : int
        No query is drawn from a community with fewer members.
    seed : int
        Fixes the queries and the synthetic attributes.
    time_limit : float
        Seconds for each search. One that runs out counts as an empty answer, which scores 0.

    Returns
    -------
    Evaluation
        Each trial, and a summary for each method.

    Raises
    ------
    InvalidArgumentError, UnknownNodeError
        If the truth, a method or an option is not usable, or a given query names a node that the graph lacks.

    References
    ----------
    Huang, Cheng, Qin, Tian and Yu (SIGMOD 2014), section 5.4, for the assignment.
    Huang and Lakshmanan (PVLDB 2017), sections 8.1 and 8.2, for the attributes.

    Examples
    --------
    >>> import networkx, trusswork
    >>> club = networkx.karate_club_graph()
    >>> graph = trusswork.Graph.from_networkx(club)
    >>> evaluation = trusswork.evaluate(graph, dict(club.nodes(data="club")), methods=["search"])
    >>> evaluation.summary["search"]["f1"] > 0.7
    True
    """
    if not isinstance(graph, Graph):
        raise InvalidArgumentError(f"evaluate needs a trusswork.Graph, not {graph!r:.80}.")
    given = {"query_attributes": query_attributes, "match": match, "min_size": min_size, "seed": seed}
    settings = check_options(_OPTIONS, given | {"time_limit": time_limit}, "evaluate")
    sizes = _sizes(query_size)
    is_drawn = isinstance(queries, str) or not isinstance(queries, Iterable)
    asked = [] if is_drawn else _given(graph, queries)

    with graph._backend.whole_index() as index:
        Neighbourhood(index).find([key for query in asked for key in query.nodes])
        keys = index.keys.of(index.keys.sort(index.nodes()))
        held = {index.keys[node]: names for node, names in index.attributes.items() if query_attributes}
        copy = index.clone() if query_attributes == "synthetic" else None
    communities = true_communities(truth, keys)
    if is_drawn:
        count = _QUERIES.check(queries, "queries")
        asked = drawn(communities, count, sizes, settings["min_size"], random.Random(settings["seed"]))
    if methods is None:
        several = any(len(query.nodes) > 1 for query in asked)
        methods = default_methods(several_nodes=several, attributes=query_attributes is not None)
    functions = labelled_methods(methods, settings["time_limit"])

    if copy:
        held = synthetic(keys, communities, random.Random(f"attributes {settings['seed']}"))
        copy.attributes = {copy.node(key): names for key, names in held.items()}
        graph = Graph(MemoryBackend(copy))
    wanted = (
        _query_attributes(asked, communities, held, len(keys)) if query_attributes else [None] * len(asked)
    )
    only_largest = settings["match"] == "largest"
    answers = [targets(query, communities, only_source=only_largest) for query in asked]

    trials = []
    for label, method in functions.items():
        # The first call may compile or load kernels, which is not the method's time.
        with contextlib.suppress(TimeLimitError):
            method(graph, list(asked[0].nodes), wanted[0])
        for query, attributes, true in zip(asked, wanted, answers, strict=True):
            found, millis, timed_out = _attempt(method, graph, query.nodes, attributes, only_largest)
            trials.append(
                {"method": label, "nodes": query.nodes, "attributes": attributes}
                | assigned(found, true, len(keys))._asdict()
                | {"size": sum(map(len, found)) / max(len(found), 1), "millis": millis}
                | {"empty": not found, "timed_out": timed_out}
            )
    lengths = [len(query.nodes) for query in asked]
    counts = {
        "queries": len(asked),
        "query_size": [min(lengths), max(lengths)],
        "communities": len(communities),
    }
    return Evaluation(counts | settings, trials)


def _sizes(query_size: Any) -> tuple[int, int]:
    is_range = isinstance(query_size, tuple | list) and len(query_size) == 2
    least, most = (
        _QUERY_SIZE.check(size, "query_size") for size in (query_size if is_range else [query_size] * 2)
    )
    if least > most:
        raise InvalidArgumentError(f"query_size goes from the least to the most, not from {least} to {most}.")
    return least, most


def _given(graph: Graph, queries: Any) -> list[Query]:
    asked = [Query(sorted(set(graph._backend.keys_of(nodes)), key=key_order), None) for nodes in queries]
    if not asked or not all(query.nodes for query in asked):
        raise InvalidArgumentError("queries needs at least one query, and each needs at least one node.")
    return asked


def _query_attributes(
    asked: Sequence[Query], communities: Sequence[Group], held: dict[Key, Attributes], node_count: int
) -> Sequence[list[str] | None]:
    if not any(held.values()):
        raise InvalidArgumentError(
            "The graph has no attributes, so none is representative. Load it with some, or use 'synthetic'."
        )
    representatives = Representatives(held, node_count)
    sources = [targets(query, communities, only_source=True)[0] for query in asked]
    chosen = {source: representatives.of(source) or None for source in set(sources)}
    pairs = zip(asked, sources, strict=True)
    return [chosen[source] if source.issuperset(query.nodes) else None for query, source in pairs]


def _attempt(
    method: Method, graph: Graph, nodes: list[Key], attributes: list[str] | None, only_largest: bool
) -> tuple[list[Group], float, bool]:
    """The communities that a method finds, the milliseconds that it takes, and whether it ran out of time."""
    began = time.perf_counter()
    try:
        answer = method(graph, list(nodes), attributes)
    except TimeLimitError:
        return [], 1000 * (time.perf_counter() - began), True
    millis = 1000 * (time.perf_counter() - began)
    if isinstance(answer, Result):
        return [frozenset(each.nodes) for each in answer[: 1 if only_largest else None]], millis, False
    if not isinstance(answer, Iterable) or isinstance(answer, str):
        raise InvalidArgumentError(f"A method returns a Result or a community's keys, not {answer!r:.80}.")
    members = frozenset(map(as_key, answer))
    return [members] if members else [], millis, False
