"""One kind of tie between members: by relationships between them, and through the groups that they share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._index.projection import DEFAULT_MAX_GROUP
from trusswork._store.catalog.filters import VARIABLES, Filter
from trusswork._store.catalog.names import ANY, checked_name, checked_names, is_number, spelled
from trusswork_queries import Code

# A tie's options as Cypher spells them, and as Python does.
OPTIONS = {
    "relationship": "relationship",
    "through": "through",
    "maxGroup": "max_group",
    "weight": "weight",
    "groupWeight": "group_weight",
    "relationshipFilter": "relationship_filter",
    "groupFilter": "group_filter",
    "factor": "factor",
}
MOST_TIES = 20

_LARGEST_GROUP = 1_000_000
_RESERVED = ("and", "or", "not", "in", "is", "null", "true", "false")


@dataclass(frozen=True)
class Tie:
    """docs/graphs.md says what each option means."""

    name: str | None  # None for the one tie of an index that has no `ties`
    types: tuple[str, ...]  # none: any
    through: tuple[str, ...] = ()
    max_group: int = DEFAULT_MAX_GROUP
    weight: str | None = None
    group_weight: str | None = None
    relationship_filter: Filter | None = None
    group_filter: Filter | None = None
    factor: float | None = None  # None: 1

    @classmethod
    def checked(
        cls,
        name: str | None,
        relationship: Any = None,
        through: Any = None,
        max_group: Any = None,
        weight: Any = None,
        group_weight: Any = None,
        relationship_filter: Any = None,
        group_filter: Any = None,
        factor: Any = None,
    ) -> "Tie":
        for value, says in (
            (max_group, "maxGroup (max_group) limits"),
            (group_weight, "groupWeight (group_weight) weighs"),
            (group_filter, "groupFilter (group_filter) selects among"),
        ):
            if value is not None and through is None:
                raise InvalidArgumentError(f"{says} the groups of through. Give that too.")
        if through == ANY:
            raise InvalidArgumentError("through names the groups' labels, and cannot be '*'.")
        if factor is not None and not (is_number(factor) and 0 < factor < 1e308):
            raise InvalidArgumentError(f"factor must be a number above 0, not {factor!r:.80}.")
        return cls(
            name=name,
            types=() if relationship == ANY else checked_names(relationship, "relationship"),
            through=() if through is None else checked_names(through, "through"),
            max_group=checked_max_group(max_group),
            weight=None if weight is None else checked_name(weight, "weight"),
            group_weight=None if group_weight is None else checked_name(group_weight, "groupWeight"),
            relationship_filter=Filter.checked("relationshipFilter", relationship_filter),
            group_filter=Filter.checked("groupFilter", group_filter),
            factor=None if factor is None else float(factor),
        )

    def options(self) -> dict[str, Any]:
        """The options that the tie has, as Cypher spells them."""
        options = {
            "relationship": spelled(self.types),
            "through": spelled(self.through) if self.through else None,
            "maxGroup": self.max_group if self.through else None,
            "weight": self.weight,
            "groupWeight": self.group_weight,
            "relationshipFilter": self.relationship_filter and self.relationship_filter.text,
            "groupFilter": self.group_filter and self.group_filter.text,
            "factor": self.factor,
        }
        return {name: value for name, value in options.items() if value is not None}

    def about(self, sentence: str) -> str:
        """A sentence about this tie, which names the tie if it has a name."""
        return sentence if self.name is None else f"In the tie {self.name!r}: {sentence}"

    @cached_property
    def relationship_weight(self) -> Code:
        """A relationship's weight: 0 if the filter leaves it out, and -1 if the weight cannot be used."""
        return _weight(self.weight, self.relationship_filter)

    @cached_property
    def group_term(self) -> Code:
        """Like `relationship_weight`, for a node with one of the labels of `through`."""
        return _weight(self.group_weight, self.group_filter)


def _weight(name: str | None, condition: Filter | None) -> Code:
    weight = Code.of("graph/usable", holder=Code.variable(0), name=name) if name else Code("1.0")
    return Code.of("graph/only_if", condition=condition.code, weight=weight) if condition else weight


def checked_ties(ties: Any) -> tuple[Tie, ...]:
    """From the option `ties`, in the order of their names. Their options may be spelled either way."""
    if not (isinstance(ties, Mapping) and 0 < len(ties) <= MOST_TIES):
        raise InvalidArgumentError(
            f"ties must be a map of 1 to {MOST_TIES} names, each with the options of a tie, not {ties!r:.80}."
        )
    return tuple(_named(name, ties[name]) for name in sorted(map(_checked_tie_name, ties)))


def _checked_tie_name(name: Any) -> str:
    if not (isinstance(name, str) and re.fullmatch(r"[^\W\d]\w{0,99}", name)):
        raise InvalidArgumentError(
            f"A tie's name must be one word of at most 100 letters, digits and underscores, not {name!r:.80}."
        )
    if name.lower() in _RESERVED or name in VARIABLES["edgeFilter"]:
        raise InvalidArgumentError(f"A tie cannot be called {name!r}, which has a meaning in edgeFilter.")
    return name


def _named(name: str, given: Any) -> Tie:
    try:
        if not (isinstance(given, Mapping) and given):
            raise InvalidArgumentError(f"A tie is a map such as {{relationship: 'PAID'}}, not {given!r:.80}.")
        options = {OPTIONS.get(option, str(option)): value for option, value in given.items()}
        for option in options.keys() - OPTIONS.values():
            raise InvalidArgumentError(f"A tie has no option {option!r:.80}.{did_you_mean(option, OPTIONS)}")
        if len(options) < len(given):
            raise InvalidArgumentError("An option is given twice, in two spellings.")
        return Tie.checked(name, **options)
    except InvalidArgumentError as error:
        raise InvalidArgumentError(Tie(name, ()).about(str(error))) from None


def checked_max_group(value: Any) -> int:
    if value is None:
        return DEFAULT_MAX_GROUP
    if not (is_number(value) and 2 <= value <= _LARGEST_GROUP and value == int(value)):
        raise InvalidArgumentError(
            f"maxGroup (max_group) must be a whole number from 2 to {_LARGEST_GROUP:,}, not {value!r:.80}."
        )
    return int(value)
