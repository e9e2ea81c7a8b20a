"""What one step of the follower tells the outputs: where to look again, and never what to write."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from trusswork._base.arrays import Ints
from trusswork._base.keys import Key, Keys, Pair
from trusswork._store.catalog.journal import JournalEntry


def _no_nodes() -> Ints:
    return np.empty(0, np.int32)


@dataclass(eq=False)
class Change:
    """How a version of the index differs from the one before it."""

    version: int
    entry: JournalEntry = field(default_factory=JournalEntry)  # the journal entries that it applied, as one
    # The ids of those entries, each with the commits that it awaits. `Intake` applies it again when one ends.
    applied: Mapping[int, frozenset[int]] = field(default_factory=dict)
    repeated: JournalEntry = field(default_factory=JournalEntry)  # the entries to be applied again, as one
    everything: bool = False  # the graph was read afresh, so anything may differ
    partial: bool = False  # a part of the journal was left for the next version

    # The table of the node ids below. If it is not the previous change's table, all nodes have new ids.
    keys: Keys = field(default_factory=Keys)
    nodes: Ints = field(default_factory=_no_nodes)  # nodes whose data in the index may differ
    relinked: set[Key] = field(default_factory=set)  # these may have other edges or attributes
    degrees: Ints = field(default_factory=_no_nodes)  # of `nodes`; unknown for an index that is pulled
    # Pairs that have a relationship. The relationship may be new even if the edge is not.
    related: set[Pair] = field(default_factory=set)
    size: tuple[int, int] | None = None  # the rounded size of the graph; None for an index that is pulled

    @cached_property
    def touched(self) -> list[Key]:
        """The keys of `nodes`."""
        return self.keys.of(self.nodes)
