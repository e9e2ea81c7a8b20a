"""The names by which people know nodes.

A member is known by its index's `caption`, or else by its key. An element id tells no one anything, so where an
index has neither a caption nor a key, a telling property of each node stands in. Groups are named in the same way.
"""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from trusswork._base.keys import Key
from trusswork._dashboard.spelling import spell
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.graph import captions as stored_captions
from trusswork._store.graph import members

MOST_LENGTH = 100

# A property is the more telling the earlier one of these words ends its name.
_TELLING = ("name", "title", "caption", "label", "address", "email", "number", "no", "code", "key", "id")
_SAMPLE = 200
_SEARCHED_PROPERTIES = 3
# The page shows an element id as its last part: #17.
_NODE_NUMBER = re.compile(r"#?([0-9]{1,18})")


class Described(NamedTuple):
    labels: list[str]
    properties: list[tuple[str, str]]  # names and values, the most telling first


def described(stored: StoredIndex, ids: Collection[int]) -> dict[int, Described]:
    """The nodes with these numbers of Neo4j's."""
    found = {}
    for number, labels, texts in stored.rows("dashboard/texts", ids=list(ids), length=MOST_LENGTH):
        texts.sort(key=lambda text: _rank(*text))
        found[number] = Described(labels, [(name, value) for name, value, _ in texts if value])
    return found


def _rank(name: str, value: str, is_string: bool) -> tuple[bool, bool, int, int]:
    """Strings come before numbers, and a long text last."""
    word = re.sub(r"[a-z](?=[A-Z])", r"\g<0>_", name).lower().rpartition("_")[2]
    place = _TELLING.index(word) if word in _TELLING else len(_TELLING)
    return not is_string, place == len(_TELLING) and len(value) == MOST_LENGTH, place, len(name)


def captions(stored: StoredIndex, keys: Collection[Key]) -> dict[str, str | None]:
    """For each of these keys, as it is spelled, its caption or None. Empty where the keys are the names."""
    if stored.definition.caption is not None:
        found = stored_captions.of(stored, keys)
    elif stored.definition.key is None:
        numbered = members.each_number(members.locate(stored, keys, stored_only=True))
        nodes = described(stored, [number for _, number in numbered])
        names = {number: node.properties[0][1] for number, node in nodes.items() if node.properties}
        found = {key: names[number] for key, number in numbered if number in names}
    else:
        return {}
    return {spell(key): found.get(key, "")[:MOST_LENGTH] or None for key in keys}


def captioned(stored: StoredIndex, text: str, most: int) -> list[Key]:
    """Members whose caption holds the text, the likeliest first. In an index with no key, also by their number."""
    definition, keys = stored.definition, []
    if definition.key is None and (number := _NODE_NUMBER.fullmatch(text)):
        keys += stored.row("dashboard/keys_at", number=int(number[1]))["keys"]
    for name in _caption_properties(stored):
        if len(keys) < most:
            by_name = StoredIndex(stored.connection, replace(definition, caption=name))
            keys += stored_captions.keys_with(by_name, text, most, exactly=False)
    return keys


def _caption_properties(stored: StoredIndex) -> list[str]:
    if stored.definition.caption is not None:
        return [stored.definition.caption]
    if stored.definition.key is not None:
        return []
    # Label by label, since each may name its nodes by another property.
    labels = stored.definition.labels
    each_label = [labels[at : at + 1] for at in range(min(len(labels), _SEARCHED_PROPERTIES) or 1)]
    texts = [stored.text("dashboard/some_members", labels=each) for each in each_label]
    ids = {number for text in texts for number in stored.connection.rows(text, most=_SAMPLE)[0]["ids"]}
    used = Counter(node.properties[0][0] for node in described(stored, ids).values() if node.properties)
    return [name for name, _ in used.most_common(_SEARCHED_PROPERTIES)]
