"""Members by their captions. Unlike `members`, this imports no kernel, so the command line starts quickly."""

from collections.abc import Collection

from trusswork._base.keys import Key, key_in
from trusswork._store.catalog.catalog import StoredIndex

# A caption has no index of ours. A whole one is looked for among all members, and a part among this many.
_ALL, _MOST_SEARCHED = 2**62, 500_000


def of(stored: StoredIndex, keys: Collection[Key]) -> dict[Key, str]:
    """Of those of these members that have one, and a record."""
    if (caption := stored.definition.caption) is None:
        return {}
    nodes = stored.row("graph/locate", keys=list(keys))["found"]
    held = stored.row("graph/properties", nodes=nodes, names=[caption])["found"]
    return {key: str(value) for key, (value,) in held if value is not None}


def keys_with(stored: StoredIndex, text: str, most: int, *, exactly: bool = True) -> list[Key]:
    """The members whose caption is this text, or else holds it in any case. The likeliest first."""
    if (caption := stored.definition.caption) is None:
        return []
    asked = {"text": text, "exactly": exactly, "most": most, "scanned": _ALL if exactly else _MOST_SEARCHED}
    found = stored.row("graph/captioned", caption=caption, **asked)["found"]
    return [key for value, _ in found if (key := key_in(value)) is not None]
