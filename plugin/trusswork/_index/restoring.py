"""An index made from records: when it is read from Neo4j, and when it sheds the keys of deleted nodes."""

from dataclasses import replace

import numpy as np

from trusswork._algorithms import adjacency, forests
from trusswork._base.keys import Keys
from trusswork._index.index import Index
from trusswork._index.partial import DamageError
from trusswork._index.records import Records

# Compacting is not worth a pass over the index for fewer keys of deleted nodes than this.
_LEAST_DEAD_KEYS = 10_000


def restored(keys: Keys, parts: list[Records], *, weighted: bool) -> Index:
    """The index made from one record for each of `keys`. Forests in the records are kept edge for edge."""
    if not parts:
        return Index.empty(weighted=weighted)
    pairs = np.concatenate([records.pairs() for records in parts])
    once = pairs[:, 0] < pairs[:, 1]
    if sum(len(records.nodes) for records in parts) != len(keys) or len(pairs) != 2 * once.sum():
        raise DamageError("its records do not fit together")
    graph = adjacency.from_edges(len(keys), pairs[once])
    graph.trussness[:] = np.concatenate([records.trussness for records in parts])[once]
    weights = [records.weights for records in parts if records.weights is not None]
    index = Index(keys, graph, {}, np.concatenate(weights)[once] if weighted else None)
    for records in parts:
        graph.core[records.nodes] = records.cores
        index.attributes |= records.attributes_by_node()
        index.neo4j_ids.take(records.nodes, records.neo4j_ids)
        if len(records.forest_edges) and not forests.restore(
            graph, index.forests, records.nodes, records.forest_sizes, records.forest_edges
        ):
            raise DamageError("a TCP forest names a node that is no neighbour of its owner")
    return index


def is_sparse(index: Index) -> bool:
    """Whether enough keys belong to deleted nodes to amortise the cost of `compacted`."""
    return len(index.keys) - index.node_count > max(
        _LEAST_DEAD_KEYS, (index.node_count + index.edge_count // 8) // 2
    )


def compacted(index: Index) -> Index:
    """The same index with a new table of keys, and so with other node ids."""
    nodes = index.keys.sort(index.nodes())
    renumbered = np.zeros(len(index.graph.core), np.int32)
    renumbered[nodes] = np.arange(len(nodes))
    records = Records.of(index, nodes)
    records.forest_edges[:, :2] = renumbered[records.forest_edges[:, :2]]
    records = replace(records, nodes=renumbered[nodes], neighbours=renumbered[records.neighbours])
    same = restored(Keys(index.keys.of(nodes), in_order=True), [records], weighted=index.weighted)
    same.repeated = index.repeated
    return same
