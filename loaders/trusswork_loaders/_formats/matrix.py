"""Adjacency and two-mode matrices in text and in sheets, with or without names for their rows and columns."""

import math
import re
from array import array
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from .._errors import LoadError, error_at, excerpt
from .._graph import Draft
from .._keys import Ends, Key, as_ends, typed_keys
from .._numbers import read_number
from .._options import EdgeOptions
from .._tables.delimited import Row, Sample, Table, expects_decimal_comma
from .._tables.first_rows import MAX_TITLE_ROWS, title_notes
from .._tables.headers import (
    fold,
    is_number,
    named_ends,
    names_measure,
    names_nodes,
    names_row,
    paired_columns,
)
from .._values import MISSING_WORDS
from .._weights import WeightColumn, check_unnamed

_BLANKS = MISSING_WORDS | {"-", ".", "nan", "NaN", "FALSE", "False", "false"}
_WIDER_THAN_EDGES = 400
_MARKS = {"x", "X", "TRUE", "True", "true"}


class Margins(NamedTuple):
    """What surrounds the cells of a matrix."""

    title: int
    """How many rows are above the matrix and its header."""
    column_names: list[str] | None
    has_row_names: bool
    indent: int = 0
    """How many empty columns are to the left of the matrix."""


def cell_value(cell: str) -> float | None:
    """The number in a cell of a matrix, where a blank is 0 and a tick is 1."""
    if is_number(cell):
        return float(cell.replace(",", "."))
    if not any(map(str.isalpha, cell)) and not math.isnan(value := read_number(cell).value):
        return value
    return 0.0 if cell in _BLANKS else 1.0 if cell in _MARKS else None


def find_margins(sample: Sample, *, certain: bool, two_mode: bool) -> Margins | None:
    """The margins of the table if it is a matrix. With `certain`, the user has said that it is."""
    rows = [cells for _, cells in sample.rows]
    indent = min(next(at for at, cell in enumerate(cells) if cell) for cells in rows[len(rows) // 2 :])
    rows = [cells[indent:] or [""] for cells in rows] if indent else rows
    widest = max(map(len, rows[-50:]))
    for title, top in enumerate(rows[:MAX_TITLE_ROWS]):
        below = rows[title + 1 :]
        if not below:
            break
        is_set_off = sample.rows[title + 1][0] > sample.rows[title][0] + 1 and len(top) < widest - 1
        is_size = len(top) == 2 < widest and top[0] == str(len(below))
        if sum(map(bool, top)) < 2 or is_size or (is_set_off and not is_number(top[0])):
            continue
        if not certain and max(len(top), widest) < 3:
            break
        margins = _margins(title, top, below)
        body = below if margins.column_names else [top, *below]
        if certain or _is_matrix(margins, top, body, whole=sample.whole, two_mode=two_mode):
            return margins._replace(indent=indent)
        break
    return Margins(0, None, False) if certain else None


def _margins(title: int, top: list[str], below: Sequence[list[str]]) -> Margins:
    firsts = [cells[0] for cells in below]
    widest = max(map(len, below))
    has_words = any(cell_value(cell) is None for cell in firsts)
    if not top[0] and all(firsts):
        return Margins(title, top[1:], True)
    if any(cell_value(cell) is None for cell in top[1:]):
        if widest == len(top) + 1 or top == firsts:  # R leaves out the corner.
            return Margins(title, top, True)
        has_ids = len(set(firsts)) == len(firsts) > 2 and len(firsts) != len(top)
        return Margins(title, top[1:], True) if has_words or has_ids else Margins(title, top, False)
    if widest == len(top) + 1 and len(set(top)) == len(top) and top[: len(firsts)] == firsts[: len(top)]:
        return Margins(title, top, True)
    names = top[1:]
    is_corner = cell_value(top[0]) is None or _count_up(names)
    if is_corner and len(set(names)) == len(names) > 2 and names[: len(firsts)] == firsts[: len(names)]:
        return Margins(title, names, True)
    if _count_up(top) and len(top) > 2 and len(below) == len(top):
        return Margins(title, top, False)
    if cell_value(top[0]) is None and len(set(names)) == len(names) > 2 and _count_up(names):
        return Margins(title, names, True)
    return Margins(title, None, has_words)


def _count_up(names: Sequence[str]) -> bool:
    return any(all(name == str(at) for at, name in enumerate(names, first)) for first in (0, 1))


def _is_matrix(
    margins: Margins, top: list[str], body: Sequence[list[str]], *, whole: bool, two_mode: bool
) -> bool:
    names = margins.column_names
    row_names = [cells[0] for cells in body] if margins.has_row_names else []
    cells = [row[margins.has_row_names :] for row in body]
    width = len(names or cells[0])
    if width < 2 or len(body) < 2 or (names is None and any(len(row) != width for row in cells)):
        return False
    values = {cell: cell_value(cell) for cell in set(chain.from_iterable(cells))}
    is_binary = set(values.values()) <= {0, 1}
    if names and row_names and (width > 2 or not top[0]) and (len(body) == width or not whole):
        # pandas numbers both the rows and the columns of a list of two or three edges.
        is_numbered_list = width < 4 and _count_up(names) and not is_binary
        if len(set(row_names)) > 1 and set(map(_plain, row_names)) <= set(map(_plain, names)):
            return not is_numbered_list
    if None in values.values() or len(set(row_names)) < len(row_names) or (names and named_ends(names)):
        return False
    if all(map(names_nodes, top[:2])) and not all(map(names_nodes, top[2:])):  # `user, friend, calls, visits`
        return False
    if len(body) * width > 10 * sum(map(len, body)) + 10**6:  # Nearly all cells are blank.
        return bool(names and row_names)

    grid = np.zeros((len(cells), width))
    for at, row in enumerate(cells):
        grid[at, : len(row)] = [values[cell] for cell in row[:width]]
    # A list of edges has its zeros in further columns, and not in those of the ends.
    first_columns = grid[:, : 2 - margins.has_row_names]
    is_sparse = bool((grid == 0).mean() >= 0.3 and (first_columns == 0).mean(axis=0).min() >= 0.1)
    if names and row_names:
        if is_binary:
            return width > 2 or len(body) > 2 or not all(map(is_number, row_names))
        if any(map(names_measure, names)) or any(max(pair) < 3 for pair in paired_columns(top)):
            return False
        if all(map(is_number, row_names)):
            return width > 2 and is_sparse
        has_no_corner = not top[0] or len(top) == width
        are_counts = two_mode or (grid.min() >= 0 and grid.max() < 100 and not names_row(names[0]))
        return has_no_corner or (width > 2 and (is_sparse or bool(are_counts)))
    if len(grid) == width and whole:
        return width > 2 and (is_binary or _is_adjacency(grid, is_labelled=bool(names or row_names)))
    if is_binary:
        return (width > 3 and len(body) > 2) or (two_mode and width > 2)
    return (width > 5 and is_sparse) or (width > _WIDER_THAN_EDGES and not whole)


def _is_adjacency(square: NDArray[np.float64], *, is_labelled: bool) -> bool:
    """Whether a square of numbers is an adjacency matrix, and not an edge list that happens to be square."""
    is_symmetric, has_no_loops = bool((square == square.T).all()), not square.diagonal().any()
    zeros = float((square == 0).mean())
    if len(square) == 3:
        return has_no_loops and (
            is_symmetric or is_labelled or zeros > 0.5 or bool((square[:, :2] % 1).any())
        )
    return is_symmetric or has_no_loops or zeros >= 0.4 or len(square) > 8


def _plain(name: str) -> str:
    """A form of a name that survives R's renaming of columns: `1` to `X1` or `V1`, and `a b` to `a.b`."""
    return re.sub(r"^[xv](?=[0-9])", "", fold(normalize("NFC", name))) or name


def read_matrix(table: Table, sample: Sample, margins: Margins, options: EdgeOptions) -> Draft:
    check_unnamed(table.name, options.weight)
    names = margins.column_names
    body = chain(sample.rows[margins.title + bool(names) :], table.rows)
    rows = ((number, cells[margins.indent :] or [""]) for number, cells in body)
    width = (
        len(names)
        if names
        else max(len(cells) for _, cells in sample.rows[margins.title :])
        - margins.has_row_names
        - margins.indent
    )
    weights = WeightColumn(table.name, expects_comma=expects_decimal_comma(table, ()), typed=table.typed)
    row_names, ends = _cells(
        table, rows, width, weights if options.weight else None, has_row_names=margins.has_row_names
    )
    height = len(row_names)
    for side in (names or [], row_names if margins.has_row_names else []):
        if len(set(side) - {""}) < len(side):
            raise LoadError(f"{table.name} is a matrix in which a row or a column has no name of its own")

    draft = Draft("matrix", list(range(height)), ends, mirrored=True)
    draft.weights = weights.weights() if options.weight else None
    columns: list[Key] = typed_keys(names) if names else list(range(width))
    if margins.has_row_names:
        draft.keys = typed_keys(row_names)
    if options.two_mode:
        draft.groups = columns
    elif names and margins.has_row_names:
        if (order := _same_nodes(table, row_names, names)) is not None:
            ends[:, 1] = np.array(order, np.int32)[ends[:, 1]]
        elif height == width and _count_up(row_names) and not (ends[:, 0] == ends[:, 1]).any():
            draft.keys = columns  # R and pandas number the rows that have no names.
        else:
            draft.groups = columns
    elif height != width:
        raise LoadError(
            f"{table.name} is a matrix of {height:,} rows and {width:,} columns, which is not square. "
            "If its rows are members and its columns groups, pass two_mode=True; if its rows are edges, `columns`."
        )
    elif names:
        draft.keys = columns
    kind = "an adjacency matrix" if draft.groups is None else "a two-mode matrix"
    draft.notes = title_notes(table, sample.rows[: margins.title]) + weights.notes
    draft.notes.append(
        f"Read {table.name} as {kind} of {height:,} by {width:,}: 0, a blank or NA is no edge."
    )
    return draft


def _cells(
    table: Table, rows: Iterable[Row], width: int, weights: WeightColumn | None, *, has_row_names: bool
) -> tuple[list[str], Ends]:
    """The first cell of each row, and the positions of the cells that are not 0. Their values go to `weights`."""
    firsts: list[str] = []
    positions = array("i")
    for number, row in rows:
        cells = row[has_row_names:]
        if len(cells) > width or (
            len(cells) < width and table.delimiter == " " and len(cells) not in (len(firsts), len(firsts) + 1)
        ):
            raise error_at(
                table.name, number, f"a row of the matrix has {len(cells):,} cells, not {width:,}", table.unit
            )
        for column, cell in [each for each in enumerate(cells) if each[1] != "0"]:
            value = cell_value(cell)
            if value is None:
                raise error_at(
                    table.name, number, f"a cell of a matrix is a number, not {excerpt(cell)}", table.unit
                )
            if value:
                positions.extend((len(firsts), column))
                if weights is not None:
                    weights.add(value if cell in _MARKS else cell)
        firsts.append(row[0])
    return firsts, as_ends(positions)


def _same_nodes(table: Table, rows: Sequence[str], columns: Sequence[str]) -> list[int] | None:
    """For each column the row of the same node, or `None` if the columns are other things than the rows."""
    for spelling in (str, _plain):
        position = {spelling(name): at for at, name in enumerate(rows)}
        order = [position.get(spelling(name), -1) for name in columns]
        if len(rows) == len(columns) and sorted(order) == list(range(len(rows))):
            return order
    if 2 * sum(at >= 0 for at in order) > len(columns) and not _count_up(rows):
        odd = next(iter(sorted(set(rows) ^ set(columns))))
        raise LoadError(
            f"{table.name} is a matrix whose rows and columns have nearly the same names, but only one side has "
            f"{excerpt(odd)}. Correct that, or pass two_mode=True if the columns are groups."
        )
    return None
