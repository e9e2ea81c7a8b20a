"""Text with a row on each line: which character parts its cells, and the rows themselves."""

import csv
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain, islice, takewhile
from typing import NamedTuple

from .._errors import LoadError, error_at
from .._files import Block, File
from .._limits import check_width
from .headers import named_ends

Row = tuple[int, list[str]]
"""The number of a row's first line, and its cells, trimmed and without empty ones at the end."""

SPACES = " "
"""As a delimiter, any run of spaces and tabs."""

SAMPLE_ROWS = 5000
"""How many of its first rows a table is judged by."""

_SAMPLE_CELLS = 200_000
_DELIMITER_ROWS = 200
_DELIMITER_CHARACTERS = 20_000

# In order of preference: a comma inside a cell is far commoner than a tab or a semicolon is.
_DELIMITERS = ("\t", ";", ",", "|")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;]*', re.IGNORECASE)
_SURE_DECIMAL = re.compile(r"-?[0-9]+([.,])(?:[0-9]{1,2}|[0-9]{4,})")
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
# What may follow the cells of a line parted by spaces: a comment, or networkx's dictionary of edge data.
_TRAILER = re.compile(r"""\s(?:#\s|\{['"}]).*""")


class Table(NamedTuple):
    """Rows of text, from a file or from a sheet of a workbook."""

    name: str
    rows: Iterator[Row]
    delimiter: str | None = None
    """`None` for a sheet."""
    typed: Container[str] = ()
    """In a sheet, the texts like `1.234` read so far from numeric cells. Their point is a decimal point."""

    @property
    def unit(self) -> str:
        return "line" if self.delimiter else "row"


class Sample(NamedTuple):
    rows: list[Row]
    whole: bool
    """Whether these are all the rows of their table."""


def take_sample(table: Table) -> Sample:
    """Take the first rows out of a table."""
    rows, cells = [], 0
    for row in table.rows:
        check_width(table.name, *row)
        rows.append(row)
        cells += len(row[1])
        if len(rows) == SAMPLE_ROWS or (cells > _SAMPLE_CELLS and len(rows) > 3):
            return Sample(rows, whole=False)
    if not rows:
        raise LoadError(f"{table.name} is empty: it holds no edges")
    return Sample(rows, whole=True)


def is_comment(line: str, delimiter: str) -> bool:
    """Whether a line is a comment. `#python,#java` is not: its first name is a hashtag."""
    if line[:1] not in ("#", "%"):
        return False
    return delimiter == SPACES or not line[1:2].isalpha() or delimiter not in line


def find_delimiter(file: File, fallback: str = SPACES) -> str:
    """The delimiter that makes the best table of the first lines, or `fallback` if none makes one."""
    lines = [line[:_DELIMITER_CHARACTERS] for _, line in islice(_untrimmed_lines(file), _DELIMITER_ROWS)]
    if lines and (hint := _EXCEL_HINT.fullmatch(lines[0])):
        return hint[1]
    scores = {delimiter: _score(lines, delimiter) for delimiter in (*_DELIMITERS, SPACES)}
    best = max(scores, key=scores.__getitem__)
    return best if any(scores[best]) else fallback


def _untrimmed_lines(file: File) -> Iterator[tuple[int, str]]:
    for number, line in _numbered(file.blocks()):
        if line.strip(" \t,;") and not re.match(r"\s*[#%](?:\W|$)", line):
            yield number, line


def _score(lines: Sequence[str], delimiter: str) -> tuple[bool, float, float]:
    """How well a delimiter fits the lines.

    The score is whether it reveals a known header, the share of rows that begin with two integers, and the share of
    rows that have the commonest width.
    """
    lines = [line for line in lines if not is_comment(line, delimiter)]
    if delimiter == SPACES:
        rows = [split_words(line) for line in lines]
    else:
        plain = (_TRAILER.sub("", line) if " {'" in line else line for line in lines)
        try:
            rows = list(csv.reader(plain, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            rows = [line.split(delimiter) for line in lines]
    title = next((at for at, row in enumerate(rows) if len(row) > 1), len(rows))
    body = rows[title:]
    # Spaces find `from` and `to` in many a title, so for them the header must be as wide as the rows.
    has_header = any(named_ends(r) and (delimiter != SPACES or len(r) == len(body[-1])) for r in body[:20])
    if not has_header and (len(body) <= title or 2 * sum(len(row) > 1 for row in body) < len(body)):
        return False, 0.0, 0.0
    integers = sum(len(row) > 1 and row[0].strip().isdigit() and row[1].strip().isdigit() for row in body)
    if len(body) > 1 and body[0][0][:1] == "#":  # A header such as BioGRID's, which spaces make a comment.
        integers += bool(integers)
    # Names may hold spaces, so rows of equal width are no evidence that spaces are the delimiter.
    even = 0 if delimiter == SPACES else max(Counter(map(len, body)).values())
    return has_header, integers / len(rows) if 2 * integers > len(body) else 0.0, even / len(rows)


def expects_decimal_comma(table: Table, cells: Iterable[str]) -> bool | None:
    """Whether these cells have decimal commas. `None` if they show no decimal mark and the delimiter is `;`."""
    marks = {found[1] for cell in cells if (found := _SURE_DECIMAL.fullmatch(cell))}
    return marks == {","} if marks or table.delimiter != ";" else None


def split_words(line: str) -> list[str]:
    """The cells of a line parted by spaces, in which double quotes keep a name together."""
    if '"' in line:
        words = takewhile(lambda word: not _TRAILER.match(f" {word[1]} "), _WORD.findall(line))
        return [quoted.replace('""', '"') or bare for quoted, bare in words]
    return (_TRAILER.sub("", line) if "{" in line or "#" in line else line).split()


def plain_spaces(text: str) -> str:
    """Text without the no-break and zero-width spaces that pasting leaves, and that nobody can type."""
    return text.replace("\u00a0", " ").replace("\u202f", " ").replace("\u200b", "")


def without_inner_quotes(cells: list[str]) -> list[str]:
    """The cells without the second pair of quotes in which some versions of Neo4j Browser put every string."""
    values = [cell for cell in cells if cell not in ("", "null")] if '"' in "".join(cells[:20]) else []
    if values and all(len(cell) > 2 and cell[0] == cell[-1] == '"' for cell in values):
        return [cell[1:-1] if cell[:1] == '"' else cell for cell in cells]
    return cells


def _numbered(blocks: Iterable[Block]) -> Iterator[tuple[int, str]]:
    for first, block in blocks:
        yield from enumerate(plain_spaces(block[:-1]).split("\n"), first)


def split_rows(name: str, blocks: Iterable[Block], delimiter: str) -> Iterator[Row]:
    """The rows of `blocks`, without empty rows and comments."""
    lines = _numbered(blocks)
    for number, line in lines:
        if is_comment(line.lstrip(" "), delimiter) or (number == 1 and _EXCEL_HINT.fullmatch(line)):
            continue
        if delimiter == SPACES:
            cells = split_words(line)
        else:
            raw = (
                _split_quoted(name, number, line, lines, delimiter) if '"' in line else line.split(delimiter)
            )
            cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _split_quoted(
    name: str, number: int, line: str, following: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    """The cells of a row that has quotes, and so may go on over the following lines."""
    # Within one line, what follows a closing quote is harmless: `"Ann" ,Bo`. Over several lines it means
    # that a stray quote has swallowed the rows up to the next one.
    text = chain([line], (more for _, more in following))
    try:
        cells = next(csv.reader([line + "\n"], delimiter=delimiter, skipinitialspace=True))
        if not cells[-1].endswith("\n"):
            return cells
        lines = (each + "\n" for each in text)
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        cause = f"a quote opens here, and no cell ends with one within {csv.field_size_limit():,} characters"
        raise error_at(name, number, cause) from None


def read_table(file: File, delimiter: str) -> Table:
    return Table(file.name, split_rows(file.name, file.blocks(), delimiter), delimiter)
