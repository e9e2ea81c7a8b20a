"""Checking the options with which community ids are written."""

from collections.abc import Iterator, Mapping
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._searches.request import Request
from trusswork._store import scanning
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import checked_name
from trusswork._store.connection import Connection
from trusswork._store.ids.definitions import ID_OPTIONS, MEMBER_LINK, LiveIds, marker, readable
from trusswork._store.writing import labels
from trusswork_queries import statement

_LABEL = "communityLabel (community_label)"
_RELATIONSHIP = "communityRelationship (community_relationship)"


def live_request(
    stored: StoredIndex, request: Request, property: str, live: bool, options: Mapping[str, Any]
) -> str | None:
    """The `request` of the live definition, or None without `live`. `options` may hold the `ID_OPTIONS`."""
    track, label, link = (option.check(options.get(option.name), option.name) for option in ID_OPTIONS)
    if link is not None and label is None:
        raise InvalidArgumentError(f"{_RELATIONSHIP} links members to the nodes of {_LABEL}. Give that too.")
    if not live:
        if track or label is not None:
            given = "trackContent (track_content)" if track else _LABEL
            raise InvalidArgumentError(f"{given} follows the graph as it changes, so it needs live.")
        return None
    if label is not None:
        _refuse_taken(stored, property, checked_name(label, _LABEL))
    link = MEMBER_LINK if link is None else checked_name(link, _RELATIONSHIP)
    return LiveIds(property, request, track, label, link).to_json()


def with_community_nodes(connection: Connection) -> Iterator[tuple[str, LiveIds]]:
    """The live ids of all indexes that keep community nodes, each with the name of its index."""
    found = connection.rows(statement("communities/definitions"))[0]["live"]
    for index in catalog.definitions(connection) if found else ():
        own = readable(definition for definition in found if definition["index"] == index.id)
        yield from ((index.name, live) for live in own if live.community_label is not None)


def _refuse_taken(stored: StoredIndex, property: str, label: str) -> None:
    """A label has one owner, since community ids are unique only within one property."""
    labels.targets(stored, None, label)
    for graph, other in with_community_nodes(stored.connection):
        if other.community_label == label and (graph, other.property) != (stored.definition.name, property):
            raise InvalidArgumentError(
                f"{label!r} is the label of the communities in the property {other.property!r} of the graph "
                f"{graph!r}. Choose another."
            )
    text = stored.text("communities/owners", marker=marker(stored, property), community=label)
    if (count := scanning.count(stored.connection, label)) and not stored.connection.rows(text)[0]["own"]:
        raise InvalidArgumentError(
            f"The database has {count:,} nodes with the label {label!r} that are not the communities of this graph "
            "and property. Choose another label, or delete them first."
        )
