"""UCINET's DL: a header of keywords and labels, then `data:` as matrices, lists of edges or lists of nodes."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._keys import Key, as_ends, typed_keys
from .._limits import check_declared_nodes
from .._numbers import read_number
from .._options import EdgeOptions
from .._values import MISSING_WORDS
from .._weights import MISSING, check_unnamed
from .matrix import cell_value

Lines = Iterator[tuple[int, list[str]]]
Edges = Iterator[tuple[int, int, float]]

START = re.compile(r"dl[\s,]+(?:n[rcm]?\s*[=\s]\s*[0-9]|format\b|title\b)", re.IGNORECASE)

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_SECTION = re.compile(
    r"\b(?:(row|col|column|level|matrix)\s+)?labels(?:\s+(embedded)\s*:?|\s*:)", re.IGNORECASE
)
_DATA = re.compile(r"(?:^|\s)data\s*:", re.IGNORECASE)
_FORMATS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
_FORMATS |= {"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"}


@dataclass
class _Side:
    """The rows or the columns: how many there are, and their labels as far as they are known."""

    count: int
    labels: list[str] = field(default_factory=list)
    embedded: bool = False
    _positions: dict[str, int] = field(default_factory=dict)

    def position(self, file: File, line: int, word: str) -> int:
        if not self.embedded:
            if not (word.isdecimal() and len(word) < 19 and 1 <= int(word) <= self.count):
                raise error_at(
                    file.name, line, f"{excerpt(word)} is not a node's number from 1 to {self.count}"
                )
            return int(word) - 1
        self._positions = self._positions or {label: at for at, label in enumerate(self.labels)}
        # UCINET ignores the case of a label.
        if word not in self._positions and len(self.labels) >= self.count:
            same = (at for at, label in enumerate(self.labels) if label.casefold() == word.casefold())
            if (found := next(same, None)) is None:
                raise error_at(
                    file.name, line, f"{excerpt(word)} is one more than the {self.count:,} nodes declared"
                )
            self._positions[word] = found
        if word not in self._positions:
            self._positions[word] = len(self.labels)
            self.labels.append(word)
        return self._positions[word]

    def keys(self, draft: Draft) -> list[Key]:
        if len(set(self.labels) - {""}) == len(self.labels) > 0 and (
            self.embedded or len(self.labels) == self.count
        ):
            if len(self.labels) < self.count:
                draft.notes.append(
                    f"Of the {self.count:,} nodes declared, only {len(self.labels):,} are named."
                )
            return typed_keys(self.labels)
        if self.labels:
            draft.notes.append(
                "The keys are the nodes' numbers, because some labels are missing or repeated."
            )
        return list(range(1, self.count + 1))


def read_ucinet(file: File, options: EdgeOptions) -> Draft:
    text_lines = file.lines()
    header = []
    for number, text in text_lines:
        above, *data = _DATA.split(text, maxsplit=1)
        header.append(above)
        if data:
            lines = ((line, _words(text)) for line, text in chain([(number, data[0])], text_lines))
            break
    else:
        raise LoadError(f"{file.name} is not UCINET DL: it has no `data:`")
    settings, rows, columns = _read_header(file, "\n".join(header))
    format = settings.get("format", "fm")
    format = _FORMATS.get(format, format)
    if format not in _FORMATS.values():
        raise LoadError(
            f"{file.name} is UCINET DL in the format {format!r}; save it as fullmatrix or edgelist1"
        )
    check_unnamed(file.name, options.weight, has_values="nodelist" not in format)
    matrices = int(settings.get("nm", 1))
    if "list" in format:
        edges = _listed_edges(file, lines, rows, columns, adjacency=format.startswith("node"))
    else:
        diagonal = settings.get("diagonal") != "absent"
        edges = _matrix_edges(file, lines, rows, columns, format, matrices, diagonal=diagonal)
    positions, values = array("i"), array("d")
    for row, column, value in edges:
        if value:
            positions.extend((row, column))
            values.append(value)

    check_declared_nodes(file.name, max(rows.count, columns.count), len(values))
    draft = Draft("dl", [], as_ends(positions), mirrored="edgelist" not in format)
    draft.keys = rows.keys(draft)
    draft.groups = None if columns is rows else columns.keys(draft)
    draft.weights = np.array(values, np.float64) if options.weight else None
    if matrices > 1:
        draft.notes.append(f"The edges are those of all the {matrices} matrices of {file.name} together.")
    return draft


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _read_header(file: File, header: str) -> tuple[dict[str, str], _Side, _Side]:
    """The settings, the rows and the columns. Rows and columns are one object unless the graph is two-mode."""
    keywords, *sections = _SECTION.split(header)
    parts = list(zip(sections[::3], sections[1::3], sections[2::3], strict=True))
    keywords = " ".join([keywords, *(text for _, embedded, text in parts if embedded)]).lower()
    settings = dict(re.findall(r"\b(n[rcm]?)[\s=]+([0-9]{1,9})\b", keywords))
    settings |= dict(re.findall(r"\b(format|diagonal)[\s=]+(\w+)", keywords))
    if "nr" in settings and "nc" in settings:
        rows, columns = _Side(int(settings["nr"])), _Side(int(settings["nc"]))
    elif "n" in settings:
        rows = columns = _Side(int(settings["n"]))
    else:
        raise LoadError(f"{file.name} is UCINET DL without its size: it needs N, or NR and NC")
    for which, embedded, text in parts:
        kind = (which or "").lower()[:3]
        for side in {"": (rows, columns), "row": (rows,), "col": (columns,)}.get(kind, ()):
            if embedded:
                side.embedded = True
            else:
                by_line = [line.strip().strip('"') for line in text.split("\n") if line.strip()]
                side.labels = by_line if len(by_line) == side.count else _words(text)
    is_square = rows.count == columns.count and rows.labels == columns.labels != []
    return settings, rows, rows if is_square else columns


def _listed_edges(file: File, lines: Lines, rows: _Side, columns: _Side, *, adjacency: bool) -> Edges:
    for line, words in lines:
        if words and words != ["!"]:  # That mark ends a matrix.
            row = rows.position(file, line, words[0])
            value = _edge_value(words[2]) if len(words) > 2 and not adjacency else 1.0
            for word in words[1 : None if adjacency else 2]:
                yield row, columns.position(file, line, word), value


def _edge_value(word: str) -> float:
    return MISSING if word in MISSING_WORDS else read_number(word).value


def _matrix_edges(
    file: File, lines: Lines, rows: _Side, columns: _Side, format: str, matrices: int, *, diagonal: bool
) -> Edges:
    stream = ((line, word) for line, words in lines for word in words)

    def take(count: int) -> list[tuple[int, str]]:
        taken = list(islice(stream, count))
        if len(taken) < count:
            raise LoadError(f"{file.name} ends before its {rows.count} by {columns.count} matrix does")
        return taken

    for _ in range(matrices if rows.count and columns.count > 1 - diagonal else 0):
        order = [columns.position(file, *each) for each in take(columns.count)] if columns.embedded else None
        for at in range(rows.count):
            row = rows.position(file, *take(1)[0]) if rows.embedded else at
            span = range(
                at if format == "upperhalf" else 0, at + 1 if format == "lowerhalf" else columns.count
            )
            cells = take(len(span) - (not diagonal and at in span))
            for column, (line, word) in zip((c for c in span if diagonal or c != at), cells, strict=True):
                if (value := cell_value(word)) is None:
                    raise error_at(file.name, line, f"a cell of a matrix is a number, not {excerpt(word)}")
                yield row, order[column] if order else column, value
    if extra := next(stream, None):
        raise error_at(
            file.name, extra[0], f"there are more cells than a {rows.count} by {columns.count} matrix has"
        )
