"""`nested`: communities round the query at several scales, each inside the one before.

They are beginnings of one sweep, which is why they nest. The first to be taken is the answer of `search`,
then its small level, and then the sets that stand out most from those of half and twice their size.
"""

import numpy as np

from trusswork._base.arrays import Floats, Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches import levels
from trusswork._searches.answer import Answer
from trusswork._searches.region import GrowingRegion

_MOST_LEVELS = 6


def nested(
    neighbourhood: Neighbourhood, query: Ints, deadline: Deadline, attributes: list[str] | None
) -> Answer:
    """Up to six connected communities, largest first. The score of each is its separation."""
    region = GrowingRegion(neighbourhood, query, deadline, attributes or ())
    if (small := levels.small_level(region)) is None:
        return levels.apart(region)
    cohesive = levels.is_cohesive(region, small)
    large = levels.large_level(region, small)
    chosen = small if cohesive else levels.standing_out(region, small, large)

    taken = [chosen._replace(method=f"{chosen.method}, chosen by search")]
    sizes = np.arange(1, len(large.sweep.order) + 1)
    allowed = (large.sweep.components == 1) & (large.sweep.separation > 0)
    allowed &= sizes >= max(levels.LEAST_SIZE, len(query))
    claim = np.where(allowed, _relief(large.sweep.separation), 0)
    claim[small.size - 1] = np.inf
    while len(taken) < _MOST_LEVELS:
        claim[(2 * sizes > taken[-1].size) & (sizes < 2 * taken[-1].size)] = 0
        if claim.max() <= 0:
            break
        size = int(claim.argmax()) + 1
        taken.append((small if size <= small.size else large)._replace(size=size))
    taken.sort(key=lambda level: -level.size)
    return Answer([levels.found(region, level, level.separation) for level in taken])


def _relief(separation: Floats) -> Floats:
    """By how much each set of the sweep is better separated than the mean of those of half and twice its size."""
    places = np.arange(len(separation))
    return separation - (separation[places // 2] + separation.take(2 * places + 1, mode="clip")) / 2
