"""Where the communities of a whole graph come from: a live property, or a fresh run."""

from typing import NamedTuple

import numpy as np

from trusswork._base.arrays import Longs
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key
from trusswork._dashboard.spelling import read_request
from trusswork._partitions.description import KINDS
from trusswork._partitions.ids import NO_ID
from trusswork._results.result import Result
from trusswork._searches.request import Request
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.ids.definitions import LiveIds
from trusswork._store.ids.held import HeldIds
from trusswork._store.writing import labels
from trusswork._worker.actions import Call


class Source(NamedTuple):
    entry: CatalogEntry
    stored: StoredIndex
    request: Request
    live: LiveIds | None = None
    version: int | None = None  # of a live property's log
    problem: str | None = None  # why a live property is stale

    @classmethod
    def of(cls, call: Call) -> "Source":
        """The property that the call names as `live`, or else its `search` with its `options`."""
        entry = catalog.entry_named(call.connection, call.graph).ready()
        stored = StoredIndex(call.connection, entry.definition)
        if (name := call.fields.get("live")) is None:
            if (kind := call.field("search", str)) not in KINDS:
                raise InvalidArgumentError(f"Communities come from {', '.join(KINDS)}, not {kind!r:.80}.")
            return cls(entry, stored, read_request(kind, [], call.field("options", dict)))
        for node in labels.live_definitions(stored):
            if node["name"] == name and labels.search_of(node) in KINDS:
                live = LiveIds.parse(node)
                return cls(entry, stored, live.request, live, node.get("version"), node.get("problem"))
        raise InvalidArgumentError(f"The graph {call.graph!r} has no live communities in {name!r:.200}.")

    @property
    def identity(self) -> str:
        return repr((self.request.to_json(), self.live and self.live.property))

    def members(self, call: Call) -> tuple[list[Key], Longs]:
        """The keys that are in a community, and for each a row of its ids from level 0 down."""
        if self.live:
            return HeldIds.read(self.stored, self.live.property).distinct()
        return _paths(call.run(self.request))


def _paths(result: Result) -> tuple[list[Key], Longs]:
    paths = np.full((len(result._keys), 1 + max((each.level for each in result), default=0)), NO_ID, np.int64)
    for community, found in zip(result, result._answer.communities, strict=True):
        paths[found.nodes, community.level] = community.id
    nodes = np.flatnonzero(paths[:, 0] != NO_ID).astype(np.int32)
    return result._keys.of(nodes), paths[nodes]
