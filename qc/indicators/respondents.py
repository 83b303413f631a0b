"""Ways of answering that are counted, but flag nobody."""

import numpy as np
import pandas as pd

from fieldwork.dataset.conduct import FEWEST_CHOICES_FOR_A_PATTERN
from groundwork.arrays import TOLERANCE
from qc.indicators.base import Indicator
from qc.indicators.measures import Measures, where_known

PATTERNS = ("all_left", "all_right", "alternating_from_left", "alternating_from_right")


class NonTrader(Indicator):
    column = "non_trader"
    count_column = "non_traders"
    title = "Non-traders"

    def measure(self, of: Measures) -> pd.Series:
        return where_known(of.lowest_value == 1, of.lowest_value)


class WorstNotLowest(Indicator):
    column = "worst_not_lowest"
    title = "Worst not lowest"

    def measure(self, of: Measures) -> pd.Series:
        return where_known(of.worst_above_lowest > TOLERANCE, of.worst_above_lowest)


class Inconsistent(Indicator):
    column = "inconsistent"
    title = "Any inconsistency"

    def measure(self, of: Measures) -> pd.Series:
        return where_known(of.each(of.pairs["inconsistent"], "sum") > 0, of.lowest_value)


def choice_pattern(of: Measures) -> pd.Series:
    """By interview: the pattern's name, or nothing."""
    went_left = of.choices["choice"] == "left"
    is_odd_turn = of.choices.groupby("interview").cumcount() % 2 == 0
    lefts, in_step = of.each(went_left, "mean"), of.each(went_left == is_odd_turn, "mean")
    holds = [lefts == 1, lefts == 0, in_step == 1, in_step == 0]
    names = pd.Series(np.select(holds, PATTERNS, ""), of.interviews.index, dtype="str")
    return names.where(of.each(went_left, "count") >= FEWEST_CHOICES_FOR_A_PATTERN, "")
