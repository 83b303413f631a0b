"""Ways of answering that are counted, but flag nobody."""

import pandas as pd

from fieldwork.protocol.patterns import patterns_in
from groundwork.arrays import TOLERANCE
from qc.indicators.base import Indicator
from qc.indicators.measures import Measures, where_known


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
    return patterns_in(measures.dataset.dce.set_index("interview")).reindex(
        measures.interviews.index, fill_value=""
    )
