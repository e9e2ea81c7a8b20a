"""Definitions that are worth creating in a database, from its counts and a bounded sample.

The relationships of some nodes of each large label show the candidates. The candidates with the most relationships
are then tried. Trying one on the same nodes gives their degrees. Trying it on one neighbour of each node shows
triangles.

Transfers, filings and calls are often nodes. Such events make poor members, however many edges they would have.
They are offered as the groups that tie their parties.
"""

import math
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

from trusswork._store import scanning
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import ANY, OPTIONS, Definition
from trusswork._store.connection import Connection
from trusswork._store.graph import advice
from trusswork_queries import literal, statement

_MOST_COUNTED, _MOST_SAMPLED, _MOST_TRIED = 200, 12, 12  # labels, labels, and candidates
_SAMPLE, _WIDEST_STEP = 150, 20  # so many nodes of a label, spread over its first few thousand
_MOST_NEIGHBOURS = 300
_MOST_PARTIES = 3  # the most parties that an event has by one relationship type, on average
_CAPTIONS = ("name", "title", "fullname", "full_name", "displayname", "display_name", "username", "label")
# Relationships mostly point from people to what they share. A candidate that reads them the other way, or takes all
# labels together, gets this lower prior.
_GUESS = 0.5
_EVENTS_AS_MEMBERS = 0.01
# Words in the names of an event's properties. The likeliest amount comes first.
_AMOUNTS = ("amount", "amt", "total", "sum", "price", "cost", "value")
_TIMES = ("date", "time", "timestamp", "datetime", "ts", "at")


class _Lead(NamedTuple):
    """The sampled relationships of one type to the nodes of one label."""

    type: str
    end: str
    seen: int
    outgoing: int


class _Label(NamedTuple):
    name: str
    nodes: int
    ids: list[int]
    caption: str | None
    amount: str | None
    timed: bool
    leads: list[_Lead]


class _Candidate(NamedTuple):
    config: dict[str, Any]
    nodes: int
    ids: list[int]
    relationships: float
    prior: float


def suggest(connection: Connection) -> list[dict[str, Any]]:
    """Best first: a free `name`, `config`, estimated `nodes`, `edges` and `triangleShare`, and `statement`."""
    existing = catalog.definitions(connection)
    live = {
        name for _, kind, name in connection.rows(statement("labels/all_live"))[0]["live"] if kind == "label"
    }
    names = [name for name in advice.names(connection)["labels"] if name not in live and _is_usable(name)]
    with ThreadPoolExecutor(4, "trusswork-suggest") as threads:
        counts = dict(
            zip(names, threads.map(partial(scanning.count, connection), names[:_MOST_COUNTED]), strict=False)
        )
        largest = sorted(counts, key=lambda name: -counts[name])[:_MOST_SAMPLED]
        labels = list(threads.map(lambda name: _sampled(connection, name, counts[name], set(names)), largest))
        covered = [_shape(definition) for definition in existing]
        candidates = [each for each in _candidates(labels) if _shape(_definition(each.config)) not in covered]
        candidates.sort(key=lambda each: -each.prior * each.relationships)
        tried = list(threads.map(partial(_tried, connection), candidates[:_MOST_TRIED]))

    taken, found = {definition.name for definition in existing}, []
    for _, row in sorted(tried, key=lambda each: -each[0]):
        if row["edges"]:
            taken.add(name := _free_name(row["config"], taken))
            text = statement("suggest/create").replace(
                "$graph, $config", f"{literal(name)}, {literal(row['config'])}"
            )
            found.append({"name": name} | row | {"statement": text})
    return found


def _is_usable(name: str) -> bool:
    return len(name) <= 200 and name != ANY and not re.search(r"[\\\x00-\x1f]", name)


def _sampled(connection: Connection, name: str, nodes: int, usable: set[str]) -> _Label:
    step = min(max(nodes // _SAMPLE, 1), _WIDEST_STEP)
    ids, properties, leads = connection.rows(
        statement("suggest/label", label=name), sample=_SAMPLE, step=step, most=_MOST_NEIGHBOURS // 3
    )[0]
    kinds = {held: kind for held, kind in sorted(properties, key=str) if _is_usable(held)}
    captions = (
        held for word in _CAPTIONS for held in kinds if kinds[held] == "text" and held.casefold() == word
    )
    amounts = (
        held for word in _AMOUNTS for held in kinds if kinds[held] == "number" and word in _words(held)
    )
    timed = any(kind == "time" or _words(held)[-1] in _TIMES for held, kind in kinds.items())
    found = sorted(_Lead(*lead) for lead in leads if _is_usable(lead[0]) and lead[1] in usable)
    return _Label(name, nodes, ids, next(captions, None), next(amounts, None), timed, found)


def _words(name: str) -> list[str]:
    return re.split(r"[\W_]+", re.sub(r"[a-z](?=[A-Z])", r"\g<0>_", name).lower())


def _is_event(label: _Label, sizes: dict[str, int]) -> bool:
    """An event has no name, and few parties. Either two parties are of one kind, as a payer and a payee are, or it
    has a time or an amount, and there are more events than parties of any kind.
    """
    outside = [lead for lead in label.leads if lead.end != label.name]
    if label.caption or not outside or any(lead.seen > _MOST_PARTIES * len(label.ids) for lead in outside):
        return False
    roles = Counter(lead.end for lead in outside if len(label.ids) <= 2 * lead.seen <= 2 * len(label.ids))
    within = {lead.type for lead in label.leads if lead.end == label.name}
    numerous = all(label.nodes > sizes.get(lead.end, 0) for lead in outside if lead.type not in within)
    return max(roles.values(), default=0) > 1 or (numerous and bool(label.amount or label.timed))


def _selections(label: _Label, events: dict[str, _Label]) -> Iterator[tuple[list[_Lead], float]]:
    """Each type alone, all types to one other label, and all that the label points to. Each comes with a prior."""
    direct = {lead.type for lead in label.leads if lead.end == label.name}
    # A type that stays within the label also leads to whatever other labels those nodes have.
    leads = [lead for lead in label.leads if lead.end == label.name or lead.type not in direct]
    by_end = defaultdict[str, list[_Lead]](list)
    for lead in leads:
        by_end[lead.end].append(lead)
    # Each role in an event has its own type, so an event ties its parties only by all of those types together.
    others = [lead for lead in leads if lead.end not in events or lead.end == label.name]
    outward = [lead for lead in others if lead.end == label.name or 2 * lead.outgoing >= lead.seen]
    for some in dict.fromkeys(map(tuple, [*([lead] for lead in others), *by_end.values(), outward])):
        if some:
            likely = some[0].end in events or any(lead in outward for lead in some)
            yield list(some), _EVENTS_AS_MEMBERS if label.name in events else 1.0 if likely else _GUESS


def _candidates(labels: list[_Label]) -> Iterator[_Candidate]:
    sizes = {label.name: label.nodes for label in labels}
    events = {label.name: label for label in labels if _is_event(label, sizes)}
    for label in labels:
        for leads, prior in _selections(label, events):
            groups = sorted({lead.end for lead in leads} - {label.name})
            config = {
                "label": label.name,
                "relationship": _spelled(sorted({lead.type for lead in leads})),
                "through": _spelled(groups),
                "groupWeight": events[groups[0]].amount if len(groups) == 1 and groups[0] in events else None,
                "caption": label.caption,
            }
            relationships = sum(lead.seen for lead in leads) * label.nodes / len(label.ids)
            given = {name: value for name, value in config.items() if value}
            yield _Candidate(given, label.nodes, label.ids, relationships, prior)
    if len({(label.name, lead.type) for label in labels for lead in label.leads}) > 2 * len(labels) > 4:
        # Many types among many labels: a knowledge graph.
        nodes = sum(label.nodes for label in labels)
        ids = [number for label in labels for number in label.ids[: round(_SAMPLE * label.nodes / nodes)]]
        relationships = (
            sum(lead.seen * label.nodes / len(label.ids) for label in labels for lead in label.leads) / 2
        )
        prior = _EVENTS_AS_MEMBERS if 2 * sum(event.nodes for event in events.values()) > nodes else _GUESS
        yield _Candidate({"label": ANY, "relationship": ANY}, nodes, ids, relationships, prior)


def _spelled(names: list[str]) -> str | list[str]:
    return names[0] if len(names) == 1 else names


def _definition(config: dict[str, Any]) -> Definition:
    return Definition.checked("suggested", **{OPTIONS[name]: value for name, value in config.items()})


def _shape(definition: Definition) -> tuple[set[str], ...]:
    return set(definition.labels), set(definition.types), set(definition.through)


def _tried(connection: Connection, candidate: _Candidate) -> tuple[float, dict[str, Any]]:
    """Its score, and its estimates. The score favours many edges, many nodes that have one, and triangles."""
    stored = StoredIndex(connection, _definition(candidate.config))

    def neighbours(ids: list[int]) -> list[list[int]]:
        path = "suggest/ties" if stored.definition.through else "suggest/neighbours"
        return list(stored.row(path, ids=ids, most=_MOST_NEIGHBOURS, maxGroup=stored.definition.max_group)[0])

    found = neighbours(candidate.ids)
    tied, rng = [set(own) for own in found if own], random.Random(0)
    ends = sum(map(len, tied))
    if len(found) == len(candidate.ids) and set().union(*tied) <= set(candidate.ids):  # a small graph, whole
        around = dict(zip(candidate.ids, found, strict=True))
        closed = sum(not own.isdisjoint(around[other]) for own in tied for other in own)
    else:  # one edge of each node stands for all of them
        theirs = neighbours([rng.choice(sorted(own)) for own in tied])
        closed = sum(len(own) for own, other in zip(tied, theirs, strict=False) if not own.isdisjoint(other))
    edges, share = round(ends / len(candidate.ids) * candidate.nodes / 2), closed / max(ends, 1)
    score = candidate.prior * len(tied) / len(candidate.ids) * math.log1p(edges) * (1 + 2 * share)
    return score, {
        "config": candidate.config,
        "nodes": candidate.nodes,
        "edges": edges,
        "triangleShare": round(share, 2),
    }


def _free_name(config: dict[str, Any], taken: set[str]) -> str:
    def word(value: str | list[str]) -> str:
        return (
            "all"
            if value == ANY
            else re.sub(r"\W+", "_", (value if isinstance(value, str) else " ".join(value)).lower())[:60]
        )

    stem = word(config["label"]) + (
        f"_by_{word(config['through'])}" if "through" in config else f"_{word(config['relationship'])}"
    )
    stem = stem.strip("_").replace("all_all", "everything") or "graph"
    return next(
        name
        for number in range(1, len(taken) + 2)
        if (name := stem + f"_{number}" * (number > 1)) not in taken
    )
