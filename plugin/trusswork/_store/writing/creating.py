"""Storing a large index that has no record yet. Nothing is compared, and no one else knows of nodes to lock."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from trusswork._base.arrays import Ints
from trusswork._base.keys import Keys
from trusswork._base.progress import Progress
from trusswork._index.partial import DamageError
from trusswork._index.records import Records
from trusswork._store.catalog.lease import Lease
from trusswork._store.overlapping import THREADS, beside, each
from trusswork._store.reading import checksums
from trusswork._store.writing.batching import disjoint_rounds, edge_batches
from trusswork._store.writing.bulk import Bulk
from trusswork._store.writing.delta import columns_of

_FOREST = "_TRUSS_FOREST"


def create_records(
    lease: Lease, keys: Keys, batches: Sequence[Records], version: int, progress: Progress
) -> None:
    """All the nodes first, and then their forests."""
    bulk, label = Bulk(lease), lease.stored.definition.own_label
    numbers, sizes = np.empty(len(keys), np.int64), list[int]()

    def create_nodes(records: Records) -> Ints:
        columns = columns_of(records, keys, version, checksums.contents(records, keys))
        numbers[records.nodes] = bulk.create_nodes(label, columns)
        return records.forest_rows()

    def create_forests(rows: Ints, report: Progress) -> None:
        for some in edge_batches(rows[:, :2]):
            ends, (parents, weights) = numbers[rows[some, :2]], rows[some, 2:].T
            columns = {"parent": keys.of(parents), "weight": weights}
            if not bulk.create_relationships(_FOREST, (label,), ends, columns):
                raise DamageError("records were deleted while they were being stored")
            sizes.append(len(ends))
            report("Storing TCP forests", sum(sizes), len(forests))

    forests = np.concatenate(each(create_nodes, batches, progress, "Storing nodes", THREADS))
    for one, other in disjoint_rounds(forests[:, :2], np.concatenate([some.nodes for some in batches])):
        with beside(partial(create_forests, forests[one]), progress) as report:
            create_forests(forests[other], report)
