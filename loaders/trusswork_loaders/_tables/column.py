"""What the first values of a column say about it: whether it could hold nodes, and which columns it resembles."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from .._values import MISSING_WORDS
from .headers import is_number

HANDFUL = 10
"""Two columns can share this many distinct values by chance, as ratings, small counts and categories do."""

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    rf"(?:\w{{3,9}},? )?(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/])\d\d?\1\d\d(?:\d\d)?|\d\d?\.\d\d?\.\d{{4}}"
    rf"|{_MONTH} \d\d?,? \d\d+|\d\d?[- ]{_MONTH}[- ]\d\d+)(?:[T ,].*)?"
    r"|(?:19|20)\d\d-[01]\d|\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?",
    re.IGNORECASE,
)


def shape(cell: str) -> str:
    """How a cell is written, with one mark for each run of a kind: `Aa Aa` for a full name, `A9` for a code."""
    kinds = ("9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in cell[:40])
    return "".join(kind for kind, _ in groupby(kinds))


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    name: str
    """Empty if it has none."""
    cells: Sequence[str]

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells) - MISSING_WORDS

    @cached_property
    def shapes(self) -> set[str]:
        return set(map(shape, self.values))

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.values) and all(map(is_number, self.values))

    @cached_property
    def numbers(self) -> list[float]:
        """The numbers of a numeric column, row by row."""
        return [
            float(cell.replace(",", ".")) for cell in self.cells if self.is_numeric and cell in self.values
        ]

    @cached_property
    def has_fractions(self) -> bool:
        return not all(number.is_integer() for number in self.numbers)

    @cached_property
    def is_date(self) -> bool:
        return bool(self.values) and all(map(_DATE.fullmatch, self.values))

    @property
    def is_flag(self) -> bool:
        return len(self.values) <= 4 and {value.lower() for value in self.values} <= {
            "true",
            "false",
            "yes",
            "no",
        }

    @property
    def is_unique(self) -> bool:
        return len(self.values) == len(self.cells)

    @property
    def is_sorted(self) -> bool:
        return self.is_numeric and all(above <= below for above, below in pairwise(self.numbers))

    @property
    def counts_rows(self) -> bool:
        steps = (below - above for above, below in pairwise(self.numbers))
        return len(self.numbers) == len(self.cells) > 2 and all(step == 1 for step in steps)

    @property
    def is_clock(self) -> bool:
        """Whether the numbers rise as times do: seconds or milliseconds since 1970, or in ticks of one length."""
        if not self.is_sorted or len(self.values) < 2 or not all(map(str.isdecimal, self.values)):
            return False
        first, last = self.numbers[0], self.numbers[-1]
        if any(5e8 * unit < first <= last < 2.2e9 * unit for unit in (1, 1000)):
            return True
        return last < 2**53 and math.gcd(*map(int, self.numbers)) >= 10

    @property
    def is_category(self) -> bool:
        """Whether a few words repeat down the column."""
        return not self.is_numeric and len(self.values) <= min(len(self.cells) / 2, 5 * HANDFUL)


def overlap(one: Column, other: Column) -> float:
    """The number of shared values, over the number of distinct values in the column that has fewer."""
    return len(one.values & other.values) / max(min(len(one.values), len(other.values)), 1)


def likeness(one: Column, other: Column) -> float:
    """The number of shared values, over the number of distinct values in the column that has more."""
    return len(one.values & other.values) / max(len(one.values), len(other.values), 1)


def are_linked(one: Column, other: Column) -> bool:
    """Whether two columns draw on the same values, without being copies of each other."""
    return overlap(one, other) >= 0.2 and one.cells != other.cells


def as_table_columns(names: Sequence[str], rows: Sequence[Sequence[str]]) -> list[Column]:
    return [
        Column(position, name, [cells[position] if position < len(cells) else "" for cells in rows])
        for position, name in enumerate(names)
    ]
