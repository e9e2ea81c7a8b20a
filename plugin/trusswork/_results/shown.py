"""What exports and pictures read of a `Result`, which calls them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from trusswork._base.keys import Key
from trusswork._results.community import Community

MOST_BUBBLES = 80
"""How many communities of a partition a picture shows."""

Ties = Sequence[tuple[int, int, float]]
"""The ids of two communities and the weight of the edges between them, heaviest first."""


@dataclass(frozen=True)
class Shown:
    communities: list[Community]
    query: list[Key]
    reason: str | None
    ties: Ties | None  # None for a search
    is_hierarchy: bool
    to_dict: Callable[[], dict[str, Any]]
    read_captions: Callable[[list[Key]], dict[Key, str]] | None

    def captions(self, keys: list[Key] | None = None) -> dict[Key, str]:
        """The captions of these members, or by default of all members. A member without a caption is left out."""
        if self.read_captions is None:
            return {}
        if keys is None:
            keys = list(dict.fromkeys(key for each in self.communities for key in each.nodes))
        return self.read_captions(keys) if keys else {}
