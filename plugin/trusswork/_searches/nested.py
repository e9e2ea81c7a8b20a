"""`nested`: communities round the query at several scales, each inside the one before.

They are beginnings of one sweep, which is why they nest. The levels that `search` chooses between are always there.
"""

import numpy as np

from trusswork._base.arrays import Floats, Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches import search
from trusswork._searches.answer import Answer
from trusswork._searches.region import GrowingRegion
from trusswork._searches.search import Level

_MOST_LEVELS = 6


def nested(
    neighbourhood: Neighbourhood, query: Ints, deadline: Deadline, attributes: list[str] | None
) -> Answer:
    """Up to six connected communities, largest first. The score of each is its separation."""
    region = GrowingRegion(neighbourhood, query, deadline, attributes or ())
    if (small := search.small_level(region)) is None:
        return search.apart(region)
    cohesive = search.is_cohesive(region, small)
    large = search.large_level(region, small)
    chosen = small if cohesive else search.standing_out(region, small, large)

    levels = [chosen._replace(method=f"{chosen.method}, chosen by search")]
    sizes = np.arange(1, len(large.sweep.order) + 1)
    free = (large.sweep.components == 1) & (sizes >= max(search.LEAST_SIZE, len(query)))
    free &= large.sweep.separation > 0
    relief = _relief(large)
    waiting = [small, large]
    while len(levels) < _MOST_LEVELS:
        free &= (2 * sizes <= levels[-1].size) | (sizes >= 2 * levels[-1].size)
        if waiting := [level for level in waiting if free[level.size - 1]]:
            levels.append(waiting[0])
        elif (best := np.where(free, relief, 0)).max() > 0:
            size = int(best.argmax()) + 1
            levels.append((small if size < small.size else large)._replace(size=size))
        else:
            break
    levels.sort(key=lambda level: -level.size)
    return Answer([search.found(region, level, level.separation) for level in levels])


def _relief(level: Level) -> Floats:
    """By how much each set of the sweep is better separated than the mean of those of half and twice its size."""
    separation = level.sweep.separation
    places = np.arange(len(separation))
    return separation - (separation[places // 2] + separation.take(2 * places + 1, mode="clip")) / 2
