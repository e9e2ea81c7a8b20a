"""The interface of an output: something in Neo4j that is a function of the index.

An output learns where to look again, and never what to write. When it writes, it takes the wanted values from the
newest version, and compares them with what Neo4j holds. It forgets a place only once that place is right. So a
value that waited for a lock or a retry cannot be stale, and a write that failed at any point can be run again.

A new writer knows nothing of what the last one left undone, so each output begins by looking everywhere.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from trusswork._base.progress import Progress
from trusswork._index.index import Index
from trusswork._store.following.change import Change
from trusswork._store.following.copies import Copy
from trusswork._store.following.follower import Follower


class Output(ABC):
    """Its methods are never called at the same time. Different outputs may write side by side."""

    id: str  # tells it from the others of its index
    kind: str  # with `name`, as `truss.index.outputs` shows it
    name: str

    @property
    def place(self) -> Hashable:
        """What the output writes to.

        An output that replaces another at this place waits for the other's write to end.
        """
        return self.id

    @abstractmethod
    def notice(self, change: Change) -> bool:
        """Remember where the change says to look, and say whether there is anything to write. It only reads."""

    def check_owner(self) -> None:  # noqa: B027
        """Raise if it may not write, because what it writes to belongs to another index."""

    @abstractmethod
    def write(self, source: "Source") -> None:
        """Correct every place that has been noticed, or raise.

        An error becomes the output's problem until the next try.

        It waits for no lock: it writes what it can, and then raises a `LockedError`.
        """

    def needs(self, change: Change) -> bool:
        """Whether a change that it has noticed, and not yet written, must stay in the journal.

        That is so where looking everywhere after a crash would not find what the change says.
        """
        return False


class Source:
    """The index as one output reads it. `version` is the last one whose change the output has noticed."""

    def __init__(self, follower: Follower, output: Output, version: int, progress: Progress) -> None:
        self.version = version
        self.progress = progress
        self._follower = follower
        self._output = output

    @property
    def copy(self) -> Copy:
        """The newest version, which may be later than `version`. Its changes will be noticed in their turn."""
        return self._follower.copy

    def deliver(self, changes: list[Change]) -> bool:
        """Have the output notice the changes that are new to it. True if it then has something to write."""
        concerned = False
        for change in changes:
            if change.version > self.version:
                concerned |= self._output.notice(change)
                self.version = change.version
        return concerned

    @contextmanager
    def exact(self) -> Iterator[Index | None]:
        """The newest index, once the output has noticed every change up to it. None if the index is pulled.

        The write must then deal with those changes too. Updates copy the index if the block takes long.
        """
        with self._follower.newest(self.version) as (index, changes):
            self.deliver(changes)
            yield index
