"""Finding members and attributes from what is being typed.

An index with records is searched in Neo4j, since it may not fit in memory. An index without records is always in
memory.
"""

import heapq
from typing import Any

import numpy as np

from trusswork._algorithms.adjacency import NONE
from trusswork._base.keys import Key, as_key, is_key
from trusswork._dashboard.captions import captioned, captions
from trusswork._dashboard.reading import read_index
from trusswork._dashboard.spelling import read_key, spell
from trusswork._index.index import Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.description import MAX_QUERY_NODES
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._worker.actions import Call

OFFERED = 8
# A prefix of a key is found by the records' range index. Any other substring is sought in this many nodes.
_SCANNED = 500_000
_MOST_TYPED = 200


def _nodes(call: Call) -> Any:
    """Members whose caption or key holds the text, the likeliest first. With no text, some well connected ones."""
    stored = call.served.stored(call.graph)
    text = call.field("text", str)[:_MOST_TYPED].encode(errors="replace").decode()
    if not text:
        return list(map(spell, _hubs(call, stored)))
    exactly = [key for key in (read_key(text), text) if isinstance(key, str) or abs(key) < 2**63]
    # Element ids all hold much the same text, so only a whole one counts.
    most = 0 if stored.definition.key is None else OFFERED
    if stored.definition.has_records:
        whole, partly = stored.row("dashboard/keys_beginning", exactly=exactly, text=text, most=most)
        if len(partly) < most:
            partly += stored.row("dashboard/keys_holding", text=text, scanned=_SCANNED, most=most)["keys"]
    else:
        whole, partly = read_index(call, lambda around: _keys_holding(around.index, exactly, text, most))
    keys = list(filter(is_key, whole + captioned(stored, text, OFFERED) + partly))
    return list(dict.fromkeys(map(spell, keys)))[:OFFERED]


def _hubs(call: Call, stored: StoredIndex) -> list[Key]:
    def in_memory(around: Neighbourhood) -> list[Key]:
        nodes = around.index.nodes()
        return around.index.keys.of(nodes[np.argsort(-around.degrees(nodes), kind="stable")[:OFFERED]])

    if not stored.definition.has_records:
        return read_index(call, in_memory)
    return list(filter(is_key, stored.row("dashboard/hubs", scanned=_SCANNED // 10, most=OFFERED)["keys"]))


def _keys_holding(index: Index, exactly: list[Key], text: str, most: int) -> tuple[list[Key], list[Key]]:
    """The keys in `exactly` that name nodes, and some keys that contain the text, ignoring case."""

    def unlikeliness(key: Key) -> tuple[bool, int, str]:
        return not str(key).lower().startswith(wanted), len(str(key)), str(key)

    wanted, keys = text.lower(), index.keys.of(index.nodes()[: _SCANNED if most else 0])
    holding = (key for key in keys if wanted in str(key).lower())
    return [key for key in exactly if index.node(key) != NONE], heapq.nsmallest(most, holding, unlikeliness)


def _captions(call: Call) -> Any:
    return captions(call, _keys(call))


def _keys(call: Call) -> list[Key]:
    return [as_key(read_key(node)) for node in call.field("nodes", list)[:MAX_QUERY_NODES]]


def _attributes(call: Call) -> Any:
    """The query nodes' attributes that contain the text."""

    def held(around: Neighbourhood) -> set[str]:
        nodes = around.find(keys).tolist()
        return {each for node in nodes for each in around.index.attributes.get(node, ())}

    keys, text = _keys(call), call.field("text", str).casefold()
    return sorted(each for each in read_index(call, held) if text in each.casefold())[:OFFERED]


ACTIONS = {"nodes": _nodes, "captions": _captions, "attributes": _attributes}
