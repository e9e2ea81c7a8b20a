"""Warnings for whoever creates an index: why it is empty or thin, and what to try."""

import difflib
from collections.abc import Iterable

from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._base.sources import large_groups_note
from trusswork._index.index import Index
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import OWN_PREFIX, Definition
from trusswork._store.connection import Connection
from trusswork._store.graph import captions
from trusswork_queries import statement

_SAMPLE = 1000
# With a smaller share of the edges in triangles, the searches for trusses find next to nothing.
_FEW_TRIANGLES = 0.05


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
    for holder, what, asked, used in (
        ("node", "label", definition.labels + definition.through, known["labels"]),
        ("relationship", "type", definition.types, known["types"]),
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


def on_index(stored: StoredIndex, index: Index, left_out: int, large_groups: int) -> list[str]:
    definition, warnings = stored.definition, on_relationships(stored)
    if large_groups:
        warnings.append(large_groups_note(large_groups, definition.max_group))
    if left_out:
        some = "1 relationship is" if left_out == 1 else f"{left_out:,} relationships are"
        warnings.append(
            f"{some} left out, since {definition.weight!r} is zero, negative, not finite or no number there."
        )
    in_triangles = int((index.graph.trussness > 2).sum())
    if in_triangles < _FEW_TRIANGLES * index.edge_count:
        warnings.append(
            f"Hardly any edge is in a triangle ({in_triangles:,} of {index.edge_count:,}), so searches for a "
            "truss find little. Use search, nested or partition; closestCore and enhancedTruss suit it too."
        )
    if not (index.edge_count or warnings) and index.node_count:
        reach = f" that weighs {definition.min_weight:g} or more" if definition.min_weight else ""
        warnings.append(
            f"No two of the {index.node_count:,} nodes have a tie{reach}, so the index has no edge yet."
        )
    return warnings


def on_relationships(stored: StoredIndex) -> list[str]:
    """From a sample: types that lead only to nodes outside the graph, and a weight that nothing has."""
    definition, warnings = stored.definition, []
    rows = stored.rows("graph/sample", sample=_SAMPLE, weight=definition.weight or "")
    inside = {*definition.labels, *definition.through}
    useful = {row["type"] for row in rows if not definition.labels or inside.intersection(row["labels"])}
    told = set(useful)
    for row in rows if definition.types or not useful else ():
        if row["type"] not in told and row["labels"]:
            told.add(row["type"])
            other = row["labels"][0]
            wanted = [*definition.through, other] if definition.through else other
            warnings.append(
                f"{row['type']} joins {' or '.join(definition.labels)} to {other}: try through: {wanted!r}."
            )
    for name in captions.unused(stored) if rows else ():
        warnings.append(f"No member in a sample has the caption {name!r}.")
    if definition.weight and rows and not any(row["weighed"] for row in rows):
        warnings.append(
            f"No relationship in a sample has the property {definition.weight!r}. Without it, one weighs 1."
        )
    return warnings
