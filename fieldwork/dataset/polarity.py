"""Catch a wrong scale or a reversed choice column, by checking the answers against severity."""

import math

import pandas as pd

from fieldwork.dataset.frames import Dataset, level_sums
from groundwork.phrases import number, percent

FEWEST_ANSWERS = 6
CLEAR_EVIDENCE = 2  # standard errors


def polarity_doubts(dataset: Dataset) -> list[str]:
    doubts = [
        _scale_doubt(dataset.main_tasks, dataset.protocol.instrument.worst),
        _choice_doubt(dataset.main_choices),
    ]
    return [doubt for doubt in doubts if doubt]


def _scale_doubt(tasks: pd.DataFrame, worst: str) -> str:
    severity = level_sums(tasks["state"])
    values = tasks["value"]
    if len(tasks) < FEWEST_ANSWERS or severity.nunique() < 2:
        return ""
    mild, severe = severity.quantile([0.25, 0.75], interpolation="nearest")
    mild_mean = values[severity <= mild].mean()
    severe_mean = values[severity >= severe].mean()
    evidence = (
        f"Mild states (level sum up to {mild}) have a mean value of {number(mild_mean, 2)}, "
        f"and severe ones (from {severe}) of {number(severe_mean, 2)}."
    )
    r = severity.corr(values) if values.nunique() > 1 else 0.0
    if r > 0 and r * r * (len(tasks) - 2) > CLEAR_EVIDENCE**2 * (1 - r * r):
        return (
            f"The cTTO values rise as health gets worse. {evidence} Check the scale: utility or disutility?"
        )
    states_are_mild = mild < (len(worst) + sum(map(int, worst))) / 2
    if states_are_mild and mild_mean < 0 and values.max() <= 0:
        return f"No cTTO value is better than dead. {evidence} Check the scale: is it really in steps?"
    return ""


def _choice_doubt(choices: pd.DataFrame) -> str:
    gap = level_sums(choices["right"]) - level_sums(choices["left"])
    chose_milder = ((gap > 0) == (choices["choice"] == "left"))[gap != 0]
    count = len(chose_milder)
    if count < FEWEST_ANSWERS or (0.5 - chose_milder.mean()) * math.sqrt(count) / 0.5 <= CLEAR_EVIDENCE:
        return ""
    return (
        f"The choices favour the worse state: the one with the lower level sum was chosen in only "
        f"{percent(chose_milder.mean())} of {count:,} choices. Check which value means left, or chosen."
    )
