"""Searching for nodes as they were typed.

A word of digits is an integer key, or else a string key. A word that is no key may be a caption.
"""

import itertools
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from trusswork._base.errors import InvalidArgumentError, UnknownNodeError

if TYPE_CHECKING:
    from trusswork._api.graph import Graph
    from trusswork._base.keys import Key
    from trusswork._results.result import Result

_MOST_CANDIDATES = 10


def answer(graph: "Graph", search: str, texts: list[str], options: dict[str, Any]) -> "Result":
    """The words are looked up one by one only if they are not all keys as they stand."""
    keys = list(map(_as_it_stands, texts))
    try:
        return graph._ask(search, keys, **options)
    except UnknownNodeError:
        if (meant := [_meant(graph, text) for text in texts]) == keys:
            raise
    return graph._ask(search, meant, **options)


def answers(
    graph: "Graph", search: str, texts: Iterable[str], options: dict[str, Any]
) -> Iterator[tuple[str, "Result"]]:
    """Each word is a query. One that names no node, or several, has an empty result."""
    from trusswork._results.each import empty

    texts, asked = itertools.tee(texts)
    for result, text in zip(graph.each(search, map(_as_it_stands, asked), **options), texts, strict=True):
        if not _is_known(result):
            try:
                meant = _meant(graph, text)
            except InvalidArgumentError as ambiguous:
                result = empty(result._request, str(ambiguous))
            else:
                (result,) = graph.each(search, [meant], **options)
        yield text, result


def _as_it_stands(text: str) -> "Key":
    from trusswork._base.keys import INTEGER_TEXT

    return int(text) if INTEGER_TEXT.fullmatch(text) and -(2**63) <= int(text) < 2**63 else text


def _meant(graph: "Graph", text: str) -> "Key":
    """The key of the node that a word names; or else the word itself, which the search then refuses."""
    for key in dict.fromkeys((_as_it_stands(text), text)):
        if _has(graph, key):
            return key
    candidates = graph._backend.captioned(text, _MOST_CANDIDATES + 1)
    if len(candidates) > 1:
        keys = ", ".join(map(repr, candidates[:_MOST_CANDIDATES])) + ", ..." * (
            len(candidates) > _MOST_CANDIDATES
        )
        raise InvalidArgumentError(
            f"Several nodes have the caption {text!r:.200}. Give one of their keys: {keys}."
        )
    return candidates[0] if candidates else _as_it_stands(text)


def _has(graph: "Graph", key: "Key") -> bool:
    """No edge has so high a k, so this search reads the node and nothing more."""
    return _is_known(next(graph.each("communities", [key], k=2**30)))


def _is_known(result: "Result") -> bool:
    from trusswork._results.each import UNKNOWN_NODE

    return not (result.reason or "").startswith(UNKNOWN_NODE)
