"""An interviewer's latest interviews against their earlier ones."""

import math
from collections.abc import Callable, Mapping
from statistics import median
from typing import Any

import pandas as pd
from scipy.stats import mannwhitneyu

from groundwork.phrases import duration, number
from qc.indicators.base import Alarm

WINDOW = 10
FEWEST_EARLIER = 8
LARGEST_P = 0.01
TIME_RATIO = 0.75
VALUE_CHANGE = 0.2


class Drift(Alarm):
    column = "drift"
    title = "Drift"
    advice = "Show the interviewer their feedback sheet, and go through the script again."

    def evidence(self, interviews: pd.DataFrame, interviewer: Mapping[str, Any]) -> str:
        if interviews["started_utc"].isna().any():
            return ""
        changes = []
        for column, part in (("example_seconds", "the examples"), ("ctto_seconds", "the main tasks")):
            if medians := _change(interviews[column], lambda earlier, recent: recent < TIME_RATIO * earlier):
                earlier, recent = medians
                changes.append(f"{part} typically took {duration(recent)}, down from {duration(earlier)}")
        if medians := _change(
            interviews["deviation"], lambda earlier, recent: abs(recent - earlier) >= VALUE_CHANGE
        ):
            earlier, recent = medians
            direction = "higher" if recent > earlier else "lower"
            changes.append(f"values were {number(abs(recent - earlier), 2)} {direction} than before")
        return f"In the last {WINDOW} interviews, {'; '.join(changes)}." if changes else ""


def _change(series: pd.Series, is_large: Callable[[float, float], bool]) -> tuple[float, float] | None:
    """The earlier and the recent median, where the change is both large and unlikely to be chance."""
    known = [value for value in series.tolist() if not math.isnan(value)]
    earlier, recent = known[:-WINDOW], known[-WINDOW:]
    if len(earlier) < FEWEST_EARLIER:
        return None
    medians = median(earlier), median(recent)
    if is_large(*medians) and mannwhitneyu(recent, earlier, method="asymptotic").pvalue < LARGEST_P:
        return medians
    return None
