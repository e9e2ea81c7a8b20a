"""An index in memory, shared by many readers and one writer at a time."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from trusswork._base.arrays import Ints
from trusswork._index.index import Batch, Index

# Copying an index takes about 30 ms for a million edges. Before it copies, a writer waits for the readers ten times
# as long as the copy would take, and at least 30 ms.
_LEAST_PATIENCE_SECONDS = 0.03
_PATIENCE_SECONDS_PER_EDGE = 0.3e-6


class SharedIndex:
    """A reader sees one state from start to end, and a slow reader holds up no one.

    A writer changes the arrays in place once the readers have left. If a reader stays, the writer goes on with a
    copy, and the reader keeps the original. So each slow reader may keep one copy in memory until its time limit.
    """

    def __init__(self, index: Index) -> None:
        self._index = index
        self._readers: Counter[Index] = Counter()
        self._gate = threading.Lock()  # held by a writer, and passed by each reader
        self._left = threading.Condition()

    def __reduce__(self) -> tuple[type["SharedIndex"], tuple[Index]]:
        """Pickle one state of the index, without the locks or what searches have worked out."""
        with self.reading() as index:
            twin = index.clone()
        twin.giants, twin._scratches = {}, []
        return SharedIndex, (twin,)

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
                patience = _PATIENCE_SECONDS_PER_EDGE * self._index.edge_count
                self._left.wait_for(self._is_alone, max(patience, _LEAST_PATIENCE_SECONDS))
                alone = self._is_alone()
            if not alone:
                self._index = self._index.clone()
            return self._index.apply(changes)

    def _is_alone(self) -> bool:
        return self._index not in self._readers

    def replace(self, make: Callable[[Index], Index]) -> None:
        """Put another index, made from this one, in its place."""
        with self._gate:
            self._index = make(self._index)
