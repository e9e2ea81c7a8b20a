"""Every Cypher statement of Trusswork, each in a ``.cypher`` file.

Values reach a statement as parameters. Labels, types and property names cannot, so a file marks their places
as ``<<name>>`` and `statement` fills them in, quoted. A tuple of names becomes ``:A|B``, or nothing if it is empty.

``<<@name(a, b)>>`` includes a file of ``fragments/``, with ``a`` and ``b`` for its ``%1`` and ``%2``. Where a
*variant* is asked for, ``name.variant.cypher`` stands in for ``name.cypher``. Only ``fragments/graph/`` says what
the members, keys, groups and weights of a definition are.

``<<name(a, b)>>`` is the place of a `Code`, such as a compiled filter, with ``a`` and ``b`` for its variables.
"""

import functools
import re
from collections.abc import Sequence
from importlib import resources
from typing import NamedTuple

__all__ = ["Code", "Statement", "literal", "quoted", "statement"]

_MAX_NAME_LENGTH = 200


class Code(NamedTuple):
    """An expression made of fragments and quoted names. It reads its values from ``$literals``."""

    text: str
    literals: tuple[tuple[str, object], ...] = ()

    @classmethod
    def variable(cls, place: int) -> "Code":
        """Stands for a variable of the statement. No name can hold this control character."""
        return cls(f"\0{place}")

    @classmethod
    def of(cls, fragment: str, /, **names: "str | tuple[str, ...] | Code") -> "Code":
        text = statement(f"fragments/{fragment}", **names)
        return cls(str(text), tuple(text.literals.items()))

    @classmethod
    def joined(cls, separator: str, parts: "Sequence[Code]", brackets: str = "()") -> "Code":
        text = brackets[0] + separator.join(part.text for part in parts) + brackets[1]
        return cls(text, tuple(each for part in parts for each in part.literals))

    def over(self, *variables: str) -> str:
        return re.sub(r"\x00(\d)", lambda match: variables[int(match[1])], self.text)


class Statement(str):
    """The text of a statement. Whoever runs it passes any `literals` as the parameter of that name."""

    literals: dict[str, object]


def quoted(name: str) -> str:
    """A name as a Cypher identifier, or a ValueError.

    Backslashes are refused because Neo4j decodes Unicode escapes before it looks for the closing backtick.
    """
    if not isinstance(name, str) or not 0 < len(name) <= _MAX_NAME_LENGTH:
        raise ValueError(f"must be a string of 1 to {_MAX_NAME_LENGTH} characters")
    if re.search(r"[\\\x00-\x1f\ud800-\udfff]", name):
        raise ValueError("must not hold a backslash or a control character")
    return "`" + name.replace("`", "``") + "`"


def literal(value: object) -> str:
    """A value as Cypher text, for statements that are shown to be pasted. A map's keys must be plain words."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {literal(item)}" for name, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    if not isinstance(value, str):
        return repr(value).lower()
    escaped = re.sub(r"['\\]", r"\\\g<0>", value)
    return "'" + re.sub(r"[\x00-\x1f\x7f]", lambda match: f"\\u{ord(match[0]):04x}", escaped) + "'"


@functools.lru_cache(maxsize=4096)
def statement(
    path: str, variants: tuple[str, ...] = (), /, **names: str | tuple[str, ...] | Code
) -> Statement:
    """The text of ``<path>.cypher``, with its fragments and names filled in."""
    literals: dict[str, object] = {}

    def filled(match: re.Match[str]) -> str:
        name = names[match[1]]
        if isinstance(name, Code):
            literals.update(name.literals)
            return name.over(*match[2].split(", ")) if match[2] else name.text
        return quoted(name) if isinstance(name, str) else ":" * bool(name) + "|".join(map(quoted, name))

    text = Statement(re.sub(r"<<(\w+)(?:\((.*?)\))?>>", filled, _text(path, variants)))
    text.literals = literals
    return text


def _text(path: str, variants: tuple[str, ...]) -> str:
    def fragment(match: re.Match[str]) -> str:
        arguments = (match[2] or "").split(", ")
        text = _text(f"fragments/{match[1]}", variants)
        return re.sub(r"%(\d)", lambda place: arguments[int(place[1]) - 1], text)

    names = [*(f"{path}.{variant}.cypher" for variant in variants), f"{path}.cypher"]
    file = next(file for file in map(resources.files(__name__).joinpath, names) if file.is_file())
    lines = [line for line in file.read_text("utf-8").splitlines() if not line.lstrip().startswith("//")]
    return re.sub(r"<<@([\w/]+)(?:\((.*?)\))?>>", fragment, "\n".join(lines))
