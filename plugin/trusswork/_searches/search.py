"""`search`: the level of the query that stands out most, or the best one of a given size."""

from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches import levels
from trusswork._searches.answer import Answer
from trusswork._searches.levels import Level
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
    if size is None:
        level = levels.small_level(region)
        if level and not levels.is_cohesive(region, level):
            level = levels.standing_out(region, level, levels.large_level(region, level))
    else:
        least, most = ((size + 1) // 2, 2 * size) if isinstance(size, int) else size
        level = levels.level_between(region, least, most)
        if level and isinstance(size, list) and not least <= level.size <= most:
            return _out_of_range(region, level, least, most)
    return Answer([levels.found(region, level, level.score)]) if level else levels.apart(region)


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
