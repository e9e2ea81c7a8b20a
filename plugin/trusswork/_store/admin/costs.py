"""Warnings for whoever creates an index, about what its option `store` costs."""

from trusswork._algorithms.adjacency import NONE
from trusswork._base.budget import Budget, held_bytes, size_text
from trusswork._index.index import Index
from trusswork._store.catalog.catalog import StoredIndex

# The forests may have this many relationships for each that the index covers before a warning is due.
_MOST_ADDED = 5


def warnings(stored: StoredIndex, index: Index, budget: Budget) -> list[str]:
    if not stored.definition.has_records:
        fits = budget.holds(index.node_count, index.edge_count)
        return (
            [] if fits else [needs_memory(stored.definition.name, index.node_count, index.edge_count, budget)]
        )
    added = int((index.forests.parent != NONE).sum())
    covered = stored.row("graph/covered", most=added // _MOST_ADDED + 1)["relationships"]
    if added <= _MOST_ADDED * covered:
        return []
    return [
        f"The index adds {added:,} relationships of its own to the {covered:,} that it covers. "
        "With store: 'none' it adds none, and gives the same answers from memory."
    ]


def needs_memory(name: str, nodes: int, edges: int, budget: Budget) -> str:
    return (
        f"The index {name!r} has no records, so it must fit in memory. It takes about "
        f"{size_text(held_bytes(nodes, edges))}, and the worker's memory budget of {size_text(budget.size)} has no "
        "room for that. Raise --memory-budget, or use store: 'all'."
    )
