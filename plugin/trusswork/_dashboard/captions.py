"""Members' captions, as the page is given them."""

import re
from collections.abc import Collection

from trusswork._base.keys import Key
from trusswork._dashboard.reading import located
from trusswork._dashboard.spelling import spell
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.graph import captions as stored_captions
from trusswork._store.graph import members
from trusswork._worker.actions import Call

# The page shows an element id as its last part: #17.
_NODE_NUMBER = re.compile(r"#?([0-9]{1,18})")


def captions_of(call: Call, keys: Collection[Key]) -> dict[Key, str]:
    """The captions of these members. A member with no caption is left out."""
    stored = call.served.stored(call.graph)
    if stored.definition.has_records:
        return stored_captions.of(stored, keys)
    return stored_captions.of(stored, keys, members.each_number(located(call, stored, keys)))


def captions(call: Call, keys: Collection[Key]) -> dict[str, str | None]:
    """For each of these keys, as it is spelled, its caption or None."""
    found = captions_of(call, keys)
    return {spell(key): found.get(key, "")[: stored_captions.MOST_LENGTH] or None for key in keys}


def captioned(stored: StoredIndex, text: str, most: int) -> list[Key]:
    """Members whose caption holds the text, the likeliest first. Where keys are element ids, also by number."""
    keys = []
    if stored.definition.has_element_ids and (number := _NODE_NUMBER.fullmatch(text)):
        keys += stored.row("dashboard/keys_at", number=int(number[1]))["keys"]
    return keys + stored_captions.keys_with(stored, text, most, exactly=False)
