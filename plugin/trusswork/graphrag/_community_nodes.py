"""The nodes that a live write with `communityLabel` keeps, and the summaries on them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import neo4j

from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.ids.definitions import live_ids
from trusswork.graphrag._context import Reader


@dataclass(frozen=True)
class CommunityNodes:
    stored: StoredIndex
    label: str
    relationship: str
    tracks_content: bool

    @classmethod
    def find(cls, stored: StoredIndex, label: str | None) -> "CommunityNodes | None":
        """The community nodes with this label. With no label, those under the graph's only such label, if any."""
        kept = {
            each.community_label: cls(
                stored, each.community_label, each.community_relationship, each.track_content
            )
            for each in live_ids(stored)
            if each.community_label
        }
        name = stored.definition.name
        if label is not None and label not in kept:
            raise InvalidArgumentError(
                f"The graph {name!r} keeps no community nodes with the label {label!r:.200}."
                + did_you_mean(label, kept)
            )
        if label is None and len(kept) > 1:
            raise InvalidArgumentError(
                f"The graph {name!r} keeps community nodes with the labels {', '.join(sorted(kept))}. "
                "Choose one with community_label."
            )
        return next(iter(kept.values()), None) if label is None else kept[label]

    @classmethod
    def required(cls, stored: StoredIndex, label: str | None) -> "CommunityNodes":
        if (found := cls.find(stored, label)) is None:
            raise InvalidArgumentError(
                f"The graph {stored.definition.name!r} keeps no community nodes. Make them with graph.write("
                "graph.hierarchy(), 'communities', live=True, track_content=True, community_label='Community')."
            )
        return found

    def text(self, path: str, **names: str) -> str:
        return self.stored.text(path, community=self.label, link=self.relationship, **names)

    def rows(self, path: str, /, **parameters: Any) -> list[neo4j.Record]:
        return self.stored.connection.rows(self.text(path), **parameters)

    def around(self, numbers: Iterable[int]) -> dict[int, list[tuple[str, int]]]:
        """For the members with these numbers, the element id and the level of each community that holds them."""
        return dict(self.rows("graphrag/communities_of", ids=list(numbers)))

    def summaries(self, reader: Reader, candidates: Sequence[str], most: int) -> dict[str, dict[str, Any]]:
        """The summaries of the first `most` candidates that have one which the filter allows, by element id."""
        text = self.text("graphrag/summaries", mention=reader.bounds.mention)
        return dict(reader.only.rows(self.stored.connection, text, candidates=candidates, most=most))


def best_first(holding: Mapping[int, Sequence[tuple[str, int]]]) -> list[str]:
    """Rank the communities that hold some members.

    Those that hold more than half of the members come first, smallest first. The others follow, by how many members
    they hold.
    """
    counts = Counter((node, level) for held in holding.values() for node, level in held)

    def rank(community: tuple[str, int]) -> tuple[int, int, str]:
        node, level = community
        return -min(counts[community], len(holding) // 2 + 1), -level, node

    return [node for node, _ in sorted(counts, key=rank)]
