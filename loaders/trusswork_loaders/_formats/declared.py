"""What GML, GraphML, GEXF and others share: nodes declared by an id, and edges that name those ids."""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

from .._errors import error_at, excerpt
from .._graph import Draft
from .._keys import Numbering, as_ends, typed_keys
from .._values import as_columns
from .._weights import PropertyWeights


class DeclaredGraph:
    """Collects nodes and edges, in any order."""

    def __init__(self, name: str, weight: str | None, unit: str = "line") -> None:
        self._unit = unit
        self._weights = PropertyWeights(name, weight)
        self._name = name
        self._numbering = Numbering()
        self._records: dict[int, Mapping[str, Any]] = {}
        self._positions = array("i")

    def add_node(self, line: int, identifier: str | None, properties: Mapping[str, Any]) -> None:
        if not identifier:
            raise error_at(self._name, line, "a node has no id", self._unit)
        position = self._numbering[identifier]
        if position in self._records:
            raise error_at(self._name, line, f"a second node has the id {excerpt(identifier)}", self._unit)
        self._records[position] = properties

    def add_edge(
        self, line: int, source: str | None, target: str | None, properties: Mapping[str, Any]
    ) -> None:
        if not source or not target:
            raise error_at(self._name, line, f"an edge has no {'target' if source else 'source'}", self._unit)
        self._positions.extend((self._numbering[source], self._numbering[target]))
        self._weights.add(properties)

    def draft(self, format: str) -> Draft:
        identifiers = [str(identifier) for identifier in self._numbering]
        records = (self._records.get(position, {}) for position in range(len(identifiers)))
        properties = as_columns(records, len(identifiers))
        undeclared = [name for position, name in enumerate(identifiers) if position not in self._records]
        notes = undeclared_notes(undeclared) if self._records else []
        ends, weights = as_ends(self._positions), self._weights.weights(notes)
        return Draft(format, typed_keys(identifiers), ends, properties, notes=notes, weights=weights)


def undeclared_notes(names: Sequence[object]) -> list[str]:
    if not names:
        return []
    return [f"Nodes that only an edge names have no properties: {len(names):,}, such as {excerpt(names[0])}."]


def key_by_label(draft: Draft, name: str = "label") -> Draft:
    """Make the labels the keys if each node has its own. The ids become the property `file_id`."""
    if name not in draft.properties:
        return draft
    labels = [str(label) for label in draft.properties[name] if label not in (None, "")]
    if len(set(labels)) < len(draft.keys):
        draft.notes.append("The keys are the file's ids, because some labels are missing or repeated.")
    elif (keys := typed_keys(labels)) != draft.keys:
        draft.properties["file_id"], draft.keys = draft.keys, keys
        draft.notes.append("The keys are the labels; the file's ids are in the property 'file_id'.")
    return draft
