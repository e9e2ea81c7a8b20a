"""How a search is described. Its option checks, flags and forms all follow from this. Imports no kernel."""

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from trusswork._base.errors import InvalidArgumentError, did_you_mean

MAX_QUERY_NODES = 1000
MAX_LIST_ITEMS = 1000


def camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.capitalize() for word in rest)


@dataclass(frozen=True)
class Option:
    """One option. `kind` is int, float, bool, str or list (of strings); `words` are accepted beside it.

    An option of kind str with `words` takes nothing else. None always stands for the default.
    """

    name: str
    kind: type
    default: Any
    help: str
    least: float = -math.inf
    most: float = 2**31 - 2
    words: tuple[str, ...] = ()

    def check(self, value: Any, spelling: str) -> Any:
        """The value as a plain Python object, or an error that says what is accepted."""
        if value is None:
            return self.default
        if isinstance(value, str) and (value in self.words or (self.kind is str and not self.words)):
            return value
        if self.kind is bool and isinstance(value, bool):
            return value
        number = {int: numbers.Integral, float: numbers.Real}.get(self.kind)
        if number and isinstance(value, number) and not isinstance(value, bool):
            if self.least <= float(value) <= self.most:
                return self.kind(value)
        elif self.kind is list and isinstance(value, Iterable) and not isinstance(value, Mapping):
            items = [value] if isinstance(value, str) else list(value)
            if len(items) <= MAX_LIST_ITEMS and all(isinstance(item, str) for item in items):
                return items
        hint = did_you_mean(value, self.words) if isinstance(value, str) and self.kind is str else ""
        raise InvalidArgumentError(f"{spelling} must be {self._accepted()}, not {value!r:.80}.{hint}")

    def _accepted(self) -> str:
        span = f"from {self.least:.10g} to {self.most:.10g}"
        kinds = {
            int: [f"a whole number {span}"],
            float: [f"a number {span}"],
            bool: ["true or false"],
            list: [f"a list of at most {MAX_LIST_ITEMS} strings"],
            str: [] if self.words else ["a string"],
        }
        return " or ".join(kinds[self.kind] + [repr(word) for word in self.words])


def check_options(
    options: Iterable[Option], given: Mapping[str, Any], owner: str, *, camel: bool = False
) -> dict[str, Any]:
    """Every option under its Python name, checked, with defaults filled in. Cypher spells them `camel`."""
    spelled = {camel_case(option.name) if camel else option.name: option for option in options}
    for name in given:
        if name not in spelled:
            raise InvalidArgumentError(f"{owner} has no option {name!r:.80}.{did_you_mean(name, spelled)}")
    return {option.name: option.check(given.get(name), name) for name, option in spelled.items()}


TIME_LIMIT = Option("time_limit", float, 30.0, "Seconds after which the search gives up.", 0.001, 86_400)


@dataclass(frozen=True)
class Search:
    """One search. ``trusswork._searches.<module>`` has a function of its name that carries it out:

    ``name(neighbourhood, query, deadline, **options) -> Answer``, with distinct query nodes in key order.
    """

    name: str
    module: str
    summary: str
    own_options: tuple[Option, ...]
    takes_nodes: bool = True

    @property
    def procedure(self) -> str:
        return f"truss.{camel_case(self.name)}"

    @property
    def options(self) -> tuple[Option, ...]:
        return (*self.own_options, TIME_LIMIT)
