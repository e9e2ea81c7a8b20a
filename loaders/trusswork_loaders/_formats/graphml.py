"""GraphML. Nested graphs are flattened, and the labels that yEd keeps in its drawing are read."""

from typing import Any

from .._errors import error_at
from .._files import File
from .._graph import Draft
from .._options import EdgeOptions
from .._values import split_list
from .declared import DeclaredGraph
from .xml_elements import elements, typed_value


def read_graphml(file: File, options: EdgeOptions) -> Draft:
    graph = DeclaredGraph(file.name, options.weight)
    declarations: dict[str, dict[str, str]] = {}
    defaults: dict[str, Any] = {}
    edge_defaults: dict[str, Any] = {}
    graphs = 0
    for element in elements(file, "graphml"):
        tag, attributes, parent = element.tag, element.attributes, element.parent
        if parent is None:
            continue
        if tag == "graph" and parent.tag == "graphml":
            graphs += 1
        elif graphs:
            continue
        elif tag == "edge":
            values = edge_defaults | element.collected
            # igraph and Gephi declare a key for the weight, but some programs write it as an XML attribute.
            if options.weight in attributes:
                values = attributes | values
            graph.add_edge(element.line, attributes.get("source"), attributes.get("target"), values)
        elif tag == "node":
            graph.add_node(element.line, attributes.get("id"), defaults | element.collected)
        elif tag == "key":
            declarations[attributes.get("id", "")] = attributes
        elif tag == "data" and parent.tag == "edge" and options.weight:
            key = attributes.get("key", "")
            parent.collected[declarations.get(key, {}).get("attr.name") or key] = "".join(element.text)
        elif element.text and (tag, parent.tag) in (("data", "node"), ("default", "key")):
            key = attributes.get("key", "")
            declared = parent.attributes if tag == "default" else declarations.get(key, {"id": key})
            name = declared.get("attr.name") or declared.get("id", "")
            text = "".join(element.text)
            if declared.get("for", "all") in ("edge", "all") and tag == "default":
                edge_defaults[name] = text
            if declared.get("for", "all") not in ("node", "all") and tag == "default":
                continue
            kind = declared.get("attr.type", "string").lower()
            value = split_list(text) if "attr.list" in declared else typed_value(file, element, text, kind)
            (defaults if tag == "default" else parent.collected)[name] = value
        elif tag == "NodeLabel" and element.text and (node := element.inside("node")):
            node.collected.setdefault("label", "".join(element.text).strip())
        elif tag == "hyperedge":
            raise error_at(file.name, element.line, "hyperedges cannot be read: an edge has two ends")
    draft = graph.draft("graphml")
    if graphs > 1:
        draft.notes.append(f"Only the first of the file's {graphs} graphs was read.")
    return draft
