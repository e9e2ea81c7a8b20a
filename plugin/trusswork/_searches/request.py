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
        search = search_named(name)
        owner = search.procedure if camel else search.name
        checked = check_options(search.options, options, owner, camel=camel)
        if len(keys) > MAX_QUERY_NODES:
            raise InvalidArgumentError(f"A query has at most {MAX_QUERY_NODES} nodes, not {len(keys)}.")
        if search.takes_nodes != bool(keys):
            problem = "needs at least one query node" if search.takes_nodes else "takes no query nodes"
            raise InvalidArgumentError(f"{owner} {problem}.")
        time_limit = checked.pop("time_limit")
        return cls(search, sorted(set(map(as_key, keys)), key=key_order), checked, time_limit)

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Request":
        return cls.checked(fields["search"], fields["keys"], fields["options"])

    def to_json(self) -> dict[str, Any]:
        options = self.options | {"time_limit": self.time_limit}
        return {"search": self.search.name, "keys": self.keys, "options": options}

    def run(self, around: "Neighbourhood", deadline: Deadline) -> tuple[Ints, Answer]:
        """The query's nodes, and the answer."""
        module = importlib.import_module(f"trusswork._searches.{self.search.module}")
        query = around.find(self.keys)
        answer = getattr(module, self.search.name)(around, query, deadline, **self.options)
        deadline.check()
        return query, answer
