"""`search`: the level of the query with the highest score, or the best one of a given size."""

from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches import levels
from trusswork._searches.answer import Answer
from trusswork._searches.levels import Level, Levels
from trusswork._searches.region import GrowingRegion


def search(
    neighbourhood: Neighbourhood,
    query: Ints,
    deadline: Deadline,
    attributes: list[str] | None,
    size: int | list[int] | None,
) -> Answer:
    """One connected community that holds the query. Its `k` is the least trussness among its edges."""
    region = GrowingRegion(neighbourhood, query, deadline, attributes or ())
    candidates = Levels(region)
    sizes = levels.about(size) if isinstance(size, int) else (size[0], size[1]) if size else None
    if (level := candidates.connected(sizes)) is None:
        return levels.apart(region)
    if isinstance(size, list) and not size[0] <= level.size <= size[1]:
        return _out_of_range(region, level, *size)
    suggestions = []
    # Paths that join the query change the region, so a search with `size` would not see the same levels.
    if size is None and levels.JOINED not in level.notes and (close := candidates.runner_up(level)):
        level = level.noting(f"close to a level of {close[1].size:,} nodes")
        options = {"attributes": attributes} if attributes else {}
        suggestions.append({"nodes": neighbourhood.index.keys.of(query), "size": close[0], **options})
    return Answer([levels.found(region, level, level.score)], suggestions=suggestions)


def _out_of_range(region: GrowingRegion, nearest: Level, least: int, most: int) -> Answer:
    if nearest.size < least:
        reason = f"The query's component has {nearest.size:,} nodes, and size asks for at least {least:,}."
    else:
        reason = (
            f"The query and the paths found between its nodes make {nearest.size:,} nodes, "
            f"and size allows at most {most:,}."
        )
    keys = region.neighbourhood.index.keys.of(region.query)
    return Answer(reason=reason, suggestions=[{"nodes": keys, "size": nearest.size}])
