"""What the columns of a table are called: the names that mark a header, and the ends of an edge."""

import re
from collections.abc import Sequence

from ._errors import LoadError, choices

Columns = tuple[str | int, str | int]
"""The user's choice of the two end columns, each by name or by position from 0."""

_SOURCES = {"source", "src", "from", "start", "origin", "sender", "tail", "citing", "parent"}
_TARGETS = {"target", "tgt", "dst", "dest", "destination", "to", "end", "receiver", "recipient", "head"}
_TARGETS |= {"cited", "child"}
_FILLERS = re.compile(r"node|vertex|id$|name$|key$|label$")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_TWIN_ENDINGS = {("1", "2"), ("a", "b"), ("0", "1"), ("u", "v"), ("i", "j"), ("x", "y")}
_NOUNS = re.compile(
    r"(?:node|vertex|id|key|name|label|person|user|member|friend|follower|followee|followed|following|contact"
    r"|neighbou?r|author|coauthor|paper|actor|character|gene|protein|employee|manager|customer|account|item"
    r"|ego|alter|left|right|first|second|group|community|cluster|class)+s?"
)


def fold(name: str) -> str:
    """A column's name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_noun(cell: str) -> bool:
    """Whether a cell is one of the words that people put above a column of nodes or of groups."""
    return _NOUNS.fullmatch(fold(cell)) is not None


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The positions of columns called source and target, from and to, or the like."""
    words = [_FILLERS.sub("", fold(name)) for name in names]
    # A table may have both `start, end` (of a period) and `source, target`: the plainest names win.
    for sources, targets in (({"source"}, {"target"}), ({"from"}, {"to"}), (_SOURCES, _TARGETS)):
        first = next((position for position, word in enumerate(words) if word in sources), None)
        second = next((position for position, word in enumerate(words) if word in targets), None)
        if first is not None and second is not None:
            return first, second
    return None


def twin_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The positions of the first two columns called like `person1, person2` or `u, v`."""
    words = [fold(name) for name in names]
    for first, word in enumerate(words):
        for one, other in _TWIN_ENDINGS:
            if word.endswith(one) and not word.isdigit() and word[:-1] + other in words[first + 1 :]:
                return first, words.index(word[:-1] + other, first + 1)
    return None


def find_column(names: Sequence[str], wanted: str) -> int | None:
    """The position of the column with this name, or else with this name in another case."""
    if wanted in names:
        return names.index(wanted)
    return next((at for at, name in enumerate(names) if fold(name) == fold(wanted) != ""), None)


def end_columns(table: str, names: Sequence[str], columns: Columns | None) -> tuple[int, int]:
    """Which two of the columns called `names` are the ends of the edges."""
    if len(names) < 2:
        raise LoadError(f"{table} needs two columns, one for each end of an edge, but has {len(names)}")
    if columns is None:
        if ends := named_ends(names):
            return ends
        # pandas and R write the row numbers first, in a column without a name.
        first = int(len(names) > 2 and names[0] in ("", "Unnamed: 0") and bool(names[1]))
        twins = twin_ends(names)
        ends = twins if twins and twins[0] <= first + 1 else (first, first + 1)
        if any(fold(names[end]) == "weight" for end in ends):
            raise LoadError(
                f"the ends of the edges in {table} are unclear: name two of {names} with `columns`"
            )
        return ends
    source, target = (_position(table, names, column) for column in columns)
    if source == target:
        raise LoadError(f"columns names the same column twice: {columns}")
    return source, target


def _position(table: str, names: Sequence[str], column: str | int) -> int:
    if isinstance(column, int):
        if not 0 <= column < len(names):
            raise LoadError(f"{table} has no column {column}: its {len(names)} columns count from 0")
        return column
    position = find_column(names, column)
    if position is None:
        raise LoadError(f"{table} has no column {column!r}. {choices(column, names)}")
    return position


def unread_columns(names: Sequence[str], ends: tuple[int, int], weight: int | None) -> list[str]:
    """The note on the columns of an edge table that are not its ends, if it has any."""
    if len(names) <= 2 + (weight is not None):
        return []
    source, target = (repr(names[end]) if names[end] else f"column {end}" for end in ends)
    return [f"The edges run from {source} to {target}; the other columns were not read."]
