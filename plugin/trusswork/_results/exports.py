"""Communities as CSV or GraphML."""

import csv
import io
import re
from collections.abc import Collection, Sequence
from pathlib import Path

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key
from trusswork._results.community import Community


def as_csv(result: Sequence[Community]) -> str:
    """A row for each member of each community."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("community", "k", "key", "membership"))
    for each in result:
        writer.writerows(
            (each.id, each.k, _no_formula(key), (each.membership or {}).get(key)) for key in each.nodes
        )
    return text.getvalue()


def _no_formula(key: Key) -> Key:
    """An apostrophe keeps a spreadsheet from running a name."""
    return f"'{key}" if isinstance(key, str) and re.match(r"\s*[=+\-@]|[\t\r]", key) else key


def as_graphml(result: Sequence[Community], query: Collection[Key]) -> str:
    """All communities as one graph. A node or edge lists the numbers of its `communities`."""
    import networkx

    graph = networkx.Graph()
    for each in result:
        part = each.to_networkx()
        graph.add_nodes_from((key, {"query": key in query}) for key in part)
        graph.add_edges_from(part.edges(data=True))
        for fields in (*(graph.nodes[key] for key in part), *(graph.edges[edge] for edge in part.edges)):
            fields["communities"] = f"{fields.get('communities', '')} {each.id}".lstrip()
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


FORMATS = ("csv", "json", "graphml")


def format_of(path: Path) -> str:
    if (name := path.suffix.lower().lstrip(".")) not in FORMATS:
        raise InvalidArgumentError(f"A result is saved as .csv, .json or .graphml, not as {path.name!r:.80}.")
    return name
