"""An index in memory, shared by many readers and one writer at a time."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from trusswork._base.arrays import Ints
from trusswork._index.index import Batch, Index

# About what copying the arrays of a million edges takes.
_PATIENCE_SECONDS = 0.03


class SharedIndex:
    """A reader sees one state from start to end, and a slow reader holds up no one.

    A writer changes the arrays in place once the readers have left. If one stays, the writer goes on with a
    copy and leaves it the original.
    """

    def __init__(self, index: Index) -> None:
        self._index = index
        self._readers: Counter[Index] = Counter()
        self._gate = threading.Lock()  # held by a writer, and passed by each reader
        self._left = threading.Condition()

    @contextmanager
    def reading(self) -> Iterator[Index]:
        with self._gate, self._left:
            index = self._index
            self._readers[index] += 1
        try:
            yield index
        finally:
            with self._left:
                self._readers[index] -= 1
                if not self._readers[index]:
                    del self._readers[index]
                    self._left.notify_all()

    def apply(self, changes: Batch) -> Ints:
        """See `Index.apply`."""
        with self._gate:
            with self._left:
                alone = self._left.wait_for(lambda: self._index not in self._readers, _PATIENCE_SECONDS)
            if not alone:
                self._index = self._index.clone()
            return self._index.apply(changes)

    def replace(self, make: Callable[[Index], Index]) -> None:
        """Put another index, made from this one, in its place."""
        with self._gate:
            self._index = make(self._index)
