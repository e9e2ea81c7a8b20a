"""A result as a table, or as a file."""

import csv
import io
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.text import plain
from trusswork._results import drawing
from trusswork._results.shown import Shown


def columns(shown: Shown) -> dict[str, list[Any]]:
    """A row for each member of each community. Columns that would be empty are left out."""
    table: dict[str, list[Any]] = {
        "community": [each.id for each in shown.communities for _ in range(each.size)],
        "k": [each.k for each in shown.communities for _ in range(each.size)],
        "key": [key for each in shown.communities for key in each.nodes],
    }
    if shown.is_hierarchy:
        table["level"] = [each.level for each in shown.communities for _ in range(each.size)]
        table["parent"] = [each.parent for each in shown.communities for _ in range(each.size)]
    if any(each.membership for each in shown.communities):
        table["membership"] = [
            (each.membership or {}).get(key) for each in shown.communities for key in each.nodes
        ]
    if captions := shown.captions():
        table["caption"] = list(map(captions.get, table["key"]))
    if any(each._weights is not None for each in shown.communities):
        table["weight_inside"] = [
            weight for each in shown.communities for weight in each._weight_inside().tolist()
        ]
    return table


def _as_csv(shown: Shown) -> str:
    found = columns(shown)
    table = dict.fromkeys(("community", "k", "key", "membership"), [None] * len(found["key"])) | found
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table)
    writer.writerows(map(_no_formula, row) for row in zip(*table.values(), strict=True))
    return text.getvalue()


def _no_formula(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell


def _as_json(shown: Shown) -> str:
    document = shown.to_dict()
    if captions := shown.captions():
        for each in document["communities"]:
            each["captions"] = list(map(captions.get, each["nodes"]))
    return json.dumps(document) + "\n"


def _as_graphml(shown: Shown) -> str:
    """All communities as one graph. A node or edge lists the numbers of its `communities`."""
    import networkx

    graph, query = networkx.Graph(), set(shown.query)
    for each in shown.communities:
        part = each.to_networkx()
        graph.add_nodes_from((key, {"query": key in query}) for key in part)
        graph.add_edges_from(part.edges(data=True))
        for fields in (*(graph.nodes[key] for key in part), *(graph.edges[edge] for edge in part.edges)):
            fields["communities"] = f"{fields.get('communities', '')} {each.id}".lstrip()
    for key, caption in shown.captions().items():
        graph.nodes[key]["caption"] = plain(caption)  # XML cannot hold control characters.
    if len(set(map(str, graph))) < len(graph):
        raise InvalidArgumentError(
            "GraphML cannot tell an integer key from the same digits as a string. Use JSON."
        )
    for key in graph:
        if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", str(key)):
            raise InvalidArgumentError(f"GraphML cannot hold the key {key!r:.80}. Use JSON.")
    document = io.BytesIO()
    networkx.write_graphml_xml(graph, document)
    return document.getvalue().decode()


def _as_svg(shown: Shown) -> str:
    return drawing.picture(shown).as_svg(on_white=True) + "\n"


WRITERS: dict[str, Callable[[Shown], str]] = {
    "csv": _as_csv,
    "json": _as_json,
    "graphml": _as_graphml,
    "svg": _as_svg,
}
FORMATS = tuple(WRITERS)


def format_of(path: Path) -> str:
    if (name := path.suffix.lower().lstrip(".")) not in FORMATS:
        raise InvalidArgumentError(
            f"A result is saved as .csv, .json, .graphml or .svg, not as {path.name!r:.80}."
        )
    return name
