"""How a search is described.

A search's option checks, flags, form, compiling ahead and tests all derive from its description. This module
imports no kernel.
"""

import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from trusswork._base.errors import InvalidArgumentError, did_you_mean

MAX_QUERY_NODES = 1000
MAX_LIST_ITEMS = 1000

_RANGE_TEXT = re.compile(r"\s*(\d+)\s*[-, ]\s*(\d+)\s*")


def camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.capitalize() for word in rest)


@dataclass(frozen=True)
class Option:
    """One option. None always stands for the default.

    `kind` is int, float, bool, str, list (of strings) or range (a whole number, or a list of the least and the
    most). `words` are accepted as well as values of that kind. An option of kind str with `words` takes nothing
    else. `examples` are values that suit a graph of a dozen nodes with the attribute "a".
    """

    name: str
    kind: type
    default: Any
    help: str
    least: float = -math.inf
    most: float = 2**31 - 2
    words: tuple[str, ...] = ()
    required: bool = False
    examples: tuple[Any, ...] = ()

    @property
    def takes_several(self) -> bool:
        """Whether it may be given as more than one text."""
        return self.kind in (list, range)

    def parse(self, texts: Sequence[str]) -> Any:
        """The value that was typed as these texts. What does not parse is left for `check` to explain."""
        if self.kind is list:
            return list(texts)
        if self.kind is range and len(texts) == 1 and (pair := _RANGE_TEXT.fullmatch(texts[0])):
            texts = pair.groups()
        values = list(map(self._parsed, texts))
        return values[0] if len(values) == 1 else values

    def check(self, value: Any, spelling: str) -> Any:
        """The value as a plain Python object, or an error that says what is accepted."""
        if value is None or (type(value) is type(self.default) and value == self.default):
            return self.default
        if isinstance(value, str) and (value in self.words or (self.kind is str and not self.words)):
            return value
        if self.kind is bool and isinstance(value, bool):
            return value
        if (number := self._number(value)) is not None:
            return number
        if self.kind is list and isinstance(value, Iterable) and not isinstance(value, Mapping):
            items = [value] if isinstance(value, str) else list(value)
            if len(items) <= MAX_LIST_ITEMS and all(isinstance(item, str) for item in items):
                return items
        if self.kind is range and isinstance(value, list | tuple) and len(value) == 2:
            least, most = map(self._number, value)
            if least is not None and most is not None and least <= most:
                return [least, most]
        hint = did_you_mean(value, self.words) if isinstance(value, str) and self.kind is str else ""
        raise InvalidArgumentError(f"{spelling} must be {self.accepted}, not {value!r:.80}.{hint}")

    @property
    def accepted(self) -> str:
        span = f"from {self.least:.10g} to {self.most:.10g}"
        kinds = {
            int: [f"a whole number {span}"],
            float: [f"a number {span}"],
            range: [f"a whole number {span}", "two of them (the least, then the most)"],
            bool: ["true or false"],
            list: [f"a list of at most {MAX_LIST_ITEMS} strings"],
            str: [] if self.words else ["a string"],
        }
        return " or ".join(kinds[self.kind] + [repr(word) for word in self.words])

    def _number(self, value: Any) -> float | None:
        """A whole float counts as that integer, since JavaScript has no other kind of number."""
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if self.kind not in (int, float, range) or not is_number or not self.least <= value <= self.most:
            return None
        return float(value) if self.kind is float else int(value) if value % 1 == 0 else None

    def _parsed(self, text: str) -> Any:
        if self.kind is bool:
            return {"true": True, "false": False}.get(text, text)
        for number in () if self.kind is str else (int, float):
            with suppress(ValueError):
                return number(text)
        return text


def check_options(
    options: Iterable[Option], given: Mapping[str, Any], owner: str, *, camel: bool = False
) -> dict[str, Any]:
    """Every option under its Python name, checked, with defaults filled in. `camel` is for Cypher's names."""
    spelled = {camel_case(option.name) if camel else option.name: option for option in options}
    for name in given:
        if name not in spelled:
            raise InvalidArgumentError(f"{owner} has no option {name!r:.80}.{did_you_mean(name, spelled)}")
    for name, option in spelled.items():
        if option.required and given.get(name) is None:
            raise InvalidArgumentError(f"{owner} needs {name}, {option.accepted}.")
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
    most_nodes: int = MAX_QUERY_NODES  # in a query
    time_limit: Option = TIME_LIMIT

    @property
    def takes_nodes(self) -> bool:
        return self.most_nodes > 0

    @property
    def procedure(self) -> str:
        return f"truss.{camel_case(self.name)}"

    @property
    def options(self) -> tuple[Option, ...]:
        return (*self.own_options, self.time_limit)

    def examples(self) -> list[dict[str, Any]]:
        """Options that reach every kernel: those that are required, alone and with each word and example."""
        required = {option.name: option.examples[0] for option in self.options if option.required}
        others = [(each.name, value) for each in self.options for value in (*each.words, *each.examples)]
        return [
            required,
            *(required | {name: value} for name, value in others if required.get(name) != value),
        ]
