"""Pajek networks (.net) and projects (.paj), whose partitions and vectors become node properties."""

import math
import re
from array import array
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby, takewhile

import numpy as np

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._limits import check_declared_nodes
from .._numbers import read_number
from .._options import EdgeOptions
from .._tables.delimited import split_words
from .._tables.headers import is_number
from .._values import infer_column
from .._weights import UNNAMED, PropertyWeights
from .declared import key_by_label

Lines = Iterator[tuple[int, str]]
Edges = Iterator[tuple[int, int, str]]
"""The numbers of the two ends, and the value if there is one."""

START = re.compile(
    r"(?:(?:[%#]|//|/\*).*\n\s*)*+\*[ \t]*(?:vertices|network|edges|arcs|links|bipartite)(?:list)?(?![a-z])",
    re.IGNORECASE,
)

_COMMENTS = ("%", "#", "//", "/*")
_HEADING = re.compile(r"\*\s*([^\W\d]*)\s*(.*)")
# `*Links` and `*Bipartite` are Infomap's.
_EDGE_SECTION = re.compile(r"\*(?:(?:edge|arc|link)s?(?:lists?)?|matrix|bipartite)")
_COLUMNS = ("*partition", "*vector")
_WITHOUT_EDGES = ("*permutation", "*cluster", "*hierarchy")
_TWO_NUMBERS = re.compile(r"[0-9]+\s+[0-9]+(?!\S)|[AHSDR][EA]\s+[0-9]")  # Or an event of a network in time.
_ANY_NUMBER = range(10**18)


def read_pajek(file: File, options: EdgeOptions) -> Draft:
    network = _Network(file, options)
    # Each part of a project has its own `*Vertices`. `part` says which part the next `*Vertices` belongs to.
    part, part_name = "*network", ""
    for number, section, argument, lines in _sections(file):
        if network.has_vertices and (
            section == "*network" or (section == "*vertices" and part == "*network")
        ):
            network.notes.append(f"Only the first network was read; a second begins on line {number}.")
            break
        if section in ("*network", *_COLUMNS, *_WITHOUT_EDGES):
            part, part_name = section, argument
        if section == "*vertices" and part == "*network":
            network.add_vertices(number, argument, lines)
        elif _EDGE_SECTION.fullmatch(section):
            network.add_edges(number, section, argument, lines)
        elif part in _COLUMNS and section in (part, "*vertices"):
            name = re.sub(r"\.(clu|vec)$", "", part_name.strip('"')) or part[1:]
            network.columns[name] = [word for _, text in lines for word in text.split()]
        else:
            network.skip(number, part if section == "*vertices" else section, lines)
    return key_by_label(network.draft())


class _Network:
    """Collects the sections of one network."""

    def __init__(self, file: File, options: EdgeOptions) -> None:
        self._file = file
        self._weights = PropertyWeights(file.name, options.weight)
        self._kinds: set[str] = set()
        self._declared: range | None = None  # The numbers of the vertices, if `*Vertices` counts them.
        self._first_group: int | None = None  # The first vertex of the second mode.
        self._labels: dict[int, str] = {}
        self._ends = array("q")
        self.has_vertices = False
        self.columns: dict[str, list[str]] = {}
        self.notes: list[str] = []

    def add_vertices(self, number: int, argument: str, lines: Lines) -> None:
        self.has_vertices = True
        if self._kinds:
            raise error_at(self._file.name, number, "edges come before `*Vertices`")
        listed = [(line, split_words(text)) for line, text in lines]
        if argument and not argument.startswith(_COMMENTS):
            count, members = _vertex_counts(self._file, number, argument)
            first = 0 if listed and listed[0][1][0] == "0" else 1
            self._declared = range(first, first + count)
            self._first_group = first + members if members else None
        for line, (vertex, *rest) in listed:
            self._labels[_vertex(self._file, line, vertex, self._numbers)] = rest[0] if rest else ""

    def add_edges(self, number: int, section: str, argument: str, lines: Lines) -> None:
        file = self._file
        if section == "*bipartite" and argument:
            self._first_group = _vertex(file, number, argument.split()[0], self._numbers)
        if section == "*matrix":
            vertices = sorted(self._labels) if self._declared is None else self._declared
            edges = _matrix_edges(
                file, number, lines, vertices, bisect_left(vertices, self._first_group or 0)
            )
        else:
            edges = _listed_edges(file, lines, self._numbers, adjacency="list" in section)
        self._kinds.add(section)
        for source, target, value in edges:
            self._ends.extend((source, target))
            self._weights.add({UNNAMED: value} if value else {})

    def skip(self, number: int, section: str, lines: Lines) -> None:
        """Note a section that is not read, and refuse one that may hold edges."""
        count = 0
        for _, text in lines:
            count += 1
            if section not in _WITHOUT_EDGES and _TWO_NUMBERS.match(text):
                cause = (
                    f"the section {excerpt(section)} seems to hold edges, but is not one that can be read. "
                    "Call it `*Edges` if each line begins with two vertices, or else remove it"
                )
                raise error_at(self._file.name, number, cause)
        if count:
            what = f"the section {excerpt(section)}" if section else "the text above the first section"
            self.notes.append(f"Skipped {what}, which begins on line {number} of {self._file.name}.")

    @property
    def _numbers(self) -> range:
        return _ANY_NUMBER if self._declared is None else self._declared

    def draft(self) -> Draft:
        if not (self.has_vertices or self._kinds):
            raise LoadError(f"{self._file.name} is not a Pajek network: it has no `*Vertices`")
        labels, pairs = self._labels, np.array(self._ends, np.int64).reshape(-1, 2)
        vertices: Sequence[int] | None = self._declared
        if vertices is None:
            vertices = sorted({*labels, *self._ends})
        count = len(vertices)
        check_declared_nodes(self._file.name, count, len(pairs) + len(labels))
        ends = np.searchsorted(vertices, pairs).astype(np.int32)
        draft = Draft("pajek", list(vertices), ends, notes=self.notes)
        draft.weights, draft.mirrored = self._weights.weights(draft.notes), self._kinds == {"*matrix"}
        if self._first_group is not None:
            draft.is_group = np.array(vertices) >= self._first_group
        if any(labels.values()):
            draft.properties["label"] = [labels.get(vertex) or None for vertex in vertices]
        for name, texts in self.columns.items():
            if len(texts) == count:
                draft.properties[name] = infer_column(texts)
            else:
                draft.notes.append(
                    f"Skipped {name!r}, which has {len(texts):,} values for {count:,} vertices."
                )
        return draft


def _sections(file: File) -> Iterator[tuple[int, str, str, Lines]]:
    """Each section's line, its keyword in lower case, the rest of that line, and the lines under it.

    What stands above the first section comes with an empty keyword.
    """
    heading = (1, "")

    def heading_of(line: tuple[int, str]) -> tuple[int, str]:
        nonlocal heading
        if line[1].startswith("*"):
            heading = line
        return heading

    uncommented = (line for line in file.lines() if not line[1].startswith(_COMMENTS))
    for (number, text), lines in groupby(uncommented, heading_of):
        words = _HEADING.match(text)
        keyword, argument = (f"*{words[1].lower()}", words[2]) if words else ("", "")
        yield number, keyword, argument, (line for line in lines if line[1][0] != "*")


def _vertex_counts(file: File, line: int, argument: str) -> tuple[int, int]:
    """The number of vertices, and how many of them are of the first mode (0 if there is only one)."""
    match = re.match(r"([0-9]{1,9})(?:\s+([0-9]{1,9}))?(?!\S)", argument)
    if not match or int(match[2] or 0) > int(match[1]):
        raise error_at(
            file.name, line, f"`*Vertices` needs a number below a billion, not {excerpt(argument)}"
        )
    return int(match[1]), int(match[2] or 0)


def _vertex(file: File, line: int, word: str, numbers: range) -> int:
    if not (word.isdecimal() and len(word) < 19 and int(word) in numbers):
        span = "" if numbers is _ANY_NUMBER else f" from {numbers.start} to {numbers.stop - 1}"
        raise error_at(file.name, line, f"{excerpt(word)} is not a vertex number{span}")
    return int(word)


def _listed_edges(file: File, lines: Lines, numbers: range, *, adjacency: bool) -> Edges:
    for line, text in lines:
        words = list(takewhile(lambda word: not word.startswith(_COMMENTS), text.split()))
        if words[0].endswith(":"):  # The number of the relation, in a network that has several.
            del words[0]
        if len(words) < (1 if adjacency else 2):
            raise error_at(file.name, line, f"an edge needs two ends, but one is missing in {excerpt(text)}")
        source, *targets = (_vertex(file, line, word, numbers) for word in words[: None if adjacency else 2])
        # What follows the ends is a value, or else how to draw the edge, as in `c Blue`.
        value = (
            words[2]
            if not adjacency and len(words) > 2 and not math.isnan(read_number(words[2]).value)
            else ""
        )
        for target in targets:
            yield source, target, value


def _matrix_edges(file: File, number: int, lines: Lines, vertices: Sequence[int], first_mode: int) -> Edges:
    count = len(vertices)
    height, width = first_mode or count, count - first_mode
    cell = 0
    for line, text in lines:
        for word in text.split():
            if not is_number(word) or cell == height * width:
                raise error_at(file.name, line, f"{excerpt(word)} does not fit a {height} by {width} matrix")
            if float(word.replace(",", ".")):
                yield vertices[cell // width], vertices[first_mode + cell % width], word
            cell += 1
    if cell < height * width:
        raise error_at(file.name, number, f"the matrix has {cell:,} of its {height * width:,} values")
