"""The CSV files of `neo4j-admin database import`: typed headers, id spaces, headers in files of their own."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from .._errors import LoadError, error_at, excerpt
from .._files import File, plain_name
from .._graph import Draft
from .._keys import as_ends, typed_keys
from .._options import EdgeOptions
from .._tables.delimited import Row, read_table
from .._values import as_columns, declared_value
from .._weights import PropertyWeights
from .declared import undeclared_notes

_HEADER = re.compile(r'[^\n]*:(?:ID|START_ID)(?:[({",;|\t\n]|$)', re.IGNORECASE)
_FIELD = re.compile(r"(.*?)(?::(\w+(?:\[\])?)(?:\((.*)\))?(?:\{.*\})?)?", re.DOTALL)
_HEADER_FILE = re.compile(r"[-_.]?headers?$|^headers?[-_.]?", re.IGNORECASE)


class _Field(NamedTuple):
    name: str
    kind: str
    space: str


class _Part(NamedTuple):
    file: File
    fields: list[_Field]
    rows: Iterator[Row]

    def column(self, kind: str) -> int | None:
        return next((at for at, field in enumerate(self.fields) if field.kind == kind), None)


def has_header(file: File) -> bool:
    """Whether the file begins with the header of a node file or of a relationship file."""
    return _HEADER.match(file.text_head()) is not None


def header_file(file: File) -> File | None:
    """The file beside this one that holds its header: `people_header.csv` for `people-part1.csv`."""
    stem = plain_name(file.path).stem
    matches = {}
    for path in file.path.parent.glob("*[Hh][Ee][Aa][Dd][Ee][Rr]*"):
        owner = _HEADER_FILE.sub("", plain_name(path).stem)
        if re.fullmatch(rf"{re.escape(owner)}[-_.]?(?:part|data)?[-_.]?[0-9]*", stem) and path != file.path:
            matches[owner] = path
    if not matches:
        return None
    header = file.files.open(matches[max(matches, key=len)])
    return header if has_header(header) else None


def belongs(file: File) -> bool:
    return has_header(file) or header_file(file) is not None


def read_neo4j_admin(files: Sequence[File], options: EdgeOptions) -> Draft:
    parts = [_part(file) for file in files]
    records: dict[tuple[str, str], dict[str, Any]] = {}
    for part in parts:
        if (column := part.column("id")) is not None:
            _read_nodes(part, column, records)
    nodes = {node: position for position, node in enumerate(records)}
    positions = array("i")
    weights = PropertyWeights(files[-1].name if len(files) == 1 else "the import", options.weight)
    relationships = [part for part in parts if part.column("id") is None]
    if not relationships:
        raise LoadError(f"{files[0].name} holds nodes; give the folder, or a file with :START_ID and :END_ID")
    for part in relationships:
        start, end = part.column("start_id"), part.column("end_id")
        if start is None or end is None:
            raise error_at(part.file.name, 1, "the header needs :ID, or both :START_ID and :END_ID")
        named = {
            field.name: at for at, field in enumerate(part.fields) if field.name and at not in (start, end)
        }
        for row in part.rows:
            positions.extend(nodes.setdefault(_node(part, row, at), len(nodes)) for at in (start, end))
            if options.weight:
                weights.add({name: row[1][at] for name, at in named.items() if at < len(row[1])})

    uses = Counter(identifier for _, identifier in nodes)
    names = [identifier if uses[identifier] == 1 else f"{space}:{identifier}" for space, identifier in nodes]
    if len(set(names)) < len(names):
        names = [f"{space}:{identifier}" for space, identifier in nodes]
    notes = undeclared_notes(names[len(records) :]) if records else []
    if renamed := [name for name, node in zip(names, nodes, strict=True) if name != node[1]]:
        notes.append(
            f"An id that is in several id spaces has its space in front: {len(renamed):,} keys, "
            f"such as {excerpt(renamed[0])}."
        )
    properties = as_columns(records.values(), len(nodes))
    ends = as_ends(positions)
    return Draft(
        "neo4j-admin", typed_keys(names), ends, properties, notes=notes, weights=weights.weights(notes)
    )


def _part(file: File) -> _Part:
    header = file if has_header(file) else header_file(file)
    if header is None:
        raise error_at(file.name, 1, "there is no header with :ID or :START_ID, here or in a file beside it")
    line = header.text_head().partition("\n")[0]
    delimiter = max(",;\t|", key=re.sub(r"\{.*?\}", "", line).count)
    _, cells = next(read_table(header, delimiter).rows)
    matches = filter(None, map(_FIELD.fullmatch, cells))
    fields = [_Field(match[1], (match[2] or "string").lower(), match[3] or "") for match in matches]
    return _Part(file, fields, islice(read_table(file, delimiter).rows, int(header is file), None))


def _node(part: _Part, row: Row, column: int) -> tuple[str, str]:
    line, cells = row
    if column >= len(cells) or not cells[column]:
        raise error_at(part.file.name, line, f"the :{part.fields[column].kind.upper()} is missing")
    if len(cells) > len(part.fields):
        raise error_at(part.file.name, line, f"{len(cells)} cells are under a header of {len(part.fields)}")
    return part.fields[column].space, cells[column]


def _read_nodes(part: _Part, column: int, records: dict[tuple[str, str], dict[str, Any]]) -> None:
    for line, cells in part.rows:
        node = _node(part, (line, cells), column)
        record: dict[str, Any] = {}
        for (name, kind, _), text in zip(part.fields, cells, strict=False):
            if not text or kind in ("id", "ignore"):
                continue
            try:
                if kind == "label":
                    record.setdefault("labels", []).extend(text.split(";"))
                elif kind.endswith("[]"):
                    record[name] = [declared_value(item, kind[:-2]) for item in text.split(";")]
                else:
                    record[name] = declared_value(text, kind)
            except ValueError:
                raise error_at(part.file.name, line, f"{excerpt(text)} is not of the type {kind}") from None
        if records.setdefault(node, record) != record:
            raise error_at(part.file.name, line, f"a second, different node has the id {excerpt(node[1])}")
