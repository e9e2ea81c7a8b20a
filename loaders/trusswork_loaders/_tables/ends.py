"""Which two columns of a table are the ends of its edges, by the header's words and by the values.

A *reading* is a pair of columns that could be the ends. Each rule returns the readings that fit its evidence. If
one reading remains, it is the answer. If several remain, an error asks the user to choose, because a wrong graph is
worse than a question.
"""

from collections.abc import Sequence
from itertools import combinations

from .._errors import LoadError, excerpt
from .column import HANDFUL, Column, are_linked, likeness, overlap
from .headers import (
    Pair,
    fold,
    named_ends,
    names_measure,
    names_nodes,
    names_relation,
    names_row,
    names_superior,
    paired_columns,
    words,
)
from .readings import Reading, by_values, describes, is_rich, variety

MAX_COMPARED = 200
"""At most this many columns of a table are compared."""

SKIP_ADVICE = "To leave such rows out, pass skip_incomplete=True"


def choose_ends(table: str, columns: Sequence[Column]) -> Pair:
    """The positions of the ends, or an error that lists the readings which remain."""
    if len(columns) < 2:
        raise LoadError(f"{table} needs two columns, one for each end of an edge, but has {len(columns)}")
    readings = _readings(columns)
    lists_nodes = any(_is_key_and_value(reading, columns) for reading in readings)
    if len(readings) == 1 and not lists_nodes and not any(fold(end.name) == "weight" for end in readings[0]):
        return readings[0][0].position, readings[0][1].position
    offers = "; ".join(map(_offer, readings[:6]))
    hint = ". If it has a row for each node, pass it as `nodes`" if lists_nodes else ""
    raise LoadError(f"the ends of the edges in {table} are unclear. Name them, as with {offers}{hint}")


def _is_key_and_value(reading: Reading, table: Sequence[Column]) -> bool:
    """Whether a reading would join the `id` of each row to something else that is said of it."""
    key, value = reading
    if not (key.name and names_row(key.name) and key.cells and key.is_unique) or overlap(key, value):
        return False
    if fold(value.name) in ("label", "name"):
        return True
    return len(table) > 2 and not (
        names_nodes(value.name) or names_row(value.name) or names_superior(value.name)
    )


def _offer(reading: Reading) -> str:
    given = tuple(end.name if all(end.name for end in reading) else end.position for end in reading)
    rows = zip(*(end.cells for end in reading), strict=True)
    example = next((f" ({excerpt(one)} to {excerpt(other)})" for one, other in rows if one and other), "")
    return f"columns={given}{example}"


def _readings(columns: Sequence[Column]) -> list[Reading]:
    filled = [column for column in columns if any(column.cells) or not column.cells]
    if len(filled) < 2:
        filled = list(columns)
    usable = [column for column in filled if _may_hold_nodes(column, filled)]
    if ends := named_ends([column.name for column in columns]):
        named = columns[ends[0]], columns[ends[1]]
        others = [column for column in usable if column not in named]
        if not _is_period(named, others):
            return [named, *_without_provenance(named, others)]
        usable = others
    if len(filled) == 2:
        return [(filled[0], filled[1])]
    if reading := _paired_by_name(usable) or _superior(usable):
        return [reading]
    if len(usable) < 2:
        usable = [column for column in filled if not (column.is_date or column.has_fractions)][:2]
        if len(usable) < 2 or any(end.is_numeric and names_measure(end.name) for end in usable):
            return list(combinations(filled[:4], 2))
    if len(usable) > 2 and _identifies_rows(*usable[:3]):
        return _beside_row_ids(usable[0], usable[1:])
    first, second = usable[:2]
    if (
        len(usable) == 2
        and first.name
        and names_row(first.name)
        and first.counts_rows
        and not overlap(first, second)
    ):
        return [(first, second), *((second, other) for other in filled if other not in usable)]
    return by_values(usable)


def _beside_row_ids(ids: Column, others: Sequence[Column]) -> list[Reading]:
    """The readings of a table with row ids. Its rows may be nodes, unless two other columns look like ends."""
    readings = by_values(others)
    one, other = readings[0]
    is_index = words(ids.name) in ([], ["unnamed", "0"])  # As pandas and R write it.
    is_alike = are_linked(one, other) and (
        is_rich(readings[0]) or (len(others) == 2 and likeness(one, other) >= 0.3)
    )
    if is_index or is_alike or (names_nodes(one.name) and names_nodes(other.name)):
        return readings
    return [*readings, (ids, max(others, key=lambda column: overlap(ids, column)))]


def _may_hold_nodes(column: Column, table: Sequence[Column]) -> bool:
    if names_measure(column.name) or names_relation(column.name):
        return False
    if column.has_fractions or column.is_date:  # Yet some codes look so, such as 250.01.
        return column in table[:2] and not column.name and are_linked(*table[:2])
    return not column.cells or (not column.is_flag and 2 * column.cells.count("") <= len(column.cells))


def _is_period(named: Reading, others: Sequence[Column]) -> bool:
    """Whether `start, end` or `from, to` are times, in a table that has other columns for the ends."""
    start, end = named
    if fold(start.name) not in ("start", "from") or len(others) < 2:
        return False
    if (start.is_date and end.is_date) or start.has_fractions:
        return True
    ordered = start.numbers and end.numbers and all(map(float.__le__, start.numbers, end.numbers))
    if not ordered or (fold(start.name) == "from" and not all(1500 < year < 2100 for year in start.numbers)):
        return False
    rivals = [pair for pair in combinations(others, 2) if not pair[0].is_numeric and are_linked(*pair)]
    if paired := _paired_by_name(others):
        rivals.append(paired)
    return any(not are_linked(*named) or not describes(named, rival) for rival in rivals)


def _without_provenance(named: Reading, others: Sequence[Column]) -> list[Reading]:
    """The other reading of `drug, target, source`, where `source` may say where the data came from."""
    source, target = named
    if fold(source.name) != "source" or source.position < target.position or overlap(source, target):
        return []
    return [(other, target) for other in others if other.position < target.position and not other.counts_rows]


def _paired_by_name(usable: Sequence[Column]) -> Reading | None:
    """The first two columns called like `buyer, seller`, unless they only describe a later such pair."""
    pairs = [(usable[one], usable[other]) for one, other in paired_columns([c.name for c in usable])]
    # `x, y` are more often a place.
    pairs = [pair for pair in pairs if fold(pair[0].name) != "x" or are_linked(*pair)]
    chosen = None
    for pair in pairs:
        if chosen is None:
            # `gene, partner, tissue1, tissue2` has its ends first, and so has `author, paper, topic1, topic2`.
            later = min(end.position for end in pair) > usable[1].position
            leading = usable[0], usable[1]
            if not (later and _are_plainly_ends(leading) and variety(leading) >= variety(pair)):
                chosen = pair
        elif variety(pair) > 1.2 * variety(chosen) and are_linked(*pair) and describes(pair, chosen):
            chosen = pair if not pair[0].is_numeric or "id" in words(pair[0].name) else chosen
    return chosen


def _are_plainly_ends(pair: Reading) -> bool:
    if all(names_nodes(end.name) for end in pair):
        return True
    return are_linked(*pair) and not names_row(pair[0].name) and likeness(*pair) >= 0.2


def _superior(usable: Sequence[Column]) -> Reading | None:
    """`id, name, manager_id`: a row for each node, with a column that names another row."""
    if len(usable) > 2 and are_linked(usable[1], usable[2]) and names_row(usable[0].name):
        return None
    pairs = ((own, other) for other in usable if names_superior(other.name) for own in usable)
    return next((pair for pair in pairs if pair[0].is_unique and are_linked(*pair)), None)


def _identifies_rows(first: Column, second: Column, third: Column) -> bool:
    if not first.is_unique:
        return False
    if first.name or second.name:
        is_count = first.counts_rows and not names_nodes(first.name)
        return names_row(first.name) or (is_count and likeness(second, third) > likeness(first, second))
    if first.counts_rows and overlap(first, second):
        return likeness(second, third) >= 0.8 and HANDFUL < len(second.values) < len(first.values) / 2
    return first.counts_rows and likeness(second, third) >= 0.5


def incomplete_note(count: int, unit: str, first: int) -> str:
    return f"Rows left out because they lack one end or both: {count:,}, such as {unit} {first}."


def unread_notes(columns: Sequence[Column], ends: Pair, weight: int | None) -> list[str]:
    """The notes on the columns that are neither the ends nor the weight, if there are any."""
    unread = [c for c in columns if c.position not in (*ends, weight) and (c.name or any(c.cells))]
    if not unread:
        return []
    labels = {column.position: repr(column.name) for column in columns if column.name}
    source, target = (labels.get(end, f"column {end}") for end in ends)
    notes = [f"The edges run from {source} to {target}; the other columns were not read."]
    for column in unread if weight is None else ():
        is_strength = column.values <= {"0", "1"} or {"tie", "weight", "strength"} & set(words(column.name))
        if (is_strength or len(unread) == 1) and 0 in column.numbers and column.position > max(ends):
            notes.append(
                f"Every row is an edge, though {labels.get(column.position, f'column {column.position}')} is 0 "
                f"in some. If 0 means no tie, pass weight={column.name or 'weight'!r}."
            )
    return notes[:4]
