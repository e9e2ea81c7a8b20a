"""What stands above the data of a table: a title, a header, or a line that counts the nodes and edges."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from .._errors import choices, error_at, excerpt
from .._values import MISSING_WORDS
from .column import as_table_columns, shape
from .delimited import Row, Table
from .headers import (
    Columns,
    find_column,
    fold,
    is_cypher,
    is_noun,
    is_number,
    named_ends,
    names_measure,
    names_nodes,
    names_relation,
    paired_columns,
)

MAX_TITLE_ROWS = 20

_TYPES = ("string", "str", "text", "character", "chr", "varchar", "object", "id", "name")

Cells = Sequence[str]


def find_top(
    table: Table, sample: Sequence[Row], columns: Columns | None, *, whole: bool
) -> tuple[int, bool]:
    """How many title rows there are, and whether a header follows. `whole` says that the sample has every row."""
    title = _known_header(table, sample, columns)
    if title is not None:
        return title, True
    title = count_title_rows(sample)
    top, *body = (cells for _, cells in sample[title:])
    if _heads_groups(top, body):
        return title + 1, True
    return title, _looks_like_header(top, body) or (whole and _stands_apart(top, body))


def _heads_groups(top: Cells, body: Sequence[Cells]) -> bool:
    """Whether a row names groups of columns above the real header, as in NodeXL or under merged cells."""
    if len(body) < 2 or len(header := body[0]) < 2 or not _looks_like_header(header, body[1:]):
        return False
    has_gaps = len(top) < 2 or not all(top[:2]) or top[0] == top[1]
    is_plain = bool(paired_columns(header)) or all(map(names_nodes, header[:2]))
    nodes = {cell for cells in body[1:] for cell in cells[:2]}
    return has_gaps and is_plain and not any(is_number(cell) or cell in nodes for cell in top if cell)


def is_second_header(body: Sequence[Cells]) -> bool:
    """Whether the row under a header gives other names, types or units, and so is no edge."""
    if len(body) < 3 or len(row := body[0]) < 2 or not all(row[:2]) or any(map(is_number, row)):
        return False
    if not {cell for cells in body[1:] for cell in cells}.isdisjoint(row[:2]):
        return False
    is_above_numbers = any(
        column.is_numeric and column.name not in MISSING_WORDS
        for column in as_table_columns(row[:50], body[1:])
    )
    are_names = named_ends(row) is not None or all(map(names_nodes, row[:2]))
    if is_above_numbers:
        return are_names or row[0] == row[1] or (0, 1) in paired_columns(row)
    return (row[0] == row[1] and fold(row[0]) in _TYPES) or (are_names and _looks_like_header(row, body[1:]))


def usual_width(rows: Sequence[Cells]) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0]


def title_notes(table: Table, title: Sequence[Row]) -> list[str]:
    return [
        f"Skipped {table.unit} {number} of {table.name} as a title: {excerpt(' '.join(cells).strip())}."
        for number, cells in title
    ]


def _known_header(table: Table, sample: Sequence[Row], columns: Columns | None) -> int | None:
    """The position of the row that has the user's column names, or else the usual ones."""
    top = [cells for _, cells in sample[:MAX_TITLE_ROWS]]
    wanted = [column for column in columns or () if isinstance(column, str)]
    if wanted:
        for position, cells in enumerate(top):
            if all(find_column(cells, name) is not None for name in wanted):
                return position
        number, cells = sample[count_title_rows(sample)]
        name = next(name for name in wanted if find_column(cells, name) is None)
        raise error_at(table.name, number, f"there is no column {name!r}. {choices(name, cells)}", table.unit)
    width = usual_width([cells for _, cells in sample])
    headers = [position for position, cells in enumerate(top) if named_ends(cells)]
    for position in sorted(headers, key=lambda position: len(top[position]) != width):
        # Below full rows, with no gap, `start, end` is an edge between two nodes of those names.
        full_rows = sum(len(cells) == len(top[position]) and all(cells) for cells in top[:position])
        if not full_rows or sample[position][0] > sample[position - 1][0] + 1 or _plain(top[position]):
            return position
    return None


def _plain(cells: Cells) -> bool:
    return {"source", "target"} <= set(map(fold, cells))


def lacks_row_names(top: Cells, body: Sequence[Cells]) -> bool:
    """Whether `top` is a header as R writes it, with no cell above the column that names the rows."""
    if len(body) < 2 or len(top) < 2 or any(len(cells) != len(top) + 1 for cells in body):
        return False
    row_names = {cells[0] for cells in body}
    return len(row_names) == len(body) and all(map(str.isdigit, row_names)) and not is_number(top[0])


def count_title_rows(sample: Sequence[Row]) -> int:
    """How many rows stand out at the top: by their width, by words above numbers, or by a gap below."""
    sample = sample[: 10 * MAX_TITLE_ROWS]
    rows = [cells for _, cells in sample]
    width = usual_width(rows[len(rows) // 2 :])
    numeric = all(is_number(cell) for cells in rows[len(rows) // 2 :] for cell in cells[:2])
    gaps = [below[0] > above[0] + 1 for above, below in pairwise(sample)]
    for position, cells in enumerate(rows[: min(MAX_TITLE_ROWS, len(gaps))]):
        below = rows[position + 1 :]
        if sum(map(bool, cells)) < 2 <= width and (len(cells) == 1 or not is_number(cells[-1])):
            continue
        if is_number(cells[0]) or (lacks_row_names(cells, below) and (not gaps[position] or position)):
            return position
        if len(cells) > max(width, 2) and not gaps[position] and len(cells) >= max(map(len, below)) > width:
            return position  # A header above rows whose last cells are often empty.
        above_header = gaps[position] and _looks_like_header(below[0], below[1:])
        if not above_header and not (len(cells) != width and (gaps[position] or numeric)):
            return position
    return min(MAX_TITLE_ROWS, len(gaps))


def _looks_like_header(top: Cells, body: Sequence[Cells]) -> bool:
    """Whether a first row with none of the usual names is a header all the same."""
    if len(top) < 2 or not body:
        return sum(map(_is_heading, top)) > 2
    if (len(top) > 2 and not top[0] and all(cells[0] for cells in body)) or lacks_row_names(top, body):
        return True
    columns = as_table_columns(top[:50], [cells for cells in body if cells != top])
    below = {cell for column in columns[:2] for cell in column.cells if cell}
    if any(is_number(cell) or cell in below for cell in top[:2]) or any(
        top[0] in c.values for c in columns[2:3]
    ):
        return False
    for column in columns:
        is_word = not is_number(column.name) and fold(column.name) not in (
            "",
            "na",
            "nan",
            "null",
            "none",
            "inf",
        )
        if is_word and (column.is_numeric or (column.is_date and not any(map(str.isdigit, column.name)))):
            return True
    if any(map(is_number, top)):
        return False
    if pairs := paired_columns(top):
        # `n1, n2` above `n3, n4` is an edge, as `a, b` is above `c, d`.
        one, other = (top[end] for end in pairs[0])
        stem = fold(one)[:-1] if fold(one)[:-1] == fold(other)[:-1] else ""
        if stem and shape(one) not in columns[0].shapes | columns[1].shapes:
            return True
        return not any(fold(cell).startswith(stem) if stem else len(cell) == len(one) == 1 for cell in below)
    return _are_headings(top, below)


def _are_headings(top: Cells, below: set[str]) -> bool:
    """Whether a first row, whose cells do not recur below, has typical headings or differs in form."""
    if is_noun(top[0]) and is_noun(top[1]):
        return True
    if any(map(_is_heading, top)) and 10 * sum(map(_is_heading, below)) < len(below):
        return True
    one, other = (fold(cell) for cell in top[:2])
    if one.endswith(("er", "or")) and other == one[:-2] + "ee":  # `Inviter, Invitee`
        return True
    if (
        len(below) > 2
        and one.isalpha()
        and other.isalpha()
        and min(len(one), len(other)) > 2 * max(map(len, below))
    ):
        return True
    shapes = set(map(shape, below))
    are_words = all(cell[:1].isalpha() and len(cell) > 1 and shape(cell) not in shapes for cell in top[:2])
    return are_words and 3 * len(shapes) <= len(below)


def _is_heading(cell: str) -> bool:
    return (
        is_cypher(cell)
        or names_nodes(cell)
        or (cell.isalpha() and (names_measure(cell) or names_relation(cell)))
    )


def _stands_apart(top: Cells, body: Sequence[Cells]) -> bool:
    """Whether a first row of two words would be the only edge, among many, that touches no other."""
    if len(body) < 30 or len(top) < 2 or any(len(cells) < 2 for cells in body):
        return False
    uses = Counter(cell for cells in body for cell in cells[:2])
    if any(cell in uses or not cell.replace("_", "").isalpha() or len(cell) < 3 for cell in top):
        return False
    return all(uses[cells[0]] + uses[cells[1]] > 2 for cells in body)


def counts_the_rest(top: Cells, body: Sequence[Cells], count_rows: Callable[[], int]) -> bool:
    """Whether a first row gives the numbers of nodes and edges, as `n m` or `n n m`."""
    if not body or not all(cell.isdecimal() and len(cell) < 19 for cell in top):
        return False
    if len(top) != 2 and not (len(top) == 3 and top[0] == top[1]):
        return False
    nodes, edges = int(top[0]), int(top[-1])
    names = {cell for cells in body for cell in cells[:2]}
    if not 2 <= len(body) <= edges or len(names) > nodes:
        return False
    is_exact = len(names) == nodes
    if not is_exact and not all(name.isdecimal() and len(name) < 19 and int(name) <= nodes for name in names):
        return False
    # In a tiny graph, an edge fits these counts by chance.
    if edges < 10 and len(top) == len(body[0]) and top[0] != top[1]:
        is_edge = top[1] in names and (top[0] in names or not is_exact)
        if is_edge or 2 * len(names) < nodes:
            return False
    return count_rows() == edges
