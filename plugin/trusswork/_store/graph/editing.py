"""The Python client's own changes to the user's graph. They are journalled like anyone's."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from neo4j.exceptions import ConstraintError

from trusswork._base.errors import IndexStateError, InvalidArgumentError, UnknownNodeError
from trusswork._base.keys import Key, Pair, is_element_id, key_order
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.connection import Role, batches
from trusswork._store.graph import guessed_key, members
from trusswork_loaders import node_attributes

_BATCH = 10_000
_ATTEMPTS = 5


def add_edges(stored: StoredIndex, edges: Mapping[Pair, float | None]) -> None:
    """An edge with a weight gets that weight. One with None is left as it is, if it is there."""
    definition = stored.definition
    _refuse_unclear(stored, "add_edges")
    if len(definition.types) != 1:
        raise InvalidArgumentError(
            f"add_edges cannot know which type to give a relationship, since {definition.name!r} covers several. "
            "Create it with Cypher."
        )
    if definition.weight is None and any(weight is not None for weight in edges.values()):
        raise InvalidArgumentError(
            f"{definition.name!r} has no weight property to put a weight in. Give pairs."
        )
    for pairs in batches(list(edges), _BATCH):
        _add_batch(stored, {pair: edges[pair] for pair in pairs})


def _add_batch(stored: StoredIndex, edges: dict[Pair, float | None]) -> None:
    """Find the nodes, then write. If someone deletes or creates one of them in between, try again."""
    # Sorted, so that two callers lock in one order.
    keys = sorted({key for pair in edges for key in pair}, key=key_order)
    attempts, most_found = 0, -1
    while attempts < _ATTEMPTS:
        located = guessed_key.locate(stored, keys)
        # An attempt that finds more nodes than any before is progress, and starts the count again.
        attempts = 1 if len(located) > most_found else attempts + 1
        most_found = max(most_found, len(located))
        with suppress(*[ConstraintError] * (attempts < _ATTEMPTS)):
            if _try_adding(stored, edges, keys, located):
                return
    raise IndexStateError("Others keep deleting the nodes of these edges. Try again.")


def _try_adding(
    stored: StoredIndex, edges: dict[Pair, float | None], keys: list[Key], located: dict[Key, list[int]]
) -> bool:
    definition = stored.definition
    old, new = (
        [(key, located[key][0]) for key in keys if key in located],
        [key for key in keys if key not in located],
    )
    if definition.guessed and (gone := list(filter(is_element_id, new))):
        raise UnknownNodeError(f"{definition.name!r} has no node that goes by the element id {gone[0]!r}.")
    if new and (definition.key is None or len(definition.labels) != 1):
        lack = "has no key property" if definition.key is None else "has no one label to give it"
        raise UnknownNodeError(
            f"{definition.name!r} has no node {new[0]!r:.80}, and add_edges cannot make it: the graph {lack}. "
            "Create it with Cypher."
        )
    weighed = [(u, v) for (u, v), weight in edges.items() if weight is not None]
    if numbered := _numbered(weighed, located):
        for place, weights in stored.row("graph/look_at_pairs", asked={"pairs": numbered})["found"]:
            if len(weights) > 1:
                raise InvalidArgumentError(
                    f"add_edges cannot know which relationship of {numbered[place][::2]!r:.200} "
                    "is to get the weight. Set it with Cypher."
                )
    place = {key: at for at, key in enumerate([*dict(old), *new])}
    rows = [(place[u], place[v], {} if w is None else {definition.weight: w}) for (u, v), w in edges.items()]
    entry = JournalEntry(pairs=set(edges), nodes=set(new), ids=set(old))
    turn = f"\0new nodes of {definition.labels}"  # no index can have this name
    return bool(
        stored.rows(
            "edit/add_edges", Role.USER, old=old, new=new, edges=rows, turn=turn, **entry.parameters()
        )
    )


def remove_edges(stored: StoredIndex, pairs: Sequence[Pair]) -> None:
    _refuse_unclear(stored, "remove_edges")
    for batch in batches(pairs, _BATCH):
        located = guessed_key.locate(stored, {key for pair in batch for key in pair})
        numbered = _numbered(batch, located)
        entry = JournalEntry(pairs={(u, v) for u, _, v, _ in numbered}, ids=set(members.each_number(located)))
        stored.rows("edit/remove_edges", Role.USER, pairs=numbered, **entry.parameters())


def remove_nodes(stored: StoredIndex, keys: Sequence[Key]) -> None:
    definition = stored.definition
    for batch in batches(members.each_number(guessed_key.locate(stored, keys)), _BATCH // 10):
        if definition.node_filter:  # a node that fails it is not in the graph, and must stay
            batch = [
                (key, at) for key, at in stored.row("graph/passing_nodes", asked={"nodes": batch})["found"]
            ]
        gone = {key for key, _ in batch}
        # With no bridge to journal the memberships that go with them, the whole graph is read again.
        entry = JournalEntry(nodes=gone, ids=set(batch), everything=bool(definition.through))
        entry.deleted = set(filter(is_element_id, gone)) if definition.has_element_ids else set()
        stored.rows("edit/remove_nodes", Role.USER, nodes=batch, **entry.parameters())


def set_attributes(stored: StoredIndex, key: Key, values: tuple[str, ...]) -> bool:
    """False if there is no such node."""
    located, names = guessed_key.locate(stored, [key]), stored.definition.attributes
    if (held := members.properties(stored, located, names).get(key)) is None:
        return False
    nodes, properties = (
        members.each_number(located),
        _as_properties(values, dict(zip(names, held, strict=True))),
    )
    entry = JournalEntry(nodes={key}, ids=set(nodes))
    stored.rows("edit/set_properties", Role.USER, nodes=nodes, properties=properties, **entry.parameters())
    return True


def _refuse_unclear(stored: StoredIndex, method: str) -> None:
    if stored.definition.through:
        raise InvalidArgumentError(
            f"{method} cannot know which relationships are meant, since {stored.definition.name!r} ties its nodes "
            "through groups. Change the memberships with Cypher."
        )
    if stored.definition.filters or stored.definition.tie_names:
        raise InvalidArgumentError(
            f"{method} cannot know which relationships are meant, since {stored.definition.name!r} has filters or "
            "named ties. Change the relationships with Cypher."
        )


def _numbered(pairs: Sequence[Pair], located: Mapping[Key, list[int]]) -> list[tuple[Key, int, Key, int]]:
    return [(u, a, v, b) for u, v in pairs for a in located.get(u, ()) for b in located.get(v, ())]


def _as_properties(values: tuple[str, ...], held: dict[str, Any]) -> dict[str, Any]:
    """The node properties that read back as these attributes, each staying a list or a scalar as it is."""
    rest, properties = list(values), dict[str, Any].fromkeys(held)
    for name, old in held.items():
        own = [value for value in rest if value.startswith(f"{name}=")]
        if len(own) == 1 and not isinstance(old, list):
            rest.remove(own[0])
            unchanged = node_attributes({name: old}) == (own[0],)
            properties[name] = old if unchanged else _like(old, own[0].removeprefix(f"{name}="))
    lists = [name for name, old in held.items() if isinstance(old, list)]
    lists += [name for name, old in held.items() if old is None and properties[name] is None]
    if rest and not lists:
        raise InvalidArgumentError(
            f"{rest[0]!r} fits none of the graph's attributes, which are name=value for {', '.join(held)}."
            if held
            else "This graph was indexed without attributes. Create its index with the option attributes."
        )
    return properties | ({lists[0]: rest} if rest else {})


def _like(old: Any, text: str) -> Any:
    """A number stays a number, if the text is how it prints."""
    if type(old) in (int, float):
        with suppress(ValueError):
            if str(type(old)(text)) == text:
                return type(old)(text)
    return text
