"""The members of a graph, and their keys.

Nodes that share a key count as one, and a node with no key is left out. With a guessed key, neither happens.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from trusswork._base.keys import Key, key_in, key_order
from trusswork._base.progress import Progress, silent
from trusswork._index.index import Attributes
from trusswork._store import scanning
from trusswork._store.catalog import schema
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import Definition
from trusswork._store.connection import ahead, batches
from trusswork._store.overlapping import THREADS
from trusswork._store.scanning import BATCH, Scan
from trusswork_loaders import node_attributes


class Members(NamedTuple):
    """Some nodes with the graph's labels, as columns."""

    ids: list[int]
    keys: list[Key | None]
    values: list[list[Any]]  # of the attributes' properties, if they were asked for
    degrees: list[int]  # outgoing, if they were asked for


def scan(stored: StoredIndex) -> Scan:
    return Scan.of(stored.connection, stored.definition.labels)


def read(
    stored: StoredIndex,
    progress: Progress = silent,
    *,
    whole: bool,
    among: Scan | None = None,
    unfiltered: bool = False,
) -> Iterator[Members]:
    """The members in batches: all, or those `among` some nodes. Without `whole`, only their numbers and keys.

    With `unfiltered`, nodes that fail the filter come too, if they have a key.
    """
    attributes = stored.definition.attributes if whole else ()

    def fetch(ids: Sequence[int]) -> Any:
        return stored.row(
            "graph/members", ids=list(ids), attributes=attributes, degrees=whole, unfiltered=unfiltered
        )

    parts = (among or scan(stored)).batches(BATCH // 5 if attributes else BATCH)
    for done, (ids, keys, values, degrees) in enumerate(ahead(fetch, parts, THREADS), 1):
        yield Members(ids, list(map(key_in, keys)), values, degrees)
        progress("Reading the nodes", done, len(parts))


def attributes_of(stored: StoredIndex, values: Sequence[Any], besides: Attributes = ()) -> Attributes:
    """A node's attributes from its property `values`, merged with those of other nodes with its key (`besides`)."""
    if all(value is None for value in values):
        return besides
    own = node_attributes(dict(zip(stored.definition.attributes, values, strict=True)))
    return tuple(sorted({*besides, *own})) if besides else own


class KeyCheck(NamedTuple):
    nodes: int
    without_key: int
    problems: list[str]  # why the key does not tell the nodes apart, with examples

    @property
    def repeated(self) -> list[str]:
        """Those of the problems that say that nodes share a key."""
        return self.problems[bool(self.without_key) :]


def check_keys(stored: StoredIndex, progress: Progress = silent) -> KeyCheck:
    """A node that fails the filter needs no key, but must not have a member's: outputs find nodes by their keys."""
    nodes, lacking, repeated = tally(stored, progress)
    problems = [_missing_keys(stored, lacking)] if lacking else []
    if repeated:
        examples = ", ".join(f"{key!r:.80} ({count} nodes)" for key, count in list(repeated.items())[:3])
        problems.append(
            f"{len(repeated):,} values of {stored.definition.key!r} are repeated among {_named(stored)}, "
            f"such as {examples}"
        )
    return KeyCheck(nodes, lacking, problems)


class Tally(NamedTuple):
    nodes: int
    without_key: int
    repeated: dict[Key, int]  # in key order, each with the number of nodes that have it


def tally(stored: StoredIndex, progress: Progress = silent) -> Tally:
    """Count the nodes and their missing and repeated keys.

    Only a hash is held for each node, so this also fits graphs that are built on Spark.
    """
    connection, labels = stored.connection, stored.definition.labels
    if len(labels) == 1 and stored.definition.key in schema.unique_properties(connection, labels[0]):
        return Tally(scanning.count(connection, labels[0]), count_without_key(stored), {})
    parts, nodes = [np.empty(0, np.int64)], 0
    for some in read(stored, progress, whole=False, unfiltered=True):
        parts.append(np.array([hash(key) for key in some.keys if key is not None], np.int64))
        nodes += len(some.keys)
    hashes = np.sort(np.concatenate(parts))
    counts = Counter[Key]()
    if suspects := set(hashes[1:][hashes[1:] == hashes[:-1]].tolist()):
        keys = (
            key for some in read(stored, whole=False, unfiltered=True) for key in some.keys if key is not None
        )
        counts.update(key for key in keys if hash(key) in suspects)
    repeated = {key: counts[key] for key in sorted(counts, key=key_order) if counts[key] > 1}
    return Tally(nodes, nodes - len(hashes), repeated)


def not_covered(stored: StoredIndex, other: Definition) -> Iterator[list[str]]:
    """The element ids of the members that lack the labels of another definition, in batches."""
    for ids in () if other.has_labels_of(stored.definition) else scan(stored).batches():
        if nodes := stored.row("graph/not_labelled", ids=list(ids), labels=other.labels)["nodes"]:
            yield nodes


def count_without_key(stored: StoredIndex) -> int:
    return 0 if stored.definition.has_element_ids else int(stored.row("graph/without_key")["nodes"])


def _missing_keys(stored: StoredIndex, count: int) -> str:
    some = ", ".join(f"{row['properties']!r:.120}" for row in stored.rows("graph/some_without_key"))
    key = stored.definition.key
    return f"{count:,} of the {_named(stored)} have no {key!r} that is an integer or a string, such as {some}"


def _named(stored: StoredIndex) -> str:
    return f":{'|'.join(stored.definition.labels)} nodes" if stored.definition.labels else "nodes"


def find(stored: StoredIndex, keys: Collection[Key]) -> dict[Key, list[int]]:
    """Neo4j's numbers for the members with these keys. Unless the user has an index on the key, this is a scan."""
    return _numbers(stored, "graph/find", keys)


def locate(stored: StoredIndex, keys: Collection[Key], *, stored_only: bool = False) -> dict[Key, list[int]]:
    """Like `find`, but through the index's records.

    Keys with no record fall back to `find`, unless `stored_only`.
    """
    if not stored.definition.has_records:
        return find(stored, keys)
    found = _numbers(stored, "graph/locate", keys)
    return found if stored_only else found | find(stored, [key for key in keys if key not in found])


def _numbers(stored: StoredIndex, path: str, keys: Collection[Key]) -> dict[Key, list[int]]:
    found: dict[Key, list[int]] = {}
    for batch in batches(list(keys), 5 * BATCH):
        for value, number in stored.row(path, keys=batch)["found"]:
            if (key := key_in(value)) is not None:
                found.setdefault(key, []).append(number)
    return found


def each_number(located: dict[Key, list[int]]) -> list[tuple[Key, int]]:
    """Pairs of a key and a number, which is the form that statements and the journal take."""
    return [(key, number) for key, numbers in located.items() for number in numbers]


def properties(
    stored: StoredIndex, located: dict[Key, list[int]], names: Sequence[str]
) -> dict[Key, list[Any]]:
    return dict(stored.row("graph/properties", nodes=each_number(located), names=names)["found"])
