"""The entry point: any source as a simple graph."""

import numbers
import os
from collections.abc import Sequence
from typing import Any

from ._errors import LoadError, excerpt
from ._files import Files, Progress, as_path
from ._graph import LoadedGraph, finish
from ._objects import read_object
from ._options import EdgeOptions
from ._paths import Request, read_path
from ._tables.frames import Frame, choose_columns
from ._tables.headers import Columns


def read(
    source: Any,
    *,
    nodes: Any = None,
    attributes: str | Sequence[str] | None = None,
    format: str | None = None,
    encoding: str | None = None,
    columns: Sequence[str | int] | None = None,
    weight: str | None = None,
    count_repeats: bool = False,
    two_mode: bool = False,
    skip_incomplete: bool = False,
    progress: Progress | None = None,
) -> LoadedGraph:
    """Read a graph, and drop its self-loops and repeated edges.

    Args:
        source: The path of a file, a folder or an archive; a networkx graph, a DataFrame, a NumPy array,
            a SciPy sparse matrix, a py2neo subgraph, or an iterable of pairs of keys.
        nodes: A node table (a path, a DataFrame, or a mapping of keys to properties), or keys. These nodes
            come first, in their order, and need have no edge. Keys name the rows of an adjacency matrix.
        attributes: The node property, or the properties, that are the attributes.
        format: One of `FORMATS`, where the content and the name of a file do not tell.
        encoding: The encoding of text that is neither Unicode nor plainly Western Windows text.
        columns: The two end columns of a table, by name or by position from 0.
        weight: The column or edge property that holds the weights; "weight" where the format gives it no
            name. A missing value weighs 1, and a row whose value is not a positive, finite number is left
            out. The repeats of a pair add up, but a symmetric matrix counts each pair once.
        count_repeats: Without `weight`, let each row weigh 1, so that the weights count a pair's rows.
        two_mode: Read the first end of each row as a member and the second as a group, each with keys of
            their own. Nodes that have the property `bipartite` are members where it is 0.
        skip_incomplete: Leave out the rows of a table that have only one end, instead of refusing them.
        progress: Called with the bytes read so far and the bytes in all, as they are on disk.

    Raises:
        LoadError: The source is no graph, or an option does not fit it.

    >>> graph = read([("Ann", "Bo"), ("Bo", "Ann"), ("Bo", "Cy")])
    >>> graph.keys, graph.edges.tolist(), graph.repeats
    (['Ann', 'Bo', 'Cy'], [[0, 1], [1, 2]], 1)
    """
    files = Files(encoding, progress)
    if isinstance(nodes, str | os.PathLike):
        nodes = files.open(as_path(nodes))
    names = _attribute_names(attributes)
    if weight is not None and not (isinstance(weight, str) and weight):
        raise LoadError(f"weight must be the name of a column or an edge property, not {excerpt(weight)}")
    options = EdgeOptions(_columns(columns), weight, two_mode, skip_incomplete)
    request = Request(files, nodes, format, options, names or ())
    if isinstance(source, str | os.PathLike):
        draft = read_path(as_path(source), request)
    elif format is not None:
        raise LoadError(f"format applies to files, and a {type(source).__name__} is not one")
    else:
        draft = request.with_nodes(read_object(source, request.options))
    draft.notes += files.notes
    name = as_path(source).name if isinstance(source, str | os.PathLike) else None
    graph = finish(draft, names, count_repeats=count_repeats, file=name)
    files.complete()
    return graph


def _attribute_names(attributes: object) -> tuple[str, ...] | None:
    if attributes is None:
        return None
    names = [attributes] if isinstance(attributes, str) else attributes
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise LoadError("attributes must be the name of a node property, or a list of such names")
    return tuple(dict.fromkeys(names))


def end_columns(
    table: str, names: list[str], rows: Sequence[Sequence[Any]], columns: Any
) -> tuple[tuple[int, int], list[str]]:
    """For a table that someone else reads: the positions of its two ends, judged by its first rows, and notes."""
    frame = Frame(table, names, lambda position: [row[position] for row in rows])
    chosen, _, notes = choose_columns("parquet", frame, EdgeOptions(_columns(columns)))
    return chosen, notes


def _columns(columns: object) -> Columns | None:
    if columns is None:
        return None
    if isinstance(columns, list | tuple) and len(columns) == 2:
        source, target = (int(end) if isinstance(end, numbers.Integral) else end for end in columns)
        if isinstance(source, str | int) and isinstance(target, str | int):
            return source, target
    raise LoadError(f"columns must be two names or positions, like ('from', 'to'), not {excerpt(columns)}")
