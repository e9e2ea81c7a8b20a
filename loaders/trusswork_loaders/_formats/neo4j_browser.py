"""Whole nodes and paths as Neo4j Browser and cypher-shell print them: `(:Person {name: Ann}),[:KNOWS],(...)`.

A result of plain values, such as `a.name, b.name`, is an ordinary table of edges.
"""

import re
from array import array
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from .._errors import error_at
from .._files import File
from .._graph import Draft
from .._keys import Numbering, as_ends, typed_keys
from .._options import EdgeOptions
from .._tables.delimited import read_table
from .._tables.headers import given_ends
from .._values import as_columns, infer_column
from .._weights import PropertyWeights

START = re.compile(r'.*\n(?:[^\n(]*,)? ?"?\(:[^\s(){}]+(?: ?\{|\))')

_OPENING = re.compile(
    r"(?:^|(?<=[-,>\[]))\s*(?:\(((?::[^\s:(){}]+)*) ?(?=[{)])|\[(:[^\s\[\]{}]+) ?(?=[{\]]))"
)
_CLOSINGS = {"node": re.compile(r"\}\)(?=$|[-,<\]])"), "relationship": re.compile(r"\}\](?=$|[-,\]])")}
_PROPERTY = re.compile(r'"(?:[^"\\]|\\.)*+"|(?:^|,)\s*`?(\w+)`?:(?!//) ?')


def read_neo4j_browser(file: File, options: EdgeOptions) -> Draft:
    rows = read_table(file, ",").rows
    _, names = next(rows)
    chosen = given_ends(file.name, names, options.columns) if options.columns else None
    numbering = Numbering()
    records: list[dict[str, Any]] = []
    positions = array("i")
    weights = PropertyWeights(file.name, options.weight)
    for line, cells in rows:
        nodes: list[str] = []
        relationships = []
        for kind, labels, text in _elements(file, line, ",".join(cells)):
            if kind == "relationship":
                relationships.append((len(nodes), text))
            else:
                nodes.append(f"({labels} {{{text}}})")
                if numbering[nodes[-1]] == len(records):
                    records.append({"labels": labels.split(":")[1:], **_properties(text)})
        if chosen:
            found = (_elements(file, line, cell) for at in chosen for cell in cells[at : at + 1])
            nodes = [
                f"({labels} {{{text}}})" for each in found for kind, labels, text in each if kind == "node"
            ]
        if len(nodes) > 2 and [after for after, _ in relationships] != list(range(1, len(nodes))):
            cause = f"the row has {len(nodes)} nodes; name the two ends among {names} with `columns`"
            raise error_at(file.name, line, cause)
        for at, ends in enumerate(pairwise(nodes)):
            positions.extend(numbering[end] for end in ends)
            values = dict(zip(names, cells, strict=False))
            values |= _properties(relationships[at][1]) if at < len(relationships) else {}
            weights.add(values)

    properties = as_columns(records, len(records))
    for name in properties.keys() - {"labels"}:
        properties[name] = infer_column([text or "" for text in properties[name]])
    name, keys = _keys(records) or ("the nodes as they are printed", list(map(str, numbering)))
    notes = [f"The keys are {name}. Nodes with the same labels and properties are taken for one."]
    ends_of_edges = as_ends(positions)
    return Draft(
        "neo4j-browser",
        typed_keys(keys),
        ends_of_edges,
        properties,
        notes=notes,
        weights=weights.weights(notes),
    )


def _elements(file: File, line: int, row: str) -> Iterator[tuple[str, str, str]]:
    """The nodes and relationships of a row, each as its kind, its labels and the text of its properties."""
    at = 0
    while opening := _OPENING.search(row, at):
        kind = "node" if opening[2] is None else "relationship"
        at, text = opening.end(), ""
        if row[at] == "{":
            closing = _CLOSINGS[kind].search(row, at)
            if closing is None:
                raise error_at(file.name, line, f"the properties of a {kind} open and do not close")
            at, text = closing.end(), row[at + 1 : closing.start()]
        yield kind, opening[1] or "", text


def _properties(text: str) -> dict[str, str]:
    """Strings may be printed without quotes, so a value runs up to the next `, name:`."""
    starts = [match for match in _PROPERTY.finditer(text) if match[1]]
    stops = [*(match.start() for match in starts[1:]), len(text)]
    values = {match[1]: text[match.end() : stop].strip() for match, stop in zip(starts, stops, strict=False)}
    return {name: value[1:-1] if value[:1] == value[-1:] == '"' else value for name, value in values.items()}


def _keys(records: list[dict[str, Any]]) -> tuple[str, list[str]] | None:
    """The first of the usual properties that tells the nodes apart, and its values."""
    for names in (("id",), ("name",), ("title",), ("name", "title")):
        keys = [next((record[name] for name in names if name in record), "") for record in records]
        if len(set(keys) - {""}) == len(records):
            return "the property " + " or ".join(map(repr, names)), keys
    return None
