"""Reading what the user's nodes hold of some live labels and properties."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from trusswork._base.keys import Key, key_in
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import batches
from trusswork._store.graph import members
from trusswork._store.scanning import BATCH, Scan
from trusswork._store.writing.labels import LABEL, PROPERTY, Target

_UNKNOWN = object()  # equals no value, so the node is written again


def of_all(stored: StoredIndex, targets: Collection[Target]) -> dict[Target, dict[Key, Any]]:
    """The value on each key that has one; True for a label. A property takes a scan of the members."""
    if not targets:
        return {}
    labels, properties = ([each.name for each in targets if each.kind == kind] for kind in (LABEL, PROPERTY))
    scan = members.scan(stored) if properties else Scan.of(stored.connection, tuple(labels))
    held: dict[Target, dict[Key, Any]] = {target: {} for target in targets}
    seen: dict[Key, list[Any]] = {}
    for ids in scan.batches():
        row = stored.row("labels/of_members", ids=list(ids), labels=labels, properties=properties)
        for value, marks in row["found"]:
            if (key := key_in(value)) is None:
                continue
            first = seen.setdefault(key, marks)
            for kind, name, mark in marks if first == marks else first + marks:
                held[Target(kind, name)][key] = mark if first == marks else _UNKNOWN
    return held


def of_keys(stored: StoredIndex, keys: Collection[Key]) -> Iterator[tuple[Key, Target]]:
    """All the labels and properties of these members."""
    for batch in batches(list(keys), BATCH):
        yield from _targets(stored.row("labels/of_keys", keys=batch)["found"])


def of_elements(stored: StoredIndex, ids: Collection[str]) -> Iterator[tuple[str, Target]]:
    """Likewise of any nodes, by their element ids."""
    for batch in batches(list(ids), BATCH):
        yield from _targets(stored.row("labels/of_departed", departed=batch)["found"])


def _targets(rows: Iterable[Any]) -> Iterator[tuple[Any, Target]]:
    for node, labels, properties in rows:
        yield from ((node, Target(LABEL, name)) for name in labels)
        yield from ((node, Target(PROPERTY, name)) for name in properties)
