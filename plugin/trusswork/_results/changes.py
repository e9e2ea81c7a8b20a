"""What `Graph.partition_changes` returns."""

from typing import NamedTuple


class Change(NamedTuple):
    """A community of a live partition whose members have changed."""

    community: int
    size: int  # 0 if it has gone
    version: int  # of its last change
