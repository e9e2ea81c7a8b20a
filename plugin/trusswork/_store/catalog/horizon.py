"""Whether the outputs show all that was committed before some moment. `sync` and pulled searches wait for that."""

from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.checkpoint import Lag


class Horizon:
    """Stands for the commits that came before this object was created. Later commits are not waited for."""

    def __init__(self, stored: StoredIndex) -> None:
        self._stored = stored
        self._version: int | None = None  # a version that includes all those commits
        self._covered = 0
        self._look(None)

    def refresh(self) -> None:
        self._look(self.pending)

    def lags(self) -> list[Lag] | None:
        """The outputs that do not show those commits yet. None until a checkpoint covers them."""
        checkpoint = self.entry.checkpoint
        if self._version is None or checkpoint.term is None or checkpoint.version < self._version:
            return None
        return [lag for lag in checkpoint.behind if lag.version < self._version or lag.failed is not None]

    def is_shown_by(self, output: str) -> bool:
        return self.lags() is not None and self.entry.checkpoint.version_of(output) >= (self._version or 0)

    def has_failed(self, lag: Lag) -> bool:
        """Whether the present writer has tried the output on those commits, and waiting is unlikely to help."""
        return self.entry.checkpoint_is_live and lag.failed is not None and lag.failed >= (self._version or 0)

    def _look(self, among: list[int] | None) -> None:
        standing = journal.standing(self._stored, among)
        self.entry, self.pending = standing.entry, standing.pending
        self._covered = max(self._covered, standing.covered)
        if self._version is None and not self.pending and self.entry.checkpoint.term is not None:
            self._version = max(self._covered, self.entry.checkpoint.version)
