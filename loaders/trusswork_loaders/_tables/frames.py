"""Tables whose columns have types: pandas DataFrames, Arrow tables and NumPy arrays."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._errors import LoadError
from .._graph import Draft
from .._keys import Key, Numbering, as_ends, as_key, number_integers
from .._options import EdgeOptions
from .._values import is_missing
from .._weights import column_weights
from .column import Column
from .delimited import SAMPLE_ROWS
from .ends import MAX_COMPARED, SKIP_ADVICE, incomplete_note, unread_notes
from .layout import find_columns


class Frame(NamedTuple):
    name: str
    names: list[str]
    column: Callable[[int], Any]
    """Gives the column at a position, as a list or a NumPy array."""
    head: Callable[[int], Any] | None = None
    """Gives only the first `SAMPLE_ROWS` values of a column, for sources where that is cheaper."""


def is_instance(value: object, module: str, name: str) -> bool:
    """`isinstance` for a class of an optional library, without importing that library."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def as_frame(source: Any) -> Frame | None:
    if is_instance(source, "pandas", "DataFrame"):
        names = [str(name) for name in source.columns]
        return Frame(
            "the DataFrame",
            names,
            lambda at: _pandas_values(source.iloc[:, at]),
            lambda at: source.iloc[:SAMPLE_ROWS, at].tolist(),
        )
    if is_instance(source, "pyarrow", "Table"):
        return Frame(
            "the table",
            source.column_names,
            lambda at: arrow_values(source.column(at)),
            lambda at: source.column(at)[:SAMPLE_ROWS].to_pylist(),
        )
    if isinstance(source, np.ndarray) and (fields := source.dtype.names):
        return Frame("the array", list(fields), lambda position: source[fields[position]])
    return None


def _pandas_values(series: Any) -> Any:
    # A nullable integer column with a gap would become floats, which round long ids.
    return series.to_numpy() if series.dtype.kind in "iu" and not series.hasnans else series.tolist()


def arrow_values(column: Any) -> Any:
    types = sys.modules["pyarrow"].types
    if types.is_integer(column.type) and not column.null_count:
        return column.to_numpy()
    if not types.is_dictionary(column.type):
        return column.to_pylist()
    values: list[Any] = []
    for chunk in column.chunks:
        words = chunk.dictionary.to_pylist()
        values += [None if index is None else words[index] for index in chunk.indices.to_pylist()]
    return values


def column_keys(table: str, values: Any) -> list[Key]:
    """A column as keys. An error names the row, counted from 0 as pandas and NumPy count."""
    keys = []
    for row, value in enumerate(values.tolist() if isinstance(values, np.ndarray) else values):
        try:
            keys.append(value if type(value) is str and value else as_key(value))
        except LoadError as error:
            cause = "a node is missing" if is_missing(value) else str(error)
            if is_missing(value) and table == "the DataFrame":
                cause += " (pandas reads a name such as NA as missing, unless keep_default_na=False)"
            raise LoadError(f"{table}, row {row}: {cause}") from None
    return keys


def read_frame(format: str, frame: Frame, options: EdgeOptions) -> Draft:
    """The graph whose edges are the rows of a frame."""
    frame = frame._replace(column=cache(frame.column))
    chosen, weight, notes = choose_columns(format, frame, options)
    sides = [frame.column(position) for position in chosen]
    rows = _complete_rows(frame.name, sides, options, notes)
    if rows is not None:
        sides = [[side[row] for row in rows] for side in sides]
    if all(isinstance(side, np.ndarray) and _fits_int64(side) for side in sides):
        keys, ends = number_integers(np.column_stack([side.astype(np.int64, copy=False) for side in sides]))
    else:
        numbering = Numbering()
        pairs = zip(*(column_keys(frame.name, side) for side in sides), strict=True)
        ends = as_ends([numbering[key] for pair in pairs for key in pair])
        keys = list(numbering)
    weights = None
    if weight is not None:
        values = frame.column(weight)
        weights, remarks = column_weights(
            frame.name, values if rows is None else [values[row] for row in rows]
        )
        notes += remarks
    return Draft(format, keys, ends, notes=notes, from_text=False, weights=weights)


def _complete_rows(table: str, sides: list[Any], options: EdgeOptions, notes: list[str]) -> list[int] | None:
    """The rows that have both ends, or `None` if all have."""
    if all(isinstance(side, np.ndarray) and side.dtype.kind in "iu" for side in sides):
        return None
    gaps = [{row for row, value in enumerate(side) if _is_blank(value)} for side in sides]
    if not (incomplete := gaps[0] | gaps[1]):
        return None
    if (halves := gaps[0] ^ gaps[1]) and not options.skip_incomplete:
        cause = "a node is missing"
        if table == "the DataFrame":
            cause += " (pandas reads a name such as NA as missing, unless keep_default_na=False)"
        raise LoadError(f"{table}, row {min(halves)}: {cause}. {SKIP_ADVICE}")
    notes.append(incomplete_note(len(incomplete), "row", min(incomplete)))
    return [row for row in range(len(sides[0])) if row not in incomplete]


def _is_blank(value: object) -> bool:
    return not value if isinstance(value, str) else is_missing(value)


def choose_columns(
    format: str, frame: Frame, options: EdgeOptions
) -> tuple[tuple[int, int], int | None, list[str]]:
    """The positions of the two ends and of the weight, and notes on the columns that are left unread."""
    # pandas numbers the columns that have no names.
    names = ["" if name == str(at) else name for at, name in enumerate(frame.names)]
    columns = [
        Column(at, name, _first_cells(frame, at) if len(names) > 2 and not options.columns else [])
        for at, name in enumerate(names[:MAX_COMPARED])
    ]
    given = options.columns or ((0, 1) if format == "numpy" and not any(names) and len(names) > 1 else None)
    chosen, weight = find_columns(
        frame.name, frame.names, columns, options._replace(columns=given), names_are_sure=True
    )
    return chosen, weight, unread_notes(columns, chosen, weight)


def _first_cells(frame: Frame, position: int) -> list[str]:
    values = (frame.head or frame.column)(position)[:SAMPLE_ROWS]
    return [cell_text(value) for value in (values.tolist() if isinstance(values, np.ndarray) else values)]


def cell_text(value: object) -> str:
    """A typed value as a file would have it. Tables store whole numbers as floats."""
    if is_missing(value):
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _fits_int64(values: Any) -> bool:
    return bool(values.dtype.kind in "iu" and values.max(initial=0) < 2**63)
