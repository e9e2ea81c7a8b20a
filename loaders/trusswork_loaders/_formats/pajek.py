"""Pajek networks (.net) and projects (.paj), whose partitions and vectors become node properties."""

import re
from array import array
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._keys import as_ends
from .._limits import check_declared_nodes
from .._options import EdgeOptions
from .._tables.delimited import split_words
from .._tables.headers import is_number
from .._values import infer_column
from .._weights import UNNAMED, PropertyWeights
from .declared import key_by_label

Lines = Iterator[tuple[int, str]]
Edges = Iterator[tuple[int, int, str]]
"""The positions of the two ends, and the value if there is one."""

START = re.compile(r"(?:%.*\n\s*)*+\*(?:vertices|network)\b", re.IGNORECASE)

_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(file: File, options: EdgeOptions) -> Draft:
    weights = PropertyWeights(file.name, options.weight)
    kinds = set()
    count: int | None = None
    first_mode = 0
    labels: dict[int, str] = {}
    positions = array("i")
    columns: dict[str, list[str]] = {}
    notes: list[str] = []
    # Each part of a project has a `*Vertices` of its own: this is the part that the next one belongs to.
    part, part_name = "*network", ""
    for number, section, argument, lines in _sections(file):
        if section == "*network" and count is not None:
            notes.append(f"Only the first network was read; a second begins on line {number}.")
            break
        if section == "*vertices" and count is None and part == "*network":
            count, first_mode = _vertex_counts(file, number, argument)
            for line, text in lines:
                vertex, *rest = split_words(text)
                labels[_position(file, line, vertex, count)] = rest[0] if rest else ""
        elif section == "*vertices" and part in ("*partition", "*vector"):
            name = re.sub(r"\.(clu|vec)$", "", part_name.strip('"')) or part[1:]
            columns[name] = [word for _, text in lines for word in text.split()]
        elif section in _EDGE_SECTIONS:
            if count is None:
                raise error_at(file.name, number, "edges come before `*Vertices`")
            if section == "*matrix":
                edges = _matrix_edges(file, number, lines, count, first_mode)
            else:
                edges = _listed_edges(file, lines, count, adjacency=section.endswith("list"))
            kinds.add(section)
            for source, target, value in edges:
                positions.extend((source, target))
                if options.weight:
                    weights.add({UNNAMED: value} if value else {})
        elif section != "*vertices":
            part, part_name = section, argument
    if count is None:
        raise LoadError(f"{file.name} is not a Pajek network: it has no `*Vertices`")
    check_declared_nodes(file.name, count, len(positions) // 2 + len(labels))

    draft = Draft("pajek", list(range(1, count + 1)), as_ends(positions), notes=notes)
    draft.weights, draft.mirrored = weights.weights(), kinds == {"*matrix"}
    if first_mode:
        draft.is_group = np.arange(count) >= first_mode
    if any(labels.values()):
        draft.properties["label"] = [labels.get(position) or None for position in range(count)]
    for name, texts in columns.items():
        if len(texts) == count:
            draft.properties[name] = infer_column(texts)
        else:
            notes.append(f"Skipped {name!r}, which has {len(texts):,} values for {count:,} vertices.")
    return key_by_label(draft)


def _sections(file: File) -> Iterator[tuple[int, str, str, Lines]]:
    """Each section's line, its keyword in lower case, the rest of that line, and the lines under it."""
    heading = (0, "")

    def heading_of(line: tuple[int, str]) -> tuple[int, str]:
        nonlocal heading
        if line[1].startswith("*"):
            heading = line
        return heading

    for (number, text), lines in groupby((line for line in file.lines() if line[1][0] != "%"), heading_of):
        if number:
            keyword, *argument = text.split(maxsplit=1)
            yield number, keyword.lower(), "".join(argument), (line for line in lines if line[0] != number)


def _vertex_counts(file: File, line: int, argument: str) -> tuple[int, int]:
    """The number of vertices, and how many of them are of the first mode (0 if there is only one)."""
    match = re.match(r"([0-9]{1,9})(?:\s+([0-9]{1,9}))?(?!\S)", argument)
    if not match or int(match[2] or 0) > int(match[1]):
        raise error_at(
            file.name, line, f"`*Vertices` needs a number below a billion, not {excerpt(argument)}"
        )
    return int(match[1]), int(match[2] or 0)


def _position(file: File, line: int, word: str, count: int) -> int:
    if not (word.isdecimal() and len(word) < 19 and 1 <= int(word) <= count):
        raise error_at(file.name, line, f"{excerpt(word)} is not a vertex number from 1 to {count}")
    return int(word) - 1


def _listed_edges(file: File, lines: Lines, count: int, *, adjacency: bool) -> Edges:
    for line, text in lines:
        words = text.split()
        if words[0].endswith(":"):  # The number of the relation, in a network that has several.
            del words[0]
        if len(words) < (1 if adjacency else 2):
            raise error_at(file.name, line, f"an edge needs two ends, but one is missing in {excerpt(text)}")
        source, *targets = (_position(file, line, word, count) for word in words[: None if adjacency else 2])
        value = words[2] if not adjacency and len(words) > 2 and is_number(words[2]) else ""
        for target in targets:
            yield source, target, value


def _matrix_edges(file: File, number: int, lines: Lines, count: int, first_mode: int) -> Edges:
    height, width = first_mode or count, count - first_mode
    cell = 0
    for line, text in lines:
        for word in text.split():
            if not is_number(word) or cell == height * width:
                raise error_at(file.name, line, f"{excerpt(word)} does not fit a {height} by {width} matrix")
            if float(word.replace(",", ".")):
                yield cell // width, first_mode + cell % width, word
            cell += 1
    if cell < height * width:
        raise error_at(file.name, number, f"the matrix has {cell:,} of its {height * width:,} values")
