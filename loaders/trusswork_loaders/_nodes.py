"""The `nodes` option: from whatever the user gave to a node table, joined to the graph."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from ._detect import ARCHIVE, binary_format
from ._errors import LoadError
from ._files import File
from ._formats import excel
from ._formats.parquet import open_parquet
from ._graph import Draft
from ._node_table import NodeTable, from_frame, from_rows, join, text_table
from ._objects import MATRIX_FORMATS
from ._tables.delimited import Table
from ._tables.frames import as_frame, column_keys, is_instance
from ._values import as_columns


def add_nodes(draft: Draft, nodes: Any, attribute_names: Collection[str]) -> Draft:
    known = {str(key) for key in draft.keys}
    if isinstance(nodes, File):
        return join(draft, _from_file(nodes, known, attribute_names))
    if isinstance(nodes, Table):
        return join(draft, from_rows(nodes, known, attribute_names))
    if is_instance(nodes, "pandas", "DataFrame") and nodes.index.name not in (None, *nodes.columns):
        nodes = nodes.reset_index()
    if frame := as_frame(nodes):
        index = nodes.index if is_instance(nodes, "pandas", "DataFrame") else None
        return join(draft, from_frame(frame, known, index=index))
    if not isinstance(nodes, Iterable) or isinstance(nodes, bytes):
        raise LoadError(f"nodes must be a path, a DataFrame or keys, not a {type(nodes).__name__}")

    keys = list(dict.fromkeys(column_keys("nodes", nodes)))
    if isinstance(nodes, Mapping):
        if not all(isinstance(record, Mapping) for record in nodes.values()):
            raise LoadError("as a mapping, nodes must give each key a mapping of its properties")
        return join(draft, NodeTable(keys, as_columns(nodes.values(), len(keys)), from_text=False))
    if draft.format not in MATRIX_FORMATS or draft.keys != list(range(len(draft.keys))):
        return join(draft, NodeTable(keys, from_text=False))
    if len(keys) != len(draft.keys):
        raise LoadError(
            f"nodes has {len(keys):,} different keys for the {len(draft.keys):,} rows of the matrix"
        )
    return replace(draft, keys=keys)


def _from_file(file: File, known: Collection[str], attribute_names: Collection[str]) -> NodeTable:
    format = binary_format(file)
    if format == ARCHIVE:
        raise LoadError(f"the node table {file.name} is an archive; unpack it first")
    if format == "parquet":
        with open_parquet(file) as frame:
            return from_frame(frame, known)
    if format == "excel":
        with excel.open_sheets(file) as sheets:
            return from_rows(sheets[excel.node_sheet(sheets) or next(iter(sheets))], known, attribute_names)
    return from_rows(text_table(file, known), known, attribute_names)
