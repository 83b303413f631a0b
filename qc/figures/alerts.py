"""Alerts for what the four flags miss. They are reasons to look, and never change the cycle."""

from collections.abc import Mapping
from statistics import median
from typing import NamedTuple

import numpy as np

from groundwork.phrases import duration, number
from qc.figures import measures
from qc.figures.effects import rank_test

RECENT = 20
DRIFT_WINDOW = 10
FEWEST_EARLIER = 8
DRIFT_P = 0.01
DRIFT_TIME_RATIO = 0.75
DRIFT_VALUE_CHANGE = 0.2


class Alert(NamedTuple):
    kind: str
    title: str
    evidence: str


class Sign(NamedTuple):
    title: str
    evidence: str
    alerts_at: int = 3  # of the recent interviews, so that a single odd one raises nothing


SIGNS = {
    "waited_out": Sign(
        "Waiting out the clock", "met a time limit only through one long idle gap, or with the page hidden"
    ),
    "token_demonstration": Sign(
        "Token demonstration",
        f"showed the lead-time frame for under {measures.TOKEN_DEMONSTRATION_SECONDS} seconds, with no move in it",
    ),
    "repeated_paths": Sign(
        "Repeated paths", "had the same set of click paths as another of their interviews"
    ),
    "fast_clicks": Sign(
        "Very fast clicks", f"had under {measures.FASTEST_HUMAN_CLICK_SECONDS:g} second between most choices"
    ),
    "even_clicks": Sign(
        "Very even clicks", "had clicks at a steadier beat than people who are thinking keep"
    ),
    "overlap": Sign(
        "Overlapping interviews", "began while another of their interviews was running", alerts_at=2
    ),
}


def conduct_alerts(own: Mapping[str, np.ndarray], is_dated: bool) -> list[Alert]:
    """`own` holds one interviewer's measures, in start order."""
    alerts = []
    for kind, sign in SIGNS.items():
        recent = own[kind][-RECENT:]
        if (count := int(np.nansum(recent))) >= sign.alerts_at:
            alerts.append(
                Alert(kind, sign.title, f"{count} of the last {len(recent)} interviews {sign.evidence}.")
            )
    if is_dated and (changes := _drift(own)):
        alerts.append(
            Alert("drift", "Drift", f"In the last {DRIFT_WINDOW} interviews, {'; '.join(changes)}.")
        )
    return alerts


def _drift(own: Mapping[str, np.ndarray]) -> list[str]:
    """A change must be both large and unlikely to be chance."""
    changes = []
    for measure, what in (
        ("example_seconds", "the examples"),
        ("ctto_seconds", "the main tasks"),
        ("deviation", ""),
    ):
        series = own[measure][~np.isnan(own[measure])]
        if len(series) < DRIFT_WINDOW + FEWEST_EARLIER:
            continue
        earlier, recent = median(series[:-DRIFT_WINDOW].tolist()), median(series[-DRIFT_WINDOW:].tolist())
        is_large = (
            recent < DRIFT_TIME_RATIO * earlier if what else abs(recent - earlier) >= DRIFT_VALUE_CHANGE
        )
        is_recent = (np.arange(len(series)) >= len(series) - DRIFT_WINDOW).astype(int)
        if not (is_large and rank_test(series, is_recent, 2)[1] < DRIFT_P):
            continue
        if what:
            changes.append(f"{what} typically took {duration(recent)}, down from {duration(earlier)}")
        else:
            direction = "higher" if recent > earlier else "lower"
            changes.append(f"values were {number(abs(recent - earlier), 2)} {direction} than before")
    return changes


def value_alert(difference: float, people: int) -> Alert:
    direction = "higher" if difference > 0 else "lower"
    evidence = (
        f"Their {people} respondents' values are {number(abs(difference), 2)} {direction} than the study's for "
        "the same states. Region or recruitment may explain it."
    )
    return Alert("value_alert", "Values differ", evidence)
