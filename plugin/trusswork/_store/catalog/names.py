"""Checking the names and numbers that a definition is made of."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork_queries import quoted

OWN_PREFIX = "_Truss"
ANY = "*"

_MOST_NAMES = 100


def checked_name(value: Any, what: str) -> str:
    """A name that can go into Cypher, and is not one of the index's own."""
    try:
        quoted(value)
    except ValueError as error:
        raise InvalidArgumentError(f"{what} {error}, not {value!r:.80}.") from None
    if value.casefold().startswith(OWN_PREFIX.casefold()):
        raise InvalidArgumentError(
            f"{what} must not begin with {OWN_PREFIX!r}, which marks the index's own data."
        )
    return str(value)


def checked_names(value: Any, what: str, *, optional: bool = False) -> tuple[str, ...]:
    """One name, or a list of them."""
    many = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    names = list(value) if many else [] if value is None and optional else [value]
    if not optional and not 0 < len(names) <= _MOST_NAMES:
        raise InvalidArgumentError(
            f"{what} must be a name or a list of 1 to {_MOST_NAMES}, not {value!r:.80}."
        )
    return tuple(dict.fromkeys(checked_name(name, what) for name in names))


def spelled(names: tuple[str, ...]) -> str | list[str]:
    """The names as the value of an option. No names at all mean any name."""
    return ANY if not names else names[0] if len(names) == 1 and names[0] != ANY else list(names)


def distinct(*names: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for some in names for name in some if name is not None))


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)
