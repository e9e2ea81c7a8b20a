"""The one score by which levels of every size are compared, and the choice that it makes in a sweep.

A community keeps its members' edges. So the score is what a set keeps beyond chance, over what it lets out:

    separation / (leakage + floor) * exp(density) / size ** cohesion

Density and cohesion each have a weight. They favour the compact set where two are cut off about equally well.
Size costs little where triangles are rare, since communities are large there, and most where the graph is made
of cliques. It also costs most for a set that chance explains, so a graph with no structure gives a small answer.

docs/search-quality.md says how the constants were chosen, and how well they do on graphs that were left out.
"""

import math
from typing import NamedTuple

import numpy as np

from trusswork._algorithms.sweep import Sweep
from trusswork._base.arrays import Floats


class Constants(NamedTuple):
    floor: float = 0.15  # below about this leakage, one set is as well cut off as another
    density: float = 1.0
    size: float = 0.15
    agreement: float = 3.0  # counts only with query attributes


CONSTANTS = Constants()

# A set with less than this share of another's separation is never chosen over it, whatever its score.
WELL_SEPARATED = 0.5
# Chance explains a set that has no more than this `over_chance`.
CHANCE = 1.25


class Scores(NamedTuple):
    """Place i of each array is about the first i + 1 nodes of a sweep."""

    score: Floats
    separation: Floats  # weighted, like the score, by the evidence of attributes and common neighbours

    @classmethod
    def of(cls, sweep: Sweep, population: float, constants: Constants) -> "Scores":
        """`population` is the size that the query nodes' common neighbours suggest. For a larger set, the chance of
        so many common neighbours falls as 1 / size.
        """
        log_size = np.log(np.arange(1, len(sweep.order) + 1))
        evidence = constants.agreement * sweep.agreement * np.abs(sweep.agreement)
        evidence -= np.maximum(log_size - math.log(population), 0)
        separation = sweep.separation * np.exp(evidence)
        size_cost = np.where(sweep.over_chance > CHANCE, sweep.cohesion, 1) * log_size
        compact = np.exp(constants.density * sweep.density - constants.size * size_cost)
        return cls(separation / (sweep.leakage + constants.floor) * compact, separation)

    def best(self, least: int, most: int | None) -> int:
        """The size in this range with the highest score, the smaller in a tie. Outside the sweep, the nearest."""
        least = min(least, len(self.score))
        places = slice(least - 1, max(least, most) if most else None)
        separation = self.separation[places]
        eligible = separation >= min(separation.max(), WELL_SEPARATED * separation.max())
        return least + int(np.where(eligible, self.score[places], -np.inf).argmax())

    def peaks(self, least: int, lowest: float = 0.0) -> list[int]:
        """The sizes whose score is the highest between half and twice that size, and above `lowest`. Best first."""
        score = np.append(np.zeros(least), self.score[least - 1 :])  # by size
        # Sizes between two powers of two are within a factor of two, so only the best of them can be a peak.
        starts = (2**power for power in range(len(self.score).bit_length()))
        sizes = (start + int(score[start : 2 * start].argmax()) for start in starts)
        peaks = [n for n in sizes if max(lowest, 0) < score[n] == score[n // 2 + 1 : 2 * n].max()]
        return sorted(peaks, key=lambda size: -score[size])
