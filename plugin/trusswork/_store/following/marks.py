"""Reading what the user's nodes hold of some live labels and properties."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from trusswork._base.keys import Key, key_in
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.connection import batches
from trusswork._store.graph import members
from trusswork._store.scanning import BATCH, Scan
from trusswork._store.writing.labels import LABEL, PROPERTY, Target

UNKNOWN = object()  # equals no value, so the node is written again

Held = dict[Target, dict[Key, Any]]  # True for a label


def of_all(stored: StoredIndex, targets: Collection[Target]) -> Held:
    """Labels are found by themselves. A property takes a scan of the members."""
    if not targets:
        return {}
    labels = _names(targets)["labels"]
    scan = Scan.of(stored.connection, tuple(labels)) if len(labels) == len(targets) else members.scan(stored)
    return _read(stored, targets, scan.batches(), bare=False)


def of_keys(stored: StoredIndex, targets: Collection[Target], keys: Collection[Key]) -> Held:
    ids = [number for _, number in members.each_number(members.locate(stored, keys, stored_only=True))]
    return _read(stored, targets, batches(ids, BATCH), bare=True)


def of_elements(
    stored: StoredIndex, targets: Collection[Target], ids: Collection[str]
) -> Iterator[tuple[str, Target]]:
    """Of any nodes, by their element ids."""
    for batch in batches(list(ids), BATCH):
        for node, marks in stored.row("labels/of_departed", departed=batch, **_names(targets))["found"]:
            yield from ((node, Target(kind, name)) for kind, name, _ in marks)


def _read(
    stored: StoredIndex, targets: Collection[Target], parts: Iterable[Sequence[int]], *, bare: bool
) -> Held:
    """With `bare`, nodes that hold nothing are read too, which shows where two with one key differ."""
    held: Held = {target: {} for target in targets}
    seen: dict[Key, list[Any]] = {}
    for ids in parts:
        for value, marks in stored.row("labels/of_members", ids=list(ids), bare=bare, **_names(targets))[
            "found"
        ]:
            if (key := key_in(value)) is None:
                continue
            first = seen.setdefault(key, marks)
            for kind, name, mark in marks if first == marks else first + marks:
                held[Target(kind, name)][key] = mark if first == marks else UNKNOWN
    return held


def _names(targets: Collection[Target]) -> dict[str, list[str]]:
    return {
        "labels": [target.name for target in targets if target.kind == LABEL],
        "properties": [target.name for target in targets if target.kind == PROPERTY],
    }
