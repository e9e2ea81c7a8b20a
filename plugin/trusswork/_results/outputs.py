"""The rows that `Graph.outputs` returns."""

from typing import NamedTuple


class OutputState(NamedTuple):
    """Something in Neo4j that is kept current, and whether it is."""

    kind: str  # records, trussness, label, property, components, partition, hierarchy or measures
    name: str  # of the label or the property
    current: bool
    behind_seconds: float
    problem: str | None
