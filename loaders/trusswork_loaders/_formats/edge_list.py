"""Edge lists: a row for each edge, parted by spaces, tabs, commas, semicolons or bars."""

import re
import sys
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from unicodedata import is_normalized, normalize

import numpy as np
from numpy.typing import NDArray

from .._delimited import SAMPLE_ROWS, SPACES, Row, Table, find_delimiter, read_table, split_rows
from .._errors import LoadError, error_at, excerpt
from .._files import Block, File
from .._graph import Draft
from .._headers import is_number
from .._integer_pairs import integer_pairs
from .._keys import Numbering, as_ends, is_integer, number_integers, typed_keys
from .._layout import Layout, find_layout
from .._options import EdgeOptions
from .._weights import as_weight

_FORMATS = {SPACES: "edgelist", "\t": "edgelist"}
_ROUNDED = re.compile(r"[1-9][.,][0-9]{1,5}E\+[1-9][0-9]")


def read_edge_list(file: File, options: EdgeOptions) -> Draft:
    columns = options.columns
    delimiter = find_delimiter(file)
    table = read_table(file, delimiter)
    layout = find_layout(table, list(islice(table.rows, SAMPLE_ROWS)), options)
    format = _FORMATS.get(delimiter, "csv")

    parsed: list[NDArray[np.int64]] = [np.empty((0, 2), np.int64)]
    blocks = _from_line(file.blocks(), layout.start)
    irregular: Iterable[Block] = ()
    for block in blocks:
        pairs = integer_pairs(block[1], delimiter, layout.width, layout.ends)
        if pairs is None or layout.weight is not None:
            irregular = chain([block], blocks)
            break
        parsed.append(pairs)
    pairs = np.concatenate(parsed)
    del parsed
    draft = Draft(format, *number_integers(pairs), notes=layout.notes)
    if not irregular:
        return draft
    table = table._replace(rows=split_rows(file.name, irregular, delimiter))
    # Where spaces part the cells, a row of another width means a name with a space, or no edge list.
    narrowest = layout.width if delimiter == SPACES and not layout.header else 0
    return _add_rows(
        draft, table, layout, range(sys.maxsize) if columns else range(narrowest, layout.width + 1)
    )


def read_edge_rows(format: str, table: Table, options: EdgeOptions) -> Draft:
    """The graph in rows whose cells are already apart, as those of a sheet are."""
    sample = list(islice(table.rows, SAMPLE_ROWS))
    layout = find_layout(table, sample, options)
    rows = (row for row in chain(sample, table.rows) if row[0] >= layout.start)
    empty = Draft(format, [], as_ends([]), notes=layout.notes)
    return _add_rows(empty, table._replace(rows=rows), layout, range(sys.maxsize))


def _from_line(blocks: Iterable[Block], start: int) -> Iterator[Block]:
    for first, block in blocks:
        if first >= start:
            yield first, block
        elif rest := "".join(block.split("\n", start - first)[start - first :]):
            yield start, rest


def _add_rows(draft: Draft, table: Table, layout: Layout, widths: range) -> Draft:
    numbering = Numbering(map(str, draft.keys))
    positions = array("i")
    source, target = layout.ends
    last = max(layout.ends)
    first_line = 0
    weights = []
    for row in table.rows:
        cells = row[1]
        if cells == layout.header:  # Files that were joined end to end repeat it.
            continue
        if len(cells) <= last or len(cells) not in widths or not cells[source] or not cells[target]:
            raise _bad_row(table, row, layout)
        if "\n" in cells[source] or "\n" in cells[target]:
            raise error_at(
                table.name, row[0], "a name runs over several lines; is a quote unclosed?", table.unit
            )
        positions.append(numbering[cells[source]])
        positions.append(numbering[cells[target]])
        first_line = first_line or row[0]
        if layout.weight is not None:
            weights.append(as_weight(cells[layout.weight]) if layout.weight < len(cells) else 1.0)
    if layout.weight is not None:
        draft.weights = np.array(weights, np.float64)

    names = [str(key) for key in numbering]
    ends = np.concatenate([draft.ends, as_ends(positions)])
    keys = typed_keys(names)
    if keys and isinstance(keys[0], int):
        keys, ends = number_integers(np.array(keys, np.int64)[ends])
        return replace(draft, keys=keys, ends=ends)
    notes = draft.notes + _key_notes(table, names)
    if (
        not layout.header
        and not draft.keys
        and len(ends) > 2
        and ends[1:].min() > 1
        and draft.format != "edgelist"
    ):
        notes.append(
            f"Took {table.unit} {first_line} of {table.name} as an edge, though its nodes have no other. "
            f"If it is a header, pass columns={tuple(names[:2])}."
        )
    return replace(draft, keys=keys, ends=ends, notes=notes)


def _key_notes(table: Table, names: list[str]) -> list[str]:
    """Warnings about string keys that were probably meant as something else."""
    notes = []
    if rounded := next(filter(_ROUNDED.fullmatch, names), None):
        notes.append(
            f"{table.name} has the key {rounded!r}: a spreadsheet may have rounded long ids into one."
        )
    if 2 * sum(map(is_number, names[:SAMPLE_ROWS])) > len(names[:SAMPLE_ROWS]):
        odd = excerpt(next(name for name in names if not is_integer(name)))
        notes.append(f"The keys of {table.name} are strings, because {odd} is not a plain integer.")
    variants = {normalize("NFKC", name): name for name in names if not is_normalized("NFKC", name)}
    if twin := next((name for name in names if name in variants), None):
        notes.append(f"The keys {twin!a} and {variants[twin]!a} look alike, but are two nodes.")
    return notes


def _bad_row(table: Table, row: Row, layout: Layout) -> LoadError:
    number, cells = row
    if any(end >= len(cells) or not cells[end] for end in layout.ends):
        cause = f"an edge needs two ends, but one is missing in {excerpt(cells)}"
    else:
        cause = (
            f"{excerpt(cells)} has {len(cells)} cells where the table has {layout.width}. Put a name that "
            f"holds the delimiter in double quotes, or pass columns={layout.ends} to ignore the other cells."
        )
    return error_at(table.name, number, cause, table.unit)
