"""The Communities view: a page of the list, a community that is opened, and what changed lately."""

import time
from typing import Any

import numpy as np

from trusswork._algorithms import adjacency
from trusswork._base.arrays import Longs
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, as_key, key_in
from trusswork._dashboard.cache import IndexCache
from trusswork._dashboard.captions import captions
from trusswork._dashboard.directory import Directory
from trusswork._dashboard.reading import read_index
from trusswork._dashboard.sources import Source
from trusswork._dashboard.spelling import read_key, read_number, spell
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._results.community import Community
from trusswork._results.result import Result
from trusswork._searches.answer import Answer, Found
from trusswork._store.catalog.definition import checked_name
from trusswork._store.ids import feed
from trusswork._store.ids.definitions import marker
from trusswork._worker import inventory
from trusswork._worker.actions import Call

PAGE = 50
_NAMED = 3  # members that stand for a community, or for those who joined it
_RECENT_VERSIONS, _MOST_CHANGES = 100, 30
_BRIEF_SUMMARY, _WHOLE_SUMMARY = 300, 20_000  # characters
# A directory has a row for every member, and is outside the memory budget.
_KEPT_DIRECTORIES = 2


class Communities:
    """A call opens a live community by its `id`, and a fresh one by a member (`around`) and its `level`."""

    def __init__(self) -> None:
        self._cache = IndexCache(_KEPT_DIRECTORIES)

    def page(self, call: Call) -> Any:
        """A page of the open community's parts, or else of the communities searched for, or else of one level."""
        source = Source.of(call)
        directory, revision = self._directory(call, source)
        opened, marked = _opened(call, directory), _marked(call, source, directory)
        rows = _in_order(call, directory, _chosen(call, directory, opened), marked)
        page = min(read_number(call.fields, "page") or 0, max(len(rows) - 1, 0) // PAGE)
        listed = rows[page * PAGE :][:PAGE].tolist()
        path = directory.ancestry(opened[0]) if opened else []
        summaries = _summaries(source, directory.ids[listed].tolist(), _BRIEF_SUMMARY)
        summaries |= _summaries(source, directory.ids[path[-1:]].tolist(), _WHOLE_SUMMARY)
        named = {row: directory.members(row, _NAMED) for row in listed + path}

        def described(row: int) -> dict[str, Any]:
            return {
                "id": str(directory.ids[row]),
                "size": int(directory.sizes[row]),
                "level": int(directory.levels[row]),
                "parts": int(directory.children[row]),
                "marked": None if marked is None else int(marked[row]),
                "hubs": list(map(spell, named[row])),
                "summary": summaries.get(int(directory.ids[row])),
            }

        return {
            "revision": revision,
            "problem": source.problem,
            "levels": np.bincount(directory.levels).tolist(),
            "members": directory.member_count,
            "marked": None if marked is None else int(marked[directory.levels == 0].sum()),
            "total": len(rows),
            "first": page * PAGE,
            "page": page,
            "rows": list(map(described, listed)),
            "path": list(map(described, path)),
            "captions": captions(call, {key for keys in named.values() for key in keys}),
        }

    def opened(self, call: Call, source: Source) -> Result:
        """One community with its present edges. A live one's members are read from its property."""
        began = time.perf_counter()
        if source.live and (community := read_number(call.fields, "id")) is not None:
            keys = _keys_marked(source, name=source.live.property, value=str(community))
        elif rows := _opened(call, directory := self._directory(call, source)[0]):
            community, keys = int(directory.ids[rows[0]]), directory.members(rows[0])
        else:
            raise InvalidArgumentError("No community holds that node at that level.")

        def result(around: Neighbourhood) -> Result:
            found = _induced(around, keys)
            answer = (
                Answer([found]) if found else Answer(reason=f"No member is in the community {community}.")
            )
            millis, query = 1000 * (time.perf_counter() - began), np.empty(0, np.int32)
            made = Result(answer, around.index.keys, query, source.request, millis, around.edges_read)
            made._communities = [Community(each, made._keys, query, community) for each in answer.communities]
            return made._weighed(around.index)

        return read_index(call, result)

    def _directory(self, call: Call, source: Source) -> tuple[Directory, str]:
        def work() -> dict[str, Any]:
            keys, paths = source.members(call)
            with inventory.in_memory(call.served, call.graph) as index:
                return {"directory": Directory(keys, paths, index)}

        kept = self._cache.get(call.connection.database, source.entry, work, source.identity, source.version)
        return kept["directory"], kept["revision"]


def changes(call: Call) -> Any:
    """The net changes of a live property in its latest versions, the latest first; or those of one `id`."""
    source, community = Source.of(call), read_number(call.fields, "id")
    if source.live is None or source.version is None:
        return {"versions": 0, "total": 0, "rows": [], "captions": {}}
    name, earliest = source.live.property, source.version - _RECENT_VERSIONS
    since = source.stored.row("dashboard/log_start", name=name, version=earliest)["version"]
    rows = [] if since is None else feed.changes(source.stored, name, since)[::-1]
    rows = [row for row in rows if community in (None, row.community, row.merged_into, row.split_from)]
    shown = rows[:_MOST_CHANGES]
    keys = {key for row in shown for some in (row.joined, row.left) for key in (some or [])[:_NAMED]}

    def few(some: list[Key] | None) -> dict[str, Any]:
        return {"keys": list(map(spell, (some or [])[:_NAMED])), "count": len(some or [])}

    return {
        "versions": source.version - (since or source.version),
        "total": len(rows),
        "rows": [
            {
                "id": str(row.community),
                "size": row.size,
                "joined": few(row.joined),
                "left": few(row.left),
                "mergedInto": None if row.merged_into is None else str(row.merged_into),
                "splitFrom": None if row.split_from is None else str(row.split_from),
            }
            for row in shown
        ],
        "captions": captions(call, keys),
    }


def _opened(call: Call, directory: Directory) -> list[int] | None:
    """The row of the community that is opened, or no row if it has gone. None if the call opens none."""
    if (community := read_number(call.fields, "id")) is not None:
        return directory.with_id(community)
    if (around := call.fields.get("around")) is not None:
        return directory.holding(as_key(read_key(around)))[read_number(call.fields, "level") or 0 :][:1]
    return None


def _chosen(call: Call, directory: Directory, opened: list[int] | None) -> Longs:
    if opened is not None:
        return np.flatnonzero(np.isin(directory.parents, opened))
    if nodes := call.field("nodes", list)[:PAGE]:
        rows = [row for node in nodes for row in directory.holding(as_key(read_key(node)))]
        return np.unique(np.array(rows, np.int64))
    if (community := read_number(call.fields, "find")) is not None:
        return np.array(directory.with_id(community), np.int64)
    return np.flatnonzero(directory.levels == (read_number(call.fields, "level") or 0))


def _in_order(call: Call, directory: Directory, rows: Longs, marked: Longs | None) -> Longs:
    """The largest first, or else by the `share` or the `count` of marked members."""
    sizes, sort = directory.sizes[rows], call.fields.get("sort")
    first = sizes if marked is None or sort == "size" else marked[rows] / (1 if sort == "count" else sizes)
    return rows[np.lexsort((-sizes, -first))]


def _marked(call: Call, source: Source, directory: Directory) -> Longs | None:
    """By row, how many members have the call's `label`, or its `property` with its `value`."""
    label, name = (call.fields.get(each) for each in ("label", "property"))
    if label is None and name is None:
        return None
    marks = () if label is None else (checked_name(label, "The label"),)
    name = None if name is None else checked_name(name, "The property")
    value = None if call.fields.get("value") is None else call.field("value", str)
    return directory.count(_keys_marked(source, marks, name, value))


def _keys_marked(
    source: Source, marks: tuple[str, ...] = (), name: str | None = None, value: str | None = None
) -> list[Key]:
    text = source.stored.text("dashboard/marked", marks=marks)
    values = source.stored.connection.rows(text, name=name, value=value)[0]["keys"]
    return list(dict.fromkeys(key for key in map(key_in, values) if key is not None))


def _summaries(source: Source, ids: list[int], length: int) -> dict[int, dict[str, Any]]:
    if not (ids and source.live and source.live.community_label):
        return {}
    text = source.stored.text("dashboard/summaries", marker=marker(source.stored, source.live.property))
    return {
        community: {"text": summary[:length] + "…" * len(summary[length:]), "stale": stale}
        for community, summary, stale in source.stored.connection.rows(text, ids=ids, length=length + 1)
    }


def _induced(around: Neighbourhood, keys: list[Key]) -> Found | None:
    """These members, less any that have just left the graph, with the edges among them."""
    if type(around) is Neighbourhood:
        keys = [key for key in keys if around.index.node(key) != adjacency.NONE]
    if not keys:
        return None
    nodes = around.find(keys)
    graph = around.index.graph
    slots = adjacency.slots_of(graph, nodes)
    edges = np.unique(graph.half[slots[np.isin(graph.neighbour[slots], nodes)]] >> 1)
    trussness = graph.trussness[edges]
    return Found(
        nodes, adjacency.edge_ends(graph, edges), trussness, int(trussness.min()) if len(edges) else 2
    )
