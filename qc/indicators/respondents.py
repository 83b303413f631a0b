"""Ways of answering that are counted, but flag nobody."""

import pandas as pd

from fieldwork.protocol.kinds.choice import FEWEST_CHOICES_FOR_A_PATTERN
from groundwork.arrays import TOLERANCE
from qc.indicators.base import Indicator
from qc.indicators.measures import Measures, where_known

PATTERNS = ("all_left", "all_right", "alternating_from_left", "alternating_from_right")


class NonTrader(Indicator):
    column = "non_trader"
    count_column = "non_traders"
    title = "Non-traders"

    def measure(self, measures: Measures) -> pd.Series:
        return where_known(measures.lowest_value == 1, measures.lowest_value)


class WorstNotLowest(Indicator):
    column = "worst_not_lowest"
    title = "Worst not lowest"

    def measure(self, measures: Measures) -> pd.Series:
        return where_known(measures.worst_above_lowest > TOLERANCE, measures.worst_above_lowest)


class Inconsistent(Indicator):
    column = "inconsistent"
    title = "Any inconsistency"

    def measure(self, measures: Measures) -> pd.Series:
        return where_known(
            measures.per_interview(measures.pairs["inconsistent"], "sum") > 0, measures.lowest_value
        )


def choice_pattern(measures: Measures) -> pd.Series:
    """By interview: the pattern's name, or nothing."""
    went_left = measures.choices["choice"] == "left"
    # The first, the third and so on.
    is_odd_choice = measures.choices.groupby("interview").cumcount() % 2 == 0
    share_left = measures.per_interview(went_left, "mean")
    # With left, right, left, right.
    share_in_step = measures.per_interview(went_left == is_odd_choice, "mean")
    follows = {
        "all_left": share_left == 1,
        "all_right": share_left == 0,
        "alternating_from_left": share_in_step == 1,
        "alternating_from_right": share_in_step == 0,
    }
    has_enough = measures.per_interview(went_left, "count") >= FEWEST_CHOICES_FOR_A_PATTERN
    patterns = pd.Series("", measures.interviews.index, dtype="str")
    for pattern in PATTERNS:
        patterns = patterns.mask(follows[pattern] & has_enough, pattern)
    return patterns
