"""Where the edges are in a table: past a title and a header, if there are any, in which two columns."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .._errors import LoadError, excerpt
from .._numbers import read_number
from .._options import EdgeOptions
from .._weights import UNNAMED, weight_column
from .column import Column, as_table_columns, shape
from .delimited import SPACES, Sample, Table, expects_decimal_comma
from .ends import MAX_COMPARED, choose_ends, unread_notes
from .first_rows import counts_the_rest, find_top, is_second_header, lacks_row_names, title_notes, usual_width
from .headers import Pair, find_column, given_ends, is_number, named_ends, paired_columns


@dataclass(frozen=True)
class Layout:
    start: int
    """The number of the first line that can hold an edge."""
    header: list[str] | None
    ends: Pair
    weight: int | None
    expects_comma: bool | None
    """What the rest of the table says of the decimal mark, as `WeightColumn` takes it."""
    names: list[str]
    """A name for each cell of a full row. It is empty for a column without a name."""
    ragged: bool
    """Whether a row may have more or fewer cells than `names`, as long as it has both ends."""
    weight_is_optional: bool
    """Whether rows without a header have their weight last, so that a row may end before it."""
    is_uneven: bool
    """Whether the first rows have so many widths that they are no table."""
    notes: list[str]

    @property
    def width(self) -> int:
        return len(self.names)


def find_layout(
    table: Table,
    sample: Sample,
    options: EdgeOptions,
    count_rows: Callable[[], int],
    comment: Sequence[str] = (),
) -> Layout:
    """The layout that the first rows of a table show. `comment` has the cells of a comment just above them."""
    rows = sample.rows
    title, has_header = find_top(table, rows, options.columns, whole=sample.whole)
    number, top = rows[title]
    body = [cells for _, cells in rows[title + 1 :]]
    notes = title_notes(table, rows[:title])
    if second_header := has_header and is_second_header(body):
        notes.append(
            f"Skipped {table.unit} {rows[title + 1][0]} of {table.name} as a second header: "
            f"{excerpt(', '.join(body.pop(0)))}."
        )
    has_counts = not (has_header or options.columns) and counts_the_rest(
        top, body, lambda: count_rows() - title - 1
    )
    if has_header:
        names = ["", *top] if lacks_row_names(top, body) else top
    else:
        body = body if has_counts else [top, *body]
        names = [""] * max(max(map(len, body)) if options.columns else usual_width(body), 2)
        if options.weight and len(names) == 2 and _may_have_weights(body, whole=sample.whole):
            names.append("")
        if len(comment) == len(names) and (named_ends(comment) or paired_columns(comment)):
            names = list(comment)

    columns = as_table_columns(names[:MAX_COMPARED], body)
    if not options.columns:
        _refuse_matrix(table, top, columns)
    ends, weight = find_columns(table.name, names, columns, options, names_are_sure=has_header)
    notes += unread_notes(columns, ends, weight)
    if has_counts or (has_header and not options.columns and not named_ends(top)):
        role = "the numbers of nodes and edges" if has_counts else "the header"
        notes.append(f"Took {table.unit} {number} of {table.name} as {role}: {excerpt(', '.join(top))}.")
    others = (cell for column in columns if column.position not in (*ends, weight) for cell in column.cells)
    return Layout(
        start=rows[title + second_header][0] + (has_header or has_counts),
        header=top if has_header else None,
        ends=ends,
        weight=weight,
        expects_comma=weight is not None and expects_decimal_comma(table, others),
        names=names,
        ragged=bool(options.columns) or table.delimiter is None or _has_remarks(table, body, columns, ends),
        weight_is_optional=not has_header and weight == len(names) - 1,
        is_uneven=not has_header and len(set(map(len, body))) > 3,
        notes=notes,
    )


def _may_have_weights(body: Sequence[Sequence[str]], *, whole: bool) -> bool:
    """Whether rows that mostly have two cells have a number as a third, here or further down."""
    thirds = [cells[2] for cells in body if len(cells) == 3]
    return any(not math.isnan(read_number(cell).value) for cell in thirds) if thirds else not whole


def find_columns(
    table: str, names: Sequence[str], columns: Sequence[Column], options: EdgeOptions, *, names_are_sure: bool
) -> tuple[Pair, int | None]:
    """The positions of the ends and of the weight.

    Names taken from a comment are not sure. If none of them is "weight", `weight="weight"` picks a column as it
    does in a table without names.
    """
    named_weight = find_column(names, options.weight) if options.weight else None
    if options.columns:
        ends = given_ends(table, names, options.columns)
    elif len(names) > MAX_COMPARED and (named := named_ends(names)):
        ends = named
    else:
        ends = choose_ends(table, [c for c in columns if c.position != named_weight or len(columns) == 2])
    if not names_are_sure and named_weight is None and options.weight == UNNAMED:
        names = [""] * len(names)
    return ends, weight_column(table, names, ends, options.weight)


def _refuse_matrix(table: Table, top: Sequence[str], columns: Sequence[Column]) -> None:
    """Refuse a table whose columns are named after its rows, though it could not be read as a matrix."""
    names = {name for name in top if name and not is_number(name)}
    if 2 * sum(column.is_numeric for column in columns) < len(columns):
        return
    for column in columns:
        shared = len(names & column.values)
        if shared > 2 and 2 * shared > min(len(names), len(column.cells)):
            raise LoadError(
                f"{table.name} looks like an adjacency matrix with something more in it. Keep only the numbers, "
                "with the names in the first row and the first column."
            )


def _has_remarks(table: Table, body: Sequence[Sequence[str]], columns: Sequence[Column], ends: Pair) -> bool:
    """Whether rows differ in width only by extra cells that are neither nodes nor pieces of an unquoted name."""
    if len(set(map(len, body))) < 2 or max(ends) >= len(columns):
        return False
    source, target = (columns[end] for end in ends)
    last = max(ends) + 1
    varying = max(min(map(len, body)), last) if table.delimiter == SPACES else last
    further = {shape(cell) for cells in body for cell in cells[varying:]}
    is_safe = table.delimiter == "\t" or (source.is_numeric and target.is_numeric) or further == {"9.9"}
    return is_safe and further.isdisjoint(source.shapes | target.shapes)
