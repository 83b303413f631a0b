"""How a design's states are spread over severity, which is measured by the level sum."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fieldwork.protocol.instrument import Instrument, level_sum

AXIS_MARKS = 7
FEWEST_SUMS_IN_A_GAP = 3  # a judgement; the standard design itself skips one


@dataclass(frozen=True)
class Spread:
    """A severity runs from 0 for full health to 100 for the worst state."""

    severities: list[list[float]]  # of each block's states
    marks: list[tuple[int, float]]  # level sums for the axis, each with its severity
    gaps: list[tuple[int, int]]  # runs of level sums that no state has


def spread_of(blocks: list[np.ndarray], instrument: Instrument) -> Spread:
    """Each block has a row of levels for each state."""
    best = level_sum(instrument.best)
    worst = level_sum(instrument.worst)

    def severity(of_sum: int) -> float:
        return round(100 * (of_sum - best) / (worst - best), 1)

    sums = [block.sum(axis=1).tolist() for block in blocks]
    valued = sorted({best, worst + 1}.union(*sums))  # with a bound at either end, for a gap there
    marked = np.unique(np.linspace(best, worst, AXIS_MARKS).round().astype(int)).tolist()
    return Spread(
        severities=[[severity(one) for one in block] for block in sums],
        marks=[(one, severity(one)) for one in marked],
        gaps=[(low + 1, high - 1) for low, high in pairwise(valued) if high - low > FEWEST_SUMS_IN_A_GAP],
    )
