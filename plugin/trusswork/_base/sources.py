"""Calling the loaders, whose errors become ours, and the account of what they read."""

import logging
from dataclasses import replace
from typing import Any

import numpy as np

import trusswork_loaders
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.progress import Progress, silent
from trusswork_loaders import LoadedGraph

_log = logging.getLogger("trusswork")


def read_source(source: Any, progress: Progress = silent, **options: Any) -> LoadedGraph:
    """See `trusswork_loaders.read`."""
    try:
        return trusswork_loaders.read(
            source, progress=lambda done, total: progress("Reading", done, total), **options
        )
    except trusswork_loaders.LoadError as error:
        raise InvalidArgumentError(str(error)) from error


def large_groups_note(count: int, max_group: int) -> str:
    groups = "1 group has" if count == 1 else f"{count:,} groups have"
    return f"{groups} more than {max_group:,} members (maxGroup), which is too large to tie anyone."


def with_limits_noted(loaded: LoadedGraph, max_group: int, min_weight: float | None) -> LoadedGraph:
    """Add notes on groups that are too large, and on why the graph will have no edge."""
    notes = []
    if loaded.groups is not None and len(loaded.edges):
        sizes = np.bincount(loaded.edges[:, 1])
        if count := int((sizes > max_group).sum()):
            notes.append(large_groups_note(count, max_group))
        elif sizes.max() < 2:
            notes.append("The graph has no edge, because no two members share a group.")
    elif (
        min_weight and loaded.weights is not None and 0 < (most := loaded.weights.max(initial=0)) < min_weight
    ):
        notes.append(
            f"The graph has no edge, because the heaviest pair weighs {most:g}, less than min_weight."
        )
    return replace(loaded, notes=(*loaded.notes, *notes))


def remarks(loaded: LoadedGraph) -> list[str]:
    """Sentences on what was dropped, skipped or assumed."""
    counts = ((loaded.self_loops, "self-loop"), (loaded.repeats * (loaded.weights is None), "repeated edge"))
    dropped = " and ".join(f"{count:,} {what}{'s' * (count > 1)}" for count, what in counts if count)
    summed = [f"Added up the weights of {loaded.repeats:,} repeated edges."] * bool(
        loaded.repeats and loaded.weights is not None
    )
    return [f"Dropped {dropped}."] * bool(dropped) + summed + list(loaded.notes)


def log_remarks(loaded: LoadedGraph) -> None:
    for sentence in remarks(loaded):
        _log.warning("%s", sentence)


def account(loaded: LoadedGraph) -> dict[str, Any]:
    return {
        "format": loaded.format,
        "nodes": len(loaded.keys),
        "edges": len(loaded.edges),
        "groups": None if loaded.groups is None else len(loaded.groups),
        "self_loops": loaded.self_loops,
        "repeats": loaded.repeats,
        "properties": list(loaded.properties),
        "attributes": list(loaded.attribute_names),
        "notes": list(loaded.notes),
    }
