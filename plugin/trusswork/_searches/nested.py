"""`nested`: communities round the query at several scales, each inside the one before.

They are prefixes of one sweep, which is why they nest. The first to be taken is the answer of `search`.
The other peaks of its score follow, and then the sets that are better separated than those of half and twice
their size.
"""

import numpy as np

from trusswork._base.arrays import Floats, Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches import levels
from trusswork._searches.answer import Answer
from trusswork._searches.levels import Levels
from trusswork._searches.region import GrowingRegion

_MOST_LEVELS = 6
_ABOVE_ANY_RELIEF = 2  # a separation is between -1 and 1


def nested(
    neighbourhood: Neighbourhood, query: Ints, deadline: Deadline, attributes: list[str] | None
) -> Answer:
    """Up to six connected communities, largest first. The score of each is its separation."""
    region = GrowingRegion(neighbourhood, query, deadline, attributes or ())
    candidates = Levels(region)
    if (chosen := candidates.connected()) is None:
        return levels.apart(region)
    wide = candidates.round_about(chosen)

    sweep, taken = wide.sweep, [chosen.noting("chosen by search")]
    sizes = np.arange(1, len(sweep.order) + 1)
    allowed = (sweep.components == 1) & (sweep.separation > 0) & (sizes >= candidates.least)
    claim = np.where(allowed, _relief(sweep.separation), 0)
    peaks = np.array(wide.scores.peaks(candidates.least), np.int64) - 1
    claim[peaks] = allowed[peaks] * (_ABOVE_ANY_RELIEF + wide.scores.score[peaks])
    while len(taken) < _MOST_LEVELS:
        claim[(2 * sizes > taken[-1].size) & (sizes < 2 * taken[-1].size)] = 0
        if claim.max() <= 0:
            break
        taken.append(wide._replace(size=int(claim.argmax()) + 1))
    taken.sort(key=lambda level: -level.size)
    return Answer([levels.found(region, level, level.separation) for level in taken])


def _relief(separation: Floats) -> Floats:
    """By how much each set of the sweep is better separated than the mean of those of half and twice its size."""
    places = np.arange(len(separation))
    return separation - (separation[places // 2] + separation.take(2 * places + 1, mode="clip")) / 2
