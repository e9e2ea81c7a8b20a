"""Describing how a live property of ids, its log and its community nodes differ from what they should be."""

from trusswork._algorithms.adjacency import NONE
from trusswork._base.keys import Key, key_order
from trusswork._index.differences import listed
from trusswork._index.index import Index
from trusswork._partitions import kinds
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.ids.community_nodes import Survey
from trusswork._store.ids.definitions import LiveIds
from trusswork._store.ids.held import HeldIds
from trusswork._store.ids.ledger import Table
from trusswork._store.ids.log import Log
from trusswork._store.ids.recording import kind_of


def differences(stored: StoredIndex, live: LiveIds, right: Index) -> list[str]:
    """`right` is the index as it was computed afresh."""
    what, held, kind = (
        f"the live property {live.property!r}",
        HeldIds.read(stored, live.property),
        kind_of(live),
    )
    keys, paths = held.only(kind).distinct()
    found = [
        f"{what} is wrong. {fault}"
        for fault in kinds.faults(live.request, right, held.only(kind).by_node(right))
    ]
    improper = held.differing(Table(keys, paths).get(held.keys), kind)
    improper += [(key, 0) for key in keys if right.node(key) == NONE]  # a filter leaves it out
    found += _on_nodes(f"{what} is wrong", {key for key, _ in improper})
    if (log := Log.read(stored, live.property, held.keys)) is None:
        return [*found, f"{what} has lost its log"]
    if not found:  # a wrong id differs from the log too, and is told once
        found += _on_nodes(f"{what} differs from its log", log.ledger.differing(keys, paths))
    if live.community_label is not None:
        survey, node = Survey(stored, live, log.ledger), f":{live.community_label} node"
        found += listed(
            [f"the {node} of community {each} is missing or wrong" for each in sorted(survey.wrong)]
        )
        found += [f"{len(survey.strays):,} of the {node}s stand for no community"] * bool(survey.strays)
        found += _on_nodes(f"the link to a {node} is missing or wrong", set(survey.unlinked))
    return found


def _on_nodes(fault: str, keys: set[Key]) -> list[str]:
    return listed([f"{fault} on node {key!r}" for key in sorted(keys, key=key_order)])
