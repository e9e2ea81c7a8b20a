"""Matrix Market: a matrix whose entries other than zero are the edges. Keys count from 1."""

import io
import re
import warnings
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._limits import check_declared_nodes
from .._options import EdgeOptions
from .._weights import check_unnamed

Shape = tuple[int, int]

# Network Repository writes the banner with a single `%`.
BANNER = re.compile(r"%%?MatrixMarket[ \t]+matrix[ \t]+(\w+)[ \t]+(\w+)[ \t]+([\w-]+)", re.IGNORECASE)


def read_matrix_market(file: File, options: EdgeOptions) -> Draft:
    banner = BANNER.match(file.text_head())
    if not banner:
        raise error_at(
            file.name, 1, "Matrix Market begins like `%%MatrixMarket matrix coordinate real general`"
        )
    storage, field, symmetry = (word.lower() for word in banner.groups())
    dense = storage == "array"
    check_unnamed(file.name, options.weight, has_values=field in ("real", "double", "integer"))
    line, shape, expected = _sizes(file, dense)
    count, breadth = shape
    if count != breadth and not (options.two_mode and symmetry == "general"):
        cause = f"a graph needs a square matrix, not {count} by {breadth}; a two-mode one needs two_mode=True"
        raise error_at(file.name, line, cause)
    if dense:
        # Column by column; a symmetric matrix has only its lower triangle, a skew one without the diagonal.
        side = count - (symmetry == "skew-symmetric")
        expected = count * breadth if symmetry == "general" else side * (side + 1) // 2
    width = (0 if dense else 2) + {"pattern": 0, "complex": 2}.get(field, 1)
    entries = np.concatenate([np.empty((0, width)), *_entries(file, line, width, None if dense else shape)])
    if len(entries) != expected:
        raise error_at(file.name, line, f"{expected:,} entries are declared, but {len(entries):,} follow")
    check_declared_nodes(file.name, max(shape), expected)

    if dense:
        lowest = {"general": -breadth, "skew-symmetric": 1}.get(symmetry, 0)
        ends, values = np.column_stack(np.triu_indices(breadth, lowest, count)[::-1]), entries
    else:
        ends, values = entries[:, :2] - 1, entries[:, 2:]
    ends = ends.astype(np.int32)
    if values.shape[1]:
        present = values.any(axis=1)
        ends, values = ends[present], values[present]
    draft = Draft("mtx", list(range(1, count + 1)), ends, mirrored=True)
    if options.weight:
        draft.weights = values[:, 0]
    if options.two_mode:
        draft.groups = list(range(1, breadth + 1))
        if symmetry != "general":  # The file has only one half of the matrix.
            half = ends[:, 0] != ends[:, 1]
            draft.ends = np.concatenate([ends, ends[half, ::-1]])
            if draft.weights is not None:
                sign = -1 if symmetry == "skew-symmetric" else 1
                draft.weights = np.concatenate([draft.weights, sign * draft.weights[half]])
    return draft


def _sizes(file: File, dense: bool) -> tuple[int, Shape, int]:
    """The line that gives the sizes, the shape, and the number of entries if it is given."""
    comment = 0, ""
    for line, text in file.lines():
        if text.startswith("%"):
            comment = line, text
            continue
        words = text.split()
        # Network Repository puts the sizes in the last comment.
        hidden = re.fullmatch(r"%+\s*([0-9]{1,18})\s+\1\s+([0-9]{1,18})", comment[1])
        if hidden and not dense and words[:2] != [hidden[1]] * 2:
            return comment[0], (int(hidden[1]), int(hidden[1])), int(hidden[2])
        if len(words) != (2 if dense else 3) or not all(w.isdecimal() and len(w) < 19 for w in words):
            raise error_at(file.name, line, f"the sizes of the matrix belong here, not {excerpt(text)}")
        return line, (int(words[0]), int(words[1])), 0 if dense else int(words[2])
    raise LoadError(f"{file.name} ends before the sizes of its matrix")


def _entries(file: File, sizes_line: int, width: int, shape: Shape | None) -> Iterator[NDArray[np.float64]]:
    for first, block in file.blocks():
        skip = max(sizes_line + 1 - first, 0)
        entries = _parse(block, skip, width, shape)
        if entries is None:
            lines = list(enumerate(block.split("\n"), first))[skip:]
            line, text = next(each for each in lines if _parse(each[1], 0, width, shape) is None)
            within = f", the first two within {shape[0]} by {shape[1]}" if shape else ""
            raise error_at(file.name, line, f"an entry is {width} numbers{within}, not {excerpt(text)}")
        yield entries


def _parse(text: str, skip: int, width: int, shape: Shape | None) -> NDArray[np.float64] | None:
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # A block of comments only.
            entries = np.loadtxt(
                io.StringIO(text), comments="%", skiprows=skip, usecols=range(width), ndmin=2
            )
    except ValueError:
        return None
    indices = entries[:, :2]
    if shape is not None and not ((indices >= 1) & (indices <= shape) & (indices == indices.round())).all():
        return None
    return entries.reshape(-1, width)
