"""Node tables: which column holds the keys, and how their rows are joined to a graph."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from ._errors import LoadError, error_at, excerpt
from ._files import File
from ._graph import Draft
from ._keys import Key, Numbering, is_integer
from ._limits import check_node_table, check_properties, check_width
from ._tables.delimited import SPACES, Table, find_delimiter, read_table, without_inner_quotes
from ._tables.first_rows import MAX_TITLE_ROWS, title_notes, usual_width
from ._tables.frames import Frame, cell_text, column_keys
from ._tables.headers import fold, is_noun, is_number
from ._tables.lists import split_lists
from ._values import infer_column, storable

_KEY_NAMES = ("id", "key", "nodeid", "node", "vertex")


@dataclass
class NodeTable:
    keys: Sequence[Key]
    """Unique."""
    properties: dict[str, list[Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    from_text: bool = True


def join(draft: Draft, table: NodeTable) -> Draft:
    """The graph with the table's nodes first, in its order, and with its properties."""
    own, given = _agree_on_type(draft, table)
    numbering = Numbering(given)
    moved = [numbering[key] for key in own]
    sides = (draft.properties, table.properties)
    check_properties(
        len(numbering), sum(map(len, sides)), sum(len(c) for side in sides for c in side.values())
    )
    properties: dict[str, list[Any]] = {}
    for name, values in draft.properties.items():
        properties[name] = column = [None] * len(numbering)
        for position, value in zip(moved, values, strict=True):
            column[position] = value
    for name, values in table.properties.items():
        properties.setdefault(name, [None] * len(numbering))[: len(values)] = values
    notes = draft.notes + table.notes
    if absent := list(numbering)[len(given) :]:
        notes.append(f"Nodes that the node table lacks: {len(absent):,}, such as {excerpt(absent[0])}.")
    if len(numbering) > len(own):
        present = set(own)
        lone = [key for key in given if key not in present]
        notes.append(f"Nodes that only the node table has: {len(lone):,}, such as {excerpt(lone[0])}.")
    ends = draft.ends.copy()
    nodes = ends if draft.groups is None else ends[:, :1]
    nodes[:] = np.array(moved, np.int32)[nodes]
    return replace(draft, keys=list(numbering), ends=ends, properties=properties, notes=notes)


def _agree_on_type(draft: Draft, table: NodeTable) -> tuple[Sequence[Key], Sequence[Key]]:
    """The keys of the draft and of the table, typed so that `7` read from text matches 7 or "7" in the other."""
    if draft.from_text and table.from_text:
        kind = int if all(is_integer(str(key)) for key in (*draft.keys, *table.keys)) else str
        return [kind(key) for key in draft.keys], [kind(key) for key in table.keys]
    if draft.from_text:
        return keys_like(draft.keys, table.keys), table.keys
    return draft.keys, keys_like(table.keys, draft.keys) if table.from_text else table.keys


def keys_like(texts: Sequence[Key], model: Collection[Key]) -> list[Key]:
    """Convert keys read from text to match `model`.

    A text becomes the key of `model` that is spelled the same. Any other text that spells an integer becomes one if
    `model` has no string key.
    """
    known = {str(key): key for key in model}
    integers = not any(isinstance(key, str) for key in model)
    return [
        known[text] if text in known else int(text) if integers and is_integer(text) else text
        for text in map(str, texts)
    ]


def text_table(file: File, known: Collection[str]) -> Table:
    """The rows of a node file. Spaces separate the cells, unless the file is one column of names with spaces."""
    check_node_table(file.name, file.size, file.chunks())
    whole_lines = any(line in known for line in file.text_head().split("\n") if " " in line)
    single = whole_lines or file.suffix in (".csv", ".tsv")
    return read_table(file, "\t" if whole_lines else find_delimiter(file, "," if single else SPACES))


def from_rows(table: Table, known: Collection[str], list_columns: Collection[str]) -> NodeTable:
    """The node table in rows of text, for a graph whose keys are written as `known`."""
    rows = list(table.rows)
    if not rows:
        raise LoadError(f"{table.name} is empty: it holds no nodes")
    check_width(table.name, *max(rows, key=lambda row: len(row[1])))
    title, has_header = _find_header([cells for _, cells in rows[: 10 * MAX_TITLE_ROWS]], known)
    body = rows[title + has_header :]
    header = rows[title][1] if has_header else [""] * max(len(cells) for _, cells in body)
    check_properties(len(body), len(header), sum(len(cells) for _, cells in body))
    for number, cells in body:
        if len(cells) > len(header):
            cause = (
                f"{excerpt(cells)} has {len(cells)} cells under a header of {len(header)}. "
                "Put a value that holds the delimiter in double quotes."
            )
            raise error_at(table.name, number, cause, table.unit)
    body = [row for row in body if not has_header or row[1] != header]
    columns = zip_longest(header, *(cells for _, cells in body), fillvalue="")
    texts = [without_inner_quotes(list(column[1:])) for column in columns]
    key_column = _key_column(table.name, header, texts, known)
    numbers = [number for number, _ in body]
    if "" in (keys := texts[key_column]):
        raise error_at(table.name, numbers[keys.index("")], "the node has no key", table.unit)

    notes = title_notes(table, rows[:title])
    properties: dict[str, list[Any]] = {}
    for position, name in enumerate(_property_names(header)):
        column = texts[position]
        if position == key_column or not (header[position] or any(column)):
            continue
        is_attribute = fold(name) in map(fold, list_columns)
        if is_attribute and (lists := split_lists(name, column, table.delimiter)):
            properties[name] = lists
            notes.append(f"Split the attribute column {name!r} into lists.")
            continue
        properties[name] = values = infer_column(column)
        parted = (value for value in values if isinstance(value, str) and re.search("[;|,]", value))
        if is_attribute and (cell := next(parted, None)):
            notes.append(
                f"Took {excerpt(cell)} in {name!r} as one value; a column of lists has cells like [a, b]."
            )
    return _merge_repeats(NodeTable(keys, properties, notes), table.name, table.unit, numbers)


def from_frame(frame: Frame, known: Collection[str], *, index: Sequence[Any] | None = None) -> NodeTable:
    """The node table in typed columns. The `index` of a DataFrame may hold the keys."""
    columns = [frame.column(position) for position in range(len(frame.names))]
    candidates = [[storable(value) for value in column] for column in columns]
    names = _property_names(frame.names)
    if index is not None:
        candidates.append([storable(value) for value in index])
    texts = [list(map(cell_text, column)) for column in candidates]
    key_column = _key_column(frame.name, names, texts, known)
    keys = column_keys(frame.name, candidates[key_column])
    properties = {name: candidates[at] for at, name in enumerate(names) if at != key_column}
    return _merge_repeats(NodeTable(keys, properties, from_text=False), frame.name, "row", range(len(keys)))


def _find_header(rows: Sequence[list[str]], known: Collection[str]) -> tuple[int, bool]:
    """How many rows of title there are, and whether a header follows them."""
    width = usual_width(rows[len(rows) // 2 :])
    for position, cells in enumerate(rows[:MAX_TITLE_ROWS]):
        if any(fold(cell) in _KEY_NAMES and cell not in known for cell in cells) and len(cells) >= width:
            return position, True
        if any(cell in known for cell in cells):
            break
    title = 0
    while title < len(rows) - 1 and sum(map(bool, rows[title])) < 2 <= width and rows[title][0] not in known:
        title += 1
    top = rows[title]
    if top[0] in known or is_number(top[0]) or any(cell in known and not is_number(cell) for cell in top):
        return title, False
    # A first row that is not in the graph is a node without edges, if it has one cell and that is not a heading.
    return title, len(top) > 1 or is_noun(top[0]) or all(is_number(cells[0]) for cells in rows[title + 1 :])


def _property_names(header: Sequence[str]) -> list[str]:
    names: list[str] = []
    taken = {""}
    for position, name in enumerate(header):
        names.append(f"{name or 'column'}{position}" if name in taken else name)
        taken.add(names[-1])
    return names


def _key_column(
    table: str, names: Sequence[str], texts: Sequence[Sequence[str]], known: Collection[str]
) -> int:
    """The column that holds the most keys of the graph. A column called `id` or the like wins with half as many."""
    matches = [sum(text in known for text in set(column)) for column in texts]
    if not texts or (known and texts[0] and not any(matches)):
        raise LoadError(
            f"no column of {table} holds the graph's keys, such as {excerpt(min(known, default=''))}"
        )
    words = [fold(name) for name in names]
    named = (words.index(word) for word in _KEY_NAMES if word in words)
    return next((at for at in named if 2 * matches[at] >= max(matches)), matches.index(max(matches)))


def _merge_repeats(table: NodeTable, name: str, unit: str, numbers: Sequence[int]) -> NodeTable:
    """One row for each key. A table of `node, value` pairs gives each node the list of its values."""
    rows: dict[Key, list[int]] = {}
    for row, key in enumerate(table.keys):
        rows.setdefault(key, []).append(row)
    if len(rows) == len(table.keys):
        return table
    properties = {}
    for column, values in table.properties.items():
        clashes = (row for first, *others in rows.values() for row in others if values[row] != values[first])
        if (clash := next(clashes, None)) is None:
            properties[column] = [values[same[0]] for same in rows.values()]
        elif len(table.properties) == 1 and not any(isinstance(value, list) for value in values):
            properties[column] = [storable({values[row] for row in same}) for same in rows.values()]
            table.notes.append(f"Nodes have several rows in {name}, so {column!r} is a list.")
        else:
            cause = f"the node {excerpt(table.keys[clash])} is listed again, with another {column!r}"
            raise error_at(name, numbers[clash], cause, unit)
    return replace(table, keys=list(rows), properties=properties)
