"""Excel workbooks: a sheet of edges and, if there is one, a sheet of nodes."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

from .._archives import open_zip
from .._attributes import as_text
from .._errors import LoadError, error_at, require
from .._files import File
from .._tables.delimited import Row, Table, plain_spaces
from .._tables.first_rows import MAX_TITLE_ROWS
from .._tables.headers import fold, named_ends
from .._values import storable

_EDGE_SHEET = re.compile(r"edge|link|relation|connection")
_NODE_SHEET = re.compile(r"node|vertices|vertex|elements|people")
_MAX_ROWS = 2**20  # Excel's own limit; a damaged row number could otherwise keep the reader counting.


def is_workbook(file: File) -> bool:
    """Whether a zip file is a workbook."""
    with file.seekable() as stream:
        return any(name.startswith("xl/workbook") for name in open_zip(file, stream).namelist())


@contextmanager
def open_sheets(file: File) -> Iterator[dict[str, Table]]:
    """The visible sheets that are not empty, by title."""
    require("defusedxml", "excel", "Reading an Excel file")  # With it, openpyxl refuses XML entities.
    openpyxl = require("openpyxl", "excel", "Reading an Excel file")
    # openpyxl warns of the styles and extensions that it drops, none of which matter here.
    with file.seekable() as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        open_zip(file, stream)
        with _explained(file):
            workbook = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        sheets = {}
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()
            name = f"{file.name}, sheet {sheet.title!r}"
            typed: set[str] = set()
            if sheet.sheet_state == "visible" and next(_rows(file, name, sheet, typed), None):
                sheets[sheet.title] = Table(name, _rows(file, name, sheet, typed), typed=typed)
        if not sheets:
            raise LoadError(f"{file.name} is empty")
        yield sheets


def node_sheet(sheets: dict[str, Table]) -> str | None:
    return next((title for title in sheets if _NODE_SHEET.search(fold(title))), None)


def edge_sheet(sheets: dict[str, Table]) -> str:
    """The sheet whose title or header says edges, or else the first table that is not the node sheet."""
    ranks = {}
    for title, table in sheets.items():
        top = list(islice(table.rows, MAX_TITLE_ROWS))
        sheets[title] = table._replace(rows=chain(top, table.rows))
        ranks[title] = (
            _EDGE_SHEET.search(fold(title)) is not None,
            title != node_sheet(sheets),
            any(named_ends(cells) for _, cells in top),
            len(top[-1][1]) > 1,
        )
    return max(ranks, key=ranks.__getitem__)


@contextmanager
def _explained(file: File) -> Iterator[None]:
    try:
        yield
    except LoadError:
        raise
    except Exception as error:  # openpyxl has no error type: damage surfaces as whatever it trips over.
        if "Forbidden" in repr(error) + repr(error.__cause__):
            raise LoadError(f"{file.name} declares XML entities, which are refused") from error
        raise LoadError(f"{file.name} is not a sound .xlsx workbook: {error}") from error


def _rows(file: File, name: str, sheet: Any, typed: set[str]) -> Iterator[Row]:
    with _explained(file):
        for number, row in enumerate(sheet.iter_rows(), 1):
            if number > _MAX_ROWS:
                raise error_at(name, number, f"a sheet has at most {_MAX_ROWS:,} rows", "row")
            cells = [_text(cell) for cell in row]
            typed.update(
                text
                for cell, text in zip(row, cells, strict=True)
                if text[-4:-3] == "." and type(cell.value) is float
            )
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells


def _text(cell: Any) -> str:
    """A cell as the sheet shows it, as far as a key depends on that: 7 under the format `000` is `007`."""
    value = storable(cell.value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else plain_spaces(as_text(value)).strip()
