"""A simulated respondent: the known value set, seen through a person's own scale and noise."""

import math
import random
import statistics

from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.schema import Protocol

# The disutility of each dimension's worst level; further dimensions repeat the list.
WORST_LEVEL = (0.26, 0.22, 0.18, 0.38, 0.36)
EXAMPLES = {"wheelchair": 0.4, "much_worse": 1.25, "much_better": 0.12, "dead": 1.0}
CHOICE_SCALE = 0.16


def true_decrements(instrument: Instrument) -> list[list[float]]:
    """For each dimension, the disutility of each level. Later steps are the larger ones."""
    share = len(WORST_LEVEL) / len(instrument.levels)
    return [
        [share * WORST_LEVEL[place % 5] * (level / (levels - 1)) ** 1.3 for level in range(levels)]
        for place, levels in enumerate(instrument.levels)
    ]


def true_disutility(state: str, decrements: list[list[float]]) -> float:
    return sum(levels[int(digit) - 1] for levels, digit in zip(decrements, state, strict=True))


def harshness_for(difference: float, protocol: Protocol, arm: str) -> float:
    """What an arm's disutilities are multiplied by, for its design's states to be valued so much higher on average."""
    decrements = true_decrements(protocol.instrument)
    states = " ".join(protocol.ctto_design(arm)).split()
    return 1 - difference / statistics.fmean(true_disutility(state, decrements) for state in states)


def true_worst_value(instrument: Instrument, harshness: float = 1) -> float:
    return 1 - harshness * true_disutility(instrument.worst, true_decrements(instrument))


class Respondent:
    def __init__(self, instrument: Instrument, rng: random.Random, harshness: float = 1) -> None:
        self._rng = rng
        self._instrument = instrument
        self._decrements = true_decrements(instrument)
        self._severity = harshness * max(0.0, rng.gauss(1, 0.33))
        self.age = round(rng.triangular(18, 92, 42))
        self.pace = rng.lognormvariate(0, 0.15)

    def _disutility(self, state: str) -> float:
        if state in EXAMPLES:
            return EXAMPLES[state]
        return true_disutility(state, self._decrements)

    def value(self, state: str) -> float:
        """Unbounded and unrounded; the task then censors and rounds it."""
        mean = self._disutility(state)
        return 0.0 if state == "dead" else 1 - mean * self._severity - self._rng.gauss(0, 0.04 + 0.11 * mean)

    def prefers_left(self, left: str, right: str) -> bool:
        advantage = (self._disutility(right) - self._disutility(left)) / CHOICE_SCALE
        return self._rng.random() < 1 / (1 + math.exp(-advantage))

    def own_level(self, levels: int) -> int:
        return min(levels, 1 + int(self._rng.expovariate(3.2 - self.age / 45) * levels / 5))
