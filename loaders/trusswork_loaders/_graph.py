"""What the loaders return, and the last step of them all: making the graph simple."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._attributes import node_attributes
from ._errors import LoadError, choices, excerpt
from ._keys import Ends, Key
from ._tables.headers import find_column
from ._weights import MISSING, Weights, is_symmetric, sum_by_pair


@dataclass(frozen=True, eq=False)
class LoadedGraph:
    """A simple undirected graph with its node properties, and an account of what was dropped."""

    keys: list[Key] = field(repr=False)
    """The key of each node: unique, and a string or an integer of 64 bits."""
    edges: Ends = field(repr=False)
    """A row of two positions in `keys` for each edge, in the direction that the source gave it."""
    properties: dict[str, list[Any]] = field(repr=False)
    """For each node property, one value or `None` for each key."""
    attribute_names: tuple[str, ...]
    """The properties that are the attributes."""
    attributes: list[tuple[str, ...]] | None = field(repr=False)
    """The attributes of each node, or `None` if `attribute_names` is empty."""
    format: str
    self_loops: int
    """How many edges from a node to itself were dropped."""
    repeats: int
    """How many edges were dropped because they repeat another, in either direction."""
    notes: tuple[str, ...]
    """Sentences for the user on what was skipped or assumed."""
    weights: Weights | None = field(default=None, repr=False)
    """For each edge, the sum of the weights of its repeats, or `None` if weights were not asked for."""
    groups: list[Key] | None = field(default=None, repr=False)
    """The keys of the groups of a two-mode graph. An edge is then a position in `keys` and one in `groups`."""


@dataclass
class Draft:
    """A graph as one format gives it: its keys are unique, but its edges may loop and repeat."""

    format: str
    keys: list[Key]
    ends: Ends
    properties: dict[str, list[Any]] = field(default_factory=dict)
    attribute_names: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)
    from_text: bool = True
    """Whether the type of the keys was inferred, so that a node table may still make them strings."""
    weights: Weights | None = None
    """A weight for each row of `ends`, if the user asked for weights. Unusable weights are not yet removed."""
    mirrored: bool = False
    """Whether the format may list every edge from both its ends, as a symmetric matrix does."""
    groups: list[Key] | None = None
    """The keys of the groups, once a two-mode graph is split. The second column of `ends` then indexes this list.
    """
    is_group: NDArray[np.bool_] | None = None
    """Whether each key is a group, for a source that lists members and groups together and marks their sides."""


def finish(
    draft: Draft, attributes: Sequence[str] | None, *, count_repeats: bool, file: str | None
) -> LoadedGraph:
    """Make the draft simple, and give each node the attributes that the named properties hold."""
    names = draft.attribute_names
    if attributes is not None:
        names = tuple(_property_name(draft, name) for name in attributes)
    per_node = None
    if names:
        rows = zip(*(draft.properties[name] for name in names), strict=True)
        per_node = [node_attributes(dict(zip(names, row, strict=True))) for row in rows]
    ends, weights = draft.ends, draft.weights
    if weights is None and count_repeats:
        weights = np.ones(len(ends))
    if weights is not None:
        ends, weights = _usable_rows(draft, weights)
    edges, weights, self_loops = (simple_edges if draft.groups is None else _memberships)(ends, weights)
    if not len(edges) and (file or len(draft.ends)):
        draft.notes.append(
            f"{file or 'The source'} gives no edge, because {_why_no_edge(draft, self_loops)}."
        )
    return LoadedGraph(
        keys=draft.keys,
        edges=edges,
        properties=draft.properties,
        attribute_names=names,
        attributes=per_node,
        format=draft.format,
        self_loops=self_loops,
        repeats=len(ends) - self_loops - len(edges),
        notes=tuple(draft.notes),
        weights=weights,
        groups=draft.groups,
    )


def _usable_rows(draft: Draft, weights: Weights) -> tuple[Ends, Weights]:
    """The rows that have a positive weight, without the mirror image of a symmetric matrix."""
    ends = draft.ends
    if draft.mirrored and draft.groups is None and is_symmetric(ends, weights):
        upper = ends[:, 0] <= ends[:, 1]
        ends, weights = ends[upper], weights[upper]

    def counted(rows: NDArray[np.bool_]) -> str:
        first, second = ends[rows.argmax()]
        example = f"{excerpt(draft.keys[first])} to {excerpt((draft.groups or draft.keys)[second])}"
        return f"{np.count_nonzero(rows):,}, such as {example}."

    if (missing := weights == MISSING).any():
        draft.notes.append(f"Edges that weigh 1 because their weight is missing: {counted(missing)}")
        weights = np.where(missing, 1.0, weights)
    usable = np.isfinite(weights) & (weights > 0)
    if not usable.all():
        draft.notes.append(
            f"Edges left out because their weight is zero, negative, not finite or no number: {counted(~usable)}"
        )
    return ends[usable], weights[usable]


def _why_no_edge(draft: Draft, self_loops: int) -> str:
    if not len(draft.ends):
        return f"it lists none in the format {draft.format!r}" + (", only nodes" if draft.keys else "")
    if self_loops == len(draft.ends):
        return "each row joins a node to itself. If the wrong columns were taken for the ends, pass `columns`"
    if draft.weights is not None and np.isnan(draft.weights).all():
        return "no weight is a number. Name another column as `weight`, or none"
    return "no row between two nodes has a positive weight. Without `weight`, every row is an edge"


def _memberships(ends: Ends, weights: Weights | None) -> tuple[Ends, Weights | None, int]:
    """As `simple_edges`, for rows of a member and a group, none of which is a self-loop."""
    packed = ends[:, 0].astype(np.int64) << 31 | ends[:, 1]
    sums = None if weights is None else sum_by_pair(packed, weights)
    packed.sort()
    packed = packed[np.diff(packed, prepend=-1) > 0]
    return np.column_stack([packed >> 31, packed & (2**31 - 1)]).astype(np.int32), sums, 0


def _property_name(draft: Draft, name: str) -> str:
    """The property that the user means: headers come in any case."""
    names = list(draft.properties)
    position = find_column(names, name)
    if position is None:
        raise LoadError(f"the nodes have no property {name!r}. {choices(name, names)}")
    return names[position]


def simple_edges(ends: Ends, weights: Weights | None) -> tuple[Ends, Weights | None, int]:
    """The edges without self-loops and repeats, their summed weights, and the number of self-loops.

    An edge is packed into one integer (lower end, higher end, and a last bit for its direction), so that
    a single sort in place brings its repeats together.
    """
    first, second = ends[:, 0], ends[:, 1]
    packed = np.minimum(first, second).astype(np.int64)
    packed <<= 31
    packed |= np.maximum(first, second)
    packed <<= 1
    packed |= first > second
    packed = packed[first != second]
    self_loops = len(ends) - len(packed)
    sums = None if weights is None else sum_by_pair(packed >> 1, weights[first != second])
    packed.sort()
    distinct = np.ones(len(packed), np.bool_)
    distinct[1:] = (packed[1:] ^ packed[:-1]) > 1
    packed = packed[distinct]

    edges = np.empty((len(packed), 2), np.int32)
    edges[:, 0] = packed >> 32
    edges[:, 1] = (packed >> 1) & (2**31 - 1)
    backwards = (packed & 1).astype(np.bool_)
    edges[backwards] = edges[backwards, ::-1]
    return edges, sums, self_loops
