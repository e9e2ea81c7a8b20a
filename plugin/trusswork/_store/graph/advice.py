"""Warnings for whoever creates an index: why it is empty or thin, and what to try."""

import difflib
from collections.abc import Iterable

from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._base.sources import large_groups_note
from trusswork._index.index import Index
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import OWN_PREFIX, Definition
from trusswork._store.catalog.filters import Filter, labels_of
from trusswork._store.catalog.names import distinct
from trusswork._store.connection import Connection
from trusswork._store.graph import captions
from trusswork._store.graph.left_out import Counts
from trusswork_queries import Code, statement

_SAMPLE = 1000
# With a smaller share of the edges in triangles, the searches for trusses find next to nothing.
_FEW_TRIANGLES = 0.05
_NOUNS = {"member": "node", "group": "group", "relationship": "relationship"}


def names(connection: Connection) -> dict[str, list[str]]:
    """The `labels` and `types` that are in use, less the indexes' own."""
    row = connection.rows(statement("schema/names"))[0]
    return {
        kind: sorted(
            (name for name in used if not name.casefold().startswith(OWN_PREFIX.casefold())), key=str.casefold
        )
        for kind, used in row.data().items()
    }


def on_names(connection: Connection, definition: Definition) -> list[str]:
    """An empty graph may be indexed ahead of its data, but a name that differs only in case is a slip."""
    known, warnings = names(connection), []
    filtered = labels_of(*(tie.relationship_filter for tie in definition.ties))
    for holder, what, asked, used in (
        ("node", "label", definition.node_labels, known["labels"]),
        ("relationship", "type", distinct(definition.types, filtered), known["types"]),
    ):
        for name in (name for name in asked if name not in used):
            if alike := [
                other for other in used if other.casefold().rstrip("s") == name.casefold().rstrip("s")
            ]:
                kind = what if holder == "node" else f"{holder} {what}"
                raise InvalidArgumentError(f"The database has no {kind} {name!r}.{did_you_mean(name, alike)}")
            warnings.append(f"No {holder} has the {what} {name}{_nearest(name, used)}")
    return warnings


def _nearest(name: str, used: Iterable[str]) -> str:
    by_text = {other.casefold(): other for other in used}
    nearest = difflib.get_close_matches(name.casefold(), by_text, n=1)
    return f"; did you mean {by_text[nearest[0]]}?" if nearest else "."


def on_index(stored: StoredIndex, index: Index) -> list[str]:
    """For an index that has just been built."""
    entry = stored.row("catalog/entry")["entry"]
    definition, warnings = stored.definition, on_relationships(stored)
    warnings += on_left_out(definition, Counts(entry.get("largeGroups", 0), entry.get("unusableWeights", 0)))
    in_triangles = int((index.graph.trussness > 2).sum())
    if in_triangles < _FEW_TRIANGLES * index.edge_count:
        warnings.append(
            f"Hardly any edge is in a triangle ({in_triangles:,} of {index.edge_count:,}), so searches for a "
            "truss find little. Use search, nested or partition; closestCore and enhancedTruss suit it too."
        )
    if index.node_count and not index.edge_count and (definition.edge_filter or not warnings):
        demands = [f"weighs {definition.min_weight:g} or more"] if definition.min_weight else []
        demands += ["passes edgeFilter"] if definition.edge_filter else []
        reach = f" that {' and '.join(demands)}" if demands else ""
        warnings.append(
            f"No two of the {index.node_count:,} nodes have a tie{reach}, so the index has no edge yet."
        )
    return warnings


def on_left_out(definition: Definition, counts: Counts) -> list[str]:
    warnings = [_on_large_groups(definition, counts.large_groups)] if counts.large_groups else []
    return warnings + ([_on_weights(definition, counts.unusable_weights)] if counts.unusable_weights else [])


def _on_large_groups(definition: Definition, count: int) -> str:
    if len({tie.max_group for tie in definition.ties if tie.through}) == 1:
        return large_groups_note(count, definition.max_group)
    groups = "1 group has" if count == 1 else f"{count:,} groups have"
    return f"{groups} more members than the maxGroup of a tie, which is too large to tie anyone there."


def _on_weights(definition: Definition, count: int) -> str:
    weights = {
        "relationship": distinct(tie.weight for tie in definition.ties),
        "group": distinct(tie.group_weight for tie in definition.ties),
    }
    holders = " or ".join(holder + "s" * (count > 1) for holder, used in weights.items() if used)
    return (
        f"{count:,} {holders} {'is' if count == 1 else 'are'} left out, since "
        f"{' or '.join(map(repr, distinct(*weights.values())))} is zero, negative, not finite or no number there."
    )


def on_relationships(stored: StoredIndex) -> list[str]:
    """Types that lead only outside the graph, properties that nothing has, and filters that pass nothing."""
    definition = stored.definition
    warnings = _on_filter(stored, "member", definition.node_filter)
    warnings += _on_properties(stored, "member", definition.edge_filter)
    for alone in definition.each_tie:
        warnings += map(alone.ties[0].about, _on_tie(StoredIndex(stored.connection, alone)))
    if definition.caption and _found(stored, "member", Code("true")):
        warnings += (f"No member in a sample has the caption {name!r}." for name in captions.unused(stored))
    return warnings


def _on_tie(stored: StoredIndex) -> list[str]:
    definition, (tie,), warnings = stored.definition, stored.definition.ties, []
    rows = stored.rows("graph/sample", sample=_SAMPLE, weight=tie.weight or "")
    inside = {*definition.labels, *tie.through}
    useful = {row["type"] for row in rows if not definition.labels or inside.intersection(row["labels"])}
    told = set(useful)
    for row in rows if tie.types or not useful else ():
        if row["type"] not in told and row["labels"]:
            told.add(row["type"])
            other = row["labels"][0]
            wanted = [*tie.through, other] if tie.through else other
            warnings.append(
                f"{row['type']} joins {' or '.join(definition.labels)} to {other}: try through: {wanted!r}."
            )
    if tie.weight and rows and not any(row["weighed"] for row in rows):
        on_groups = tie.through and _found(stored, "group", _has(tie.weight))
        remedy = (
            f"The groups have it: try groupWeight: {tie.weight!r}."
            if on_groups
            else "Without it, one weighs 1."
        )
        warnings.append(f"No relationship in a sample has the property {tie.weight!r}. {remedy}")
    if tie.group_weight and _lacking(stored, "group", [tie.group_weight]):
        warnings.append(f"No group has the property {tie.group_weight!r}. Without it, one weighs 1.")
    return (
        warnings
        + _on_filter(stored, "relationship", tie.relationship_filter)
        + _on_filter(stored, "group", tie.group_filter)
    )


def _on_filter(stored: StoredIndex, holder: str, condition: Filter | None) -> list[str]:
    warnings = _on_properties(stored, holder, condition)
    if condition and not _found(stored, holder, condition.code) and _found(stored, holder, Code("true")):
        warnings.append(f"No {_NOUNS[holder]} passes {condition.option}.")
    return warnings


def _on_properties(stored: StoredIndex, holder: str, condition: Filter | None) -> list[str]:
    if not (condition and (lacking := _lacking(stored, holder, condition.properties))):
        return []
    used = stored.connection.rows(stored.text("graph/some_properties", holder), sample=_SAMPLE)[0]["names"]
    return [
        f"{condition.option} reads the property {name}, which no {_NOUNS[holder]} has{_nearest(name, used)}"
        for name in lacking
    ]


def _lacking(stored: StoredIndex, holder: str, properties: Iterable[str]) -> list[str]:
    """The properties that no member, group or relationship has, as `holder` says. Empty if there is no holder."""
    lacking = [name for name in properties if not _found(stored, holder, _has(name))]
    return lacking if lacking and _found(stored, holder, Code("true")) else []


def _has(name: str) -> Code:
    return Code.of("graph/has", holder=Code.variable(0), name=name)


def _found(stored: StoredIndex, holder: str, condition: Code) -> bool:
    """Whether this holds for any node with the members' labels, any group or any relationship, as `holder` says."""
    definition = stored.definition
    text = statement("graph/any", (holder, *definition.variants), **definition.names, condition=condition)
    return bool(stored.connection.rows(text)[0]["found"])
