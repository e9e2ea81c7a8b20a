"""What is worked out from a whole index, kept until the index changes."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from trusswork._store.catalog.catalog import CatalogEntry

# For an index that keeps changing, recomputing takes at most a twentieth of the time.
_REST = 20


@dataclass(frozen=True)
class _Kept:
    entry: CatalogEntry
    options: Hashable
    beside: Hashable
    fields: dict[str, Any]
    rests_until: float


class IndexCache:
    """One answer for each index, for at most `most` indexes. Concurrent callers share one computation."""

    def __init__(self, most: int = 1000) -> None:
        self._most = most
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

        A change of `options` recomputes the answer at once. `beside` is the version of whatever else `work` reads.
        """
        key = database, entry.definition.name
        with self._locks[key]:
            kept, began = self._kept.get(key), time.monotonic()
            if (
                kept is None
                or (kept.entry.definition, kept.options) != (entry.definition, options)
                or (
                    (_revision(kept.entry), kept.beside) != (_revision(entry), beside)
                    and began > kept.rests_until
                )
            ):
                fields = work()
                rests_until = began + _REST * (time.monotonic() - began)
                kept = _Kept(entry, options, beside, fields, rests_until)
                others = [each for each in self._kept.items() if each[0] != key]
                self._kept = dict([*others, (key, kept)][-self._most :])
        return kept.fields | {"revision": _revision(kept.entry)}


def _revision(entry: CatalogEntry) -> str:
    """As `inventory.indexes` gives it."""
    return f"{entry.definition.id}.{entry.version}.{entry.checkpoint.version}"
