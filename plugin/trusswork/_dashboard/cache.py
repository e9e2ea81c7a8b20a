"""What is worked out from a whole index, kept until the index changes."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from trusswork._store.catalog.catalog import CatalogEntry

# An index that keeps changing gets at most a twentieth of the time for it.
_REST = 20


@dataclass(frozen=True)
class _Kept:
    entry: CatalogEntry
    options: Hashable
    beside: Hashable
    fields: dict[str, Any]
    rests_until: float


class IndexCache:
    """One answer for each index. Of those who ask at once, one works it out and the others wait for it."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str | None, str], _Kept] = {}
        self._locks = defaultdict[tuple[str | None, str], threading.Lock](threading.Lock)

    def get(
        self,
        database: str | None,
        entry: CatalogEntry,
        work: Callable[[], dict[str, Any]],
        options: Hashable = None,
        beside: Hashable = None,
    ) -> dict[str, Any]:
        """What `work` gives, with the `revision` of the index at the time, which may be behind.

        Other `options` are worked out at once. `beside` is the version of whatever else `work` reads.
        """
        key = database, entry.definition.name
        with self._locks[key]:
            kept, began = self._kept.get(key), time.monotonic()
            if (
                kept is None
                or (kept.entry.definition, kept.options) != (entry.definition, options)
                or ((kept.entry.version, kept.beside) != (entry.version, beside) and began > kept.rests_until)
            ):
                fields = work()
                rests_until = began + _REST * (time.monotonic() - began)
                kept = self._kept[key] = _Kept(entry, options, beside, fields, rests_until)
        return kept.fields | {"revision": f"{entry.definition.id}.{kept.entry.version}"}
