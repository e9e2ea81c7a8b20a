"""The rows that `Graph.changes` and `Graph.partition_changes` return."""

from typing import NamedTuple

from trusswork._base.keys import Key


class Change(NamedTuple):
    """A community of a live partition whose members have changed."""

    community: int
    size: int  # 0 if it has gone
    version: int  # of its last change


class CommunityChange(NamedTuple):
    """How a live community has changed since some version."""

    community: int
    size: int  # 0 if it has gone
    version: int  # of its last change
    joined: list[Key] | None  # in key order; None if all communities were asked for
    left: list[Key] | None
    merged_into: int | None  # if it has gone: the community that has most of its members
    split_from: int | None  # if it is new: the community that most of its members were in
    level: int
    parent: int | None
