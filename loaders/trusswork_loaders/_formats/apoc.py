"""The CSV of `apoc.export.csv.all`: one table with the nodes' columns first, and from `_start` on the edges'."""

import re

from .._errors import LoadError
from .._files import File
from .._graph import Draft
from .._options import EdgeOptions
from .._tables.delimited import read_table
from .._values import infer_column
from .declared import DeclaredGraph

HEADER = re.compile(r'"?_id"?([,;\t|])"?_labels"?\1(?:.*\1)?"?_start"?\1"?_end"?\1"?_type\b')


def read_apoc(file: File, options: EdgeOptions) -> Draft:
    header = HEADER.match(file.text_head())
    if not header:
        raise LoadError(f"{file.name} is no APOC export: those have _id, _labels, _start, _end and _type")
    rows = read_table(file, header[1]).rows
    _, names = next(rows)
    start = names.index("_start")
    graph = DeclaredGraph(file.name, options.weight)
    for line, cells in rows:
        if cells[0]:
            record = {name: cell for name, cell in zip(names[2:start], cells[2:], strict=False) if cell}
            graph.add_node(line, cells[0], record | {"labels": re.findall(r"[^:]+", "".join(cells[1:2]))})
        else:
            record = dict(zip(names[start:], cells[start:], strict=False))
            graph.add_edge(line, record.pop("_start", None), record.pop("_end", None), record)
    draft = graph.draft("apoc")
    for name, texts in draft.properties.items():
        if name != "labels":
            draft.properties[name] = infer_column([text or "" for text in texts])
    return draft
