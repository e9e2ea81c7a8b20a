"""Members by their captions, for the command line. Unlike `members`, this imports no kernel."""

from collections.abc import Sequence

from trusswork._base.keys import Key, key_in
from trusswork._store.catalog.catalog import StoredIndex

_ALL = 2**62


def of(stored: StoredIndex, keys: Sequence[Key]) -> dict[Key, str]:
    """Of those of these members that have one, and a record."""
    if (caption := stored.definition.caption) is None:
        return {}
    nodes = stored.row("graph/locate", keys=keys)["found"]
    held = stored.row("graph/properties", nodes=nodes, names=[caption])["found"]
    return {key: str(value) for key, (value,) in held if value is not None}


def keys_with(stored: StoredIndex, text: str, most: int) -> list[Key]:
    """The members whose caption is this text. It takes a scan."""
    if (caption := stored.definition.caption) is None:
        return []
    row = stored.row("graph/captioned", caption=caption, text=text, exactly=True, most=most, scanned=_ALL)
    return [key for value, _ in row["found"] if (key := key_in(value)) is not None]
