"""From the parse tree of a filter to Cypher.

Neo4j evaluates the result, so comparisons, nulls and mixed types mean what they mean there. The code is made of
our own operators and of quoted names, and every literal is a parameter. Where Cypher would raise an error, as for
``'a' * 2``, the code gives null, so that an odd value in the graph does not stop an index.
"""

import hashlib
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from lark import Token

from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._store.catalog.filter_syntax import Node, Refusal, name_of, parse, value_of
from trusswork._store.catalog.names import checked_name
from trusswork_queries import Code, quoted

_OPERATIONS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide", "%": "modulo", "^": "power"}
_FUNCTIONS = ("date", "datetime")


class _Kind(Enum):
    """What is known of a value before it is evaluated."""

    CONDITION = auto()  # a boolean or null
    FLOAT = auto()
    INTEGER = auto()
    LIST = auto()
    STORED = auto()  # a property, which may hold anything
    OTHER = auto()


class _Term(NamedTuple):
    code: Code
    kind: _Kind


class Compiler:
    """Compiles one filter, and notes what it reads. Each rule of the grammar has a method of its name.

    The code's variables are the filter's `variables`, and after them the list of the values of the `ties`.
    """

    def __init__(self, text: str, variables: Sequence[str], ties: Sequence[str]) -> None:
        self._variables = variables
        self._ties = ties
        # All the filters of a statement share `$literals`, so each filter has its own prefix there.
        self._prefix = "v" + hashlib.sha256(ascii(text).encode()).hexdigest()[:12]
        self.properties: list[str] = []
        self.labels: list[str] = []
        self.times: list[tuple[int, Code]] = []  # each call of date or datetime, with its offset
        self.code = Code.of("filter/passes", x=self._condition(parse(text)))

    def _term(self, node: Node) -> _Term:
        term: _Term = getattr(self, f"_{node.data}")(node, *node.children)
        return term

    def _condition(self, node: Node) -> Code:
        code, kind = self._term(node)
        if kind not in (_Kind.CONDITION, _Kind.STORED):
            raise Refusal("this is a value, where a condition is needed. Compare it with something.", node)
        return Code.of("filter/boolean", x=code) if kind is _Kind.STORED else code

    def _filter(self, _: Node, *operands: Node) -> _Term:
        return _Term(Code.joined(" OR ", [self._condition(each) for each in operands]), _Kind.CONDITION)

    def _conjunction(self, _: Node, *operands: Node) -> _Term:
        return _Term(Code.joined(" AND ", [self._condition(each) for each in operands]), _Kind.CONDITION)

    def _negated(self, _: Node, __: Token, operand: Node) -> _Term:
        return _Term(Code.joined(" ", [Code("NOT"), self._condition(operand)]), _Kind.CONDITION)

    def _comparison(self, _: Node, *chain: Node | Token) -> _Term:
        parts = [Code(str(each)) if isinstance(each, Token) else self._term(each).code for each in chain]
        return _Term(Code.joined(" ", parts), _Kind.CONDITION)

    def _contained(self, _: Node, item: Node, among: Node) -> _Term:
        code, kind = self._term(among)
        if kind in (_Kind.CONDITION, _Kind.FLOAT, _Kind.INTEGER) or among.data in ("literal", "call"):
            raise Refusal("IN needs a list here.", among)
        return _Term(Code.joined(" IN ", [self._term(item).code, code]), _Kind.CONDITION)

    def _null_test(self, _: Node, operand: Node, *words: Token) -> _Term:
        test = Code("IS NOT NULL" if len(words) == 2 else "IS NULL")
        return _Term(Code.joined(" ", [self._term(operand).code, test]), _Kind.CONDITION)

    def _arithmetic(self, _: Node, left: Node, operator: Token, right: Node) -> _Term:
        return self._operation(self._term(left), str(operator), self._term(right))

    def _sign(self, _: Node, sign: Token, operand: Node) -> _Term:
        factor, token = -1 if sign == "-" else 1, operand.children[0] if operand.data == "literal" else None
        if isinstance(token, Token) and token.type == "NUMBER":
            return self._constant(value_of(token, factor), token)
        zero = _Term(Code("0"), _Kind.INTEGER)
        return self._operation(zero, "-", self._term(operand)) if sign == "-" else self._term(operand)

    def _operation(self, x: _Term, operator: str, y: _Term) -> _Term:
        if {x.kind, y.kind} in ({_Kind.FLOAT}, {_Kind.FLOAT, _Kind.INTEGER}) and operator in "+-*":
            return _Term(Code.joined(f" {operator} ", [x.code, y.code]), _Kind.FLOAT)  # this cannot fail
        return _Term(Code.of(f"filter/{_OPERATIONS[operator]}", x=x.code, y=y.code), _Kind.OTHER)

    def _literal(self, _: Node, token: Token) -> _Term:
        return self._constant(value_of(token), token)

    def _constant(self, value: Any, place: Token) -> _Term:
        kinds = {bool: _Kind.CONDITION, type(None): _Kind.CONDITION, int: _Kind.INTEGER, float: _Kind.FLOAT}
        return _Term(self._parameter(value, place.start_pos or 0), kinds.get(type(value), _Kind.OTHER))

    def _parameter(self, value: Any, offset: int) -> Code:
        name = f"{self._prefix}_{offset}"
        return Code(f"$literals.{name}", ((name, value),))

    def _list(self, node: Node, *items: Node) -> _Term:
        codes = [self._term(item).code for item in items]
        if all(item.data == "literal" for item in items):  # one parameter, however long the list is
            values = tuple(code.literals[0][1] for code in codes)
            return _Term(self._parameter(values, node.meta.start_pos), _Kind.LIST)
        return _Term(Code.joined(", ", codes, "[]"), _Kind.LIST)

    def _tie(self, _: Node, token: Token) -> _Term:
        if (name := name_of(token)) in self._ties:
            values = Code.variable(len(self._variables)).text
            return _Term(Code(f"{values}[{self._ties.index(name)}]"), _Kind.FLOAT)
        if self._ties:
            raise Refusal(f"there is no tie called {name!r:.80}.{did_you_mean(name, self._ties)}", token)
        example = f"{self._variables[0]}.{'name' if name in self._variables else name:.80}"
        raise Refusal(
            f"{name!r:.80} is no value. Write a property as {example}, and a string in quotes.", token
        )

    def _property(self, _: Node, variable: Token, name: Token) -> _Term:
        return _Term(Code(f"{self._variable(variable)}.{self._name(name, self.properties)}"), _Kind.STORED)

    def _all_labels(self, _: Node, variable: Token, *names: Token, joint: str = " AND ") -> _Term:
        tests = [Code(f"{self._variable(variable)}:{self._name(name, self.labels)}") for name in names]
        return _Term(Code.joined(joint, tests), _Kind.CONDITION)

    def _any_label(self, node: Node, variable: Token, *names: Token) -> _Term:
        return self._all_labels(node, variable, *names, joint=" OR ")

    def _call(self, _: Node, name: Token, *arguments: Node) -> _Term:
        if (function := name.lower()) not in _FUNCTIONS:
            raise Refusal("the only functions of a filter are date and datetime.", name)
        text = arguments[0].children[0] if [each.data for each in arguments] == ["literal"] else None
        if not (isinstance(text, Token) and text.type == "STRING"):
            raise Refusal(f"{function} takes one string, as in {function}('2026-11-01').", name)
        code = Code.of(f"filter/{function}", x=self._term(arguments[0]).code)
        self.times.append((text.start_pos or 0, code))
        return _Term(code, _Kind.OTHER)

    def _variable(self, token: Token) -> str:
        if (name := name_of(token)) not in self._variables:
            raise Refusal(f"this filter is over {' and '.join(self._variables)}, not {name!r:.80}.", token)
        return Code.variable(self._variables.index(name)).text

    def _name(self, token: Token, read: list[str]) -> str:
        try:
            read.append(checked_name(name_of(token), "a name"))
        except InvalidArgumentError as error:
            raise Refusal(str(error), token) from None
        return quoted(read[-1])
