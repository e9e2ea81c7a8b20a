"""GML: nested lists of names and values, `graph [ node [ id 1 ] edge [ source 1 target 2 ] ]`.

networkx's reader is not used, because it refuses real files that lack labels or that repeat an edge.
"""

import html
import re
from collections.abc import Iterator
from typing import Any

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._keys import is_integer
from .._limits import MAX_LINE_CHARACTERS, MAX_NESTING
from .._options import EdgeOptions
from .declared import DeclaredGraph, key_by_label

Items = list[tuple[str, Any]]

START = re.compile(r"(?:#.*\n\s*|\w+[ \t]+(?:\"[^\"]*\"|[\d.]+)\s*)*+graph\s*\[", re.IGNORECASE)

# GML has no escapes, so `"C:\"` is a whole string. Yet some programs write `\"` for a quote within one.
_TOKEN = re.compile(r'\n|"(?:[^"\\\n]|\\.)*+"(?![^\s\]])|"[^"]*"|#.*|[\[\]"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,10};")
_NAME = re.compile(r"[^\W\d][\w.-]*")
# networkx writes a list as a repeated name, and puts this first in a list of one.
_LIST_START = "_networkx_list_start"


def read_gml(file: File, options: EdgeOptions) -> Draft:
    graph = DeclaredGraph(file.name, options.weight)
    graphs = 0
    for line, path, items in _lists(file):
        if path == ["graph"]:
            graphs += 1
        elif graphs == 0 and path == ["graph", "node"]:
            properties = _properties(items)
            graph.add_node(line, _text(properties.pop("id", None)), properties)
        elif graphs == 0 and path == ["graph", "edge"]:
            edge = dict(items)
            graph.add_edge(line, _text(edge.pop("source", None)), _text(edge.pop("target", None)), edge)
    if graphs == 0:
        raise LoadError(f"{file.name} is not GML: it has no `graph [ ... ]`")
    draft = key_by_label(graph.draft("gml"))
    if graphs > 1:
        draft.notes.append(f"Only the first of the file's {graphs} graphs was read.")
    return draft


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _properties(items: Items) -> dict[str, Any]:
    values: dict[str, list[Any]] = {}
    for name, value in items:
        values.setdefault(name, []).append(value)
    return {
        name: [item for item in found if item != _LIST_START] if len(found) > 1 else found[0]
        for name, found in values.items()
    }


def _lists(file: File) -> Iterator[tuple[int, list[str], Items]]:
    """Each list as it closes: its first line, the names that lead to it, and its items that are no lists."""
    path: list[str] = []
    opened: list[tuple[int, Items]] = [(1, [])]
    name = None
    for line, token in _tokens(file):
        if name is None and token == "]" and path:
            first, items = opened.pop()
            yield first, path, items
            path = path[:-1]
        elif name is None:
            if not _NAME.fullmatch(token):
                raise error_at(file.name, line, f"GML needs a name here, not {excerpt(token)}")
            name = token
        elif token == "[":
            if len(path) == MAX_NESTING:
                raise error_at(file.name, line, f"lists are nested over {MAX_NESTING} deep")
            path = [*path, name.lower()]
            opened.append((line, []))
            name = None
        elif token == "]":
            raise error_at(file.name, line, f"{excerpt(name)} has no value")
        else:
            opened[-1][1].append((name, _value(token)))
            name = None
    if path:
        raise error_at(file.name, opened[-1][0], f"`{path[-1]} [` is never closed: the file is cut short")


def _value(token: str) -> Any:
    if token[0] == '"':
        return (
            []
            if token == '"[]"'
            else _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1].replace('\\"', '"'))
        )
    if is_integer(token):
        return int(token)
    try:
        return token if token.isdigit() else float(token)
    except ValueError:
        return token


def _tokens(file: File) -> Iterator[tuple[int, str]]:
    line, unclosed = 1, ""
    for _, block in file.blocks():
        text, unclosed = unclosed + block, ""
        for match in _TOKEN.finditer(text):
            token = match[0]
            if token == '"':
                unclosed = text[match.start() :]
                break
            if token[0] not in "\n#":
                yield line, token
            line += token.count("\n")
        if len(unclosed) > MAX_LINE_CHARACTERS:
            break
    if unclosed:
        raise error_at(file.name, line, "a quote opens here and does not close")
