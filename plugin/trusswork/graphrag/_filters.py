"""The `filters` of neo4j-graphrag, such as ``{"tenant": "acme", "year": {"$gte": 2020}}``, in our statements."""

import re
from typing import Any

import neo4j
from neo4j_graphrag.exceptions import FilterValidationError
from neo4j_graphrag.filters import get_metadata_filter

from trusswork._base.errors import InvalidArgumentError
from trusswork._store.connection import Connection
from trusswork_queries import quoted

_DEEPEST = 20
_LIST_OPERATORS = ("$in", "$nin", "$between")
# See fragments/graphrag/passes.cypher. No name can hold a line break, so no name can pose as this line.
_PLACE = re.compile(r"^ *\$filter$", re.MULTILINE)


class Filter:
    """A condition on the properties of a node or relationship. With no `filters`, everything passes."""

    def __init__(self, filters: Any = None) -> None:
        self.given = filters is not None and filters != {}
        self._condition, self._parameters = "true", dict[str, Any]()
        if self.given:
            try:
                _check(filters, _DEEPEST)
                self._condition, self._parameters = get_metadata_filter(filters, node_alias="tested")
            except (FilterValidationError, ValueError) as error:
                raise InvalidArgumentError(f"filters is not valid. {error!s:.300}") from None

    def rows(self, connection: Connection, text: str, /, **parameters: Any) -> list[neo4j.Record]:
        """Run a statement with the condition in its places. The values of the condition stay parameters."""
        filled = _PLACE.sub(lambda _: f"({self._condition})", text)
        return connection.rows(filled, filtered=self.given, **parameters, **self._parameters)


def _check(filters: Any, depth: int) -> None:
    """Refuse what the package would turn into broken Cypher. The package checks the rest."""
    if not depth:
        raise ValueError(f"$and and $or may be nested at most {_DEEPEST} deep.")
    if not (isinstance(filters, dict) and filters):
        raise ValueError(f"A filter must be a dict that is not empty, not {filters!r:.80}.")
    for name, value in filters.items():
        try:
            quoted(name)
        except ValueError as error:
            raise ValueError(f"The name of a property {error}, not {name!r:.80}.") from None
        if name.startswith("$"):
            if not (isinstance(value, list) and value):
                raise ValueError(
                    f"{name} is no property. Only $and and $or may stand here, with a list of filters."
                )
            for part in value:
                _check(part, depth - 1)
        elif isinstance(value, dict):
            for operator, operand in value.items():
                if not isinstance(operator, str):
                    raise ValueError(f"{operator!r:.80} is no operator.")
                if operator.lower() in _LIST_OPERATORS and not isinstance(operand, list | tuple):
                    raise ValueError(f"{operator} takes a list, not {operand!r:.80}.")
