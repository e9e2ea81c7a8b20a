"""Filters: conditions on members, relationships, groups and pairs. docs/graphs.md describes their language."""

import functools
from dataclasses import dataclass, field
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._store.catalog.names import distinct
from trusswork_queries import Code

MOST_LENGTH = 10_000
VARIABLES = {
    "nodeFilter": ("n",),
    "relationshipFilter": ("r",),
    "groupFilter": ("g",),
    "edgeFilter": ("a", "b"),
}

_EXCERPT = 30  # characters that an error shows from the place of the fault


@dataclass(frozen=True)
class Filter:
    option: str  # a key of VARIABLES
    text: str
    code: Code = field(compare=False)  # true or false, and never null or an error
    properties: tuple[str, ...] = field(compare=False)  # the properties that the filter reads
    labels: tuple[str, ...] = field(compare=False)  # for relationshipFilter, these are types
    times: tuple[tuple[int, Code], ...] = field(compare=False)  # only Neo4j can tell whether these are valid

    @staticmethod
    def checked(option: str, text: Any, ties: tuple[str, ...] = ()) -> "Filter | None":
        """None for no `text`. Only an edgeFilter has `ties`."""
        if text is None:
            return None
        if not isinstance(text, str):
            raise InvalidArgumentError(f"{option} must be a string, not {text!r:.80}.")
        if len(text) > MOST_LENGTH:
            raise InvalidArgumentError(
                f"{option} has {len(text):,} characters, and may have {MOST_LENGTH:,}."
            )
        return _compiled(option, str(text), ties)

    def refusal(self, reason: str, offset: int) -> InvalidArgumentError:
        return _refusal(self.option, self.text, reason, offset)


def properties_of(*filters: Filter | None) -> tuple[str, ...]:
    return distinct(*(each.properties for each in filters if each))


def labels_of(*filters: Filter | None) -> tuple[str, ...]:
    return distinct(*(each.labels for each in filters if each))


@functools.lru_cache(maxsize=1024)  # the catalog entry is parsed with each reading of the journal
def _compiled(option: str, text: str, ties: tuple[str, ...]) -> Filter:
    # Not at start-up: the parser takes a while to import, and most indexes have no filter.
    from trusswork._store.catalog.filter_compiler import Compiler
    from trusswork._store.catalog.filter_syntax import Refusal

    try:
        made = Compiler(text, VARIABLES[option], ties)
    except Refusal as fault:
        raise _refusal(option, text, fault.reason, fault.offset) from None
    return Filter(
        option, text, made.code, distinct(made.properties), distinct(made.labels), tuple(made.times)
    )


def _refusal(option: str, text: str, reason: str, offset: int) -> InvalidArgumentError:
    excerpt = f" ({text[offset : offset + _EXCERPT]!r})" if offset < len(text) else ""
    return InvalidArgumentError(f"{option} is not valid at character {offset + 1:,}{excerpt}: {reason}")
