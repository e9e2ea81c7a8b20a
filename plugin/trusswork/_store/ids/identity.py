"""Telling nodes apart after members have been deleted, where keys are element ids.

Neo4j gives the element id of a deleted node to a new one, which must not inherit the old one's community. Such a
new node is a *stranger*. When two nodes are merged, either may be deleted, so the one that remains may be the
*heir* of the other. A node's data tells the cases apart: a stranger has no community id, and an heir has the id or
the link of the deleted node.
"""

from collections.abc import Collection
from typing import NamedTuple

from trusswork._base.keys import Key
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import batches
from trusswork._store.ids.definitions import LiveIds, marker
from trusswork._store.ids.ledger import Ledger
from trusswork._store.ids.rows import Path, as_paths
from trusswork._store.scanning import BATCH


class Identities(NamedTuple):
    strangers: list[Key]  # the ledger has ids for them, but those were another node's
    heirs: dict[Key, Path]  # the ids of the deleted member whose place each takes


def identify(
    stored: StoredIndex, live: LiveIds, ledger: Ledger, deleted: Collection[Key], edited: Collection[Key]
) -> Identities:
    """`edited` are the members whose property or links someone has changed."""
    found, keys = Identities([], {}), list({*deleted, *edited})
    logged = dict(zip(keys, as_paths(ledger.paths(keys)), strict=True))
    vacant = {logged[key][-1]: logged[key] for key in deleted if logged[key]}
    text = stored.text("ids/claims", marker=marker(stored, live.property), link=live.community_relationship)
    for some in batches(keys if vacant else [], BATCH):
        for key, value, linked in stored.connection.rows(text, keys=some, target=live.property)[0]["found"]:
            own = logged[key]
            if key in deleted and own and value is None:
                found.strangers.append(key)
                continue
            carried = [*(value[-1:] if isinstance(value, list) else [value]), *linked]
            # Of two ids the lower is the older one, to which the user's notes belong.
            oldest = min((each for each in carried if type(each) is int and each in vacant), default=None)
            if oldest is not None and (not own or oldest < own[-1]):
                found.heirs[key] = vacant[oldest]
    return found
