"""GEXF, of any version. Positions, colours and times are left out."""

from typing import Any

from .._files import File
from .._graph import Draft
from .._options import EdgeOptions
from .._values import split_list
from .declared import DeclaredGraph
from .xml_elements import Element, elements, typed_value


def read_gexf(file: File, options: EdgeOptions) -> Draft:
    graph = DeclaredGraph(file.name, options.weight)
    declarations: dict[str, dict[str, str]] = {}
    defaults: dict[str, Any] = {}
    edge_titles: dict[str, str] = {}
    edge_defaults: dict[str, str] = {}
    for element in elements(file, "gexf"):
        tag, attributes, parent = element.tag, element.attributes, element.parent
        if tag == "edge":
            source, target = attributes.pop("source", None), attributes.pop("target", None)
            graph.add_edge(element.line, source, target, edge_defaults | attributes | element.collected)
        elif tag == "node":
            label = {"label": attributes["label"]} if "label" in attributes else {}
            graph.add_node(element.line, attributes.get("id"), label | defaults | element.collected)
        elif tag == "attribute" and _describes_nodes(element):
            declarations[attributes.get("id", "")] = attributes
        elif tag == "default" and parent and _describes_nodes(element):
            defaults |= _property(file, element, parent.attributes, "".join(element.text))
        elif tag == "attvalue" and not element.inside("edge") and (node := element.inside("node")):
            key = attributes.get("for") or attributes.get("id", "")
            declared = declarations.get(key, {"id": key})
            node.collected |= _property(file, element, declared, attributes.get("value", ""))
        elif tag == "attribute":
            edge_titles[attributes.get("id", "")] = _title(attributes)
        elif tag == "default" and parent:
            edge_defaults[_title(parent.attributes)] = "".join(element.text)
        elif tag == "attvalue" and options.weight and (edge := element.inside("edge")):
            key = attributes.get("for") or attributes.get("id", "")
            edge.collected[edge_titles.get(key, key)] = attributes.get("value")
    return graph.draft("gexf")


def _describes_nodes(element: Element) -> bool:
    group = element.inside("attributes")
    return group is not None and group.attributes.get("class", "node") == "node"


def _property(file: File, element: Element, declared: dict[str, str], text: str) -> dict[str, Any]:
    kind = declared.get("type", "string").lower()
    value = split_list(text) if kind.startswith("list") else typed_value(file, element, text, kind)
    return {_title(declared): value}


def _title(declared: dict[str, str]) -> str:
    return declared.get("title") or declared.get("id", "")
