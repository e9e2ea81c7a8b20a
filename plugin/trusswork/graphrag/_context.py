"""What a language model is told about some members: their properties, their relationships, and their sources."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from trusswork._base.keys import Key
from trusswork._searches.description import Option
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import checked_name
from trusswork.graphrag._filters import Filter

MOST_RELATIONSHIPS = 500
_LONGEST_VALUE = 300

_MAX_CHUNKS = Option("max_chunks", int, 5, "", least=0)
_MAX_CHARACTERS = Option("max_characters", int, 12_000, "", least=100)

Facts = Mapping[str, Any]  # `members`, `relationships` and `texts`


@dataclass(frozen=True)
class Bounds:
    """Where a knowledge graph has its text, and how much to take."""

    mention: str
    text_property: str
    chunks: int
    characters: int

    @classmethod
    def checked(cls, mention: Any, text_property: Any, chunks: Any, characters: Any) -> "Bounds":
        return cls(
            checked_name(mention, "mention_relationship"),
            checked_name(text_property, "text_property"),
            _MAX_CHUNKS.check(chunks, "max_chunks"),
            _MAX_CHARACTERS.check(characters, "max_characters"),
        )


@dataclass(frozen=True)
class Reader:
    stored: StoredIndex
    bounds: Bounds
    only: Filter

    def facts(
        self,
        nodes: Sequence[tuple[Key, int]],
        entries: Sequence[str] = (),
        first: Collection[Key] = (),
        parts: Mapping[str, str] | None = None,
    ) -> dict[str, Any]:
        """The facts about the members with these keys and Neo4j numbers.

        Some facts are put first, so that they are the last to be cut: the text of the `entries`, the members in
        `first`, and the relationships between two parts. `parts` maps a member's element id to its part.
        """
        (row,) = self.only.rows(
            self.stored.connection,
            self.stored.text("graphrag/context", mention=self.bounds.mention),
            nodes=nodes,
            entries=entries,
            parts=parts or {},
            text=self.bounds.text_property,
            chunks=self.bounds.chunks,
            characters=self.bounds.characters,
            relationships=MOST_RELATIONSHIPS + 1,
            value=_LONGEST_VALUE,
        )
        members = [self._member(*each) for each in row["members"]]
        ties = [
            {"source": source, "type": kind, "target": target, "properties": _shown(pairs, self._trussness)}
            for source, kind, pairs, target in row["relationships"]
        ]
        members.sort(key=lambda member: (member["key"] not in first, member["name"]))
        ties.sort(key=lambda tie: -sum(tie[end] in first for end in ("source", "target")))
        return {"members": members, "relationships": ties, "texts": row["texts"]}

    def _member(self, key: Key, labels: list[str], pairs: list[tuple[str, str]]) -> dict[str, Any]:
        caption, values = self.stored.definition.caption or ("name",), dict(pairs)
        hidden = self._written["label"]
        return {
            "key": key,
            "name": " ".join(values[name] for name in caption if name in values) or str(key),
            "labels": [
                label for label in sorted(labels) if label not in hidden and not label.startswith("_")
            ],
            "properties": _shown(pairs, {*caption, *self._written["property"]}),
        }

    @cached_property
    def _trussness(self) -> set[str]:
        """The properties that indexes keep on relationships."""
        return {each.property for each in catalog.definitions(self.stored.connection) if each.has_trussness}

    @cached_property
    def _written(self) -> dict[str, list[str]]:
        """The names of the labels and of the properties that Trusswork has written on nodes."""
        return dict(self.stored.row("graphrag/written"))


def as_text(facts: Facts, summaries: Sequence[str], most: int) -> tuple[str, bool]:
    """Text of at most so many characters, and whether something was left out.

    Summaries take up to half, in equal shares. Of the rest the members take up to a quarter, and with their
    relationships up to half.
    """
    names = {member["key"]: member["name"] for member in facts["members"]}
    members = [each["name"] + _details([*each["labels"], *_pairs(each)]) for each in facts["members"]]
    ties = [
        f"{names[each['source']]} -{each['type']}-> {names[each['target']]}{_details(_pairs(each))}"
        for each in facts["relationships"]
    ]
    room = most // 2 if members else most
    shares = _cut_evenly(summaries, room - len("Summaries:") - len(summaries))
    truncated = len(ties) > MOST_RELATIONSHIPS or shares != list(summaries)
    text = "\n".join(["Summary:" if len(shares) == 1 else "Summaries:", *shares])[:room] if shares else ""
    rest = most - len(text)
    for heading, lines, end in (
        ("Members:", members, len(text) + rest // 4),
        ("Relationships:", ties, len(text) + rest // 2),
        ("Text:", facts["texts"], most),
    ):
        if lines:
            text = "\n".join([text, heading, *lines] if text else [heading, *lines])
            text, truncated = _cut(text, end), truncated or len(text) > end
    return text, truncated


def _cut_evenly(texts: Sequence[str], room: int) -> list[str]:
    """Shorten the longest texts to one length, so that all fit."""
    for place, length in enumerate(sorted(map(len, texts))):
        if length > (share := room // (len(texts) - place)):
            return [_cut(text, max(share, 1)) for text in texts]
        room -= length
    return list(texts)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _shown(pairs: list[tuple[str, str]], hidden: Collection[str]) -> dict[str, str]:
    """An underscore marks the bookkeeping of the package, such as ``__tmp_internal_id``."""
    return {name: value for name, value in sorted(pairs) if name not in hidden and not name.startswith("_")}


def _pairs(owner: Mapping[str, Any]) -> list[str]:
    return [f"{name}: {value}" for name, value in owner["properties"].items()]


def _details(parts: list[str]) -> str:
    return f" ({', '.join(parts)})" if parts else ""
