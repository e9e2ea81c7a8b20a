"""The grammar of filters: a small part of Cypher's expressions, with Cypher's precedence."""

import functools
import re

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

MOST_DEPTH = 20
MOST_OPERATIONS = 200  # Neo4j takes long to plan more

_GRAMMAR = r"""
?filter: conjunction (_OR conjunction)*
?conjunction: negation (_AND negation)*
?negation: comparison
    | NOT negation                    -> negated
?comparison: predicate (COMPARATOR predicate)*
?predicate: sum
    | sum _IN sum                     -> contained
    | sum _IS NOT? NULL               -> null_test
?sum: product
    | sum (PLUS | MINUS) product      -> arithmetic
?product: power
    | product TIMES power             -> arithmetic
?power: signed
    | power POWER signed              -> arithmetic
?signed: atom
    | (PLUS | MINUS) atom             -> sign
?atom: (NUMBER | STRING | TRUE | FALSE | NULL) -> literal
    | "[" (filter ("," filter)*)? "]" -> list
    | NAME                            -> tie
    | NAME "." NAME                   -> property
    | NAME (":" NAME)+                -> all_labels
    | NAME ":" NAME ("|" NAME)+       -> any_label
    | NAME "(" (filter ("," filter)*)? ")" -> call
    | "(" filter ")"

_OR.2: /or\b/i
_AND.2: /and\b/i
_IN.2: /in\b/i
_IS.2: /is\b/i
NOT.2: /not\b/i
NULL.2: /null\b/i
TRUE.2: /true\b/i
FALSE.2: /false\b/i
COMPARATOR: "<>" | "<=" | ">=" | "=" | "<" | ">"
PLUS: "+"
MINUS: "-"
TIMES: "*" | "/" | "%"
POWER: "^"
NAME: /[^\W\d]\w*/ | /`(?:[^`]|``)*`/
NUMBER: /(?:(?:0|[1-9][0-9]*)(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?!\w)/
STRING: /'(?:[^'\\]|\\.)*'/s | /"(?:[^"\\]|\\.)*"/s
%ignore /\s+/
"""
_ESCAPES = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", "'": "'", '"': '"', "\\": "\\"}

Node = Tree[Token]


class Refusal(Exception):
    """Why a filter is refused, and the offset of the character at fault."""

    def __init__(self, reason: str, place: Node | Token | int) -> None:
        self.reason = reason
        self.offset: int = (
            place.meta.start_pos
            if isinstance(place, Tree)
            else (place.start_pos or 0)
            if isinstance(place, Token)
            else place
        )


def parse(text: str) -> Node:
    try:
        tree = _parser().parse(text)
    except UnexpectedCharacters as error:
        offset = error.pos_in_stream or 0
        found = text[offset:].split()[0]
        hint = " Write <> for 'is not equal to'." if found.startswith("!=") else ""
        what = "this quote is never closed" if found[0] in "'\"`" else f"{found!r:.40} is not understood"
        raise Refusal(f"{what}.{hint}", offset) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise Refusal("the filter ends too early.", len(text)) from None
        raise Refusal(f"{str(error.token)!r:.40} is not expected here.", error.token) from None
    level = [tree]
    for _ in range(MOST_DEPTH):
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
    if level:
        raise Refusal(f"a filter can be nested at most {MOST_DEPTH} levels deep.", level[0])
    operations = [node for node in tree.iter_subtrees() if node.data not in ("literal", "list", "sign")]
    if len(operations) > MOST_OPERATIONS:
        reason = f"a filter can have at most {MOST_OPERATIONS} operations and names. Try IN with a list."
        raise Refusal(reason, sorted(node.meta.start_pos for node in operations)[MOST_OPERATIONS])
    return tree


def name_of(token: Token) -> str:
    return token[1:-1].replace("``", "`") if token.startswith("`") else str(token)


def value_of(token: Token, sign: int = 1) -> object:
    """The value of a literal. The `sign` is a number's."""
    if token.type == "STRING":
        return _unescaped(token)
    if token.type != "NUMBER":
        return {"TRUE": True, "FALSE": False, "NULL": None}[token.type]
    whole = token.isdigit()
    if abs(number := sign * float(token)) >= (2**64 if whole else float("inf")) or (
        whole and not -(2**63) <= (number := sign * int(token)) < 2**63
    ):
        raise Refusal("this number is too large.", token)
    return number


def _unescaped(token: Token) -> str:
    def character(match: re.Match[str]) -> str:
        if len(match[1]) > 1:
            return chr(int(match[1][1:], 16))
        if match[1] not in _ESCAPES:
            place = (token.start_pos or 0) + 1 + match.start()
            raise Refusal("this is no escape sequence. Write a backslash twice.", place)
        return _ESCAPES[match[1]]

    text = re.sub(r"(?s)\\(u[0-9a-fA-F]{4}|.)", character, token[1:-1])
    try:  # Two escapes may be the halves of one character.
        return text.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeError:
        raise Refusal("this string is not valid Unicode.", token) from None


@functools.cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start="filter", propagate_positions=True, maybe_placeholders=False)
