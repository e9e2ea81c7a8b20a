"""What to read a graph from, and how: the options that `Graph.from_file` and `Database.load` share."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._base.progress import Progress
from trusswork._store.catalog.definition import checked_max_group, checked_min_weight

if TYPE_CHECKING:
    from trusswork_loaders import LoadedGraph


@dataclass
class Reading:
    nodes: Any = None
    attributes: Any = None
    format: str | None = None
    encoding: str | None = None
    columns: Any = None
    weight: str | None = None
    min_weight: float | None = None
    two_mode: bool = False
    max_group: int | None = None
    skip_incomplete: bool = False

    def __post_init__(self) -> None:
        if self.max_group is not None and not self.two_mode:
            raise InvalidArgumentError("max_group limits the groups of a graph that is read with two_mode.")
        self.min_weight = checked_min_weight(self.min_weight)
        self.largest_group = checked_max_group(self.max_group)

    @property
    def counts_repeats(self) -> bool:
        """Whether a pair's weight is its number of rows."""
        return self.weight is None and self.min_weight is not None and not self.two_mode

    def read(self, source: Any, progress: Progress) -> "LoadedGraph":
        # Not at start-up: asking the worker needs no loader.
        from trusswork._base.sources import read_source, with_limits_noted

        names = (
            "nodes",
            "attributes",
            "format",
            "encoding",
            "columns",
            "weight",
            "two_mode",
            "skip_incomplete",
        )
        options = {name: getattr(self, name) for name in names}
        loaded = read_source(source, progress, count_repeats=self.counts_repeats, **options)
        return with_limits_noted(loaded, self.largest_group, self.min_weight)
