"""Calling the loaders, whose errors become ours, and the account of what they read."""

import logging
from typing import Any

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


def remarks(loaded: LoadedGraph) -> list[str]:
    """Sentences on what was dropped, skipped or assumed."""
    counts = ((loaded.self_loops, "self-loop"), (loaded.repeats, "repeated edge"))
    dropped = " and ".join(f"{count:,} {what}{'s' * (count > 1)}" for count, what in counts if count)
    return [f"Dropped {dropped}."] * bool(dropped) + list(loaded.notes)


def log_remarks(loaded: LoadedGraph) -> None:
    for sentence in remarks(loaded):
        _log.warning("%s", sentence)


def account(loaded: LoadedGraph) -> dict[str, Any]:
    return {
        "format": loaded.format,
        "nodes": len(loaded.keys),
        "edges": len(loaded.edges),
        "self_loops": loaded.self_loops,
        "repeats": loaded.repeats,
        "properties": list(loaded.properties),
        "attributes": list(loaded.attribute_names),
        "notes": list(loaded.notes),
    }
