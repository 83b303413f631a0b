"""The four flags of the protocol. Their limits are settings of the study, with Ramos-Goñi's (2018) as defaults."""

import pandas as pd

from fieldwork.protocol.details import CONTRADICTS, PRACTICE_RESPONDENT
from fieldwork.protocol.schema import Thresholds
from groundwork.arrays import TOLERANCE
from groundwork.phrases import duration, translatable
from qc.indicators.base import Flag
from qc.indicators.measures import Measures, where_known


class NoLeadTime(Flag):
    column = "no_lead_time"
    title = translatable("No lead time")
    advice = translatable(
        "Always show the worse-than-dead part in an example. People who have not seen it do not use it."
    )

    def rule(self, limits: Thresholds) -> str:
        return "no example showed the worse-than-dead (lead-time) frame"

    def measure(self, measures: Measures) -> pd.Series:
        return 1 - measures.lead_time_shown  # which is NaN where it is not known, and stays so


class ShortExample(Flag):
    column = "short_example"
    title = translatable("Short examples")
    advice = translatable(
        "Give the examples more time. Show both halves of the scale, and let the respondent try."
    )

    def rule(self, limits: Thresholds) -> str:
        return f"the examples took under {duration(limits.example_seconds)} minutes"

    def measure(self, measures: Measures) -> pd.Series:
        return where_known(
            measures.example_seconds < measures.limits.example_seconds, inputs=measures.example_seconds
        )


class ShortMainTasks(Flag):
    column = "short_ctto"
    title = translatable("Short main tasks")
    advice = translatable("Slow down in the main tasks. Have each state read in full, and ask at every step.")

    def rule(self, limits: Thresholds) -> str:
        return f"the main cTTO tasks took under {duration(limits.ctto_seconds)} minutes"

    def measure(self, measures: Measures) -> pd.Series:
        return where_known(measures.ctto_seconds < measures.limits.ctto_seconds, inputs=measures.ctto_seconds)


class SevereInconsistency(Flag):
    column = "severe_inconsistency"
    title = translatable("Severe inconsistency")
    advice = translatable(
        "If the worst state is valued above a milder one, check that the task is understood. "
        "Never change an opinion."
    )

    def rule(self, limits: Thresholds) -> str:
        return f"the worst state was valued {limits.inconsistency:g} or more above the lowest"

    def measure(self, measures: Measures) -> pd.Series:
        gap = measures.worst_above_lowest  # the lowest of the same respondent's values
        reaches_the_limit = gap > measures.limits.inconsistency - TOLERANCE  # at least, in spite of rounding
        is_scripted = measures.interviews[PRACTICE_RESPONDENT] == CONTRADICTS  # whatever the trainee does
        return where_known(reaches_the_limit, inputs=gap.mask(is_scripted))
