"""Keys and options as text, the way the page and its address hold them.

JavaScript's numbers cannot hold every 64-bit key. So digits stand for an integer, and a string that could be
mistaken for one is in JSON's quotes.
"""

import json
from contextlib import suppress
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import INTEGER_TEXT, Key
from trusswork._partitions.description import KINDS
from trusswork._searches import search_named
from trusswork._searches.description import Option
from trusswork._searches.request import Request


def spell(key: Key) -> str:
    if isinstance(key, str) and (not key or key.startswith('"') or INTEGER_TEXT.fullmatch(key)):
        return json.dumps(key, ensure_ascii=False)
    return str(key)


def read_key(text: Any) -> Key:
    if not isinstance(text, str):
        raise InvalidArgumentError(f"A key is sent as text, not as {text!r:.80}.")
    if INTEGER_TEXT.fullmatch(text):
        return int(text)
    if text.startswith('"'):
        with suppress(ValueError):
            return str(json.loads(text))
    return text


def read_number(fields: dict[str, Any], name: str) -> int | None:
    """A field of a request that holds the digits of an id, a level or a page; None if it is not given."""
    if (text := fields.get(name)) is None:
        return None
    if not (isinstance(text, str) and INTEGER_TEXT.fullmatch(text) and 0 <= int(text) < 2**63):
        what = "id" if name == "find" else name
        raise InvalidArgumentError(f"The {what} is a whole number from 0 up, not {text!r:.80}.")
    return int(text)


def read_request(name: str, nodes: list[Any], options: dict[str, Any]) -> Request:
    """Each option is a list of texts, as in an address."""
    search = KINDS.get(name) or search_named(name)
    known = {option.name: option for option in search.options}
    values = {key: _value(known[key], texts) if key in known else texts for key, texts in options.items()}
    return Request.of(search, list(map(read_key, () if name in KINDS else nodes)), values)


def _value(option: Option, texts: Any) -> Any:
    """What is not a list of texts is left for the option's own check."""
    are_texts = isinstance(texts, list) and all(isinstance(text, str) for text in texts)
    return option.parse(texts) if are_texts else texts


def spell_options(options: dict[str, Any]) -> dict[str, list[str]]:
    """An option that is None has no texts."""
    lists = {name: value if isinstance(value, list | tuple) else [value] for name, value in options.items()}
    return {
        name: [each if isinstance(each, str) else json.dumps(each) for each in values if each is not None]
        for name, values in lists.items()
    }


def chosen_options(request: Request) -> dict[str, Any]:
    """The request's options that differ from their defaults."""
    given = request.to_json()["options"]
    defaults = {option.name: option.default for option in request.search.options}
    return {name: value for name, value in given.items() if value != defaults[name]}
