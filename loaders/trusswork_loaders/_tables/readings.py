"""Which pairs of columns could be the ends, judged by their values, where the header does not name the ends.

The two end columns share many values. Numeric columns also share values by chance. So among numeric columns the
first two are chosen, unless the evidence against them is strong.
"""

import re
from collections.abc import Sequence
from itertools import combinations

from .column import HANDFUL, Column, are_linked, likeness, overlap
from .headers import names_nodes

Reading = tuple[Column, Column]

_MARKS = {"e", "edge", "arc", "link", "+", "-"}
_RELATION = re.compile(r"\[?:?[A-Z]{3,}(?:_[A-Z]+)*\]?|\w+_\w+|[a-z]+[A-Z]\w+|[<(/].*|[a-z]+(?:s|ed)\b.*")


def by_values(usable: Sequence[Column]) -> list[Reading]:
    """The first two columns, unless the values speak for another pair."""
    first, second, *rest = usable
    default = first, second
    if rest and (marked := _after_mark(first, second, rest[0])):
        return marked
    rivals = [pair for pair in combinations(usable, 2) if pair != default and _are_alike(*pair)]
    if are_linked(first, second):
        return [default, *(rival for rival in rivals if _contests(rival, default))]
    if (
        rest
        and first.is_clock
        and second.is_numeric
        and are_linked(second, rest[0])
        and not overlap(first, second)
    ):
        # SocioPatterns' `t i j`. A member's long id before a small group and a count would look the same.
        is_sure = max(len(second.values), len(rest[0].values)) > HANDFUL or likeness(second, rest[0]) >= 0.4
        return [(second, rest[0])] if is_sure else [default, (second, rest[0])]
    poorest = min(len(first.values), len(second.values))
    rivals = [pair for pair in rivals if first in pair or variety(pair) >= poorest]
    if first.is_numeric and len(first.values) <= HANDFUL and not _repeats(default):
        rivals = [pair for pair in rivals if not pair[0].is_numeric]  # A sorted list begins with a few stars.
    if not rivals:
        return _without_shared_values(first, second, rest)
    best = max(rivals, key=variety)
    rivals = [best, *(pair for pair in rivals if pair != best and not describes(best, pair))]
    if best[0].is_numeric:  # Numbers are shared by chance too, so skipping a column needs more evidence.
        is_sure = not second.is_numeric or (
            best[0] is second and first.is_sorted and not overlap(first, second)
        )
        is_sure = is_sure and (first in best or second in best)
    else:
        is_detail = first.is_unique or first.is_numeric or len(first.values) <= variety(best)
        is_sure = first in best or (is_detail and not all(names_nodes(end.name) for end in default))
    return rivals if is_sure and (is_rich(best) or len(usable) == 3) else [default, *rivals]


def _after_mark(first: Column, second: Column, third: Column) -> list[Reading]:
    """The readings of rows like `e 1 2` or `+ 1 2`, whose first cell may say what kind of row it is."""
    is_mark = len(first.values) == 1 or (
        len(first.values) <= 3 and all(len(cell) == 1 for cell in first.values)
    )
    if not is_mark or first.is_numeric or names_nodes(first.name) or overlap(first, second):
        return []
    if not (second.is_numeric and third.is_numeric) and (second.shapes != third.shapes or third.is_category):
        return []
    if {value.lower() for value in first.values} <= _MARKS:
        return [(second, third)]
    if not second.is_numeric and are_linked(second, third):
        return []  # Shared names are enough evidence for `by_values`.
    is_letter = len(first.values) == 1 and len(first.cells) > 2 and len(first.cells[0]) == 1
    if not (is_letter or are_linked(second, third)):
        return []
    # If the first cell named a hub, that hub would be joined to the same node more than once.
    is_sure = len(first.values) == 1 and not second.is_unique and likeness(second, third) >= 0.5
    return [(second, third)] if is_sure else [(first, second), (second, third)]


def _are_alike(one: Column, other: Column) -> bool:
    if one.is_numeric or other.is_numeric:
        return likeness(one, other) >= 0.5 and len(one.values) > HANDFUL and one.cells != other.cells
    return are_linked(one, other)


def _contests(rival: Reading, default: Reading) -> bool:
    """Whether another pair is as likely as the first two columns, although these share values too."""
    shares_a_column = not set(rival).isdisjoint(default)
    if not rival[0].is_numeric:
        if shares_a_column:
            return likeness(*rival) >= max(likeness(*default) / 2, 0.3)
        return variety(rival) > max(1.5 * variety(default), HANDFUL)
    if not shares_a_column:
        return False
    if default[0].counts_rows:
        return default[0] not in rival and likeness(*rival) > likeness(*default)
    return (_repeats(default) or default[0] in rival) and likeness(*rival) > 3 * likeness(*default)


def _repeats(pair: Reading) -> bool:
    """Whether the same edge would come again and again, as it does with a layer for one of its ends."""
    return 1.5 * len(set(zip(*(end.cells for end in pair), strict=True))) < len(pair[0].cells)


def _without_shared_values(first: Column, second: Column, rest: Sequence[Column]) -> list[Reading]:
    """The readings of a two-mode table, or of a graph so large that its first rows share few nodes."""
    default = first, second
    if not rest or (names_nodes(first.name) and names_nodes(second.name)):
        return [default]
    third = rest[0]
    if first.is_numeric and third.is_numeric and not second.is_numeric and likeness(first, third) >= 0.5:
        return [(first, third)] if second.is_category else [default, (first, third)]
    if second.is_category and len(third.values) > len(second.values) and third.is_numeric <= first.is_numeric:
        if len(second.values) == 1 or all(map(_RELATION.fullmatch, second.values)):
            return [(first, third)]
        if not third.is_numeric:
            return [default, (first, third)]
    if second.position > first.position + 1:
        return [default, (first, third), (second, third)]
    richer = [column for column in rest if not (column.is_numeric or column.is_category)]
    if (
        not richer
        or len(first.cells) < 4
        or overlap(first, second)
        or (first.is_numeric and second.is_numeric)
    ):
        return [default]
    if first.shapes == second.shapes and all(column.shapes != first.shapes for column in richer):
        return [default]
    return list(combinations([first, second, *richer[:2]], 2))


def variety(pair: Reading) -> int:
    return len(pair[0].values | pair[1].values)


def describes(nodes: Reading, details: Reading) -> bool:
    """Whether `details` say something of the two `nodes`, as a name or a country does of an id."""
    if not set(nodes).isdisjoint(details):
        return False
    facts = {fact for a, b in zip(nodes, details, strict=True) for fact in zip(a.cells, b.cells, strict=True)}
    return len(facts) <= 1.1 * variety(nodes)


def is_rich(pair: Reading) -> bool:
    """Whether two columns have too many values, for their rows, to be two answers on one scale."""
    return variety(pair) > min(HANDFUL, len(pair[0].cells) / 4)
