"""A node and its neighbours on each row: adjacency lists, and Cytoscape's SIF, which puts a relation between."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from .._errors import error_at, excerpt
from .._graph import Draft
from .._keys import Numbering, as_ends, typed_keys
from .._options import EdgeOptions
from .._tables.delimited import Row, Sample, Table
from .._tables.headers import is_number, named_ends, names_nodes, names_relation
from .._values import MISSING_WORDS
from .._weights import check_unnamed

_ARROWS = (":", "->")
_ITEM = re.compile(r"""[^\s,;|\[\]'"](?:[^,;|\[\]'"]|'(?=\w))*""")


def is_sif(sample: Sample, *, by_name: bool) -> bool:
    """Whether the rows are SIF. Without the suffix .sif, rows that all have one target are read as a table."""
    rows = [cells for _, cells in sample.rows]
    if any(len(cells) == 2 for cells in rows) or any(map(names_relation, rows[0][1:2])):
        return False
    relations = {cells[1] for cells in rows if len(cells) > 1}
    sources = {cells[0] for cells in rows}
    if by_name:
        return not named_ends(rows[0]) and 2 * len(relations & sources) <= len(relations)
    further = {cell for cells in rows for cell in cells[3:]}
    nodes = sources | {cells[2] for cells in rows if len(cells) > 2}
    if len(set(map(len, rows))) < 2 or not relations.isdisjoint(nodes) or any(map(is_number, relations)):
        return False
    return (
        0 < 2 * len(relations) <= min(len(rows), 20)
        and bool(further)
        and 2 * len(further & nodes) >= len(further)
    )


def is_adjacency_list(sample: Sample, *, by_name: bool) -> bool:
    """Whether each row begins with a different node, and goes on with any number of its neighbours."""
    rows = [cells for _, cells in sample.rows]
    if named_ends(rows[0]):
        return False
    if by_name:
        return True
    if all(cells[0].endswith(":") or cells[1:2] == [":"] for cells in rows):
        lists = list(map(_neighbours, rows))
        listed = {cell for cells in lists for cell in cells[1:]}
        return all(map(str.isdecimal, listed)) or 5 * len(listed & {cells[0] for cells in lists}) >= len(
            listed
        )
    numbered = _numbers_neighbours(rows[0])
    rows = [
        [cell for cell in cells if cell not in MISSING_WORDS] or cells for cells in rows[_has_header(rows) :]
    ]
    firsts = {cells[0] for cells in rows}
    widths = set(map(len, rows))
    if len(firsts) < len(rows) or len(rows) < 3:
        return False
    if not (len(widths) > 2 and max(widths) > 2) and not (numbered and len(widths) > 1):
        return False
    further = {cell for cells in rows for cell in cells[2:]}
    # Weights and times are not nodes, and the members of a community seldom begin a row of their own.
    known = firsts | {cells[1] for cells in rows if len(cells) > 1}
    if not sample.whole:
        return all(map(str.isdecimal, further)) and len(widths) > 5 and _count_rows(rows)
    seconds = {cells[1] for cells in rows if len(cells) > 1}
    return 2 * len(further & known) >= len(further) and 2 * len(seconds & firsts) >= len(seconds)


def has_lists_in_cells(sample: Sample) -> bool:
    """Whether each row is a node and one cell that lists others, such as `Bo;Cy` or `[2, 3]`."""
    rows = [cells for _, cells in sample.rows]
    firsts = {cells[0] for cells in rows}
    if len(firsts) < len(rows) or any(len(cells) > 2 for cells in rows):
        return False
    lists = [items for cells in rows if len(items := _ITEM.findall("".join(cells[1:]))) > 1]
    listed = {item.strip() for items in lists for item in items}
    are_nodes = 2 * len(listed & firsts) > len(listed) or (
        not sample.whole and all(map(str.isdecimal, listed | firsts))
    )
    return 4 * len(lists) >= len(rows) and are_nodes


def with_lists_apart(rows: Iterable[Row]) -> Iterator[Row]:
    for number, (node, *cells) in rows:
        yield number, [node, *(item.strip() for cell in cells for item in _ITEM.findall(cell))]


def _count_rows(rows: Sequence[list[str]]) -> bool:
    return any(all(cells[0] == str(at) for at, cells in enumerate(rows, first)) for first in (0, 1))


def _numbers_neighbours(top: Sequence[str]) -> bool:
    """Whether a header goes on like `friend1, friend2, friend3`, as that of a survey does."""
    stems = {re.sub(r"[0-9]+$", "", name) for name in top[1:]}
    return (
        len(top) > 3 and len(stems) == 1 and stems != {""} and top[1].endswith("1") and top[3].endswith("3")
    )


def _has_header(rows: Sequence[list[str]]) -> bool:
    top = rows[0]
    is_heading = len(top) > 1 and (
        all(map(names_nodes, top)) or _numbers_neighbours(top) or top[0].lower() in ("id", "node", "source")
    )
    return is_heading and set(top).isdisjoint(chain.from_iterable(rows[1:]))


def read_adjacency_list(table: Table, sample: Sample, options: EdgeOptions) -> Draft:
    check_unnamed(table.name, options.weight, has_values=False)
    rows = [cells for _, cells in sample.rows]
    is_count = sample.whole and rows[0] == [str(len(rows) - 1)] and len(rows) > 2
    is_count = is_count and _count_rows([_neighbours(cells) for cells in rows[1:]])
    skipped = is_count or _has_header(rows)
    blanks = MISSING_WORDS if _has_header(rows) else {""}
    lists = (_neighbours(cells) for _, cells in chain(sample.rows[skipped:], table.rows))
    draft = _draft("adjlist", ([node, *(n for n in others if n not in blanks)] for node, *others in lists))
    draft.mirrored = True
    draft.notes.append(f"Read {table.name} as an adjacency list: each row is a node and its neighbours.")
    if skipped:
        draft.notes.append(
            f"Took {table.unit} {sample.rows[0][0]} as the header: {excerpt(', '.join(rows[0]))}."
        )
    return draft


def _neighbours(cells: list[str]) -> list[str]:
    """The node and its neighbours, without the colon or the arrow that may part them."""
    if len(cells) > 1 and cells[1] in _ARROWS:
        return [cells[0], *cells[2:]]
    return [cells[0].removesuffix(":") or cells[0], *cells[1:]]


def read_sif(table: Table, sample: Sample, options: EdgeOptions) -> Draft:
    check_unnamed(table.name, options.weight, has_values=False)
    return _draft("sif", (_without_relation(table, row) for row in chain(sample.rows, table.rows)))


def _without_relation(table: Table, row: Row) -> list[str]:
    number, cells = row
    if len(cells) == 2 or not cells[0]:
        cause = f"a line of SIF is a node, a relation and its targets, not {excerpt(cells)}"
        raise error_at(table.name, number, cause, table.unit)
    return [cells[0], *filter(None, cells[2:])]


def _draft(format: str, lists: Iterable[list[str]]) -> Draft:
    numbering = Numbering()
    positions = array("i")
    for node, *neighbours in lists:
        own = numbering[node]
        for neighbour in neighbours:
            positions.extend((own, numbering[neighbour]))
    return Draft(format, typed_keys(list(map(str, numbering))), as_ends(positions))
