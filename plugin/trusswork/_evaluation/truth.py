"""Ground truth in any of its forms, as communities of the graph's keys."""

import os
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

import trusswork_loaders
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key, as_key, key_order

Group = frozenset[Key]

_FORMS = "truth is a file, a list of communities, or a mapping of each node to its community or communities"


def read_truth(
    path: str | os.PathLike[str], keys: Iterable[Key], format: str | None = None
) -> list[list[Key]]:
    """See `trusswork_loaders.read_communities`."""
    try:
        return trusswork_loaders.read_communities(path, keys=keys, format=format)
    except trusswork_loaders.LoadError as error:
        raise InvalidArgumentError(str(error)) from error


def true_communities(truth: Any, keys: Collection[Key]) -> list[Group]:
    """The distinct communities, less the members that the graph lacks, in an order that depends on keys alone."""
    if isinstance(truth, str | os.PathLike):
        truth = read_truth(truth, keys)
    elif hasattr(truth, "items"):
        truth = _by_label(truth.items())
    if not _is_many(truth):
        raise InvalidArgumentError(f"{_FORMS}, not {truth!r:.80}.")
    known, groups = set(keys), set()
    for members in truth:
        if not _is_many(members):
            raise InvalidArgumentError(f"{_FORMS}, and {members!r:.80} is no community.")
        groups.add(frozenset(known.intersection(map(as_key, members))))
    groups.discard(frozenset())
    if not groups:
        raise InvalidArgumentError("The truth names no node of the graph. Do both use the same keys?")
    return sorted(groups, key=lambda group: sorted(map(key_order, group)))


def _by_label(labelled: Iterable[tuple[Any, Any]]) -> list[list[Any]]:
    groups: dict[Hashable, list[Any]] = {}
    for node, labels in labelled:
        for label in labels if _is_many(labels) else [labels]:
            if not isinstance(label, Hashable):
                raise InvalidArgumentError(f"{_FORMS}, and {label!r:.80} cannot name a community.")
            if label is not None and label == label:  # None and NaN stand for no community
                groups.setdefault(label, []).append(node)
    return list(groups.values())


def _is_many(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
