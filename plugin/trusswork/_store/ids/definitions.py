"""The definition of live ids or a live measure: the request that was written, and the options of the write."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from trusswork._partitions.description import KINDS, MEASURE_NAMES, MEASURES, PARTITION, whole_graph_request
from trusswork._searches.description import Option, Search
from trusswork._searches.request import Request
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import digest
from trusswork._store.writing import labels

MEMBER_LINK = "IN_COMMUNITY"
PARENT_LINK = "PARENT_COMMUNITY"
# The beginning of the label that marks a community node as ours. Among a journal entry's `marked` keys, it says
# that someone has changed such a node.
COMMUNITY_MARK = "_TrussCommunity"

PAST_BUDGET = (
    "Communities and measures of the whole graph need the whole index in memory, and this one does not fit the "
    "worker's memory budget. Give the worker more with --memory-budget."
)

LIVE = Option("live", bool, False, "Whether to keep it current as the graph changes.")
MEASURE = Option("measure", str, None, "The measure to write.", words=tuple(MEASURE_NAMES), required=True)
ID_OPTIONS = (
    Option("track_content", bool, False, "Whether new relationships and attributes count as changes too."),
    Option("community_label", str, None, "The label of a node that is kept for each community."),
    Option("community_relationship", str, None, "The type that links a member to its community's node."),
)


def write_options(kind: Search) -> tuple[Option, ...]:
    """The options of this kind's `write` procedure. Only a partition overwrites by default, for compatibility."""
    target = Option("write_property", str, None, "The property that gets each member's value.", required=True)
    common = target, LIVE, labels.overwrite_option(default=kind is PARTITION)
    return (*common, MEASURE) if kind is MEASURES else (*common, *ID_OPTIONS)


@dataclass(frozen=True)
class LiveIds:
    """Community ids that are kept current in a property."""

    property: str
    request: Request
    track_content: bool = False
    community_label: str | None = None
    community_relationship: str = MEMBER_LINK

    @classmethod
    def parse(cls, definition: labels.Definition) -> "LiveIds":
        """From a `_TrussLive` node. One that is damaged raises a ValueError, KeyError or TypeError."""
        fields = json.loads(definition["request"])
        request = whole_graph_request(fields["search"], fields["options"])
        return cls(definition["name"], request, **fields.get("write", {}))

    def to_json(self) -> str:
        """The `request` of its `_TrussLive` node."""
        write = {option.name: getattr(self, option.name) for option in ID_OPTIONS}
        return json.dumps(self.request.to_json() | {"write": write})


def marker(stored: StoredIndex, property: str) -> str:
    """The second label of a property's community nodes. A later index of the same name finds them again by it."""
    return f"{COMMUNITY_MARK}_{digest(stored.definition.name)}{digest(property)[:6]}"


def live_ids(stored: StoredIndex) -> list[LiveIds]:
    return readable(labels.live_definitions(stored))


def readable(definitions: Iterable[labels.Definition]) -> list[LiveIds]:
    """Those of these live definitions that keep community ids, and are not damaged."""
    found = []
    for definition in definitions:
        with suppress(ValueError, KeyError, TypeError):
            if labels.search_of(definition) in KINDS:
                found.append(LiveIds.parse(definition))
    return found


def measure_to_json(request: Request, measure: str) -> str:
    """The `request` of a live measure's `_TrussLive` node."""
    return json.dumps(request.to_json() | {"write": {MEASURE.name: measure}})


def measure_of(definition: labels.Definition) -> str:
    return str(MEASURE.check(json.loads(definition["request"])["write"][MEASURE.name], MEASURE.name))
