"""Which of the journal entries that the follower has applied a checkpoint may delete. This does no I/O."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

from trusswork._store.following.change import Change


class Trim(NamedTuple):
    """What a checkpoint does to the journal."""

    deleted: list[int]
    covered: dict[int, frozenset[int]]  # these stay, and are marked with the commits that they await


@dataclass
class _Applied:
    change: Change
    awaits: frozenset[int]
    marked: bool = False


class Retention:
    def __init__(self) -> None:
        self._entries: dict[int, _Applied] = {}

    def add(self, change: Change) -> None:
        self._entries |= {number: _Applied(change, awaits) for number, awaits in change.applied.items()}

    def trim(self, is_needed: Callable[[Change], bool]) -> Trim:
        """An entry stays while an output needs its change, and while it is to be applied again."""
        needed = set(filter(is_needed, {entry.change for entry in self._entries.values()}))
        kept = {number: it for number, it in self._entries.items() if it.awaits or it.change in needed}
        return Trim(
            [number for number in self._entries if number not in kept],
            {number: entry.awaits for number, entry in kept.items() if not entry.marked},
        )

    def done(self, trim: Trim, locked: Collection[int]) -> list[int]:
        """Note that the trim has been stored, except for the `locked` entries.

        Returns the entries that were deleted.
        """
        for number in trim.covered.keys() - locked:
            self._entries[number].marked = True
        gone = [number for number in trim.deleted if number not in locked]
        for number in gone:
            del self._entries[number]
        return gone
