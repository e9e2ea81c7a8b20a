"""Graphs in JSON and JSON Lines.

These are node-link data (networkx, D3, Cytoscape.js, vis.js, graphology, JSON Graph), the nodes and
relationships that APOC and Neo4j Browser export, a row for each edge, and a mapping of nodes to neighbours.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._limits import MAX_NESTING, MAX_PROPERTIES
from .._objects import read_object
from .._options import EdgeOptions
from .._tables.frames import Frame, read_frame
from .._tables.headers import given_ends, named_ends, paired_columns
from .._weights import UNNAMED
from .declared import DeclaredGraph, key_by_label

Record = dict[str, Any]

START = re.compile(r'\{\s*["}]|\[\s*[\[{]')

_NODES = ("nodes", "vertices")
_EDGES = ("links", "edges", "rels", "relationships")
_WRAPPERS = ("elements", "graph", "data", "network", "graphs")
_NESTED = ("data", "attributes", "properties", "metadata")
_IDS = ("id", "key", "_id", "name", "label")
_SPACE = re.compile(r"\s*")


def read_json(file: File, options: EdgeOptions) -> Draft:
    document = _parse(file)
    graph = DeclaredGraph(file.name, options.weight, unit="item")
    if _add_neo4j(graph, document):
        return graph.draft("json")
    content, notes = _unwrap(document)
    if isinstance(content, list) and all(isinstance(item, dict) and "data" in item for item in content):
        elements = [_flat(item) for item in content]  # Cytoscape.js takes nodes and edges in one list.
        content = {
            "nodes": [e for e in elements if "source" not in e],
            "edges": [e for e in elements if "source" in e],
        }
    if isinstance(content, list):
        return replace(_from_rows(file, content, options), format="json")
    if not isinstance(content, dict):
        raise _no_graph(file)
    nodes, edges = (
        next((content[name] for name in names if name in content), None) for names in (_NODES, _EDGES)
    )
    if isinstance(nodes, list) and isinstance(adjacency := content.get("adjacency"), list):
        draft = _from_node_link(file, graph, nodes, list(_adjacent(file, nodes, adjacency)), options)
        draft.mirrored = not content.get("directed")
    elif isinstance(edges, list | dict) and isinstance(nodes, list | dict | None):
        draft = _from_node_link(file, graph, nodes or [], edges, options)
    else:
        draft = _from_neighbours(file, graph, content)
    draft.notes += notes
    return draft


def _no_graph(file: File) -> LoadError:
    return LoadError(
        f"{file.name} is JSON, but not node-link data, a Cytoscape.js or Neo4j export, a list of edges "
        "or a mapping of nodes to their neighbours"
    )


def _parse(file: File) -> Any:
    """The one value of the file, or the list of its values if it has several."""
    text = "".join(piece for _, piece in file.text())
    decoder, values = json.JSONDecoder(strict=False), []
    at = len(text) - len(text.lstrip())
    try:
        while at < len(text):
            value, at = decoder.raw_decode(text, at)
            values.append(value)
            at += len(next(_SPACE.finditer(text, at))[0])
    except json.JSONDecodeError as error:
        raise error_at(file.name, error.lineno, f"the JSON is damaged or cut short: {error.msg}") from None
    except (RecursionError, ValueError):
        raise LoadError(f"{file.name} is JSON that is nested too deep, or has a number too long") from None
    return values[0] if len(values) == 1 else values


def _unwrap(content: Any) -> tuple[Any, list[str]]:
    notes = []
    while isinstance(content, dict) and not any(name in content for name in (*_NODES, *_EDGES)):
        name = next((name for name in _WRAPPERS if _is_structure(content.get(name))), None)
        if name is None:
            break
        content = content[name]
        if name == "graphs" and isinstance(content, list):
            notes += [f"Only the first of the file's {len(content)} graphs was read."] * (len(content) > 1)
            content = content[0]
    return content, notes


def _is_structure(value: object) -> bool:
    return bool(value) and (
        isinstance(value, dict) or (isinstance(value, list) and isinstance(value[0], dict | list))
    )


def _flat(item: Record) -> Record:
    """The fields of a node or an edge, with those that it keeps under `data` or the like, and no other maps."""
    nested = [item[name] for name in _NESTED if isinstance(item.get(name), dict)]
    own = {name: value for name, value in item.items() if not (name in _NESTED and isinstance(value, dict))}
    return {name: value for fields in (*nested, own) for name, value in fields.items()}


def _plain(record: Record) -> Record:
    return {name: value for name, value in record.items() if not isinstance(value, dict)}


def _text(value: Any) -> str | None:
    """An id as text. D3 replaces the ends of a link by the nodes themselves."""
    if isinstance(value, dict):
        value = next((value[name] for name in _IDS if name in value), None)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None else str(value)


def _add_neo4j(graph: DeclaredGraph, document: Any) -> bool:
    """Add the nodes and relationships of Neo4j, wherever they are in the document, and say if there are any."""
    nodes: dict[str | None, Record] = {}
    relationships: dict[object, tuple[str | None, str | None, Record]] = {}
    pending = [(document, 0)]
    while pending:
        item, depth = pending.pop()
        if isinstance(item, dict):
            identity = _text(item.get("identity", item.get("id")))
            properties = item["properties"] if isinstance(item.get("properties"), dict) else {}
            ends = [item.get(end, item.get(end + "Node")) for end in ("start", "end")]
            is_export = (
                "identity" in item or item.get("type") in ("node", "relationship") or "startNode" in item
            )
            if is_export and None not in ends:
                relationships[identity or id(item)] = _text(ends[0]), _text(ends[1]), properties
            elif (
                identity
                and isinstance(item.get("labels"), list)
                and (is_export or "properties" in item or depth > 1)
            ):
                nodes[identity] = nodes.get(identity, {}) | _plain(properties) | {"labels": item["labels"]}
                continue
            item = [value for name, value in item.items() if name != "properties"]
        if isinstance(item, list) and depth < MAX_NESTING:
            pending += [(each, depth + 1) for each in reversed(item) if isinstance(each, dict | list)]
    if not relationships:
        return False
    for number, (identity, record) in enumerate(nodes.items(), 1):
        graph.add_node(number, identity, record)
    for number, relationship in enumerate(relationships.values(), 1):
        graph.add_edge(number, *relationship)
    return True


def _adjacent(file: File, nodes: list[Any], adjacency: list[Any]) -> Iterator[Record]:
    """The links of `networkx.adjacency_data`."""
    for node, neighbours in zip(nodes, adjacency, strict=False):
        if not isinstance(neighbours, list):
            raise _no_graph(file)
        for each in neighbours:
            yield {**(each if isinstance(each, dict) else {}), "source": _text(node), "target": _text(each)}


def _from_node_link(file: File, graph: DeclaredGraph, nodes: Any, edges: Any, options: EdgeOptions) -> Draft:
    if isinstance(nodes, dict):
        nodes = [{**(node if isinstance(node, dict) else {}), "id": key} for key, node in nodes.items()]
    records = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    links = [_link(file, edge, options) for edge in (edges.values() if isinstance(edges, dict) else edges)]
    named = {_text(end) for link in links for end in link[:2]} - {None}
    fields = [
        name
        for name in dict.fromkeys([*_IDS, *(records[0] if records else ())])
        if all(name in r for r in records)
    ]
    fields = [name for name in fields if len({_text(record[name]) for record in records}) == len(records)]
    covered = {name: len(named & {_text(record[name]) for record in records}) for name in fields}
    field = max(covered, key=covered.__getitem__, default=None)
    # Older D3 and networkx name the ends by their places in the list of nodes.
    are_places = all(type(end) is int and 0 <= end < len(records) for link in links for end in link[:2])
    if are_places and records and (field not in (*_IDS, "index") or covered[field] < len(named)):
        field = next((name for name in fields if name in _IDS), None)
        keys = [str(at) if field is None else _text(record[field]) for at, record in enumerate(records)]
        links = [(keys[source], keys[target], values) for source, target, values in links]
    else:
        field = field or "id"
        keys = [_text(record.get(field)) for record in records]
    for number, (key, record) in enumerate(zip(keys, records, strict=True), 1):
        graph.add_node(number, key, {name: value for name, value in _plain(record).items() if name != field})
    for number, (source, target, values) in enumerate(links, 1):
        graph.add_edge(number, _text(source), _text(target), values)
    draft = graph.draft("json")
    # Cytoscape's own ids change with each session, and an index is only a place.
    return key_by_label(draft, "name") if field == "index" or "SUID" in draft.properties else draft


def _link(file: File, edge: Any, options: EdgeOptions) -> tuple[Any, Any, Record]:
    if isinstance(edge, list) and len(edge) in (2, 3):
        return (
            edge[0],
            edge[1],
            {} if len(edge) == 2 else edge[2] if isinstance(edge[2], dict) else {UNNAMED: edge[2]},
        )
    values = _flat(edge) if isinstance(edge, dict) else {}
    if options.columns is None and "source" in values and "target" in values:
        return values.pop("source"), values.pop("target"), values
    names = list(values)
    ends = given_ends(file.name, names, options.columns) if options.columns else named_ends(names)
    ends = ends or next(iter(paired_columns(names)), None)
    if ends is None:
        raise LoadError(
            f"{file.name} has an edge without a source and a target: {excerpt(edge)}. Name them with `columns`."
        )
    return values.pop(names[ends[0]]), values.pop(names[ends[1]]), values


def _from_rows(file: File, rows: list[Any], options: EdgeOptions) -> Draft:
    if all(isinstance(row, dict) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))[:MAX_PROPERTIES]
        if len(names) < 2 or any(_is_structure(value) for row in rows[:20] for value in row.values()):
            raise _no_graph(file)
        return read_frame(
            "json", Frame(file.name, names, lambda at: [row.get(names[at]) for row in rows]), options
        )
    if not all(isinstance(row, list) for row in rows):
        raise _no_graph(file)
    if all(len(row) == len(rows) and all(type(cell) in (int, float) for cell in row) for row in rows):
        return read_object(np.array(rows), options)
    if len(set(map(len, rows))) > 1:
        return read_object(rows, options)
    return read_frame(
        "json", Frame(file.name, [""] * len(rows[0]), lambda at: [row[at] for row in rows]), options
    )


def _from_neighbours(file: File, graph: DeclaredGraph, content: Record) -> Draft:
    """`{"a": ["b", "c"]}`, or `{"a": {"b": {"weight": 2}}}`."""
    if not content or not all(isinstance(value, list | dict) for value in content.values()):
        raise _no_graph(file)
    listed = [each for value in content.values() for each in value]
    # Any JSON object has this form. In a graph, the neighbours are nodes too.
    if not all(type(each) in (int, str) for each in listed) or not any(
        str(each) in content for each in listed
    ):
        raise _no_graph(file)
    for number, (node, neighbours) in enumerate(content.items(), 1):
        graph.add_node(number, node, {})
        for neighbour in neighbours:
            value = neighbours[neighbour] if isinstance(neighbours, dict) else {}
            graph.add_edge(
                number, node, str(neighbour), value if isinstance(value, dict) else {UNNAMED: value}
            )
    return replace(graph.draft("json"), mirrored=True, notes=[])
