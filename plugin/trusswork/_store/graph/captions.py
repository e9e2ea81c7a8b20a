"""The names by which people know members.

A member's caption is the values of its index's `caption`, joined by a space. Where the index has none, properties
such as `name` and `surname` stand in. Unlike `members`, this imports no kernel, so the command line starts quickly.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from trusswork._base.keys import Key, key_in
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import batches

MOST_LENGTH = 100  # a value is cut to this length unless `caption` names its property

# Trusswork puts no Neo4j index on captions. An exact match scans all members, and a partial match only this many.
_ALL, _MOST_SEARCHED = 2**62, 500_000
_SAMPLE, _SAMPLED_LABELS, _MOST_CHOICES = 200, 5, 5
_BATCH = 10_000

# Property names, in lower case and without underscores.
_FULL_NAMES = ("fullname", "displayname")
_GIVEN_NAMES = ("firstname", "givenname", "forename", "first", "name")
_FAMILY_NAMES = ("surname", "lastname", "familyname", "last")
_NAMES = (*_FULL_NAMES, "name", "title", "caption", "label", "username")
# Any other property is ranked by the last word of its name. Earlier words in this list rank higher.
_TELLING = ("name", "title", "caption", "label", "address", "email", "number", "no", "code", "key", "id")

Caption = tuple[str, ...]  # the names of its properties


class Described(NamedTuple):
    labels: list[str]
    properties: list[tuple[str, str]]  # names and values, the most telling first


def of(
    stored: StoredIndex, keys: Collection[Key], located: Iterable[tuple[Key, int]] | None = None
) -> dict[Key, str]:
    """The captions of these members, where they have one. `located` has their numbers in Neo4j, if known."""
    definition, found = stored.definition, dict[Key, str]()
    by_sample = _chosen(stored) if definition.key is not None and not definition.caption else None
    if by_sample == []:
        return {}
    for nodes in batches(_located(stored, keys) if located is None else list(located), _BATCH):
        if definition.caption:
            held = stored.row("graph/properties", nodes=nodes, names=definition.caption)["found"]
            found |= {key: _joined(values) for key, values in held}
            continue
        texts = described(stored, [number for _, number in nodes])
        for key, number in nodes:
            values = dict(texts[number].properties) if number in texts else {}
            if (caption := choose(values)) and (by_sample is None or caption in by_sample):
                found[key] = _joined(map(values.get, caption))
    return {key: text for key, text in found.items() if text}


def keys_with(stored: StoredIndex, text: str, most: int, *, exactly: bool = True) -> list[Key]:
    """The members whose caption is this text, or else holds each of its words in any case. The likeliest first."""
    keys: list[Key] = []
    for caption in [stored.definition.caption] if stored.definition.caption else _chosen(stored):
        if len(keys) < most:
            keys += [key for key in _keys_with(stored, caption, text, most, exactly) if key not in keys]
    return keys[:most]


def unused(stored: StoredIndex) -> list[str]:
    """The properties of the index's caption that no scanned member has."""
    return [name for name in stored.definition.caption if not _keys_with(stored, (name,), "", 1, False)]


def described(stored: StoredIndex, ids: Collection[int]) -> dict[int, Described]:
    """The labels and properties of the nodes with these numbers in Neo4j."""
    found = {}
    for number, labels, texts in stored.row("graph/texts", ids=list(ids), length=MOST_LENGTH)["found"]:
        texts.sort(key=lambda text: _rank(*text))
        found[number] = Described(labels, [(name, value) for name, value, _ in texts if value])
    return found


def choose(values: dict[str, str]) -> Caption:
    """The caption of a node that has these properties, of which the most telling comes first."""
    names = {_plain(name): name for name in values}

    def first(kinds: tuple[str, ...]) -> str | None:
        return next((names[kind] for kind in kinds if kind in names), None)

    given, family = first(_GIVEN_NAMES), first(_FAMILY_NAMES)
    if given and family and not first(_FULL_NAMES):
        # Beside a surname, `name` may be the given name or the whole one.
        return (given,) if values[given].endswith(f" {values[family]}") else (given, family)
    best = first(_FULL_NAMES) or next(iter(values), None)
    return () if best is None else (best,)


def _chosen(stored: StoredIndex) -> list[Caption]:
    """The captions that a sample of the members has, the commonest first. Each label may have its own."""
    key, labels = stored.definition.key, stored.definition.labels[:_SAMPLED_LABELS]
    each_label: list[tuple[str, ...]] = [(label,) for label in labels] or [()]
    statements = [stored.text("graph/some_members", labels=each) for each in each_label]
    ids = {number for text in statements for number in stored.connection.rows(text, most=_SAMPLE)[0]["ids"]}
    texts = defaultdict[Caption, list[str]](list)
    for node in described(stored, sorted(ids)).values():
        if caption := choose(values := dict(node.properties)):
            texts[caption].append(_joined(map(values.get, caption)))

    def says_more_than_the_key(caption: Caption) -> bool:
        is_name = len(caption) > 1 or (caption != (key,) and _plain(caption[0]) in _NAMES)
        # A `label` or `title` that many members share is a class, and no name.
        return is_name and 2 * len(set(texts[caption])) > len(texts[caption])

    useful = [caption for caption in texts if key is None or says_more_than_the_key(caption)]
    return sorted(useful, key=lambda caption: -len(texts[caption]))[:_MOST_CHOICES]


def _located(stored: StoredIndex, keys: Collection[Key]) -> list[tuple[Key, int]]:
    by_records = stored.definition.has_records and stored.definition.key is not None
    path = "graph/locate" if by_records else "graph/find"
    rows = (
        row for batch in batches(list(keys), 10 * _BATCH) for row in stored.row(path, keys=batch)["found"]
    )
    return [(key, number) for value, number in rows if (key := key_in(value)) is not None]


def _keys_with(stored: StoredIndex, caption: Caption, text: str, most: int, exactly: bool) -> list[Key]:
    asked = {"text": text, "exactly": exactly, "most": most, "scanned": _ALL if exactly else _MOST_SEARCHED}
    found = stored.row("graph/captioned", caption=caption, **asked)["keys"]
    return [key for value in found if (key := key_in(value)) is not None]


def _joined(values: Iterable[Any]) -> str:
    return " ".join(str(value) for value in values if value not in (None, ""))


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _rank(name: str, value: str, is_string: bool) -> tuple[bool, bool, int, int]:
    """Strings come before numbers, and a long text last."""
    word = re.sub(r"[a-z](?=[A-Z])", r"\g<0>_", name).lower().rpartition("_")[2]
    place = 0 if _plain(name) in ("surname", "username") else len(_TELLING)
    place = _TELLING.index(word) if word in _TELLING else place
    return not is_string, place == len(_TELLING) and len(value) == MOST_LENGTH, place, len(name)
