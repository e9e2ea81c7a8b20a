"""For `trackContent`: where the content of communities has changed. No I/O."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from trusswork._base.keys import Key, Pair
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.ids.ledger import ID, SIZE, Ledger
from trusswork._store.ids.rows import Path


@dataclass
class Edits:
    pairs: set[Pair] = field(default_factory=set)  # have gained or lost a relationship
    members: set[Key] = field(default_factory=set)  # have other attributes, or other ties through groups
    anywhere: bool = False  # the journal could not say where

    def add(self, entry: JournalEntry, relinked: Iterable[Key]) -> None:
        self.pairs |= entry.pairs
        self.members.update(entry.nodes, relinked if entry.links or entry.groups else ())
        self.anywhere |= entry.everything

    def communities(self, ledger: Ledger, paths_of: Callable[[list[Key]], list[Path]]) -> set[int]:
        """The communities that hold one of the members, or both ends of one of the pairs."""
        if self.anywhere:
            states = ledger.all_states()
            return set(states[states[:, SIZE] > 0, ID].tolist())
        ends = paths_of([key for pair in self.pairs for key in pair])
        shared = (set(one).intersection(other) for one, other in zip(ends[::2], ends[1::2], strict=True))
        return set[int]().union(*shared, *paths_of(list(self.members)))

    def __bool__(self) -> bool:
        return bool(self.pairs or self.members or self.anywhere)
