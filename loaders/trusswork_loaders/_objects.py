"""Python objects: networkx graphs, DataFrames, NumPy arrays, SciPy matrices, py2neo subgraphs and pairs."""

import numbers
import sys
from array import array
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from ._errors import LoadError, excerpt
from ._graph import Draft
from ._keys import Key, Numbering, as_ends, as_key
from ._options import EdgeOptions
from ._tables.frames import Frame, as_frame, column_keys, is_instance, read_frame
from ._tables.headers import named_ends
from ._two_mode import SIDE
from ._values import as_columns
from ._weights import UNNAMED, PropertyWeights, Weights, check_unnamed, column_weights

MATRIX_FORMATS = ("matrix", "scipy")


def read_object(source: Any, options: EdgeOptions) -> Draft:
    if is_instance(source, "pandas", "DataFrame") and _is_matrix_frame(source, options):
        names = column_keys("the index", source.index), column_keys("the columns", source.columns)
        return _from_matrix("pandas", source.fillna(0).to_numpy(), options, names)
    if frame := as_frame(source):
        return read_frame(type(source).__module__.partition(".")[0], frame, options)
    if isinstance(source, np.ndarray):
        return _from_array(np.asarray(source), options)
    if options.columns is not None:
        raise LoadError(f"columns applies to tables, and a {type(source).__name__} is not one")
    if is_instance(source, "networkx", "Graph"):
        return _from_networkx(source, options)
    if is_instance(source, "scipy.sparse", "sparray") or is_instance(source, "scipy.sparse", "spmatrix"):
        return _from_matrix("scipy", source, options)
    if is_instance(source, "py2neo", "Subgraph"):
        return _from_py2neo(source, options)
    if isinstance(source, Iterable) and not isinstance(source, bytes) and not hasattr(source, "read"):
        return _from_pairs(source, options)
    raise LoadError(
        f"cannot read a graph from a {type(source).__name__}; give a path, a networkx graph, a DataFrame, "
        "a NumPy array, a SciPy sparse matrix, a py2neo subgraph or pairs of keys"
    )


def _from_pairs(pairs: Iterable[Any], options: EdgeOptions) -> Draft:
    weights = PropertyWeights("the pairs", options.weight)
    numbering = Numbering()
    positions = array("i")
    for row, pair in enumerate(pairs):
        is_row = isinstance(pair, Iterable) and not isinstance(pair, str | bytes | Mapping)
        # After the ends may come a weight, or the key and the data that networkx gives an edge.
        items = list(islice(pair, 5)) if is_row else []
        if not 2 <= len(items) <= 3 + (len(items) == 4 and isinstance(items[3], Mapping)):
            raise LoadError(f"edge {row} is not a pair of keys: {excerpt(pair)}")
        try:
            positions.extend((numbering[as_key(items[0])], numbering[as_key(items[1])]))
        except LoadError as error:
            raise LoadError(f"edge {row}: {error}") from None
        if options.weight:
            last = items[-1]
            weights.add({} if len(items) == 2 else last if isinstance(last, Mapping) else {UNNAMED: last})
    draft = Draft("pairs", list(numbering), as_ends(positions), from_text=False)
    draft.weights = weights.weights(draft.notes)
    return draft


def _from_networkx(graph: Any, options: EdgeOptions) -> Draft:
    try:
        keys = [as_key(node) for node in graph]
    except LoadError as error:
        raise LoadError(f"{error}; networkx.relabel_nodes(graph, str) gives such keys") from None
    position = {node: at for at, node in enumerate(graph)}
    ends = as_ends([position[node] for edge in graph.edges() for node in edge])
    draft = Draft("networkx", keys, ends, as_columns(graph.nodes.values(), len(keys)), from_text=False)
    draft.weights = _weights((data for _, _, data in graph.edges(data=True)), options.weight, draft.notes)
    if options.weight is None and any(map(_is_telling, graph.edges(data=UNNAMED))):
        draft.notes.append(
            f"The edges have a {UNNAMED!r}, which is not used. To use it, pass weight={UNNAMED!r}."
        )
    if options.two_mode and SIDE not in draft.properties and not graph.is_directed():
        # An undirected graph does not keep the order of an edge's ends. So the first node of each component is
        # taken as a member.
        networkx = sys.modules["networkx"]
        if not networkx.is_bipartite(graph):
            raise LoadError("the graph is not two-mode: it has a cycle of odd length")
        colours = networkx.bipartite.color(graph)
        draft.is_group = np.array([not colours[node] and bool(graph[node]) for node in graph], np.bool_)
    return draft


def _is_telling(edge: tuple[Any, Any, object]) -> bool:
    """Whether an edge has a weight that would make a difference."""
    return isinstance(edge[2], numbers.Real) and edge[2] != 1


def _weights(edges: Iterable[Mapping[Any, object]], name: str | None, notes: list[str]) -> Weights | None:
    weights = PropertyWeights("the graph", name)
    for properties in edges if name else ():
        weights.add(properties)
    return weights.weights(notes)


def _is_matrix_frame(frame: Any, options: EdgeOptions) -> bool:
    if options.columns is not None:
        return False
    if options.two_mode and all(dtype.kind in "biuf" for dtype in frame.dtypes):
        # pandas.crosstab and pivot name the columns as a whole.
        has_row_names = frame.index.dtype.kind not in "iu" or frame.columns.name is not None
        if has_row_names and not named_ends([str(name) for name in frame.columns]):
            return True
    numbered = is_instance(frame.columns, "pandas", "RangeIndex")
    return len(frame) > (3 if numbered else 2) and frame.index.equals(frame.columns)


def _from_array(values: Any, options: EdgeOptions) -> Draft:
    if values.shape == (0,):
        values = values.reshape(0, 2)
    if values.ndim != 2:
        raise LoadError(f"an array of edges has the shape (m, 2), and a matrix (n, n), not {values.shape}")
    height, width = values.shape
    if options.columns is None:
        may_be_two_mode = options.two_mode and values.dtype.kind in "biuf" and width > 2
        if may_be_two_mode and ((height > 2 and width > 3) or np.isin(values, (0, 1)).all()):
            return _from_matrix("matrix", values, options)
        # Three rows of three can also be edges with weights, which are hardly ever symmetric or all 0 and 1.
        is_numeric_square = height == width != 2 and values.dtype.kind in "biuf"
        if is_numeric_square and (width != 3 or (values == values.T).all() or np.isin(values, (0, 1)).all()):
            return _from_matrix("matrix", values, options)
        if height == 2 and width > 3:
            values = values.T
        elif width > 3:
            raise LoadError(
                f"an array of the shape {values.shape} needs columns=(i, j) to say where the ends are"
            )
    frame = Frame("the array", [""] * values.shape[1], lambda position: values[:, position])
    return read_frame("numpy", frame, options)


def _from_matrix(
    format: str, matrix: Any, options: EdgeOptions, names: tuple[list[Key], list[Key]] | None = None
) -> Draft:
    if len(matrix.shape) != 2 or (matrix.shape[0] != matrix.shape[1] and not options.two_mode):
        raise LoadError(
            f"an adjacency matrix must be square, not of the shape {matrix.shape}; "
            "one of members by groups needs two_mode=True"
        )
    if isinstance(matrix, np.ndarray) and matrix.dtype.kind == "f" and np.isnan(matrix).any():
        raise LoadError("the adjacency matrix holds NaN; write 0 where there is no edge")
    if names is not None and any(len(set(side)) < len(side) for side in names):
        raise LoadError("two rows or two columns of the adjacency matrix have the same name")
    check_unnamed("the matrix", options.weight)
    if format == "scipy" and options.weight:
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
    cells = matrix.nonzero()
    rows, columns = names or (list(range(matrix.shape[0])), list(range(matrix.shape[1])))
    draft = Draft(format, rows, np.column_stack(cells).astype(np.int32), from_text=False, mirrored=True)
    if options.weight:
        values = matrix.data[matrix.data != 0] if format == "scipy" else matrix[cells]
        if values.dtype.kind in "biuf":
            draft.weights = values.astype(np.float64)
        else:
            draft.weights, draft.notes = column_weights("the matrix", values)
    if options.two_mode:
        draft.groups = columns
    return draft


def _from_py2neo(subgraph: Any, options: EdgeOptions) -> Draft:
    nodes = list(dict.fromkeys(subgraph.nodes))
    name, keys = _py2neo_keys(nodes)
    # A subgraph is a set: order it, so that the same one always gives the same graph.
    order = sorted(range(len(nodes)), key=lambda at: (isinstance(keys[at], str), keys[at]))
    position = {nodes[at]: place for place, at in enumerate(order)}
    ends = [position[node] for link in subgraph.relationships for node in (link.start_node, link.end_node)]
    records = ({"labels": set(node.labels), **node} for node in position)
    properties = as_columns(records, len(nodes))
    properties.pop(name, None)
    notes = [f"The keys are the property {name!r}."] if name else []
    draft = Draft(
        "py2neo", [keys[at] for at in order], as_ends(ends), properties, notes=notes, from_text=False
    )
    draft.weights = _weights(map(dict, subgraph.relationships), options.weight, draft.notes)
    return draft


def _py2neo_keys(nodes: list[Any]) -> tuple[str, list[Key]]:
    """The first property that tells the nodes apart and its values, or else their ids in the database."""
    primary = [node.__primarykey__ for node in nodes[:1] if node.__primarykey__]
    others = sorted(nodes[0]) if nodes else []
    for name in (*primary, "id", "key", "name", *others, ""):
        values = [node.get(name) if name else node.identity for node in nodes]
        if all(type(value) in (int, str) for value in values) and len(set(values)) == len(nodes):
            return name, [as_key(value) for value in values]
    raise LoadError("the py2neo nodes need a property, such as id or name, with another value on each")
