"""Where the edges are in a table: past a title and a header, if there are any, in which two columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ._delimited import Row, Table
from ._errors import LoadError, choices, error_at, excerpt
from ._headers import (
    Columns,
    end_columns,
    find_column,
    fold,
    is_noun,
    is_number,
    named_ends,
    twin_ends,
    unread_columns,
)
from ._options import EdgeOptions
from ._weights import weight_column

MAX_TITLE_ROWS = 20


@dataclass(frozen=True)
class Layout:
    start: int
    """The number of the first line that can hold an edge."""
    header: list[str] | None
    ends: tuple[int, int]
    width: int
    """How many cells a row has at most."""
    notes: list[str]
    weight: int | None


def find_layout(table: Table, sample: Sequence[Row], options: EdgeOptions) -> Layout:
    """The layout that the first rows of a table show."""
    columns = options.columns
    if not sample:
        raise LoadError(f"{table.name} is empty: it holds no edges")
    title = _known_header(table, sample, columns)
    has_header = title is not None
    if title is None:
        title = _count_title_rows(sample)
        has_header = _looks_like_header(sample[title][1], [cells for _, cells in sample[title + 1 :]])
    number, top = sample[title]
    body = [cells for _, cells in sample[title + has_header :]]
    if columns is None:
        _refuse_matrix(table, number, top, [cells for _, cells in sample[title + 1 :]])

    if has_header:
        names = ["", *top] if _lacks_row_names(top, body) else top
    else:
        widest = max(map(len, body)) if columns else usual_width(body)
        names = [""] * max(widest, 2)
    # A table need not start in the first column of its sheet.
    margin = 0 if columns else min(next(at for at, cell in enumerate(c) if cell) for c in (top, *body))
    margin = min(margin, max(len(names) - 2, 0))
    source, target = end_columns(table.name, names[margin:], columns)
    ends = source + margin, target + margin

    weight = weight_column(table.name, names, ends, options.weight)
    notes = title_notes(table, sample[:title])
    notes += unread_columns(names, ends, weight) if len(names) - margin > 2 else []
    if has_header and columns is None and not named_ends(top):
        notes.append(f"Took {table.unit} {number} of {table.name} as the header: {excerpt(', '.join(top))}.")
    return Layout(number + has_header, top if has_header else None, ends, len(names), notes, weight)


def usual_width(rows: Sequence[Sequence[str]]) -> int:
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
        number, cells = sample[_count_title_rows(sample)]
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


def _plain(cells: Sequence[str]) -> bool:
    return {"source", "target"} <= set(map(fold, cells))


def _lacks_row_names(top: Sequence[str], body: Sequence[Sequence[str]]) -> bool:
    """Whether `top` is a header as R writes it, with no cell above the column that numbers the rows."""
    numbered = all(len(cells) == len(top) + 1 and cells[0] == str(n) for n, cells in enumerate(body, 1))
    return numbered and len(body) > 1 and len(top) > 1


def _count_title_rows(sample: Sequence[Row]) -> int:
    """How many rows stand out at the top: by their width, by words above numbers, or by a gap below."""
    rows = [cells for _, cells in sample]
    width = usual_width(rows[len(rows) // 2 :])
    numeric = all(is_number(cell) for cells in rows[len(rows) // 2 :] for cell in cells[:2])
    gaps = [below[0] > above[0] + 1 for above, below in pairwise(sample)]
    for position, cells in enumerate(rows[: min(MAX_TITLE_ROWS, len(gaps))]):
        below = rows[position + 1 :]
        if sum(map(bool, cells)) < 2 <= width and (len(cells) == 1 or not is_number(cells[-1])):
            continue
        if is_number(cells[0]) or _lacks_row_names(cells, below):
            return position
        above_header = gaps[position] and _looks_like_header(below[0], below[1:])
        if not above_header and not (len(cells) != width and (gaps[position] or numeric)):
            return position
    return min(MAX_TITLE_ROWS, len(gaps))


def _looks_like_header(top: Sequence[str], body: Sequence[Sequence[str]]) -> bool:
    """Whether a first row with none of the usual names is a header all the same."""
    if len(top) < 2 or not body:
        return False
    if len(top) > 2 and not top[0] and all(cells[0] for cells in body):
        return True
    below = {cell for cells in body for cell in cells[:2]}
    if any(is_number(cell) or cell in below for cell in top[:2]):
        return False
    for column, name in enumerate(top):
        values = [cells[column] for cells in body if len(cells) > column and cells[column]]
        is_word = not is_number(name) and fold(name) not in ("", "na", "nan", "null", "none", "inf")
        if is_word and values and all(map(is_number, values)):
            return True
    if twins := twin_ends(top):
        # `n1, n2` above `n3, n4` is an edge, as `a, b` is above `c, d`.
        stem = fold(top[twins[0]])[:-1]
        return not any(fold(cell).startswith(stem) if stem else len(cell) == 1 for cell in below)
    return is_noun(top[0]) and is_noun(top[1])


def _refuse_matrix(table: Table, number: int, top: Sequence[str], body: Sequence[Sequence[str]]) -> None:
    labelled = len(body) > 2 and [cells[0] for cells in body] == list(top[1 : len(body) + 1])
    bare = len(top) > 3 and len(body) > 2 and {cell for cells in (top, *body) for cell in cells} <= {"0", "1"}
    if labelled or bare:
        cause = (
            "this is an adjacency matrix, and a file needs a row for each edge. Read it with pandas or NumPy "
            "and pass the result, or name the two end columns with `columns`."
        )
        raise error_at(table.name, number, cause, table.unit)
