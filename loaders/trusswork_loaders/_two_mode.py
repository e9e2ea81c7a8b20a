"""Two-mode graphs: members on one side and groups on the other, each side with keys of its own."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ._errors import LoadError, excerpt
from ._graph import Draft
from ._keys import Key, typed_keys

SIDE = "bipartite"
"""The node property that networkx sets to 0 on one side and to 1 on the other."""


def split_modes(draft: Draft) -> Draft:
    """The draft with its groups apart from its members. Unless nodes state their side, a first end is a member."""
    if draft.groups is not None:
        return draft
    ends = draft.ends
    is_group = _stated_groups(draft)
    if is_group is None:
        is_group, is_first = (np.bincount(ends[:, end], minlength=len(draft.keys)) > 0 for end in (1, 0))
        is_member = is_first | ~is_group
    else:
        is_member = ~is_group
        if len(within := ends[is_group[ends[:, 0]] == is_group[ends[:, 1]]]):
            first, second = (excerpt(draft.keys[end]) for end in within[0])
            raise LoadError(f"the graph is not two-mode: {first} and {second} are joined, and on one side")
        ends = np.where(is_group[ends[:, :1]], ends[:, ::-1], ends)
    sides = [np.cumsum(side)[ends[:, end]] - 1 for end, side in enumerate((is_member, is_group))]
    members = np.flatnonzero(is_member).tolist()
    properties = {name: [values[at] for at in members] for name, values in draft.properties.items()}
    return replace(
        draft,
        keys=_side_keys(draft, members),
        groups=_side_keys(draft, np.flatnonzero(is_group).tolist()),
        ends=np.column_stack(sides).astype(np.int32),
        properties={name: values for name, values in properties.items() if values.count(None) < len(values)},
    )


def _stated_groups(draft: Draft) -> NDArray[np.bool_] | None:
    if draft.is_group is not None or SIDE not in draft.properties:
        return draft.is_group
    sides = draft.properties[SIDE]
    for key, side in zip(draft.keys, sides, strict=True):
        if side not in (0, 1, "0", "1"):
            raise LoadError(
                f"{SIDE!r} must be 0 on a member and 1 on a group, but is {excerpt(side)} on {excerpt(key)}"
            )
    return np.array([int(side) for side in sides], np.bool_)


def _side_keys(draft: Draft, positions: list[int]) -> list[Key]:
    """The keys of one side. In text, they are integers if all of that side are."""
    keys = [draft.keys[at] for at in positions]
    return typed_keys(list(map(str, keys))) if draft.from_text and keys and isinstance(keys[0], str) else keys


def merge_modes(draft: Draft, *, mark: bool = False) -> Draft:
    """The draft with members and groups as nodes alike. Keys get a prefix with `mark`, or if they clash."""
    if draft.groups is None:
        return draft
    note = "The graph is bipartite, so it has no triangles; two_mode=True ties those who share a group."
    keys = [*draft.keys, *draft.groups]
    if mark or len(set(map(str, keys))) < len(keys):
        keys = [*(f"left:{key}" for key in draft.keys), *(f"right:{key}" for key in draft.groups)]
        note += " Its keys begin with 'left:' or 'right:'."
    elif draft.from_text:
        keys = typed_keys(list(map(str, keys)))
    ends = draft.ends + np.array([0, len(draft.keys)], np.int32)
    return replace(draft, keys=keys, groups=None, ends=ends, notes=[*draft.notes, note])
