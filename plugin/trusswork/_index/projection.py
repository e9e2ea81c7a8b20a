"""From relationships and memberships to the simple weighted graph that is indexed.

A pair weighs the sum of its direct relationships, plus a term for each group that holds both: the smaller of the
two members' weights there. Sums are exact until one last rounding, so no order of adding can change them.

With several kinds of tie, each is projected alone. That gives its value for a pair, and the pair weighs the sum of
each value times its tie's factor.
"""

import math
import sys
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trusswork._base.arrays import Floats, Ints, Longs
from trusswork._base.budget import Budget, held_bytes, size_text
from trusswork._base.errors import InvalidArgumentError

DEFAULT_MAX_GROUP = 100
# A value times its factor is kept within these, so that a pair with a tie has a positive, finite weight.
_LEAST, _MOST = math.ulp(0.0), sys.float_info.max


class Memberships(NamedTuple):
    """A row for each member of each group, by group and then by member."""

    groups: Longs
    members: Longs
    weights: Floats

    @classmethod
    def of(cls, groups: Ints | Longs, members: Ints | Longs, weights: Floats | None) -> "Memberships":
        """From rows that may repeat. With no `weights` a membership weighs 1, however often it is there."""
        packed, sums = _summed(groups.astype(np.int64) << 32 | members, weights)
        return cls(packed >> 32, packed & 0xFFFFFFFF, np.ones(len(packed)) if sums is None else sums)

    def where(self, kept: NDArray[np.bool_]) -> "Memberships":
        return Memberships._make(column[kept] for column in self)

    def sizes(self) -> Longs:
        """By group, its number of members."""
        return np.bincount(self.groups)

    def within(self, max_group: int) -> "Memberships":
        """The memberships of the groups that are small enough to tie their members."""
        return self.where(self.sizes()[self.groups] <= max_group)


def exact_sum(terms: Iterable[float]) -> float:
    """The correctly rounded sum of positive terms. A sum that overflows becomes the largest float."""
    try:
        return math.fsum(terms)
    except OverflowError:
        return sys.float_info.max


def project(
    relationships: Ints, weights: Floats | None, memberships: Memberships | None, min_weight: float | None
) -> tuple[Ints, Floats | None]:
    """The edges, each with its smaller node first, and their weights. With no `weights` there are no groups."""
    u, v = np.sort(relationships, axis=1).astype(np.int64).T
    packed, terms = (u << 32 | v)[u != v], None if weights is None else weights[u != v]
    if memberships is not None and terms is not None:
        first, second = _rows_in_one_group(memberships.groups)
        packed = np.concatenate((packed, memberships.members[first] << 32 | memberships.members[second]))
        terms = np.concatenate((terms, np.minimum(memberships.weights[first], memberships.weights[second])))
    packed, sums = _summed(packed, terms)
    if sums is not None and min_weight is not None:
        packed, sums = packed[sums >= min_weight], sums[sums >= min_weight]
    return np.column_stack((packed >> 32, packed & 0xFFFFFFFF)).astype(np.int32), sums


def side_by_side(projections: Sequence[tuple[Ints, Floats]]) -> tuple[Ints, Floats]:
    """From each tie's `project`: the pairs that have any tie, and a row of the ties' values for each."""
    if len(projections) == 1:
        return projections[0][0], projections[0][1][:, None]
    packed = [edges[:, 0].astype(np.int64) << 32 | edges[:, 1] for edges, _ in projections]
    pairs, _ = _summed(np.concatenate(packed), None)
    values = np.zeros((len(pairs), len(projections)))
    for tie, (own, (_, weights)) in enumerate(zip(packed, projections, strict=True)):
        values[np.searchsorted(pairs, own), tie] = weights
    return np.column_stack((pairs >> 32, pairs & 0xFFFFFFFF)).astype(np.int32), values


def weigh(values: Floats, factors: Sequence[float]) -> Floats:
    """The weight of each pair, from its row of values. Each row has a value above 0."""
    pairs, ties = np.nonzero(values)
    with np.errstate(over="ignore", under="ignore"):
        terms = np.clip(values[pairs, ties] * np.array(factors)[ties], _LEAST, _MOST)
    return terms if len(terms) == len(values) else _sums(terms, np.flatnonzero(np.diff(pairs, prepend=-1)))


def check_room(nodes: int, sizes: Longs, budget: Budget) -> None:
    """Refuse groups of these sizes if their ties may not fit the budget, and say which sizes would."""
    counts = np.bincount(sizes, minlength=2).astype(np.float64)
    size = np.arange(len(counts))
    ties = np.cumsum(counts * size * (size - 1) / 2)  # by the largest group that is let in
    if not ties[-1] or budget.holds(nodes, int(ties[-1])):
        return
    fitting = next((most for most in size[:1:-1].tolist() if budget.holds(nodes, int(ties[most]))), None)
    remedy = f"A maxGroup (max_group) of {fitting} would fit; or raise" if fitting else "Raise"
    raise InvalidArgumentError(
        f"The groups make up to {int(ties[-1]):,} edges, which take about "
        f"{size_text(held_bytes(nodes, int(ties[-1])))}, and the memory budget is {size_text(budget.size)}. "
        f"{remedy} the budget with TRUSSWORK_MEMORY_BUDGET."
    )


def _rows_in_one_group(groups: Longs) -> tuple[Longs, Longs]:
    """Each row with each later row of its group."""
    rows = np.arange(len(groups))
    later = np.searchsorted(groups, groups, side="right") - rows - 1
    first = np.repeat(rows, later)
    return first, np.arange(len(first)) - np.repeat(np.cumsum(later) - later - rows - 1, later)


def _summed(names: Longs, terms: Floats | None) -> tuple[Longs, Floats | None]:
    """The distinct names in order, and the `exact_sum` of each one's terms."""
    if terms is None or not len(names):
        names = np.sort(names)
        return names[np.diff(names, prepend=-1) > 0], terms
    order = np.argsort(names)
    names, terms = names[order], terms[order]
    starts = np.flatnonzero(np.diff(names, prepend=-1))
    return names[starts], _sums(terms, starts)


def _sums(terms: Floats, starts: Longs) -> Floats:
    """The `exact_sum` of the terms from each start to the next."""
    with np.errstate(over="ignore"):
        sums: Floats = np.add.reduceat(terms, starts)
    # Adding is exact for whole numbers below 2**53, and rounds only once for two terms.
    counts = np.diff(starts, append=len(terms))
    fractional = np.logical_or.reduceat(terms != np.floor(terms), starts)
    for at in np.flatnonzero((sums >= 2**53) | (fractional & (counts > 2))).tolist():
        sums[at] = exact_sum(terms[starts[at] : starts[at] + counts[at]].tolist())
    return sums
