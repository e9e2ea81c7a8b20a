"""Turning a question into queries for a full-text index."""

import re
import textwrap
from typing import NamedTuple

# Lucene refuses more than 1,024 clauses. A term makes one clause for each indexed property. A single character may
# be a term, as in Chinese.
_MOST_CLAUSES = 1000
LONGEST_TEXT = 20_000
# How `GraphRAG.search` joins a summary of the chat so far to the question.
_CONVERSATION = re.compile(r"\s*Message Summary:\n(.*)\n\nCurrent Query:\n(.*)", re.DOTALL)
# The chat says who "she" is, but must not outweigh what is being asked.
_HISTORY_WEIGHT = 0.25


class Query(NamedTuple):
    text: str
    weight: float


def queries(text: str, properties: int) -> list[Query]:
    """Queries whose weighted scores add up to the score of the text, for an index on so many properties.

    Lucene's score is a sum over terms, so a text that is too long for one query can be asked in parts.
    """
    width = max(_MOST_CLAUSES // properties, 1)
    chat = _CONVERSATION.fullmatch(text)
    history, question = (_words(chat[1]), _words(chat[2])) if chat else ([], _words(text))
    history_weight = _HISTORY_WEIGHT * min(1, max(len("".join(question)), 1) / max(len("".join(history)), 1))
    return [
        Query(_escaped(part), weight)
        for words, weight in ((question, 1.0), (history, history_weight))
        for part in textwrap.wrap(" ".join(words), width, break_on_hyphens=False)
    ]


def _words(text: str) -> list[str]:
    """The distinct words of a text. A very long text gives only the words of its beginning and its end."""
    if len(text) > LONGEST_TEXT:
        text = f"{text[: LONGEST_TEXT // 2]} {text[-LONGEST_TEXT // 2 :]}"
    return list(dict.fromkeys(text.split()))


def _escaped(words: str) -> str:
    """The query for any of the words: no sign or operator keeps its meaning."""
    return re.sub(r"[!-/:-@\[-`{-~]|\b(?:AND|OR|NOT)\b", r"\\\g<0>", words)
