"""The four flags and the choice patterns: a row for each interview."""

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.schema import Thresholds
from groundwork.arrays import TOLERANCE, equals, floats, where_known
from groundwork.phrases import duration
from qc.figures.groups import Groups, by_interview

RULES = {
    "no_lead_time": "No lead time",
    "short_example": "Short examples",
    "short_ctto": "Short main tasks",
    "severe_inconsistency": "Severe inconsistency",
}
FEWEST_CHOICES_FOR_A_PATTERN = 5


def rule_texts(limits: Thresholds) -> dict[str, str]:
    return {
        "no_lead_time": "no example showed the worse-than-dead (lead-time) frame",
        "short_example": f"the examples took under {duration(limits.example_seconds)} minutes",
        "short_ctto": f"the main cTTO tasks took under {duration(limits.ctto_seconds)} minutes",
        "severe_inconsistency": f"the worst state was valued {limits.inconsistency:g} or more above the lowest",
    }


def flag_interviews(dataset: Dataset) -> pd.DataFrame:
    """Each rule is 1, 0, or NaN where its inputs are missing. The measures behind the rules come too."""
    interviews, limits = dataset.interviews, dataset.protocol.qc
    examples, main = dataset.tasks("example"), dataset.main_tasks
    of_example, of_main = by_interview(examples, interviews), by_interview(main, interviews)

    shown = floats(examples["lead_time_shown"])
    if np.isnan(shown).any():  # imported data may tell by its values or paths
        went_below = (examples["value"] < 0) | examples["path"].str.contains("0L|-")
        shown = np.where(np.isnan(shown) & went_below, 1, shown)
    times_shown = np.where(of_example.max(shown) == 1, 1, of_example.total(shown))
    example_seconds = of_example.total(floats(examples["seconds"])).round(6)
    ctto_seconds = of_main.total(floats(main["seconds"])).round(6)
    values = floats(main["value"])
    is_worst = equals(main["state"], dataset.protocol.instrument.worst)
    worst_above_lowest = of_main.max(np.where(is_worst, values, np.nan)) - of_main.min(values)
    rules = {
        "no_lead_time": where_known(times_shown == 0, times_shown),
        "short_example": where_known(example_seconds < limits.example_seconds, example_seconds),
        "short_ctto": where_known(ctto_seconds < limits.ctto_seconds, ctto_seconds),
        "severe_inconsistency": where_known(
            worst_above_lowest > limits.inconsistency - TOLERANCE, worst_above_lowest
        ),
    }
    fired = np.array(list(rules.values()))
    return pd.DataFrame(
        {
            "interview": interviews["interview"],
            "interviewer": interviews["interviewer"],
            **rules,
            "flagged": np.where((fired == 1).any(axis=0), 1, fired.sum(axis=0)),
            "dce_pattern": _choice_patterns(dataset.dce, by_interview(dataset.dce, interviews)),
            "example_seconds": example_seconds,
            "ctto_seconds": ctto_seconds,
            "worst_above_lowest": worst_above_lowest.round(9),
        },
        index=interviews.index,
    )


def _choice_patterns(choices: pd.DataFrame, groups: Groups) -> np.ndarray:
    left = equals(choices["choice"], "left")
    lefts = groups.total(left.astype(float))
    in_step = groups.total((left == (groups.places() % 2 == 0)).astype(float))
    patterns = {
        "all_left": lefts == groups.counts,
        "all_right": lefts == 0,
        "alternating_from_left": in_step == groups.counts,
        "alternating_from_right": in_step == 0,
    }
    long_enough = groups.counts >= FEWEST_CHOICES_FOR_A_PATTERN
    return np.select([found & long_enough for found in patterns.values()], list(patterns), default="")
