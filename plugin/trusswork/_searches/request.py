"""One call of a search, checked, and how it is carried out on a neighbourhood."""

import importlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, as_key, key_order
from trusswork._searches import search_named
from trusswork._searches.answer import Answer
from trusswork._searches.description import MAX_QUERY_NODES, Search, check_options

if TYPE_CHECKING:
    from trusswork._index.neighbourhood import Neighbourhood


@dataclass(frozen=True)
class Request:
    search: Search
    keys: list[Key]  # distinct, in key order
    options: dict[str, Any]  # all of the search's own, under their Python names
    time_limit: float

    @classmethod
    def checked(
        cls, name: str, keys: Sequence[object], options: Mapping[str, Any], *, camel: bool = False
    ) -> "Request":
        return cls.of(search_named(name), keys, options, camel=camel)

    @classmethod
    def of(
        cls, search: Search, keys: Sequence[object], options: Mapping[str, Any], *, camel: bool = False
    ) -> "Request":
        owner = search.procedure if camel else search.name
        checked = check_options(search.options, options, owner, camel=camel)
        if len(keys) > MAX_QUERY_NODES:
            raise InvalidArgumentError(f"A query has at most {MAX_QUERY_NODES} nodes, not {len(keys)}.")
        distinct = sorted(set(map(as_key, keys)), key=key_order)
        if search.takes_nodes and not keys:
            raise InvalidArgumentError(f"{owner} needs at least one query node.")
        if len(distinct) > search.most_nodes:
            problem = f"one query node, not {len(distinct)}. For several, use closest_truss or search"
            raise InvalidArgumentError(
                f"{owner} takes {problem if search.takes_nodes else 'no query nodes'}."
            )
        time_limit = checked.pop("time_limit")
        return cls(search, distinct, checked, time_limit)

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Request":
        return cls.checked(fields["search"], fields["keys"], fields["options"])

    def to_json(self) -> dict[str, Any]:
        """An option that is None is left out, so a worker of a release before that option can answer."""
        options = {name: value for name, value in self.options.items() if value is not None}
        options["time_limit"] = self.time_limit
        return {"search": self.search.name, "keys": self.keys, "options": options}

    def run(self, neighbourhood: "Neighbourhood", deadline: Deadline) -> tuple[Ints, Answer]:
        """The query's nodes, and the answer."""
        module = importlib.import_module(f"trusswork._searches.{self.search.module}")
        query = neighbourhood.find(self.keys)
        answer = getattr(module, self.search.name)(neighbourhood, query, deadline, **self.options)
        deadline.check()
        return query, answer
